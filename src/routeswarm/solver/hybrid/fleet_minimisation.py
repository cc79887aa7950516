"""The search for room: serve every stop with the fleet at hand, then with one vehicle fewer.

A stop gains weight for every step that it spends unserved, so the hard ones force their way in and
the easy ones take turns outside (after Christiaens and Vanden Berghe 2020, fleet minimisation).
"""

import math
from collections.abc import Sequence

import numpy as np

from routeswarm.model.data.legs import Floats
from routeswarm.solver.engine.annealer import Job
from routeswarm.solver.engine.batches import is_long
from routeswarm.solver.engine.improve import SPARES, base_tuning, epoch_steps, fixed_cost, mean_leg_cost
from routeswarm.solver.engine.solution import Solution, Tour, from_tours, joined
from routeswarm.solver.engine.task import Task
from routeswarm.solver.engine.terms import job_of
from routeswarm.solver.engine.workers import Workers
from routeswarm.solver.hybrid.route_exchange import tours_around
from routeswarm.solver.kernels.records import Tuning

MOST_TRIED_ALONE = 200  # unserved stops
TEMPERATURE = 1.0  # times the mean leg
NOTABLE_FIXED_SHARE = 0.1  # of a plan's cost: from here on it pays to try for fewer vehicles
TRADE_RATE = 0.7  # of such tries, in a mixed fleet: two routes give way to a large vehicle
MOST_SHED_STEPS = 200_000  # in one job, during which nothing is reported


class FleetMinimisation:
    """A swarm of one particle per thread, each on its own until one succeeds.

    It settles when the run reaches the fraction `until`, or when there is nothing more to gain.
    """

    def __init__(self, workers: Workers, start: Solution, shed_vehicles: bool, until: float) -> None:
        self._workers, self._shed, self._until = workers, shed_vehicles, until
        self.best, self._hopeless = start, _hopeless(workers, start.unserved)
        self._fullest = start._replace(unserved=tuple(set(start.unserved) - set(self._hopeless)))
        self._tuning = insistent(workers.task, start, epoch_steps(workers.task))
        self._positions: list[Solution] = []
        self._weights: list[Floats] = []
        self._aim()

    @property
    def mean(self) -> float:
        return self._workers.task.value(self.best)

    @property
    def settled(self) -> bool:
        return not self._positions or self._workers.limits.fraction >= self._until

    def _aim(self) -> None:
        """Set the particles on the next goal, or leave none if capacity alone rules it out."""
        task, solution = self._workers.task, self._fullest
        tours = sorted(solution.tours, key=lambda tour: len(tour.visits))
        fleet = [route for routes in task.fleet.values() for route in routes]
        if not solution.unserved:
            fleet = [tour.route for tour in tours[1:]] if self._shed else []
            solution = from_tours(tours[1:], tours[0].stops if tours else ())
        vehicles = task.instance.vehicles[fleet]
        room = np.where(vehicles.reload, math.inf, vehicles.capacity).sum()
        possible = (
            fleet
            and not is_long(task, solution.unserved)  # each job would begin by trying them all
            and room + 1e-6 >= task.instance.sites.demand[np.setdiff1d(task.sites, self._hopeless)].sum()
        )
        self._positions = [solution] * self._workers.threads if possible else []
        self._weights = [np.array(task.worths[: task.instance.stops]) for _ in self._positions]

    def evaluate(self) -> None:
        workers, task, short_of_room = self._workers, self._workers.task, bool(self._fullest.unserved)
        jobs = []
        for position, weights in zip(self._positions, self._weights, strict=True):
            allowed = math.inf if short_of_room else len(self._fullest.tours) - 1 - len(position.tours)
            spares = task.spares(position.tours, SPARES)[: None if allowed == math.inf else int(allowed)]
            jobs.append(
                Job(position.tours, position.unserved, spares, self._tuning, workers.seed(), weights=weights)
            )
        results = workers.run(jobs)
        self._positions = [result.last for result in results]
        lost = from_tours((), self._hopeless, sum(task.worths[site] for site in self._hopeless))
        for result in results:
            if (whole := joined([result.best, lost])).beats(self.best):
                self.best = whole
        if done := [result.best for result in results if not result.best.unserved]:
            self._fullest = min(done)
            self._aim()

    def move(self, inertia: float) -> None:
        """Do nothing: these particles do not attract one another."""

    def cross(self) -> None:
        """Do nothing: these particles have no crossover."""


def insistent(task: Task, plan: Solution, steps: int) -> Tuning:
    temperature = TEMPERATURE * mean_leg_cost(task, plan)
    return base_tuning(task)._replace(steps=steps, temperature=temperature, insistent=True)


def pays_to_shed(task: Task, plan: Solution) -> bool:
    prices = sum(tour.price for tour in plan.tours)
    fixed = fixed_cost(task, plan) - task.late_charge(plan.tours) - prices
    return fixed > NOTABLE_FIXED_SHARE * abs(plan.cost - prices)


def with_fewer_vehicles(workers: Workers, plan: Solution, steps: int) -> Solution:
    """Drop a route if `steps` steps find room for its stops, and more while that is cheaper."""
    task, random, first = workers.task, workers.random, plan
    while steps > 0 and len(plan.tours) > 1:
        shortest, *staying = sorted(plan.tours, key=lambda tour: len(tour.visits))
        leaving, offered = [shortest], task.spares(plan.tours, 1) if len(task.fleet) > 1 else []
        if offered and random.random() < TRADE_RATE:
            leaving, staying = tours_around(task, plan, task.sites[random.integers(len(task.sites))], 0, 2)
            sizes = task.instance.vehicles["capacity"][offered] * random.uniform(0.6, 1, len(offered))
            offered = [offered[np.argmax(sizes)]]
        else:
            offered = []
        waiting = [stop for tour in leaving for stop in tour.stops]
        tuning = insistent(task, plan, min(steps, MOST_SHED_STEPS))
        [result] = workers.run([Job(staying, waiting, offered, tuning, workers.seed())])
        leaner = result.last._replace(loss=plan.loss, unserved=plan.unserved)
        if result.last.unserved or not (plan is first or leaner.beats(plan)):
            break
        plan, steps = leaner, steps - result.steps - len(waiting)
    return plan


def _hopeless(workers: Workers, unserved: Sequence[int]) -> list[int]:
    """The stops that no vehicle can serve even alone, on which the search would waste its time."""
    task = workers.task
    jobs = sorted({job_of(task.instance, stop) for stop in unserved[:MOST_TRIED_ALONE]})
    left, routes = {stop for job in jobs for stop in job}, [routes[0] for routes in task.fleet.values()]
    turns = max(len(jobs), len(routes))
    for turn in range(turns if jobs else 0):  # over the turns, each stop meets each kind of vehicle
        meetings = ((route, (turn + index) % turns) for index, route in enumerate(routes))
        alone = [Tour(route, jobs[index], 0.0) for route, index in meetings if index < len(jobs)]
        priced = workers.annealer.price(task.instance, alone)
        left -= {stop for tour in priced if tour.cost < math.inf for stop in tour.visits}
    return sorted(left)
