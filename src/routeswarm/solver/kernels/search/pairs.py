"""Ruin and recreate for pairs: both halves leave together, and go back into two gaps of one route.

The pickup's delay is carried along the route while the delivery tries the gaps after it, so two gaps are
tested in constant time. Under detailed rules that test is the filter for pricing them in full.
"""

import math

from routeswarm.solver.kernels.jit import apart, inline, kernel
from routeswarm.solver.kernels.records import (
    AWAY,
    NO_GAP,
    NO_RELOAD,
    RELOAD_AFTER,
    RELOAD_BEFORE,
    SLACK,
    UNSERVED,
    Instance,
    Workspace,
)
from routeswarm.solver.kernels.rng import uniform
from routeswarm.solver.kernels.routes.legs import distance, distance_in, drive_time, table_of
from routeswarm.solver.kernels.routes.links import (
    end_of,
    is_touched,
    leave_out,
    note_moved,
    pick_up,
    retry,
    splice,
    splice_reload,
    start_of,
    touch,
    unsplice,
)
from routeswarm.solver.kernels.routes.preferences import added_price
from routeswarm.solver.kernels.routes.pricing import price_in_full, refresh

# A cost, the nodes that the pickup and the delivery follow, and whether a reload comes before or after them.
Gaps = tuple[float, int, int, int]


@kernel
def remove_partners(instance: Instance, work: Workspace) -> None:
    """Also take out the stops whose partner has left their route, by removal or with a swapped tail."""
    tally, visits, terms = work.tally[0], work.now.visits, instance.terms
    for index in range(tally.removed):
        partner = terms[work.removed[index]].partner
        if visits[partner].route == UNSERVED:
            retry(instance, work, partner)
    for route in work.touched[: tally.touched]:
        node = visits[start_of(instance, route)].next
        while node != end_of(instance, route):
            visits[node].route, node = route, visits[node].next
    for route in work.touched[: tally.touched]:
        node = visits[start_of(instance, route)].next
        while node != end_of(instance, route):
            if node < instance.stops and visits[terms[node].partner].route != route:
                unsplice(instance.travel, visits, node)
                pick_up(work, node)
            node = visits[node].next


@inline
def _delivered(
    instance: Instance, work: Workspace, delivery: int, origin: int, departure: float, following: int
) -> tuple[float, float]:
    """Return the distance and time from `origin` through the delivery to the node `following`.

    Both are infinite if the delivery or that node would be late.
    """
    travel, site, then = instance.travel, instance.sites[delivery], work.now.visits[following]
    table = table_of(travel, then.route)
    there, onward = distance_in(travel, table, origin, delivery), distance(travel, table, delivery, then.site)
    going = drive_time(travel, table, origin, delivery, there)
    leaving = site.service + drive_time(travel, table, delivery, then.site, onward)
    start = max(departure + going, site.ready)
    if start > site.due + SLACK or start + leaving > then.latest_start + SLACK:
        return math.inf, math.inf
    return there + onward, going + leaving


@inline
def _note_least_detours(instance: Instance, work: Workspace, delivery: int, route: int, first: int) -> None:
    """Note for each node after `first` the delivery's shortest detour in that gap or a later one."""
    visits, least = work.now.visits, math.inf
    node = visits[end_of(instance, route)].previous
    while node != first:
        visit = visits[node]
        way = _delivered(instance, work, delivery, visit.site, visit.departure, visit.next)[0]
        work.offers[node].bound = least = min(least, way - visit.leg)
        node = visit.previous


@inline
def _bound(instance: Instance, work: Workspace, route: int, detour: float, delay: float) -> float:
    """Return the least cost of adding `detour` and `delay` to a route. It is exact under plain rules."""
    vehicle, totals = instance.vehicles[route], work.now.routes[route]
    cost = float(totals.opening + totals.rate * detour)
    if not instance.detailed:
        return cost
    busy = totals.busy + delay
    if busy > vehicle.max_duration + vehicle.overtime + SLACK:
        return math.inf
    if totals.distance + detour > vehicle.max_distance + SLACK:
        return math.inf
    time_rate = vehicle.time_rate + 2 * vehicle.balance_rate * max(0.0, totals.duration - vehicle.fair_share)
    return cost + float(time_rate * max(0.0, busy - totals.duration))


