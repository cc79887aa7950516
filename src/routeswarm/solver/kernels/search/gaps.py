"""Which gaps between two visits are worth trying for a stop. A gap is named by the node before it.

Each function lists gaps on routes with room in `work.gaps` and returns their number. Conditions are
joined with `&` and added to the count, because the processor could not predict them as branches.
"""

import math

import numpy as np

from routeswarm.solver.kernels.jit import inline
from routeswarm.solver.kernels.records import RECENT_GAPS, SLACK, Instance, Records, Tuning, Workspace
from routeswarm.solver.kernels.rng import below
from routeswarm.solver.kernels.routes.links import end_of, start_of

_ANY_ROOM = -1e300  # still above the room of what is no route


@inline
def _add(work: Workspace, count: int, gap: int, wanted: bool) -> int:
    work.gaps[np.uint64(count)] = gap
    return count + wanted


@inline
def _needs(site: Records, tally: Records, best: float) -> tuple[float, float]:
    """Return the room that a stop needs and the lateness it can afford, to cost less than `best`."""
    if tally.penalty == math.inf:
        return site.demand, SLACK
    excess = max(0.0, best / tally.penalty)
    room = site.demand - excess / tally.per_load
    return room if room > 0 else _ANY_ROOM, SLACK + excess / tally.per_minute


@inline
def likely_gaps(instance: Instance, work: Workspace, stop: int, best: float) -> int:
    """List the gaps just cut and those where the stop has been lately. One of them nearly always wins."""
    visits, routes, tally, site = work.now.visits, work.now.routes, work.tally[0], instance.sites[stop]
    (demand, grace), count = _needs(site, tally, best), 0
    for index in range(tally.cuts):
        count = _add(work, count, work.cuts[index], routes[visits[work.cuts[index]].route].room >= demand)
    for index in range(RECENT_GAPS):
        recent = work.recent_gaps[stop, index]
        neighbour = recent >> np.uint32(1)
        gap = visits[neighbour].previous if recent & np.uint32(1) else neighbour
        fits = (routes[visits[neighbour].route].room >= demand) & (visits[gap].departure <= site.due + grace)
        count = _add(work, count, gap, fits)
    return count


@inline
def note_recent_gap(instance: Instance, work: Workspace, stop: int) -> None:
    """Remember a stop's place by the nearer of the stops beside it, unless that one is tried anyway."""
    visit = work.now.visits[stop]
    before = visit.next < instance.stops and (
        visit.previous >= instance.stops or visit.leg < work.now.visits[visit.previous].leg
    )
    neighbour = visit.next if before else visit.previous
    nearest = instance.followers[stop, 0].stop if before else instance.leaders[stop, 0].stop
    if neighbour < instance.stops and neighbour != nearest:
        recent = carried = np.uint32(2 * neighbour + before)
        for index in range(RECENT_GAPS):
            work.recent_gaps[stop, index], carried = carried, work.recent_gaps[stop, index]
            if carried == recent:
                break


@inline
def end_gaps(instance: Instance, work: Workspace, stop: int, route: int, best: float, count: int) -> int:
    """Add the first and the last leg of a route."""
    fits = work.now.routes[route].room >= _needs(instance.sites[stop], work.tally[0], best)[0]
    count = _add(work, count, start_of(instance, route), fits)
    return _add(work, count, work.now.visits[end_of(instance, route)].previous, fits)


@inline
def depot_gaps(instance: Instance, work: Workspace, tuning: Tuning, stop: int, best: float) -> int:
    """List the first and last legs of some routes, which may pass close by although both ends are far."""
    tally, count = work.tally[0], 0
    index = below(work.random, tally.routes)
    for _ in range(min(tally.routes, tuning.depot_routes)):
        count = end_gaps(instance, work, stop, work.routes[index], best, count)
        index = index + 1 if index + 1 < tally.routes else 0
    return count


@inline
def neighbour_gaps(
    instance: Instance,
    work: Workspace,
    tuning: Tuning,
    stop: int,
    ranks: tuple[int, int],
    best: float,
    count: int,
) -> int:
    """Add the gaps beside a range of neighbours that could cost less than `best`.

    A gap whose nearer end is d away adds at least 2d less its own length. The search ends where
    only an unusually long gap could still win.
    """
    visits, routes, site = work.now.visits, work.now.routes, instance.sites[stop]
    demand, grace = _needs(site, work.tally[0], best)
    due, done = site.due + grace, site.ready + site.service - grace
    detour = best / tuning.lowest_rate
    reach = (detour + tuning.long_leg) / 2
    for leader in instance.leaders[stop, ranks[0] : ranks[1]]:
        if leader.distance > reach:
            break
        visit = visits[leader.stop]
        short = 2 * leader.distance - visit.leg < detour
        count = _add(
            work, count, leader.stop, short & (routes[visit.route].room >= demand) & (visit.departure <= due)
        )
    for follower in instance.followers[stop, ranks[0] : ranks[1]]:
        if follower.distance > reach:
            break
        visit = visits[follower.stop]
        short = 2 * follower.distance - visits[visit.previous].leg < detour
        count = _add(
            work,
            count,
            visit.previous,
            short & (routes[visit.route].room >= demand) & (visit.latest_start >= done),
        )
    return count


@inline
def route_gaps(instance: Instance, work: Workspace, stop: int, route: int, count: int) -> int:
    """Add the gaps that one vehicle reaches before the stop's window closes, if this job has its route."""
    visits, site, node = work.now.visits, instance.sites[stop], start_of(instance, route)
    if work.now.routes[visits[node].route].room >= site.demand:
        while node != end_of(instance, route) and visits[node].departure <= site.due + SLACK:
            node, count = visits[node].next, _add(work, count, node, True)
    return count


@inline
def all_gaps(instance: Instance, work: Workspace, stop: int) -> int:
    """List the gaps that `route_gaps` finds on all routes."""
    count = 0
    for index in range(work.tally[0].routes):
        count = route_gaps(instance, work, stop, work.routes[index], count)
    return count
