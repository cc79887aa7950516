"""Opens the stop card, the form for a new order, and the one that sets a value for many stops."""

from collections.abc import Collection
from dataclasses import replace

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from routeswarm.gui.document import Document
from routeswarm.gui.editing.actions import EditActions
from routeswarm.gui.map.details import Hit, describe
from routeswarm.gui.places.picker import finder_for
from routeswarm.gui.stops.card import StopCard
from routeswarm.gui.widgets import forms
from routeswarm.model.data.days import Days
from routeswarm.model.data.estimates import estimate_text
from routeswarm.model.data.places import Position, Stop
from routeswarm.model.errors import InputError
from routeswarm.model.units import counted
from routeswarm.planner.editing import stops
from routeswarm.planner.editing.stop_fields import fields_of

_ALWAYS_ASKED = ("name", "days", "windows", "service", "notes")


class ValueForm(forms.Dialog):
    def __init__(self, parent: QWidget, document: Document, chosen: Collection[int], name: str) -> None:
        super().__init__(parent, f"Set a value for {counted(len(chosen), 'stop')}", 420)
        self._document, self._chosen = document, chosen
        self._fields = [
            field
            for field in fields_of(document.problem, every=True)[1:]
            if field.name not in stops.COORDINATES
        ]
        self.column = forms.chooser({str(at): field.title for at, field in enumerate(self._fields)}, "Column")
        self.value, self.status = QLineEdit(), forms.Note(ink="danger")
        self.ok = self.add_ok(f"Set for {counted(len(chosen), 'stop')}")
        form = QFormLayout(self)
        form.addRow("&Column:", self.column)
        form.addRow("&Value:", self.value)
        form.addRow(self.status)
        form.addRow(self.buttons)
        self.column.currentIndexChanged.connect(self._show_example)
        wanted = (at for at, field in enumerate(self._fields) if field.name == (name or "service"))
        self.column.setCurrentIndex(next(wanted, 0))
        self._show_example()
        self.value.setFocus()

    def _show_example(self) -> None:
        example = self._fields[self.column.currentIndex()].example
        self.value.setPlaceholderText(f"such as {example}" if example else "empty clears it")

    def accept(self) -> None:
        field = self._fields[self.column.currentIndex()]
        try:
            self._document.enter_cells([(stop, field, self.value.text()) for stop in sorted(self._chosen)])
        except InputError as error:
            self.status.setText(error.message)
        else:
            super().accept()


class StopDialogs(QObject):
    def __init__(self, document: Document, actions: EditActions, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._widget = document, parent
        actions.card_requested.connect(self._show_card)
        actions.new_stop_requested.connect(self._ask_for_new)
        actions.value_requested.connect(self._ask_for_value)

    def _show_card(self, index: int) -> None:
        document, window = self._document, self._widget.window()
        document.needed.emit()
        problem, old = document.problem, document.problem.stops[index]

        def save(stop: Stop) -> bool:
            return stop == old or document.change_stops({index: stop}, pinned=True)

        finder = finder_for(window, problem, document.book.places())
        card = StopCard(window, old, fields_of(problem, every=True), finder, save)
        title, *facts = describe(document, Hit("stop", index))
        in_form = {" ".join(text.split()) for text in (old.address, old.notes, estimate_text(old))}
        facts = [fact for fact in facts if fact not in in_form]
        card.introduce(title, [*facts, *filter(None, [document.book.told_of(index)])])
        forms.accepted(card)

    def _ask_for_new(self, position: Position | None) -> None:
        """Ask for a new order, in a form with the columns that today's stops use."""
        document, window = self._document, self._widget.window()
        document.needed.emit()
        problem = document.problem
        fields = [
            field
            for field in fields_of(problem)[1:]
            if field.name in _ALWAYS_ASKED or any(map(field.show, problem.stops[:500]))
        ]

        def save(stop: Stop) -> bool:
            if not (stop.position or stop.address):
                raise InputError("Say where the stop is.")
            return document.add_stop(document.book.completed(stop), best_place=True)

        new = stops.new_stop(problem, position)
        if document.day and document.day not in document.plan.locked_days:
            new = replace(new, days=Days.of(document.day, period=problem.period))
        card = StopCard(window, new, fields, finder_for(window, problem, document.book.places()), save)
        card.complete = document.book.completed
        card.introduce("New order")
        card.ok.setText("&Add in its best place" if document.plan.routes else "&Add")
        forms.accepted(card)

    def _ask_for_value(self, chosen: Collection[int], name: str) -> None:
        self._document.needed.emit()
        forms.accepted(ValueForm(self._widget.window(), self._document, chosen, name))
