"""A plan whose stops and vehicles can be recognised again after the problem has changed."""

import itertools
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from routeswarm.formats.tables.problem.fleet.required import with_names_settled
from routeswarm.model.data.days import Day
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.given import Given, caught_up, renumbered_given
from routeswarm.model.data.plan import RELOAD, Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.under_way import Begun, visit_numbers
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.goods import mended
from routeswarm.model.week.spreading import spread, with_absences, with_fewer_visits
from routeswarm.planner.editing.edits import with_routes

_unused_keys = itertools.count()
_PAST_STAYS = "A stop that has been visited, or a vehicle that has started, cannot be removed."


class Origin(NamedTuple):
    """The week that a day was taken out of. The two share their keys."""

    week: "State"
    day: Day
    first: "State"  # the day as it was taken out


@dataclass(frozen=True, slots=True)
class State:
    """What undo goes back to. Indices shift and ids can be edited or reused; a key stays for good."""

    plan: Plan
    stop_keys: tuple[int, ...]
    vehicle_keys: tuple[int, ...]
    origin: Origin | None = None

    @classmethod
    def of(cls, plan: Plan) -> Self:
        problem = plan.problem
        stops, vehicles = (
            tuple(next(_unused_keys) for _ in items) for items in (problem.stops, problem.vehicles)
        )
        return cls(plan, stops, vehicles)

    def with_plan(self, plan: Plan) -> Self:
        """Return the state with a plan that has the same stops and vehicles in the same order."""
        return replace(self, plan=plan)

    def index_maps(self, other: "State") -> tuple[dict[int, int], dict[int, int]]:
        """Map the indices of stops and of vehicles to those that they have in the other state."""
        return index_map(self.stop_keys, other.stop_keys), index_map(self.vehicle_keys, other.vehicle_keys)

    def carried_to(self, other: "State") -> Plan:
        """Return these routes and locks in the other's problem, less what is gone or taken out there."""
        problem = other.plan.problem
        if problem is self.plan.problem:
            return self.plan
        stops, vehicles = self.index_maps(other)
        stops = visit_numbers(stops, vehicles) if problem.under_way else {RELOAD: RELOAD} | stops
        routes = {
            vehicles[route.vehicle]: [stops[visit] for visit in route.visits if visit in stops]
            for route in self.plan.routes
            if route.vehicle in vehicles and problem.vehicles[vehicles[route.vehicle]].available
        }
        locks = Plan(
            problem,
            locked_stops=frozenset(stops[stop] for stop in self.plan.locked_stops if stop in stops),
            locked_routes=frozenset(vehicles[held] for held in self.plan.locked_routes if held in vehicles),
        )
        days = {day.label for day in self.plan.locked_days}  # a vehicle that joins such a day is locked too
        joining = (index for index, v in enumerate(problem.vehicles) if v.day and v.day.label in days)
        locks = replace(locks, locked_routes=locks.locked_routes.union(joining))
        return with_routes(locks, routes) if routes else mended(Plan(problem))

    def knowing(self, later: "State") -> "State":
        """Return this earlier state with what has gone out to drivers since, which no undo takes back."""
        state, problem = self, self.plan.problem
        if self.origin and (week := self.origin.week.knowing(later)) is not self.origin.week:
            state = replace(self, origin=self.origin._replace(week=week))
        if not (held := later.plan.problem.given):
            return state
        given = caught_up(problem.given, held, *self.index_maps(later))
        if given == problem.given:
            return state
        return state.with_plan(replace(self.plan, problem=replace(problem, given=given)))

    def without_stops(self, stops: Collection[int]) -> "State":
        gone, problem = set(stops), self.plan.problem
        kept = [stop for stop in range(len(problem.stops)) if stop not in gone]
        every = with_fewer_visits(self.plan, gone)
        smaller = replace(problem, stops=tuple(every[stop] for stop in kept))
        return self.moved_to(smaller, tuple(self.stop_keys[stop] for stop in kept), self.vehicle_keys)

    def with_problem(self, problem: Problem) -> "State":
        """Move to another problem. Stops and vehicles are matched by id, or by index if only that changed."""
        old = self.plan.problem
        problem = with_absences(spread(problem), old)
        stops = _matched([s.id for s in old.stops], self.stop_keys, [s.id for s in problem.stops])
        fleet = _matched([*map(_name, old.vehicles)], self.vehicle_keys, [*map(_name, problem.vehicles)])
        ids = {
            old.vehicles[a].id: problem.vehicles[b].id for a, b in index_map(self.vehicle_keys, fleet).items()
        }
        problem = _following_names(problem, {was: now for was, now in ids.items() if was != now})
        return self.moved_to(with_names_settled(problem), stops, fleet)

    def with_stops_in_place(self, problem: Problem) -> "State":
        """Move to a problem whose stops were changed where they stand, or added at the end."""
        added = tuple(next(_unused_keys) for _ in problem.stops[len(self.stop_keys) :])
        plan = mended(replace(self.plan, problem=problem))
        return replace(self, plan=plan, stop_keys=self.stop_keys + added)

    def moved_to(self, problem: Problem, stops: tuple[int, ...], vehicles: tuple[int, ...]) -> "State":
        """Move to a problem whose stops and vehicles have these keys."""
        moved = index_map(self.stop_keys, stops), index_map(self.vehicle_keys, vehicles)
        if old := self.plan.problem.given:
            everyone = range(len(vehicles) if len(old) == len(self.vehicle_keys) else 0)  # added vehicles too
            problem = replace(problem, given=dict.fromkeys(everyone, Given()) | renumbered_given(old, *moved))
        if problem.under_way:
            if not (under_way := problem.under_way.renumbered(*moved, len(vehicles))):
                raise InputError(_PAST_STAYS)
            problem = replace(problem, under_way=under_way)
        if self.plan.problem.begun or problem.begun:
            problem = replace(problem, begun=_begun_in(problem, self.plan.problem, *moved))
        empty = State(Plan(problem), stops, vehicles, self.origin)
        return empty.with_plan(self.carried_to(empty))


