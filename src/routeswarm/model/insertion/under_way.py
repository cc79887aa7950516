"""Where a stop can go in what is left of the day."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.under_way import FETCH, RELOAD
from routeswarm.model.evaluation import goods
from routeswarm.model.evaluation.faults import barred
from routeswarm.model.evaluation.goods import under_way_of
from routeswarm.model.evaluation.schedule import RouteSchedule, schedule_route

MOST_TRIED = 300


def is_open(problem: Problem, stop: int) -> bool:
    """Return whether the stop is neither served nor called off."""
    return stop not in under_way_of(problem).served and stop not in goods.called_off(problem)


def without(plan: Plan, stop: int) -> Plan:
    job = plan.problem.job(stop)
    ahead = {owner: tuple(v for v in visits if v not in job) for owner, visits in goods.aheads(plan).items()}
    return goods.with_aheads(plan, ahead)


def takers(plan: Plan, stop: int) -> list[int]:
    """Return the vehicles that have the stop's goods, or could get them."""
    problem = plan.problem
    holder = under_way_of(problem).holder.get(stop)
    bound = holder is not None and problem.vehicles[holder].available
    return [
        index
        for index, vehicle in enumerate(problem.vehicles)
        if vehicle.available and (index == holder or not bound) and not barred(problem, stop, vehicle)
    ]


def trials(
    problem: Problem, routes: Iterable[Route], stop: int, most: int = MOST_TRIED
) -> Iterator[RouteSchedule]:
    """Yield these routes with the stop in each of their gaps, sound or not, the least detours first."""
    under_way = under_way_of(problem)
    job = [half for half in problem.job(stop) if half not in under_way.served]
    here, options = np.array([problem.place_of(job[0])], np.intp), []
    for vehicle, visits in routes:
        ahead = [visit for visit in under_way.ahead(vehicle, visits) if visit not in job]
        places = [goods.whereabouts(problem, vehicle)]
        for visit in ahead:
            places.append(problem.place_of(visit) if visit >= 0 else problem.vehicles[vehicle].depot)
        path = np.array([*places, problem.vehicles[vehicle].end_depot or 0], np.intp)
        with np.errstate(invalid="ignore"):
            ways = (path[:-1], here), (here, path[1:]), (path[:-1], path[1:])
            there, onward, direct = (problem.legs_of(vehicle, *way)[0] for way in ways)
            detours = np.nan_to_num(there + onward - direct, nan=math.inf)
        options += [(detour, vehicle, at, ahead) for at, detour in enumerate(detours.tolist())]
        if ahead and problem.vehicles[vehicle].reload and goods.source_of(problem, job[0]) == RELOAD:
            options.append((float(detours[-1]), vehicle, len(ahead) + 1, [*ahead, RELOAD]))
    for _, vehicle, at, ahead in sorted(options)[:most]:
        yield timed_ahead(problem, vehicle, [*ahead[:at], *job, *ahead[at:]])


def timed_ahead(problem: Problem, vehicle: int, ahead: Sequence[int]) -> RouteSchedule:
    """Time a vehicle's day with these visits to come. It calls at a broken-down vehicle once, if it can."""
    timed = schedule_route(problem, goods.joined(problem, vehicle, ahead))
    visits = under_way_of(problem).ahead(*timed.route)
    firsts = [visit for at, visit in enumerate(visits) if visit > FETCH or visit not in visits[:at]]
    if len(firsts) == len(visits):
        return timed
    once = schedule_route(problem, goods.joined(problem, vehicle, firsts))
    return once if len(once.broken) <= len(timed.broken) else timed
