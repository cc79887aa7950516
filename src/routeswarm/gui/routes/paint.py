"""How a row of the route list looks."""

from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from routeswarm.gui.routes.rows import Content, RouteRows, Row
from routeswarm.gui.widgets.inks import Inks, ink_on
from routeswarm.gui.widgets.item_views import Index
from routeswarm.gui.widgets.row_pictures import RowPictures
from routeswarm.gui.widgets.symbols import draw_lock, draw_swatch, draw_warning
from routeswarm.gui.widgets.text import CENTRE, LEFT, RIGHT, draw_facts, draw_text, styled

CHEVRON_WIDTH = 22
MARK_X = 34  # the middle of swatches and stop numbers
TEXT_X = 53


class _Looks(NamedTuple):
    row: Row
    content: Content
    selected: bool
    focused: bool
    opened: bool | None  # None: it has no chevron
    last: bool  # of its route
    look: int | None  # of its vehicle


class RowPainter(QStyledItemDelegate):
    def __init__(self, rows: RouteRows, view: QWidget) -> None:
        super().__init__(view)
        self._rows, self._pictures = rows, RowPictures(view)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        rows, area, state = self._rows, QRectF(option.rect), option.state
        row = rows.rows[index.row()]
        opens = row.kind == "heading" and (row.group != "unserved" or rows.unserved_count)
        looks = _Looks(
            row,
            rows.content(row),
            bool(state & QStyle.StateFlag.State_Selected),
            bool(state & QStyle.StateFlag.State_HasFocus),
            rows.is_open(row.group) if opens else None,
            row.kind == "visit" and rows.is_last_visit(row),
            None if row.vehicle is None else rows.view.looks[row.vehicle],
        )
        local = QRectF(0, 0, area.width(), area.height())
        self._pictures.draw(
            painter, area, looks, lambda own: _draw(own, local, looks, Inks.of(option.palette))
        )


def _draw(painter: QPainter, area: QRectF, looks: _Looks, inks: Inks) -> None:
    row, font = looks.row, painter.font()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    ground = inks.band if row.kind == "heading" else inks.ground
    painter.fillRect(area, inks.selected if looks.selected else ground)
    if row.kind == "heading":
        painter.fillRect(QRectF(area.left(), area.bottom() - 1, area.width(), 1), inks.line)
    if looks.opened is not None:
        _chevron(painter, QPointF(11, area.center().y()), looks.opened, inks.muted)
    _mark(painter, area, looks, inks)
    painter.setFont(font)
    _texts(painter, area.adjusted(TEXT_X, 3, -8, -3), row, looks.content, inks)
    if looks.focused:
        painter.setPen(QPen(inks.accent, 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(area.adjusted(0.5, 0.5, -0.5, -0.5))


def _mark(painter: QPainter, area: QRectF, looks: _Looks, inks: Inks) -> None:
    """Draw the symbol at a row's left. A route is a line with its stops numbered along it."""
    row, centre = looks.row, QPointF(MARK_X, area.center().y())
    colour = inks.muted if looks.look is None else inks.route(looks.look)
    if row.kind == "rule":
        draw_warning(painter, centre, inks)
    elif row.kind == "visit":
        top = centre.y() if row.item == 0 else area.top()
        bottom = centre.y() if looks.last else area.bottom()
        painter.fillRect(QRectF(MARK_X - 1, top, 2, bottom - top), colour)
        _station(painter, centre, looks.content.badge, colour, inks)
    elif row.kind == "heading" and looks.look is not None:
        draw_swatch(painter, centre, looks.look, inks)
    else:
        painter.setPen(QPen(colour, 1.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        radius = 6 if row.group == "unserved" else 3
        painter.drawRoundedRect(QRectF(MARK_X - 6, centre.y() - 6, 12, 12), radius, radius)


def _chevron(painter: QPainter, centre: QPointF, opened: bool, ink: QColor) -> None:
    corners = [(-4, -2), (0, 2), (4, -2)] if opened else [(-2, -4), (2, 0), (-2, 4)]
    painter.setPen(QPen(ink, 1.5))
    painter.drawPolyline([centre + QPointF(*corner) for corner in corners])


def _station(painter: QPainter, centre: QPointF, number: str, colour: QColor, inks: Inks) -> None:
    painter.setPen(QPen(colour, 2))
    painter.setBrush(colour if number else inks.ground)
    if not number:
        painter.drawRect(QRectF(centre.x() - 4, centre.y() - 4, 8, 8))
        return
    half = 9 if len(number) < 3 else 12
    badge = QRectF(centre.x() - half, centre.y() - 9, 2 * half, 18)
    painter.drawRoundedRect(badge, 9, 9)
    painter.setFont(styled(painter.font(), 0.8, bold=True))
    painter.setPen(ink_on(colour))
    painter.drawText(badge, CENTRE, number)


def _texts(painter: QPainter, area: QRectF, row: Row, content: Content, inks: Inks) -> None:
    font = painter.font()
    if row.kind == "rule":
        painter.setFont(styled(font, 0.9))
        painter.setPen(inks.danger)
        painter.drawText(area.adjusted(0, -2, 0, 2), LEFT | Qt.TextFlag.TextWordWrap, content.faults[0])
        return
    upper = QRectF(area.left(), area.top(), area.width(), area.height() / 2)
    lower = upper.translated(0, upper.height())
    alarming = content.faults and row.kind != "heading"
    ink = inks.danger if alarming else inks.text
    upper.setRight(upper.right() - draw_text(painter, upper, content.figure, ink, RIGHT) - 6)
    if content.faults:
        draw_warning(painter, QPointF(upper.right() - 7, upper.center().y()), inks)
        upper.setRight(upper.right() - 18)
    if content.locked:
        draw_lock(painter, QPointF(upper.right() - 6, upper.center().y()), inks.text)
        upper.setRight(upper.right() - 16)
    painter.setFont(styled(font, bold=row.kind == "heading"))
    plain_visit = row.kind == "visit" and row.stop is None
    draw_text(painter, upper, content.title, inks.muted if plain_visit else inks.text)
    painter.setFont(styled(font, 0.9))
    draw_facts(painter, lower, content.detail, inks.danger if alarming else inks.muted)
