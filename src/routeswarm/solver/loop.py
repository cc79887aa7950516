"""The GA-PSO of Xu et al. (2015), section 4.4. This one loop drives every method."""

from collections.abc import Callable
from typing import Protocol

from routeswarm.solver.engine.limits import Limits
from routeswarm.solver.engine.solution import Solution
from routeswarm.solver.engine.task import Task
from routeswarm.solver.progress import Ending, Progress, Sample
from routeswarm.solver.settings import Settings, SwarmParameters

_REPORT_SECONDS = 1 / 30
_PLAN_SECONDS_PER_STOP = 2e-5  # large plans are shown less often, or showing them would slow the search
_MOST_SAMPLES = 2000


class Swarm(Protocol):
    """Steps 1 and 2, parameters and first positions, are its constructor."""

    @property
    def best(self) -> Solution: ...

    @property
    def mean(self) -> float:
        """The particles' mean `Task.value`."""

    @property
    def settled(self) -> bool:
        """More iterations would be of no use."""

    def evaluate(self) -> None:
        """Steps 3-5: decode the particles, rate them, and update the personal and global bests."""

    def move(self, inertia: float) -> None:
        """Step 6: Eq. 11."""

    def cross(self) -> None:
        """Step 8: Eq. 13-16."""


def inertia(parameters: SwarmParameters, fraction: float) -> float:
    """Eq. 12, where `fraction` is eta / eta_max."""
    return parameters.inertia_start - (parameters.inertia_start - parameters.inertia_end) * fraction


class History:
    """Keeps the fitness history, thinned to a bounded length, and passes progress on."""

    def __init__(self, task: Task, limits: Limits, on_progress: Callable[[Progress], None] | None) -> None:
        self.samples: list[Sample] = []
        self._task, self._limits, self._on_progress = task, limits, on_progress
        self._stride = 1
        self._shown: Solution | None = None
        self._followed: Solution | None = None
        self._next_report = self._next_plan = 0.0

    def unserved(self, solution: Solution) -> int:
        return len(solution.unserved) + len(self._task.problem.omitted)

    def record(self, best: Solution, mean: float, final: bool = False) -> None:
        task, limits, now = self._task, self._limits, self._limits.elapsed
        value = task.value(best) + task.frozen_value
        sample = Sample(now, limits.iteration, value, mean + task.frozen_value, self.unserved(best))
        if len(self.samples) >= _MOST_SAMPLES:
            self.samples, self._stride = self.samples[::2], 2 * self._stride
        if final or limits.iteration % self._stride == 0:
            self.samples.append(sample)
        if limits.iterations is not None and not final and best is not self._followed:
            # Routes keep the vehicles of the last plan made. To repeat, that must not depend on the clock.
            task.plan(best)
            self._followed = best
        if self._on_progress and not final and now >= self._next_report:
            plan = None
            if best is not self._shown and now >= self._next_plan:
                plan, self._shown = task.plan(best), best
                self._next_plan = now + _PLAN_SECONDS_PER_STOP * len(task.sites)
            self._next_report = now + _REPORT_SECONDS
            fraction = max(limits.fraction, now / limits.seconds if limits.seconds else 0.0)
            self._on_progress(Progress(sample, min(1.0, fraction), plan))


def run_swarm(swarm: Swarm, settings: Settings, task: Task, limits: Limits, history: History) -> Ending:
    while True:
        swarm.evaluate()
        limits.iteration += 1
        best = swarm.best
        history.record(best, swarm.mean)
        # Step 7 comes before step 6 here, because nothing would read the last move.
        if (
            settings.target is not None
            and not best.unserved
            and task.value(best) + task.frozen_value <= settings.target
        ):
            return "target"
        if ending := limits.ending or ("settled" if swarm.settled else None):
            return ending
        swarm.move(inertia(settings.swarm, limits.fraction))
        swarm.cross()
