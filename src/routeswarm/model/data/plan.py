"""Which vehicle visits which stops, in which order."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from routeswarm.model.data.days import Day
from routeswarm.model.data.given import GONE, letter, numbering
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.under_way import RELOAD

__all__ = ["RELOAD", "Plan", "Route", "without_empty_trips"]


def without_empty_trips(visits: Iterable[int]) -> tuple[int, ...]:
    kept: list[int] = []
    for visit in visits:
        if visit != RELOAD or (kept and kept[-1] != RELOAD):
            kept.append(visit)
    return tuple(kept[:-1] if kept and kept[-1] == RELOAD else kept)


class Route(NamedTuple):
    vehicle: int  # index into Problem.vehicles
    # Indices into Problem.stops, and RELOAD; in a day under way also ATTEMPT and FETCH.
    visits: tuple[int, ...]

    @property
    def stops(self) -> tuple[int, ...]:
        return tuple(visit for visit in self.visits if visit >= 0)


@dataclass(frozen=True)
class Plan:
    """A plan may break rules; `schedule.schedule` tells. Idle vehicles have no route."""

    problem: Problem
    routes: tuple[Route, ...] = field(default=(), repr=False)
    locked_stops: frozenset[int] = frozenset()  # stay on the vehicle they are on
    locked_routes: frozenset[int] = frozenset()  # vehicles whose routes stay exactly as they are

    @cached_property
    def vehicle_of(self) -> dict[int, int]:
        """The vehicle of every served stop."""
        return {stop: route.vehicle for route in self.routes for stop in route.stops}

    @property
    def unserved_orders(self) -> list[int]:
        """The unserved stops, with only the first visit of a week's customer that lacks several."""
        return sorted({self.problem.visits_of(stop): stop for stop in reversed(self.unserved)}.values())

    def day_of(self, stop: int) -> Day | None:
        """Return the day of a served stop, where several days are planned."""
        return self.problem.vehicles[self.vehicle_of[stop]].day if stop in self.vehicle_of else None

    @cached_property
    def locked_days(self) -> frozenset[Day]:
        """The days whose vehicles are all locked, idle ones too."""
        fleets = {day: self.problem.vehicles_on(day) for day in self.problem.period if self.locked_routes}
        return frozenset(
            day for day, fleet in fleets.items() if fleet and self.locked_routes.issuperset(fleet)
        )

    @property
    def lockable(self) -> set[int]:
        """The vehicles whose lock holds something: a route, or a whole day."""
        days = (vehicle for day in self.locked_days for vehicle in self.problem.vehicles_on(day))
        return {route.vehicle for route in self.routes}.union(days)

    def number(self, stop: int, vehicle: int | None = None) -> str:
        """Return the number that people know the stop by, or "" if it has none.

        Stops count along their route until it goes out to the driver, and then keep their numbers. On any
        other route, by default the stop's present one, the first vehicle's letter goes before it: B5.
        """
        day = self.day_of(stop) if vehicle is None else self.problem.vehicles[vehicle].day
        if (day, stop) not in self._numbers:
            return ""
        first, number = self._numbers[day, stop]
        vehicle = self.vehicle_of.get(stop, first) if vehicle is None else vehicle
        if vehicle == first:
            return str(number)
        return f"{letter(self.problem.vehicles_on(day).index(first) if day else first)}{number}"

    @cached_property
    def _numbers(self) -> dict[tuple[Day | None, int], tuple[int, int]]:
        fleet = self.problem.vehicles
        return {
            (fleet[vehicle].day, stop): (vehicle, number)
            for vehicle, stops in numbering(self.problem.given, self.routes, fleet).items()
            for number, stop in enumerate(stops, 1)
            if stop != GONE
        }

    @cached_property
    def unserved(self) -> tuple[int, ...]:
        """The stops on no route. They are derived rather than stored, so that no stop can go missing."""
        served = self.vehicle_of
        return tuple(stop for stop in range(len(self.problem.stops)) if stop not in served)
