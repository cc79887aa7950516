"""Puts the window together, and keeps its actions in step with the document."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget, QWidget

from routeswarm.formats.project import Project
from routeswarm.formats.samples import SAMPLES
from routeswarm.gui import logs
from routeswarm.gui.document import Document, Run
from routeswarm.gui.editing.actions import EditActions
from routeswarm.gui.firm.controller import Firm
from routeswarm.gui.preferences import Preferences, for_next_file
from routeswarm.gui.roads.controller import RoadsController
from routeswarm.gui.solving import Solver
from routeswarm.gui.under_way.actions import DayActions
from routeswarm.gui.under_way.panel import DayPanel
from routeswarm.gui.week.actions import WeekActions
from routeswarm.gui.week.bar import WeekBar
from routeswarm.gui.widgets import messages, theme
from routeswarm.gui.widgets.layouts import NO_MARGINS, Grow, vbox
from routeswarm.gui.window import about
from routeswarm.gui.window.aims import AimControls
from routeswarm.gui.window.attention import Attention, AttentionList
from routeswarm.gui.window.bars.menus import Menus
from routeswarm.gui.window.bars.region_menu import RegionMenu
from routeswarm.gui.window.bars.status import Status, activity, ending_text
from routeswarm.gui.window.bars.toolbar import Toolbar
from routeswarm.gui.window.commands import Commands
from routeswarm.gui.window.opening import Opening, offered
from routeswarm.gui.window.saving import Saving
from routeswarm.gui.window.welcome import Welcome
from routeswarm.gui.window.workspace import Workspace
from routeswarm.model.errors import InputError
from routeswarm.model.week.spreading import folded
from routeswarm.planner.document.attention import Remedy
from routeswarm.travel.roads import on_globe

FIRST_SIZE = QSize(1440, 900)
LEAST_WIDTH = 860


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        self.preferences = preferences = Preferences.load()
        theme.apply(preferences.theme)
        super().__init__()
        self.document = document = Document(self)
        document.settings = preferences.settings = for_next_file(preferences.settings)
        self.units = RegionMenu(document, preferences)
        self.solver = Solver(document)
        self.commands = commands = Commands(self)
        self.edits = EditActions(document, self)
        self.roads = RoadsController(document, self)
        self.attention, self.status = Attention(document), Status(document)
        self.welcome, self.views = Welcome(commands), Workspace(document, self.edits, self.attention)
        self.roads.draw_on(self.views.map)
        self.today = DayActions(document, self)
        self.edits.under_way_actions = self.today.for_selection
        self.views.routes.add_above(DayPanel(document, self.today))
        self.week = WeekActions(document, self)
        self.days = WeekBar(document, self.week)
        self.views.above.append(self.days)
        self.menus = Menus(
            commands, self.edits, self.today, self.week.menu, self.views, self.roads.actions, self.units
        )
        self.toolbar = Toolbar(commands, self.edits, self.menus.formats)
        self.saving = Saving(self, document, preferences, self.attention, self.solver)
        self.aims = AimControls(document, preferences, commands, self.edits)
        self.firm = Firm(self, document, lambda: self.aims.stated)
        self.opening = Opening(self, document, preferences, self.attention, self.saving, self.firm)
        self._lay_out()
        self._connect_commands()
        self._connect_parts()
        for show in (self._show_page, self._show_recent, self._show_settings, self._show_title):
            show()

    def start(self, path: Path | None = None, opened: Project | None = None) -> None:
        """Do what can wait until the window is on the screen."""
        self.solver.prepare()
        self.opening.offer_recovery()
        if path:
            self.opening.open(path, opened=opened)

    def interrupt(self) -> None:
        """Answer Ctrl-C in the terminal: stop the solve, or else close the window."""
        QTimer.singleShot(0, self.solver.stop if self.solver.busy else self.close)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not (self.saving.may_leave() and self.firm.may_close()):
            event.ignore()
            return
        self.solver.abandon()
        self.views.routes.totals.trade.give_up()
        self.attention.clear()
        self.roads.shutdown()
        self.opening.autosave.close()
        self.preferences.update(
            geometry=bytes(self.saveGeometry().data()).hex(), panes=self.views.pane_states
        )

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.source() is None and offered(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        """Open what was dropped once this has returned, since the program it came from waits for that."""
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        QTimer.singleShot(0, self, partial(self.opening.take, offered(event.mimeData())))

    def _lay_out(self) -> None:
        self._pages, self._front = QStackedWidget(), QWidget()
        self.front_notes = AttentionList(self.attention)  # such as unsaved work, while nothing is open
        vbox(self.front_notes, Grow(self.welcome), on=self._front, spacing=0, margins=NO_MARGINS)
        self._front.setFocusProxy(self.welcome)
        self._pages.addWidget(self._front)
        self._pages.addWidget(self.views)
        centre = QWidget()
        vbox(self.days, Grow(self._pages), on=centre, spacing=0, margins=NO_MARGINS)
        self.setCentralWidget(centre)
        self.setMenuBar(self.menus)
        self.addToolBar(self.toolbar)
        self.setStatusBar(self.status)
        for view in self.views.findChildren(QWidget):
            view.setAcceptDrops(False)  # or it would swallow a file dropped on it
        self.setAcceptDrops(True)
        self.setMinimumWidth(LEAST_WIDTH)
        self.views.restore_panes(self.preferences.panes)
        if not self.restoreGeometry(QByteArray.fromHex(self.preferences.geometry.encode(errors="ignore"))):
            self.resize(FIRST_SIZE.boundedTo(self.screen().availableSize() * 0.94))
            if self.width() < FIRST_SIZE.width():
                self.setWindowState(Qt.WindowState.WindowMaximized)

    def _connect_commands(self) -> None:
        commands, opening, saving, solver = self.commands, self.opening, self.saving, self.solver
        acts: dict[QAction, Callable[[], object]] = {
            commands.open: opening.choose,
            commands.import_with_options: partial(opening.choose, review=True),
            commands.paste: opening.paste,
            commands.template: saving.save_template,
            commands.save: saving.save,
            commands.save_as: saving.save_as,
            commands.export: saving.export,
            commands.print_and_send: saving.print_and_send,
            commands.send: saving.send,
            commands.reopen: opening.show_rows,
            commands.close: self._close_document,
            commands.quit: self.close,
            commands.solve: partial(self._run, solver.solve),
            commands.solve_afresh: partial(self._run, solver.solve_afresh),
            commands.fit_in: partial(self._run, solver.fit_in),
            commands.stop: solver.stop,
            commands.time_limit: self._ask_time_limit,
            commands.fleet: lambda: self._edit_fleet(),
            commands.firm: opening.show_firm,
            commands.settings: self._edit_settings,
            commands.next_panel: self.views.focus_next_panel,
            commands.lower_panel: lambda: self.views.tabs.setVisible(self.views.tabs.isHidden()),
            commands.full_screen: lambda: self.setWindowState(
                self.windowState() ^ Qt.WindowState.WindowFullScreen
            ),
            commands.shortcuts: lambda: about.Shortcuts(self, self.menus.menus).open(),
            commands.log: logs.show_log_folder,
            commands.about: lambda: about.About(self).open(),
        }
        acts |= {
            each: partial(opening.open, sample.path)
            for each, sample in zip(commands.samples, SAMPLES, strict=True)
        }
        acts |= {each: partial(saving.export, format) for format, each in commands.exports.items()}
        acts |= {
            each: partial(self._reveal, view)
            for each, view in zip(commands.panels, self.views.panels, strict=True)
        }
        acts |= {each: partial(self._set_theme, name) for name, each in commands.themes.items()}
        for action, act in acts.items():
            action.triggered.connect(lambda _=False, act=act: act())
        commands.themes[self.preferences.theme].setChecked(True)
        self.attention.actions = {
            Remedy.PLACE: self.roads.place_action,
            Remedy.REVIEW_ESTIMATES: self.roads.review_action,
            Remedy.REOPEN: commands.reopen,
            Remedy.FLEET: commands.fleet,
            Remedy.FIT_IN: commands.fit_in,
            Remedy.SOLVE: commands.solve,
            Remedy.SEND_CHANGES: self.today.send,
            Remedy.TOLD: self.today.told,
        }

    def _connect_parts(self) -> None:
        document = self.document
        for signal, *slots in (
            (document.opened, self._show_page),
            (document.plan_changed, self._update_actions),
            (document.mode_changed, self._update_actions),
            (document.problem_changed, self._show_settings),
            (document.settings_changed, self._show_settings),
            (document.file_changed, self._show_title),
            (self.saving.name_changed, self._show_title),
            (self.saving.saved, self.status.say, self._show_recent),
            (self.opening.recent_changed, self._show_recent),
            (self.opening.solve_requested, self.commands.solve.trigger),
            (self.welcome.file_chosen, self.opening.open),
            (self.menus.file_chosen, self.opening.open),
            (self.solver.changed, self._show_activity),
            (self.solver.finished, self._show_run, self.views.routes.totals.trade.measure),
            (self.solver.failed, lambda words: messages.warn(self, "Cannot solve", words)),
            (self.week.orders_requested, self.opening.add_orders),
            (self.today.send_requested, self.saving.print_and_send),
            (self.roads.message, self.status.say),
            (self.aims.message, self.status.say),
            (self.aims.fleet_requested, self._edit_fleet),
            (self.aims.roads_requested, self.roads.choose_action.trigger),
            (self.roads.paths_changed, self.attention.refresh),
            (self.views.routes.totals.aim.chosen, self.aims.pick),
            (
                self.attention.arrived,
                self.views.show_item,
                lambda: self.commands.lower_panel.setChecked(True),
            ),
            (self.attention.mend_requested, self.aims.mend),
            (self.toolbar.time_limit.chosen, self._set_time_limit),
            (self.toolbar.time_limit.refused, self.status.say),
            (self.edits.show_table_requested, partial(self._reveal, self.views.stops)),
            (self.views.runs.show_requested, partial(self._reveal, self.views.runs)),
            (QApplication.styleHints().colorSchemeChanged, self._follow_system),
        ):
            for slot in slots:
                signal.connect(slot)

    def _run(self, start: Callable[[], None]) -> None:
        self.toolbar.time_limit.commit()
        self._leave_time_limit()
        start()

    def _close_document(self) -> None:
        if self.saving.may_leave():
            self.solver.abandon()
            self.document.close()
            self._show_page()

    def _edit_fleet(self, vehicle: int = 0, entry: str = "") -> None:
        from routeswarm.gui.fleet.editor import edit_fleet

        document, before = self.document, folded(self.document.problem)
        if entry:
            vehicle = [each.id for each in before.vehicles].index(document.problem.vehicles[vehicle].id)
        try:
            if problem := edit_fleet(self, before, vehicle=vehicle, entry=entry):
                document.change_fleet(problem)
        except InputError as error:
            messages.warn(self, "Cannot change the fleet", str(error))

    def _edit_settings(self) -> None:
        from routeswarm.gui.window.settings_dialog import edit_settings

        document = self.document
        before = document.problem if document.editable else None
        if answer := edit_settings(self, self.aims.stated, before):
            settings, problem = answer
            self.aims.choose(settings)
            if problem and problem is not before:
                document.replace_problem(problem, "Change rules")

    def _ask_time_limit(self) -> None:
        self.toolbar.offer_time_limit(True)
        self.toolbar.time_limit.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def _set_time_limit(self, seconds: float | None) -> None:
        self.document.set_settings(replace(self.document.settings, seconds=seconds))
        self.preferences.update(settings=replace(self.preferences.settings, seconds=seconds))
        self._leave_time_limit()

    def _leave_time_limit(self) -> None:
        """Take the focus from the time limit, which would keep Undo and Paste for its own text."""
        if self.toolbar.time_limit.hasFocus():
            self._show_page()

    def _set_theme(self, name: theme.Theme) -> None:
        self.preferences.update(theme=name)
        theme.apply(name)

    def _follow_system(self) -> None:
        QTimer.singleShot(0, self, lambda: theme.apply(self.preferences.theme))

    def _reveal(self, panel: QWidget) -> None:
        self.views.reveal(panel)
        self.commands.lower_panel.setChecked(not self.views.tabs.isHidden())

    def _show_page(self) -> None:
        page = self.views if self.document.is_open else self._front
        self._pages.setCurrentWidget(page)
        page.setFocus()
        self._update_actions()

    def _show_recent(self) -> None:
        files = [Path(name) for name in self.preferences.recent]
        self.welcome.show_recent(files)
        self.menus.show_recent(files)

    def _show_settings(self) -> None:
        problem = self.document.problem if self.document.is_open else None
        settings = self.document.settings
        self.toolbar.time_limit.show_settings(settings, problem)
        # A real day seldom needs another limit than the automatic one, but a benchmark does.
        self.toolbar.offer_time_limit(bool(settings.seconds or (problem and not on_globe(problem))))
        self._show_activity()

    def _show_title(self) -> None:
        name = self.saving.name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – RouteSwarm" if self.document.is_open else "RouteSwarm[*]")
        self.setWindowModified(self.document.dirty)

    def _show_activity(self) -> None:
        self.toolbar.show_progress(*activity(self.solver, self.document))
        if self.commands.stop.isEnabled() != self.solver.busy:
            self._update_actions()

    def _show_run(self, run: Run) -> None:
        self.status.say(ending_text(run, self.document))
        self.views.show_what_is_wrong()

    def _update_actions(self) -> None:
        busy = self.solver.busy
        self.commands.enable_for(self.document, busy)
        self.toolbar.time_limit.setEnabled(not busy)
        self.toolbar.offer_sending(self.saving.can_send)
        self.toolbar.show_busy(busy)
