"""Why a stop is left out of what remains of the day."""

from routeswarm.model.data.plan import RELOAD, Plan, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.goods import source_of, under_way_of
from routeswarm.model.facts import Cause, Fact
from routeswarm.model.insertion.under_way import is_open, takers, trials
from routeswarm.model.reasons.wording import Case, Fix, Why

TRIED_FOR_A_REASON = 40


def cause_under_way(plan: Plan, stop: int) -> tuple[Case, Cause]:
    problem, goods = plan.problem, _goods(plan.problem, stop)
    if not is_open(problem, stop):
        fact = goods if stop in under_way_of(problem).failed else Why.PARTNER_FAILED()
        return Case.FAILED, Cause(fact or Why.CALLED_OFF(), Fix.REOPEN())
    if not (able := takers(plan, stop)):
        return Case.NO_FIT, Cause(Why.NO_TAKER(goods=goods or Why.NEEDS_VEHICLE()), None)
    given, refusals = dict(plan.routes), []
    for trial in trials(problem, [Route(v, given.get(v, ())) for v in able], stop, TRIED_FOR_A_REASON):
        if not trial.broken:
            case, fact = Case.NOT_YET, Why.PLACE_ON(vehicle=problem.vehicles[trial.route.vehicle].title)
            fix = Fix.UNLOCK_ROUTE if trial.route.vehicle in plan.locked_routes else Fix.MOVE_THERE
            break
        refusals.append(trial.broken)
    else:
        first = min(refusals, key=lambda rules: (len(rules), sum(rule.excess for rule in rules)))[0]
        case, fact = Case.NO_FIT, Why.BEST_TRIED(fault=first.fact)
        fix = Fix.RUN_LATE if first.rule in ("window", "shift", "duration") else Fix.EASE_OR_ADD
    return case, Cause(Why.AND_THEN(first=goods, second=fact) if goods else fact, fix())


def _goods(problem: Problem, stop: int) -> Fact | None:
    """Return where the stop's goods are, if it has any."""
    if (holder := under_way_of(problem).holder.get(stop)) is not None:
        van = problem.vehicles[holder]
        return (Why.GOODS_ABOARD if van.available else Why.GOODS_STRANDED)(vehicle=van.title)
    return Why.GOODS_AT_DEPOT() if source_of(problem, stop) == RELOAD else None