@inline
def _put(instance: Instance, work: Workspace, pickup: int, gaps: Gaps) -> int:
    """Link the pair in. Returns its reload's node, or NO_GAP."""
    (_, first, second, reload), visits = gaps, work.now.visits
    delivery = instance.terms[pickup].partner
    splice(instance.travel, visits, second, delivery)
    splice(instance.travel, visits, first, pickup)
    return splice_reload(instance, work, reload, first, delivery)


@kernel
def _cost_in_full(instance: Instance, work: Workspace, pickup: int, gaps: Gaps) -> float:
    visits = work.now.visits
    visit = visits[gaps[1]]
    leg, drive = visit.leg, visit.drive  # an idle vehicle's are not those of its link
    reload = _put(instance, work, pickup, gaps)
    totals = work.now.routes[visit.route]
    cost = price_in_full(instance, work, visit.route)[0] - (totals.cost - totals.price)
    if reload != NO_GAP:
        unsplice(instance.travel, visits, reload)
    unsplice(instance.travel, visits, pickup)
    unsplice(instance.travel, visits, instance.terms[pickup].partner)
    visit.leg, visit.drive = leg, drive
    return float(cost)


@inline
def _better(
    instance: Instance, work: Workspace, pickup: int, offer: Gaps, best: Gaps, blink_rate: float
) -> Gaps:
    cost, first, second, reload = offer
    if not cost < best[0] or uniform(work.random) < blink_rate:
        return best
    if instance.detailed:
        cost = _cost_in_full(instance, work, pickup, offer)
    return (cost, first, second, reload) if cost < best[0] else best


@inline
def _cheapest_on(
    instance: Instance, work: Workspace, pickup: int, route: int, best: Gaps, blink_rate: float
) -> Gaps:
    """Return the cheapest two gaps of one route for the pair, or `best` if they do not beat it."""
    travel, sites, visits = instance.travel, instance.sites, work.now.visits
    site, terms, table = sites[pickup], instance.terms[pickup], table_of(travel, route)
    delivery, room = terms.partner, instance.vehicles[route].capacity + SLACK - terms.carried
    end, following, noted = end_of(instance, route), start_of(instance, route), False
    while following != end and visits[following].departure <= site.due + SLACK:
        first, visit = following, visits[following]
        following = visit.next
        then = visits[following]
        if visit.aboard > room or site.ready + site.service > then.latest_start + SLACK:
            continue
        there = distance_in(travel, table, visit.site, pickup)
        going = drive_time(travel, table, visit.site, pickup, there)
        start = max(visit.departure + going, site.ready)
        if start > site.due + SLACK:
            continue
        departure, detour, delay = start + site.service, there - visit.leg, going + site.service - visit.drive
        way, time = _delivered(instance, work, delivery, pickup, departure, following)
        if way < math.inf:
            offer = _bound(instance, work, route, detour + way, delay + time), first, first, NO_RELOAD
            best = _better(instance, work, pickup, offer, best, blink_rate)

        onward = distance(travel, table, pickup, then.site)
        leaving = drive_time(travel, table, pickup, then.site, onward)
        arrival, detour, delay = departure + leaving, detour + onward, delay + leaving
        if arrival > then.latest_start + SLACK or not _bound(instance, work, route, detour, delay) < best[0]:
            continue
        if not noted:
            _note_least_detours(instance, work, delivery, route, first)
        noted, second, ride = True, following, leaving
        while second != end and visits[second].aboard <= room and ride <= terms.max_ride + SLACK:
            visit = visits[second]
            if not _bound(instance, work, route, detour + work.offers[second].bound, delay) < best[0]:
                break
            departure = max(arrival, sites[visit.site].ready) + sites[visit.site].service
            way, time = _delivered(instance, work, delivery, visit.site, departure, visit.next)
            if way < math.inf:
                cost = _bound(instance, work, route, detour + way - visit.leg, delay + time - visit.drive)
                best = _better(instance, work, pickup, (cost, first, second, NO_RELOAD), best, blink_rate)
            arrival, ride = departure + visit.drive, ride + sites[visit.site].service + visit.drive
            second = visit.next
    return best


