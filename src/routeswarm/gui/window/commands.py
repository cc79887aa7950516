"""The window's own actions, with their words and shortcuts, and when each applies."""

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QWidget

from routeswarm.formats.samples import SAMPLES
from routeswarm.formats.write import FORMATS
from routeswarm.gui.document import Document
from routeswarm.gui.widgets.theme import Theme

_THEMES: dict[Theme, tuple[str, str]] = {
    "system": ("As the &system", "Ctrl+Shift+Y"),
    "light": ("&Light", "Ctrl+Shift+H"),
    "dark": ("&Dark", "Ctrl+Shift+D"),
}
PANELS = ("&Routes", "&Map", "Attenti&on", "&Timeline", "&Stops", "&Fitness", "R&uns")


class Commands:
    def __init__(self, window: QWidget) -> None:
        self._window = window
        add = self._add
        self.open = add("&Open…", "Ctrl+O", tip="Open a spreadsheet, a benchmark file or a project")
        self.import_with_options = add("Open &with options…", "Ctrl+Shift+O")
        self.paste = add("&Paste rows as a new plan", "Ctrl+V")
        self.samples = [add(sample.title) for sample in SAMPLES]
        self.template = add("Save a &template…", "Ctrl+Shift+T")
        self.save = add("&Save project", "Ctrl+S", tip="Save the stops, fleet and plan as a project")
        self.save_as = add("Save project &as…", "Ctrl+Shift+S")
        self.export = add("&Export…", "Ctrl+E", tip="Write the routes for drivers or for the office")
        self.print_and_send = add("Pri&nt and send…", "Ctrl+P", tip="Sheets and phone pages for the drivers")
        self.send = add("Sen&d", "F12", tip="Open a draft for each driver in your mail program")
        self.reopen = add("Show the file's rows…")
        self.exports = {format: add(f"{format.title} ({format.ending})…") for format in FORMATS}
        self.close = add("&Close", "Ctrl+W")
        self.quit = add("&Quit", "Ctrl+Q", role=QAction.MenuRole.QuitRole)
        self.solve = add("&Solve", "F5", "Ctrl+R", tip="Plan the routes, or improve the ones on show")
        self.stop = add("S&top", "Esc", "Ctrl+.", tip="Stop and keep the best plan so far")
        self.solve_afresh = add("Solve &afresh", "Shift+F5")
        self.fit_in = add("F&it in the new stops", "Ctrl+I")
        self.time_limit = add("Time &limit", "Ctrl+T")
        self.fleet = add("&Fleet…", "Ctrl+Shift+F", tip="Change the vehicles and depots")
        self.firm = add("Set-ups and &customers…", "Ctrl+Shift+B")
        self.settings = add(
            "S&ettings…", "Ctrl+,", tip="Objective, rules and method", role=QAction.MenuRole.PreferencesRole
        )
        self.panels = [add(title, f"Ctrl+{number}") for number, title in enumerate(PANELS, 1)]
        self.next_panel = add("&Next panel", "F6")
        self.lower_panel = add("Lower &panel", "F9")
        self.lower_panel.setCheckable(True)
        self.lower_panel.setChecked(True)
        self.full_screen = add("Full s&creen", "F11")
        self.themes = {name: add(text, keys) for name, (text, keys) in _THEMES.items()}
        one_of = QActionGroup(window)
        for action in self.themes.values():
            one_of.addAction(action).setCheckable(True)
        self.shortcuts = add("&Keyboard shortcuts", "F1")
        self.log = add("Show the &log folder", "Ctrl+Shift+F1")
        self.about = add("&About RouteSwarm", "Shift+F1", role=QAction.MenuRole.AboutRole)

    def enable_for(self, document: Document, busy: bool) -> None:
        """Enable the actions that apply to the document, and disable the others. `busy` means solving."""
        free, plan = document.is_open and not busy, document.kept_plan
        for applies, actions in (
            (document.is_open, [self.close, self.next_panel, self.lower_panel, *self.panels]),
            (free, [self.save, self.save_as]),
            (free and plan.problem.stops, [self.solve, self.solve_afresh]),
            (free and plan.routes and plan.unserved, [self.fit_in]),
            (free and plan.routes, [self.export, self.print_and_send, self.send]),
            (free and document.editable, [self.fleet]),
            (not busy, [self.time_limit, self.settings]),
            (busy, [self.stop]),
        ):
            for action in actions:
                action.setEnabled(bool(applies))
        for format, action in self.exports.items():
            action.setEnabled(self.export.isEnabled() and format.suits(plan.problem))

    def _add(
        self, text: str, *keys: str, tip: str = "", role: QAction.MenuRole = QAction.MenuRole.NoRole
    ) -> QAction:
        action = QAction(text, self._window)
        action.setShortcuts([QKeySequence(each) for each in keys])
        action.setMenuRole(role)
        action.setToolTip(tip)
        action.setAutoRepeat(False)
        return action
