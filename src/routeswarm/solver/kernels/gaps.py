"""Which gaps between two visits are worth trying for a stop. A gap is named by the node before it."""

from routeswarm.solver.kernels.chance import below
from routeswarm.solver.kernels.jit import inline
from routeswarm.solver.kernels.links import end_of, start_of
from routeswarm.solver.kernels.records import Instance, Tuning, Workspace


@inline
def nearby_gaps(instance: Instance, work: Workspace, tuning: Tuning, stop: int) -> int:
    """List in `work.gaps` the likely gaps on routes with room, and return their number.

    Each gap is written and then counted only if it has room, because a branch here mispredicts.
    """
    visits, routes, gaps, tally = work.now.visits, work.now.routes, work.gaps, work.tally[0]
    demand, count = instance.sites[stop].demand, 0
    for rank in range(tuning.neighbours):
        leader = instance.leaders[stop, rank]
        gaps[count] = leader
        count += routes[visits[leader].route].room >= demand
        follower = visits[instance.followers[stop, rank]]
        gaps[count] = follower.previous
        count += routes[follower.route].room >= demand
    # Long legs pass by stops that are close to neither end: those just cut, and those to the depot.
    for index in range(tally.cuts):
        gaps[count] = work.cuts[index]
        count += routes[visits[work.cuts[index]].route].room >= demand
    index = below(work.random, tally.routes) if tally.routes > tuning.depot_routes else 0
    for _ in range(min(int(tally.routes), tuning.depot_routes)):
        route = work.routes[index]
        fits = routes[route].room >= demand
        gaps[count], gaps[count + 1] = start_of(instance, route), visits[end_of(instance, route)].previous
        count += fits * (1 + (routes[route].size > 0))
        index = index + 1 if index + 1 < tally.routes else 0
    return count


@inline
def all_gaps(instance: Instance, work: Workspace, stop: int) -> int:
    """List in `work.gaps` every gap that has room and comes early enough, and return their number."""
    visits, site, count = work.now.visits, instance.sites[stop], 0
    for index in range(work.tally[0].routes):
        route = work.routes[index]
        if work.now.routes[route].room >= site.demand:
            node = start_of(instance, route)
            while node != end_of(instance, route) and visits[node].departure <= site.due + 1e-6:
                work.gaps[count] = node
                node, count = visits[node].next, count + 1
    return count
