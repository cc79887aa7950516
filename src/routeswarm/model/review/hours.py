"""Remarks on a driver's hours: long days, nights, breaks and waits."""

import math
from collections.abc import Iterator

from routeswarm.model.data.fleet import LONG_DAY
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import RouteSchedule, Schedule, Visit
from routeswarm.model.evaluation.timing import TOLERANCE
from routeswarm.model.evaluation.visits import working_hours
from routeswarm.model.reasons.wording import vehicles_text
from routeswarm.model.review.remark import Action, Advice, Remark, Seen, driver_of, more, place_of
from routeswarm.model.units import MINUTES_PER_DAY, counted

LONGEST_DAY = 12 * 60.0
LONGEST_WAIT = 60.0
NIGHT_FROM, NIGHT_UNTIL = 22 * 60.0, 5 * 60.0

_A_NIGHT = 8 * 60.0  # a break as long as this ends a working day
_NOON, _EVENING = 12 * 60.0, 18 * 60.0


def _longest_between(timed: RouteSchedule, least_break: float) -> float:
    """Return the longest time on a route that no break of at least this length interrupts."""
    rests = [v for v in timed.visits if v.kind == "break" and v.departure - v.start >= least_break]
    starts, ends = [timed.start, *(v.departure for v in rests)], [*(v.start for v in rests), timed.end]
    return max(end - start for start, end in zip(starts, ends, strict=True))


def _longest_day(timed: RouteSchedule) -> float:
    return _longest_between(timed, _A_NIGHT)


def long_days(schedule: Schedule) -> Iterator[Remark]:
    problem = schedule.plan.problem
    long = [timed for timed in schedule.routes if _longest_day(timed) > LONGEST_DAY + TOLERANCE]
    if not long:
        return
    worst = max(long, key=_longest_day)
    day = {
        "driver": driver_of(problem, worst),
        "worked": _longest_day(worst),
        "more": more(len(long), "route", "over 12 h"),
    }
    if idle := sum(vehicle.available for vehicle in problem.vehicles) - len(schedule.routes):
        seen = Seen.UNSHARED_DAY(idle=counted(idle, "vehicle stands", "vehicles stand"), **day)
        yield Remark("long day", seen, Advice.SHARE(), "share the work", worst.route.vehicle)
    else:
        yield Remark("long day", Seen.LONG_DAY(**day), Advice.LIMIT_DAY(), "edit fleet", worst.route.vehicle)


def _at_night(time: float) -> bool:
    return not NIGHT_UNTIL <= time % MINUTES_PER_DAY < NIGHT_FROM


def _asks_for_night(edge: float) -> bool:
    """Return whether a window opens or closes at night. 00:00 and 23:59 only say "any time"."""
    return math.isfinite(edge) and _at_night(edge) and 0 < edge % MINUTES_PER_DAY < MINUTES_PER_DAY - 1


def _unasked_night_visits(problem: Problem, timed: RouteSchedule) -> Iterator[tuple[Visit, str]]:
    """Yield the night visits that no window asks for, each with the end of the shift that is not set."""
    vehicle = problem.vehicles[timed.route.vehicle]
    opens, closes = working_hours(problem, vehicle)
    no_start = not opens and vehicle.shift_end > _NOON
    no_end = closes == math.inf and vehicle.shift_start % MINUTES_PER_DAY < _EVENING
    no_end &= timed.duration <= LONGEST_DAY  # a longer day has a remark of its own
    for visit in timed.visits:
        if visit.stop is None or not _at_night(visit.start):
            continue
        edges = (edge for window in problem.stops[visit.stop].windows for edge in window)
        if any(map(_asks_for_night, edges)):
            continue
        if visit.start < NIGHT_UNTIL and no_start:
            yield visit, "start"
        elif visit.start >= NIGHT_FROM and no_end:
            yield visit, "end"


