"""The program's icon, and line icons in the palette's colours."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from routeswarm.gui.widgets.painting import blank_pixmap
from routeswarm.paths import resource

SIZE = 20

_PAGE = "M6 3h8l5 5v13H6z M14 3v5h5"
_CIRCLE = "M12 3a9 9 0 1 0 0 18a9 9 0 1 0 0-18z"
_PATHS = {  # on a grid of 24
    "open": "M3 19V5h6l2 2.5h8V11 M3 19l3-8h16l-3 8z",
    "paste": "M8.5 5H5v16h14V5h-3.5 M8.5 3h7v4h-7z M9 12h6 M9 16h6",
    "print": "M7 8V3h10v5 M7 17H3V8h18v9h-4 M7 13h10v8H7z",
    "send": "M21 3 3 10.5l7 3.5 3.5 7z M21 3 10 14",
    "solve": "M7 4.5v15L19 12z",
    "stop": "M6 6h12v12H6z",
    "undo": "M8 5 4 9l4 4 M4 9h10.5a5 5 0 0 1 0 10H10",
    "redo": "M16 5l4 4-4 4 M20 9H9.5a5 5 0 0 0 0 10H14",
    "fleet": "M4.5 17H2V6h12v11H9.5 M14 9h4.5l3.5 4v4h-2 M14 17h1.5"
    " M7 15.3a2.2 2.2 0 1 0 .01 0z M17.7 15.3a2.2 2.2 0 1 0 .01 0z",
    "file": _PAGE,
    "table": "M3.5 5h17v14h-17z M3.5 10h17 M3.5 14.5h17 M9.5 5v14",
    "place": "M12 21c-4-4-6.5-7.5-6.5-11a6.5 6.5 0 0 1 13 0c0 3.5-2.5 7-6.5 11z M12 7.8a2.2 2.2 0 1 0 .01 0z",
    "warning": "M12 3.5 2.5 20h19z M12 10v4.5 M12 17.2v.1",
    "information": f"{_CIRCLE} M12 11v5.5 M12 7.7v.1",
    "done": f"{_CIRCLE} M8 12.3l2.8 2.7L16 9.5",
    "clock": f"{_CIRCLE} M12 7v5l3.5 2",
}
_FILLED = ("solve", "stop")


def icon(name: str, ink: QColor | None = None) -> QIcon:
    """Return an icon in `ink`, or else in the text colour. Ask again when the palette changes."""
    palette, drawn = QApplication.palette(), QIcon()
    for mode, colour in (
        (QIcon.Mode.Normal, ink or palette.color(QPalette.ColorRole.Text)),
        (QIcon.Mode.Disabled, palette.color(QPalette.ColorGroup.Disabled, QPalette.ColorRole.Text)),
    ):
        fill = colour.name() if name in _FILLED else "none"
        picture = QSvgRenderer(
            f'<svg viewBox="0 0 24 24"><path d="{_PATHS[name]}" fill="{fill}" stroke="{colour.name()}" '
            'stroke-width="1.7" stroke-linecap="round" stroke-linejoin="round"/></svg>'.encode()
        )
        for scale in (1, 2, 3):
            drawn.addPixmap(_pixmap(picture, SIZE * scale), mode)
    return drawn


def program_icon() -> QIcon:
    picture, drawn = QSvgRenderer(str(resource("icon.svg"))), QIcon()
    for size in (16, 32, 64, 128, 256):
        drawn.addPixmap(_pixmap(picture, size))
    return drawn


def _pixmap(picture: QSvgRenderer, size: int) -> QPixmap:
    pixmap = blank_pixmap(QSize(size, size), 1)
    with QPainter(pixmap) as painter:
        picture.render(painter)
    return pixmap
