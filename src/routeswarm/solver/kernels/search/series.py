"""Putting back the visits of one customer: each day is priced once, and the cheapest pattern of days wins.

This is the pattern improvement of Vidal, Crainic, Gendreau, Lahrichi and Rei (2012), used as an insertion.
"""

import math

from routeswarm.solver.kernels.jit import apart, inline, kernel
from routeswarm.solver.kernels.records import (
    AWAY,
    NO_GAP,
    NO_RELOAD,
    Choice,
    Instance,
    Tuning,
    Workspace,
)
from routeswarm.solver.kernels.routes.days import day_of, only, open_days, taken_days
from routeswarm.solver.kernels.routes.links import leave_out, take_form
from routeswarm.solver.kernels.search.gaps import end_gaps, likely_gaps, neighbour_gaps, route_gaps
from routeswarm.solver.kernels.search.insertion import cheapest_gap, insert
from routeswarm.solver.kernels.search.pairs import place_pair

FEWEST_GAPS = 4  # beside neighbours; a day that has fewer is searched in full


@inline
def _is_pair(instance: Instance, stop: int) -> bool:
    return bool(instance.paired and instance.terms[stop].partner != stop)


@inline
def _gather(instance: Instance, work: Workspace, index: int) -> int:
    """List in `siblings` the waiting visits that go back with `removed[index]`, and count them."""
    week, stop, count = instance.week, work.removed[index], 0
    series = week.series[week.series_of[stop]]
    for visit in week.visits[series.first_visit : series.last_visit]:
        waits = visit == stop
        if not (waits or work.pins[stop] or work.pins[visit]) and work.now.visits[visit].route == AWAY:
            for later in work.removed[index : work.tally[0].removed]:
                waits |= later == visit
        work.siblings[count] = visit
        count += waits
    return count


@inline
def _list_by_day(instance: Instance, work: Workspace, tuning: Tuning, stop: int, budget: float) -> None:
    """Sort the gaps beside the stop's neighbours by their days."""
    gaps = likely_gaps(instance, work, stop, budget)
    gaps = neighbour_gaps(instance, work, tuning, stop, (0, instance.leaders.shape[1]), budget, gaps)
    for quote in work.quotes:
        quote.gaps = 0
    for gap in work.gaps[:gaps]:
        day = day_of(instance, work.now.visits[gap].route)
        work.day_gaps[day, work.quotes[day].gaps] = gap
        work.quotes[day].gaps += 1


@inline
def _gaps_on(instance: Instance, work: Workspace, stop: int, day: int, in_full: bool) -> int:
    """List the day's gaps: all, or those beside neighbours and at the ends of routes."""
    in_full |= work.quotes[day].gaps < FEWEST_GAPS
    count = 0 if in_full else int(work.quotes[day].gaps)
    for index in range(count):
        work.gaps[index] = work.day_gaps[day, index]
    for route in work.routes[: work.tally[0].routes]:
        if day_of(instance, route) == day:
            if in_full:
                count = route_gaps(instance, work, stop, route, count)
            else:
                count = end_gaps(instance, work, stop, route, math.inf, count)
    return count


@kernel
def _cheapest(
    instance: Instance, work: Workspace, stop: int, gaps: int, budget: float, blink: float
) -> Choice:
    return cheapest_gap(instance, work, stop, gaps, Choice(budget, NO_GAP, NO_RELOAD, 0.0), blink, False)


