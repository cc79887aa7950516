"""How much dearer a day's rules make a step of the search. Free of numba, so the window can ask."""

import math

from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.problem import Problem
from routeswarm.solver.settings import Settings

DETAILED, PRICED_IN_FULL = 2, 4  # times the automatic limit of a plain day


def has_detailed_rules(problem: Problem) -> bool:
    """Return whether the problem has rules that one load and one window per stop cannot express."""
    stops, vehicles = problem.stops, [vehicle for vehicle in problem.vehicles if vehicle.available]
    limited = any(limit < math.inf for vehicle in vehicles for limit in vehicle.capacity)
    return (
        (limited and len(problem.units.load) > 1)
        or any(map(_limits_routes, vehicles))
        or any(s.release or len(s.windows) > 1 or (s.pickup and any(problem.to_depot(s))) for s in stops)
        or (bool(problem.partner) and not all(s.pair and not any(problem.from_depot(s)) for s in stops))
    )


def _limits_routes(vehicle: Vehicle) -> bool:
    least = min(vehicle.max_duration, vehicle.max_distance, vehicle.max_driving)
    limited = vehicle.max_stops is not None or least < math.inf
    return limited or vehicle.reload or vehicle.rest is not None


def _is_priced_in_full(problem: Problem, vehicles: list[Vehicle]) -> bool:
    return (
        bool(problem.partner)
        or len({vehicle.speed_factor for vehicle in vehicles}) > 1
        or any(vehicle.reload or vehicle.home is not None or vehicle.later_rests for vehicle in vehicles)
        or any(stop.rank is not None or stop.windows[2:] for stop in problem.stops)
    )


def effort(problem: Problem, settings: Settings) -> int:
    """The factor on the automatic time limit."""
    vehicles, objective = [v for v in problem.vehicles if v.available], settings.objective_for(problem)
    if _is_priced_in_full(problem, vehicles):
        return PRICED_IN_FULL
    paid_time = objective == "cost" and any(vehicle.cost_per_hour for vehicle in vehicles)
    waiting = objective == "time" and any(stop.windows for stop in problem.stops)
    timed_in_detail = paid_time or waiting or settings.shares_work or problem.may_be_late
    tries_prices = settings.cluster or (settings.keep_drivers and problem.earlier)
    return DETAILED if problem.period or timed_in_detail or tries_prices or has_detailed_rules(problem) else 1
