"""Edits vehicles, depots and kinds of load: a list of each, and a form for what is selected."""

from collections.abc import Iterable

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QBrush
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QHeaderView,
    QTabWidget,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from routeswarm.gui.fleet.pages import PAGES, picks_places
from routeswarm.gui.places.picker import PlacePicker, finder_for
from routeswarm.gui.widgets import forms
from routeswarm.gui.widgets.forms import Form, Note
from routeswarm.gui.widgets.inks import Inks
from routeswarm.gui.widgets.layouts import Grow, hbox, vbox
from routeswarm.model.data.places import Position
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.units import counted
from routeswarm.model.week.spreading import spread
from routeswarm.planner.editing.texts import Texts, plain
from routeswarm.planner.fleet.draft import FleetDraft, Part, Record
from routeswarm.planner.places.finder import Finder


def edit_fleet(
    parent: QWidget | None,
    problem: Problem,
    finder: Finder | None = None,
    *,
    vehicle: int = 0,
    entry: str = "",
) -> Problem | None:
    """Show the fleet editor, with the focus on the vehicle's `entry` if given. Return None if cancelled."""
    editor = FleetEditor(parent, problem, finder)
    if entry:
        page, id = editor.pages[0], problem.vehicles[vehicle].id
        page.select(next(row for row, record in enumerate(page.records) if id in record.ids))
        page.form.go_to(entry)
    return editor.problem if forms.accepted(editor) else None


def place_texts(picker: PlacePicker) -> Texts:
    """Return the picked place as the entries of a depot."""
    x, y = picker.position or (None, None)
    return {"address": picker.address, "x": plain(x), "y": plain(y), "likely_error": str(picker.likely_error)}


def fleet_summary(problem: Problem) -> str:
    """Return a sentence on what the available vehicles take and what the stops need."""
    problem, units = spread(problem), problem.units
    fleet = [vehicle for vehicle in problem.vehicles if vehicle.available]
    text, when = counted(len(fleet), "vehicle"), "at once"
    if problem.period:
        text, when = counted(len({vehicle.id for vehicle in fleet}), "vehicle"), "in all"
        text += f" on {counted(len({vehicle.day for vehicle in fleet}), 'day')}"
    capacity = tuple(map(sum, zip(*map(problem.capacity, fleet), strict=True)))
    if any(amount < float("inf") for amount in capacity):
        text += f", taking {units.loads_text(capacity)} {when}"
    if any(problem.total_demand):
        text += f". The stops need {units.loads_text(problem.total_demand)}"
    return text + "."


