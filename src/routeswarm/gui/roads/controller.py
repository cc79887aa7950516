"""Joins roads to the open document: the menu's actions, the street map, and route geometry."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from routeswarm.gui.document import Document
from routeswarm.gui.map import MapView
from routeswarm.gui.roads.flow import RoadDialogs
from routeswarm.gui.widgets import messages
from routeswarm.gui.widgets.keys import new_action
from routeswarm.gui.widgets.waiting import cancellable
from routeswarm.gui.worker import Worker
from routeswarm.model.data.estimates import estimates_notice
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.week.spreading import folded
from routeswarm.planner.document.attention import unplaced
from routeswarm.planner.places import mapping
from routeswarm.travel import roads
from routeswarm.travel.roads import Roads, Streets

_POLL_MS = 30
_SHUTDOWN_MS = 2000


class RoadsController(QObject):
    streets_changed = Signal(object)  # Streets, or None
    paths_changed = Signal()  # `route_path` knows more roads than it did
    message = Signal(str)

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window, self._ask = document, window, RoadDialogs(window)
        self.streets: Streets | None = None
        self._shown_extract = ""
        self._closed = False
        self._loading: Worker | None = None
        self._tracing: Worker | None = None
        self._trace_wanted = False
        self._untraceable: object = None  # the travel for which tracing failed, not to be tried again
        self._traced: object = None
        self.choose_action = self._action("Get the map, and use real &roads…", "Ctrl+Shift+R", self._choose)
        self.place_action = self._action("Check &addresses…", "Ctrl+Shift+P", self._place)
        self.review_action = self._action("Review &estimated positions…", "Ctrl+Shift+G", self._review)
        self.straight_action = self._action("Back to &straight lines", "Ctrl+Shift+L", self._straighten)
        self.actions = [self.choose_action, self.place_action, self.review_action, self.straight_action]
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)
        document.extend_travel = partial(mapping.extend, self._ask)
        document.problem_changed.connect(self._problem_changed)
        document.plan_changed.connect(self._want_trace)
        document.mode_changed.connect(self._update_actions)
        self._problem_changed()

    def draw_on(self, view: MapView) -> None:
        self.streets_changed.connect(view.canvas.streets.set_streets)
        self.paths_changed.connect(view.show_paths)
        view.canvas.streets.set_streets(self.streets)

    def shutdown(self) -> None:
        self._closed = True
        self._timer.stop()
        for worker in filter(None, (self._loading, self._tracing)):
            worker.stop.set()
            worker.wait(_SHUTDOWN_MS)
        self._loading = self._tracing = None

    def _action(self, text: str, shortcut: str, act: Callable[[], None]) -> QAction:
        return new_action(self, text, shortcut, partial(self._guarded, act))

    def _guarded(self, act: Callable[[], None]) -> None:
        try:
            act()
        except InputError as error:
            messages.warn(self._window, "Roads", str(error))

    def _choose(self) -> None:
        roads.require_suitable(self._document.problem)
        self._replace(
            mapping.choose_roads(self._ask, folded(self._document.problem), self._document.book.places()),
            "Use real roads",
        )

    def _place(self) -> None:
        self._replace(
            mapping.place_stops(self._ask, folded(self._document.problem), self._document.book.places()),
            "Place stops",
        )

    def _review(self) -> None:
        self._replace(
            mapping.review_estimates(self._ask, folded(self._document.problem), self._document.book.places()),
            "Correct positions",
        )

    def _straighten(self) -> None:
        self._replace(roads.detach(self._document.problem), "Use straight lines")

    def _replace(self, problem: Problem | None, text: str) -> None:
        is_changed = problem != folded(self._document.problem)
        if problem and is_changed and self._document.replace_problem(problem, text):
            self.message.emit(problem.travel.description)

    def _update_actions(self) -> None:
        free = self._document.editable
        self.choose_action.setEnabled(free)
        self.place_action.setEnabled(free and bool(unplaced(self._document.problem)))
        self.review_action.setVisible(bool(estimates_notice(self._document.problem)))
        self.review_action.setEnabled(free)
        self.straight_action.setEnabled(free and isinstance(self._document.problem.travel, Roads))

    def _problem_changed(self) -> None:
        self._update_actions()
        problem = self._document.problem
        travel = problem.travel if isinstance(problem.travel, Roads) else None
        wanted = f"{travel.digest} {travel.source.extract}" if travel and travel.source.extract else ""
        if wanted != self._shown_extract and not self._closed:
            self._shown_extract = wanted
            if self._loading:
                self._loading.stop.set()
            load = cancellable(lambda task: roads.streets_of(problem, task))
            self._loading = Worker(load) if wanted else None
            self._show_streets(None)
            self._timer.start()

    def _show_streets(self, streets: Streets | None) -> None:
        self.streets = streets
        self.streets_changed.emit(streets)

    def _want_trace(self) -> None:
        if isinstance(self._document.problem.travel, Roads) and not self._closed:
            self._trace_wanted = True
            if not self._timer.isActive():
                self._timer.start()

    def _poll(self) -> None:
        if self._loading and self._loading.isFinished():
            loading, self._loading = self._loading, None
            self._show_streets(loading.result())
            if self.streets is None:
                self.message.emit("The street map is not shown: its extract cannot be read on this computer.")
        if self._tracing and self._tracing.isFinished():
            tracing, self._tracing = self._tracing, None
            for warning in tracing.result() or ():
                self._untraceable = self._traced
                self.message.emit(warning)
            self.paths_changed.emit()
        self._trace()
        if not (self._loading or self._tracing or self._trace_wanted):
            self._timer.stop()

    def _trace(self) -> None:
        """Start looking up the roads that the routes follow, once the solver has freed the cores."""
        plan = self._document.plan
        travel = plan.problem.travel
        if self._tracing and travel is not self._traced:
            self._tracing.stop.set()
        if self._tracing or not self._trace_wanted or self._document.mode == "solving":
            return
        self._trace_wanted = False
        if isinstance(travel, Roads) and travel is not self._untraceable and roads.untraced(plan):
            self._untraceable = travel  # while the planner is asked, and after a no
            if not self._ask.may_contact(travel.source) or self._closed:
                return
            self._untraceable = None
            self._traced = travel
            self._tracing = Worker(cancellable(lambda task: roads.trace(plan, task)))
