"""Flows headings, paragraphs and tables down pages, in units of 1/96 inch."""

import math
import textwrap
from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from routeswarm.formats.exports.painting import (
    INK,
    LEFT,
    MUTED,
    RIGHT,
    RULE,
    draw_label,
    draw_text,
    font,
    set_inks,
    text_height,
)
from routeswarm.formats.exports.sheets.qr import paint_code
from routeswarm.model.language import tr

_CODE, _CODE_MARGIN = 58, 7  # 15 mm
CODE_COLUMN = _CODE + 2 * _CODE_MARGIN
_LONG_CODE, _LONG_CODE_GAP = 76, 12  # for a link through several places
_CODE_ROW, _GAP = _LONG_CODE + 18, 10  # with its caption; under a table or a row of codes
_KEPT_ROWS = 3  # of a table, on the page of what follows it
_NOTE_SHADE = "#fff3cd"
_NOTE_INSET = 3
_FOOTER = 34
_PADDING = 4
_LONGEST_TEXT = 700  # characters; with the next, this keeps any row shorter than a page
_MOST_LINES = 8


class Text(NamedTuple):
    words: str
    bold: bool = False
    ink: str = INK
    size: int = 11
    boxed: bool = False

    @property
    def face(self) -> QFont:
        return font(self.size, self.bold)

    @property
    def shown(self) -> str:
        words = self.words if self.words.count("\n") < _MOST_LINES else " ".join(self.words.split())
        return words if len(words) <= _LONGEST_TEXT else textwrap.wrap(words, _LONGEST_TEXT)[0] + " …"


class Heading(NamedTuple):
    title: str
    width: float  # 0 takes what the other columns leave
    align: Qt.AlignmentFlag = LEFT


class Row(NamedTuple):
    cells: Sequence[Sequence[Text]]
    shade: str | None = None
    pen: QPen | None = None  # a sample of it is drawn in the first cell
    tick_box: int | None = None  # the cell that has one
    code: str | None = None  # a link, as a QR code in the last cell
    least_height: float = 0


