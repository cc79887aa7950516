"""Among plans that are equal in the objective, the one that a person would choose.

Only changes that leave the plan's length as it is are tried, and the schedule check judges each.
"""

import dataclasses
from collections.abc import Callable, Iterator
from itertools import groupby, pairwise

import numpy as np

from routeswarm.model.data.legs import Floats
from routeswarm.model.data.plan import RELOAD, Route
from routeswarm.model.evaluation.schedule import RouteSchedule, Schedule, schedule, schedule_route
from routeswarm.model.insertion.openings import alike, timing_work
from routeswarm.solver.engine.solution import SAME_COST
from routeswarm.solver.engine.task import Task
from routeswarm.solver.finish.exchanges import exchanged
from routeswarm.solver.finish.judge import LEGS_PER_VISIT, Judge, Visits, before

# Bounds the time taken after the limit, in visits timed. Each route gets its share.
_BUDGET, _BUDGET_PER_STOP = 20_000, 2
_MOST_REORDERED = 400  # stops; a longer trip is only turned round


def settle_ties(task: Task, result: Schedule, must_end: Callable[[], bool] = lambda: False) -> Schedule:
    """Return the most natural of the equal plans. Frozen routes and locked stops stay where they are."""
    judge, frozen = Judge(task, must_end), {route.vehicle for route in task.frozen}
    per_stop = _BUDGET / max(1, len(result.plan.vehicle_of)) + _BUDGET_PER_STOP

    def reordered(timed: RouteSchedule) -> RouteSchedule:
        return _reordered(judge, timed, per_stop * len(timed.route.visits))

    free = [reordered(timed) for timed in result.routes if timed.route.vehicle not in frozen]
    routes = [timed for timed in result.routes if timed.route.vehicle in frozen]
    for day in task.problem.period or [None]:  # no tie moves a stop to another day
        own = [timed for timed in free if task.problem.vehicles[timed.route.vehicle].day == day]
        changed = zip(own, exchanged(judge, own), strict=True)
        routes += [new if new is old else reordered(new) for old, new in changed]
    routes = sorted(_on_fitting_vehicles(judge, routes), key=lambda timed: timed.route)
    plan = dataclasses.replace(result.plan, routes=tuple(timed.route for timed in routes))
    return schedule(plan, Schedule(plan, tuple(routes), ()))


def _reordered(judge: Judge, timed: RouteSchedule, budget: float) -> RouteSchedule:
    problem, improved = judge.problem, True
    while improved and budget > 0 and not judge.must_end():
        route, improved = timed.route, False
        path, size = np.array(judge.path(route), np.intp), len(route.visits)
        present = judge.order(
            route.visits,
            [visit.leg for visit in timed.visits if visit.kind not in ("start", "load", "break")],
        )
        rest = problem.vehicles[route.vehicle].rest
        slack = bool(rest or problem.margin) or any(visit.wait for visit in timed.visits)
        if size > _MOST_REORDERED:
            orders: Iterator[list[int]] = iter([list(range(size, 0, -1))])
            table = None
        else:
            table, times = problem.legs_of(route.vehicle, path[:, None], path[None, :])
            budget -= size * size / LEGS_PER_VISIT
            if judge.task.objective == "time":
                orders = _equal_orders(times, route.visits, judge.dodged_break(timed))
            else:
                orders = _equal_orders(table, route.visits)
            with np.errstate(invalid="ignore"):  # a leg of no length times one that cannot be driven
                # As long need not be as quick.
                slack |= not np.allclose(table * times[0, 1], times * table[0, 1])
        for order in orders:
            if (budget := budget - size / 8) < 0 or judge.must_end():
                break
            visits, steps = tuple(route.visits[index - 1] for index in order), [0, *order]
            legs = (
                problem.legs_of(route.vehicle, path[steps[:-1]], path[order])[0]
                if table is None
                else table[steps[:-1], order]
            )
            tie = before(judge.order(visits, legs.tolist()), present)
            if tie or slack:
                other = schedule_route(problem, Route(route.vehicle, visits))
                budget -= timing_work(problem, other.route)
                if improved := judge.improves([other], [timed], tie):
                    timed = other
                    break
    return timed


