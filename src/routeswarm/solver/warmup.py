"""Compiles the kernels, or loads them from the cache, before any clock starts."""

import threading
from collections.abc import Callable

import numpy as np

from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import Depot, Position, Stop
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.solver.compiled import cache
from routeswarm.solver.engine.annealer import Job
from routeswarm.solver.engine.improve import complete
from routeswarm.solver.engine.limits import Limits
from routeswarm.solver.engine.solution import Tour
from routeswarm.solver.engine.task import Task
from routeswarm.solver.engine.workers import Workers
from routeswarm.solver.hybrid.route_exchange import links_of
from routeswarm.solver.hybrid.route_pool import RoutePool
from routeswarm.solver.kernels.jit import link
from routeswarm.solver.kernels.recombination.matching import match_all
from routeswarm.solver.kernels.records import Tuning, matching
from routeswarm.solver.paper.decoder import Decoder
from routeswarm.solver.settings import Settings
from routeswarm.travel.straight import Plane

FIRST_PLAN_STEPS = 3  # of a warm-up: after them a plain day can be given a first plan

_POLL_SECONDS = 0.05

_lock = threading.Lock()
_done = threading.Event()


def is_warm() -> bool:
    """Whether nothing is left to compile."""
    return _done.is_set() or cache.is_warm()


def wait_until_warm(stop: threading.Event | None) -> bool:
    """Wait for another thread's warm-up, if there is one. False if `stop` is set first."""
    stop = stop or threading.Event()
    while _lock.locked() and not stop.wait(_POLL_SECONDS):
        pass
    return not stop.is_set()


def warm_up(on_step: Callable[[int, int], None] | None = None) -> None:
    """Safe to call from several threads, and free after the first time. Reports (done, total)."""
    with _lock:
        if _done.is_set():
            return
        problem = Problem(
            stops=tuple(Stop(id=str(x), position=Position(x, 0)) for x in (1, 2)),
            depots=(Depot(id="0", position=Position(0, 0)),),
            vehicles=(Vehicle(id="1"), Vehicle(id="2")),
            travel=Plane(),
        )
        with Workers(Task(Plan(problem), "distance"), Limits(Settings(iterations=1), 1), 1, 0) as workers:
            instance, one = workers.task.instance, Tuning(steps=1)
            guide = links_of(workers.task, [])
            steps: list[Callable[[], object]] = [
                workers.find_neighbours,
                lambda: workers.annealer.price(instance, []),
                lambda: complete(workers, []),
                lambda: link(instance._replace(detailed=True), workers.annealer.work),
                lambda: link(instance._replace(intricate=True, paired=True), workers.annealer.work),
                lambda: link(instance._replace(weekly=True), workers.annealer.work),
                lambda: link(instance, workers.annealer.work, searching=True),
                lambda: workers.run([Job([], [0], workers.task.spares([], 1), one)]),
                lambda: workers.run([Job([], [0], workers.task.spares([], 1), one, focus=[0], guide=guide)]),
                lambda: _repartition(workers),
                lambda: match_all(matching(0, 0)),
                lambda: Decoder(workers).rate(np.zeros((1, 6))),
            ]
            for done, step in enumerate(steps, 1):
                step()
                if on_step:
                    on_step(done, len(steps))
        cache.mark_warm()
        _done.set()


def _repartition(workers: Workers) -> None:
    """The pool holds the two stops together and apart, so there is a choice to make."""
    pool, together = RoutePool(workers.task), complete(workers, [])
    apart = [Tour(route, (site,), 0.0) for site, route in enumerate(workers.task.spares([], 2))]
    for result in workers.run(
        [Job(tours, movable=(), tuning=Tuning(steps=1, note_below=1.0)) for tours in (together.tours, apart)]
    ):
        pool.add(*result.seen)
    pool.repartition(together, 0, 2)
