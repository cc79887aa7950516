"""A plan as its file is being read, and what is wrong with it that no schedule would show."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from routeswarm.formats.exports.sol import has_uniform_fleet
from routeswarm.model.data.days import Day
from routeswarm.model.data.plan import RELOAD, Plan, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.units import counted


@dataclass(frozen=True, slots=True)
class Reading:
    plan: Plan
    faults: tuple[str, ...] = ()  # broken rules besides those of the schedule
    lost: frozenset[int] = frozenset()  # stops that are neither on a route nor listed as unserved
    warnings: tuple[str, ...] = ()
    stated_cost: float | None = None
    stated_distance: float | None = None


class _Listed(NamedTuple):
    name: str
    vehicle: int | None
    places: list[int]
    visits: tuple[int, ...] | None
    day: Day | None


class Draft:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.unserved: set[int] = set()
        self.warnings: list[str] = []
        self._routes: list[_Listed] = []

    def add_route(
        self,
        name: str,
        vehicle: int | None,
        places: list[int],
        visits: tuple[int, ...] | None = None,
        day: Day | None = None,
    ) -> None:
        """`places` index `Problem.places`. `vehicle` is None if the fleet has none of that name.

        `visits` are given where the places do not tell them, as in a day under way.
        """
        if visits or any(place >= len(self.problem.depots) for place in places):
            self._routes.append(_Listed(name, vehicle, places, visits, day))

    def finish(self, *, stated_cost: float | None = None, stated_distance: float | None = None) -> Reading:
        problem, vehicles, faults = self._assign_vehicles()
        routes = []
        for vehicle, (_, _, places, visits, _) in zip(vehicles, self._routes, strict=True):
            routes.append(Route(vehicle, visits or _visits(problem, places)))
            faults += [] if visits else _wrong_depots(problem, vehicle, places)
        plan = Plan(problem, tuple(routes))
        lost = [stop for stop in plan.unserved if stop not in self.unserved]
        noun = "A visit to stop" if problem.period else "Stop"
        faults += [
            f"{noun} {problem.stops[stop].label} is missing: it is on no route, nor listed as unserved"
            for stop in lost
        ]
        faults += [
            f"Stop {problem.stops[stop].label} is on a route, but also listed as unserved"
            for stop in sorted(self.unserved & plan.vehicle_of.keys())
        ]
        warnings = tuple(self.warnings)
        return Reading(plan, tuple(faults), frozenset(lost), warnings, stated_cost, stated_distance)

    def _assign_vehicles(self) -> tuple[Problem, list[int], list[str]]:
        """Find a vehicle for every route. Where all are alike, any idle one can take a route of another name.

        Beyond that, copies of the last vehicle stand in, so that the other rules are still checked.
        """
        fleet, alike = (
            list(self.problem.vehicles),
            has_uniform_fleet(self.problem) and not self.problem.period,
        )
        named = {vehicle for _, vehicle, *_ in self._routes}
        idle = (index for index in range(len(fleet)) if alike and index not in named)
        vehicles, strangers = [], []
        for name, vehicle, *_, day in self._routes:
            if vehicle is None and (vehicle := next(idle, None)) is None:
                vehicle = len(fleet)
                like = next((each for each in self.problem.vehicles if each.id == name), None)
                fleet.append(replace(like or fleet[-1], id=name, day=day))
                fault = f"does not work on {day.label}" if like and day else "is not in the fleet"
                strangers.append(f"Vehicle {name} {fault}")
            vehicles.append(vehicle)
        if not strangers:
            return self.problem, vehicles, []
        faults = list(dict.fromkeys(strangers))
        if alike:
            size = counted(len(self.problem.vehicles), "vehicle")
            faults = [f"The plan has {counted(len(vehicles), 'route')}, but the fleet has only {size}"]
        return replace(self.problem, vehicles=tuple(fleet)), vehicles, faults


def _visits(problem: Problem, places: list[int]) -> tuple[int, ...]:
    """Turn places into visits. A depot between two stops is a reload."""
    visits: list[int] = []
    for place in places:
        if place >= len(problem.depots):
            visits.append(place - len(problem.depots))
        elif visits and visits[-1] != RELOAD:
            visits.append(RELOAD)
    return tuple(visits[:-1] if visits[-1] == RELOAD else visits)


def _wrong_depots(problem: Problem, index: int, places: list[int]) -> list[str]:
    vehicle, depots = problem.vehicles[index], problem.depots
    due = [vehicle.depot] * (len(places) - 1) + [vehicle.end_depot]
    due[0] = vehicle.home if places[0] == vehicle.home else due[0]
    return [
        f"{vehicle.label} calls at depot {depots[place].label} instead of {depots[own].label}"
        for place, own in dict.fromkeys(zip(places, due, strict=True))
        if place < len(depots) and own is not None and own != place
    ]
