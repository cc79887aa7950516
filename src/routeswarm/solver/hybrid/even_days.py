"""Before a week's work is balanced, its routes are shared evenly among the days."""

from routeswarm.model.evaluation.rhythm import rhythm_of
from routeswarm.solver.engine.annealer import Job
from routeswarm.solver.engine.improve import epoch_steps
from routeswarm.solver.engine.solution import Solution, Tour
from routeswarm.solver.engine.task import Task
from routeswarm.solver.engine.workers import Workers
from routeswarm.solver.hybrid.fleet_minimisation import insistent

_EPOCHS = 3  # in which the stops of a route must find room elsewhere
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
