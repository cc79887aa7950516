"""RouteSwarm's methods and the paper's baselines, as entrants."""

import dataclasses
import functools
import hashlib
import time
from collections.abc import Callable, Iterable
from pathlib import Path

from routeswarm import __version__
from routeswarm.bench.baselines import BASELINES
from routeswarm.bench.instances import Instance
from routeswarm.bench.runs import Attempt, Entrant, Trace
from routeswarm.solver.progress import Progress, Sample
from routeswarm.solver.run import solve, warm_up
from routeswarm.solver.settings import Settings


def entrant(method: str, settings: Settings, name: str = "") -> Entrant:
    settings = dataclasses.replace(
        settings, method="hybrid" if method == "hybrid" else "paper", threads=settings.thread_count
    )
    solver = functools.partial(attempt, baseline=method if method in BASELINES else None)
    return Entrant(name or method, settings, solver, solver_version())


def attempt(
    instance: Instance,
    settings: Settings,
    baseline: str | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Attempt:
    warm_up()
    problem = instance.read()
    make_swarm = BASELINES[baseline] if baseline else None
    began = time.perf_counter()
    outcome = solve(problem, settings, make_swarm=make_swarm, on_progress=on_progress)
    seconds = time.perf_counter() - began
    measures: dict[str, float] = {"steps": outcome.steps, "iterations": outcome.iterations}
    if settings.method == "paper" and len(outcome.history) > 1:
        measures["inserted"] = outcome.history[-2].unserved - len(problem.omitted)  # left out by the swarm
    return Attempt(outcome.plan.routes, seconds, _improvements(outcome.history), measures)


def _improvements(history: Iterable[Sample]) -> Trace:
    trace: list[tuple[float, float]] = []
    for sample in history:
        if not sample.unserved and (not trace or sample.best != trace[-1][1]):
            trace.append((round(sample.seconds, 4), sample.best))
    return tuple(trace)


@functools.cache
def solver_version() -> str:
    """Return the release, and a digest of the search's sources so that an edit to them counts as well."""
    here = Path(__file__).parent
    sources = [*sorted((here.parent / "solver").rglob("*.py")), *here.glob("baselines.py")]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources))
    return f"{__version__}+{digest.hexdigest()[:8]}"
