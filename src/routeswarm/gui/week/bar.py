"""The band above the views: the strip of days and its buttons, or the way back from a day that is open."""

from PySide6.QtGui import QAction, QContextMenuEvent
from PySide6.QtWidgets import QBoxLayout, QToolButton, QWidget

from routeswarm.gui.document import Document
from routeswarm.gui.document.descriptions import whole_period
from routeswarm.gui.week.actions import WeekActions
from routeswarm.gui.week.strip import DayStrip
from routeswarm.gui.widgets.forms import plain_label
from routeswarm.gui.widgets.layouts import NO_MARGINS, Grow, hbox


class WeekBar(QWidget):
    def __init__(self, document: Document, actions: WeekActions) -> None:
        super().__init__()
        self._document, self._actions = document, actions
        self.strip, self.note = DayStrip(document), plain_label()
        self.note.setContentsMargins(12, 0, 0, 0)
        self.lock, self.open, self.back = map(_button, (actions.lock, actions.open, actions.back))
        buttons = QBoxLayout(QBoxLayout.Direction.TopToBottom)
        buttons.setContentsMargins(4, 0, 4, 0)
        for button in (self.lock, self.open, self.back):
            buttons.addWidget(button)
        self.open.setMinimumWidth(self.fontMetrics().horizontalAdvance("Unlock day") + 16)
        self.lock.setMinimumWidth(self.open.minimumWidth())
        self.back.setAutoRaise(False)
        hbox(Grow(self.strip), Grow(self.note), buttons, on=self, spacing=0, margins=NO_MARGINS)
        self.setFocusProxy(self.strip)
        document.problem_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        day, problem = self._document.open_day, self._document.problem
        for part in (self.strip, self.lock, self.open):
            part.setVisible(not day)
        for own in (self.note, self.back):
            own.setVisible(bool(day))
        self.setFocusProxy(self.back if day else self.strip)
        self.setContentsMargins(0, 3 * bool(day), 0, 3 * bool(day))
        if day:
            whole = whole_period(self._document.whole.plan.problem)
            self.note.setText(f"{day.label} is open on its own. Saving keeps the {whole}.")
        self.setVisible(bool(day or problem.period))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._actions.menu.popup(event.globalPos())


def _button(action: QAction) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setDefaultAction(action)
    return button
