"""Keeping a margin before windows close, wherever that costs no stop.

The search sees a margin as a window that closes sooner, so this switches stops between the two ends.
"""

import math
from collections.abc import Sequence

import numpy as np

from routeswarm.model.data.plan import without_empty_trips
from routeswarm.solver.engine.annealer import Job
from routeswarm.solver.engine.improve import SPARES, base_tuning, complete
from routeswarm.solver.engine.solution import Solution, Tour, from_tours
from routeswarm.solver.engine.terms import job_of
from routeswarm.solver.engine.workers import Workers

_MOST_MOVED = 100  # stops that are offered another place, one by one


class Margins:
    def __init__(self, workers: Workers) -> None:
        self._workers, self._task = workers, workers.task
        self._tables = [workers.task.instance.sites, *workers.task.instance.week.sites]
        sites = self._real = np.stack(self._tables)
        self._aimed = sites.copy()
        for ready, due in (("ready", "first_due"), ("second_ready", "due")):
            self._aimed[due] = (sites[due] - self._task.problem.margin).clip(sites[ready], sites[due])

    def keep(self, stops: Sequence[int]) -> None:
        for sites, aimed in zip(self._tables, self._aimed, strict=True):
            sites[list(stops)] = aimed[list(stops)]

    def waive(self, stops: Sequence[int]) -> None:
        for sites, real in zip(self._tables, self._real, strict=True):
            sites[list(stops)] = real[list(stops)]

    def allow_lateness(self) -> None:
        """From now on a stop whose margin is waived may be late, up to its cap."""
        self.waive(self._task.sites)
        self._task.allow_lateness()
        self._real = np.stack(self._tables)

    def filled(self, solution: Solution) -> Solution:
        """Return the solution with every further stop that fits once no margin is kept."""
        self.waive(self._task.sites)
        return complete(self._workers, solution.tours, solution.unserved)

    def regained(self, solution: Solution) -> Solution:
        """Return a solution of the same stops, in which each keeps its margin wherever a route allows."""
        self.waive(self._task.sites)
        tight = [stop for tour in solution.tours for stop in self._keep_on(tour, tour.stops)]
        tours = self._workers.annealer.price(self._task.instance, solution.tours)
        for stop in tight[:_MOST_MOVED]:
            if self._workers.limits.interruption:
                break
            tours = self._moved(tours, stop)
        return from_tours(tours, solution.unserved, solution.loss)

    def _keep_on(self, tour: Tour, stops: list[int]) -> list[int]:
        """Keep these stops' margins on the tour, and return those it has no time for, found by halving."""
        self.keep(stops)
        if self._workers.annealer.price(self._task.instance, [tour])[0].cost < math.inf:
            return []
        self.waive(stops)
        half = len(stops) // 2
        return self._keep_on(tour, stops[:half]) + self._keep_on(tour, stops[half:]) if half else stops

    def _moved(self, tours: list[Tour], stop: int) -> list[Tour]:
        workers, task = self._workers, self._task
        leaving = job_of(task.instance, stop)
        rest = [
            t._replace(visits=without_empty_trips(v for v in t.visits if v not in leaving)) for t in tours
        ]
        rest = [tour for tour in rest if tour.visits]
        self.keep([stop])
        job = Job(rest, [stop], task.spares(rest, SPARES), base_tuning(task), workers.seed())
        moved = workers.run([job])[0].last
        if moved.unserved or task.late_charge(moved.tours) > task.late_charge(tours):
            self.waive([stop])
            return tours
        return list(moved.tours)
