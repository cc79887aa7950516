"""Placing stops in a plan while disturbing the others as little as possible."""

from collections.abc import Sequence

from routeswarm.solver.engine.annealer import Job
from routeswarm.solver.engine.batches import is_long
from routeswarm.solver.engine.improve import SPARES, base_tuning, complete, mean_leg_cost
from routeswarm.solver.engine.solution import Solution, Tour
from routeswarm.solver.engine.workers import Workers

_STEPS_PER_STOP = 300
_MOST_STEPS = 30_000
_WIDENING = (2, 4, 8, 16, 32, 64)  # nearest stops that may give way to one that does not fit
_MOST_SHUFFLES = 20


def fit(workers: Workers, tours: Sequence[Tour], new: list[int], may_shuffle: bool) -> Solution:
    """Place the `new` stops. Others move only if `may_shuffle`, and a new one fits no other way."""
    solution = complete(workers, tours, new)
    if is_long(workers.task, solution.unserved):  # each job would begin by trying them all, whatever the time
        return solution
    solution = _anneal(workers, solution, new, new, min(_MOST_STEPS, _STEPS_PER_STOP * len(new)))
    for stop in solution.unserved[:_MOST_SHUFFLES] if may_shuffle else ():
        for count in _WIDENING:
            if stop not in solution.unserved or workers.limits.interruption:
                break
            movable = [*workers.task.instance.near.stop[stop, :count].tolist(), *solution.unserved]
            trial = _anneal(workers, solution, [stop], movable, _STEPS_PER_STOP * 5)
            if set(trial.unserved) < set(solution.unserved):
                solution = trial
    return solution


def _anneal(
    workers: Workers, solution: Solution, focus: list[int], movable: list[int], steps: int
) -> Solution:
    task = workers.task
    temperature = 0.1 * mean_leg_cost(task, solution)
    tuning = base_tuning(task)._replace(
        steps=steps, temperature=temperature, tail_rate=0.0, spare_rate=0.0, opening_rate=0.0, switch_rate=0.0
    )
    spares = task.spares(solution.tours, SPARES)
    return workers.run(
        [Job(solution.tours, solution.unserved, spares, tuning, workers.seed(), focus, movable)]
    )[0].best
