"""Why each unserved stop is unserved, in a planner's words."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routeswarm.model.alone import Alone, Cause, listed, own_fault, vehicles_text, windows_text
from routeswarm.model.errors import InputError
from routeswarm.model.fleet import vehicle_label
from routeswarm.model.gaps import Obstacle, Trial
from routeswarm.model.insertion import Openings, Placement
from routeswarm.model.legs import Floats, Indices
from routeswarm.model.problem import Problem
from routeswarm.model.schedule import Schedule
from routeswarm.model.units import counted

# Visits that may be timed in search of a place: for one stop, and for all the stops of a plan.
STOP_BUDGET = 2_000
PLAN_BUDGET = 100_000


class Unserved(NamedTuple):
    stop: int
    impossible: bool  # no vehicle could serve it even alone
    reason: str  # whole sentences: which case it is, the numbers, a remedy


def explain_unserved(schedule: Schedule) -> tuple[Unserved, ...]:
    stops = schedule.plan.unserved
    explainer, budget = Explainer(schedule), min(PLAN_BUDGET // max(len(stops), 1), 10 * STOP_BUDGET)
    return tuple(explainer.explain(stop, max(budget, 1)) for stop in stops)


class Explainer:
    """Explains one stop at a time. Keep it while the schedule stands: it prepares the plan once."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self.problem = schedule.plan.problem
        self._available = [index for index, vehicle in enumerate(self.problem.vehicles) if vehicle.available]

    def explain(self, stop: int, budget: int = STOP_BUDGET) -> Unserved:
        problem = self.problem
        if cause := own_fault(problem, problem.stops[stop]):
            return _impossible(stop, cause)
        if self._missing:
            return Unserved(stop, False, f"Not planned yet: {self._missing}")
        if not self._available:
            return _impossible(stop, Cause("every vehicle is taken out of the plan", "put one back"))
        alone = self._alone.openings.trial(stop)
        able = self._alone.able(stop, alone) is not None
        if not self.schedule.routes and not self.schedule.plan.locked_routes and able:
            return Unserved(stop, False, "Not planned yet: a vehicle is free to serve it. Solve to plan it.")
        if not able and (alone.excess["skills"] + alone.excess["capacity"]).all():
            return self._not_alone(stop, alone)
        trial = self._openings.trial(stop)
        gaps, locked = trial.open, self._locked[trial.open]
        search = self._openings.search(stop, trial, gaps[~locked], 1, budget)
        if not search.complete and not search.found:  # the dearest places come last, and are the surest
            idle = np.isin(self._openings.gaps.vehicle[gaps], list(self._openings.idle))
            search = self._openings.search(stop, trial, gaps[idle], 1, STOP_BUDGET)._replace(complete=False)
        if search.found:
            return Unserved(stop, False, _fits(problem, search.found[0]))
        held = self._openings.search(stop, trial, gaps[locked], 1, budget)
        if held.found:
            name = vehicles_text(problem, [held.found[0].vehicle])
            text = f"there is a place on {name}, but its route is locked. Unlock it and solve again."
            return Unserved(stop, False, f"Did not fit: {text}")
        if not able:
            return self._not_alone(stop, alone)
        cause = self._crowded_out(stop, trial, search.complete and held.complete)
        return Unserved(stop, False, f"Did not fit: {cause.text}")

    @cached_property
    def _missing(self) -> str:
        problem = self.problem
        if not problem.depots:
            return "there is no depot. Add one, then solve."
        if not problem.vehicles:
            return "there are no vehicles. Add a fleet, then solve."
        try:
            _ = problem.legs
        except InputError as error:
            return error.message
        return ""

    @cached_property
    def _alone(self) -> Alone:
        return Alone(self.problem, self._available)

    @cached_property
    def _taken_out(self) -> Alone | None:
        out = [index for index, vehicle in enumerate(self.problem.vehicles) if not vehicle.available]
        return Alone(self.problem, out) if out else None

    @cached_property
    def _openings(self) -> Openings:
        used = {route.vehicle for route in self.schedule.plan.routes} | self.schedule.plan.locked_routes
        sound = [timed for timed in self.schedule.routes if not timed.broken]
        return Openings(self.problem, sound, (index for index in self._available if index not in used))

    @cached_property
    def _locked(self) -> NDArray[np.bool_]:
        return np.isin(self._openings.gaps.vehicle, list(self.schedule.plan.locked_routes))

    @cached_property
    def _priorities(self) -> Floats:
        return np.array([self.problem.stops[stop].priority for stop in self.schedule.plan.vehicle_of])

    def _spare(self, stop: int) -> str | None:
        """The name of a vehicle that is taken out and could serve the stop."""
        vehicle = self._taken_out.able(stop) if self._taken_out else None
        return None if vehicle is None else self.problem.vehicles[vehicle].id

    def _not_alone(self, stop: int, alone: Trial) -> Unserved:
        cause = self._alone.cause(stop, alone)
        if route := self._alone.short_cut(stop, alone):
            others = listed([self.problem.stops[other].label for other in route.visits if other != stop])
            fact = f"alone, {cause.fact}. It can be served on one route with {others}, which shortens the way"
            return Unserved(stop, False, f"Did not fit: {fact}. Put them on one vehicle.")
        if spare := self._spare(stop):
            fact = f"{cause.fact}. {vehicle_label(spare)} could serve it but is taken out of the plan"
            cause = Cause(fact, "put it back")
        return _impossible(stop, cause)

    def _crowded_out(self, index: int, trial: Trial, complete: bool) -> Cause:
        problem, plan, stop = self.problem, self.schedule.plan, self.problem.stops[index]
        facts, remedies = [], ["add a vehicle"]
        if spare := self._spare(index):
            remedies = [f"put {vehicle_label(spare, 'vehicle')} back"]
        for obstacle, (vehicles, gaps) in self._obstacles(trial).items():
            fact, remedy = self._blocked(index, obstacle, gaps, complete)
            facts.append(f"{fact} on {vehicles_text(problem, vehicles)}")
            remedies += [remedy] if remedy and remedy not in remedies else []
        if broken := [timed.route.vehicle for timed in self.schedule.routes if timed.broken]:
            facts.append(f"a rule is already broken on {vehicles_text(problem, broken)}")
        if held := sorted(plan.locked_routes - {route.vehicle for route in plan.routes}):
            facts.append(f"a lock keeps {vehicles_text(problem, held)} idle")
        text = "; ".join(facts)
        if higher := int((self._priorities > stop.priority).sum()):
            text += f". The plan serves {counted(higher, 'stop')} of higher priority first"
            remedies.append("raise its priority")
        if plan.locked_routes or plan.locked_stops:
            remedies.append("lift some locks")
        return Cause(text, listed(remedies, len(remedies), "or"))

    def _obstacles(self, trial: Trial) -> dict[Obstacle | None, tuple[list[int], Indices]]:
        """Vehicles and their gaps, by the obstacle in the way of each vehicle's most hopeful gap."""
        names: list[Obstacle | None] = [*trial.excess, None]
        owners = self._openings.gaps.vehicle
        blocked = np.array([*trial.excess.values(), np.ones(len(owners))]) > 0
        furthest = np.full(len(self.problem.vehicles), -1)
        np.maximum.at(furthest, owners, blocked.argmax(axis=0))
        furthest[furthest == names.index("late")] = names.index("window")
        groups = {}
        for rank in np.unique(furthest[furthest >= 0]).tolist():
            firsts = np.flatnonzero(furthest == rank).tolist()
            vehicles = [vehicle for first in firsts for vehicle in self._openings.idle.get(first, (first,))]
            groups[names[rank]] = vehicles, np.flatnonzero(furthest[owners] == rank)
        return groups

    def _blocked(self, index: int, obstacle: Obstacle | None, rows: Indices, complete: bool) -> Cause:
        problem, units, stop = self.problem, self.problem.units, self.problem.stops[index]
        gaps = self._openings.gaps
        match obstacle:
            case "skills":
                return Cause(f"a skill it needs ({', '.join(sorted(stop.skills))}) is missing", "")
            case "capacity":
                return Cause(self._no_room(index, rows), "allow reloading" * (not gaps.own_trip.any()))
            case "stops":
                most = max(problem.vehicles[v].max_stops or 0 for v in np.unique(gaps.vehicle[rows]).tolist())
                return Cause(f"the limit on stops (at most {most}) is reached", "allow more stops")
            case "road":
                return Cause("no way leads to it and onward", "")
            case "distance":
                limit = units.distance_text(gaps.max_distance[rows].max())
                return Cause(f"it would pass the distance limit (at most {limit})", "allow longer routes")
            case "duration":
                limit = units.duration_text(gaps.max_duration[rows].max())
                return Cause(f"it would pass the working time limit (at most {limit})", "allow longer days")
        need = [f"window {windows_text(problem, stop)}"] if stop.windows else []
        need += [f"service {units.duration_text(stop.service)}"] if stop.service else []
        need += [f"released at {units.time_text(stop.release)}"] if stop.release else []
        if np.isfinite(closes := gaps.closes[rows].max()):
            need.append(f"day ends by {units.time_text(closes)}")
        detail = f" ({', '.join(need)})" if need else ""
        remedy = "widen its window" if stop.windows else "lengthen the shifts"
        if obstacle is not None:
            return Cause(f"there is no time for it{detail}", remedy)
        if complete:
            return Cause(f"breaks or the stops' second windows leave no time for it{detail}", remedy)
        return Cause(f"the most promising places, though not all were tried, leave no time{detail}", remedy)

    def _no_room(self, index: int, rows: Indices) -> str:
        problem, units, gaps = self.problem, self.problem.units, self._openings.gaps
        demand, pickup = (
            problem.amounts(a) for a in (problem.stops[index].demand, problem.stops[index].pickup)
        )
        for amounts, room, noun in ((demand, gaps.room_before, ""), (pickup, gaps.room_after, "pickup of ")):
            for kind, free in enumerate(room[rows].max(axis=0).tolist()):
                if amounts[kind] > free + 1e-6:
                    needs, left = units.load_text(amounts[kind], kind), units.load_text(free, kind)
                    return f"there is no room for its {noun or 'load of '}{needs} (at most {left} is free)"
        collected = f" and pickup of {units.loads_text(pickup)}" if any(pickup) else ""
        return f"there is no room for its load of {units.loads_text(demand)}{collected}"


def _impossible(stop: int, cause: Cause) -> Unserved:
    return Unserved(stop, True, f"Impossible even alone: {cause.text}")


def _fits(problem: Problem, place: Placement) -> str:
    units, trip = problem.units, " on a further trip" if place.own_trip else ""
    return (
        f"Not planned yet: it fits on {vehicles_text(problem, [place.vehicle])}{trip} at "
        f"{units.time_text(place.start)}, adding {units.distance_text(max(place.distance, 0.0))} to the "
        "distance. Fit it in, or solve again."
    )
