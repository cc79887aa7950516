"""Compiles the kernels, or loads them from the cache, before any clock starts."""

import threading
from collections.abc import Callable

import numpy as np

from routeswarm.model.fleet import Vehicle
from routeswarm.model.places import Depot, Position, Stop
from routeswarm.model.plan import Plan
from routeswarm.model.problem import Problem
from routeswarm.solver import cache
from routeswarm.solver.crew import Crew
from routeswarm.solver.improve import complete
from routeswarm.solver.keys import Decoder
from routeswarm.solver.limits import Limits
from routeswarm.solver.settings import Settings
from routeswarm.solver.task import Task
from routeswarm.travel.straight import Plane

_lock = threading.Lock()
_done = threading.Event()


def warm_up(on_step: Callable[[int, int], None] | None = None) -> None:
    """Safe to call from several threads, and free after the first time. Reports (done, total)."""
    with _lock:
        if _done.is_set():
            return
        problem = Problem(
            stops=(Stop(id="1", position=Position(1, 0)),),
            depots=(Depot(id="0", position=Position(0, 0)),),
            vehicles=(Vehicle(id="1"),),
            travel=Plane(),
        )
        with Crew(Task(Plan(problem), "distance"), Limits(Settings(iterations=1), 1), 1, 0) as crew:
            steps: list[Callable[[], object]] = [
                crew.find_neighbours,
                lambda: Decoder(crew).costs(np.zeros((1, 1))),
                lambda: crew.bench.price(crew.task.instance, []),
                lambda: complete(crew, []),
            ]
            for done, step in enumerate(steps, 1):
                step()
                if on_step:
                    on_step(done, len(steps))
        cache.mark_warm()
        _done.set()
