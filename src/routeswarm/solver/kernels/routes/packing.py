"""Plans into and out of a workspace."""

import math

from routeswarm.model.data.plan import RELOAD
from routeswarm.solver.kernels.jit import entry
from routeswarm.solver.kernels.records import AWAY, Instance, Packed, Workspace
from routeswarm.solver.kernels.routes.links import copy_route, end_of, link, spare_reload, start_of
from routeswarm.solver.kernels.routes.pricing import refresh


@entry
def unpack(instance: Instance, work: Workspace, packed: Packed) -> None:
    """Lay out the packed routes and price them in `packed.costs`.

    A route that breaks a rule gets an infinite cost and is laid out empty.
    """
    tally, visits = work.tally[0], work.now.visits
    for node in range(len(visits)):
        visits[node].route = work.kept.visits[node].route = AWAY
    tally.cost, tally.loss, tally.best_loss, tally.doubt = 0.0, 0.0, math.inf, 0
    tally.penalty, tally.per_minute, tally.per_load = math.inf, 1.0, 1.0
    offset = 0
    for index in range(tally.routes):
        route = work.routes[index]
        start, end = start_of(instance, route), end_of(instance, route)
        visits[start].route = visits[end].route = route
        for length in (packed.lengths[index], 0):
            last = start
            for position in range(offset, offset + length):
                node = packed.visits[position]
                node = spare_reload(instance, work, route) if node == RELOAD else node
                visits[node].route = route
                link(instance.travel, visits, last, node)
                last = node
            link(instance.travel, visits, last, end)
            work.now.routes[route].cost = 0.0
            cost = refresh(instance, work, route)
            if length == packed.lengths[index]:
                packed.costs[index], packed.prices[index] = cost, work.now.routes[route].price
            if cost < math.inf:
                tally.cost += cost
                break
            while last != start:
                visits[last].route, last = AWAY, visits[last].previous
        offset += packed.lengths[index]
        copy_route(instance, work.now, work.kept, route)
        work.is_dirty[route], work.dirty[index] = True, route
    tally.dirty, tally.excess = tally.routes, 0.0


@entry
def pack(instance: Instance, work: Workspace, best: bool, packed: Packed) -> None:
    """Write the best plan into `packed`, or the present plan if `best` is False."""
    layout, offset = work.best if best else work.now, 0
    for index in range(work.tally[0].routes):
        route, first = work.routes[index], offset
        node = layout.visits[start_of(instance, route)].next
        while node != end_of(instance, route):
            packed.visits[offset] = node if node < instance.stops else RELOAD
            node, offset = layout.visits[node].next, offset + 1
        packed.lengths[index], packed.costs[index] = offset - first, layout.routes[route].cost
        packed.prices[index] = layout.routes[route].price
