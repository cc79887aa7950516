"""What can be chosen about an export besides its format."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal, get_args

from routeswarm.model import region
from routeswarm.model.data.days import Day
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.facts import listed

App = Literal["google", "apple", "waze", "geo"]
Paper = Literal["a4", "letter", "legal"]

_LETTER_COUNTRIES = ("US", "CA", "MX")
_MOST_NAMED = 12


def system_country() -> str:
    """Return the code of the country that the system's region is set to, such as "US"."""
    from PySide6.QtCore import QLocale  # slow to load

    return QLocale.territoryToCode(QLocale().territory())


@dataclass(frozen=True, slots=True, kw_only=True)
class ExportOptions:
    only_vehicle: tuple[str, ...] = ()  # ids, for the formats that drivers get; none means the whole plan
    only_changed: bool = False  # of those, the ones whose routes have changed in a day under way
    only_day: int | None = None  # of a week, by its number; likewise for the formats that drivers get
    miles: bool = False  # whatever the region
    compact: bool = False
    paper: Paper | None = None  # None: the usual one of the system's region
    navigation: App = "google"
    plan_date: datetime.date | None = None  # in place of the stop list's
    arrival_range: float = 60.0  # minutes

    @property
    def region(self) -> region.Region:
        return region.current()._replace(miles=True) if self.miles else region.current()

    @property
    def chosen_paper(self) -> Paper:
        return self.paper or ("letter" if system_country() in _LETTER_COUNTRIES else "a4")

    def offered_date(self, problem: Problem) -> datetime.date | None:
        """Return the date that the window gives the sheets. A chosen weekday is today or the next such."""
        if problem.period:
            return self.plan_date
        today, weekday = datetime.date.today(), problem.units.weekday
        wait = datetime.timedelta(0 if weekday is None else (weekday - today.weekday()) % 7)
        return self.plan_date or problem.units.date or today + wait

    def vehicles_of(self, problem: Problem) -> list[int]:
        """Return the indices of the vehicles that `only_vehicle` and `only_day` choose, if they are given."""
        ids = [vehicle.id for vehicle in problem.vehicles]  # a week has each once a day
        for id in self.only_vehicle:
            if id not in ids:
                each = list(dict.fromkeys(ids))
                known = ", ".join(each[:_MOST_NAMED]) + (", …" if len(each) > _MOST_NAMED else "")
                raise InputError(f'--only-vehicle: there is no vehicle "{id}". The fleet has {known}.')
        if self.only_day is None:
            return [index for index, id in enumerate(ids) if id in self.only_vehicle]
        if not (day := self.day_of(problem)):
            days = listed([f"{day.number} ({day.label})" for day in problem.period], 7)
            planned = f"The days are {days}." if days else "It is for a plan of several days."
            raise InputError(f"--only-day: there is no day {self.only_day}. {planned}")
        if not (chosen := [at for at in problem.vehicles_on(day) if ids[at] in (self.only_vehicle or ids)]):
            raise InputError(f"--only-day: none of the chosen vehicles works on {day.label}.")
        return chosen

    def day_of(self, problem: Problem) -> Day | None:
        return next((day for day in problem.period if day.number == self.only_day), None)


USUAL = ExportOptions()
EXPORT_OPTIONS = tuple(field.name for field in fields(ExportOptions))


def export_options(values: Mapping[str, Any]) -> ExportOptions:
    """Return checked options from the command line's or the API's values, where None is "not given"."""
    given = {name: values[name] for name in EXPORT_OPTIONS if values.get(name) is not None}
    for name, choices in (("paper", get_args(Paper)), ("navigation", get_args(App))):
        if name in given and given[name] not in choices:
            raise InputError(f"--{name} must be one of {', '.join(choices)}.")
    if "only_vehicle" in given:
        ids = given["only_vehicle"]
        given["only_vehicle"] = tuple(map(str, [ids] if isinstance(ids, str | int) else ids))
        if not given["only_vehicle"]:
            raise InputError("--only-vehicle names no vehicle. Name one, or leave it out for all.")
    if "plan_date" in given:
        try:
            given["plan_date"] = datetime.datetime.fromisoformat(str(given["plan_date"])).date()
        except ValueError:
            raise InputError("--plan-date must be a date such as 2026-03-31.") from None
    minutes = given.get("arrival_range", USUAL.arrival_range)
    if not (isinstance(minutes, int | float) and 5 <= minutes <= 720):
        raise InputError("--arrival-range must be from 5 to 720 minutes.")
    return ExportOptions(**given)
