"""Finished runs, kept for comparing, restoring and replaying."""

from dataclasses import dataclass
from typing import NamedTuple

from routeswarm.model.data.plan import Route
from routeswarm.planner.editing.state import State
from routeswarm.solver.progress import Ending, Outcome, Progress, Sample
from routeswarm.solver.settings import Settings

MAX_SNAPSHOTS = 120
MAX_SNAPSHOT_VISITS = 300_000  # over all the snapshots of one run


class Snapshot(NamedTuple):
    """The best plan at one moment of a run."""

    sample: Sample
    routes: tuple[Route, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Run:
    number: int  # from 1
    title: str  # "Solve", "Fit in the new stops"
    settings: Settings
    state: State  # `state.plan` is the result, in the problem as it was then
    vehicles: int
    distance: float
    duration: float  # working time of all routes
    cost: float
    unserved: int  # omitted orders included
    valid: bool
    seconds: float
    ending: Ending
    history: tuple[Sample, ...]
    snapshots: tuple[Snapshot, ...]  # never empty; the last is the result
    untried: int = 0  # see `Outcome`


class Recording:
    """Collects a run's progress, thinning the snapshots evenly whenever they reach their bound."""

    def __init__(self, start: State, settings: Settings) -> None:
        self.start = start
        self.settings = settings
        self.history: list[Sample] = []
        self._snapshots: list[Snapshot] = []
        self._limit = max(8, min(MAX_SNAPSHOTS, MAX_SNAPSHOT_VISITS // max(len(start.stop_keys), 1)))
        self._stride = 1
        self._plans_seen = 0

    def add(self, progress: Progress) -> None:
        self.history.append(progress.sample)
        if progress.plan is None:
            return
        if self._plans_seen % self._stride == 0:
            self._snapshots.append(Snapshot(progress.sample, progress.plan.routes))
        self._plans_seen += 1
        if len(self._snapshots) >= self._limit:
            self._snapshots, self._stride = self._snapshots[::2], self._stride * 2

    def finish(self, outcome: Outcome, number: int, title: str) -> Run:
        timed, plan = outcome.schedule, outcome.plan
        unserved = len(plan.unserved)
        plain = Sample(outcome.seconds, outcome.iterations, timed.distance, timed.distance, unserved)
        snapshots = self._snapshots
        if not snapshots or snapshots[-1].routes != plan.routes:
            snapshots = [*snapshots, Snapshot(outcome.history[-1] if outcome.history else plain, plan.routes)]
        return Run(
            number=number,
            title=title,
            settings=self.settings,
            state=self.start.with_plan(plan),
            vehicles=len(plan.routes),
            distance=timed.distance,
            duration=timed.duration,
            cost=timed.cost,
            unserved=unserved + len(plan.problem.omitted),
            valid=timed.valid,
            seconds=outcome.seconds,
            ending=outcome.ending,
            history=outcome.history,
            snapshots=tuple(snapshots),
            untried=outcome.untried,
        )
