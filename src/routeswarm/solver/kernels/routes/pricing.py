"""What a route costs, or infinity if it breaks a rule."""

import math

from routeswarm.model.data.legs import Floats
from routeswarm.solver.kernels.jit import apart, inline, kernel
from routeswarm.solver.kernels.records import SLACK, Instance, Records, Workspace
from routeswarm.solver.kernels.routes.calls import list_calls, route_cost
from routeswarm.solver.kernels.routes.carrying import note_aboard
from routeswarm.solver.kernels.routes.duration import route_duration
from routeswarm.solver.kernels.routes.intricate import price_intricately
from routeswarm.solver.kernels.routes.links import end_of, start_of, take_forms
from routeswarm.solver.kernels.routes.preferences import route_price
from routeswarm.solver.kernels.routes.spans import spread_spans


@inline
def beyond(time: float, limit: float) -> float:
    return time - (limit + SLACK) if time > limit + SLACK else 0.0


@inline
def service_start(site: Records, time: float) -> float:
    """Return when service starts for a vehicle that arrives at `time`.

    A late vehicle is put back to the deadline, so that lateness counts once (Nagata, Bräysy and Dullaert
    2010).
    """
    return float(min(max(time, site.ready), site.due))


@inline
def spread_times(instance: Instance, work: Workspace, stop: int) -> None:
    """Update the earliest departures after a new stop, and the latest starts before it."""
    sites, visits = instance.sites, work.now.visits
    node = stop
    while node < instance.stops:
        visit, before = visits[node], visits[visits[node].previous]
        departure = service_start(sites[node], before.departure + before.drive) + sites[node].service
        if departure == visit.departure and node != stop:
            break
        visit.departure, node = departure, visit.next
    node = stop
    while node < instance.stops:
        visit = visits[node]
        latest = service_start(
            sites[node], visits[visit.next].latest_start - visit.drive - sites[node].service
        )
        if latest == visit.latest_start and node != stop:
            break
        visit.latest_start, node = latest, visit.previous


@inline
def _loads_fit(
    demands: Floats, pickups: Floats, limits: Floats, visits: Records, start: int, stops: int
) -> bool:
    for kind in range(len(limits)):
        peak = collected = 0.0
        node = visits[start].next
        while node != start + 1:
            if node < stops:
                collected += pickups[node, kind]
                peak = max(peak + demands[node, kind], collected)
                if peak > limits[kind] + SLACK:
                    return False
            else:
                peak = collected = 0.0
            node = visits[node].next
    return True


@kernel
def _walk(
    sites: Records,
    visits: Records,
    calls: Records,
    vehicle: Records,
    start: int,
    stops: int,
    leave_late: bool,
) -> tuple[float, float]:
    count, length, busy = list_calls(sites, visits, calls, vehicle, start, stops)
    if length == math.inf:
        return math.inf, math.inf
    duration = route_duration(calls, count, vehicle, busy, leave_late)
    return route_cost(vehicle, length, duration) if duration < math.inf else math.inf, duration


@apart
def price_in_full(instance: Instance, work: Workspace, route: int) -> tuple[float, float]:
    """Return a used route's cost and duration, under every rule but skills and the order in pairs.

    The price of preferences is not in it.
    """
    if instance.intricate:
        return price_intricately(instance, work, route)
    visits, start = work.now.visits, start_of(instance, route)
    if not _loads_fit(
        instance.demands, instance.pickups, instance.capacities[route], visits, start, instance.stops
    ):
        return math.inf, math.inf
    vehicle = instance.vehicles[route]
    return _walk(instance.sites, visits, work.calls, vehicle, start, instance.stops, instance.leave_late)


@inline
def _note_trip_loads(instance: Instance, visits: Records, route: int) -> None:
    """Give each node the load of the trip that leaves it."""
    head = start_of(instance, route)
    while head != end_of(instance, route):
        load, node = 0.0, visits[head].next
        while node < instance.stops:
            load += instance.sites[node].demand
            node = visits[node].next
        while head != node:
            visits[head].trip_load = load
            head = visits[head].next