class Pages:
    """`footer` is asked for each page, as the language may change from one to the next."""

    def __init__(
        self, painter: QPainter, size: QSizeF, new_page: Callable[[], object], footer: Callable[[], str]
    ) -> None:
        self.painter, self._new_page, self._footer = painter, new_page, footer
        self._width, self._bottom = size.width(), size.height() - _FOOTER
        self._padding: float = _PADDING  # above and below a row
        self._top, self._number, self._title = 0.0, 0, ""

    def begin(self, title: str, colour: str = INK) -> None:
        """Start a section on a page of its own."""
        self._title = title
        self._turn()
        self.painter.fillRect(QRectF(0, 2, 6, 26), QColor(colour))
        draw_label(self.painter, QRectF(14, 0, self._width - 14, 30), title, font(22, bold=True))
        self._top = 36

    def paragraph(self, text: Text) -> None:
        box = self.take(text_height(self.painter, text.shown, text.face, self._width), gap=2)
        draw_text(self.painter, box, text.shown, text.face, text.ink)

    def subheading(self, title: str, following: float) -> None:
        """Write a subheading, on a new page if this one lacks room for the `following` height too."""
        self._make_room(min(26 + following, self._bottom / 2))
        self.paragraph(Text(title, bold=True, size=13))

    @property
    def _abreast(self) -> int:
        return int((self._width + _LONG_CODE_GAP) // (_LONG_CODE + _LONG_CODE_GAP))

    def codes_height(self, count: int) -> float:
        return math.ceil(count / self._abreast) * (_GAP + _CODE_ROW)

    def codes(self, links: Sequence[tuple[str, str]]) -> None:
        """Draw QR codes side by side, each above its caption."""
        step, abreast = _LONG_CODE + _LONG_CODE_GAP, self._abreast
        for first in range(0, len(links), abreast):
            top = self.take(_CODE_ROW, gap=_GAP).top()
            for column, (caption, link) in enumerate(links[first : first + abreast]):
                paint_code(self.painter, QRectF(column * step, top, _LONG_CODE, _LONG_CODE), link)
                draw_label(
                    self.painter, QRectF(column * step, top + _LONG_CODE + 6, step, 12), caption, font(9)
                )

    def take(self, height: float, gap: float = 8) -> QRectF:
        """Claim a strip across the page and return it. A full page is turned first."""
        self._make_room(height)
        box = QRectF(0, self._top, self._width, height)
        self._top += height + gap
        return box

    def table(
        self,
        headings: Sequence[Heading],
        rows: Sequence[Row],
        padding: float = _PADDING,
        following: float = 0,
    ) -> None:
        """Draw a table. Its last rows share a page with the `following` height, if a page can hold both."""
        self._padding = padding
        rest = self._width - sum(heading.width for heading in headings)
        columns = [heading._replace(width=heading.width or rest) for heading in headings]
        header = Row([[Text(column.title, True, MUTED, 10)] for column in columns])
        header_height = self._height(columns, header)
        most = self._bottom - 30 - header_height
        heights = [min(self._height(columns, row), most) for row in rows]
        kept = sum(heights[-_KEPT_ROWS:]) + following
        for index, (row, height) in enumerate(zip(rows, heights, strict=True)):
            keeps = following and 0 < index == len(rows) - _KEPT_ROWS and kept <= most
            if self._make_room((kept if keeps else height) + (0 if index else header_height)) or not index:
                self._draw(columns, header, header_height)
            self._draw(columns, row, height)
        self._top += _GAP

    def _make_room(self, height: float) -> bool:
        if self._top + height <= self._bottom:
            return False
        self._turn()
        box = QRectF(0, 0, self._width, 22)
        draw_label(self.painter, box, tr("{title} (continued)", title=self._title), font(14, bold=True))
        self._top = 28
        return True

    def _turn(self) -> None:
        if self._number:
            self._new_page()
        self._number += 1
        box = QRectF(0, self._bottom + 8, self._width, _FOOTER)
        draw_text(self.painter, box.adjusted(0, 0, -70, 0), self._footer(), font(9), MUTED)
        draw_text(self.painter, box, tr("Page {number}", number=self._number), font(9), MUTED, RIGHT)

    def _height(self, columns: Sequence[Heading], row: Row) -> float:
        written = max(
            sum(self._text_height(text, column.width - 2 * _PADDING) for text in cell)
            for column, cell in zip(columns, row.cells, strict=True)
        )
        return max(written + 2 * self._padding, row.least_height, CODE_COLUMN if row.code else 0)

    def _text_height(self, text: Text, width: float) -> float:
        inset = _NOTE_INSET if text.boxed else 0
        return text_height(self.painter, text.shown, text.face, width - 2 * inset) + 3 * inset

    def _write(self, text: Text, room: QRectF, align: Qt.AlignmentFlag) -> float:
        if not text.boxed:
            return draw_text(self.painter, room, text.shown, text.face, text.ink, align)
        height, inset = self._text_height(text, room.width()), _NOTE_INSET
        set_inks(self.painter, MUTED, 0.6, _NOTE_SHADE)
        self.painter.drawRect(QRectF(room.left(), room.top() + inset, room.width(), height - inset))
        draw_text(self.painter, room.adjusted(inset, 2 * inset, -inset, 0), text.shown, text.face, text.ink)
        return height

    def _draw(self, columns: Sequence[Heading], row: Row, height: float) -> None:
        painter, box = self.painter, self.take(height, gap=0)
        if row.shade:
            painter.fillRect(box, QColor(row.shade))
        left = 0.0
        for column, cell in zip(columns, row.cells, strict=True):
            room = QRectF(left + _PADDING, box.top() + self._padding, column.width - 2 * _PADDING, height)
            for text in cell:
                room.translate(0, self._write(text, room, column.align))
            left += column.width
        if row.pen:
            painter.setPen(row.pen)
            painter.drawLine(QLineF(_PADDING, box.top() + 11, columns[0].width - _PADDING, box.top() + 11))
        if row.code:
            corner = box.right() - _CODE - _CODE_MARGIN, box.top() + _CODE_MARGIN
            paint_code(painter, QRectF(*corner, _CODE, _CODE), row.code)
        if row.tick_box is not None:
            left = sum(column.width for column in columns[: row.tick_box]) + _PADDING
            set_inks(painter, MUTED, 0.8)
            painter.drawRect(QRectF(left, box.top() + _PADDING + 1, 11, 11))
        painter.setPen(QPen(QColor(RULE), 0.6))
        painter.drawLine(box.bottomLeft(), box.bottomRight())
