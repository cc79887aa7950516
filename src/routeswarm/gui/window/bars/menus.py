"""The menu bar: every action has its place here."""

import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar

from routeswarm.gui.editing.actions import EditActions
from routeswarm.gui.under_way.actions import DayActions
from routeswarm.gui.widgets.keys import fill_menu
from routeswarm.gui.widgets.text import tooltip
from routeswarm.gui.window.commands import Commands
from routeswarm.gui.window.workspace import Workspace


class Menus(QMenuBar):
    file_chosen = Signal(object)  # Path

    def __init__(
        self,
        commands: Commands,
        edits: EditActions,
        today: DayActions,
        week: QMenu,
        views: Workspace,
        roads: Sequence[QAction],
        units: QMenu,
    ) -> None:
        super().__init__()
        self._recent = QMenu("Open &recent", toolTipsVisible=True)
        self.formats = fill_menu(QMenu("E&xport as"), list(commands.exports.values()))
        samples = fill_menu(QMenu("Open a sa&mple"), commands.samples)
        file = fill_menu(
            QMenu("&File", self),
            [
                commands.open,
                commands.import_with_options,
                self._recent,
                samples,
                commands.paste,
                commands.template,
            ],
            [commands.save, commands.save_as],
            [commands.send, commands.print_and_send, commands.export, self.formats],
            [commands.close, commands.quit],
        )
        edit = QMenu("&Edit", self)
        edits.fill_menu(edit)
        edit.insertAction(edits.remove_stops, views.map.add_action)
        plan = fill_menu(
            QMenu("&Plan", self),
            [commands.solve, commands.stop, commands.solve_afresh, commands.fit_in],
            [commands.time_limit, commands.fleet, commands.settings, commands.firm],
            [views.map.zones.show_list, views.map.zones.draw],
            views.runs.run_actions,
        )
        day = fill_menu(
            QMenu("&Today", self),
            [today.now],
            [today.done, today.failed, today.to_do],
            [today.late, today.broken],
            [today.send, today.told],
            [today.forget],
        )
        view = fill_menu(
            QMenu("&View", self),
            [*commands.panels, commands.next_panel],
            views.map.view_actions,
            [commands.lower_panel, commands.full_screen],
            [fill_menu(QMenu("&Appearance"), list(commands.themes.values())), units],
        )
        help = fill_menu(QMenu("&Help", self), [commands.shortcuts, commands.log], [commands.about])
        self.menus = [file, edit, plan, week, day, fill_menu(QMenu("&Roads", self), roads), view, help]
        for menu in self.menus:
            self.addMenu(menu)

    def show_recent(self, files: Sequence[Path]) -> None:
        for action in self._recent.actions():
            self._recent.removeAction(action)
            action.deleteLater()
        for number, file in enumerate(files, 1):
            action = self._recent.addAction(file.name.replace("&", "&&"))
            if sys.platform != "darwin":  # where Option and a digit type # or [
                action.setShortcut(QKeySequence(f"Alt+{number}"))
            action.setToolTip(tooltip(str(file)))
            action.triggered.connect(lambda _=False, file=file: self.file_chosen.emit(file))
        self._recent.setEnabled(bool(files))
