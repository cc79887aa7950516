"""Pricing the listed gaps for one stop, and putting it into the cheapest."""

import math

import numpy as np

from routeswarm.solver.kernels.jit import inline
from routeswarm.solver.kernels.records import (
    NO_GAP,
    NO_RELOAD,
    SLACK,
    Choice,
    Instance,
    Workspace,
)
from routeswarm.solver.kernels.rng import below, blinks
from routeswarm.solver.kernels.routes.detailed import cheapest_in_detail, insert_in_detail
from routeswarm.solver.kernels.routes.legs import distance, distance_in, drive_time, table_of
from routeswarm.solver.kernels.routes.links import count_stop, leave_out, splice, touch
from routeswarm.solver.kernels.routes.preferences import add_price, added_price
from routeswarm.solver.kernels.routes.pricing import beyond, service_start, spread_times
from routeswarm.solver.kernels.search.gaps import (
    note_recent_gap,
)


@inline
def _added_excess(
    instance: Instance, work: Workspace, stop: int, after: int, there: float, onward: float
) -> float:
    travel, site, tally, visit = instance.travel, instance.sites[stop], work.tally[0], work.now.visits[after]
    excess = tally.per_load * max(0.0, site.demand - max(0.0, work.now.routes[visit.route].room))
    if instance.timed:
        following, table = work.now.visits[visit.next], table_of(travel, visit.route)
        arrival = visit.departure + drive_time(travel, table, visit.site, stop, there)
        departure = service_start(site, arrival) + site.service
        then = departure + drive_time(travel, table, stop, following.site, onward)
        lateness = beyond(arrival, site.due) + beyond(then, following.latest_start)
        already = beyond(visit.departure + visit.drive, following.latest_start)
        excess += tally.per_minute * max(0.0, lateness - already)
    return float(excess)


@inline
def _cheapest(
    instance: Instance, work: Workspace, stop: int, gaps: int, known: Choice, blink_rate: float, priced: bool
) -> Choice:
    """Return the cheapest of the listed gaps, or `known` if none beats it."""
    travel, site, visits, routes = instance.travel, instance.sites[stop], work.now.visits, work.now.routes
    ready, due, service = site.ready, site.due + SLACK, site.service
    tally, salt = work.tally[0], below(work.random, 2.0**32)
    soft = tally.penalty < math.inf
    best, best_after, _, best_excess = known
    for index in range(gaps):
        after = work.gaps[index]
        visit = visits[after]
        following, totals, table = visits[visit.next], routes[visit.route], table_of(travel, visit.route)
        there = distance_in(travel, table, visit.site, stop)
        onward = distance(travel, table, stop, following.site)
        cost = totals.opening + totals.rate * (there + onward - visit.leg)
        wins, excess = cost < best, 0.0
        if soft:
            excess = _added_excess(instance, work, stop, after, there, onward)
            cost += tally.penalty * excess
            wins = cost < best
        elif instance.timed:
            start = max(visit.departure + drive_time(travel, table, visit.site, stop, there), ready)
            arrival = start + service + drive_time(travel, table, stop, following.site, onward)
            wins &= (start <= due) & (arrival <= following.latest_start + SLACK)
        if instance.restricted:
            wins &= instance.allowed[stop, instance.vehicles[visit.route].kind]
        wins &= not blinks(after, salt, blink_rate)
        if priced and wins:
            cost += added_price(instance, work, stop, visit.route)
            wins = cost < best
        best, best_after = cost if wins else best, int(np.int64(after)) if wins else best_after
        best_excess = excess if wins else best_excess
    return Choice(best, best_after, NO_RELOAD, best_excess)


@inline
def _insert_plainly(instance: Instance, work: Workspace, stop: int, choice: Choice, priced: bool) -> None:
    totals = work.now.routes[work.now.visits[choice.after].route]
    splice(instance.travel, work.now.visits, choice.after, stop)
    count_stop(instance, totals, stop)
    if priced:
        add_price(instance, work, stop, work.now.visits[stop].route)
    tally = work.tally[0]
    cost = choice.cost - tally.penalty * choice.excess if choice.excess else choice.cost
    totals.cost, totals.excess = totals.cost + cost, totals.excess + choice.excess
    tally.cost, tally.excess = tally.cost + cost, tally.excess + choice.excess
    if instance.timed:
        spread_times(instance, work, stop)


@inline
def cheapest_gap(
    instance: Instance, work: Workspace, stop: int, gaps: int, known: Choice, blink_rate: float, plain: bool
) -> Choice:
    """Return the cheapest of the listed gaps, or `known` if none beats it. See `recreate` for `plain`."""
    if not plain and instance.detailed:
        return cheapest_in_detail(instance, work, stop, gaps, known, blink_rate)
    return _cheapest(instance, work, stop, gaps, known, blink_rate, not plain and instance.priced)


@inline
def insert(instance: Instance, work: Workspace, stop: int, choice: Choice, plain: bool) -> None:
    """Put the stop in the chosen place, or leave it out if there is none."""
    if choice.after == NO_GAP:
        leave_out(instance, work, stop)
        return
    touch(work, work.now.visits[choice.after].route)
    if not plain and instance.detailed:
        insert_in_detail(instance, work, stop, choice)
    else:
        _insert_plainly(instance, work, stop, choice, not plain and instance.priced)
    note_recent_gap(instance, work, stop)
