"""Drawing the stops table's cells, and editing them so that a bad entry stays where it was typed."""

from typing import TypeAlias

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPen
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from routeswarm.gui.stops.item_model import STATUS, VEHICLE, StopsModel
from routeswarm.gui.widgets.inks import Inks
from routeswarm.gui.widgets.item_views import Index
from routeswarm.gui.widgets.symbols import SWATCH_WIDTH, draw_lock, draw_swatch, draw_warning
from routeswarm.gui.widgets.text import LEFT, RIGHT, draw_text
from routeswarm.model.errors import InputError

Hint: TypeAlias = QAbstractItemDelegate.EndEditHint

COMMIT_KEYS: dict[int, Hint] = {
    Qt.Key.Key_Return: Hint.NoHint,
    Qt.Key.Key_Enter: Hint.NoHint,
    Qt.Key.Key_Tab: Hint.EditNextItem,
    Qt.Key.Key_Backtab: Hint.EditPreviousItem,
}


class Cells(QStyledItemDelegate):
    complained = Signal(str)  # empty once there is nothing to complain of

    def __init__(self, stops: StopsModel, parent: QObject) -> None:
        super().__init__(parent)
        self._stops = stops
        self._entering = self._refused = False

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        stop, column = self._stops.listed[index.row()], index.column()
        area, inks, state = QRectF(option.rect), Inks.of(option.palette), option.state
        selected = state & QStyle.StateFlag.State_Selected
        painter.fillRect(area, inks.selected if selected else inks.band if index.row() % 2 else inks.ground)
        text, inner, ink = self._stops.text(stop, column), area.adjusted(6, 0, -6, 0), inks.text
        painter.save()
        if text and column == VEHICLE:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            look = self._stops.view.looks[
                self._stops.schedule.plan.vehicle_of[self._stops.visits_in(stop)[0]]
            ]
            draw_swatch(painter, QPointF(inner.left() + SWATCH_WIDTH / 2, inner.center().y()), look, inks)
            inner.setLeft(inner.left() + SWATCH_WIDTH + 5)
        elif text and column == STATUS:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self._stops.has_fault(stop):
                draw_warning(painter, QPointF(inner.left() + 5, inner.center().y()), inks)
                ink = inks.danger
            else:
                draw_lock(painter, QPointF(inner.left() + 5, inner.center().y()), ink)
            inner.setLeft(inner.left() + 16)
        if text:
            draw_text(painter, inner, text, ink, RIGHT if self._stops.is_numeric(column) else LEFT)
        if state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(QPen(inks.accent, 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(area.adjusted(1, 1, -1, -1))
        painter.restore()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor, field = QLineEdit(parent), self._stops.field(index.column())
        editor.setAccessibleName(self._stops.title(index.column()))
        editor.setPlaceholderText(field.example if field else "")
        editor.textEdited.connect(lambda: self._complain(editor, ""))
        self.complained.emit("")
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QLineEdit) and not editor.isModified():
            editor.setText(index.data())
            editor.selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        # Entering may open a progress dialog, whose taking the focus would commit a second time.
        if self._entering or not isinstance(editor, QLineEdit):
            return
        self._entering, self._refused = True, False
        try:
            self._stops.enter(index, editor.text())
        except InputError as error:
            self._refused = True
            self._complain(editor, f"{self._stops.title(index.column())} not changed. {error.message}")
        finally:
            self._entering = False

    def commit(self, editor: QWidget, then: Hint = Hint.NoHint) -> None:
        """Enter what is typed and close the editor, unless the entry is refused."""
        self.commitData.emit(editor)
        if not self._refused:
            self.closeEditor.emit(editor, then)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if self._entering:
            return False
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and isinstance(watched, QWidget)
        ):
            if event.key() in COMMIT_KEYS:
                self.commit(watched, COMMIT_KEYS[event.key()])
                return True
            if event.key() == Qt.Key.Key_Escape:
                self.complained.emit("")
        return super().eventFilter(watched, event)

    def _complain(self, editor: QWidget, message: str) -> None:
        danger = Inks.of(editor.palette()).danger.name()
        editor.setStyleSheet(f"QLineEdit {{ border: 2px solid {danger} }}" if message else "")
        editor.setAccessibleDescription(message)
        self.complained.emit(message)
