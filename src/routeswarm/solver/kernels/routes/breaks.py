"""Any number of windows and of breaks. The breaks get their legs as in `model.evaluation.breaks`."""

import math

from routeswarm.solver.kernels.jit import inline, kernel
from routeswarm.solver.kernels.records import SLACK, Records, Timetable


@inline
def after_closures(table: Timetable, owner: Records, time: float) -> float:
    """Return the time or, if it falls within a closure of the call or break, the end of that closure."""
    for index in range(owner.closure, owner.closure_end):
        closure = table.closures[index]
        time = closure.end if closure.start + SLACK < time < closure.end else time
    return time


@inline
def before_closures(table: Timetable, owner: Records, time: float) -> float:
    """Return the time or, if it falls within a closure of the call or break, the start of that closure."""
    for index in range(owner.closure, owner.closure_end):
        closure = table.closures[index]
        time = closure.start if closure.start < time < closure.end - SLACK else time
    return time


@inline
def service_from(table: Timetable, call: Records, fine: Records, arrival: float) -> float:
    start = max(arrival, call.ready if arrival <= call.first_due + SLACK else call.second_ready)
    return after_closures(table, fine, start)


@inline
def service_by(table: Timetable, call: Records, fine: Records, limit: float) -> float:
    due = call.due if call.second_ready <= limit + SLACK else call.first_due
    return before_closures(table, fine, min(limit, due))


@inline
def break_from(table: Timetable, index: int, free: float) -> float:
    """Return the earliest start of a break for a driver who is free by then, or infinity."""
    rest = table.breaks[index]
    return after_closures(table, rest, max(free, rest.earliest)) if free <= rest.latest + SLACK else math.inf


@inline
def break_by(table: Timetable, index: int, end: float) -> float:
    """Return the latest start of a break that is to be over by `end`. It may lie before its earliest."""
    rest = table.breaks[index]
    return before_closures(table, rest, min(end - rest.duration, rest.latest))


@kernel
def _forwards(
    calls: Records, fines: Records, table: Timetable, ways: Records, count: int, start: float, graced: bool
) -> None:
    """Fill `ways` with each call's earliest departures, for up to `count` of the breaks that are owed."""
    first = fines[0].rested
    for index in range(len(calls)):
        call, fine = calls[index], fines[index]
        due = call.due + fine.grace if graced else call.due
        for taken in range(count + 1):
            ways[index, taken].time = math.inf
        for before in range(count + 1 if index else 1):
            free = ways[index - 1, before].time if index else start
            arrival = free + call.drive
            for taken in range(before, count + 1 if index else 1):
                if taken > before:
                    free, duration = (
                        break_from(table, first + taken - 1, free),
                        table.breaks[first + taken - 1].duration,
                    )
                    free, arrival = free + duration, max(arrival, free) + duration
                way, begin = ways[index, taken], service_from(table, call, fine, arrival)
                if begin > due + SLACK or begin == math.inf:
                    break
                if begin + call.service < way.time - SLACK:
                    way.time, way.before = begin + call.service, before


@inline
def _backwards(
    calls: Records, fines: Records, table: Timetable, ways: Records, count: int, end: float
) -> float:
    """Return the latest start from which `count` breaks can be taken and the route be over by `end`."""
    for taken in range(count + 1):
        ways[len(calls) - 1, taken].time = end if taken == count else -math.inf
    for index in range(len(calls) - 1, 0, -1):
        call, fine = calls[index - 1], fines[index - 1]
        for taken in range(count + 1):
            ways[index - 1, taken].time = -math.inf
        for taken in range(count + 1):
            free = ways[index, taken].time
            leaving = free - calls[index].drive
            for before in range(taken, -1, -1):
                if before < taken:
                    rest, free = (
                        table.breaks[fines[0].rested + before],
                        break_by(table, fines[0].rested + before, free),
                    )
                    leaving = leaving - rest.duration if free >= rest.earliest - SLACK else -math.inf
                begin = service_by(table, call, fine, min(leaving, free) - call.service)
                if begin < call.ready - SLACK:
                    break
                ways[index - 1, before].time = max(ways[index - 1, before].time, begin)
    return float(ways[0, 0].time)


@inline
def _soonest(ends: Records, table: Timetable, first: int, count: int) -> int:
    """Return the number of breaks with which the route ends soonest and owes no further one; -1 for none."""
    best, soonest = -1, math.inf
    for taken in range(count + 1):
        end = ends[taken].time
        if end < soonest - SLACK and (taken == count or end <= table.breaks[first + taken].latest + SLACK):
            best, soonest = taken, end
    return best


@kernel
def choose_legs(
    calls: Records,
    fines: Records,
    table: Timetable,
    ways: Records,
    count: int,
    start: float,
    leave_late: bool,
) -> bool:
    """Set each call's `rested` from the first's, with `count` breaks owed. Return False if no way fits."""
    first, last, taken = fines[0].rested, len(calls) - 1, -1
    for graced in (False, True):  # on time, or else with the lateness that is allowed
        _forwards(calls, fines, table, ways, count, start, graced)
        taken = _soonest(ways[last], table, first, count)
        if taken > 0 and leave_late and not graced:
            latest = _backwards(calls, fines, table, ways, taken, ways[last, taken].time)
            _forwards(calls, fines, table, ways, taken, max(start, latest - SLACK / 2), graced)
        if taken >= 0:
            break
    if taken < 0 or ways[last, taken].time == math.inf:
        return False
    for index in range(last, 0, -1):
        fines[index].rested, taken = first + taken, int(ways[index, taken].before)
    return True
