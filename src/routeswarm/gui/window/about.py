"""The Help menu's dialogs: the version with the licence notices, and the shortcuts."""

import re
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QFontDatabase, QKeySequence
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLabel,
    QMenu,
    QPlainTextEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from routeswarm import __version__
from routeswarm.gui import logs
from routeswarm.gui.widgets import forms, icons
from routeswarm.gui.widgets.layouts import vbox
from routeswarm.gui.widgets.text import styled
from routeswarm.paths import resource

CREDITS = (
    "Plans vehicle routes with time windows, by the particle swarm of Xu, Liu, Zhang, Wang and Sun (2015). "
    "It uses Qt and PySide6 under the GNU LGPL version 3, and the other libraries named below."
)


class _HelpDialog(QDialog):
    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.buttons.rejected.connect(self.reject)

    def fit(self, width: int, height: int) -> None:
        self.resize(QSize(width, height).boundedTo(self.screen().availableSize() * 0.9))


class About(_HelpDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "About RouteSwarm")
        self.heading = forms.heading(f"RouteSwarm {__version__}", 1.6)
        words = QLabel(f"{CREDITS}\n\n{logs.versions()}", wordWrap=True)
        words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.chooser = QComboBox(maxVisibleItems=20)
        self.chooser.setAccessibleName("Licence notices")
        self.notice = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notice.setAccessibleName("Licence text")
        self.notice.setFont(styled(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont), 0.9))
        self.chooser.currentIndexChanged.connect(self._show_notice)
        folder = resource("licences")
        notices = filter(Path.is_file, folder.rglob("*"))
        for file in sorted(notices, key=lambda file: (file.stem != "notices", str(file).lower())):
            name = file.relative_to(folder).as_posix().removesuffix(".txt")
            self.chooser.addItem("Overview" if name == "notices" else name, str(file))
        grid = QGridLayout(self)
        grid.setContentsMargins(18, 18, 18, 14)
        grid.setSpacing(10)
        grid.addWidget(QLabel(pixmap=icons.program_icon().pixmap(72)), 0, 0, 2, 1, Qt.AlignmentFlag.AlignTop)
        grid.addWidget(self.heading, 0, 1)
        grid.addWidget(words, 1, 1)
        grid.addWidget(QLabel("Licences"), 2, 0)
        grid.addWidget(self.chooser, 2, 1)
        grid.addWidget(self.notice, 3, 0, 1, 2)
        grid.addWidget(self.buttons, 4, 0, 1, 2)
        grid.setColumnStretch(1, 1)
        self.fit(self.notice.fontMetrics().horizontalAdvance("m" * 112) + 70, 560)

    def _show_notice(self) -> None:
        self.notice.setPlainText(Path(self.chooser.currentData()).read_text("utf-8", "replace"))


def keys_of(action: QAction) -> str:
    return "  or  ".join(keys.toString(QKeySequence.SequenceFormat.NativeText) for keys in action.shortcuts())


def commands_in(menu: QMenu, prefix: str = "") -> dict[QAction, str]:
    """Return the actions of a menu and of its submenus, with their names."""
    submenus = {child.menuAction(): child for child in menu.findChildren(QMenu)}
    commands: dict[QAction, str] = {}
    for action in menu.actions():
        if action in submenus:
            commands |= commands_in(submenus[action], f"{action.iconText()}: ")
        elif not action.isSeparator():
            commands[action] = prefix + re.sub("&(.)", r"\1", action.text()).rstrip("…")
    return commands


class Shortcuts(_HelpDialog):
    """Read from the menus, so it cannot fall out of step with them."""

    def __init__(self, parent: QWidget, menus: list[QMenu]) -> None:
        super().__init__(parent, "Keyboard shortcuts")
        self.tree = QTreeWidget(columnCount=2)
        self.tree.setHeaderHidden(True)
        self.tree.setAlternatingRowColors(True)
        self.tree.setAccessibleName("Shortcuts")
        for menu in (menu for menu in menus if menu.menuAction().isVisible()):
            group = QTreeWidgetItem(self.tree, [menu.title().replace("&", "")])
            group.setFont(0, styled(self.font(), bold=True))
            for action, name in commands_in(menu).items():
                if action.shortcuts() and action.isVisible():
                    QTreeWidgetItem(group, [name, keys_of(action)])
        self.tree.expandAll()
        self.tree.setColumnWidth(0, 340)
        vbox(self.tree, self.buttons, on=self)
        self.fit(560, 600)
