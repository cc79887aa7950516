"""Solves the open document on a worker thread. Only that thread ever imports numba."""

import logging
import time
from collections.abc import Collection

from PySide6.QtCore import QObject, Signal

from routeswarm.gui.document import Document
from routeswarm.gui.worker import Worker
from routeswarm.model.errors import InputError
from routeswarm.planner.solving import SOLVE, SOLVE_AFRESH, Request, fitting_in
from routeswarm.solver.compiled import cache
from routeswarm.solver.progress import Progress

_log = logging.getLogger(__name__)


def _prepare(worker: Worker) -> None:
    began, warm = time.perf_counter(), cache.is_warm()
    if not warm:
        worker.progressed.emit((0.0, False))
    from routeswarm.solver.warmup import FIRST_PLAN_STEPS, warm_up

    def report(done: int, total: int) -> None:
        worker.progressed.emit((done / total, done >= FIRST_PLAN_STEPS))

    warm_up(None if warm else report)
    _log.info(
        "Kernels %s in %.1f s", "compiled" if cache.compiled() else "loaded", time.perf_counter() - began
    )


class Solver(QObject):
    """One run at a time. A run asked for before the kernels are ready waits for them."""

    changed = Signal()  # any attribute below
    finished = Signal(object)  # Run
    failed = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.ready = False
        self.compiled: float | None = None  # the share done, during a cold compile
        self.progress: Progress | None = None  # of the run under way
        self._can_insert = False  # the kernels for a first plan are ready
        self._document = document
        self._request: Request | None = None
        self._preparer: Worker | None = None
        self._runner: Worker | None = None
        self._asked: float | None = None  # when; None once routes are on show
        document.opened.connect(self.abandon)
        document.problem_changed.connect(self._drop_outdated)
        document.plan_changed.connect(self._note_first_routes)
        document.replan_requested.connect(self.fit_in)

    @property
    def busy(self) -> bool:
        return self._request is not None

    @property
    def waiting(self) -> bool:
        return self.busy and not self.ready

    def prepare(self) -> None:
        """Load the kernels, or compile them."""
        if not (self.ready or self._preparer):
            self._preparer = Worker(_prepare, self._prepared, self._show_compiled)

    def solve(self) -> None:
        self._ask(SOLVE)

    def solve_afresh(self) -> None:
        self._ask(SOLVE_AFRESH)

    def fit_in(self, stops: Collection[int] | None = None) -> None:
        self._ask(fitting_in(stops))

    def stop(self) -> None:
        """End the run soon, keeping its best plan."""
        if self._runner:
            self._runner.stop.set()
            self._document.expect_result()
        else:
            self.abandon()

    def settle(self) -> None:
        """Stop the solve and wait until the document holds its result, or leave a replay."""
        self.stop()
        if self._runner:
            self._adopt(self._runner)
        self._document.end_live()

    def abandon(self) -> None:
        """End the run and keep nothing of it."""
        if self._runner:
            self._runner.stop.set()
            self._document.end_live()
        self._request = self._runner = self.progress = self._asked = None
        self.changed.emit()

    def _ask(self, request: Request) -> None:
        if self._document.is_open and not self.busy:
            self._request, self._asked = request, time.perf_counter()
            self.prepare()
            self._begin()

    def _drop_outdated(self) -> None:
        """Give up a waiting request that names stops, since their indices may have shifted."""
        if self._request and self._request.stops is not None and not self.ready:
            self.abandon()

    def _show_compiled(self, state: tuple[float, bool]) -> None:
        self.compiled, self._can_insert = state
        self._begin()

    def _prepared(self) -> None:
        preparer, self._preparer, self.compiled = self._preparer, None, None
        try:
            if preparer:
                preparer.result()
        except BaseException:
            self.abandon()  # the next Solve tries again
            raise
        self.ready = True
        self._begin()

    def _begin(self) -> None:
        request, document = None if self._runner else self._request, self._document
        early = request and self._can_insert and request.can_start_early(document.plan, document.settings)
        if request and (self.ready or early):
            plan, settings = document.begin_solve(request.afresh), document.settings
            self._runner = Worker(
                lambda own: request.run(plan, settings, own.progressed.emit, own.stop),
                self._ended,
                self._show_progress,
            )
        self.changed.emit()

    def _show_progress(self, progress: Progress) -> None:
        if self._runner and self.sender() is self._runner:
            self.progress = progress
            self._document.show_progress(progress)
            self.changed.emit()

    def _ended(self) -> None:
        if self._runner and self.sender() is self._runner:
            self._adopt(self._runner)

    def _adopt(self, runner: Worker) -> None:
        title, run, refusal = self._request.title if self._request else "Solve", None, ""
        try:
            run = self._document.finish_solve(runner.result(), title)
        except InputError as error:
            refusal = str(error)
        finally:
            self.abandon()
        if refusal:
            self.failed.emit(refusal)
        elif run:
            _log.info(
                "Solve finished: distance %.2f, %d vehicles, %d unserved, %.1f s, ended by %s",
                *(run.distance, run.vehicles, run.unserved, run.seconds, run.ending),
            )
            self.finished.emit(run)

    def _note_first_routes(self) -> None:
        if self._runner and self._asked is not None and self._document.plan.routes:
            _log.info("First routes after %.2f s", time.perf_counter() - self._asked)
            self._asked = None
