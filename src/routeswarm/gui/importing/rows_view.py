"""A table's rows as they stand in the file, with a chooser of its meaning over each column."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPalette
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableView

from routeswarm.formats.analysis import Analysis
from routeswarm.formats.tables.columns.table import Table
from routeswarm.formats.tables.words.fields import FIELDS, Role
from routeswarm.gui.widgets import forms
from routeswarm.gui.widgets.inks import Inks, blend
from routeswarm.gui.widgets.item_views import Index
from routeswarm.gui.widgets.text import draw_text, styled, tooltip

Data = Qt.ItemDataRole

_ROOT = QModelIndex()
_ROWS_MEASURED = 30
_WIDTHS = 96, 190
_PAD = 3


class RowsModel(QAbstractTableModel):
    corrected = Signal(int, int, str)  # the row's number in the file, the column and the new text

    def __init__(self, view: QTableView, table: Table) -> None:
        super().__init__(view)
        self._view, self.table = view, table
        self.bad: dict[tuple[int, int | None], str] = {}  # by row number and column
        self.doubts: dict[int, str] = {}  # by row number

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.headers)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Data.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal:
            header = self.table.headers[section]
            return (
                header if role == Data.DisplayRole else tooltip(header) if role == Data.ToolTipRole else None
            )
        number, join = self.table.rows[section].number, self.table.join
        is_added = join is not None and number in join.spare  # a depot from among the customers
        return str(number) if role == Data.DisplayRole and not is_added else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def setData(self, index: Index, value: Any, role: int = Data.EditRole) -> bool:
        if value != self.data(index, Data.EditRole):
            self.corrected.emit(self.table.rows[index.row()].number, index.column(), value)
        return True

    def data(self, index: Index, role: int = Data.DisplayRole) -> Any:
        row, column = self.table.rows[index.row()], index.column()
        fault = self.bad.get((row.number, column)) or self.bad.get((row.number, None))
        if role == Data.DisplayRole:
            return ("⚠ " if (row.number, column) in self.bad else "") + row.cells[column][:200]
        if role == Data.EditRole:
            return str(row.cells[column])
        if role == Data.ToolTipRole:
            return tooltip(fault or self.doubts.get(row.number, ""))
        inks = Inks.of(self._view.palette())
        if role == Data.BackgroundRole and (fault or row.number in self.doubts):
            return blend(inks.danger if fault else forms.CAUTION, inks.ground, 0.22)
        if role == Data.ForegroundRole and not self.table.columns[column].field:
            return inks.muted
        return None


class ChooserHeader(QHeaderView):
    """Choosers are made as their columns come into view: a table may have thousands."""

    chosen = Signal(int, str)

    def __init__(self, rows: RowsModel) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._rows = rows
        self._choosers: dict[int, QComboBox] = {}
        self._height = self.chooser(0).sizeHint().height()
        self.sectionResized.connect(self.place)
        self.geometriesChanged.connect(self.place)

    def chooser(self, column: int) -> QComboBox:
        if column not in self._choosers:
            box = forms.chooser({"": "Not used", **FIELDS[self._rows.table.role]}, "")
            box.setParent(self.viewport())
            box.activated.connect(lambda at: self.chosen.emit(column, box.itemData(at)))
            if column - 1 in self._choosers:
                self.setTabOrder(self._choosers[column - 1], box)
            self._choosers[column] = box
        box, about = self._choosers[column], self._rows.table.columns[column]
        box.setCurrentIndex(max(0, box.findData(about.field)))
        box.setAccessibleName(f"Meaning of column {about.header}")
        box.setToolTip(tooltip(box.currentText() + (f" ({about.unit})" if about.unit else "")))
        return box

    def place(self) -> None:
        count = min(self.count(), self._rows.columnCount())
        first, last = max(0, self.logicalIndexAt(0)), self.logicalIndexAt(self.viewport().width() - 1)
        shown = range(first, count if last < 0 else min(last + 1, count))
        for column, box in self._choosers.items():
            if column not in shown:
                box.hide()
        top = self.sizeHint().height() - self._height - _PAD - 1
        for column in shown:
            box, left = self.chooser(column), self.sectionViewportPosition(column)
            box.setGeometry(left + _PAD, top, self.sectionSize(column) - 2 * _PAD - 1, self._height)
            box.show()

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height() + self._height + 5 * _PAD)

    def paintSection(self, painter: QPainter, rect: QRect, column: int) -> None:
        inks, about = Inks.of(self.palette()), self._rows.table.columns[column]
        painter.save()
        painter.fillRect(rect, inks.line)
        painter.fillRect(rect.adjusted(0, 0, -1, -1), self.palette().color(QPalette.ColorRole.Window))
        painter.setFont(styled(self.font(), bold=bool(about.field)))
        title = rect.adjusted(2 * _PAD, _PAD, -_PAD, -self._height - 2 * _PAD).toRectF()
        draw_text(painter, title, about.header, inks.text if about.field else inks.muted)
        painter.restore()


class RowsView(QTableView):
    row_selected = Signal()

    def __init__(self, table: Table) -> None:
        super().__init__()
        self.role: Role = table.role
        self.rows = RowsModel(self, table)
        self.header = ChooserHeader(self.rows)
        self._measured: list[str] = []
        self.setHorizontalHeader(self.header)
        self.setModel(self.rows)
        self.setAccessibleName(f"Rows of the {table.role}")
        self.setWordWrap(False)
        self.setEditTriggers(QTableView.EditTrigger.DoubleClicked | QTableView.EditTrigger.EditKeyPressed)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.selectionModel().selectionChanged.connect(self.row_selected)

    @property
    def selected_row(self) -> int | None:
        """The number that the selected row has in the file."""
        rows = self.selectionModel().selectedRows()
        return self.rows.table.rows[rows[0].row()].number if rows else None

    def show_table(self, analysis: Analysis) -> None:
        rows, table = self.rows, analysis.tables[self.role]
        table = replace(table, columns=table.shown_columns)
        across, down = self.horizontalScrollBar().value(), self.verticalScrollBar().value()
        current = self.currentIndex() if self.selected_row and len(table.rows) == rows.rowCount() else None
        rows.beginResetModel()
        rows.table = table
        rows.bad = {(c.row, c.column): c.message for c in analysis.bad_cells if c.role == self.role}
        rows.doubts = {row: note.text for note in analysis.notes for row in note.rows if self.role == "stops"}
        rows.endResetModel()
        if current and table.headers == self._measured:
            self.setCurrentIndex(rows.index(current.row(), current.column()))
        if table.headers != self._measured:
            self._measured = table.headers
            self._fit_columns(table)
        self.horizontalScrollBar().setValue(across)
        self.verticalScrollBar().setValue(down)
        self.header.place()

    def go_to(self, number: int, column: int | None = None) -> None:
        for at, row in enumerate(self.rows.table.rows):
            if row.number == number:
                self.setCurrentIndex(self.rows.index(at, column or 0))
                self.scrollTo(self.currentIndex(), QTableView.ScrollHint.PositionAtCenter)

    def correct(self) -> None:
        """Open the current cell for typing."""
        self.setFocus()
        self.edit(self.currentIndex())

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        if dx:
            self.header.place()

    def _fit_columns(self, table: Table) -> None:
        width, (least, most) = self.fontMetrics().horizontalAdvance, _WIDTHS
        self.header.blockSignals(True)
        for column in table.columns:
            longest = max(
                (row.cells[column.index] for row in table.rows[:_ROWS_MEASURED]), key=len, default=""
            )
            label = FIELDS[self.role].get(column.field, "")
            wanted = max(round(1.15 * width(column.header)) + 14, width(longest[:60]) + 16, width(label) + 42)
            self.header.resizeSection(column.index, min(max(wanted, least), most))
        self.header.blockSignals(False)
        self.updateGeometries()
