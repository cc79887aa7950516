"""Cuts many routes at once and joins the pieces in the best way, which is a matching of heads to tails.

One matching can pass tails round a hundred routes, and open or close a route where that pays. Small
steps cannot: each link of such a chain, alone, costs more than any temperature allows.
"""

from routeswarm.solver.kernels.jit import inline, kernel
from routeswarm.solver.kernels.recombination.matching import match
from routeswarm.solver.kernels.recombination.pieces import (
    BY_LOAD,
    BY_TIME,
    cut_everywhere,
    cut_once,
    list_arcs,
)
from routeswarm.solver.kernels.recombination.pooling import note_route
from routeswarm.solver.kernels.records import FIRST_ROUTE, UNMATCHED, Instance, Tuning, Workspace
from routeswarm.solver.kernels.rng import below, uniform
from routeswarm.solver.kernels.routes.days import day_of, remove_misfits
from routeswarm.solver.kernels.routes.links import link_route, start_of, touch
from routeswarm.solver.kernels.routes.pricing import refresh
from routeswarm.solver.kernels.routes.undo import accept_or_undo, keep_if_best, penalised

MOST_ARCS = 64  # per head


@inline
def _present_tail(instance: Instance, work: Workspace, row: int) -> int:
    following = work.kept.visits[work.matching.rows[row].stop].next
    return int(work.joints[following].tail) if following < instance.stops else UNMATCHED


@inline
def _present_head(instance: Instance, work: Workspace, column: int) -> int:
    previous = work.kept.visits[work.matching.columns[column].stop].previous
    return int(work.joints[previous].head) if previous < instance.stops else UNMATCHED


@inline
def _chain_start(instance: Instance, work: Workspace, row: int) -> int:
    """Return the first head of the chain through `row`. In a cycle, any head will do.

    Each step goes from a head to the one that loses its tail to it.
    """
    first = row
    for _ in range(work.tally[0].heads):
        column = work.matching.rows[first].mate
        loser = UNMATCHED if column == UNMATCHED else _present_head(instance, work, column)
        if loser in (UNMATCHED, row):
            break
        first = loser
    return first


@inline
def _rewire(instance: Instance, work: Workspace, first: int) -> int:
    """Give the heads of one chain their new tails. Returns the stop that now has to start a route, if any."""
    graph, visits = work.matching, work.now.visits
    row, orphan = first, UNMATCHED
    while row != UNMATCHED and not graph.rows[row].done:
        head, column = graph.rows[row], _present_tail(instance, work, row)
        touch(work, visits[head.stop].route)
        head.done, visits[head.stop].next = True, instance.stops
        if head.mate != UNMATCHED:
            tail = graph.columns[head.mate].stop
            touch(work, visits[tail].route)
            visits[head.stop].next, visits[tail].previous = tail, head.stop
        row = UNMATCHED if column == UNMATCHED else graph.columns[column].mate
        if column != UNMATCHED and row == UNMATCHED:
            orphan = graph.columns[column].stop
    return orphan


@inline
def _seat(instance: Instance, work: Workspace, orphan: int, kind: int) -> None:
    """Give the orphan the vehicle that has lost its first stop, or else a spare."""
    tally, visits = work.tally[0], work.now.visits
    for route in work.touched[: tally.touched]:
        start = visits[start_of(instance, route)]
        if visits[start.next].previous < instance.stops:
            start.next, orphan = instance.stops if orphan == UNMATCHED else orphan, UNMATCHED
    for route in work.routes[: tally.routes]:
        if orphan != UNMATCHED and not work.now.routes[route].stops and instance.vehicles[route].kind == kind:
            touch(work, route)
            visits[start_of(instance, route)].next, orphan = orphan, UNMATCHED


@inline
def _try_chain(instance: Instance, work: Workspace, tuning: Tuning, row: int) -> None:
    """Apply one chain of the matching, and keep it if the routes are cheaper under every rule."""
    tally, routes = work.tally[0], work.now.routes
    cost, excess, before, missing = tally.cost, tally.excess, penalised(tally), 0
    tally.touched = tally.moved = tally.removed = 0
    orphan = _rewire(instance, work, _chain_start(instance, work, row))
    _seat(instance, work, orphan, work.matching.rows[row].kind)
    for route in work.touched[: tally.touched]:
        missing += routes[route].stops
        link_route(instance, work.now.visits, route)
        tally.cost += refresh(instance, work, route)
        missing -= routes[route].stops
    accepted = not missing and penalised(tally) < before - 1e-7
    accepted = accepted and not (instance.weekly and remove_misfits(instance, work))
    accept_or_undo(instance, work, accepted)
    if accepted:
        keep_if_best(instance, work)
        for route in work.touched[: tally.touched if tuning.temperature < tuning.note_below else 0]:
            note_route(instance, work, route)
    else:
        tally.cost, tally.excess = cost, excess


@inline
def _cut(instance: Instance, work: Workspace, everywhere: bool, most_routes: int, one_day: bool) -> None:
    """Cut up to `most_routes` of the routes that the seeds are on, starting from a random seed."""
    tally, random = work.tally[0], work.random
    tally.heads = tally.tails = tally.touched = 0
    first = below(random, tally.seeds)
    for index in range(tally.seeds):
        route = work.now.visits[work.seeds[(first + index) % tally.seeds]].route
        if one_day and tally.touched and day_of(instance, route) != day_of(instance, work.touched[0]):
            continue
        if route >= FIRST_ROUTE and not instance.vehicles[route].reload and tally.touched < most_routes:
            touch(work, route)
    by, share = (BY_TIME if instance.timed else BY_LOAD), uniform(random)
    by += below(random, 3 - by)
    for route in work.touched[: tally.touched]:
        if everywhere:
            cut_everywhere(instance, work, route)
        else:
            cut_once(instance, work, route, by, work.seeds[first], share)


@kernel
def relink(instance: Instance, work: Workspace, tuning: Tuning) -> int:
    """Match pieces once with a cut at every stop, then a few times with one cut per route.

    Return a measure of the work done, by which the caller spaces relinkings.
    """
    graph, tally = work.matching, work.tally[0]
    size = tally.seeds
    for turn in range(0 if instance.timed else 1, 1 + tuning.single_cuts):
        one_day = instance.weekly and uniform(work.random) >= tuning.crossing_rate
        _cut(instance, work, turn == 0, tuning.cut_routes if turn else tally.routes, one_day)
        list_arcs(instance, work, MOST_ARCS if turn else tuning.relink_arcs, turn == 0)
        match(graph, tally.heads, tally.tails)
        for row in range(tally.heads):
            graph.rows[row].done = graph.rows[row].mate == _present_tail(instance, work, row)
        for row in range(tally.heads):
            if not graph.rows[row].done:
                _try_chain(instance, work, tuning, row)
        for tail in graph.columns[: tally.tails]:
            work.joints[tail.stop].tail = UNMATCHED
        size = max(size, tally.heads)
    return int(size)
