"""Dragging stops within and between views, with the effect shown before the drop.

The mouse is followed here rather than by QDrag, whose picture cannot change during a drag.
"""

from collections.abc import Collection
from typing import Protocol, runtime_checkable

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QLabel, QWidget

from routeswarm.gui.document import Document, Preview, Target
from routeswarm.gui.document.descriptions import stops_title
from routeswarm.gui.widgets.inks import Inks

TIP_WIDTH = 360
SCROLL_MARGIN = 16


class PreviewTip(QLabel):
    """A bubble beside the pointer, inside the window."""

    def __init__(self, view: QWidget) -> None:
        super().__init__(view)
        self._view = view
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setAccessibleName("Effect of the move")
        self.hide()

    def show_preview(self, preview: Preview, global_pos: QPoint, heading: str = "") -> None:
        window = self._view.window()
        if self.parentWidget() is not window:
            self.setParent(window)
        rules = {rule.message for rule in preview.broken}
        text = "\n".join(filter(None, [heading, *("⚠ " * (line in rules) + line for line in preview.lines)]))
        if text != self.text() or self.isHidden():
            self._fill(text, bool(preview.broken), Inks.of(window.palette()))
        at = window.mapFromGlobal(global_pos)
        x = max(0, min(at.x() + 16, window.width() - self.width() - 4))
        fits_below = at.y() + 24 + self.height() < window.height()
        self.move(x, at.y() + 24 if fits_below else max(0, at.y() - 24 - self.height()))
        self.raise_()
        self.show()

    def _fill(self, text: str, breaks_rule: bool, inks: Inks) -> None:
        edge = inks.danger if breaks_rule else inks.accent
        self.setStyleSheet(
            f"QLabel {{ background: {inks.ground.name()}; color: {inks.text.name()}; padding: 6px 8px;"
            f" border: 2px solid {edge.name()}; border-radius: 6px }}"
        )
        self.setText(text)
        self.setWordWrap(False)
        self.adjustSize()
        if self.width() > TIP_WIDTH:
            self.setWordWrap(True)
            self.resize(TIP_WIDTH, self.heightForWidth(TIP_WIDTH))


@runtime_checkable
class DropSite(Protocol):
    """A scroll area that stops can be dropped on. Points are in its viewport."""

    def target_at(self, point: QPoint) -> Target | None: ...

    def show_target(self, target: Target | None) -> None: ...


class StopDrag(QObject):
    """A view passes on its presses, moves and releases. Escape, or a change of plan, ends the drag."""

    def __init__(self, document: Document, view: QAbstractScrollArea) -> None:
        super().__init__(view)
        self._document, self._view = document, view
        self.tip = PreviewTip(view)
        self.active = False
        self.stops: frozenset[int] = frozenset()
        self._origin = self._pointer = QPoint()
        self._site: QAbstractScrollArea | None = None
        self._target: Target | None = None
        self._preview: Preview | None = None
        self._scrolling = QTimer(self, interval=40)
        self._scrolling.timeout.connect(self._scroll)
        document.plan_changed.connect(self.cancel)
        document.mode_changed.connect(self.cancel)
        view.installEventFilter(self)

    @property
    def armed(self) -> bool:
        """The button went down on a stop and has not come up."""
        return bool(self.stops)

    def press(self, stops: Collection[int], event: QMouseEvent) -> None:
        self.stops, self._origin = frozenset(stops), event.globalPosition().toPoint()

    def move(self, event: QMouseEvent) -> None:
        self._pointer = event.globalPosition().toPoint()
        far = (self._pointer - self._origin).manhattanLength() >= QApplication.startDragDistance()
        if self.armed and far and not self.active and self._document.editable:
            self.active = True
            self._scrolling.start()
        if self.active:
            self._follow()

    def release(self) -> bool:
        """Drop the stops, and return whether this ended a drag rather than a click."""
        dragged, stops, target = self.active, self.stops, self._target
        self.cancel()
        if target:
            self._document.move_stops(stops, target)
        return dragged

    def cancel(self) -> None:
        if self.active:
            self._scrolling.stop()
            self._aim(None, None)
            self.tip.hide()
            self._view.viewport().unsetCursor()
        self.active, self.stops = False, frozenset()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape and self.active:
            event.accept()  # as a shortcut override too, or the window's own Escape would take it
            if event.type() == QEvent.Type.KeyPress:
                self.cancel()
            return True
        if event.type() in (QEvent.Type.Hide, QEvent.Type.WindowDeactivate):
            self.cancel()
        return False

    def _follow(self) -> None:
        window, target = self._view.window(), None
        widget = window.childAt(window.mapFromGlobal(self._pointer))
        site = widget.parentWidget() if widget else None
        if isinstance(site, QAbstractScrollArea) and isinstance(site, DropSite) and widget is site.viewport():
            target = site.target_at(site.viewport().mapFromGlobal(self._pointer))
            self._aim(site, target)
        else:
            self._aim(None, None)
        shape = Qt.CursorShape.ClosedHandCursor if target else Qt.CursorShape.ForbiddenCursor
        self._view.viewport().setCursor(shape)
        if self._preview and target:
            self.tip.show_preview(self._preview, self._pointer, self._heading(target))
        else:
            self.tip.hide()

    def _heading(self, target: Target) -> str:
        problem = self._document.problem
        what = stops_title(problem, self.stops)
        if target.day:
            return f"{what} → {target.day.label}"
        return (
            f"Unassign {what}"
            if target.vehicle is None
            else f"{what} → {problem.vehicles[target.vehicle].title}"
        )

    def _aim(self, site: QAbstractScrollArea | None, target: Target | None) -> None:
        if site is not self._site and isinstance(self._site, DropSite):
            self._site.show_target(None)
        if target != self._target:
            self._preview = self._document.preview_move(self.stops, target) if target else None
        if isinstance(site, DropSite):
            site.show_target(target)
        self._site, self._target = site, target

    def _scroll(self) -> None:
        """Scroll the view under the pointer while the pointer is near its edge."""
        if self._site is None:
            return
        viewport, moved = self._site.viewport(), False
        at = viewport.mapFromGlobal(self._pointer)
        for bar, offset, extent in (
            (self._site.verticalScrollBar(), at.y(), viewport.height()),
            (self._site.horizontalScrollBar(), at.x(), viewport.width()),
        ):
            before = bar.value()
            direction = (offset > extent - SCROLL_MARGIN) - (offset < SCROLL_MARGIN)
            bar.setValue(before + direction * bar.singleStep())
            moved |= bar.value() != before
        if moved:
            self._follow()
