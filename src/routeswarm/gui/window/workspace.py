"""The views of an open document, laid out: routes on the left, the map, and tabs beneath it."""

from collections.abc import Sequence

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QApplication, QTabWidget, QWidget

from routeswarm.gui.document import Document
from routeswarm.gui.editing.actions import EditActions
from routeswarm.gui.map import MapView
from routeswarm.gui.routes.view import RouteList
from routeswarm.gui.runs.fitness import FitnessView
from routeswarm.gui.runs.view import RunsView
from routeswarm.gui.stops.view import StopsTable
from routeswarm.gui.timeline.view import TimelineView
from routeswarm.gui.window.parts import Panes


class Workspace(Panes):
    def __init__(self, document: Document, edits: EditActions) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.routes = RouteList(document, edits)
        self.map = MapView(document, edits)
        self.fitness = FitnessView(document)
        self.timeline = TimelineView(document, edits)
        self.stops = StopsTable(document, edits)
        self.runs = RunsView(document)
        tabbed = {"Fitness": self.fitness, "Timeline": self.timeline, "Stops": self.stops, "Runs": self.runs}
        self.panels: list[QWidget] = [self.routes, self.map, *tabbed.values()]
        self.above: list[QWidget] = []  # panels that stand outside it, and are reached like its own
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.tabBar().setDrawBase(False)
        for title, view in tabbed.items():
            self.tabs.addTab(view, title)
        self._right = Panes(Qt.Orientation.Vertical)
        for panes, first, second, growing in (
            (self._right, self.map, self.tabs, 0),
            (self, self.routes, self._right, 1),
        ):
            panes.addWidget(first)
            panes.addWidget(second)
            panes.setStretchFactor(growing, 1)
        self._right.setSizes([420, 220])
        self.setSizes([360, 900])
        self.setFocusProxy(self.routes)

    @property
    def pane_states(self) -> tuple[str, ...]:
        return tuple(bytes(panes.saveState().data()).hex() for panes in (self, self._right))

    def restore_panes(self, states: Sequence[str]) -> None:
        for panes, state in zip((self, self._right), states, strict=False):
            panes.restoreState(QByteArray.fromHex(state.encode(errors="ignore")))

    def reveal(self, panel: QWidget) -> None:
        if self.tabs.indexOf(panel) >= 0:
            self.tabs.show()
            self.tabs.setCurrentWidget(panel)
        panel.setFocus()

    def focus_next_panel(self) -> None:
        focus = QApplication.focusWidget()
        shown = [panel for panel in (*self.panels, *self.above) if panel.isVisible()]
        now = next((at for at, panel in enumerate(shown) if focus and panel.isAncestorOf(focus)), -1)
        shown[(now + 1) % len(shown)].setFocus()
