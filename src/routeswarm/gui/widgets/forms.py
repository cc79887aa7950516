"""Forms whose entries stay as typed, and are marked where they stand until they can be used."""

import contextlib
import html
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QAction, QColor, QGuiApplication, QPalette, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QWidget,
)

from routeswarm.gui.widgets.inks import Inks
from routeswarm.gui.widgets.layouts import NO_MARGINS, STRETCH, hbox, vbox
from routeswarm.gui.widgets.text import styled, tooltip
from routeswarm.model.errors import InputError
from routeswarm.planner.editing.texts import YES

CAUTION = QColor("#e6a700")


class Field(NamedTuple):
    key: str
    label: str
    hint: str = ""  # shown while it is empty
    help: str = ""
    choices: Mapping[str, str] | None = None  # value -> label
    tick: bool = False
    enabled: bool = True


class Section(NamedTuple):
    title: str
    fields: Sequence[Field]


class Note(QLabel):
    """Plain text in one of the theme's inks: text, muted or danger."""

    def __init__(self, text: str = "", ink: str = "muted") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.say(text, ink)

    def say(self, text: str, ink: str) -> None:
        self.setText(text)
        self.set_ink(ink)

    def set_ink(self, ink: str) -> None:
        self._ink = ink
        colour: QColor = getattr(Inks.of(self.palette()), ink)
        if self.palette().color(QPalette.ColorRole.WindowText) != colour:
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.WindowText, colour)
            self.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.set_ink(self._ink)
        super().changeEvent(event)


def plain_label(text: str = "", ink: str = "text") -> Note:
    """Return a note that never makes its panel wider."""
    label = Note(text, ink)
    policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    policy.setHeightForWidth(True)
    label.setSizePolicy(policy)
    return label


def heading(text: str, scale: float = 1.0) -> QLabel:
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText)
    label.setFont(styled(label.font(), scale, bold=True))
    return label


class _Chooser(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Ignore the wheel, so that scrolling past the list changes nothing."""
        event.ignore()


def chooser(choices: Mapping[str, str], name: str, letters: int = 14) -> QComboBox:
    """Make a drop-down list that long labels do not widen."""
    box = _Chooser(minimumContentsLength=letters, maxVisibleItems=24)
    box.setAccessibleName(name)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    for value, label in choices.items():
        box.addItem(label, value)
    widest = max(map(box.fontMetrics().horizontalAdvance, choices.values()), default=0)
    box.view().setMinimumWidth(min(widest + 50, 520))
    return box


def button(text: str, tip: str = "", act: Callable[[], object] | None = None) -> QPushButton:
    """Make a button that the Return key does not press. `act` is called without Qt's arguments."""
    made = QPushButton(text, autoDefault=False)
    made.setToolTip(tip)
    if act:
        made.clicked.connect(lambda: act())
    return made


def action_button(text: str, action: QAction, tip: str = "") -> QPushButton:
    """Make a button that triggers an action, and is enabled when the action is."""
    made = button(text, tip, action.trigger)
    made.setEnabled(action.isEnabled())
    action.enabledChanged.connect(made.setEnabled)
    return made


class Dialog(QDialog):
    """A dialog with a box of `buttons`, which it must lay out. Enter never presses Cancel by accident."""

    def __init__(self, parent: QWidget | None, title: str, least_width: int = 0, *, cancels: bool = True):
        super().__init__(parent)
        self.setWindowTitle(title)
        if least_width:
            self.setMinimumWidth(least_width)
        kinds, self.buttons = QDialogButtonBox.StandardButton, QDialogButtonBox()
        self.buttons.addButton(kinds.Cancel if cancels else kinds.Close).setAutoDefault(False)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)

    def add_ok(self, text: str = "OK") -> QPushButton:
        """Add the button that accepts the dialog. Qt makes it the default when the dialog is shown."""
        return self.buttons.addButton(text, QDialogButtonBox.ButtonRole.AcceptRole)

    def add_aside(self, text: str, act: Callable[[], object], tip: str = "") -> QPushButton:
        """Add a button at the far end from OK and Cancel."""
        made = self.buttons.addButton(text, QDialogButtonBox.ButtonRole.ResetRole)
        made.setToolTip(tip)
        made.clicked.connect(lambda: act())
        return made


