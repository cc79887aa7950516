"""The recreate half of a step: cheapest insertion with blinks."""

import math

import numpy as np

from routeswarm.solver.kernels.jit import apart, inline
from routeswarm.solver.kernels.records import (
    AWAY,
    NO_GAP,
    NO_RELOAD,
    SLACK,
    UNSERVED,
    Choice,
    Instance,
    Tuning,
    Workspace,
)
from routeswarm.solver.kernels.rng import below, blinks, uniform
from routeswarm.solver.kernels.routes.detailed import cheapest_in_detail, insert_in_detail
from routeswarm.solver.kernels.routes.legs import distance, distance_in, drive_time, table_of
from routeswarm.solver.kernels.routes.links import count_stop, leave_out, spare_route, splice, start_of, touch
from routeswarm.solver.kernels.routes.preferences import add_price, added_price
from routeswarm.solver.kernels.routes.pricing import beyond, service_start, spread_times
from routeswarm.solver.kernels.routes.undo import penalised
from routeswarm.solver.kernels.search.gaps import (
    all_gaps,
    depot_gaps,
    likely_gaps,
    neighbour_gaps,
    note_recent_gap,
    route_gaps,
)
from routeswarm.solver.kernels.search.pairs import place_pair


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


@apart
def cheapest_priced(
    instance: Instance, work: Workspace, stop: int, gaps: int, known: Choice, blink_rate: float
) -> Choice:
    """Return the cheapest gap with prices. Compiled apart, they leave the plain loop without a branch."""
    return _cheapest(instance, work, stop, gaps, known, blink_rate, True)


@inline
def _insert(instance: Instance, work: Workspace, stop: int, choice: Choice) -> None:
    totals = work.now.routes[work.now.visits[choice.after].route]
    splice(instance.travel, work.now.visits, choice.after, stop)
    count_stop(instance, totals, stop)
    if instance.priced:
        add_price(instance, work, stop, work.now.visits[stop].route)
    tally = work.tally[0]
    cost = choice.cost - tally.penalty * choice.excess if choice.excess else choice.cost
    totals.cost, totals.excess = totals.cost + cost, totals.excess + choice.excess
    tally.cost, tally.excess = tally.cost + cost, tally.excess + choice.excess
    if instance.timed:
        spread_times(instance, work, stop)


@inline
def _worth_widening(work: Workspace, tuning: Tuning, choice: Choice, driving: float) -> bool:
    dear = driving > tuning.wide_above * tuning.long_leg * tuning.lowest_rate
    return dear or choice.after == NO_GAP or uniform(work.random) < tuning.wide_rate


@inline
def _choose(
    instance: Instance, work: Workspace, tuning: Tuning, stop: int, budget: float, spare: int, thorough: bool
) -> Choice:
    """Search ever wider for a place that costs less than `budget`; in the `spare` route alone, if given."""
    choice = Choice(budget, NO_GAP, NO_RELOAD, 0.0)
    for width in range(3):
        driving = choice.cost - (tuning.service_rate * instance.sites[stop].service if width else 0.0)
        if spare != AWAY:
            work.gaps[0] = start_of(instance, spare)
            gaps = int(width == 0 and work.now.routes[spare].room >= instance.sites[stop].demand)
        elif width == 0 or (width == 1 and _worth_widening(work, tuning, choice, driving)):
            if width:
                gaps = depot_gaps(instance, work, tuning, stop, choice.cost)
            else:
                gaps = likely_gaps(instance, work, stop, budget)
            ranks = (tuning.nearest, tuning.neighbours) if width else (0, tuning.nearest)
            gaps = neighbour_gaps(instance, work, tuning, stop, ranks, driving, gaps)
            if instance.priced and not width:
                gaps = route_gaps(instance, work, stop, instance.terms[stop].favourite, gaps)
        elif width == 2 and choice.after == NO_GAP and budget == math.inf and (thorough or tuning.insistent):
            gaps = all_gaps(instance, work, stop)
        else:
            break
        blink_rate = 0.0 if thorough else tuning.blink_rate
        if instance.detailed:
            choice = cheapest_in_detail(instance, work, stop, gaps, choice, blink_rate)
        elif instance.priced:
            choice = cheapest_priced(instance, work, stop, gaps, choice, blink_rate)
        else:
            choice = _cheapest(instance, work, stop, gaps, choice, blink_rate, False)
    return choice


@inline
def _unavoidable_pay(work: Workspace, tuning: Tuning, service: float) -> float:
    """Return the least pay for the `service` time yet to be placed, less what waiting can absorb."""
    for index in range(work.tally[0].touched if tuning.service_rate else 0):
        service -= work.now.routes[work.touched[index]].idle
    return tuning.service_rate * max(0.0, service)


@apart
def recreate(instance: Instance, work: Workspace, tuning: Tuning, threshold: float, thorough: bool) -> bool:
    """Put the removed stops back. False as soon as the result cannot be accepted.

    For that the unserved stops must weigh less than before, or the same at a cost within
    `threshold`. If `thorough`, a stop stays out only when no gap in the plan can take it.
    """
    tally = work.tally[0]
    # A new route never wins on one stop's cost alone, so now and then it is imposed.
    spare = spare_route(work) if not thorough and uniform(work.random) < tuning.opening_rate else AWAY
    service = 0.0
    for index in range(tally.removed if tally.trusting else 0):
        service += instance.sites[work.removed[index]].service
    for index in range(tally.removed):
        stop = int(work.removed[index])
        service -= instance.sites[stop].service
        budget = threshold - penalised(tally) - _unavoidable_pay(work, tuning, service)
        budget = math.inf if tally.strain < 0 else budget
        imposed = AWAY if index else spare
        if instance.paired and instance.terms[stop].partner != stop:
            if work.now.visits[stop].route == AWAY:  # else it has gone with its partner
                place_pair(instance, work, stop, budget, imposed, 0.0 if thorough else tuning.blink_rate)
            if tally.strain > 0:
                return False
            continue
        choice = _choose(instance, work, tuning, stop, budget, imposed, thorough)
        if choice.after == NO_GAP:
            leave_out(instance, work, stop)
            if tally.strain > 0:
                return False
            continue
        touch(work, work.now.visits[choice.after].route)
        if instance.detailed:
            insert_in_detail(instance, work, stop, choice)
        else:
            _insert(instance, work, stop, choice)
        note_recent_gap(instance, work, stop)
    return True
