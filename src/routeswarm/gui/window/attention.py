"""The one list of what needs attention. The planner layer decides what is in it."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QColor, QIcon, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QWidget

from routeswarm.gui.document import Document
from routeswarm.gui.widgets import forms, icons
from routeswarm.gui.widgets.inks import Inks, blend
from routeswarm.gui.widgets.layouts import NO_MARGINS, STRETCH, Grow, hbox, vbox
from routeswarm.gui.worker import Worker
from routeswarm.model.facts import Fact
from routeswarm.model.review import Remark
from routeswarm.planner.document.attention import Item, Remedy, Step, Urgency, foresee, gather, must_leave
from routeswarm.planner.document.selection import Selection

_AFTER_EDIT_MS = 400
_MOST_LINES = 200
_LOOKS = {  # icon and tint
    Urgency.NOW: ("clock", "#d93025"),
    Urgency.FAULT: ("warning", "#d93025"),
    Urgency.NEWS: ("send", "#e09b00"),
    Urgency.CHECK: ("warning", "#e09b00"),
    Urgency.NOTE: ("information", "#2f74d0"),
    Urgency.DONE: ("done", "#1c9a5f"),
}


def sign(urgency: Urgency, widget: QWidget) -> QIcon:
    name, tint = _LOOKS[urgency]
    return icons.icon(name, blend(QColor(tint), widget.palette().text().color(), 0.75))


class Attention(QObject):
    """Keeps `items` true to the document, and takes the steps that they offer."""

    changed = Signal()
    arrived = Signal(str)  # the topic of a new item that the planner should see now
    mend_requested = Signal(object)  # Remark

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.items: list[Item] = []
        self.actions: dict[Remedy, QAction] = {}
        self._document = document
        self._posted: dict[str, Item] = {}
        self._leaving: set[int] = set()  # the vehicles whose departure was last brought into sight
        self._foreseen: Sequence[Fact] = ()
        self._worker: Worker | None = None
        self._timer = QTimer(self, singleShot=True, interval=_AFTER_EDIT_MS)
        self._timer.timeout.connect(self._look_ahead)
        document.closing.connect(self.clear)
        document.opened.connect(self._look_ahead)
        document.problem_changed.connect(self._timer.start)
        document.modified.connect(partial(self.post, "written", Urgency.DONE, ()))
        document.plan_changed.connect(self._follow_plan)
        document.mode_changed.connect(self.refresh)

    def post(
        self, topic: str, urgency: Urgency, lines: Sequence[str], steps: Mapping[str, Step] | None = None
    ) -> None:
        """Add an item in place of the topic's last. Without lines, the last is only withdrawn."""
        if lines:
            self._posted[topic] = Item(topic, urgency, tuple(lines), steps or {})
            self.refresh()
            if urgency is not Urgency.NOTE:
                self.arrived.emit(topic)
        elif self._posted.pop(topic, None):
            self.refresh()

    def take(self, step: Selection | Remark | Callable[[], object]) -> None:
        if isinstance(step, Selection):
            self._document.select(*step)
        elif isinstance(step, Remark):
            self.mend_requested.emit(step)
        else:
            step()

    def refresh(self) -> None:
        items = gather(self._document, self._foreseen, self._posted.values())
        if items != self.items:
            shown, self.items = self._leaving, items
            self._leaving = must_leave(self._document.schedule) if self._document.editable else set()
            self.changed.emit()
            if self._leaving - shown:
                self.arrived.emit(items[0].topic)

    def clear(self) -> None:
        """Forget what belongs to the open document."""
        self._timer.stop()
        self._worker, self._foreseen = None, ()
        self._posted.pop("filled in", None)

    def _follow_plan(self) -> None:
        if self._document.mode == "editing":  # live plans come fast, and are not judged
            self.refresh()

    def _look_ahead(self) -> None:
        problem = self._document.problem
        self._timer.stop()
        self._worker = Worker(lambda _: foresee(problem), self._take_foreseen)

    def _take_foreseen(self) -> None:
        if self._worker and self.sender() is self._worker:
            self._foreseen, self._worker = self._worker.result(), None
            self.refresh()


class ItemRow(QWidget):
    def __init__(self, item: Item, button_for: Callable[[str, Step], QWidget]) -> None:
        super().__init__()
        self.item, self._sign, self.text = item, QLabel(), forms.plain_label()
        self.setAccessibleName(item.lines[0])
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.more = forms.button(f"{len(item.lines) - item.in_sight:,} more")
        self.more.setCheckable(True)
        self.more.toggled.connect(self._show_lines)
        self.buttons = {words: button_for(words, step) for words, step in item.steps.items()}
        side = hbox(self.more, *self.buttons.values(), spacing=6)
        self.text.setMinimumHeight(self.more.sizeHint().height())
        self._sign.setFixedHeight(self.more.sizeHint().height())
        parts = vbox(self._sign, STRETCH), Grow(self.text), vbox(side, STRETCH)
        hbox(*parts, on=self, spacing=10, margins=(12, 4, 8, 5))
        self.more.setVisible(len(item.lines) > item.in_sight)
        self._show_lines(False)
        self._draw_sign()

    def _show_lines(self, every: bool) -> None:
        lines = self.item.lines[: _MOST_LINES if every else self.item.in_sight]
        beyond = len(self.item.lines) - _MOST_LINES
        self.text.setText("\n".join(lines) + f"\nAnd {beyond:,} more." * (every and beyond > 0))

    def _draw_sign(self) -> None:
        self._sign.setPixmap(sign(self.item.urgency, self).pixmap(icons.SIZE))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._draw_sign()

    def paintEvent(self, event: QPaintEvent) -> None:
        inks, urgency = Inks.of(self.palette()), self.item.urgency
        share = 0.0 if urgency is Urgency.NOTE else 0.1
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), blend(QColor(_LOOKS[urgency][1]), inks.ground, share))
            painter.fillRect(0, self.height() - 1, self.width(), 1, inks.line)


class AttentionList(QWidget):
    """A row for each item. A row whose item stays the same is kept, with its focus and its open lines."""

    def __init__(self, attention: Attention) -> None:
        super().__init__()
        self.rows: list[ItemRow] = []
        self._attention = attention
        self._column = vbox(on=self, spacing=0, margins=NO_MARGINS)
        attention.changed.connect(self._refresh)

    def row(self, topic: str) -> ItemRow | None:
        return next((row for row in self.rows if row.item.topic == topic), None)

    def _refresh(self) -> None:
        old, self.rows = self.rows, []
        for at, item in enumerate(self._attention.items):
            row = next((row for row in old if row.item == item), None) or ItemRow(item, self._button)
            self._column.removeWidget(row)
            self._column.insertWidget(at, row)
            row.show()
            self.rows.append(row)
        for row in {*old} - {*self.rows}:
            self._column.removeWidget(row)
            row.hide()
            row.deleteLater()

    def _button(self, words: str, step: Step) -> QWidget:
        if isinstance(step, Remedy):
            return forms.action_button(words, self._attention.actions[step])
        return forms.button(words, act=partial(self._attention.take, step))
