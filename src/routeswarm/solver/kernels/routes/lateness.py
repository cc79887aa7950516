"""Timing a route with limits on rides or with many windows or breaks, or one that can only be driven late.

These depend on where the breaks fall. One is tried on each leg, and several are placed by `choose_legs`.
"""

import math

import numpy as np

from routeswarm.model.data.fleet import LONG_DAY
from routeswarm.solver.kernels.jit import inline, kernel
from routeswarm.solver.kernels.records import SLACK, Records, Timetable
from routeswarm.solver.kernels.routes.breaks import (
    break_by,
    break_from,
    choose_legs,
    service_by,
    service_from,
)
from routeswarm.solver.kernels.routes.duration import SHORTER

_RESTED_START, _NO_BREAK = -1, 0  # the other ways to settle the break are the calls that it precedes
_HALVINGS = 40


@kernel
def _drive(calls: Records, fines: Records, table: Timetable, start: float) -> tuple[float, float]:
    """Drive the calls from `start`. Return the earliest end, or infinity, and the lateness on the way.

    A pickup whose ride is too long is held back by as much, until no ride is.
    """
    for index in range(len(calls)):
        fines[index].held = -math.inf
    clock, lateness, again = start, 0.0, True
    while again:
        clock, lateness, waited, again = start, 0.0, 0.0, False
        for index in range(len(calls)):
            call, fine = calls[index], fines[index]
            ready = arrival = clock + call.drive
            for rest in range(fines[max(0, index - 1)].rested, fine.rested):
                begin, duration = break_from(table, rest, clock), table.breaks[rest].duration
                clock, ready, arrival = begin + duration, max(ready, begin) + duration, arrival + duration
            fine.start = service_from(table, call, fine, max(ready, fine.held))
            if fine.start > call.due + fine.grace + SLACK or fine.start == math.inf:
                return math.inf, math.inf
            if fine.start > call.due + SLACK and index < len(calls) - 1:
                lateness += fine.start - call.due
            fine.waited = waited = waited + fine.start - arrival
            clock = fine.start + call.service
            if fine.max_ride < math.inf:
                pickup = fines[fine.pickup]
                excess = fine.start - pickup.start - calls[fine.pickup].service - fine.max_ride
                if excess > waited - pickup.waited + SLACK:
                    return math.inf, math.inf
                if excess > 2 * SLACK:
                    pickup.held, again = pickup.start + excess, True
    return clock, lateness


@inline
def _latest_start(calls: Records, fines: Records, table: Timetable, lateness: float) -> float:
    """Return the latest start that neither ends later nor adds lateness. `_drive` must have run."""
    end = latest = fines[len(calls) - 1].start
    for index in range(len(calls) - 1, 0, -1):
        call, fine, free, latest = calls[index - 1], fines[index - 1], latest, latest - calls[index].drive
        for rest in range(int(fines[index].rested) - 1, int(fine.rested) - 1, -1):
            free, latest = break_by(table, rest, free), latest - table.breaks[rest].duration
        latest = max(service_by(table, call, fine, min(latest, free) - call.service), fine.start)
    # A later start can push a delivery into its second window, and so its pickup too: then search by halving.
    low, high = fines[0].start, latest
    for _ in range(_HALVINGS):
        if high - low <= SLACK:
            break
        later_end, later_lateness = _drive(calls, fines, table, latest)
        if later_end <= end + SLACK and later_lateness <= lateness + SLACK:
            low = latest
        else:
            high = latest
        latest = (low + high) / 2
    return float(low)


