"""Everything there is to plan."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import Any, Literal

import numpy as np

from routeswarm.model.data.days import Day, Period
from routeswarm.model.data.doors import doors_of
from routeswarm.model.data.fleet import RULES, Vehicle, VehicleClass
from routeswarm.model.data.given import Given
from routeswarm.model.data.legs import Floats, Indices, Legs, Travel, TravelByClass, least_of
from routeswarm.model.data.notices import Notice, OmittedOrder
from routeswarm.model.data.outlines import Outline
from routeswarm.model.data.places import ANY_TIME, Depot, EarlierVisit, Place, Stop, Window, merged
from routeswarm.model.data.under_way import Begun, UnderWay
from routeswarm.model.data.zones import Zoning
from routeswarm.model.errors import InputError
from routeswarm.model.facts import Fact
from routeswarm.model.units import Units

Coordinates = Literal["plane", "geographic", "none"]

_rules_but_size = attrgetter(*(name for name in RULES if name not in VehicleClass._fields))


@dataclass(frozen=True, slots=True)
class CsvStyle:
    """How the planner's spreadsheet program writes CSV, so that exports open in it."""

    separator: str = ","
    decimal: str = "."


@dataclass(frozen=True, slots=True, kw_only=True)
class Lookup:
    """Where a problem's addresses are looked up, beside its map, and what came of it."""

    file: Path | None = None  # of address points, which go before the map's
    done: bool = False  # addresses have been looked up
    doubts: Mapping[str, str] = field(default_factory=dict, hash=False)  # address -> why it gave no position


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Stops, depots, fleet and travel. Change one with `dataclasses.replace`.

    Depots and vehicles may be missing while a file is only being looked at; solving needs both.
    """

    name: str = ""
    stops: tuple[Stop, ...] = field(repr=False)
    depots: tuple[Depot, ...] = field(default=(), repr=False)
    vehicles: tuple[Vehicle, ...] = field(default=(), repr=False)
    travel: Travel = field(repr=False)
    coordinates: Coordinates = "plane"
    units: Units = field(default_factory=Units)
    due_is_finish: bool = False  # `due` is the latest end of service rather than its latest start
    leave_at_shift_start: bool = False  # rather than as late as avoids needless waiting
    priorities_add_up: bool = False  # the largest sum is served, so several stops may outweigh a higher one
    shortest_days: bool = False  # routes are timed to be short, rather than to finish early
    margin: float = 0.0  # service aims to start this long before its window closes
    under_way: UnderWay | None = field(
        default=None, repr=False
    )  # what has happened, once the day is under way
    earlier: tuple[EarlierVisit, ...] = field(default=(), repr=False, compare=False)  # see `usual`
    outlines: tuple[Outline, ...] = field(default=(), repr=False)  # of zones; in an overlap the first counts
    given: Mapping[int, Given] = field(default_factory=dict, repr=False, hash=False)  # what drivers hold
    period: Period = ()  # if several days are planned; see `model.week`
    begun: Mapping[Day, Begun] = field(default_factory=dict, repr=False, hash=False)  # its days under way
    extra_columns: tuple[str, ...] = ()
    csv_style: CsvStyle = field(default_factory=CsvStyle)
    warnings: tuple[str | Fact, ...] = field(default=(), compare=False)  # from reading and from roads
    omitted: tuple[OmittedOrder, ...] = field(default=(), repr=False)
    lookup: Lookup = field(default_factory=Lookup, repr=False)

    def notices(self, kind: Notice) -> list[Fact]:
        return [each for each in self.warnings if isinstance(each, Fact) and each.kind is kind]

    def why_unplaced(self, stop: Stop) -> Fact | None:
        """Return why reading found no position for the stop, as long as it has none and no address."""
        for notice in [] if stop.position or stop.address else self.notices(Notice.UNPLACED):
            reasons: dict[str, Fact] = notice.values["reasons"]
            return reasons.get(stop.id) or reasons.get(stop.name)
        return None

    def without_notices(self, kind: Notice) -> "Problem":
        stale = self.notices(kind)
        return replace(self, warnings=tuple(each for each in self.warnings if each not in stale))

    @property
    def order_count(self) -> int:
        """How many stops a plan would serve if it left nothing out, omitted orders included."""
        return len(self.stops) + len(self.omitted)

    @cached_property
    def places(self) -> tuple[Place, ...]:
        """The depots and then the stops, numbered as `legs` expects."""
        return (*self.depots, *self.stops)

    @cached_property
    def travels(self) -> tuple[Travel, ...]:
        """The travel of each vehicle."""
        travel = self.travel
        if not isinstance(travel, TravelByClass):
            return (travel,) * len(self.vehicles)
        kinds = [vehicle.vehicle_class for vehicle in self.vehicles]
        found = {kind: travel.for_class(kind) for kind in dict.fromkeys(kinds)}
        return tuple(found[kind] for kind in kinds)

    @cached_property
    def class_of(self) -> Indices:
        """Each vehicle's index into `class_legs`. Vehicles that share a table share an index."""
        numbers: dict[int, int] = {}
        return np.array([numbers.setdefault(id(travel), len(numbers)) for travel in self.travels], np.intp)

    @cached_property
    def class_travels(self) -> tuple[Travel, ...]:
        """The travel of each class of vehicle in the fleet."""
        return tuple({id(travel): travel for travel in self.travels or [self.travel]}.values())

    @cached_property
    def class_legs(self) -> tuple[Legs, ...]:
        """The legs of each class of vehicle in the fleet, before any vehicle's speed factor."""
        return tuple(travel.legs_between(self.places) for travel in self.class_travels)

    @cached_property
    def classes_in_use(self) -> tuple[int, ...]:
        """The classes that have an available vehicle."""
        return tuple(sorted(set(self.class_of[[vehicle.available for vehicle in self.vehicles]].tolist())))

    def rules_of(self, vehicle: int) -> tuple[object, ...]:
        """Return what is equal for vehicles that plan alike. Sizes count only where they change the legs."""
        return int(self.class_of[vehicle]), _rules_but_size(self.vehicles[vehicle])

    @cached_property
    def legs(self) -> Legs:
        """The least of all `class_legs`, for what concerns no vehicle in particular. See `legs_of`."""
        return least_of(self.class_legs)

    @property
    def has_legs(self) -> bool:
        """Whether every place has what its travel needs: a position, or a row of the matrix."""
        try:
            return self.legs is not None
        except InputError:
            return False

    def legs_of(self, vehicles: int | Indices, origins: Indices, ends: Indices) -> tuple[Floats, Floats]:
        """Return the distances and times of legs as these vehicles drive them. The indices broadcast.

        All timing in the model gets its legs here, so only this knows how vehicles differ on the road.
        """
        tables, classes = self.class_legs, self.class_of[vehicles]
        if len(tables) == 1 or not classes.ndim:
            distances, times = tables[classes if len(tables) > 1 else 0](origins, ends)
        else:
            classes, origins, ends = np.broadcast_arrays(classes, origins, ends)
            distances, times = np.empty(classes.shape), np.empty(classes.shape)
            for number, table in enumerate(tables):
                own = classes == number
                distances[own], times[own] = table(origins[own], ends[own])
        return distances, times / self._speeds[vehicles]

    @cached_property
    def _speeds(self) -> Floats:
        return np.array([vehicle.speed_factor for vehicle in self.vehicles], np.float64)

    def with_places(self, places: Sequence[Place]) -> "Problem":
        """Return the problem with these depots and stops in place of its own."""
        depots = tuple(place for place in places if isinstance(place, Depot))
        return replace(self, depots=depots, stops=tuple(place for place in places if isinstance(place, Stop)))

    def place_of(self, stop: int) -> int:
        return len(self.depots) + stop

    @cached_property
    def has_costs(self) -> bool:
        return any(vehicle.has_costs for vehicle in self.vehicles)

    @cached_property
    def halves(self) -> dict[str, tuple[int, int]]:
        """The pickup and the delivery of each pair. One that does not have one of each is left out."""
        named: dict[str, list[int]] = {}
        for index, stop in enumerate(self.stops):
            if stop.pair:
                named.setdefault(stop.pair, []).append(index)
        return {
            name: (both[0], both[1]) if self.stops[both[0]].collects else (both[1], both[0])
            for name, both in named.items()
            if sorted(self.stops[index].collects for index in both) == [False, True]
        }

    @cached_property
    def partner(self) -> dict[int, int]:
        """The other half of every stop in a whole pair."""
        return {one: other for a, b in self.halves.values() for one, other in ((a, b), (b, a))}

    def job(self, stop: int) -> tuple[int, ...]:
        """Return the stops that are served or left out together: a pair, pickup first, or the stop alone."""
        if (other := self.partner.get(stop)) is None:
            return (stop,)
        return (stop, other) if self.stops[stop].collects else (other, stop)

    @cached_property
    def series(self) -> tuple[tuple[int, ...], ...]:
        """The stops, with the visits that one customer gets on several days grouped together."""
        groups: dict[object, list[int]] = {}
        seen: Counter[object] = Counter()  # tells apart customers that share an id
        for index, stop in enumerate(self.stops):
            seen[visit := (stop.id, stop.days, stop.visit)] += 1
            groups.setdefault((stop.id, stop.days, seen[visit]) if stop.visit else index, []).append(index)
        return tuple(map(tuple, groups.values()))

    def visits_of(self, stop: int) -> tuple[int, ...]:
        """Return all visits of the stop's series, itself included."""
        return self._series_of[stop] if self.stops[stop].visit else (stop,)

    @cached_property
    def _series_of(self) -> dict[int, tuple[int, ...]]:
        return {visit: series for series in self.series for visit in series}

    def days_of(self, stop: int) -> list[Day]:
        """Return the days of the period that the stop, and the other half of its pair, allow."""
        halves = [self.stops[half] for half in self.job(stop)]
        return [day for day in self.period if all(half.allows(day) for half in halves)]

    def vehicles_on(self, day: Day) -> tuple[int, ...]:
        return tuple(index for index, vehicle in enumerate(self.vehicles) if vehicle.day == day)

    @cached_property
    def varies_by_day(self) -> bool:
        return bool(self.period) and any(stop.by_day for stop in self.stops)

    def on(self, day: Day | None) -> "Problem":
        """Return the same problem, with the hours and loads that its stops have on that day."""
        if day is None or not self.varies_by_day:
            return self
        if day not in self.memo:
            self.memo[day] = self._with_plain_stops([stop.on(day) for stop in self.stops])
        return self.memo[day]  # type: ignore[no-any-return]

    @cached_property
    def at_its_easiest(self) -> "Problem":
        """The problem with stops that ask no more than they do on any of their days, for quick tests."""
        if not self.varies_by_day:
            return self
        return self._with_plain_stops([self._easiest(stop) if stop.by_day else stop for stop in self.stops])

    def _easiest(self, stop: Stop) -> Stop:
        forms = [stop.on(day) for day in self.period if stop.allows(day)] or [stop]
        opens, closes = zip(*(window for form in forms for window in form.windows or [ANY_TIME]), strict=True)
        return replace(
            stop,
            windows=(Window(min(opens), max(closes)),),
            service=min(form.service for form in forms),
            demand=tuple(np.min([self.amounts(form.demand) for form in forms], axis=0).tolist()),
            pickup=tuple(np.min([self.amounts(form.pickup) for form in forms], axis=0).tolist()),
        )

    def _with_plain_stops(self, stops: Sequence[Stop]) -> "Problem":
        """Return the problem with these stops, which no longer vary by day and stand where its own do."""
        problem = replace(self, stops=tuple(replace(s, by_day=()) if s.by_day else s for s in stops))
        vars(problem).update(class_legs=self.class_legs)
        return problem

    @cached_property
    def memo(self) -> dict[object, Any]:
        """What has been worked out from the problem, so that each is done once."""
        return {}

    def max_ride(self, stop: int) -> float:
        return min(self.stops[half].max_ride for half in self.job(stop))

    def carried(self, stop: int) -> tuple[float, ...]:
        """Return the load that the stop's pair has aboard between its pickup and its delivery."""
        first = self.stops[self.job(stop)[0]]
        return self.amounts(first.pickup if first.collects else ())

    def from_depot(self, stop: Stop) -> tuple[float, ...]:
        return self.amounts(() if stop.pair and not stop.collects else stop.demand)

    def to_depot(self, stop: Stop) -> tuple[float, ...]:
        return self.amounts(() if stop.collects else stop.pickup)

    @cached_property
    def has_setups(self) -> bool:
        return any(stop.setup for stop in self.stops)

    @cached_property
    def doors(self) -> tuple[int, ...]:
        """A number for each of `places`, equal for those that share a set-up when visited in a row."""
        return doors_of(self.places, self.coordinates == "geographic")

    @cached_property
    def required_vehicles(self) -> frozenset[str]:
        return frozenset(stop.required_vehicle for stop in self.stops if stop.required_vehicle)

    @cached_property
    def zoning(self) -> Zoning:
        return Zoning(self.stops, self.vehicles, self.outlines)

    @cached_property
    def may_be_late(self) -> bool:
        return any(stop.max_late for stop in self.stops) or any(v.max_overtime for v in self.vehicles)

    @property
    def total_demand(self) -> tuple[float, ...]:
        """The sum of all that is delivered, from the depots and within pairs."""
        amounts = [self.amounts(stop.demand) for stop in self.stops]
        return tuple(math.fsum(row[kind] for row in amounts) for kind in range(len(self.units.load)))

    def amounts(self, given: tuple[float, ...]) -> tuple[float, ...]:
        """Pad a demand or pickup with zeros, so that it has an amount for every kind of load."""
        return given + (0.0,) * (len(self.units.load) - len(given))

    def capacity(self, vehicle: Vehicle) -> tuple[float, ...]:
        """Return the vehicle's limit for every kind of load; infinity where it has none."""
        return vehicle.capacity + (math.inf,) * (len(self.units.load) - len(vehicle.capacity))

    def start_windows(self, stop: Stop) -> tuple[Window, ...]:
        """Return the windows in which service may start, in order and without overlap.

        If no window is usable, the result is one that closes before it opens.
        """
        if not stop.windows:
            return (ANY_TIME,)
        cut = stop.service if self.due_is_finish else 0.0
        if len(stop.windows) == 1 and not cut:
            return stop.windows
        windows = sorted(Window(ready, due - cut) for ready, due in stop.windows)
        usable = [window for window in windows if window.ready <= window.due + 1e-9] or windows[:1]
        return merged(usable)

    def aimed_windows(self, stop: Stop) -> tuple[Window, ...]:
        """Return the `start_windows`, each closing earlier by the margin, but not before it opens."""
        windows = self.start_windows(stop)
        if not self.margin:
            return windows
        return tuple(Window(ready, min(due, max(ready, due - self.margin))) for ready, due in windows)
