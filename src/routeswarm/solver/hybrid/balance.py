"""Evening out working time, by charging for the square of what a route takes beyond the mean."""

import copy
import math

from routeswarm.model.data.plan import without_empty_trips
from routeswarm.solver.engine.improve import fixed_cost, repriced
from routeswarm.solver.engine.solution import Solution, Tour, from_tours
from routeswarm.solver.engine.task import Task
from routeswarm.solver.engine.terms import in_detail, job_of
from routeswarm.solver.engine.workers import Workers
from routeswarm.solver.hybrid.even_days import on_even_days
from routeswarm.solver.hybrid.swarm import HybridSwarm
from routeswarm.solver.settings import SwarmParameters

WEIGHT = 20.0  # a route that takes a tenth longer than the mean is charged a fifth of a route's cost
SHARE_OF_MEAN = 0.85  # with all vehicles out the charge starts lower, or one would keep a token route
BONUS = 1000.0  # times the dearest route


class BalancingSwarm:
    """The hybrid swarm with a charge on uneven working time. It reports costs without the charge.

    With `use_all`, a route earns a bonus that outweighs any cost, so that no vehicle is left idle.
    """

    def __init__(
        self,
        workers: Workers,
        parameters: SwarmParameters,
        start: Solution,
        use_all: bool,
        until: float = 1.0,
    ) -> None:
        self._workers = workers
        self._charged = charged = copy.copy(workers)  # the same threads on another task
        start, further = (
            on_even_days(workers, start) if workers.task.instance.weekly and not use_all else (start, [])
        )
        charged.task = _with_charge(workers, start, further, use_all)
        self._swarm = HybridSwarm(charged, parameters, repriced(charged, start), until)
        self._found, self.best = self._swarm.best, start
        self.move, self.cross = self._swarm.move, self._swarm.cross

    @property
    def mean(self) -> float:
        plans = [particle.best for particle in self._swarm.particles] or [self._found]
        values = [self._workers.task.value(repriced(self._workers, plan)) for plan in plans]
        return sum(values) / len(values)

    @property
    def settled(self) -> bool:
        return self._swarm.settled

    def evaluate(self) -> None:
        self._swarm.evaluate()
        self._workers.steps = self._charged.steps
        if self._found is not self._swarm.best:
            self._found, self.best = self._swarm.best, repriced(self._workers, self._swarm.best)


def on_all_vehicles(workers: Workers, solution: Solution) -> Solution:
    """Give each idle vehicle a stop that it can serve, taken from one of the longest routes."""
    task, tours = workers.task, list(solution.tours)
    refused: set[tuple[int, int]] = set()  # kinds of vehicle and stops
    for route in task.spares(tours, len(task.sites)):
        donors = sorted((t for t in tours if len(t.visits) > 1), key=lambda tour: -len(tour.visits))
        for donor, stop in ((tour, site) for tour in donors for site in reversed(tour.stops)):
            if (task.kind_of[route], stop) in refused or not task.instance.allowed[stop, task.kind_of[route]]:
                continue
            if task.day_of(route) != task.day_of(donor.route) and task.in_series([stop]):
                continue
            job = job_of(task.instance, stop)
            rest = donor._replace(visits=without_empty_trips(v for v in donor.visits if v not in job))
            parts = workers.annealer.price(task.instance, [rest, Tour(route, job, 0.0)])
            sound = rest.visits and all(part.cost < math.inf for part in parts)
            if sound and task.late_charge(parts) <= task.late_charge([donor]):
                tours = [*(tour for tour in tours if tour is not donor), *parts]
                break
            refused.add((task.kind_of[route], stop))
    return from_tours(tours, solution.unserved, solution.loss)


def _with_charge(workers: Workers, start: Solution, further: list[int], use_all: bool) -> Task:
    """Return the task with a charge on working beyond the mean.

    The charge rewards every further vehicle, so only `start`'s and `further` are offered unless `use_all`.
    """
    task = copy.copy(workers.task)
    vehicles = task.instance.vehicles.copy()
    vehicles.time_rate += 1.0  # for a moment, to read the durations off the costs
    task.instance = in_detail(task.instance._replace(vehicles=vehicles))
    worked = sum(tour.cost for tour in workers.annealer.price(task.instance, start.tours)) - start.cost
    vehicles.time_rate = workers.task.instance.vehicles.time_rate
    vehicles.fair_share = mean = worked / (len(start.tours) + len(further))
    vehicles.balance_rate = (
        WEIGHT * (start.cost - fixed_cost(task, start)) / (worked * mean) if mean > 1e-6 else 0.0
    )
    if use_all:
        vehicles.fair_share = SHARE_OF_MEAN * mean
        dearest = max(tour.cost - task.late_charge([tour]) for tour in start.tours)
        vehicles.fixed -= BONUS * (dearest + vehicles.fixed.max() + 1e-6)
        return task
    used = {tour.route for tour in start.tours}.union(further)
    in_use = {kind: [route for route in routes if route in used] for kind, routes in task.fleet.items()}
    task.fleet = {kind: routes for kind, routes in in_use.items() if routes}
    return task
