"""Menus, help, the log, and the program from start to exit."""

import logging
import re
import subprocess
import sys
import threading
from collections import Counter
from pathlib import Path

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication

from routeswarm import __version__, paths
from routeswarm.formats.samples import SAMPLES
from routeswarm.gui import logs
from routeswarm.gui.window import about

# The real start-up, with a compile that never ends.
PROGRAM = """
import gc, sys, threading
from pathlib import Path
from PySide6.QtCore import QTimer
from routeswarm.gui import app, solving
from routeswarm.gui.window.main_window import MainWindow

solving._prepare = lambda worker: threading.Event().wait()
start = MainWindow.start

def start_and_close(window, *given):
    print(window.isVisible(), "numba" in sys.modules, gc.isenabled(), flush=True)
    start(window, *given)
    QTimer.singleShot(0, window.close)

MainWindow.start = start_and_close
sys.exit(app.main(Path(sys.argv[1])))
"""


def test_the_program_shows_its_window_before_numba_and_quits_during_a_compile():
    ended = subprocess.run([sys.executable, "-c", PROGRAM, SAMPLES[2].path], capture_output=True, timeout=120)
    assert (ended.returncode, ended.stdout.split()) == (0, [b"True", b"False", b"False"]), ended.stderr
    log = logs.log_file().read_text("utf-8")
    assert log.index("Window shown") < log.index("Opened solomon-100.txt: 100 stops") < log.index("Closed")
    assert "ERROR" not in log


def test_every_action_has_a_menu_entry_and_no_two_share_a_shortcut(planner):
    window = planner.window
    listed = [action for menu in window.menus.menus for action in about.commands_in(menu)]
    assert {action for action in window.findChildren(QAction) if action.shortcuts()} <= set(listed)
    keys = Counter(keys.toString() for action in listed for keys in action.shortcuts())
    assert [each for each, uses in keys.items() if uses > 1] == []


def test_no_shortcut_fires_when_a_letter_is_typed_with_altgr(planner):
    """Windows reports AltGr as Ctrl+Alt. The sources are searched too, for dialogs that are not open."""
    bound = [
        keys.toString() for action in planner.window.findChildren(QAction) for keys in action.shortcuts()
    ]
    assert "Ctrl+S" in bound
    sources = {path.name: path.read_text("utf-8") for path in Path(logs.__file__).parent.rglob("*.py")}
    both = re.compile(r"(?i)ctrl\+(shift\+)?alt\+|alt\+(shift\+)?ctrl\+")
    assert [keys for keys in bound if both.search(keys)] == []
    assert [name for name, text in sources.items() if both.search(text)] == []


def test_every_view_that_takes_delete_takes_a_macs_delete_key():
    sources = Path(logs.__file__).parent.rglob("*.py")
    assert [path.name for path in sources if "Key_Delete" in path.read_text("utf-8")] == ["keys.py"]


def test_help_lists_the_shortcuts_and_the_licences(planner):
    planner.press("F1")
    dialog = QApplication.activeModalWidget()
    plan = dialog.tree.topLevelItem(2)
    assert (plan.child(0).text(0), plan.child(0).text(1)[:2]) == ("Solve", "F5")
    dialog.close()
    planner.press("Shift+F1")
    dialog = QApplication.activeModalWidget()
    assert __version__ in dialog.heading.text()
    assert dialog.notice.toPlainText() == paths.resource("licences", "notices.txt").read_text("utf-8")
    dialog.close()


def test_the_keyboard_reaches_every_panel_and_the_window_fits_a_small_screen(planner):
    window = planner.window
    planner.open_sample()
    for number, panel in enumerate(window.views.panels, 1):
        planner.press(f"Ctrl+{number}")
        assert panel.isAncestorOf(QApplication.focusWidget())
    planner.press("F6")
    assert window.views.routes.isAncestorOf(QApplication.focusWidget())
    window.resize(860, 560)
    window.toolbar.show_progress("Solving", 0.5)
    planner.qtbot.wait(1)
    assert window.size().toTuple() == (860, 560)
    assert window.toolbar.solve_button.isVisible()
    assert window.toolbar.print_button.isVisible()


def test_an_error_on_any_thread_gives_a_dialog_and_a_log_entry(qtbot):
    with logs.logging_to_file(), logs.CrashReporter() as reporter:
        thread = threading.Thread(target=lambda: {}["<b>missing"])
        thread.start()
        thread.join()
        sys.excepthook(ValueError, ValueError("second"), None)
        qtbot.waitUntil(lambda: reporter.dialog is not None)
        assert "KeyError: '<b>missing'" in reporter.dialog.detailedText()
        reporter.dialog.close()
        qtbot.waitUntil(lambda: reporter.dialog is None)
    log = logs.log_file().read_text("utf-8")
    assert log.count("ERROR routeswarm.gui.logs: Unexpected error") == 2
    assert "ValueError: second" in log


def test_the_log_rotates(monkeypatch):
    monkeypatch.setattr(logs, "LOG_BYTES", 300)
    with logs.logging_to_file():
        for _ in range(40):
            logging.getLogger("routeswarm.test").info("a line")
    assert len(list(paths.log_dir().glob("routeswarm.log*"))) == logs.OLD_LOGS + 1
