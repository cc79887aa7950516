"""How far a run has come, and whether it must end."""

import math
import threading
import time
from collections.abc import Callable
from functools import partial

from routeswarm.solver.progress import Ending
from routeswarm.solver.settings import Settings, default_seconds

_AUDIT_SECONDS_PER_STOP = 6e-5  # left over for checking the plan and settling its ties
_AUDIT_SECONDS_WITH_BREAKS = 1.5e-4  # the check tries a break at many places of a route
_GRACE_SECONDS = 0.5  # for the last touches, even after the limit or Stop; enough on an ordinary day


class Limits:
    """A run's limits on time and iterations. Its clock starts when it is made."""

    def __init__(
        self,
        settings: Settings,
        stops: int,
        stop: threading.Event | None = None,
        effort: int = 1,
        breaks: bool = False,
    ) -> None:
        self.automatic = settings.seconds is None and settings.iterations is None
        whole = default_seconds(stops, effort) if self.automatic else settings.seconds
        audit = stops * (_AUDIT_SECONDS_WITH_BREAKS if breaks else _AUDIT_SECONDS_PER_STOP)
        self.seconds = whole and max(whole / 2, whole - audit)  # for the search
        self._whole = whole or math.inf
        self.iterations = settings.iterations
        self.iteration = 0
        self._stop = stop or threading.Event()
        self._began = time.perf_counter()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    @property
    def fraction(self) -> float:
        """The share of the run that has passed.

        Under an iteration limit it ignores the clock, so runs repeat.
        """
        if self.iterations is not None:
            return min(1.0, self.iteration / self.iterations)
        return min(1.0, self.elapsed / (self.seconds or 1.0))

    @property
    def interruption(self) -> Ending | None:
        """What ends a run even in the middle of an iteration."""
        if self._stop.is_set():
            return "stopped"
        return "time" if self.seconds is not None and self.elapsed >= self.seconds else None

    def first_call(self) -> Callable[[], bool]:
        """Return a test of whether the first plan, which begins now, must end.

        It has the whole limit to itself, because explaining a stop takes longer than placing it.
        """
        return partial(self._is_past, self.elapsed + self._whole)

    def _is_past(self, seconds: float) -> bool:
        return self._stop.is_set() or self.elapsed >= seconds

    def last_call(self) -> Callable[[], bool]:
        """Return a test of whether the last touches, which begin now, must end."""
        grace = self.elapsed + _GRACE_SECONDS
        return lambda: self._is_past(self._whole) and self.elapsed >= grace

    @property
    def ending(self) -> Ending | None:
        done = self.iterations is not None and self.iteration >= self.iterations
        return "iterations" if done else self.interruption
