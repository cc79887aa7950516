"""Why a visit is unserved in a week: by its rules on days, or for a reason on each day open to it."""

from collections.abc import Collection, Mapping, Sequence

from routeswarm.model.data.days import Day
from routeswarm.model.data.fleet import title_of
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.rhythm import open_days, other_days, rhythm_of
from routeswarm.model.facts import Cause, Fact
from routeswarm.model.reasons.wording import Case, Fix, Why

_MOST_TOLD = 3  # different reasons, each for some of the days

Reason = tuple[Case, Cause]


def days_to_try(plan: Plan, stop: int) -> list[Day]:
    """Return the days open to the visit or, if no vehicle suits it, its own days that have vehicles."""
    if rhythm_of(plan.problem, stop).days:
        return open_days(plan, stop)
    return [day for day in plan.problem.days_of(stop) if plan.problem.vehicles_on(day)]


def by_the_calendar(plan: Plan, stop: int) -> Reason | None:
    """Return why the rules on days leave no day for the visit, whatever room the routes have."""
    problem, rhythm, own = plan.problem, rhythm_of(plan.problem, stop), plan.problem.days_of(stop)
    if not own:
        texts = dict.fromkeys(problem.stops[half].days.text for half in problem.job(stop))
        fact = Why.NO_DAY(days=[text.replace(";", ", ") for text in texts if text] or ["in its patterns"])
        return Case.IMPOSSIBLE, Cause(fact, Fix.OTHER_PERIOD())
    if cause := _nobody_at_work(problem, stop, own):
        return Case.IMPOSSIBLE, cause
    series = sorted(problem.visits_of(stop), key=lambda visit: visit not in plan.vehicle_of)
    if rhythm.days and series.index(stop) >= (most := rhythm.most_possible):
        days = _labels([day for day in own if day.number in rhythm.days])
        gap = Why.APART(gap=rhythm.gap) if rhythm.gap > 1 else None
        fact = Why.TOO_FEW_DAYS(
            count=rhythm.count, gap=gap, days=days, most=most, verb="leave" if days[1:] else "has"
        )
        return Case.IMPOSSIBLE, Cause(fact, (Fix.SMALLER_GAP if gap else Fix.FEWER_VISITS)())
    if not days_to_try(plan, stop):
        gap = Why.APART(gap=rhythm.gap) if rhythm.gap > 1 else None
        fact = Why.NO_DAY_LEFT(days=_labels(other_days(plan, stop)), gap=gap)
        return Case.NO_FIT, Cause(fact, Fix.MOVE_OTHERS())
    return None


def _nobody_at_work(problem: Problem, stop: int, days: Sequence[Day]) -> Cause | None:
    """Return the cause if no vehicle works on these days, or not the one that the stop requires."""
    known: dict[tuple[Day, ...], set[str]] = problem.memo.setdefault("at work", {})
    if (key := tuple(days)) not in known:
        known[key] = {vehicle.id for vehicle in problem.vehicles if vehicle.day in days}
    if not (working := known[key]):
        return Cause(Why.NOBODY_WORKS(days=_labels(days)), Fix.WORK_THEN())
    required = {name for half in problem.job(stop) if (name := problem.stops[half].required_vehicle)}
    if off := {name for name in required - working if any(name == each.id for each in problem.vehicles)}:
        fact = Why.REQUIRED_OFF(vehicle=title_of(problem.vehicles, min(off)), days=_labels(days))
        return Cause(fact, Fix.REQUIRED_THEN())
    return None


def combined(plan: Plan, stop: int, reasons: Mapping[Day, Reason]) -> Reason:
    """Return one reason from those of the days tried. A day on which the visit has a place goes first."""
    for day, (case, (fact, remedy)) in reasons.items():
        if case is Case.NOT_YET:
            return case, Cause(Why.ON_DAYS(days=[day.label], fact=fact) if plan.routes else fact, remedy)
    alike = _grouped(reasons)
    (case, cause), first_days = alike[0]
    if len(first_days) == len(plan.problem.period):
        return case, cause if case is Case.IMPOSSIBLE else cause._replace(fact=Why.EVERY_DAY(fact=cause.fact))
    facts = [Why.ON_DAYS(days=_labels(days), fact=own.fact) for (_, own), days in alike[:_MOST_TOLD]]
    if rest := sorted(day for _, days in alike[_MOST_TOLD:] for day in days):
        facts.append(Why.NOR_ON(days=_labels(rest)))
    limit, widening = _other_days(plan, stop, len(reasons))
    if case is Case.IMPOSSIBLE and _all_days_are_alike(plan.problem, stop, reasons):
        widening = None
    remedy = cause.remedy
    if remedy and alike[1:]:
        remedy = Fix.FOR_DAY(day=first_days[0].label, fix=remedy)
    fixes = [fix for fix in (remedy, widening) if fix]
    return case, Cause(_in_sentences([*limit, *facts]), _in_sentences(fixes) if fixes else None)


def _grouped(reasons: Mapping[Day, Reason]) -> list[tuple[Reason, list[Day]]]:
    """Return each different reason with its days. Those that make the visit impossible come last."""
    alike: list[tuple[Reason, list[Day]]] = []
    for day, reason in sorted(reasons.items(), key=lambda each: each[1][0] is Case.IMPOSSIBLE):
        if days := next((days for (_, cause), days in alike if cause.fact == reason[1].fact), None):
            days.append(day)
        else:
            alike.append((reason, [day]))
    return alike


def _other_days(plan: Plan, stop: int, tried: int) -> tuple[list[Fact], Fact | None]:
    """Return what closes the days that were not tried, and the remedy that would open them."""
    rhythm, others = rhythm_of(plan.problem, stop), other_days(plan, stop)
    if others and tried + len(others) < len(rhythm.days):
        gap = Why.APART(gap=rhythm.gap) if rhythm.gap > 1 else None
        return [Why.OTHER_VISITS(days=_labels(others), gap=gap)], Fix.OR_CLOSER() if gap else None
    is_limited = len(plan.problem.days_of(stop)) < len(plan.problem.period)
    return [], Fix.OR_OTHER_DAYS() if is_limited else None


def _all_days_are_alike(problem: Problem, stop: int, tried: Collection[Day]) -> bool:
    """Return whether no other day has a vehicle, or hours or loads of the stop, that those tried lack."""
    working = [vehicle for vehicle in problem.vehicles if vehicle.available]
    seen = {(vehicle.id, vehicle.days) for vehicle in working if vehicle.day in tried}
    return not problem.stops[stop].by_day and all((vehicle.id, vehicle.days) in seen for vehicle in working)


def _in_sentences(facts: Sequence[Fact]) -> Fact:
    return Why.AND_THEN(first=facts[0], second=_in_sentences(facts[1:])) if facts[1:] else facts[0]


def _labels(days: Sequence[Day]) -> list[str]:
    return [day.label for day in days]
