"""Edge assembly crossover (Nagata, Bräysy and Dullaert 2010), on a plan and a guide.

Giving one stop its successor in the guide robs another stop of its own, which then takes the guide's, and so
on: a *chain*. A child is the plan with a few chains, mended and annealed where they ran. It replaces the
plan if it is better.
"""

import math

import numpy as np
from numpy.typing import NDArray

from routeswarm.solver.kernels.jit import entry, inline
from routeswarm.solver.kernels.records import (
    AWAY,
    FIRST_ROUTE,
    SLACK,
    Instance,
    Ints,
    Records,
    Tuning,
    Workspace,
)
from routeswarm.solver.kernels.rng import below, uniform
from routeswarm.solver.kernels.routes.days import remove_misfits
from routeswarm.solver.kernels.routes.legs import distance, table_of
from routeswarm.solver.kernels.routes.links import link_route, pick_up, start_of, touch, unsplice
from routeswarm.solver.kernels.routes.pricing import refresh
from routeswarm.solver.kernels.routes.undo import accept_or_undo, keep_if_best, return_to_best
from routeswarm.solver.kernels.search.pairs import remove_partners
from routeswarm.solver.kernels.search.recreate import recreate, shuffle_removed
from routeswarm.solver.kernels.search.step import take_step


@inline
def _differs(instance: Instance, work: Workspace, guide: Records, stop: int) -> bool:
    visit = work.now.visits[stop]
    return bool(visit.route >= FIRST_ROUTE and min(int(visit.next), instance.stops) != guide[stop].next)


@inline
def _note_seed(work: Workspace, stop: int) -> None:
    if work.tally[0].seeds < len(work.seeds):
        work.seeds[work.tally[0].seeds] = stop
        work.tally[0].seeds += 1


@inline
def _adopt_chain(instance: Instance, work: Workspace, guide: Records, head: int) -> None:
    """Give each stop of a chain its successor in the guide, changing only `next` and `previous`.

    A stop that now has to start a route is noted in `cuts`.
    """
    tally, visits, depot = work.tally[0], work.now.visits, instance.stops
    tail = int(visits[head].next)
    while head < depot and _differs(instance, work, guide, head):
        taken = guide[head].next
        touch(work, visits[head].route)
        _note_seed(work, head)
        visits[head].next = taken
        if taken == depot:
            break
        touch(work, visits[taken].route)
        visits[taken].previous, head = head, visits[taken].previous
    while tail < depot and visits[visits[tail].previous].next != tail:
        visits[tail].previous = head = guide[tail].previous
        _note_seed(work, tail)
        if head == depot:
            work.cuts[tally.cuts], tally.cuts = tail, tally.cuts + 1
            break
        touch(work, visits[head].route)
        visits[head].next, tail = tail, visits[head].next


@inline
def _seat(instance: Instance, work: Workspace, first: int, kind: int) -> bool:
    """Let the stop `first` start the route of an idle vehicle of that kind. Return False if there is none."""
    for route in work.routes[: work.tally[0].routes]:
        start = work.now.visits[start_of(instance, route)]
        if start.next >= instance.stops and instance.vehicles[route].kind == kind:
            touch(work, route)
            start.next = first
            return True
    return False


@inline
def _lay_out(instance: Instance, work: Workspace, guide: Records) -> None:
    """Put the new routes on vehicles. Stops in a loop, or without a vehicle, are removed."""
    tally, visits, kept, depot = work.tally[0], work.now.visits, work.kept.visits, instance.stops
    trading = uniform(work.random) < 0.5  # each route then goes to the kind of vehicle that the guide has
    for index in range(tally.touched):
        route = work.touched[index]
        start = visits[start_of(instance, route)]
        node = start.next
        if node < depot and visits[node].previous < depot:
            start.next = depot
        elif node < depot and trading and guide[node].kind != instance.vehicles[route].kind:
            work.cuts[tally.cuts], start.next = node, depot
            tally.cuts += 1
        while node < depot:
            visits[node].route, node = AWAY, kept[node].next
    for first in work.cuts[: tally.cuts]:
        if not _seat(instance, work, first, guide[first].kind):
            _seat(instance, work, first, instance.vehicles[kept[first].route].kind)
    tally.cuts = 0
    for index in range(tally.touched):
        link_route(instance, visits, work.touched[index])
    for index in range(tally.touched):
        node = kept[start_of(instance, work.touched[index])].next
        while node < depot:
            if visits[node].route == AWAY:
                pick_up(work, node)
            node = kept[node].next


