"""Remarks on stops and shifts that run late, or nearly so."""

import math
from collections.abc import Callable, Iterator, Sequence

from routeswarm.model.data.plan import Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import RouteSchedule, Schedule, Visit, schedule_route
from routeswarm.model.evaluation.timing import TOLERANCE
from routeswarm.model.review.remark import Advice, Remark, Seen, driver_of, more, place_of


def _better_alone(schedule: Schedule, stops: Sequence[int], flaw: Callable[[RouteSchedule], object]) -> bool:
    """Return whether each stop, alone on its vehicle, keeps the rules and is rid of the flaw.

    Only then could more vehicles help. A day under way cannot begin anew, so there it is not known.
    """
    plan, problem = schedule.plan, schedule.plan.problem
    alone = (schedule_route(problem, Route(plan.vehicle_of[stop], problem.job(stop))) for stop in stops)
    return not problem.under_way and not any(timed.broken or flaw(timed) for timed in alone)


def lateness(schedule: Schedule) -> Iterator[Remark]:
    problem = schedule.plan.problem
    late = [
        (visit, visit.stop, timed.route.vehicle)
        for timed in schedule.routes
        for visit in timed.visits
        if visit.stop is not None and 0 < visit.late <= problem.stops[visit.stop].max_late + TOLERANCE
    ]
    if late:
        visit, stop, vehicle = max(late, key=lambda case: case[0].late)
        seen = Seen.LATE(
            place=place_of(problem, visit), late=visit.late, more=more(len(late), "stop", "late")
        )
        advice = Advice.TELL_CUSTOMER()
        if _better_alone(schedule, [stop], lambda timed: timed.lateness):
            advice = Advice.OR_ADD_VEHICLE(advice=advice)
        yield Remark("late", seen, advice, "edit stops", vehicle, stop)


def late_arrivals(schedule: Schedule) -> Iterator[Remark]:
    """Remark on stops that a vehicle has set off for and will reach too late. It serves them anyway."""
    problem = schedule.plan.problem
    for timed in schedule.routes if problem.under_way else ():
        for visit in timed.visits:
            coming = problem.under_way and visit.past and visit.start > problem.under_way.now
            if (
                coming
                and visit.stop is not None
                and visit.late > problem.stops[visit.stop].max_late + TOLERANCE
            ):
                seen = Seen.WILL_BE_LATE(
                    driver=driver_of(problem, timed), late=visit.late, place=place_of(problem, visit)
                )
                yield Remark(
                    "late", seen, Advice.TELL_CUSTOMER(), "edit stops", timed.route.vehicle, visit.stop
                )


def overtime(schedule: Schedule) -> Iterator[Remark]:
    problem = schedule.plan.problem
    if over := [timed for timed in schedule.routes if timed.overtime]:
        worst = max(over, key=lambda timed: timed.overtime)
        others, advice = more(len(over), "route", "with overtime"), Advice.ASK_DRIVER()
        seen = Seen.OVERTIME(driver=driver_of(problem, worst), overtime=worst.overtime, more=others)
        if _better_alone(schedule, worst.route.stops, lambda timed: timed.overtime):
            advice = Advice.OR_ADD_VEHICLE(advice=advice)
        yield Remark("overtime", seen, advice, "edit fleet", worst.route.vehicle)


def close_calls(problem: Problem, routes: Sequence[RouteSchedule]) -> Iterator[tuple[float, Visit]]:
    """Yield the visits that start in time but later than the search aims, each with its time to spare."""
    for visit in (visit for timed in routes if problem.margin for visit in timed.visits):
        if visit.stop is not None:
            stop = problem.stops[visit.stop]
            for window, aim in zip(problem.start_windows(stop), problem.aimed_windows(stop), strict=True):
                if aim.due + TOLERANCE < visit.start <= window.due + TOLERANCE:
                    yield max(0.0, window.due - visit.start), visit


def time_to_spare(problem: Problem, visit: Visit) -> float | None:
    """Return the delay that a tight stop can bear, which is less than the margin. Any other has None.

    Waiting counts as time in hand. So a window narrower than the margin is tight unless the vehicle is
    early, although the search asks no more than to be there as it opens.
    """
    if not problem.margin or visit.stop is None or visit.past:
        return None
    for window in problem.start_windows(problem.stops[visit.stop]):
        if visit.start <= window.due + TOLERANCE:
            spare = max(0.0, window.due - visit.start + visit.wait)
            if spare >= problem.margin - TOLERANCE:
                return None
            return math.floor(spare + TOLERANCE) if problem.units.minutes else spare
    return None


def tight_stops(problem: Problem, routes: Sequence[RouteSchedule]) -> Iterator[tuple[float, Visit]]:
    """Yield each tight stop's time to spare, and its visit."""
    for timed in routes if problem.margin else ():
        of_day = problem.on(problem.vehicles[timed.route.vehicle].day)
        for visit in timed.visits:
            if (spare := time_to_spare(of_day, visit)) is not None:
                yield spare, visit


def thin_margins(schedule: Schedule) -> Iterator[Remark]:
    problem = schedule.plan.problem
    if calls := list(tight_stops(problem, schedule.routes)):
        spare, visit = min(calls, key=lambda call: call[0])
        others = more(len(calls), "stop", "within it")
        seen = Seen.MARGIN(place=place_of(problem, visit), spare=spare, margin=problem.margin, more=others)
        advice = Advice.WIDEN if problem.under_way else Advice.WIDEN_OR_START
        windows = problem.start_windows(problem.stops[visit.stop or 0])
        if any(ready <= visit.start <= due + TOLERANCE < ready + problem.margin for ready, due in windows):
            advice = Advice.WIDEN_NARROW
        elif _better_alone(
            schedule, [visit.stop or 0], lambda timed: timed.lateness or any(tight_stops(problem, [timed]))
        ):
            advice = Advice.WIDEN_START_OR_ADD
        yield Remark("margin", seen, advice(), "edit stops", stop=visit.stop)
