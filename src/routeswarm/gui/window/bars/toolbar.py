"""The steps of every day, from Open to Send. All else is in the menus."""

from PySide6.QtCore import QEvent, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QMenu, QProgressBar, QSizePolicy, QToolBar, QToolButton, QWidget

from routeswarm.gui.editing.actions import EditActions
from routeswarm.gui.widgets import icons
from routeswarm.gui.widgets.inks import Inks, blend
from routeswarm.gui.widgets.layouts import NO_MARGINS, Grow, hbox
from routeswarm.gui.widgets.painting import smooth_painter
from routeswarm.gui.widgets.text import draw_text, styled
from routeswarm.gui.window.bars.time_limit import TimeLimit
from routeswarm.gui.window.commands import Commands
from routeswarm.gui.window.parts import OneLine

PROGRESS_STEPS = 200
BAR_WIDTH = 110


class _MainButton(QToolButton):
    """A button that is filled with colour, and is as wide for Stop as for Solve."""

    urgent = False

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setMinimumHeight(self.fontMetrics().height() + 14)

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("Solve") + 68, super().sizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        inks, white = Inks.of(self.palette()), self.palette().highlightedText().color()
        ground, ink = (inks.danger, inks.ground) if self.urgent else (inks.accent, white)
        if not self.isEnabled():
            ground, ink = inks.line, self.palette().text().color()
        elif self.isDown() or self.underMouse():
            ground = blend(inks.text, ground, 0.25 if self.isDown() else 0.12)
        with smooth_painter(self) as painter:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(ground)
            painter.drawRoundedRect(self.rect(), 5, 5)
            self.icon().paint(painter, QRect(16, self.height() // 2 - 8, 16, 16))
            painter.setFont(styled(self.font(), bold=True))
            draw_text(
                painter, QRectF(self.rect().adjusted(39, 0, 0, 0)), self.defaultAction().iconText(), ink
            )


class _Bar(QProgressBar):
    def paintEvent(self, event: QPaintEvent) -> None:
        inks, track = Inks.of(self.palette()), QRectF(0, self.height() / 2 - 3, self.width(), 6)
        done = QRectF(track.x(), track.y(), max(6.0, track.width() * self.value() / self.maximum()), 6)
        with smooth_painter(self) as painter:
            painter.setPen(Qt.PenStyle.NoPen)
            for area, colour in ((track, self.palette().mid().color()), (done, inks.accent)):
                painter.setBrush(colour)
                painter.drawRoundedRect(area, 3, 3)


class Toolbar(QToolBar):
    def __init__(self, commands: Commands, edits: EditActions, formats: QMenu) -> None:
        super().__init__("Toolbar", movable=False, iconSize=QSize(icons.SIZE, icons.SIZE))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toggleViewAction().setVisible(False)
        if layout := self.layout():
            layout.setContentsMargins(6, 4, 6, 5)
            layout.setSpacing(4)
        self._commands = commands
        self._icons = {
            commands.open: "open", edits.undo: "undo", edits.redo: "redo", commands.fleet: "fleet",
            commands.print_and_send: "print",
        }  # fmt: skip
        for action in (commands.solve, commands.stop, commands.send, *self._icons):
            if action not in (edits.undo, edits.redo):  # their tips name the step
                keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
                action.setToolTip(f"{action.toolTip()} ({keys})")
            action.setIconVisibleInMenu(False)
        self.addAction(commands.open)
        self.addAction(commands.fleet)
        for action in (edits.undo, edits.redo):
            self._button(action).setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        self.addSeparator()
        self.addWidget(self._solving_part())
        self.print_button = self._button(commands.print_and_send)
        self.print_button.setMenu(formats)
        self.print_button.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        self.send_button = _MainButton()
        self.send_button.setDefaultAction(commands.send)
        self._sending = self.addWidget(self.send_button)
        self._sending.setVisible(False)
        self.show_busy(False)
        self._draw_icons()

    def show_busy(self, busy: bool) -> None:
        wanted, button = self._commands.stop if busy else self._commands.solve, self.solve_button
        if button.defaultAction() is not wanted:
            for action in button.actions():
                button.removeAction(action)
            button.urgent = busy
            button.setDefaultAction(wanted)

    def offer_sending(self, offered: bool) -> None:
        self._sending.setVisible(offered)

    def offer_time_limit(self, offered: bool) -> None:
        self._limit_part.setVisible(offered)

    def show_progress(self, words: str, share: float | None = None) -> None:
        self.state.setText(words)
        self.progress.setVisible(share is not None)
        self.progress.setValue(round(PROGRESS_STEPS * (share or 0.0)))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._draw_icons()
        super().changeEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(0, self.height() - 1, self.width(), 1, self.palette().mid())

    def _button(self, action: QAction) -> QToolButton:
        self.addAction(action)
        button = self.widgetForAction(action)
        assert isinstance(button, QToolButton)
        return button

    def _solving_part(self) -> QWidget:
        self.solve_button, self.time_limit, self._limit_part = _MainButton(), TimeLimit(), QWidget()
        hbox(QLabel("Time limit"), self.time_limit, on=self._limit_part, spacing=10, margins=NO_MARGINS)
        self.progress = _Bar(maximum=PROGRESS_STEPS)
        self.progress.setAccessibleName("Progress")
        self.progress.hide()
        self.progress.setMinimumWidth(24)
        self.progress.setMaximumWidth(BAR_WIDTH)
        self.progress.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.state = OneLine(muted=True)
        self.state.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        part = QWidget()
        part.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        controls = self.solve_button, self._limit_part
        hbox(*controls, Grow(self.progress), Grow(self.state, 2), on=part, spacing=10, margins=(8, 0, 8, 0))
        return part

    def _draw_icons(self) -> None:
        for action, name in self._icons.items():
            action.setIcon(icons.icon(name))
        for action, name in ((self._commands.solve, "solve"), (self._commands.send, "send")):
            action.setIcon(icons.icon(name, self.palette().highlightedText().color()))
        self._commands.stop.setIcon(icons.icon("stop", self.palette().base().color()))
