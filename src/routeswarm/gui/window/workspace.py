"""The views of an open document, laid out: routes on the left, the map, and tabs beneath it."""

from collections.abc import Sequence

from PySide6.QtCore import QByteArray, QEvent, Qt, QTimer
from PySide6.QtWidgets import QApplication, QTabWidget, QWidget

from routeswarm.gui.document import Document
from routeswarm.gui.editing.actions import EditActions
from routeswarm.gui.map import MapView
from routeswarm.gui.routes.view import RouteList
from routeswarm.gui.runs.fitness import FitnessView
from routeswarm.gui.runs.view import RunsView
from routeswarm.gui.stops.view import StopsTable
from routeswarm.gui.timeline.view import TimelineView
from routeswarm.gui.widgets import forms
from routeswarm.gui.widgets.layouts import NO_MARGINS, STRETCH, vbox
from routeswarm.gui.window.attention import Attention, AttentionList, sign
from routeswarm.gui.window.parts import Panes
from routeswarm.planner.document.attention import Urgency, count
from routeswarm.travel.roads import on_globe


class Workspace(Panes):
    def __init__(self, document: Document, edits: EditActions, attention: Attention) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._document, self._attention = document, attention
        self.routes = RouteList(document, edits)
        self.map = MapView(document, edits)
        self.fitness = FitnessView(document)
        self.timeline = TimelineView(document, edits)
        self.stops = StopsTable(document, edits)
        self.runs = RunsView(document)
        self.attention = AttentionList(attention)
        self._all_clear, page = forms.Note("Nothing needs attention."), QWidget()
        self._all_clear.setContentsMargins(12, 10, 12, 10)
        vbox(self._all_clear, self.attention, STRETCH, on=page, spacing=0, margins=NO_MARGINS)
        self._attention_tab = forms.scrolling(page)
        self._attention_tab.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._attention_tab.setAccessibleName("What needs attention")
        tabbed = {
            "Attention": self._attention_tab,
            "Timeline": self.timeline,
            "Stops": self.stops,
            "Fitness": self.fitness,
            "Runs": self.runs,
        }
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
        attention.changed.connect(self._count)
        document.opened.connect(self._choose_first_tab)
        self._count()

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

    def show_item(self, topic: str) -> None:
        self.tabs.show()
        self.tabs.setCurrentWidget(self._attention_tab)
        if row := self.attention.row(topic):
            QTimer.singleShot(0, row, lambda: self._attention_tab.ensureWidgetVisible(row, 0, 0))

    def show_what_is_wrong(self) -> None:
        """Bring the list forward if it holds more than notes, unless the planner is at work in a tab."""
        at_work = self.tabs.isHidden() or self.tabs.isAncestorOf(self.window().focusWidget() or self)
        for item in self._attention.items[:1]:
            if item.urgency < Urgency.NOTE and not at_work:
                self.show_item(item.topic)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._count()
        super().changeEvent(event)

    def _count(self) -> None:
        items = self._attention.items
        self.tabs.setTabText(0, f"Attention ({count(items):,})" if count(items) else "Attention")
        self.tabs.setTabIcon(0, sign(items[0].urgency if items else Urgency.DONE, self))
        self._all_clear.setVisible(not items)
        self.routes.totals.show_attention(items)

    def _choose_first_tab(self) -> None:
        """Open a real day on its timeline and a benchmark on its fitness, if nothing needs attention."""
        self._attention_tab.verticalScrollBar().setValue(0)
        usual = self.timeline if on_globe(self._document.problem) else self.fitness
        self.tabs.setCurrentWidget(self._attention_tab if self._attention.items else usual)

    def focus_next_panel(self) -> None:
        focus = QApplication.focusWidget()
        shown = [panel for panel in (*self.panels, *self.above) if panel.isVisible()]
        now = next((at for at, panel in enumerate(shown) if focus and panel.isAncestorOf(focus)), -1)
        shown[(now + 1) % len(shown)].setFocus()
