"""What a route costs once its driver holds one: the objective, and a price for all that would change.

Prices are in mean legs of the day, so they suit any objective and any size of town.
"""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Sequence

from routeswarm.model.data.preferences import Preference
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.under_way import FETCH
from routeswarm.model.evaluation.schedule import RouteSchedule, Schedule
from routeswarm.model.review import close_calls
from routeswarm.model.under_way.changes import NOTICEABLE, compared
from routeswarm.solver.engine.preferences import preferences_of
from routeswarm.solver.settings import Settings

TELLING = 0.5  # a driver must be told
NEW_DRIVER = 0.5  # a stop goes to another driver
NEW_DAY = 2.0  # and also to another day
NEW_ORDER = 0.12  # a stop is out of its order
HOUR_MOVED = 0.25  # a stop's time moves by an hour

_CALL_AGAIN = 2.0  # at a broken-down vehicle
_MINUTE_LATE = 0.5
_CLOSE_CALL = 1.0  # a stop starts within the margin
_HOUR_UNEVEN = 4.0  # a route is an hour off the mean, where work is to be even
_VEHICLE = 1000.0  # one more where the fewest are wanted, or one less where all are


class Worth:
    """Judges routes. `usual` is a good plan of the day, from which the mean leg and route are taken.

    Unless the routes are to be `steady`, a change costs nothing.
    """

    def __init__(self, usual: Schedule, settings: Settings, steady: bool) -> None:
        self.problem = problem = usual.plan.problem
        self._settings, self._objective, self._steady = settings, settings.objective_for(problem), steady
        routes = [timed for timed in usual.routes if math.isfinite(timed.duration + timed.distance)]
        fixed = sum(problem.vehicles[timed.route.vehicle].fixed_cost for timed in routes)
        total = sum(map(self._cost, routes)) - (fixed if self._objective == "cost" else 0.0)
        self._leg = total / sum(len(timed.route.visits) + 1 for timed in routes) if total > 0 else 1.0
        self._mean_duration = sum(timed.duration for timed in routes) / max(1, len(routes))
        # For each stop that a driver was given, the vehicle and the start.
        self.promised = {
            stop: (vehicle, start)
            for vehicle, own in problem.given.items()
            for stop, start in own.visits
            if stop >= 0
        }
        self._preferences: dict[int, list[Preference]] = {}
        for preference in preferences_of(problem, settings):
            self._preferences.setdefault(preference.stop, []).append(preference)

    def of(self, vehicle: int, timed: RouteSchedule | None) -> float:
        """Return the cost of a vehicle's route, or of leaving it idle, in mean legs."""
        own = self._cost(timed) / self._leg + self._aims(timed) if timed else 0.0
        return own + self._disturbance(vehicle, timed) if self._steady else own

    def _cost(self, timed: RouteSchedule) -> float:
        return {"time": timed.duration, "cost": timed.cost}.get(self._objective, timed.distance)

    def _aims(self, timed: RouteSchedule) -> float:
        """Price what the planner wants beside a low cost."""
        settings, (vehicle, visits) = self._settings, timed.route
        fetches = [visit for visit in visits if visit <= FETCH]
        wishes = (wish for visit in visits for wish in self._preferences.get(visit, ()))
        return (
            _MINUTE_LATE * (timed.lateness + timed.overtime)
            + _CLOSE_CALL * sum(1 for _ in close_calls(self.problem, [timed]))
            + _CALL_AGAIN * (len(fetches) - len(set(fetches)))
            + _VEHICLE * ((self._objective == "vehicles") - settings.use_all_vehicles)
            + _HOUR_UNEVEN * settings.shares_work * abs(timed.duration - self._mean_duration) / 60
            + sum(wish.strength for wish in wishes if vehicle not in wish.vehicles)
        )

    def _disturbance(self, vehicle: int, timed: RouteSchedule | None) -> float:
        fleet, (was, now) = self.problem.vehicles, compared(self.problem, vehicle, timed)
        promises = [(*self.promised[stop], start) for stop, start in now.items() if stop in self.promised]
        moved = sum(max(0.0, abs(start - promise) - NOTICEABLE) for _, promise, start in promises)
        return (
            TELLING * (vehicle in self.problem.given and bool(list(was) != list(now) or moved))
            + NEW_DRIVER * sum(driver != vehicle for driver, _, _ in promises)
            + NEW_DAY * sum(fleet[driver].day != fleet[vehicle].day for driver, _, _ in promises)
            + NEW_ORDER * len(out_of_order(list(was), list(now)))
            + HOUR_MOVED * moved / 60
        )


def out_of_order(was: Sequence[int], now: Sequence[int]) -> list[int]:
    """Return the fewest stops of both lists without which the others are in their old order."""
    place = {stop: at for at, stop in enumerate(was)}
    kept = [stop for stop in now if stop in place]
    runs: list[tuple[int, ...]] = []  # of each length, the rising run that ends lowest
    for stop in kept:
        length = bisect_left(runs, place[stop], key=lambda run: run[-1])
        runs[length : length + 1] = [(*(runs[length - 1] if length else ()), place[stop])]
    longest = set(runs[-1] if runs else ())
    return [stop for stop in kept if place[stop] not in longest]


def loss(problem: Problem, unserved: Collection[int]) -> tuple[float, ...]:
    """Return what leaving these stops out counts for. It goes before any cost."""
    left = Counter(problem.stops[stop].priority for stop in unserved)
    if problem.priorities_add_up:
        return sum(left.elements()), left.total()
    return tuple(left[level] for level in sorted({stop.priority for stop in problem.stops}, reverse=True))