def scrolling(content: QWidget) -> QScrollArea:
    """Wrap the content in an area that is invisible unless the screen is too small for it."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    area.viewport().setAutoFillBackground(False)
    content.setAutoFillBackground(False)
    return area


@contextlib.contextmanager
def busy() -> Iterator[None]:
    QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QGuiApplication.restoreOverrideCursor()


def accepted(dialog: QDialog) -> bool:
    """Run a dialog, and return whether it was accepted. It is deleted back in the event loop."""
    answer = dialog.exec()
    dialog.deleteLater()
    return answer == QDialog.DialogCode.Accepted


class Form(QWidget):
    """Columns of sections of fields, every value a text. It shows `texts`, and writes edits there."""

    edited = Signal(str, str)  # key, text

    def __init__(self, *columns: Sequence[Section], texts: dict[str, str] | None = None) -> None:
        super().__init__()
        self.fields: dict[str, Field] = {}
        self.editors: dict[str, QWidget] = {}
        across = hbox(on=self, spacing=24, margins=NO_MARGINS)
        for sections in columns:
            rows = QFormLayout()
            rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
            rows.setHorizontalSpacing(10)
            rows.setVerticalSpacing(6)
            across.addLayout(vbox(rows, STRETCH), 1)
            for section in sections:
                self._add(rows, section)
        if texts is not None:
            self.fill(texts)
            self.edited.connect(lambda key, text: texts.update({key: text}))

    def _add(self, rows: QFormLayout, section: Section) -> None:
        if section.title and section.fields:
            title = heading(section.title)
            title.setContentsMargins(0, 10 if rows.rowCount() else 0, 0, 0)
            rows.addRow(title)
        for field in section.fields:
            editor = self.editors[field.key] = self._editor(field)
            self.fields[field.key] = field
            editor.setToolTip(tooltip(field.help))
            editor.setEnabled(field.enabled)
            if field.tick:
                rows.addRow(editor)
            else:
                label = QLabel(f"<span>{html.escape(field.label)}</span>")
                label.setToolTip(editor.toolTip())
                rows.addRow(label, editor)

    def _editor(self, field: Field) -> QWidget:
        if field.tick:
            tick = QCheckBox(field.label)
            tick.clicked.connect(lambda on: self.edited.emit(field.key, YES if on else ""))
            return tick
        if field.choices is not None:
            box = chooser(field.choices, field.label, 10)
            box.activated.connect(lambda at: self.edited.emit(field.key, box.itemData(at)))
            return box
        line = QLineEdit(placeholderText=field.hint)
        line.setAccessibleName(field.label)
        line.setMinimumWidth(110)
        line.textEdited.connect(lambda text: self.edited.emit(field.key, text))
        return line

    def fill(self, texts: Mapping[str, str | None]) -> None:
        """Show the texts, by key. None stands for several different values."""
        for key in self.editors:
            self.show_text(key, texts.get(key, ""))

    def show_text(self, key: str, text: str | None) -> None:
        editor = self.editors[key]
        if isinstance(editor, QCheckBox):
            states = {YES: Qt.CheckState.Checked, None: Qt.CheckState.PartiallyChecked}
            editor.setCheckState(states.get(text, Qt.CheckState.Unchecked))
            editor.setTristate(False)
        elif isinstance(editor, QComboBox):
            editor.setCurrentIndex(-1 if text is None else editor.findData(text))
        elif isinstance(editor, QLineEdit):
            editor.setText(text or "")
            editor.setCursorPosition(0)
            editor.setPlaceholderText("several" if text is None else self.fields[key].hint)

    def mark(self, complaints: Mapping[str, str]) -> str:
        """Frame the fields complained of, and return the complaint to show."""
        frame = f"QLineEdit, QComboBox {{ border: 2px solid {Inks.of(self.palette()).danger.name()} }}"
        for key, editor in self.editors.items():
            if editor.accessibleDescription() != complaints.get(key, ""):
                editor.setStyleSheet(frame if key in complaints else "")
                editor.setAccessibleDescription(complaints.get(key, ""))
        keys = [key for key in self.editors if key in complaints]
        keys.sort(key=lambda key: not self.editors[key].hasFocus())
        return f"{self.fields[keys[0]].label}: {complaints[keys[0]]}" if keys else ""

    def go_to(self, key: str) -> None:
        editor = self.editors.get(key, self)
        editor.setFocus()
        if isinstance(editor, QLineEdit):
            editor.selectAll()


class Question(Dialog):
    """Asks for one value, and stays open until `act` takes it without an InputError."""

    def __init__(
        self, parent: QWidget, title: str, words: str, text: str, act: Callable[[str], object]
    ) -> None:
        super().__init__(parent, title, 380)
        self._act = act
        self.entry, self.complaint = QLineEdit(text), Note(ink="danger")
        self.entry.setAccessibleName(title)
        self.entry.selectAll()
        self.add_ok()
        self._column = vbox(Note(words, "text"), self.entry, self.complaint, self.buttons, on=self)

    def add(self, *parts: QWidget) -> None:
        """Put more widgets under the entry."""
        for part in parts:
            self._column.insertWidget(self._column.indexOf(self.complaint), part)

    def accept(self) -> None:
        try:
            self._act(self.entry.text())
        except InputError as error:
            self.complaint.setText(error.message)
            self.adjustSize()
        else:
            super().accept()
