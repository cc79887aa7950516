"""The planner's open plan as a Qt object, whose events are signals."""

from PySide6.QtCore import QObject, Signal

from routeswarm.gui.document.live import LiveFeed
from routeswarm.model.data.plan import Plan
from routeswarm.planner.document.open_plan import OpenPlan
from routeswarm.planner.document.store import Event


class Document(QObject, OpenPlan):
    """There is a signal for each `Event`, which says what it means."""

    closing = Signal()
    opened = Signal()
    problem_changed = Signal()
    plan_changed = Signal()
    selection_changed = Signal()
    mode_changed = Signal()
    settings_changed = Signal()
    runs_changed = Signal()
    history_changed = Signal()
    file_changed = Signal()
    undo_changed = Signal()
    modified = Signal()
    needed = Signal()
    refused = Signal(str)
    edited = Signal(str)
    replan_requested = Signal(object)
    went_out = Signal(object, object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._feed = LiveFeed(self)
        self._feed.ready.connect(self._show)

    def tell(self, event: Event, *values: object) -> None:
        super().tell(event, *values)
        getattr(self, event).emit(*values)

    def _show_live(self, plan: Plan, *, paced: bool = True) -> None:
        self._feed.offer(plan, paced=paced)

    def _drop_live(self) -> None:
        self._feed.clear()
