"""Evening out the days of a week: their numbers of routes before balancing, and their hours after it."""

from collections import defaultdict
from itertools import combinations

from routeswarm.model.evaluation.rhythm import rhythm_of
from routeswarm.solver.engine.annealer import Job
from routeswarm.solver.engine.improve import epoch_steps
from routeswarm.solver.engine.solution import SAME_COST, Solution, Tour, from_tours
from routeswarm.solver.engine.task import Task
from routeswarm.solver.engine.workers import Workers
from routeswarm.solver.hybrid.fleet_minimisation import insistent

_EPOCHS = 3  # in which the stops of a route must find room elsewhere
_MOST_SWAPS = 200  # that are priced, which bounds the time taken after the limit
_LEAST_MOVABLE = 0.5  # of the visits; if fewer have a choice of days, further routes would even out nothing


def on_even_days(workers: Workers, solution: Solution) -> tuple[Solution, list[int]]:
    """Return the solution with as even a number of routes each day as its stops allow.

    The idle vehicles that the days with too few routes should get come with it.
    """
    task = workers.task
    shares = _shares(task, solution)
    for day, share in shares.items():
        while len(own := _tours_on(task, solution, day)) > share and not workers.limits.interruption:
            leaving = min(own, key=lambda tour: len(tour.visits))
            staying = [tour for tour in solution.tours if tour is not leaving]
            tuning = insistent(task, solution, _EPOCHS * epoch_steps(task))
            job = Job(staying, leaving.stops, _lacking(task, solution, shares), tuning, workers.seed())
            moved = workers.run([job])[0].last
            if moved.unserved or task.late_charge(moved.tours) > task.late_charge(solution.tours):
                break
            solution = moved._replace(loss=solution.loss, unserved=solution.unserved)
    rhythms = [rhythm_of(task.problem, stop) for stop in range(len(task.problem.stops))]
    can_move = sum(len(rhythm.days) > rhythm.count for rhythm in rhythms) >= _LEAST_MOVABLE * len(rhythms)
    return solution, _lacking(task, solution, shares) if can_move else []


def with_even_hours(workers: Workers, solution: Solution) -> Solution:
    """Let whole routes swap days, where that costs nothing and brings the two days' hours closer."""
    task, tours = workers.task, list(solution.tours)
    durations = [task.timed(tour.route, tour.visits).duration for tour in tours]
    hours: dict[int, float] = defaultdict(float)
    for tour, duration in zip(tours, durations, strict=True):
        hours[task.day_of(tour.route)] += duration
    free, tries = [at for at, tour in enumerate(tours) if not task.in_series(tour.stops)], 0
    for one, other in [*combinations(free, 2)] * 2:
        first, second = tours[one], tours[other]
        days, moved = (task.day_of(first.route), task.day_of(second.route)), durations[one] - durations[other]
        if moved * (hours[days[0]] - hours[days[1]] - moved) > 0 and (tries := tries + 1) <= _MOST_SWAPS:
            swapped = [first._replace(route=second.route), second._replace(route=first.route)]
            priced = workers.annealer.price(task.instance, swapped)
            if sum(tour.cost for tour in priced) <= (first.cost + second.cost) * (1 + SAME_COST):
                tours[one], tours[other] = priced
                hours[days[0]], hours[days[1]] = hours[days[0]] - moved, hours[days[1]] + moved
    return from_tours(tours, solution.unserved, solution.loss)


def _tours_on(task: Task, solution: Solution, day: int) -> list[Tour]:
    return [tour for tour in solution.tours if task.day_of(tour.route) == day]


def _shares(task: Task, solution: Solution) -> dict[int, int]:
    """Return each day's number of routes: the least that is equal for all, as far as their fleets allow."""
    fleets: dict[int, int] = {}
    for routes in task.fleet.values():
        fleets[task.day_of(routes[0])] = fleets.get(task.day_of(routes[0]), 0) + len(routes)
    level = 1
    while sum(min(level, fleet) for fleet in fleets.values()) < len(solution.tours):
        level += 1
    return {day: min(level, fleet) for day, fleet in fleets.items()}


def _lacking(task: Task, solution: Solution, shares: dict[int, int]) -> list[int]:
    """Return the idle vehicles that bring each day up to its share, the largest first."""
    capacities = task.instance.vehicles["capacity"]
    idle = sorted(task.spares(solution.tours, max(shares.values())), key=lambda route: -capacities[route])
    lacking = []
    for day, share in shares.items():
        own = [route for route in idle if task.day_of(route) == day]
        lacking += own[: max(0, share - len(_tours_on(task, solution, day)))]
    return lacking
