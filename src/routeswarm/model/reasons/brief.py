"""Reasons for many stops at once, from each vehicle's lone route and free room rather than every gap."""

from collections.abc import Iterator, Sequence

import numpy as np

from routeswarm.model.evaluation.rhythm import open_days
from routeswarm.model.evaluation.timing import TOLERANCE
from routeswarm.model.facts import Cause
from routeswarm.model.insertion.gaps import needs_of
from routeswarm.model.reasons.explainer import Explainer
from routeswarm.model.reasons.wording import Case, Fix, Unserved, Why, vehicles_text


def brief_reasons(explainer: Explainer, stops: Sequence[int]) -> list[Unserved]:
    reasons = {stop: reason for stop in stops if (reason := explainer.before_planning(stop))}
    if rest := [stop for stop in stops if stop not in reasons]:
        reasons |= {reason.stop: reason for reason in _by_vehicles(explainer, rest)}
    return [reasons[stop] for stop in stops]


def _by_vehicles(explainer: Explainer, stops: list[int]) -> Iterator[Unserved]:
    problem, alone, plan = explainer.problem, explainer.alone, explainer.schedule.plan
    busy = {route.vehicle for route in plan.routes} | plan.locked_routes
    idle = {first: free[0] for first, kind in alone.openings.idle.items() if (free := sorted({*kind} - busy))}
    for stop, (trial, able, certain), has_room in zip(
        stops, alone.survey(stops), _has_room(explainer, stops), strict=True
    ):
        if problem.period and not able:
            yield explainer.explain(stop, 1)
            continue
        days = open_days(plan, stop) if problem.period else [None]
        if not able:
            case, cause = Case.IMPOSSIBLE, alone.cause(stop, trial)
        elif not certain:
            case, cause = Case.NOT_YET, Cause(Why.NOT_ALL_TRIED(), None)
            if not (has_room or idle):
                case, cause = Case.NO_FIT, Cause(Why.NO_ROOM_ANYWHERE(), None)
        elif free := [idle[first] for first in able if first in idle and problem.vehicles[first].day in days]:
            case, cause = Case.NOT_YET, Cause(Why.FREE(vehicle=vehicles_text(problem, free[:1])), Fix.SOLVE())
        else:
            fact = Why.NOT_ALL_TRIED() if has_room else Why.NO_ROOM_ANYWHERE()
            case, cause = Case.NO_FIT, Cause(fact, explainer.add_vehicle(stop, able[0]))
        yield Unserved(stop, case, cause, problem.units)


def _has_room(explainer: Explainer, stops: list[int]) -> list[bool]:
    """Return, for each stop, whether some route may have room for its load. A broken route always may."""
    needs, gaps = needs_of(explainer.problem, stops), explainer.openings.gaps
    fits = np.full(len(stops), bool(explainer.schedule.broken))
    for own in (
        gaps.vehicle == timed.route.vehicle for timed in explainer.schedule.routes if not timed.broken
    ):
        before, after = (room[own].max(axis=0) + TOLERANCE for room in (gaps.room_before, gaps.room_after))
        fits |= ((needs.demand <= before) & (needs.pickup <= after)).all(axis=1)
    return list(map(bool, fits))
