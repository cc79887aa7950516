"""What keeps a stop out of the present routes, though some vehicle could serve it alone."""

import math

import numpy as np

from routeswarm.model.data.fleet import title_of
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.timing import TOLERANCE
from routeswarm.model.facts import Fact
from routeswarm.model.insertion.gaps import Gaps, Obstacle, Trial
from routeswarm.model.insertion.openings import Openings
from routeswarm.model.reasons.wording import Why, windows_text


def obstacles(openings: Openings, trial: Trial) -> dict[Obstacle | None, tuple[list[int], Gaps]]:
    """Group vehicles and their gaps by the obstacle in the way of each vehicle's most hopeful gap.

    None stands for a gap that passes the quick test.
    """
    names: list[Obstacle | None] = [*trial.excess, None]
    owners = openings.gaps.vehicle
    blocked = np.array([*trial.excess.values(), np.ones(len(owners))]) > 0
    furthest = np.full(len(openings.problem.vehicles), -1)
    np.maximum.at(furthest, owners, blocked.argmax(axis=0))
    furthest[furthest == names.index("late")] = names.index("window")
    groups = {}
    for rank in np.unique(furthest[furthest >= 0]).tolist():
        firsts, rows = np.flatnonzero(furthest == rank).tolist(), np.flatnonzero(furthest[owners] == rank)
        vehicles = [vehicle for first in firsts for vehicle in openings.idle.get(first, (first,))]
        groups[names[rank]] = vehicles, openings.gaps.rows(slice(None) if len(rows) == len(owners) else rows)
    return groups


def limit_fact(problem: Problem, index: int, obstacle: Obstacle | None, gaps: Gaps) -> Fact | None:
    """Return the limit that keeps the stop out of these gaps, or None if it is a matter of time."""
    match obstacle:
        case "skills":
            return _unsuited(problem, index, gaps)
        case "capacity":
            return _no_room(problem, index, gaps)
        case "stops":
            limits = (problem.vehicles[v].max_stops or 0 for v in np.unique(gaps.vehicle).tolist())
            return Why.STOPS_LIMIT(limit=max(limits))
        case "road":
            return Why.NO_WAY()
        case "distance":
            return Why.DISTANCE_LIMIT(limit=float(gaps.max_distance.max()))
        case "driving":
            return Why.DRIVING_LIMIT(
                limit=max(problem.vehicles[v].max_driving for v in np.unique(gaps.vehicle).tolist())
            )
        case "duration":
            return Why.DURATION_LIMIT(limit=float(gaps.max_duration.max()))
    return None


def time_needs(problem: Problem, index: int, gaps: Gaps) -> Fact | None:
    """Return an aside that lists the times that bind the stop and these gaps."""
    stop, closes = problem.stops[index], float(gaps.closes.max())
    needs = [Why.WINDOW(windows=windows_text(problem, stop))] if stop.windows else []
    needs += [Why.SERVICE(service=stop.service)] if stop.service else []
    needs += [Why.RELEASE(at=stop.release)] if stop.release else []
    needs += [Why.DAY_END(at=closes)] if closes < math.inf else []
    return Why.ASIDE(facts=needs) if needs else None


def hidden_rules(problem: Problem) -> list[str]:
    """Name the rules in use that the quick test does not see, which may block a stop that passes it."""
    stops = problem.stops
    in_use = {
        "the order and loads of pairs": bool(problem.partner),
        "limits on rides": any(stop.max_ride < math.inf for stop in stops),
        "ranks": any(stop.rank is not None for stop in stops),
        "set-up times": any(stop.setup for stop in stops),
        "drives from home": any(vehicle.home is not None for vehicle in problem.vehicles),
    }
    common = any(v.rest for v in problem.vehicles) or any(stop.windows[1:] for stop in stops)
    rules = [rule for rule, used in in_use.items() if used]
    return rules + ["breaks", "the stops' second windows"] * (common or not rules)


def _unsuited(problem: Problem, index: int, gaps: Gaps) -> Fact:
    halves, zoning = [problem.stops[half] for half in problem.job(index)], problem.zoning
    if required := max(half.required_vehicle for half in halves):
        return Why.BOUND(vehicle=title_of(problem.vehicles, required))
    kept_out = [zoning.keeps_out(index, problem.vehicles[v]) for v in np.unique(gaps.vehicle).tolist()]
    if all(kept_out):
        return Why.IN_ZONE(zone=zoning.names[index])
    skill = Why.UNSKILLED(skills=sorted({skill for half in halves for skill in half.skills}))
    return Why.ZONE_OR_SKILL(zone=zoning.names[index], skill=skill) if any(kept_out) else skill


def _no_room(problem: Problem, index: int, gaps: Gaps) -> Fact:
    if index in problem.partner:
        return Why.NO_ROOM_FOR_PAIR(load=problem.carried(index))
    demand, pickup = (
        problem.amounts(problem.stops[index].demand),
        problem.amounts(problem.stops[index].pickup),
    )
    for amounts, room, noun in ((demand, gaps.room_before, "load"), (pickup, gaps.room_after, "pickup")):
        for kind, free in enumerate(room.max(axis=0).tolist()):
            if amounts[kind] > free + TOLERANCE:
                return Why.NO_ROOM_FOR(noun=noun, needs=amounts[kind], free=free, kind=kind)
    return (Why.NO_ROOM_FOR_BOTH if any(pickup) else Why.NO_ROOM)(demand=demand, pickup=pickup)
