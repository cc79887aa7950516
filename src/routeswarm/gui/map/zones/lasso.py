"""Drawing a ring on the map: freehand in one drag, or corner by corner."""

from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPen, QPolygonF

from routeswarm.gui.map.canvas import MapCanvas
from routeswarm.gui.widgets.keys import is_delete
from routeswarm.model.data.outlines import area_of
from routeswarm.model.data.places import Position

Type, Button = QEvent.Type, Qt.MouseButton

_STEP = 7  # pixels between the corners of a freehand line
_REACH = 10  # pixels from the first corner within which a click closes the ring
_LEAST_AREA = 60  # square pixels
_PRESSES = (Type.MouseButtonPress, Type.MouseButtonDblClick)


class Lasso(QObject):
    """Draws an outline on the map with the left button.

    The wheel and the middle button still move the map.
    """

    closed = Signal(object)  # Ring
    given_up = Signal()

    def __init__(self, canvas: MapCanvas) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self._corners: list[Position] = []
        self._pointer: QPointF | None = None
        self._is_one_stroke = False  # the button has been down since the first corner
        canvas.add_sheet(self._paint)

    def set_active(self, active: bool) -> None:
        self._corners, self._pointer = [], None
        for watched in (self._canvas, self._canvas.viewport()):
            (watched.installEventFilter if active else watched.removeEventFilter)(self)
        self._canvas.rest_cursor(Qt.CursorShape.CrossCursor if active else Qt.CursorShape.ArrowCursor)
        self._canvas.redraw()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == Type.ContextMenu:
            return True
        if isinstance(event, QKeyEvent) and event.type() == Type.KeyPress:
            self._take_key(event)
        elif isinstance(event, QMouseEvent) and Button.MiddleButton not in event.buttons() | event.button():
            self._take_mouse(event)
        else:
            return False
        self._canvas.redraw()
        return True

    def _take_key(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.given_up.emit()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._close()
        elif is_delete(event):
            del self._corners[-1:]
        else:
            MapCanvas.keyPressEvent(self._canvas, event)  # pans and zooms

    def _take_mouse(self, event: QMouseEvent) -> None:
        self._pointer = point = event.position()
        if Button.LeftButton not in event.buttons() | event.button():
            return
        if event.type() in _PRESSES:
            self._is_one_stroke = not self._corners
        if event.type() != Type.MouseButtonRelease:
            if not self._corners or self._away(point, -1) >= _STEP:
                self._corners.append(self._canvas.position_at(point))
            self._is_one_stroke |= event.type() == Type.MouseButtonDblClick
        elif self._corners[2:] and (self._is_one_stroke or self._away(point, 0) <= _REACH):
            self._close()

    def _away(self, point: QPointF, corner: int) -> float:
        return (point - self._canvas.lens.point(self._corners[corner])).manhattanLength()

    def _close(self) -> None:
        pixels = tuple((point.x(), point.y()) for point in map(self._canvas.lens.point, self._corners))
        if self._corners[2:] and area_of(pixels) >= _LEAST_AREA:
            self._pointer = None
            self.closed.emit(tuple((x, y) for x, y in self._corners))
        elif self._is_one_stroke:
            self._corners = []

    def _paint(self, painter: QPainter, area: QRectF) -> None:
        if not self._corners:
            return
        accent, points = self._canvas.inks.accent, [*map(self._canvas.lens.point, self._corners)]
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(accent, 2, j=Qt.PenJoinStyle.RoundJoin))
        painter.setBrush(QColor(accent.red(), accent.green(), accent.blue(), 40))
        painter.drawPolygon(QPolygonF(points if self._pointer is None else [*points, self._pointer]))
        painter.drawEllipse(points[0], 4, 4)
