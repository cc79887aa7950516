"""What floats on a map: its buttons and a line of notice."""

import math
from collections.abc import Mapping

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QAction, QPaintEvent, QPen
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QToolButton, QWidget

from routeswarm.gui.map.canvas import ZOOM_STEP, MapCanvas
from routeswarm.gui.widgets.inks import Inks, blend
from routeswarm.gui.widgets.keys import new_action
from routeswarm.gui.widgets.layouts import STRETCH, hbox, vbox
from routeswarm.gui.widgets.painting import smooth_painter
from routeswarm.gui.widgets.symbols import draw_plate

_SIDE = 28
_PIN_HEAD = [(6 * math.sin(step / 4), -2.3 - 6 * math.cos(step / 4)) for step in range(-9, 10)]
_GLYPHS: dict[str, tuple[tuple[tuple[float, float], ...], ...]] = {
    "in": (((-5, 0), (5, 0)), ((0, -5), (0, 5))),
    "out": (((-5, 0), (5, 0)),),
    "fit": tuple(((6 * x, 2 * y), (6 * x, 6 * y), (2 * x, 6 * y)) for x in (-1, 1) for y in (-1, 1)),
    "zone": (((-7, -2), (-1, -7), (7, -4), (5, 5), (-4, 7), (-7, -2)),),
    "pin": (((0, 8), *_PIN_HEAD, (0, 8)), ((-2.3, -2.3), (2.3, -2.3)), ((0, -4.6), (0, 0))),
}


class MapButton(QToolButton):
    def __init__(self, glyph: str, action: QAction) -> None:
        super().__init__()
        self._glyph = glyph
        self.setDefaultAction(action)
        self.setFixedSize(_SIDE, _SIDE)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the map has keys of its own for each

    def paintEvent(self, event: QPaintEvent) -> None:
        inks = Inks.of(self.palette())
        with smooth_painter(self) as painter:
            draw_plate(painter, QRectF(self.rect()), inks, lit=self.isChecked() or self.isDown())
            ink = inks.accent if self.underMouse() else inks.text
            ink = ink if self.isEnabled() else blend(inks.text, inks.ground, 0.3)
            painter.setPen(QPen(ink, 1.5, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
            painter.translate(_SIDE / 2, _SIDE / 2)
            for line in _GLYPHS[self._glyph]:
                painter.drawPolyline([QPointF(*corner) for corner in line])


def zoom_actions(canvas: MapCanvas) -> dict[str, QAction]:
    """Return the actions that zoom a map, by the names of their glyphs."""
    return {
        "in": new_action(canvas, "Zoom &in", "", lambda: canvas.zoom(ZOOM_STEP)),
        "out": new_action(canvas, "Zoom &out", "", lambda: canvas.zoom(1 / ZOOM_STEP)),
        "fit": new_action(canvas, "Show &everything", "", canvas.fit),
    }


def button_column(actions: Mapping[str, QAction], *further: QWidget) -> QWidget:
    """Return a column with a button for each action. The keys name the glyphs."""
    column = QWidget()
    vbox(
        *(MapButton(*each) for each in actions.items()), *further, on=column, spacing=4, margins=(0, 7, 0, 0)
    )
    return column


class Notice(QFrame):
    """A line of text over the map, which is hidden while it is empty."""

    def __init__(self) -> None:
        super().__init__()
        self.label = QLabel(textFormat=Qt.TextFormat.PlainText)
        self.label.setMinimumWidth(1)
        self.button = QToolButton()
        hbox(self.label, self.button, on=self, margins=(10, 2, 10, 2))

    def say(self, text: str, button: str = "") -> None:
        self.label.setText(text)
        self.button.setText(button)
        self.button.setVisible(bool(button))
        self.setVisible(bool(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        with smooth_painter(self) as painter:
            draw_plate(painter, QRectF(self.rect()), Inks.of(self.palette()))


def float_over(canvas: QWidget, buttons: QWidget, notice: Notice) -> None:
    layout = hbox(STRETCH, notice, STRETCH, buttons, on=canvas, margins=(10, 3, 10, 3))
    layout.setSizeConstraint(QHBoxLayout.SizeConstraint.SetNoConstraint)
    for widget in (notice, buttons):
        layout.setAlignment(widget, Qt.AlignmentFlag.AlignTop)
    notice.hide()
