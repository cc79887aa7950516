"""Small widgets that several parts of the window use."""

from PySide6.QtCore import QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QLabel, QSplitter, QSplitterHandle

from routeswarm.gui.widgets.text import LEFT, draw_text, tooltip


class OneLine(QLabel):
    """Plain text that gives way with an ellipsis, and then shows itself in a tooltip."""

    def __init__(self, text: str = "", *, muted: bool = False) -> None:
        super().__init__(text, textFormat=Qt.TextFormat.PlainText, alignment=LEFT)
        if muted:
            self.setForegroundRole(QPalette.ColorRole.PlaceholderText)

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance(self.text()) + 4, self.fontMetrics().height())

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip:
            self.setToolTip(tooltip(self.text()) if self.sizeHint().width() > self.width() else "")
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            ink = self.palette().color(self.foregroundRole())
            draw_text(painter, QRectF(self.rect()), self.text(), ink, self.alignment())


class Panes(QSplitter):
    """A splitter whose handle is a hairline, which Qt lets the mouse catch from a few pixels away."""

    def __init__(self, orientation: Qt.Orientation) -> None:
        super().__init__(orientation)
        self.setHandleWidth(1)
        self.setChildrenCollapsible(False)

    def createHandle(self) -> QSplitterHandle:
        return _Hairline(self.orientation(), self)


class _Hairline(QSplitterHandle):
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.contentsRect(), self.palette().mid())
