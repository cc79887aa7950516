"""A route as a list of calls, for timing it in full."""

import math

from routeswarm.solver.kernels.jit import inline
from routeswarm.solver.kernels.records import SLACK, Records


@inline
def list_calls(
    sites: Records, visits: Records, calls: Records, vehicle: Records, start: int, stops: int
) -> tuple[int, float, float]:
    """Fill `calls` from a route. Return their number, the distance, and the driving and service time.

    The distance is infinite if the route is too long, in distance or in driving time, or has too many stops.
    """
    node, count, trip, size = start, 0, 0, 0
    length = busy = drive = driving = 0.0
    while node != start + 1:
        visit, call = visits[node], calls[count]
        site = sites[visit.site]
        call.drive, call.service = drive, site.service
        call.ready, call.first_due = site.ready, site.first_due
        call.second_ready, call.due = site.second_ready, site.due
        if node < stops:
            size += 1
            calls[trip].ready = calls[trip].second_ready = max(calls[trip].ready, site.release)
        else:
            trip = count
            call.ready = call.second_ready = vehicle.earliest_start
        drive = visit.drive
        length, driving = length + visit.leg, driving + drive
        busy += site.service + drive
        node, count = visit.next, count + 1
    call = calls[count]
    call.drive, call.service, call.ready, call.second_ready = drive, 0.0, 0.0, 0.0
    call.first_due = call.due = vehicle.latest_end
    within = size <= vehicle.max_stops and length + vehicle.approach <= vehicle.max_distance + SLACK
    within &= driving <= vehicle.max_driving + SLACK
    return count + 1, length + vehicle.approach if within else math.inf, busy


@inline
def time_cost(vehicle: Records, duration: float) -> float:
    beyond_share = max(0.0, duration - vehicle.fair_share)
    return float(vehicle.time_rate * duration + vehicle.balance_rate * beyond_share * beyond_share)


@inline
def route_cost(vehicle: Records, length: float, duration: float) -> float:
    return float(vehicle.fixed + vehicle.rate * length + time_cost(vehicle, duration))
