"""Finished routes go to the drivers who know them best, wherever that costs nothing."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from routeswarm.model.data.legs import Floats
from routeswarm.model.data.plan import Route
from routeswarm.model.evaluation.schedule import RouteSchedule, Schedule, schedule, schedule_route
from routeswarm.model.insertion.openings import alike, timing_work
from routeswarm.solver.engine.task import Task
from routeswarm.solver.finish.judge import Judge
from routeswarm.solver.kernels.recombination.matching import match_all
from routeswarm.solver.kernels.records import matching

_BUDGET = 20_000  # bounds the time taken after the limit, in visits timed
_UNPRICED = 1e-4  # the worth of any preference met, beside its strength
_STAYING = 1e-7  # the worth of leaving a route where it is


def handed_over(task: Task, result: Schedule, must_end: Callable[[], bool] = lambda: False) -> Schedule:
    """Return the same routes on the vehicles that their stops prefer most, which is an assignment problem.

    A route moves only to a vehicle on which it is as good. Frozen routes and locked stops stay.
    """
    held = {route.vehicle for route in task.frozen} | set(task.locks.values()) | task.start.locked_routes
    routes = [timed for timed in result.routes if timed.route.vehicle not in held]
    if not (routes and task.preferences):
        return result
    problem = task.problem
    usable = [index for index, each in enumerate(problem.vehicles) if each.available and index not in held]
    worths = _worths(task, routes)
    takers = _heaviest(worths, _may_take(Judge(task, must_end), routes, usable, worths))
    moved = [Route(taker, timed.route.visits) for taker, timed in zip(takers, routes, strict=True)]
    staying = [route for route in result.plan.routes if route.vehicle in held]
    return schedule(replace(result.plan, routes=tuple(sorted(staying + moved))), result)


def _worths(task: Task, routes: Sequence[RouteSchedule]) -> Floats:
    """Return how much each route's stops prefer each vehicle."""
    worths = np.zeros((len(routes), len(task.problem.vehicles)))
    row_of = {stop: row for row, timed in enumerate(routes) for stop in timed.route.stops}
    for stop, vehicles, strength, _ in task.preferences:
        if stop in row_of:
            worths[row_of[stop], list(vehicles)] += strength + _UNPRICED
    worths[range(len(routes)), [timed.route.vehicle for timed in routes]] += _STAYING
    return worths


def _may_take(
    judge: Judge, routes: Sequence[RouteSchedule], usable: list[int], worths: Floats
) -> list[list[int]]:
    """Return for each route the vehicles on which it is as good. Other kinds are tried most wanted first."""
    problem, budget = judge.problem, float(_BUDGET)
    kinds = list(alike(problem, usable).values())
    takers: dict[int, list[int]] = defaultdict(list)
    others = []
    for kind in kinds:
        for row, (timed, worth) in enumerate(zip(routes, worths[:, kind].max(axis=1), strict=True)):
            if timed.route.vehicle in kind:
                takers[row] += kind
            elif problem.vehicles[kind[0]].day == problem.vehicles[timed.route.vehicle].day:
                others.append((-worth, row, kind))
    for _, row, kind in sorted(others):
        route = Route(kind[0], routes[row].route.visits)
        if (budget := budget - timing_work(problem, route)) < 0 or judge.must_end():
            break
        if judge.is_as_good(schedule_route(problem, route), routes[row]):
            takers[row] += kind
    return [takers[row] for row in range(len(routes))]


def _heaviest(worths: Floats, takers: list[list[int]]) -> list[int]:
    """Give every row one of its takers, each at most once, for the greatest worth in all."""
    sizes = np.array([len(own) for own in takers])
    rows, columns = np.repeat(np.arange(len(takers)), sizes), np.concatenate(takers)
    graph = matching(worths.shape[1], len(columns))
    graph = graph._replace(rows=graph.rows[: len(takers)])
    graph.rows.last_arc = np.cumsum(sizes)
    graph.rows.first_arc = graph.rows.last_arc - sizes
    graph.arcs.column = columns
    graph.arcs.weight = worths[rows, columns] + worths.max(axis=1).sum() + 1  # so that no row goes without
    match_all(graph)
    return list(graph.rows.mate.tolist())
