"""The Today menu: the time now, and what the dispatcher hears from the drivers."""

import datetime
import math
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QWidget

from routeswarm.formats.tables.cells import entry
from routeswarm.gui.document import Document
from routeswarm.gui.widgets import forms
from routeswarm.gui.widgets.keys import new_action
from routeswarm.model.evaluation import goods
from routeswarm.model.under_way.changes import changes
from routeswarm.model.units import counted
from routeswarm.planner.document import actions, week
from routeswarm.planner.editing.texts import above_zero


class DayActions(QObject):
    send_requested = Signal(object)  # the vehicles whose routes have changed

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        add, mark = partial(new_action, self), partial(actions.mark, document)
        self.now = add("Set the time &now…", "F7", self._ask_now)
        self.done = add("Mark as &done", "Ctrl+F7", partial(mark, "done"))
        self.failed = add("Mark as &failed", "Shift+F7", partial(mark, "failed"))
        self.to_do = add("Mark as still &to do", "", partial(mark, "still to do"))
        self.late = add("Vehicle is running &late…", "", self._ask_delay)
        self.broken = add("Vehicle has &broken down", "", self._break_down)
        self.send = add("&Send the changes…", "", self._send_changes)
        self.told = add("Drivers &have been told", "", partial(actions.note_told, document))
        self.forget = add("Fo&rget what has happened", "", partial(actions.forget_news, document))
        for signal in (document.plan_changed, document.selection_changed, document.mode_changed):
            signal.connect(self._update)
        document.went_out.connect(partial(actions.note_gone_out, document))
        self._update()

    def for_selection(self) -> list[QAction]:
        """Return the actions for a context menu. There are none until the day is under way."""
        return [each for each in (self.done, self.failed, self.to_do, self.late) if each.isEnabled()]

    @property
    def _changed(self) -> list[int]:
        return [change.vehicle for change in changes(self._document.schedule)]

    def _send_changes(self) -> None:
        """Ask to send the changed routes. In a week, the day that they are on is chosen first."""
        days = {self._document.problem.vehicles[vehicle].day for vehicle in self._changed}
        self._document.choose_day(days.pop() if len(days) == 1 else None)
        self.send_requested.emit(self._changed)

    def _update(self) -> None:
        document = self._document
        under_way, (chosen, vehicle) = document.problem.under_way, document.selection
        working = under_way and vehicle is not None and document.problem.vehicles[vehicle].available
        changed = document.editable and self._changed
        has_gone_out = document.problem.given and not under_way
        self.forget.setText(
            "Fo&rget that the routes went out" if has_gone_out else "Fo&rget what has happened"
        )
        for action, applies in (
            (self.now, under_way or document.view.routes),
            (self.done, under_way and chosen),
            (self.failed, under_way and chosen - under_way.failed),
            (self.to_do, under_way and chosen & {*under_way.failed, *under_way.served}),
            (self.late, working),
            (self.broken, working),
            (self.send, changed),
            (self.told, changed),
            (self.forget, under_way or has_gone_out),
        ):
            action.setEnabled(document.editable and bool(applies))

    def _ask_now(self) -> None:
        document, clock = self._document, datetime.datetime.now()
        if document.problem.period and not week.open_day(document):
            return
        units, under_way = document.problem.units, document.problem.under_way
        start = under_way.now if under_way else min(timed.start for timed in document.schedule.routes)
        end = max((timed.end for timed in document.schedule.routes), default=math.inf)
        minute = 60 * clock.hour + clock.minute
        parcels = QCheckBox("Stops without a load get goods too")
        parcels.setChecked(goods.gives_no_loads(document.problem))

        def act(text: str) -> None:
            actions.set_now(document, entry.parse_time(text, of_day=units.of_day), parcels.isChecked())

        offered = units.time_text(minute if units.of_day and start <= minute <= end else math.ceil(start))
        words = (
            "What the plan has before this time is taken to have happened. Only the rest is planned again."
        )
        question = forms.Question(self._window, "The time now", words, offered, act)
        if not under_way and (bare := sum(map(goods.is_bare, document.problem.stops))):
            why = (
                f"{counted(bare, 'stop gives', 'stops give')} no load. Tick this for parcels, which stay on "
                "their vehicle. Clear it for visits, which any vehicle may take over."
            )
            question.add(parcels, forms.Note(why))
        forms.accepted(question)

    def _ask_delay(self) -> None:
        document, vehicle = self._document, self._document.selection.vehicle or 0
        name, units = document.problem.vehicles[vehicle].title, document.problem.units

        def act(text: str) -> None:
            actions.delay(document, vehicle, above_zero(entry.parse_duration(text)))

        unit = "how many minutes" if units.minutes or units.clock else "how much"
        words = (
            f"By {unit} is {name} behind the plan on show? Stops that it cannot have reached are still to do."
        )
        forms.accepted(forms.Question(self._window, "Running late", words, "15", act))

    def _break_down(self) -> None:
        self._document.set_available(self._document.selection.vehicle or 0, False)
