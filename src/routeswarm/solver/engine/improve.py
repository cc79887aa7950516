"""Builds first solutions and anneals existing ones, on all of the run's threads."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from routeswarm.solver.engine.annealer import Job, Result
from routeswarm.solver.engine.batches import MOST_TRIALS, NEARBY_STOPS, Batches, is_long
from routeswarm.solver.engine.preferences import with_prices
from routeswarm.solver.engine.regions import regions
from routeswarm.solver.engine.solution import Solution, Tour, from_tours, joined
from routeswarm.solver.engine.task import Task
from routeswarm.solver.engine.terms import with_partners
from routeswarm.solver.engine.week import region_pins
from routeswarm.solver.engine.workers import Workers
from routeswarm.solver.kernels.records import FIRST_ROUTE, Nodes, Tuning

SPARES = 2  # idle vehicles of each kind that a job may bring in
EPOCH_STEPS = 3000
REGION_STOPS = 1000  # a region of this size stays in a core's cache
FEWEST_REGION_TOURS = 4
PAIRED_RUIN = 0.8  # of the stops removed, since their partners come on top
ONE_DAY_RATE, SERIES_RATE, LEAST_CROSSING = 0.2, 0.9, 0.2  # see `Tuning`
TIED_RUIN = 1.4, 0.7  # times a ruin's stops and longest string, as a new pattern needs room on several days
_SAMPLED_AREAS = 20


class Epoch(NamedTuple):
    solution: Solution
    tuning: Tuning
    recent_gaps: Nodes  # changed in place


def base_tuning(task: Task) -> Tuning:
    crowding = min(3.0, math.sqrt(task.stops_per_address))  # a ruin should still span several addresses
    plain, vehicles = Tuning(), task.instance.vehicles[FIRST_ROUTE:]
    if task.instance.weekly:
        plain = _for_a_week(task, plain)
    return plain._replace(
        mean_removed=plain.mean_removed * crowding * (PAIRED_RUIN if task.instance.paired else 1),
        longest_string=plain.longest_string * crowding,
        lowest_rate=float((vehicles.rate + vehicles.time_rate * task.instance.travel.pace).min()),
        service_rate=float(vehicles.time_rate.min()),
        switch_rate=0.05 if len(task.fleet) > 1 else 0.0,
    )


def _for_a_week(task: Task, tuning: Tuning) -> Tuning:
    """Return the tuning with as many moves across days as the stops leave room for."""
    instance = task.instance
    tied = float(((instance.week.series_of > 0) | ~instance.allowed.all(axis=1))[task.sites].mean())
    return tuning._replace(
        one_day_rate=ONE_DAY_RATE * tied,
        series_rate=SERIES_RATE,
        mean_removed=tuning.mean_removed * TIED_RUIN[0] ** tied,
        longest_string=tuning.longest_string * TIED_RUIN[1] ** tied,
        crossing_rate=max(LEAST_CROSSING, (1 - tied) ** 4),
    )


def fixed_cost(task: Task, solution: Solution) -> float:
    """Return the part of a plan's cost that its legs do not cause: fixed costs, lateness and prices."""
    fixed = task.instance.vehicles["fixed"][[tour.route for tour in solution.tours]]
    return float(fixed.sum()) + task.late_charge(solution.tours) + sum(tour.price for tour in solution.tours)


def repriced(workers: Workers, solution: Solution) -> Solution:
    """Return the solution with the costs and prices that hold now."""
    tours = workers.annealer.price(workers.task.instance, solution.tours)
    return from_tours(tours, solution.unserved, solution.loss)


def epoch_steps(task: Task) -> int:
    """Return the steps in one job of annealing: some 20 ms of work, or less on a small problem."""
    return min(EPOCH_STEPS, 100 * len(task.sites))


def mean_leg_cost(task: Task, solution: Solution) -> float:
    """Return the mean cost of a leg, which scales temperatures. Fixed costs and service are left out."""
    legs = sum(len(tour.visits) + 1 for tour in solution.tours)
    cost = solution.cost - fixed_cost(task, solution)
    if rate := task.instance.vehicles["time_rate"][FIRST_ROUTE:].min():
        service = task.instance.sites["service"]
        cost = max(
            cost - rate * (service[task.sites].sum() - service[list(solution.unserved)].sum()), cost / 100
        )
    return max(float(cost) / max(1, legs), 1e-9)


def complete(workers: Workers, tours: Sequence[Tour], waiting: Sequence[int] | None = None) -> Solution:
    """Insert stops, by default all missing ones, until no gap anywhere can take another.

    A long list ends with the run's time, or at Stop. `workers.tried` tells which stops had their turn.
    """
    if waiting is None:
        waiting = workers.random.permutation(workers.task.missing_from(tours)).tolist()
    if is_long(workers.task, waiting):
        return _in_batches(workers, tours, waiting)
    workers.tried.update(waiting)
    return _inserted(workers, base_tuning(workers.task), tours, waiting)