def _equal_orders(table: Floats, visits: Visits, leeway: float = 0.0) -> Iterator[list[int]]:
    """Yield the orders of the visits, numbered from 1, that are as long as the present one by `table`."""
    size = len(visits)
    legs = np.zeros((size + 2, size + 2))  # an open route ends at no cost
    legs[: len(table), : len(table)] = np.minimum(table, 1e15)
    forward, backward = np.diagonal(legs, 1), np.diagonal(legs, -1)
    same, order = leeway + SAME_COST * (1 + forward.sum()), list(range(1, size + 1))

    def whole(new: list[int]) -> bool:
        """Return whether no trip is left empty."""
        reloads = [True, *(visits[index - 1] == RELOAD for index in new), True]
        return not any(one and other for one, other in pairwise(reloads))

    # Turn the visits first..last round.
    turned = np.r_[0.0, np.cumsum(np.minimum(backward, 1e6 * (1 + forward.sum())) - forward)][1:-1]
    change = legs[:-2, 1:-1] + legs[1:-1, 2:] - forward[:-1, None] - forward[None, 1:]
    change += turned[None, :] - turned[:, None]
    for first, last in sorted(
        np.argwhere(np.triu(np.abs(change) <= same, 1)).tolist(), key=lambda s: s[0] - s[1]
    ):
        if whole(new := [*order[:first], *reversed(order[first : last + 1]), *order[last + 1 :]]):
            yield new

    # Move one visit, or all the visits at one door, into another gap.
    doors = [[*run] for _, run in groupby(order, np.r_[0, np.cumsum(forward > 0)].__getitem__)]
    for block in (*(door for door in doors if len(door) > 1), *([index] for index in order)):
        first, last = block[0], block[-1]
        saved = forward[first - 1] + forward[last] - legs[first - 1, last + 1]
        added = legs[:-1, first] + legs[last, 1:] - forward
        for gap in np.flatnonzero(np.abs(added - saved) <= same).tolist():
            if not first - 1 <= gap <= last:
                ahead, behind = ([i for i in part if i not in block] for part in (order[:gap], order[gap:]))
                if whole(new := [*ahead, *block, *behind]):
                    yield new


def _on_fitting_vehicles(judge: Judge, routes: list[RouteSchedule]) -> list[RouteSchedule]:
    """Hand routes to idle vehicles that are smaller or, being as large, higher in the list."""
    task, problem = judge.task, judge.problem
    held = {route.vehicle for route in task.frozen} | set(task.locks.values())
    usable = [i for i, v in enumerate(problem.vehicles) if v.available and i not in task.start.locked_routes]
    kinds, budget = alike(problem, usable).values(), _BUDGET
    had_route = {route.vehicle for route in task.start.routes}  # its driver keeps it against one as large

    def standing(vehicle: int) -> tuple[tuple[float, ...], bool, int]:
        return problem.capacity(problem.vehicles[vehicle]), vehicle not in had_route, vehicle

    changed = True
    while changed:
        changed = False
        for index, timed in enumerate(routes):
            busy, own = {each.route.vehicle for each in routes}, timed.route.vehicle
            idle = [min(free, key=standing) for kind in kinds if (free := set(kind) - busy)]
            idle = [other for other in idle if problem.vehicles[other].day == problem.vehicles[own].day]
            budget -= len(usable) // LEGS_PER_VISIT
            for vehicle in sorted(idle, key=standing) if own not in held else ():
                if (budget := budget - len(timed.visits)) < 0 or judge.must_end():
                    return routes
                other = schedule_route(problem, Route(vehicle, timed.route.visits))
                if judge.improves([other], [timed], standing(vehicle) < standing(own)):
                    routes[index], changed = other, True
                    break
            if len(kinds) == 1:
                return routes  # `Task.plan` has chosen among vehicles that are alike
    return routes
