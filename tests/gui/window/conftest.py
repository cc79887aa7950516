"""A real main window, with the modal dialogs answered from a script."""

import traceback
from functools import partial

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QDesktopServices, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox

from routeswarm.formats.exports.phone import mail
from routeswarm.formats.samples import SAMPLES
from routeswarm.gui.preferences import Preferences
from routeswarm.gui.widgets import waiting
from routeswarm.gui.window import about
from routeswarm.gui.window.main_window import MainWindow
from routeswarm.gui.worker import Worker
from routeswarm.solver.settings import Settings

COMPILING_MS = 300_000


class Planner:
    """Works the window by mouse and keys.

    `answers` holds, in order, a button's text, a file's path, or a function that works any other dialog.
    """

    def __init__(self, qtbot):
        self.qtbot, self.windows, self.answers, self.asked, self.surprises = qtbot, [], [], [], []
        self._worked = []
        self.timer = QTimer(interval=5)
        self.timer.timeout.connect(self._answer)
        self.timer.start()

    def launch(self):
        self.window = window = MainWindow()
        self.document = window.document
        self.windows.append(window)
        window.showNormal()
        window.resize(1366, 740)
        return window

    def press(self, keys, *answers):
        self.answers += answers
        self.window.activateWindow()
        self.qtbot.waitUntil(lambda: QApplication.activeWindow() is self.window)
        QTest.keySequence(self.window.windowHandle(), QKeySequence(keys))
        if keys == "Ctrl+O" and any(map(callable, answers)):
            self.wait_for_plan()

    def wait_for_plan(self):
        """Wait for the solve that Plan the day starts, if it was pressed."""
        self.qtbot.waitUntil(lambda: not self.window.solver.busy, timeout=COMPILING_MS)

    def click(self, button, *answers):
        self.answers += answers
        QTest.mouseClick(button, Qt.MouseButton.LeftButton)

    def row(self, topic):
        """Return the row on this topic in the list of what needs attention, or None."""
        return self.window.views.attention.row(topic)

    def told(self, topic):
        return row.item.lines if (row := self.row(topic)) else ()

    def open_sample(self, index=2):
        self.window.opening.open(SAMPLES[index].path)

    def solve(self, keys="F5"):
        with self.qtbot.waitSignal(self.window.solver.finished, timeout=COMPILING_MS) as finished:
            self.press(keys)
        return finished.args[0]

    def begin_long_solve(self):
        self.document.set_settings(Settings(seconds=600, threads=1))
        self.click(self.window.toolbar.solve_button)
        self.qtbot.waitUntil(lambda: bool(self.document.plan.routes), timeout=COMPILING_MS)

    def _work(self, dialog, step):
        """Apart from the timer, which must go on answering what the step opens."""
        try:
            step(dialog)
        except Exception as error:
            self.surprises.append(f"{dialog.windowTitle()}: {traceback.format_exception(error)[-2:]}")
            dialog.reject()
        self._worked.remove(dialog)

    def _accept(self, dialog):
        dialog.setProperty("answered", False)
        dialog.accept()

    def _answer(self):
        dialog = QApplication.activeModalWidget()
        if not isinstance(dialog, QFileDialog | QMessageBox):
            if dialog in (None, *self._worked) or type(dialog).__module__ in (
                about.__name__,
                waiting.__name__,
            ):
                return
            if self.answers and callable(self.answers[0]):
                self._worked.append(dialog)
                QTimer.singleShot(0, partial(self._work, dialog, self.answers.pop(0)))
            else:
                self.surprises.append(dialog.windowTitle())
                dialog.reject()
            return
        if dialog.property("answered"):  # on Windows this timer can fire again before the one below
            return
        self.asked.append(dialog.text() if isinstance(dialog, QMessageBox) else dialog.nameFilters())
        answer = str(self.answers.pop(0)) if self.answers else None
        buttons = dialog.buttons() if isinstance(dialog, QMessageBox) else []
        if isinstance(dialog, QFileDialog) and answer:
            dialog.findChild(QLineEdit, "fileNameEdit").setText(answer)
            dialog.setProperty("answered", True)
            QTimer.singleShot(0, dialog, lambda: self._accept(dialog))  # it may ask about replacing a file
        elif chosen := [button for button in buttons if button.text().replace("&", "") == answer]:
            chosen[0].click()
        else:
            self.surprises.append(self.asked[-1])
            dialog.reject()


@pytest.fixture
def mailer(planner, monkeypatch, tmp_path):
    """Stands in for the mail program. It collects the drafts that it is handed, and the links."""
    handed = []

    def take(drafts, _folder):
        handed.extend(taken := [draft for draft in drafts if draft.addresses])
        return taken

    monkeypatch.setattr(mail, "open_drafts", take)
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: handed.append(url.scheme()) or True)
    monkeypatch.setattr("routeswarm.gui.window.saving.usual_folder", lambda _: tmp_path)
    return handed


@pytest.fixture
def planner(qtbot, qapp):
    Preferences().update(settings=Settings(iterations=2, threads=1))
    palette = qapp.palette()
    planner = Planner(qtbot)
    planner.launch()
    yield planner
    for window in planner.windows:
        window.solver.abandon()
        window.document.mark_saved(window.document.path)
        window.close()
        window.deleteLater()
    planner.timer.stop()
    assert Worker.stop_all(COMPILING_MS)
    qapp.setPalette(palette)
    assert (planner.answers, planner.surprises) == ([], [])
