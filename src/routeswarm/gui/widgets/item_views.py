"""What lists and tables share: selecting and ticking rows, and refreshing only while shown."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import (
    QAbstractItemModel,
    QEvent,
    QItemSelection,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    QRect,
    QSize,
    Qt,
)
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

_TICKED, _CLEAR = Qt.CheckState.Checked, Qt.CheckState.Unchecked
_MOST_ROWS = 7  # on show at once
Index = QModelIndex | QPersistentModelIndex


class WhileShown(QObject):
    """Runs `refresh` at once for a visible widget, and for a hidden one when it is next shown."""

    def __init__(self, widget: QWidget, refresh: Callable[[], None]) -> None:
        super().__init__(widget)
        self._widget, self._refresh, self._stale = widget, refresh, True
        widget.installEventFilter(self)

    def request(self) -> None:
        self._stale = not self._widget.isVisible()
        if not self._stale:
            self._refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show and self._stale:
            self._stale = False
            self._refresh()
        return False


def selection_of(model: QAbstractItemModel, rows: Iterable[int]) -> QItemSelection:
    """Return a selection of whole rows, given in rising order, in as few ranges as possible."""
    spans: list[list[int]] = []
    for row in rows:
        if spans and spans[-1][1] == row - 1:
            spans[-1][1] = row
        else:
            spans.append([row, row])
    selection, last_column = QItemSelection(), model.columnCount() - 1
    for first, last in spans:
        selection.select(model.index(first, 0), model.index(last, last_column))
    return selection


def rows_in(selection: QItemSelection) -> set[int]:
    spans = (selection.at(index) for index in range(selection.count()))
    return {row for span in spans for row in range(span.top(), span.bottom() + 1)}


class TickList(QListWidget):
    """A list whose boxes also toggle with a click on their text."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setStyleSheet(  # an empty box is otherwise lost on a dark ground
            "QListWidget::indicator:unchecked { border: 1px solid gray; width: 12px; height: 12px }"
        )
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemPressed.connect(self._note_press)
        self.itemClicked.connect(self._tick)
        self._pressed = _CLEAR

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        width = metrics.horizontalAdvance("n") * 64
        room = QRect(0, 0, width - 4 * metrics.height(), 0)  # beside the box
        texts = (self.item(row).text() for row in range(min(self.count(), _MOST_ROWS)))
        heights = (metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, text).height() + 5 for text in texts)
        return QSize(width, sum(heights) + 10)

    def show_rows(self, rows: Iterable[tuple[str, bool]]) -> None:
        self.clear()
        for text, ticked in rows:
            item = QListWidgetItem(text)
            item.setCheckState(_TICKED if ticked else _CLEAR)
            self.addItem(item)
        self.updateGeometry()

    def is_ticked(self, row: int) -> bool:
        return self.item(row).checkState() == _TICKED

    def _note_press(self, item: QListWidgetItem) -> None:
        self._pressed = item.checkState()

    def _tick(self, item: QListWidgetItem) -> None:
        item.setCheckState(_CLEAR if self._pressed == _TICKED else _TICKED)
