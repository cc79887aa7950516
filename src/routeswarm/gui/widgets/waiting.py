"""Waiting for work on a thread while the window stays drawn."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from PySide6.QtCore import QCoreApplication, QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QLabel, QProgressBar, QWidget

from routeswarm.gui.widgets.forms import Dialog
from routeswarm.gui.widgets.layouts import vbox
from routeswarm.gui.worker import Worker
from routeswarm.travel.extracts.progress import Cancelled, Task

Result = TypeVar("Result")

_UNNOTICED_MS = 80  # work that ends sooner is simply waited for
_PATIENCE_MS = 500  # a dialog for less would only flicker


def cancellable(work: Callable[[Task], Result]) -> Callable[[Worker], Result | None]:
    """Adapt work that takes a `Task` to a worker. Its result is None if the worker was stopped."""

    def run(worker: Worker) -> Result | None:
        try:
            result = work(Task(lambda *state: worker.progressed.emit(state), worker.stop))
        except Cancelled:
            return None
        return None if worker.stop.is_set() else result

    return run


class ProgressDialog(Dialog):
    """Runs work on a worker. It has a Cancel button and shows the share done if the work is `stoppable`."""

    def __init__(
        self, parent: QWidget | None, words: str, work: Callable[[Worker], object], stoppable: bool
    ) -> None:
        super().__init__(parent, "Map" if stoppable else QCoreApplication.applicationName(), 420)
        self.setModal(True)
        self.label = QLabel(words, textFormat=Qt.TextFormat.PlainText)
        self.bar = QProgressBar(maximum=100 if stoppable else 0)
        vbox(self.label, self.bar, self.buttons, on=self)
        self.buttons.setVisible(stoppable)
        self._stoppable, self._loop = stoppable, QEventLoop(self)
        self._worker = Worker(work, self._loop.quit, self._show_progress)

    def wait(self) -> Any:
        """Return the work's result. The dialog appears only if that takes a while."""
        worker = self._worker
        if not worker.wait(_UNNOTICED_MS):
            patience = QTimer(self, singleShot=True)
            patience.timeout.connect(self._loop.quit)
            patience.start(_PATIENCE_MS)
            self._loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
            patience.stop()
        if not worker.isFinished():
            self.show()
            self._loop.exec()
            self.hide()
        if self._stoppable and not worker.isFinished():  # the program is quitting
            worker.stop.set()
        self.deleteLater()
        return worker.result()

    def reject(self) -> None:
        """Ask the work to stop, if it can. The dialog stays until the work has ended."""
        if self._stoppable:
            self._worker.stop.set()
            self.label.setText("Cancelling…")

    def _show_progress(self, state: tuple[str, float]) -> None:
        words, share = state
        if not self._worker.stop.is_set():
            self.label.setText(f"{words}…")
            self.bar.setValue(round(100 * share))


def wait_for(parent: QWidget | None, words: str, work: Callable[[], Result]) -> Result:
    """Do `work` on a thread and return its result. Meanwhile the window is drawn but takes no input."""
    return cast(Result, ProgressDialog(parent, words, lambda _: work(), stoppable=False).wait())


def wait_for_task(parent: QWidget | None, work: Callable[[Task], Result]) -> Result | None:
    """Wait for work on a map, and show its progress. Return None if it was cancelled."""
    return cast(Result | None, ProgressDialog(parent, "Starting…", cancellable(work), stoppable=True).wait())
