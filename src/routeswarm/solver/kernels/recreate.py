"""The recreate half of a step: cheapest insertion with blinks."""

import math

from routeswarm.solver.kernels.chance import below, uniform
from routeswarm.solver.kernels.detailed import insert_in_detail
from routeswarm.solver.kernels.gaps import all_gaps, nearby_gaps
from routeswarm.solver.kernels.jit import inline
from routeswarm.solver.kernels.legs import distance, distance_in, drive_time
from routeswarm.solver.kernels.links import splice, touch
from routeswarm.solver.kernels.records import SLACK, UNSERVED, Instance, Tuning, Workspace


@inline
def shuffle_removed(instance: Instance, work: Workspace) -> None:
    """Order the removed stops by one of the instance's keys, or at random."""
    removed, keys, random = work.removed, work.keys, work.random
    order = below(random, 1.5 * len(instance.sort_keys))
    unserved_first = work.tally[0].unserved > 0 and uniform(random) < 0.5
    for index in range(work.tally[0].removed):
        stop = removed[index]
        key = uniform(random)
        if order < len(instance.sort_keys):
            key = instance.sort_keys[order, stop] + 1e-6 * key
        if unserved_first and work.kept.visits[stop].route == UNSERVED:
            key -= 2.0
        position = index
        while position > 0 and keys[position - 1] > key:
            removed[position], keys[position] = removed[position - 1], keys[position - 1]
            position -= 1
        removed[position], keys[position] = stop, key


@inline
def _spread_times(instance: Instance, work: Workspace, stop: int) -> None:
    """Carry a new stop's effect forward and backward, as far as it reaches."""
    sites, visits = instance.sites, work.now.visits
    node = stop
    while node < instance.stops:
        visit, before = visits[node], visits[visits[node].previous]
        departure = max(before.departure + before.drive, sites[node].ready) + sites[node].service
        if departure == visit.departure and node != stop:
            break
        visit.departure, node = departure, visit.next
    node = stop
    while node < instance.stops:
        visit = visits[node]
        latest = min(visits[visit.next].latest_start - visit.drive - sites[node].service, sites[node].due)
        if latest == visit.latest_start and node != stop:
            break
        visit.latest_start, node = latest, visit.previous


@inline
def _insert(
    instance: Instance, work: Workspace, stop: int, gaps: int, budget: float, blink_rate: float
) -> bool:
    """Put the stop in the cheapest of the listed gaps, if one costs less than `budget`."""
    travel, site, visits, routes = instance.travel, instance.sites[stop], work.now.visits, work.now.routes
    ready, due, service = site.ready, site.due + SLACK, site.service
    best, best_after, blinked = budget, -1, -1
    for index in range(gaps):
        after = work.gaps[index]
        visit = visits[after]
        following, totals = visits[visit.next], routes[visit.route]
        there, onward = distance_in(travel, visit.site, stop), distance(travel, stop, following.site)
        cost = totals.opening + totals.rate * (there + onward - visit.leg)
        wins = cost < best
        if instance.timed:
            start = max(visit.departure + drive_time(travel, visit.site, stop, there), ready)
            arrival = start + service + drive_time(travel, stop, following.site, onward)
            wins &= (start <= due) & (arrival <= following.latest_start + SLACK)
        if wins and (not instance.restricted or instance.allowed[stop, instance.vehicles[visit.route].kind]):
            if after == blinked or uniform(work.random) < blink_rate:
                blinked = after  # a gap can be listed twice
            else:
                best, best_after = cost, after
    if best_after < 0:
        return False
    totals = routes[visits[best_after].route]
    touch(work, visits[best_after].route)
    splice(travel, visits, best_after, stop)
    totals.size, totals.room, totals.opening = totals.size + 1, totals.room - site.demand, 0.0
    totals.cost += best
    work.tally[0].cost += best
    if instance.timed:
        _spread_times(instance, work, stop)
    return True


@inline
def recreate(instance: Instance, work: Workspace, tuning: Tuning, threshold: float, thorough: bool) -> bool:
    """Put the removed stops back. False as soon as the result cannot be accepted.

    It is accepted if the unserved stops weigh less than before, or the same at a cost within
    `threshold`. If `thorough`, a stop stays out only when no gap in the plan can take it.
    """
    tally = work.tally[0]
    blink_rate = 0.0 if thorough else tuning.blink_rate
    for index in range(tally.removed):
        stop = int(work.removed[index])
        budget = math.inf if tally.strain < 0 else threshold - tally.cost
        placed = False
        for everywhere in range(2 if thorough or (tuning.insistent and tally.strain < 0) else 1):
            gaps = all_gaps(instance, work, stop) if everywhere else nearby_gaps(instance, work, tuning, stop)
            if instance.detailed:
                placed = insert_in_detail(instance, work, stop, gaps, budget, blink_rate)
            else:
                placed = _insert(instance, work, stop, gaps, budget, blink_rate)
            if placed:
                break
        if not placed:
            work.now.visits[stop].route = UNSERVED
            tally.loss += instance.sites[stop].worth
            tally.strain += work.weights[stop]
            if tally.strain > 0:
                return False
    return bool(tally.strain < 0 or tally.cost <= threshold)
