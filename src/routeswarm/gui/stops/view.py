"""Every stop in a table that can be searched, sorted and edited."""

from PySide6.QtCore import QItemSelectionModel, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QLineEdit, QPushButton, QWidget

from routeswarm.gui.document import Document
from routeswarm.gui.editing.actions import EditActions
from routeswarm.gui.stops.dialogs import StopDialogs
from routeswarm.gui.stops.grid import StopsGrid
from routeswarm.gui.stops.item_model import NAME, STARTS, STATUS, VEHICLE, StopsModel, vehicle_text
from routeswarm.gui.widgets import forms
from routeswarm.gui.widgets.forms import plain_label
from routeswarm.gui.widgets.item_views import WhileShown, rows_in, selection_of
from routeswarm.gui.widgets.layouts import NO_MARGINS, Grow, hbox, vbox
from routeswarm.model.units import counted

Flag = QItemSelectionModel.SelectionFlag

ROWS_MEASURED = 40
WIDEST_COLUMN = 240


def _button(text: str, action: QAction) -> QPushButton:
    return forms.action_button(
        text, action, action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    )


class StopsTable(QWidget):
    def __init__(self, document: Document, actions: EditActions) -> None:
        super().__init__()
        self._document, self._actions = document, actions
        self._syncing = self._measured = False
        self.model = StopsModel(document, self)
        self.view = StopsGrid(self.model, self._actions)
        self.search = QLineEdit(placeholderText="Search stops", clearButtonEnabled=True)
        self.count = plain_label()
        self.complaint = plain_label(ink="danger")
        self.set_button = _button("Set a value…", actions.set_value)
        self.add_button = _button("Add an order…", actions.add_stop)
        self.remove_button = _button("Remove", actions.remove_stops)
        self._lay_out()
        self._refresher, self._follower = WhileShown(self, self._refresh), WhileShown(self, self._follow)
        document.plan_changed.connect(self._refresher.request)
        document.mode_changed.connect(self._refresher.request)
        document.selection_changed.connect(self._follower.request)
        document.opened.connect(self._start_afresh)
        self.search.textChanged.connect(self._refresher.request)
        self.search.returnPressed.connect(self._go_to_first)
        self.view.cells.complained.connect(self._show_complaint)
        self.view.horizontalHeader().sortIndicatorChanged.connect(self._sort)
        self.view.selectionModel().selectionChanged.connect(self._publish_selection)
        document.needed.connect(self.view.enter_typed)
        self._actions.find_requested.connect(self._focus_search)
        StopDialogs(document, self._actions, self)

    def _lay_out(self) -> None:
        self.search.setAccessibleName("Search stops")
        self.search.setMaximumWidth(280)
        self.complaint.hide()
        texts = Grow(self.search, 3), Grow(self.count, 6), Grow(self.complaint, 6)
        bar = hbox(
            *texts, self.set_button, self.add_button, self.remove_button, spacing=8, margins=(6, 4, 6, 4)
        )
        vbox(bar, Grow(self.view), on=self, spacing=0, margins=NO_MARGINS)
        self.setFocusProxy(self.view)

    def _refresh(self) -> None:
        view, model = self.view, self.model
        current, columns = view.currentIndex(), model.columnCount()
        bars = [(bar, bar.value()) for bar in (view.verticalScrollBar(), view.horizontalScrollBar())]
        row, column, listed = current.row(), current.column(), model.listed
        model.search = self.search.text()
        self._syncing = True
        model.refresh()
        self._syncing = False
        if not self._measured or columns != model.columnCount():
            self._fit_columns()
        if not view.currentIndex().isValid() and model.listed:  # the rows were replaced
            chosen = self._mirror_selection()
            if row >= 0 and listed:
                self._make_current(chosen[0] if chosen else min(row, len(model.listed) - 1), column)
            view.updateGeometries()
            for bar, value in bars:
                bar.setValue(value)
        self._show_count()

    def _show_count(self) -> None:
        problem, shown = self._document.problem, len(self.model.listed)
        rows = len(problem.series) if problem.period else len(problem.stops)
        text = ("" if shown == rows else f"{shown:,} of ") + counted(rows, "stop")
        text += f", with {len(problem.stops):,} visits" * (shown == rows < len(problem.stops))
        self.count.setText(text)

    def _fit_columns(self) -> None:
        self._measured = True
        model, width_of = self.model, self.view.fontMetrics().horizontalAdvance
        widest_id = max(
            (width_of(vehicle_text(v)) for v in self._document.problem.vehicles[-ROWS_MEASURED:]), default=0
        )
        sample = model.listed[:: max(len(model.listed) // ROWS_MEASURED, 1)]
        for column in range(model.columnCount()):
            widths = [width_of(model.text(stop, column)) + 16 for stop in sample]
            least = {NAME: 120, STATUS: width_of("Route overloaded") + 32, VEHICLE: widest_id + 46}.get(
                column, 0
            )
            if column == STARTS and (period := self._document.problem.period):
                least = width_of(f"{period[-1].label} 00:00, {period[0].label} 00:00") + 16
            if model.title(column) == "Window":  # often empty until one is typed
                least = width_of(self._document.problem.units.window_text(600, 720)) + 16
            width = max(least, width_of(model.title(column)) + 30, *widths)
            self.view.setColumnWidth(column, min(width, WIDEST_COLUMN))

    def _start_afresh(self) -> None:
        self._measured = False
        self._show_complaint("")
        self.search.clear()
        self.view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self._refresher.request()
        self.view.scrollToTop()

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        self.model.sort_by(column, order == Qt.SortOrder.DescendingOrder)
        self._refresher.request()

    def _mirror_selection(self) -> list[int]:
        stops = self._document.selection.stops
        listed = enumerate(self.model.listed if stops else ())
        rows = [row for row, stop in listed if not stops.isdisjoint(self.model.visits_in(stop))]
        self._syncing = True
        self.view.selectionModel().select(selection_of(self.model, rows), Flag.ClearAndSelect)
        self._syncing = False
        return rows

    def _follow(self) -> None:
        if self._syncing:
            return
        if self.model.schedule is not self._document.schedule:
            self._refresh()
        rows, current = self._mirror_selection(), self.view.currentIndex()
        if rows and current.row() not in rows:
            self._make_current(rows[0], current.column())
            self.view.scrollTo(self.view.currentIndex())

    def _make_current(self, row: int, column: int) -> None:
        index = self.model.index(row, min(max(column, 0), self.model.columnCount() - 1))
        self.view.selectionModel().setCurrentIndex(index, Flag.NoUpdate)

    def _publish_selection(self) -> None:
        if not self._syncing:
            self._syncing = True
            model, rows = self.model, rows_in(self.view.selectionModel().selection())
            self._document.select([visit for row in rows for visit in model.visits_in(model.listed[row])])
            self._syncing = False

    def _show_complaint(self, message: str) -> None:
        self.complaint.setText(message and "⚠ " + message)
        self.complaint.setVisible(bool(message))
        self.count.setVisible(not message)

    def _focus_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _go_to_first(self) -> None:
        self.view.setFocus()
        self.view.setCurrentIndex(self.model.index(0, 0))
