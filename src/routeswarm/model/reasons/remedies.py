"""What would make a place for a stop in the present routes. Each remedy is tried before it is offered."""

import math
from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import Schedule, schedule_route
from routeswarm.model.facts import Fact
from routeswarm.model.insertion.gaps import Obstacle
from routeswarm.model.insertion.openings import Openings, Search
from routeswarm.model.reasons.lone_remedy import A_LITTLE, lateness_remedy, overtime_remedy
from routeswarm.model.reasons.wording import Fix

Easing = Callable[[Schedule], Problem]


def _vehicles_with(**changes: object) -> Easing:
    def eased(schedule: Schedule) -> Problem:
        problem = schedule.plan.problem
        return replace(problem, vehicles=tuple(replace(v, **changes) for v in problem.vehicles))  # type: ignore[arg-type]

    return eased


def _with_lateness(schedule: Schedule) -> Problem:
    problem = schedule.plan.problem
    return replace(
        problem, stops=tuple(replace(s, max_late=max(s.max_late, A_LITTLE)) for s in problem.stops)
    )


def _with_overtime(schedule: Schedule) -> Problem:
    problem = schedule.plan.problem
    vehicles = (replace(v, max_overtime=max(v.max_overtime, A_LITTLE)) for v in problem.vehicles)
    return replace(problem, vehicles=tuple(vehicles))


def _with_zones_preferred(schedule: Schedule) -> Problem:
    problem = schedule.plan.problem
    fleet = (
        replace(v, zones=frozenset(), preferred_zones=v.zones | v.preferred_zones) for v in problem.vehicles
    )
    return replace(problem, vehicles=tuple(fleet))


def _unserved_with(**changes: object) -> Easing:
    """Change all the unserved stops at once, which is safe as each is tried among served ones only."""

    def eased(schedule: Schedule) -> Problem:
        problem, served = schedule.plan.problem, schedule.plan.vehicle_of
        stops = (s if index in served else replace(s, **changes) for index, s in enumerate(problem.stops))  # type: ignore[arg-type]
        return replace(problem, stops=tuple(stops))

    return eased


_EASINGS: dict[Fix, Easing] = {
    Fix.RELOADING: _vehicles_with(reload=True),
    Fix.MORE_STOPS: _vehicles_with(max_stops=None),
    Fix.LONGER_ROUTES: _vehicles_with(max_distance=math.inf),
    Fix.MORE_DRIVING: _vehicles_with(max_driving=math.inf),
    Fix.LONGER_DAYS: _vehicles_with(max_duration=math.inf),
    Fix.WIDER_WINDOW: _unserved_with(windows=()),
    Fix.ANY_VEHICLE: _unserved_with(required_vehicle=""),
    Fix.OPEN_ZONE: _with_zones_preferred,
    Fix.NO_RANK: _unserved_with(rank=None),
    Fix.LONGER_RIDE: _unserved_with(max_ride=math.inf),
    Fix.LATENESS: _with_lateness,
    Fix.OVERTIME: _with_overtime,
    Fix.LONGER_SHIFTS: _vehicles_with(shift_end=math.inf),
}
_AMOUNTS = {Fix.LATENESS: lateness_remedy, Fix.OVERTIME: overtime_remedy}
_TRIED_FOR_LEAST = 5  # places

_MORE_TIME = (Fix.WIDER_WINDOW, Fix.LATENESS, Fix.LONGER_SHIFTS, Fix.OVERTIME)
_WORTH_TRYING: dict[Obstacle | None, tuple[Fix, ...]] = {
    "capacity": (Fix.RELOADING,),
    "stops": (Fix.MORE_STOPS,),
    "distance": (Fix.LONGER_ROUTES,),
    "driving": (Fix.MORE_DRIVING,),
    "skills": (Fix.ANY_VEHICLE, Fix.OPEN_ZONE),
    "duration": (Fix.LONGER_DAYS, Fix.OVERTIME),
    "window": _MORE_TIME,
    None: (*_MORE_TIME, Fix.NO_RANK, Fix.LONGER_RIDE),
}


def worth_trying(problem: Problem, stop: int, obstacle: Obstacle | None) -> list[Fix]:
    """Return the remedies for the obstacle, leaving out those that could change nothing for this stop."""
    halves, in_minutes = (
        [problem.stops[half] for half in problem.job(stop)],
        problem.units.minutes or problem.units.clock,
    )
    applies = {
        Fix.WIDER_WINDOW: any(half.windows for half in halves),
        Fix.ANY_VEHICLE: any(half.required_vehicle for half in halves),
        Fix.OPEN_ZONE: bool(problem.zoning.strict_zone(stop)),
        Fix.NO_RANK: any(half.rank is not None for half in halves),
        Fix.LONGER_RIDE: problem.max_ride(stop) < math.inf,
        Fix.LATENESS: in_minutes,
        Fix.OVERTIME: in_minutes,
    }
    return [remedy for remedy in _WORTH_TRYING.get(obstacle, ()) if applies.get(remedy, True)]


class Remedies:
    """Prepares the plan once for each remedy that is asked about."""

    def __init__(self, schedule: Schedule, idle: Collection[int]) -> None:
        self._schedule, self._idle = schedule, idle
        self._openings: dict[Fix, Openings | None] = {}

    @property
    def work(self) -> float:
        return sum(openings.work for openings in self._openings.values() if openings)

    def search(self, remedy: Fix, stop: int, vehicles: Collection[int], budget: int) -> Search:
        """Search for a place on one of the vehicles, once the remedy is applied."""
        if remedy not in self._openings:
            eased, plan = _EASINGS[remedy](self._schedule), self._schedule.plan
            routes = [timed for timed in self._schedule.routes if not timed.broken]
            self._openings[remedy] = None if eased == plan.problem else Openings(eased, routes, self._idle)
        if (openings := self._openings[remedy]) is None:
            return Search([], True)
        trial = openings.trial(stop)
        gaps = trial.open
        among = gaps[np.isin(openings.gaps.vehicle[gaps], [*vehicles])]
        return openings.search(stop, trial, among, _TRIED_FOR_LEAST if remedy in _AMOUNTS else 1, budget)

    def offer(self, remedy: Fix, search: Search) -> Fact | None:
        """State a remedy that has found a place. Lateness and overtime come with the least that will do."""
        if remedy not in _AMOUNTS or not (openings := self._openings[remedy]):
            return remedy()
        routes = (schedule_route(openings.problem, place.route) for place in search.found)
        least = min(routes, key=lambda timed: max(timed.overtime, *(visit.late for visit in timed.visits)))
        return _AMOUNTS[remedy](openings.problem, least)