@inline
def _note_loads(instance: Instance, work: Workspace, route: int) -> bool:
    """Note what the vehicle brings from the depot, and return whether it fits. Reloading notes zero."""
    visits, fits = work.now.visits, True
    for kind in range(instance.demands.shape[1]):
        load, node = 0.0, visits[start_of(instance, route)].next
        while node < instance.stops and not instance.vehicles[route].reload:
            load, node = load + instance.demands[node, kind], visits[node].next
        work.now.loads[route, kind] = load
        fits &= load <= instance.capacities[route, kind] + SLACK
    return fits


@inline
def _driving(visits: Records, start: int) -> float:
    node, driving = start, 0.0
    while node != start + 1:
        node, driving = visits[node].next, driving + visits[node].drive
    return driving


@inline
def least_cost(vehicle: Records, totals: Records) -> float:
    """Return a lower bound on a route's cost, from totals whose `duration` is a lower bound."""
    within = (
        totals.stops <= vehicle.max_stops
        and totals.distance <= vehicle.max_distance + SLACK
        and totals.driving <= vehicle.max_driving + SLACK
        and totals.duration <= vehicle.max_duration + 2 * SLACK
        and totals.duration < math.inf
    )
    return route_cost(vehicle, totals.distance, totals.duration) if within else math.inf


@apart
def refresh(instance: Instance, work: Workspace, route: int) -> float:
    """Work out a changed route's times, totals and cost again. Returns the change in cost."""
    sites, visits = instance.sites, work.now.visits
    vehicle, totals = instance.vehicles[route], work.now.routes[route]
    start, end = start_of(instance, route), end_of(instance, route)
    if len(instance.week.varies):
        take_forms(instance, visits, route)
    visit = visits[start]
    if visit.next == end:
        visit.leg = visit.drive = 0.0  # an idle vehicle goes nowhere
    size, load, length, busy, kept = 0, 0.0, visit.leg, sites[vehicle.depot].service + visit.drive, True
    tally, lateness = work.tally[0], 0.0
    visit.departure = vehicle.earliest_start + sites[vehicle.depot].service
    while visit.next != end:
        arrival, node = visit.departure + visit.drive, visit.next
        visit = visits[node]
        site = sites[visit.site]
        visit.route, visit.departure = route, service_start(site, arrival) + site.service
        lateness += beyond(arrival, site.due)
        if node < instance.stops:
            size += 1
            kept &= not instance.restricted or instance.allowed[node, vehicle.kind]
        load, length, busy = load + site.demand, length + visit.leg, busy + site.service + visit.drive
    lateness += beyond(visit.departure + visit.drive, vehicle.latest_end)

    node = end
    latest = visits[end].latest_start = vehicle.latest_end
    while instance.timed and node != start:
        node = visits[node].previous
        visit = visits[node]
        site = sites[visit.site]
        latest = visit.latest_start = service_start(site, latest - visit.drive - site.service)

    if instance.paired:
        tally.stamp += 1
        kept &= note_aboard(
            sites, instance.terms, visits, work.stamps, tally.stamp, start, instance.stops, vehicle.capacity
        )

    before = totals.cost
    totals.stops, totals.distance, totals.busy, totals.rate = size, length, busy, vehicle.rate
    totals.room = vehicle.capacity + SLACK - (0.0 if vehicle.reload else load)
    totals.opening = 0.0 if size else vehicle.fixed
    excess = tally.per_minute * lateness + tally.per_load * max(0.0, -totals.room) if size else 0.0
    tally.excess, totals.excess = tally.excess + excess - totals.excess, excess
    if instance.detailed:
        kept &= _note_loads(instance, work, route)
        totals.driving = _driving(visits, start) if vehicle.max_driving < math.inf else 0.0
    if instance.detailed and not instance.intricate:
        totals.duration = spread_spans(instance, work, route, start, end)
    if not size:
        totals.cost = totals.duration = totals.idle = visits[start].trip_load = 0.0
    elif not kept or (excess and tally.penalty == math.inf) or not excess < math.inf:
        totals.cost = math.inf
    elif tally.trusting:
        totals.cost = least_cost(vehicle, totals)
    elif instance.detailed:
        totals.cost, totals.duration = price_in_full(instance, work, route)
        if vehicle.reload:
            _note_trip_loads(instance, visits, route)
        totals.busy = tally.busy if instance.intricate else busy
    else:
        totals.cost = vehicle.fixed + vehicle.rate * length
    totals.price = route_price(instance, work, route) if instance.priced else 0.0
    totals.cost += totals.price
    return float(totals.cost - before)
