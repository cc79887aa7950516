"""Pricing under the rarer rules: ranks, set-up, speeds, homes, pairs, lateness and many windows or breaks.

Links hold the fastest vehicle's driving time and no set-up, so the quick tests never rule out too much.
Each rule here corrects the list of calls that the other detailed rules share.
"""

import math

from routeswarm.solver.kernels.jit import apart, inline
from routeswarm.solver.kernels.records import SLACK, Instance, Records, Workspace
from routeswarm.solver.kernels.routes.calls import list_calls, route_cost
from routeswarm.solver.kernels.routes.carrying import loads_fit_with_pairs
from routeswarm.solver.kernels.routes.duration import route_duration
from routeswarm.solver.kernels.routes.lateness import least_lateness
from routeswarm.solver.kernels.routes.links import start_of


@inline
def _ranks_rise(instance: Instance, visits: Records, start: int) -> bool:
    node, reached = visits[start].next, -math.inf
    while node != start + 1:
        if node < instance.stops:
            if instance.terms[node].highest_rank < reached:
                return False
            reached = max(reached, instance.terms[node].lowest_rank)
        node = visits[node].next
    return True


@inline
def _start_at_home(calls: Records, vehicle: Records) -> None:
    home, depot = calls[0], calls[1]
    depot.drive = vehicle.approach_time
    home.drive = home.service = 0.0
    home.ready = home.second_ready = depot.ready - vehicle.approach_time
    home.first_due = home.due = math.inf


@inline
def _add_setups(instance: Instance, visits: Records, calls: Records, start: int) -> float:
    """Add set-up to the drives of `calls`, by the rule in `model.evaluation.setup`. Return its total."""
    node, index, payer = start, 0, 0
    total, paid, closes = 0.0, math.inf, -math.inf
    while visits[node].next != start + 1:
        before = visits[node]
        node, index = before.next, index + 1
        if node >= instance.stops:
            paid = math.inf
            continue
        terms = instance.terms[node]
        if (before.leg or before.drive) and terms.door != instance.terms[before.site].door:
            paid, closes = 0.0, -math.inf
        if terms.opens > closes:
            payer, closes = index, math.inf
        if terms.setup > paid:
            calls[payer].drive += terms.setup - paid
            total, paid = total + terms.setup - paid, terms.setup
        closes = min(closes, terms.closes)
    return total


@inline
def _refine(instance: Instance, work: Workspace, route: int, count: int) -> tuple[float, bool, bool]:
    """Apply speed, rides, further windows and allowed lateness to the route's calls.

    Return their driving and service time, which is infinite if there is too much driving; whether they have
    rules that `route_duration` does not see; and whether any may be late.
    """
    visits, vehicle, node = work.now.visits, instance.vehicles[route], start_of(instance, route)
    first = int(vehicle.from_home)
    busy, driving = vehicle.approach_time + work.calls[first].service, vehicle.approach_time
    unseen, graces = vehicle.many_breaks > 0, vehicle.overtime > 0
    for fine in work.fine_calls[:count]:
        fine.max_ride, fine.grace, fine.closure, fine.closure_end = math.inf, 0.0, 0, 0
    for index in range(first + 1, count):
        call, fine, node = work.calls[index], work.fine_calls[index], visits[node].next
        terms = instance.terms[visits[node].site]
        call.drive *= vehicle.slowness
        busy, driving = busy + (call.drive + call.service), driving + call.drive
        if terms.closure < terms.closure_end:
            fine.closure, fine.closure_end, unseen = terms.closure, terms.closure_end, True
        on_time = terms.on_time if index < count - 1 else call.due - vehicle.end_grace
        if on_time < call.due:
            fine.grace, call.due, graces = call.due - on_time, on_time, True
            call.first_due = min(call.first_due, on_time)
        if terms.collects:
            work.stamps[node] = -index
        elif terms.max_ride < math.inf:
            fine.pickup, fine.max_ride, unseen = -work.stamps[terms.partner], terms.max_ride, True
    return busy if driving <= vehicle.max_driving + SLACK else math.inf, unseen, graces


@apart
def price_intricately(instance: Instance, work: Workspace, route: int) -> tuple[float, float]:
    """Return the cost and duration of a route whose pairs are whole and in order."""
    visits, vehicle, start = work.now.visits, instance.vehicles[route], start_of(instance, route)
    if not (
        _ranks_rise(instance, visits, start)
        and loads_fit_with_pairs(instance, instance.capacities[route], visits, start)
    ):
        return math.inf, math.inf
    calls, first = work.calls, int(vehicle.from_home)
    count, length, _ = list_calls(instance.sites, visits, calls[first:], vehicle, start, instance.stops)
    if length == math.inf:
        return math.inf, math.inf
    if first:
        _start_at_home(calls, vehicle)
    busy, unseen, graces = _refine(instance, work, route, first + count)
    if busy == math.inf:
        return math.inf, math.inf
    if instance.has_setups:
        busy += _add_setups(instance, visits, calls[first:], start)
    work.tally[0].busy, lateness = busy, 0.0
    duration = route_duration(calls, first + count, vehicle, busy, instance.leave_late)
    if unseen if duration < math.inf else graces:
        lateness, duration = least_lateness(
            calls[: first + count],
            work.fine_calls,
            instance.timetable,
            work.ways,
            vehicle,
            busy,
            instance.leave_late,
        )
    if duration == math.inf:
        return math.inf, math.inf
    return route_cost(vehicle, length, duration) + vehicle.late_rate * lateness, duration