def _begun_in(new: Problem, old: Problem, stops: dict[int, int], fleet: dict[int, int]) -> dict[Day, Begun]:
    """Return the old week's days under way in the new one's indices. Each goes where its vehicles went."""
    days = {}
    for day, begun in old.begun.items():
        same = next((new.vehicles[fleet[at]].day for at in old.vehicles_on(day) if at in fleet), None)
        if not (same and (renumbered := begun.renumbered(stops, fleet, len(new.vehicles)))):
            raise InputError(_PAST_STAYS)
        days[same] = renumbered
    return days


def index_map(old_keys: Sequence[int], new_keys: Sequence[int]) -> dict[int, int]:
    """Map old indices to new ones, for whatever is in both."""
    where = {key: index for index, key in enumerate(new_keys)}
    return {index: where[key] for index, key in enumerate(old_keys) if key in where}


def _name(vehicle: Vehicle) -> str:
    return f"{vehicle.id} {vehicle.day.label}" if vehicle.day else vehicle.id


def _numbered(ids: Sequence[str]) -> list[tuple[str, int]]:
    """Number the ids, so that equal ones are told apart by their order."""
    seen: Counter[str] = Counter()
    numbered = []
    for id in ids:
        seen[id] += 1
        numbered.append((id, seen[id]))
    return numbered


def _matched(old_ids: Sequence[str], old_keys: Sequence[int], new_ids: Sequence[str]) -> tuple[int, ...]:
    unclaimed = dict(zip(_numbered(old_ids), old_keys, strict=True))
    keys = [unclaimed.pop(id, None) for id in _numbered(new_ids)]
    if len(new_ids) == len(old_ids):
        left = set(unclaimed.values())
        keys = [old if key is None and old in left else key for key, old in zip(keys, old_keys, strict=True)]
    return tuple(next(_unused_keys) if key is None else key for key in keys)


def _following_names(problem: Problem, ids: dict[str, str]) -> Problem:
    """Return the problem in which a renamed vehicle is still required or usual."""
    if not any(stop.required_vehicle in ids or stop.usual_vehicle in ids for stop in problem.stops):
        return problem
    renamed = (
        replace(
            stop,
            required_vehicle=ids.get(stop.required_vehicle, stop.required_vehicle),
            usual_vehicle=ids.get(stop.usual_vehicle, stop.usual_vehicle),
        )
        for stop in problem.stops
    )
    return replace(problem, stops=tuple(renamed))