@inline
def _day(
    calls: Records,
    fines: Records,
    vehicle: Records,
    table: Timetable,
    span: tuple[float, float],
    busy: float,
    leave_late: bool,
) -> tuple[float, float, float]:
    """Return the lateness, end and duration of the best day that starts and ends within `span`.

    Later and shorter days are tried in the same way as in the module `duration`.
    """
    (start, latest_end), wanted = span, vehicle.max_duration
    best = math.inf, math.inf, math.inf
    for turn in range(len(calls) + len(table.closures) + 2):
        end, lateness = _drive(calls, fines, table, start)
        if end == math.inf or end > latest_end + SLACK:
            break
        if turn and (lateness or end > calls[len(calls) - 1].due + SLACK):
            break
        duration = end - (_latest_start(calls, fines, table, lateness) if leave_late else start)
        fits = duration <= wanted + 2 * SLACK
        if fits or not turn:
            best = lateness, end, duration
        if not leave_late or (fits and not vehicle.time_rate) or duration <= busy + SLACK:
            break
        wanted = duration - SHORTER if fits else wanted
        start = end - wanted
    return best


@inline
def _with_one_break(calls: Records, fines: Records, vehicle: Records, way: int, leave_late: bool) -> float:
    """Put the only break before the call numbered `way`. Return the earliest start, or infinity."""
    earliest = calls[0].ready
    for index in range(len(calls)):
        fines[index].rested = vehicle.first_break + (0 < way <= index)
    if way != _RESTED_START:
        return float(earliest)
    rested = max(vehicle.break_latest, vehicle.break_earliest + vehicle.break_duration)
    return float(max(earliest, rested)) if leave_late or earliest >= rested else math.inf


@inline
def _with_many_breaks(
    calls: Records,
    fines: Records,
    table: Timetable,
    ways: Records,
    vehicle: Records,
    first: int,
    leave_late: bool,
) -> float:
    """Place the breaks from the one numbered `first`. Return the earliest start, or infinity.

    The breaks before it were never owed, or are excused by starting after them.
    """
    start = earliest = calls[0].ready
    for rest in table.breaks[vehicle.first_break : first]:
        start = max(start, rest.latest, rest.earliest + rest.duration) if earliest <= rest.latest else start
    fines[0].rested, count = first, int(vehicle.break_end) - first
    if (count and table.breaks[first].latest < earliest) or not (leave_late or start == earliest):
        return math.inf
    return float(start) if choose_legs(calls, fines, table, ways, count, start, leave_late) else math.inf


@kernel
def least_lateness(
    calls: Records,
    fines: Records,
    table: Timetable,
    ways: Records,
    vehicle: Records,
    busy: float,
    leave_late: bool,
) -> tuple[float, float]:
    """Return the least sum of lateness and overtime, and that day's duration, or infinity for both."""
    closes, owed = calls[len(calls) - 1].due, calls[0].ready <= vehicle.break_latest
    first, last = (_RESTED_START, len(calls) - 1) if owed else (_NO_BREAK, _NO_BREAK)
    if vehicle.many_breaks:
        first, last = int(vehicle.first_break), int(vehicle.break_end)
    best, found = (math.inf, 0.0, 0.0, 0.0, 0.0), (math.inf, math.inf)
    for way in range(first, last + 1):
        if vehicle.many_breaks:
            start = _with_many_breaks(calls, fines, table, ways, vehicle, way, leave_late)
        else:
            start = _with_one_break(calls, fines, vehicle, way, leave_late)
        if start == math.inf:
            continue
        rested, unbeatable = fines[len(calls) - 1].rested, busy
        for rest in table.breaks[fines[0].rested : rested]:
            unbeatable += rest.duration
        is_due = rested < vehicle.break_end and (vehicle.many_breaks > 0 or (owed and way == _NO_BREAK))
        span = start, table.breaks[rested].latest if is_due else math.inf
        lateness, end, duration = _day(calls, fines, vehicle, table, span, unbeatable, leave_late)
        if end == math.inf or duration > vehicle.max_duration + vehicle.overtime + 2 * SLACK:
            continue
        overtime = max(end - closes, duration - vehicle.max_duration)
        lateness += overtime if overtime > 2 * SLACK else 0.0
        dodges = 1.0 * (way == _RESTED_START and duration > LONG_DAY + SLACK)
        paid = np.rint(1e6 * duration) if vehicle.time_rate else 0.0
        rank = np.rint(1e6 * lateness), dodges, paid, np.rint(1e6 * end), duration
        if rank < best:
            best, found = rank, (lateness, duration)
    return found
