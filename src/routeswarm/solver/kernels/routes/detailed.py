"""Insertion under rules beyond one load and one window.

Constant-time tests weed out most gaps and bound the cost of the rest. Only those that could still
win are then put in and priced in full, cheapest bound first. A trusting step takes the bounds for costs.
"""

import math

from routeswarm.solver.kernels.jit import apart, inline
from routeswarm.solver.kernels.records import (
    NO_GAP,
    NO_RELOAD,
    RELOAD_AFTER,
    RELOAD_BEFORE,
    SLACK,
    Choice,
    Instance,
    Records,
    Workspace,
)
from routeswarm.solver.kernels.rng import below, blinks, uniform
from routeswarm.solver.kernels.routes.calls import time_cost
from routeswarm.solver.kernels.routes.legs import distance, distance_in, drive_time, table_of
from routeswarm.solver.kernels.routes.links import count_stop, note_moved, splice, splice_reload, unsplice
from routeswarm.solver.kernels.routes.preferences import add_price, added_price
from routeswarm.solver.kernels.routes.pricing import least_cost, price_in_full, refresh, spread_times
from routeswarm.solver.kernels.routes.spans import duration_with, spread_spans


@inline
def _bound(instance: Instance, work: Workspace, stop: int, after: int, reload: int, budget: float) -> float:
    """Return the least that inserting the stop after a node can cost.

    The result is infinite if a quick test rules the place out, or if it is over budget.
    """
    travel, site, visit = instance.travel, instance.sites[stop], work.now.visits[after]
    following, table = work.now.visits[visit.next], table_of(travel, visit.route)
    vehicle, totals = instance.vehicles[visit.route], work.now.routes[visit.route]
    origin = vehicle.depot if reload == RELOAD_BEFORE else visit.site
    destination = vehicle.depot if reload == RELOAD_AFTER else following.site
    there, onward = distance_in(travel, table, origin, stop), distance(travel, table, stop, destination)
    time_there, time_onward = (
        drive_time(travel, table, origin, stop, there),
        drive_time(travel, table, stop, destination, onward),
    )
    detour = there + onward - visit.leg
    if reload != NO_RELOAD:
        origin = visit.site if reload == RELOAD_BEFORE else vehicle.depot
        destination = vehicle.depot if reload == RELOAD_BEFORE else following.site
        length = distance(travel, table, origin, destination)
        time = drive_time(travel, table, origin, destination, length) + instance.sites[vehicle.depot].service
        detour += length
        time_there += time if reload == RELOAD_BEFORE else 0.0
        time_onward += time if reload == RELOAD_AFTER else 0.0
    start = max(visit.departure + time_there, site.ready)
    busy = totals.busy + time_there + site.service + time_onward - visit.drive
    cost = totals.opening + vehicle.rate * detour
    if (
        (start > site.due + SLACK)
        | (start + site.service + time_onward > following.latest_start + SLACK)
        | (not cost + vehicle.time_rate * max(0.0, busy - totals.duration) < budget)
    ):
        return math.inf
    fits = totals.stops < vehicle.max_stops and instance.allowed[stop, vehicle.kind]
    fits &= totals.distance + detour <= vehicle.max_distance + SLACK
    driving = totals.driving + time_there + time_onward - visit.drive
    fits &= reload != NO_RELOAD or driving <= vehicle.max_driving + SLACK
    if vehicle.reload:
        fits &= reload != NO_RELOAD or visit.trip_load + site.demand <= vehicle.capacity + SLACK
    for kind in range(instance.demands.shape[1]):
        load = work.now.loads[visit.route, kind] + instance.demands[stop, kind]
        fits &= load <= instance.capacities[visit.route, kind] + SLACK
    duration = (
        busy if instance.intricate else duration_with(instance, work, stop, after, time_there, time_onward)
    )
    if not fits or duration > vehicle.max_duration + vehicle.overtime + SLACK or duration == math.inf:
        return math.inf
    cost += max(0.0, time_cost(vehicle, duration) - time_cost(vehicle, totals.duration))
    if instance.priced and cost < budget:
        cost += added_price(instance, work, stop, visit.route)
    return float(cost)