class RecordsPage(QWidget):
    changed = Signal()
    refused = Signal(str)

    def __init__(self, draft: FleetDraft, part: Part) -> None:
        super().__init__()
        self.picker: PlacePicker | None = None
        self._draft, self._part, self._page = draft, part, PAGES[part]
        self.records = draft.records(part)
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setUniformRowHeights(True)
        self.list.setAccessibleName(part.capitalize())
        self.list.setHeaderLabels(self._page.headers)
        self.list.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.list.header().setMaximumSectionSize(170)
        self.list.setFixedWidth(330)
        self.list.itemSelectionChanged.connect(self._fill)
        self.form = Form()
        self._scroll = forms.scrolling(self.form)
        self.add = forms.button("&Add", act=lambda: self._add(None))
        self.copy = forms.button("D&uplicate", act=lambda: self._add(self.selected[0]))
        self.remove = forms.button("&Remove", act=self._remove)
        self._grid = grid = QGridLayout(self)
        grid.setContentsMargins(14, 14, 14, 14)
        grid.setHorizontalSpacing(20)
        grid.addWidget(self.list, 0, 0, 2, 1)
        grid.addLayout(hbox(self.add, self.copy, self.remove, spacing=6), 2, 0)
        self.copy.setHidden(part == "loads")
        grid.addWidget(self._scroll, 0, 1)
        grid.addWidget(Note(self._page.about), 2, 1)
        grid.setColumnStretch(1, 1)
        self._relist(0)

    @property
    def selected(self) -> list[Record]:
        return [self.records[self.list.indexOfTopLevelItem(item)] for item in self.list.selectedItems()]

    def rebuild_form(self) -> None:
        """Make the form anew, since its fields depend on the depots and kinds of load."""
        self.form = Form(*self._page.form(self._draft))
        self.form.edited.connect(lambda key, text: self._enter({key: text}))
        self._scroll.setWidget(self.form)
        self.form.setAutoFillBackground(False)
        before: QWidget = self.remove
        for editor in self.form.editors.values():
            self.setTabOrder(before, editor)
            before = editor
        self._fill()

    def add_picker(self, finder: Finder) -> None:
        self.picker = picker = PlacePicker(finder)
        self._grid.addWidget(picker, 1, 1)
        self._grid.setRowStretch(1, 1)
        self._scroll.setFixedHeight(9 * self.fontMetrics().height())
        picker.changed.connect(lambda: self._enter(place_texts(picker)))

    def select(self, row: int) -> None:
        if item := self.list.topLevelItem(row):
            self.list.setCurrentItem(item)

    def mark(self) -> str:
        """Bring the list up to date, and return the complaint about what is selected."""
        danger, metrics = QBrush(Inks.of(self.palette()).danger), self.fontMetrics()
        for row, record in enumerate(self.records):
            if item := self.list.topLevelItem(row):
                for column, text in enumerate(self._page.summary(self._draft, record)):
                    item.setText(column, f"⚠ {text}" if record.complaints and not column else text)
                    item.setForeground(column, danger if record.complaints else QBrush())
                    item.setSizeHint(
                        column,
                        QSize(metrics.horizontalAdvance(item.text(column)) + 20, metrics.height() + 10),
                    )
        return self.form.mark(
            {key: text for record in self.selected for key, text in record.complaints.items()}
        )

    def _relist(self, current: int) -> None:
        self.list.blockSignals(True)
        self.list.clear()
        self.list.addTopLevelItems([QTreeWidgetItem() for _ in self.records])
        self.list.blockSignals(False)
        self.select(min(current, len(self.records) - 1))

    def _show(self, keys: Iterable[str]) -> None:
        """Show these entries of the selected records."""
        selected = self.selected
        for key in keys:
            texts = {record.texts.get(key, "") for record in selected}
            self.form.show_text(key, texts.pop() if len(texts) == 1 else None)

    def _fill(self) -> None:
        selected = self.selected
        self._show(self.form.editors)
        self.form.setEnabled(bool(selected))
        if self.picker:
            self.picker.setEnabled(len(selected) == 1)
            texts = selected[0].texts if selected else {}
            address, x, y, error = (texts.get(key, "") for key in ("address", "x", "y", "likely_error"))
            position = Position(float(x), float(y)) if x and y else None
            self.picker.show_place(address, position, "", float(error or 0))
        self.copy.setEnabled(len(selected) == 1)
        self.remove.setEnabled(bool(selected))
        self.changed.emit()

    def _enter(self, texts: Texts) -> None:
        follow = [self._draft.enter(record, texts) for record in self.selected]
        self._show({key for texts in follow for key in texts})
        self.changed.emit()

    def _add(self, like: Record | None) -> None:
        try:
            self._draft.add(self._part, like)
        except InputError as error:
            self.refused.emit(error.message)
        else:
            self._relist(len(self.records))
            self.form.go_to(next(iter(self.form.editors)))

    def _remove(self) -> None:
        try:
            self._draft.remove(self._part, self.selected)
        except InputError as error:
            self.refused.emit(error.message)
        else:
            self._relist(self.list.currentIndex().row())


class FleetEditor(QDialog):
    """`problem` follows the entries, and is None while any is refused."""

    def __init__(self, parent: QWidget | None, problem: Problem, finder: Finder | None = None) -> None:
        super().__init__(parent)
        self._finder = finder
        self.setWindowTitle("Fleet and depots")
        self._draft = FleetDraft(problem)
        self.problem: Problem | None = problem
        self.tabs, self.status = QTabWidget(), Note()
        self.pages = [RecordsPage(self._draft, part) for part in PAGES]
        for page, words in zip(self.pages, PAGES.values(), strict=True):
            self.tabs.addTab(page, words.title)
            page.changed.connect(self._read)
            page.refused.connect(self._complain)
        self.tabs.currentChanged.connect(self._show_page)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        vbox(Grow(self.tabs), hbox(Grow(self.status), buttons), on=self)
        self.pages[0].rebuild_form()
        self.resize(min(1280, self.screen().availableSize().width() - 40), 640)

    def _show_page(self, tab: int) -> None:
        page = self.pages[tab]
        if page.records is self._draft.depots and picks_places(self._draft) and not page.picker:
            page.add_picker(self._finder or finder_for(self, self._draft.problem))
        page.rebuild_form()

    def _complain(self, text: str) -> None:
        self.status.say(text, "danger")

    def _read(self) -> None:
        self.problem = self._draft.read()
        complaint = self.pages[self.tabs.currentIndex()].mark()
        if self.problem is None:
            self._complain(complaint or "An entry still needs correcting. OK takes you to it.")
        else:
            self.status.say(fleet_summary(self.problem), "muted")

    def accept(self) -> None:
        for page in self.pages:
            if page.picker:
                page.picker.box.settle()
            for row, record in enumerate(page.records):
                if record.complaints:
                    self.tabs.setCurrentWidget(page)
                    page.select(row)
                    page.form.go_to(key := next(iter(record.complaints)))
                    if page.picker and key not in page.form.editors:
                        self._complain(record.complaints[key])
                        page.picker.setFocus()
                    return
        super().accept()
