import threading

from PySide6.QtCore import QObject

from routeswarm.gui.worker import wait_for


def test_a_busy_worker_destroys_no_qt_object(qapp):
    """In the tests as in the program, where it could hang both threads."""
    destroyed_on = []

    class Forgotten(QObject):
        def __del__(self):
            destroyed_on.append(threading.current_thread())

    forgotten = Forgotten()
    forgotten.itself = forgotten
    del forgotten
    assert wait_for(None, "Working", lambda: len([[] for _ in range(200_000)])) == 200_000
    assert set(destroyed_on) <= {threading.main_thread()}