def _inserted(
    workers: Workers,
    tuning: Tuning,
    tours: Sequence[Tour],
    waiting: Sequence[int],
    busy: Collection[Tour] = (),
) -> Solution:
    """Insert the stops in these tours, or in new ones on vehicles that are not `busy` with others."""
    task, count = workers.task, SPARES + len(waiting) // 10
    while True:
        waiting = sorted(waiting, key=task.worths.__getitem__, reverse=True)
        spares = task.spares([*tours, *busy], count)
        solution = workers.run([Job(tours, waiting, spares, tuning, workers.seed())])[0].last
        if not solution.unserved or set(solution.unserved) == set(waiting):
            return solution
        tours, waiting, count = solution.tours, solution.unserved, 2 * count


def _in_batches(workers: Workers, start: Sequence[Tour], waiting: Sequence[int]) -> Solution:
    """Insert stops area by area on the routes nearby, then try those that are left on all routes.

    The first round of a run's first plan may go on after the search's time.
    """
    task, limits, batches = workers.task, workers.limits, Batches(workers.task)
    tuning, priced = base_tuning(task), workers.annealer.price(task.instance, start)
    tours = {tour.route: tour for tour in priced if tour.cost < math.inf}
    route_of = {stop: tour.route for tour in tours.values() for stop in tour.stops}
    dissolved = [stop for tour in priced if tour.route not in tours for stop in tour.stops]
    waiting = [*dissolved, *with_partners(task.instance, waiting)]

    def insert(batch: list[int], among: list[Tour]) -> None:
        for tour in among:
            del tours[tour.route]
        shuffled = batches.shuffled(batch, workers.random)
        for tour in _inserted(workers, tuning, among, shuffled, tours.values()).tours:
            tours[tour.route] = tour
            route_of.update(dict.fromkeys(tour.stops, tour.route))

    def left() -> list[int]:
        return [stop for stop in waiting if stop not in route_of]

    must_end = (lambda: limits.interruption) if workers.tried else limits.first_call()
    for number, batch in enumerate(batches.of(waiting, NEARBY_STOPS)):
        if must_end() and (tours or number):
            break
        insert(batch, batches.nearby(batch, route_of, tours))
    for batch in batches.of(left(), MOST_TRIALS // len(task.sites)):
        if limits.interruption:
            break
        insert(batch, list(tours.values()))
        workers.tried.update(batch)
    workers.tried.update(route_of)
    unserved = sorted(left())
    return from_tours(tours.values(), unserved, float(np.array(task.worths)[unserved].sum()))


def start_pricing(workers: Workers, cluster: bool) -> None:
    """Turn on the task's prices, if it has any. A plan by plain insertion gives their scale."""
    task = workers.task
    if task.sites and task.fleet and (cluster or task.instance.prices.size):
        leg = mean_leg_cost(task, _plain_plan(workers))
        task.instance = with_prices(task.instance, leg, task.chart() if cluster else None)
        workers.tried.clear()


def _plain_plan(workers: Workers) -> Solution:
    """Return a plan by insertion. Of a long list it takes only a few areas, evenly spread."""
    task = workers.task
    tours = task.starting_tours()
    if not is_long(task, waiting := task.missing_from(tours)):
        return complete(workers, tours)
    areas = list(Batches(task).of(waiting, NEARBY_STOPS))
    sample = [stop for area in areas[:: math.ceil(len(areas) / _SAMPLED_AREAS)] for stop in area]
    plan = complete(workers, tours, sample)
    return plan._replace(unserved=tuple(task.missing_from(plan.tours)))


def region_count(workers: Workers, solution: Solution, solutions: int) -> int:
    """Return how many regions to cut a solution into: more if it is large or threads would idle."""
    wanted = max(math.ceil(len(workers.task.sites) / REGION_STOPS), math.ceil(workers.threads / solutions))
    wanted += -wanted % (workers.threads // math.gcd(workers.threads, solutions))  # no thread left idle
    return max(1, min(wanted, len(solution.tours) // FEWEST_REGION_TOURS))


def improve(workers: Workers, epochs: Sequence[Epoch]) -> list[Result]:
    """Anneal each solution for `tuning.steps` per region."""
    task, jobs, counts = workers.task, [], []
    for solution, tuning, recent_gaps in epochs:
        parts = regions(task, solution, region_count(workers, solution, len(epochs)), workers.random)
        spares = np.array(task.spares(solution.tours, SPARES * len(parts)), np.intp)
        spares = np.roll(spares, workers.random.integers(len(parts)))
        counts.append(len(parts))
        pins = region_pins(task.instance, parts, workers.random)
        for index, (tours, unserved) in enumerate(parts):
            idle = spares[index :: len(parts)].tolist()
            jobs.append(
                Job(tours, unserved, idle, tuning, workers.seed(), recent_gaps=recent_gaps, pins=pins)
            )
    strict = all(epoch.tuning.penalty == math.inf for epoch in epochs)  # a soft one needs its last steps
    results, merged = iter(workers.run(jobs, end_together=strict)), []
    for count in counts:
        lasts, bests, steps, seen = zip(*(next(results) for _ in range(count)), strict=True)
        merged.append(Result(joined(lasts), joined(bests), sum(steps), sum(seen, ())))
    return merged