def night_work(schedule: Schedule) -> Iterator[Remark]:
    problem = schedule.plan.problem
    if not problem.units.of_day:
        return
    found = [(timed, *case) for timed in schedule.routes for case in _unasked_night_visits(problem, timed)]
    if found:
        timed, visit, edge = min(found, key=lambda case: case[1].start)
        driver, place, others = (
            driver_of(problem, timed),
            place_of(problem, visit),
            more(len(found), "stop", "at night"),
        )
        seen = Seen.NIGHT(driver=driver, place=place, at=visit.start, more=others, edge=edge)
        yield Remark("night", seen, Advice.GIVE_SHIFT(), "edit fleet", timed.route.vehicle, visit.stop)


def no_service(schedule: Schedule) -> Iterator[Remark]:
    problem = schedule.plan.problem
    if not any(stop.service for stop in problem.stops):
        busiest = max(schedule.routes, key=lambda timed: len(timed.route.stops))
        stops, vehicle = counted(len(busiest.route.stops), "stop takes", "stops take"), busiest.route.vehicle
        seen = Seen.NO_SERVICE(
            stops=stops, worked=busiest.duration, vehicle=vehicles_text(problem, [vehicle])
        )
        yield Remark("service", seen, Advice.GIVE_SERVICE(), "set service", vehicle)


def longest_stretch(problem: Problem, timed: RouteSchedule) -> float:
    """Return the longest time worked without a break; 0 for a vehicle that has none to take."""
    if not problem.vehicles[timed.route.vehicle].rest:
        return 0.0
    return _longest_between(timed, 0.0)


def missed_breaks(schedule: Schedule) -> Iterator[Remark]:
    problem = schedule.plan.problem
    tired = [timed for timed in schedule.routes if longest_stretch(problem, timed) > LONG_DAY + TOLERANCE]
    if tired:
        worst = max(tired, key=lambda timed: longest_stretch(problem, timed))
        stretch, others = longest_stretch(problem, worst), more(len(tired), "route", "over 6 h")
        seen = Seen.NO_BREAK(driver=driver_of(problem, worst), stretch=stretch, more=others)
        advice = Advice.MOVE_BREAK(at=(worst.start + worst.end) / 2)
        yield Remark("break", seen, advice, "edit fleet", worst.route.vehicle)


def _waits(timed: RouteSchedule) -> Iterator[tuple[float, Visit]]:
    """Yield each visit with the wait before it. A wait that a break interrupts is one wait."""
    before = 0.0
    for visit in timed.visits:
        if visit.kind != "break":
            yield before + visit.wait, visit
        before = visit.wait if visit.kind == "break" else 0.0


def _awaited(problem: Problem, timed: RouteSchedule, visit: Visit) -> Visit:
    """Return the visit whose window causes a wait. A pickup may be put off for the sake of a later stop."""
    if visit.stop is not None and problem.stops[visit.stop].collects:
        for later in timed.visits[timed.visits.index(visit) :]:
            windows = () if later.stop is None else problem.stops[later.stop].windows
            if any(abs(later.start - window.ready) <= TOLERANCE for window in windows):
                return later
    return visit


def long_waits(schedule: Schedule) -> Iterator[Remark]:
    problem = schedule.plan.problem
    waits = [
        (*wait, timed)
        for timed in schedule.routes
        for wait in _waits(timed)
        if wait[0] > LONGEST_WAIT + TOLERANCE
    ]
    if not waits:
        return
    wait, visit, timed = max(waits, key=lambda case: case[0])
    others = more(len(waits), "wait", "over 1 h")
    seen = Seen.WAIT(driver=driver_of(problem, timed), wait=wait, place=place_of(problem, visit), more=others)
    advice = Advice.OPEN_SOONER() if visit.kind == "stop" else Advice.RELEASE_SOONER()
    action: Action = "edit stops"
    stop = visit.stop
    if (awaited := _awaited(problem, timed, visit)) is not visit:
        advice, stop = Advice.OPEN_OTHER_SOONER(place=place_of(problem, awaited)), awaited.stop
    if problem.leave_at_shift_start and visit.stop == timed.route.visits[0]:
        advice, action = Advice.LEAVE_LATE(advice=advice), "leave late"
    elif not (problem.shortest_days or problem.vehicles[timed.route.vehicle].cost_per_hour):
        advice, action = Advice.AIM_FOR_TIME(advice=advice), "aim for time"
    yield Remark("wait", seen, advice, action, timed.route.vehicle, stop)