@inline
def _quote_days(
    instance: Instance, work: Workspace, tuning: Tuning, stop: int, budget: float, spare: int, thorough: bool
) -> None:
    """Note what the visit costs on each day. The `spare` route, if given, is its day's only one, and free."""
    days, blink = open_days(instance, work, stop), 0.0 if thorough else tuning.blink_rate
    in_full = budget == math.inf and (thorough or tuning.insistent)
    if not _is_pair(instance, stop):
        take_form(instance, stop, 0)
        _list_by_day(instance, work, tuning, stop, budget)
    for day in range(len(work.quotes)):
        quote, imposed = work.quotes[day], spare if day_of(instance, spare) == day else AWAY
        quote.cost = math.inf
        if not days & only(day):
            continue
        take_form(instance, stop, day)
        if _is_pair(instance, stop):
            take_form(instance, instance.terms[stop].partner, day)
            quote.cost = place_pair(instance, work, stop, budget, imposed, blink, day, True)
        else:
            gaps = 0 if imposed else _gaps_on(instance, work, stop, day, in_full)
            gaps = route_gaps(instance, work, stop, imposed, 0) if imposed else gaps
            choice = _cheapest(instance, work, stop, gaps, budget, blink)
            if choice.after != NO_GAP:
                quote.cost, quote.after = choice.cost, choice.after
        if imposed and quote.cost < math.inf:
            quote.cost = 0.0


@inline
def _cheapest_within(work: Workspace, days: int, most: int) -> tuple[int, int, float]:
    """Return up to `most` of the days, the cheapest with a place, with their number and their cost."""
    while True:
        count, cost, dearest = 0, 0.0, 0
        for day in range(len(work.quotes)):
            if not work.quotes[day].cost < math.inf:
                days &= ~only(day)
            elif days & only(day):
                count, cost = count + 1, cost + work.quotes[day].cost
                dearest = day if not dearest or work.quotes[day].cost > work.quotes[dearest].cost else dearest
        if count <= most:
            return days, count, cost
        days &= ~only(dearest)


@inline
def _best_days(instance: Instance, work: Workspace, stop: int, visits: int) -> int:
    """Return the days of one pattern that take the most of the waiting visits, and then cost least."""
    if work.pins[stop]:
        return _cheapest_within(work, only(work.pins[stop]) & open_days(instance, work, stop), 1)[0]
    week, taken = instance.week, taken_days(instance, work, stop)
    series, best, most, least = week.series[week.series_of[stop]], 0, 0, math.inf
    for pattern in week.patterns[series.first_pattern : series.last_pattern]:
        if pattern & taken == taken:
            days, count, cost = _cheapest_within(work, pattern, visits)
            if count > most or (count == most and cost < least):
                best, most, least = days, count, cost
    return best


@inline
def _place_on(instance: Instance, work: Workspace, stop: int, day: int, spare: int) -> None:
    """Put a visit where the day's quote was found. It is priced again, as visits can differ a little."""
    take_form(instance, stop, day)
    if _is_pair(instance, stop):
        take_form(instance, instance.terms[stop].partner, day)
        place_pair(
            instance, work, stop, math.inf, spare if day_of(instance, spare) == day else AWAY, 0.0, day, False
        )
    else:
        work.gaps[0] = work.quotes[day].after
        insert(instance, work, stop, _cheapest(instance, work, stop, 1, math.inf, 0.0), False)


@apart
def place_series(
    instance: Instance, work: Workspace, tuning: Tuning, index: int, budget: float, spare: int, thorough: bool
) -> float:
    """Place `removed[index]` and the visits of its series that wait behind it, or leave them out.

    Return the service time of those others. A pair's visits are placed when it is their pickup's turn.
    """
    stop = int(work.removed[index])
    if _is_pair(instance, stop) and not instance.terms[stop].collects:
        return 0.0
    count, service = _gather(instance, work, index), -instance.sites[stop].service
    for visit in work.siblings[:count]:
        service += instance.sites[visit].service
    _quote_days(instance, work, tuning, stop, budget, spare, thorough)
    days, placed = _best_days(instance, work, stop, count), 0
    for day in range(len(work.quotes)):
        if days & only(day):
            _place_on(instance, work, work.siblings[placed], day, spare)
            placed += 1
    for visit in work.siblings[placed:count]:
        leave_out(instance, work, visit)
        if _is_pair(instance, stop):
            leave_out(instance, work, instance.terms[visit].partner)
    return float(service)