@inline
def _with_reload(
    instance: Instance, work: Workspace, pickup: int, route: int, best: Gaps, blink_rate: float
) -> Gaps:
    """Try the pair in one gap beside a new reload. Return the cheapest such place, or `best`."""
    travel, visits, depot = instance.travel, work.now.visits, instance.vehicles[route].depot
    delivery, node, table = instance.terms[pickup].partner, start_of(instance, route), table_of(travel, route)
    while node != end_of(instance, route) and visits[node].departure <= instance.sites[pickup].due + SLACK:
        visit, following = visits[node], visits[visits[node].next]
        for reload in (RELOAD_BEFORE, RELOAD_AFTER):
            before = reload == RELOAD_BEFORE
            if (node if before else visit.next) < instance.stops:  # else it would make an empty trip
                a, b, c = (depot, pickup, delivery) if before else (pickup, delivery, depot)
                length = distance(travel, table, visit.site, a) + distance(travel, table, a, b)
                length += distance(travel, table, b, c)
                length += distance(travel, table, c, following.site) - visit.leg
                offer = _bound(instance, work, route, length, length * travel.pace), node, node, reload
                best = _better(instance, work, pickup, offer, best, blink_rate)
        node = visit.next
    return best


@apart
def place_pair(
    instance: Instance,
    work: Workspace,
    stop: int,
    budget: float,
    imposed: int,
    blink_rate: float,
    day: int,
    trial: bool,
) -> float:
    """Put a stop's pair where it costs least, on the `imposed` route or `day` if given, or leave it out.

    Return the cost, which is infinite if there is no place. A `trial` changes nothing.
    The routes changed in this step come first: they mostly win, which makes the others quick to dismiss.
    """
    tally, partner = work.tally[0], instance.terms[stop].partner
    pickup = stop if instance.terms[stop].collects else partner
    best = budget, NO_GAP, NO_GAP, NO_RELOAD
    for index in range(tally.touched + tally.routes):
        route = work.touched[index] if index < tally.touched else work.routes[index - tally.touched]
        vehicle = instance.vehicles[route]
        if (
            (imposed == AWAY or route == imposed)
            and (not day or instance.week.days[route] == day)
            and (index < tally.touched or not is_touched(work, route))
            and instance.allowed[pickup, vehicle.kind]
            and work.now.routes[route].stops + 2 <= vehicle.max_stops
        ):
            price = 0.0
            if instance.priced:
                price = added_price(instance, work, stop, route) + added_price(instance, work, partner, route)
            here = best[0] - price, NO_GAP, NO_GAP, NO_RELOAD
            here = _cheapest_on(instance, work, pickup, route, here, blink_rate)
            if vehicle.reload:
                here = _with_reload(instance, work, pickup, route, here, blink_rate)
            if here[1] != NO_GAP:
                best = here[0] + price, here[1], here[2], here[3]
    if not trial:
        _insert(instance, work, pickup, best)
    return math.inf if best[1] == NO_GAP else best[0]


@inline
def _insert(instance: Instance, work: Workspace, pickup: int, best: Gaps) -> None:
    if best[1] == NO_GAP:
        leave_out(instance, work, pickup)
        leave_out(instance, work, instance.terms[pickup].partner)
        return
    route = work.now.visits[best[1]].route
    touch(work, route)
    reload = _put(instance, work, pickup, best)
    if reload != NO_GAP:
        note_moved(work, reload)
    work.tally[0].cost += refresh(instance, work, route)
