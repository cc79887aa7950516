"""The threads of a run. Under an iteration limit, results never depend on which thread did what."""

import itertools
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from types import TracebackType
from typing import Self, TypeVar

import numpy as np

from routeswarm.solver.engine.annealer import Annealer, Job, Result
from routeswarm.solver.engine.limits import Limits
from routeswarm.solver.engine.task import Task
from routeswarm.solver.kernels.search.neighbours import find_neighbours

T = TypeVar("T")
R = TypeVar("R")

_POLL_SECONDS = 0.02
_PAIRS_PER_SLICE = 2_000_000  # of the neighbour search
_NEIGHBOURS_UNTIL = 0.1  # of the run
_HURRIED_CANDIDATES = 100


class Workers:
    """While work runs, the calling thread watches the limits and raises `halt` for the kernels."""

    def __init__(self, task: Task, limits: Limits, threads: int, seed: int) -> None:
        self.task, self.limits, self.threads = task, limits, threads
        self.random = np.random.default_rng(seed)
        self.halt = np.zeros(1, np.bool_)
        self.steps = 0
        self.tried: set[int] = set()  # stops that have had a place, or been tried on every route
        self._pool = ThreadPoolExecutor(threads, "routeswarm-solver")
        self._local = threading.local()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        self.halt[0] = True
        self._pool.shutdown(cancel_futures=True)

    @property
    def annealer(self) -> Annealer:
        """The annealer of the current thread."""
        if not hasattr(self._local, "annealer"):
            self._local.annealer = Annealer(self.task.instance)
        annealer: Annealer = self._local.annealer
        return annealer

    def seed(self) -> int:
        return int(self.random.integers(1 << 62))

    def map(self, function: Callable[[T], R], items: Sequence[T]) -> list[R]:
        self.halt[0] = self.limits.interruption is not None
        futures = [self._pool.submit(function, item) for item in items]
        while wait(futures, _POLL_SECONDS).not_done:
            if self.limits.interruption:
                self.halt[0] = True
        return [future.result() for future in futures]

    def run(self, jobs: Sequence[Job], end_together: bool = False) -> list[Result]:
        """If `end_together`, the last jobs are cut short rather than keep a thread waiting.

        Not so under an iteration limit, because runs would no longer repeat.
        """
        end_together &= self.limits.iterations is None and len(jobs) >= self.threads
        finished = itertools.count(1)

        def work(job: Job) -> Result:
            result = self.annealer.run(self.task.instance, job, self.halt)
            if end_together and next(finished) > len(jobs) - self.threads:
                self.halt[0] = True
            return result

        results = self.map(work, jobs)
        self.halt[0] = self.limits.interruption is not None
        self.steps += sum(result.steps for result in results)
        return results

    def find_neighbours(self) -> None:
        """Fill the neighbour lists. Once time is short, only stops with close numbers are compared."""
        instance = self.task.instance
        size = max(1, _PAIRS_PER_SLICE // max(1, instance.stops))
        until = self.limits.fraction + _NEIGHBOURS_UNTIL

        def find(first: int) -> None:
            last = min(instance.stops, first + size)
            hurried = self.halt[0] or self.limits.fraction > until
            find_neighbours(instance, first, last, _HURRIED_CANDIDATES if hurried else instance.stops)

        self.map(find, range(0, instance.stops, size))
