"""What can be chosen about an export besides its format."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal, get_args

from routeswarm.model import region
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError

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

    def offered_date(self, problem: Problem) -> datetime.date:
        """Return the date that the window gives the sheets: today, unless another day has been chosen."""
        today = datetime.date.today()
        return self.plan_date or problem.units.date or today

    def vehicles_of(self, problem: Problem) -> list[int]:
        """Return the indices of the vehicles in `only_vehicle`, in the fleet's order."""
        ids = [vehicle.id for vehicle in problem.vehicles]
        for id in self.only_vehicle:
            if id not in ids:
                known = ", ".join(ids[:_MOST_NAMED]) + (", …" if len(ids) > _MOST_NAMED else "")
                raise InputError(f'--only-vehicle: there is no vehicle "{id}". The fleet has {known}.')
        return [index for index, id in enumerate(ids) if id in self.only_vehicle]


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
