"""Vehicles and their drivers' rules."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from typing import Any, NamedTuple

from routeswarm.model.data.days import ANY_DAY, Day, Days
from routeswarm.model.data.places import Label, Window, merged
from routeswarm.model.language import tr

LONG_DAY = 6 * 60.0  # a late start excuses a longer day from its break only if it cannot take one
PROFILES = ("car", "van", "lorry", "bicycle", "foot")


class VehicleClass(NamedTuple):
    """All that decides which roads a vehicle may use. A size of 0 is not known, and passes every limit."""

    profile: str = ""  # one of PROFILES; empty for the one that the travel was made with
    height_m: float = 0.0
    width_m: float = 0.0
    length_m: float = 0.0
    weight_t: float = 0.0

    @property
    def has_size(self) -> bool:
        return any(self[1:])


HIGH_ROOF_VAN = VehicleClass("van", 2.8, 2.1, 6.0, 3.5)


class Break(NamedTuple):
    """A rest that starts between `earliest` and `latest`, between two visits or on the road.

    None is owed by a route that ends by `latest` or that starts at `rested` or later, nor by a
    driver whose earliest possible start lies after `latest`.
    """

    earliest: float
    latest: float
    duration: float
    closed: tuple[Window, ...] = ()  # the times between its windows, if it has several

    @classmethod
    def within(cls, windows: Iterable[Window], duration: float) -> "Break":
        """Return the break that starts in any of these windows."""
        apart = merged(windows)
        closed = tuple(Window(before.due, after.ready) for before, after in pairwise(apart))
        return cls(apart[0].ready, apart[-1].due, duration, closed)

    @property
    def windows(self) -> list[Window]:
        if not self.closed:
            return [Window(self.earliest, self.latest)]
        edges = [self.earliest, *(edge for span in self.closed for edge in span), self.latest]
        return list(map(Window, edges[::2], edges[1::2]))

    @property
    def rested(self) -> float:
        return max(self.latest, self.earliest + self.duration)


def vehicle_label(id: str, word: str = "Vehicle") -> str:
    """Return the vehicle's name for people: "Vehicle 7" for a number or short code, but "Van 3" as it is."""
    word = {"Vehicle": tr("Vehicle"), "vehicle": tr("vehicle")}.get(word, word)
    return f"{word} {id}" if len(id) <= 3 or id.isdigit() else id


@dataclass(frozen=True, slots=True, kw_only=True)
class Vehicle:
    """One vehicle; a fleet row with a count becomes that many. Declare a new field in formats/fields too."""

    id: Label
    driver: Label = ""
    email: Label = ""  # the driver's
    language: Label = ""  # of the driver's sheet and page, by code or in words
    capacity: tuple[float, ...] = ()  # one limit per Units.load; missing limits are infinite
    depot: int = 0  # index into Problem.depots: where it starts and reloads
    end_depot: int | None = 0  # None: the route ends at its last stop
    shift_start: float = 0.0
    shift_end: float = math.inf
    max_duration: float = math.inf
    max_distance: float = math.inf
    max_driving: float = math.inf
    max_stops: int | None = None
    fixed_cost: float = 0.0
    cost_per_km: float = 0.0  # per unit of distance
    cost_per_hour: float = 0.0  # per 60 units of duration
    skills: frozenset[str] = frozenset()
    zones: frozenset[str] = frozenset()  # strict: a vehicle that lacks one of them keeps out of it
    preferred_zones: frozenset[str] = frozenset()  # other vehicles go there only for a clear saving
    rest: Break | None = None
    later_rests: tuple[Break, ...] = ()  # after `rest`, in the order of their latest starts
    reload: bool = False  # may return to its depot for a further trip
    available: bool = True  # False: taken out of today's plan
    home: int | None = None  # index into Problem.depots: the day starts there, with a drive to `depot`
    speed_factor: float = 1.0  # 0.5 takes twice as long to drive
    max_overtime: float = 0.0  # beyond `shift_end` and `max_duration`, for a stop that needs it
    profile: str = ""  # this and the sizes make its VehicleClass
    height_m: float = 0.0
    width_m: float = 0.0
    length_m: float = 0.0
    weight_t: float = 0.0  # laden; what it may carry is its `capacity`
    days: Days = ANY_DAY  # on which it works
    day: Day | None = None  # where several days are planned together, the one that this copy works

    @property
    def vehicle_class(self) -> VehicleClass:
        return VehicleClass(self.profile, self.height_m, self.width_m, self.length_m, self.weight_t)

    @property
    def label(self) -> str:
        return vehicle_label(self.id) + (f" ({self.day.label})" if self.day else "")

    @property
    def title(self) -> str:
        """The name that a dispatcher uses, with the driver first: "Ana (Van 1, Mon)"."""
        if not self.driver:
            return self.label
        details = [vehicle_label(self.id)] * (self.driver != self.id) + ([self.day.label] if self.day else [])
        return self.driver + f" ({', '.join(details)})" * bool(details)

    @property
    def daily_title(self) -> str:
        """The title without the day of a week."""
        return replace(self, day=None).title if self.day else self.title

    @property
    def unnamed(self) -> "Vehicle":
        """The vehicle without its labels, which is equal for vehicles that follow the same rules."""
        return replace(self, **_NO_LABELS)

    @property
    def breaks(self) -> tuple[Break, ...]:
        return (self.rest, *self.later_rests) if self.rest else ()

    def with_breaks(self, breaks: Iterable[Break]) -> "Vehicle":
        rests = sorted(breaks, key=lambda rest: rest.latest)
        return replace(self, rest=rests[0] if rests else None, later_rests=tuple(rests[1:]))

    @property
    def has_costs(self) -> bool:
        return bool(self.fixed_cost or self.cost_per_km or self.cost_per_hour)


_NO_LABELS: dict[str, Any] = {field.name: "" for field in fields(Vehicle) if field.type is Label}
RULES = tuple(field.name for field in fields(Vehicle) if field.type is not Label)


def title_of(fleet: Iterable[Vehicle], id: str, word: str = "vehicle") -> str:
    """Return the name of the vehicle with this id, led by its driver if that is the same on all days."""
    own = {vehicle.driver: vehicle for vehicle in fleet if vehicle.id == id}
    return own.popitem()[1].daily_title if len(own) == 1 and all(own) else vehicle_label(id, word)
