"""What would let a vehicle serve a stop that it cannot serve even alone.

Every limit that the lone route breaks is named. Once each is eased the same timing keeps them all, so the
remedy is sure to work.
"""

import math
from collections.abc import Iterator

from routeswarm.model.data.places import Stop
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import RouteSchedule, Rule
from routeswarm.model.evaluation.timing import TOLERANCE
from routeswarm.model.facts import Fact
from routeswarm.model.reasons.wording import Fix, vehicles_text
from routeswarm.model.units import MINUTES_PER_DAY

A_LITTLE = 30.0  # minutes: more lateness or overtime than this is not suggested

_STEPS: dict[Rule, Fix] = {
    "skills": Fix.GIVE_SKILLS,
    "vehicle": Fix.ANY_VEHICLE,
    "zone": Fix.GIVE_ZONE,
    "rank": Fix.CLEAR_PAIR_RANKS,
    "ride": Fix.LONGER_RIDE,
    "capacity": Fix.SPLIT,
    "stops": Fix.RAISE_STOPS,
    "unreachable": Fix.CHECK_TRAVEL,
    "distance": Fix.RAISE_DISTANCE,
    "driving": Fix.RAISE_DRIVING,
    "window": Fix.WIDEN_WINDOW,
    "break": Fix.WIDEN_BREAK,
    "duration": Fix.RAISE_DURATION,
}
# Reasons have their own words for these rules. For any other they quote the fault, and say to ease the rule.
FAMILIAR_RULES = frozenset({*_STEPS, "shift", "pair", "reload", "unavailable"})


def lone_remedy(problem: Problem, stop: Stop, timed: RouteSchedule, mixed_fleet: bool) -> Fact:
    broken = {rule.rule for rule in timed.broken}
    steps = [Fix.EASE_RULE] if broken - FAMILIAR_RULES else []
    steps += [step for rule, step in _STEPS.items() if rule in broken]
    if "shift" in broken:
        steps += dict.fromkeys(_longer_hours(problem, timed))
    others = []
    if broken == {"window"}:
        others = [_sooner(problem, stop, timed), lateness_remedy(problem, timed)]
    elif steps == [Fix.LENGTHEN_SHIFT] and _opens_on_a_later_day(problem, stop, timed):
        steps = [Fix.PLAN_DAYS]
    elif steps in ([Fix.LENGTHEN_SHIFT], [Fix.RAISE_DURATION]):
        others = [overtime_remedy(problem, timed)]
    fix = (Fix.ONE_OF if others else Fix.ALL_OF)(fixes=[*(step() for step in steps), *filter(None, others)])
    vehicle = vehicles_text(problem, [timed.route.vehicle])
    return Fix.FOR_VEHICLE(vehicle=vehicle, fix=fix) if mixed_fleet else fix


def lateness_remedy(problem: Problem, timed: RouteSchedule) -> Fact | None:
    """Suggest the `max_late` that would excuse the route's late stops, if it is little."""
    fix = Fix.LATENESS if problem.units.minutes or problem.units.clock else Fix.BARE_LATENESS
    return _allowance(fix, max(visit.late for visit in timed.visits))


def overtime_remedy(problem: Problem, timed: RouteSchedule) -> Fact | None:
    """Suggest the `max_overtime` that would excuse the route's long day, if it is little."""
    vehicle = problem.vehicles[timed.route.vehicle]
    fix = Fix.OVERTIME if problem.units.minutes or problem.units.clock else Fix.BARE_OVERTIME
    return _allowance(fix, max(timed.end - vehicle.shift_end, timed.duration - vehicle.max_duration))


def _allowance(fix: Fix, needed: float) -> Fact | None:
    return fix(amount=math.ceil(needed - TOLERANCE)) if TOLERANCE < needed <= A_LITTLE else None


def _opens_on_a_later_day(problem: Problem, stop: Stop, timed: RouteSchedule) -> bool:
    """Return whether a dated window opens after the day on which the vehicle's shift ends."""
    if problem.period or not (problem.units.date and stop.windows):
        return False
    shift_end = problem.vehicles[timed.route.vehicle].shift_end
    return stop.windows[0].ready // MINUTES_PER_DAY > shift_end // MINUTES_PER_DAY


def _longer_hours(problem: Problem, timed: RouteSchedule) -> Iterator[Fix]:
    vehicle = problem.vehicles[timed.route.vehicle]
    if timed.end > vehicle.shift_end + vehicle.max_overtime + TOLERANCE:
        yield Fix.LENGTHEN_SHIFT
    for depot, time in ((vehicle.depot, timed.loading), (vehicle.end_depot, timed.end)):
        if depot is not None and time > problem.depots[depot].hours.due + TOLERANCE:
            yield Fix.CLOSE_LATER


def _sooner(problem: Problem, stop: Stop, timed: RouteSchedule) -> Fact | None:
    """Suggest moving the one thing that holds the start back, if an earlier day would keep every rule."""
    if stop.pair or problem.vehicles[timed.route.vehicle].home is not None:
        return None
    vehicle, early = problem.vehicles[timed.route.vehicle], timed.lateness
    start = timed.start - early
    if start < 0 or (vehicle.rest and timed.end - early > vehicle.rest.latest):
        return None
    holds = {
        Fix.START_EARLIER: vehicle.shift_start,
        Fix.OPEN_EARLIER: problem.depots[vehicle.depot].hours.ready,
        Fix.RELEASE_EARLIER: stop.release,
    }
    holding = [step for step, time in holds.items() if time > start]
    return holding[0]() if len(holding) == 1 else None