@inline
def _culprit(instance: Instance, work: Workspace, route: int) -> int:
    """Choose a stop to take off a broken route: one that is not allowed or is late, else a long detour."""
    visits, most, table = work.now.visits, -math.inf, table_of(instance.travel, route)
    stop = culprit = visits[start_of(instance, route)].next
    while stop < instance.stops:
        visit, before = visits[stop], visits[visits[stop].previous]
        if not instance.allowed[stop, instance.vehicles[route].kind]:
            return int(stop)
        direct = distance(instance.travel, table, before.site, visits[visit.next].site)
        saving = (before.leg + visit.leg - direct) * uniform(work.random)
        if not saving <= most:
            most, culprit = saving, stop
        if before.departure + before.drive > instance.sites[stop].due + SLACK:
            return int(visit.previous if visit.previous < instance.stops and below(work.random, 2) else stop)
        stop = visit.next
    return int(culprit)


@inline
def _mend(instance: Instance, work: Workspace, tuning: Tuning, ceiling: float) -> bool:
    """Take stops off the broken routes and put them back. False if that does not serve them all."""
    tally = work.tally[0]
    if instance.weekly:
        remove_misfits(instance, work)
    if instance.paired:
        remove_partners(instance, work)
    for index in range(tally.touched):
        route = work.touched[index]
        tally.cost -= work.now.routes[route].cost
        refresh(instance, work, route)
        while work.now.routes[route].cost == math.inf:
            if tally.removed > tuning.most_ejected:
                return False
            stop = _culprit(instance, work, route)
            while work.now.visits[stop].route == route:  # and then its partner
                unsplice(instance.travel, work.now.visits, stop)
                pick_up(work, stop)
                stop = instance.terms[stop].partner
            refresh(instance, work, route)
        tally.cost += work.now.routes[route].cost
    if tally.removed > tuning.most_ejected:
        return False
    for index in range(tally.removed):
        _note_seed(work, work.removed[index])
    shuffle_removed(instance, work)
    tally.strain = 0.0
    return recreate(instance, work, tuning, ceiling, True) and tally.cost < ceiling


@inline
def _raise_child(instance: Instance, work: Workspace, tuning: Tuning) -> int:
    """Anneal where the chains ran, as long as the child keeps gaining on its parent. Returns the steps."""
    tally = work.tally[0]
    parent, steps = tally.best_cost, int(tuning.child_steps * tally.seeds)
    keep_if_best(instance, work)
    for step in range(steps):
        left, behind = 1 - step / steps, tally.cost - parent
        if abs(behind) < 1e-7 or behind > tuning.child_margin * math.sqrt(left):
            return step
        take_step(instance, work, tuning, tuning.temperature * left, below(work.random, tally.seeds))
    return steps


@entry
def assemble(
    instance: Instance,
    work: Workspace,
    tuning: Tuning,
    guide: Records,
    centres: Ints,
    halt: NDArray[np.bool_],
) -> int:
    """Try a child at each centre whose successor differs from the guide's. Return the steps used.

    The plan has no reloads and leaves nothing out, and the guide has no other stops.
    """
    tally, steps = work.tally[0], 0
    for centre in centres:
        if halt[0] or steps >= tuning.steps:
            break
        if not _differs(instance, work, guide, centre):
            continue
        tally.touched = tally.cuts = tally.removed = tally.moved = tally.seeds = 0
        chains = int((tuning.most_chains + 1.0) ** uniform(work.random))
        for near in instance.near[centre]:
            if chains and _differs(instance, work, guide, near.stop):
                _adopt_chain(instance, work, guide, near.stop)
                chains -= 1
        _lay_out(instance, work, guide)
        mended = _mend(instance, work, tuning, tally.best_cost + tuning.child_margin)
        accept_or_undo(instance, work, mended)
        steps += 3 + (_raise_child(instance, work, tuning) if mended else 0)
        return_to_best(instance, work)
    return steps
