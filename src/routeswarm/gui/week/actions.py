"""The Week menu: choosing, locking and opening a day, adding orders and changing the days."""

from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu, QWidget

from routeswarm.formats.tables.cells.days import period_text
from routeswarm.gui.document import Document
from routeswarm.gui.document.descriptions import whole_period
from routeswarm.gui.widgets import forms
from routeswarm.gui.widgets.keys import fill_menu, new_action
from routeswarm.model.data.days import MOST_DAYS
from routeswarm.planner.document import week


class WeekActions(QObject):
    orders_requested = Signal()

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        add = partial(new_action, self)
        self.whole = add("", "Ctrl+Shift+W", partial(document.choose_day, None))
        self.previous = add("&Previous day", "Ctrl+PgUp", partial(week.step, document, -1))
        self.next = add("&Next day", "Ctrl+PgDown", partial(week.step, document, 1))
        self.lock = add("", "F3", partial(week.toggle_lock, document))
        self.open = add("&Open day", "Ctrl+Return", partial(week.open_day, document))
        self.back = add("&Back to the week", "Ctrl+Shift+Return", partial(week.back_to_week, document))
        self.orders = add("&Add orders from a file…", "Ctrl+Shift+I", self.orders_requested.emit)
        self.period = add("&Change the days…", "", self._ask_period)
        self.lock.setToolTip("Solving leaves a locked day as it is")
        self.open.setToolTip("Work on the chosen day alone: print it, send it or put it under way")
        self.menu = fill_menu(
            QMenu("&Week", window),
            [self.whole, self.previous, self.next],
            [self.lock, self.open, self.back],
            [self.orders, self.period],
        )
        for signal in (document.plan_changed, document.mode_changed):
            signal.connect(self._update)
        self._update()

    def _update(self) -> None:
        document, day, period = self._document, self._document.day, self._document.problem.period
        self.menu.menuAction().setVisible(bool(period or document.open_day))
        self.whole.setText(f"&{whole_period(document.problem).capitalize()}")
        self.lock.setText("Un&lock day" if day in document.plan.locked_days else "&Lock day")
        is_worked = document.editable and day and document.problem.vehicles_on(day)
        for action, applies in (
            (self.whole, day),
            (self.previous, day),
            (self.next, period and day != period[-1]),
            (self.lock, is_worked and day not in document.problem.begun),
            (self.open, is_worked),
            (self.back, document.editable and document.open_day),
            (self.orders, document.editable and period),
            (self.period, document.editable and period),
        ):
            action.setEnabled(bool(applies))

    def _ask_period(self) -> None:
        words = (
            f"Which days are planned? Give weekdays, such as Mon-Sat, or a range of up to {MOST_DAYS} dates. "
            "The days that stay keep their routes."
        )
        text, act = period_text(self._document.problem.period), partial(week.change_period, self._document)
        forms.accepted(forms.Question(self._window, "The days to plan", words, text, act))
