"""Which of two ways to do the same work a dispatcher would send out."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from routeswarm.model.data.fleet import LONG_DAY
from routeswarm.model.data.plan import RELOAD, Route
from routeswarm.model.evaluation.schedule import RouteSchedule
from routeswarm.model.review import close_calls, longest_stretch
from routeswarm.solver.engine.solution import SAME_COST
from routeswarm.solver.engine.task import Task

LEGS_PER_VISIT = 100  # measuring so many legs takes as long as timing a visit

Visits = tuple[int, ...]


def before(ours: Sequence[float], theirs: Sequence[float]) -> bool:
    """Return whether `ours` comes first in dictionary order, apart from rounding errors."""
    for one, other in zip(ours, theirs, strict=True):
        if not math.isclose(one, other, rel_tol=SAME_COST, abs_tol=SAME_COST):
            return one < other
    return False


class Judge:
    def __init__(self, task: Task, must_end: Callable[[], bool]) -> None:
        self.must_end = must_end  # whether there is no time for further comparisons
        self.task, self.problem = task, task.problem
        demands = np.array([self.problem.amounts(stop.demand) for stop in self.problem.stops])
        demands = demands.reshape(len(self.problem.stops), len(self.problem.units.load))
        self._weights: list[float] = (demands / np.maximum(demands.sum(axis=0), 1e-9)).sum(axis=1).tolist()

    def dodged_break(self, timed: RouteSchedule) -> float:
        """Return the break's length if a long day takes it before its first stop or not at all; else 0."""
        rest = self.problem.vehicles[timed.route.vehicle].rest
        if not rest or longest_stretch(self.problem, timed) <= LONG_DAY:
            return 0.0
        kinds = [visit.kind for visit in timed.visits]
        return 0.0 if "break" in kinds[kinds.index("stop") :] else rest.duration

    def _value(self, timed: RouteSchedule) -> float:
        """Return the route's part in the objective, with its price.

        A dodged break counts, as the driver will take it.
        """
        hourly = self.problem.vehicles[timed.route.vehicle].cost_per_hour
        rate = {"time": 1.0, "cost": hourly / 60}.get(self.task.objective, 0.0)
        return self.task.measure(timed) + rate * self.dodged_break(timed) + self.task.price_of(timed.route)

    def _days(self, routes: Sequence[RouteSchedule]) -> tuple[float, ...]:
        """Return the measures of these routes that count before the order of the stops does."""
        return (
            sum(timed.lateness + timed.overtime for timed in routes),
            sum(1 for _ in close_calls(self.problem, routes)),
            sum(map(self._value, routes)),
            sum(longest_stretch(self.problem, timed) > LONG_DAY for timed in routes),
            sum(timed.duration for timed in routes),
            sum(timed.distance for timed in routes),
        )

    def improves(self, new: Sequence[RouteSchedule], old: Sequence[RouteSchedule], tie: bool) -> bool:
        """Return whether the new routes are better and no dearer. `tie` decides between equal days."""
        if any(timed.broken for timed in new):
            return False
        if before([sum(map(self._value, old))], [sum(map(self._value, new))]):
            return False
        return before((*self._days(new), not tie), (*self._days(old), True))

    def is_as_good(self, new: RouteSchedule, old: RouteSchedule) -> bool:
        """Return whether a route keeps the rules, and is no later, tighter or dearer, prices aside."""
        was, now = ((*self._days([timed])[:2], self.task.measure(timed)) for timed in (old, new))
        return not new.broken and not any(before([one], [other]) for one, other in zip(was, now, strict=True))

    def order(self, visits: Visits, legs: Sequence[float]) -> tuple[int, float, float]:
        """Return the doors called at, how far the goods are carried, and how far out the stops lie."""
        doors, carried, passed, driven, in_trip = 0, 0.0, 0.0, 0.0, 0.0
        for visit, leg in zip(visits, legs, strict=False):
            doors, driven, in_trip = (
                doors + (leg > 0),
                driven + leg,
                0.0 if visit == RELOAD else in_trip + leg,
            )
            if visit != RELOAD:
                carried, passed = carried + self._weights[visit] * in_trip, passed + driven
        return doors, carried, passed

    def path(self, route: Route) -> list[int]:
        """Return the places of a route from its depot on. An open route has no end."""
        vehicle = self.problem.vehicles[route.vehicle]
        places = [vehicle.depot if v == RELOAD else self.problem.place_of(v) for v in route.visits]
        return [vehicle.depot, *places, *([] if vehicle.end_depot is None else [vehicle.end_depot])]
