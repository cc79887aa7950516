"""The CVRPLIB solution form. A number is a position in `Problem.places`, so depots come first."""

import math

from routeswarm.formats.exports.route_columns import tidy
from routeswarm.model.data.plan import RELOAD, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import Schedule
from routeswarm.model.reasons import explain_unserved

_SCALES = (1, 10, 100, 1000, 0.01)  # of a stated cost to the real one, in the published sets
_SAME_COST = 1e-5  # relative: some sets state a cost with every leg rounded to three decimals


def render(schedule: Schedule) -> bytes:
    plan, problem = schedule.plan, schedule.plan.problem
    routes = sorted(plan.routes)
    if not has_uniform_fleet(problem):
        used = {route.vehicle for route in routes}
        routes = sorted(
            [*routes, *(Route(idle, ()) for idle in range(len(problem.vehicles)) if idle not in used)]
        )
    lines = [" ".join([f"Route #{k}:", *_numbers(problem, route)]) for k, route in enumerate(routes, 1)]
    if plan.unserved:
        lines.append("Unserved: " + " ".join(str(problem.place_of(stop)) for stop in plan.unserved))
    lines += ["# " + " ".join(remark.split()) for remark in _remarks(schedule)]
    cost = stated_cost(schedule)
    lines.append(f"Cost {tidy(cost) if math.isfinite(cost) else 'inf'}")
    return "\n".join([*lines, ""]).encode(errors="replace")


def has_uniform_fleet(problem: Problem) -> bool:
    """Return whether the vehicles are interchangeable, so that a route's number need not name its vehicle."""
    return len({vehicle.unnamed for vehicle in problem.vehicles}) <= 1 and not problem.required_vehicles


def stated_cost(schedule: Schedule) -> float:
    return schedule.cost if schedule.plan.problem.has_costs else schedule.distance


def is_stated(cost: float, stated: float) -> bool:
    return any(math.isclose(cost * scale, stated, rel_tol=_SAME_COST, abs_tol=0.0051) for scale in _SCALES)


def _numbers(problem: Problem, route: Route) -> list[str]:
    depot = problem.vehicles[route.vehicle].depot
    return [
        str(depot if visit == RELOAD else problem.place_of(visit))
        for visit in route.visits
        if visit >= RELOAD
    ]


def _remarks(schedule: Schedule) -> list[str]:
    """Return the comments. A sound plan of a benchmark instance has none, and stays in the strict form."""
    problem = schedule.plan.problem
    remarks = [
        f"{problem.place_of(left.stop)} ({problem.stops[left.stop].label}) is not served: {left.reason}"
        for left in explain_unserved(schedule)
    ]
    remarks += [f"{each.label} is not served: {each.explanation}" for each in problem.omitted]
    remarks += [f"Broken rule: {rule.message}" for rule in schedule.broken]
    return [*remarks, problem.travel.description] if problem.coordinates == "geographic" else remarks
