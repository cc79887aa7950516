"""The pool of routes seen: the cheapest known order for each set of stops and kind of vehicle."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routeswarm.model.data.plan import RELOAD
from routeswarm.solver.kernels.jit import entry, inline
from routeswarm.solver.kernels.records import Instance, Ints, RouteLog, Workspace
from routeswarm.solver.kernels.routes.links import end_of, start_of


class Pool(NamedTuple):
    seen: RouteLog
    slots: Ints  # a hash table of indices into `seen.tours`, -1 where free; its size is a power of two


@inline
def note_route(instance: Instance, work: Workspace, route: int) -> None:
    """Add a route to the workspace's log, if there is room."""
    seen, visits = work.seen, work.now.visits
    count, size = seen.filled[0], work.now.routes[route].stops
    first = seen.tours[count].first
    if (
        not size
        or work.now.routes[route].excess
        or count + 1 >= len(seen.tours)
        or first + 2 * size > len(seen.visits)
    ):
        return
    key, last = work.marks[instance.stops + instance.vehicles[route].kind], first
    node = visits[start_of(instance, route)].next
    while node != end_of(instance, route):
        seen.visits[last] = node if node < instance.stops else RELOAD
        key ^= work.marks[node] if node < instance.stops else 0
        node, last = visits[node].next, last + 1
    tour = seen.tours[count]
    tour.key, tour.route, tour.length, tour.cost = key, route, last - first, work.now.routes[route].cost
    tour.price = work.now.routes[route].price
    seen.tours[count + 1].first, seen.filled[0] = last, count + 1


@entry
def absorb(pool: Pool, news: RouteLog) -> None:
    """Add to the pool the routes that are new or cheaper. It must have room for all of `news`."""
    seen, slots = pool.seen, pool.slots
    for index in range(news.filled[0]):
        tour, count = news.tours[index], seen.filled[0]
        slot = tour.key & (len(slots) - 1)
        while slots[slot] >= 0 and seen.tours[slots[slot]].key != tour.key:
            slot = (slot + 1) & (len(slots) - 1)
        if slots[slot] >= 0 and seen.tours[slots[slot]].cost <= tour.cost + 1e-9:
            continue
        if slots[slot] < 0 or seen.tours[slots[slot]].length < tour.length:
            slots[slot], seen.filled[0] = count, count + 1
            seen.tours[count + 1].first = seen.tours[count].first + tour.length
        kept = seen.tours[slots[slot]]
        kept.key, kept.route, kept.length, kept.cost = tour.key, tour.route, tour.length, tour.cost
        kept.price = tour.price
        for position in range(tour.length):
            seen.visits[kept.first + position] = news.visits[tour.first + position]


@entry
def tours_within(seen: RouteLog, row_of: Ints, tours: Ints, starts: Ints, rows: NDArray[np.uint16]) -> int:
    """List the tours whose stops all have a row, newest first, as the columns of a sparse matrix."""
    count = 0
    for index in range(seen.filled[0] - 1, -1, -1):
        tour, last = seen.tours[index], starts[count]
        if count == len(tours) or last + tour.length > len(rows):
            break
        inside = True
        for position in range(tour.first, tour.first + tour.length):
            visit = seen.visits[position]
            if visit != RELOAD:
                inside = row_of[visit] >= 0
                if not inside:
                    break
                rows[last], last = row_of[visit], last + 1
        if inside:
            tours[count], starts[count + 1], count = index, last, count + 1
    return count