@inline
def _collect_offers(instance: Instance, work: Workspace, stop: int, gaps: int, budget: float) -> int:
    count = 0
    for index in range(gaps):
        after = work.gaps[index]
        visit = work.now.visits[after]
        for reload in range(3 if instance.vehicles[visit.route].reload else 1):
            beside = after if reload == RELOAD_BEFORE else visit.next
            if reload == NO_RELOAD or beside < instance.stops:  # else it would make an empty trip
                offer = work.offers[count]
                offer.after, offer.reload = after, reload
                offer.bound = _bound(instance, work, stop, after, reload, budget)
                count += offer.bound < budget
    return count


@inline
def _take_cheapest(offers: Records, count: int) -> tuple[int, int, float]:
    """Return the offer with the lowest bound, and strike it and its duplicates out."""
    cheapest = 0
    for index in range(1, count):
        if offers[index].bound < offers[cheapest].bound:
            cheapest = index
    after, reload, bound = int(offers[cheapest].after), int(offers[cheapest].reload), offers[cheapest].bound
    for index in range(count):
        if offers[index].after == after and offers[index].reload == reload:
            offers[index].bound = math.inf
    return after, reload, bound


@inline
def _put(instance: Instance, work: Workspace, stop: int, after: int, reload: int) -> int:
    """Link the stop in, with its reload if it has one. Returns the reload's node, or NO_GAP."""
    splice(instance.travel, work.now.visits, after, stop)
    return splice_reload(instance, work, reload, after, stop)


@apart
def cheapest_in_detail(
    instance: Instance, work: Workspace, stop: int, gaps: int, known: Choice, blink_rate: float
) -> Choice:
    """Return the cheapest of the listed gaps, or `known` if none beats it."""
    visits = work.now.visits
    best, best_after, best_reload, _ = known
    if work.tally[0].trusting:
        salt = below(work.random, 2.0**32)
        for index in range(gaps):
            bound = _bound(instance, work, stop, work.gaps[index], NO_RELOAD, best)
            if bound < best and not blinks(work.gaps[index], salt, blink_rate):
                best, best_after = bound, work.gaps[index]
        return Choice(best, best_after, NO_RELOAD, 0.0)
    count = _collect_offers(instance, work, stop, gaps, best)
    for _ in range(count):
        after, reload, bound = _take_cheapest(work.offers, count)
        if bound >= best - 1e-9:
            break
        if uniform(work.random) < blink_rate:
            continue
        visit = visits[after]
        leg, drive = visit.leg, visit.drive
        added = _put(instance, work, stop, after, reload)
        cost = price_in_full(instance, work, visit.route)[0] - work.now.routes[visit.route].cost
        if instance.priced:
            cost += work.now.routes[visit.route].price + added_price(instance, work, stop, visit.route)
        if added != NO_GAP:
            unsplice(instance.travel, visits, added)
        unsplice(instance.travel, visits, stop)
        visit.leg, visit.drive = leg, drive
        if cost < best:
            best, best_after, best_reload = cost, after, reload
    return Choice(best, best_after, best_reload, 0.0)


@apart
def insert_in_detail(instance: Instance, work: Workspace, stop: int, choice: Choice) -> None:
    tally, visit = work.tally[0], work.now.visits[choice.after]
    route, leg, drive = visit.route, visit.leg, visit.drive
    added = _put(instance, work, stop, choice.after, choice.reload)
    if added != NO_GAP:
        note_moved(work, added)
    if not tally.trusting:
        tally.cost += refresh(instance, work, route)
        return
    totals = work.now.routes[route]
    count_stop(instance, totals, stop)
    totals.distance += visit.leg + work.now.visits[stop].leg - leg
    totals.driving += visit.drive + work.now.visits[stop].drive - drive
    for kind in range(instance.demands.shape[1]):
        work.now.loads[route, kind] += instance.demands[stop, kind]
    spread_times(instance, work, stop)
    totals.duration = spread_spans(instance, work, route, choice.after, work.now.visits[stop].next)
    if instance.priced:
        add_price(instance, work, stop, route)
    before, totals.cost = totals.cost, least_cost(instance.vehicles[route], totals) + totals.price
    tally.cost += totals.cost - before
