"""Open, Solve, Stop and Export, as a planner does them."""

import csv
import threading
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtTest import QTest

from routeswarm.formats.drawing.colours import route_colour
from routeswarm.formats.samples import SAMPLES
from routeswarm.gui import solving
from routeswarm.gui.document import UNSERVED
from routeswarm.gui.worker import Worker
from routeswarm.model.data.places import Position
from routeswarm.planner.editing import edits
from routeswarm.solver import warmup
from routeswarm.solver.settings import Settings
from tests.problems import scattered


def pixels_of(widget, colour):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    channels = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4)[:, 2::-1].astype(int)
    return int((abs(channels - QColor(colour).getRgb()[:3]).max(axis=1) < 12).sum())


def test_open_solve_stop_export(planner, tmp_path):
    window, document = planner.window, planner.document
    assert not window.toolbar.solve_button.isEnabled()
    planner.click(window.welcome.open_card, SAMPLES[2].path)
    assert window.windowTitle().startswith("solomon-100")
    assert not window.toolbar.print_button.isEnabled()
    before = [pixels_of(window.views.map, route_colour(vehicle)) for vehicle in range(3)]

    planner.begin_long_solve()
    assert window.toolbar.solve_button.text() == "Stop"
    assert window.toolbar.progress.isVisible()
    with planner.qtbot.waitSignal(window.solver.finished):
        planner.click(window.toolbar.solve_button)
    assert document.runs[0].ending == "stopped"
    assert document.schedule.valid
    assert not window.toolbar.progress.isVisible()
    for vehicle, grey in enumerate(before):
        assert pixels_of(window.views.map, route_colour(vehicle)) > grey + 40

    planner.press("Ctrl+E", tmp_path / "routes")
    with (tmp_path / "routes.csv").open(encoding="utf-8-sig") as file:
        ids = {row["id"] for row in csv.DictReader(file)}
    assert ids >= {stop.id for stop in document.problem.stops}
    assert "routes.csv" in planner.told("written")[0]
    assert not any("GPX" in name for name in planner.asked[-1])


def test_opening_another_file_ends_the_solve_and_ignores_its_result(planner, qapp):
    planner.open_sample()
    planner.begin_long_solve()
    planner.answers.append("Don't save")
    planner.window.commands.samples[0].trigger()
    planner.qtbot.waitUntil(lambda: not Worker.any_running())
    qapp.processEvents()
    document = planner.document
    assert (len(document.problem.stops), document.plan.routes, document.runs) == (60, (), ())
    assert planner.solve().unserved == 0


def test_closing_during_a_solve_can_be_cancelled_or_save_the_best_plan(planner, tmp_path):
    planner.open_sample()
    planner.begin_long_solve()
    planner.press("Ctrl+Q", "Cancel")
    assert planner.window.isVisible()
    assert planner.document.mode == "solving"
    planner.press("Ctrl+Q", "Save", tmp_path / "day")
    assert not planner.window.isVisible()
    assert not Worker.any_running()
    planner.launch().start(tmp_path / "day.routeswarm")
    assert planner.document.plan.routes


def test_a_solve_waits_for_a_cold_compile_and_can_be_called_off(planner, monkeypatch):
    release, prepare = threading.Event(), solving._prepare

    def slow(worker):
        worker.progressed.emit((0.5, False))
        release.wait()
        prepare(worker)

    monkeypatch.setattr(solving, "_prepare", slow)
    toolbar = planner.window.toolbar
    planner.document.open(scattered(8))
    try:
        planner.press("F5")
        planner.qtbot.waitUntil(lambda: toolbar.state.text() == "Preparing the solver: solving starts next")
        assert toolbar.progress.value() * 2 == toolbar.progress.maximum()
        planner.press("Esc")
        assert not planner.window.solver.busy
        planner.press("F5")
        assert planner.document.add_stop(Position(50, 60))
    finally:
        release.set()
    planner.qtbot.waitUntil(lambda: bool(planner.document.runs), timeout=300_000)
    assert len(planner.document.plan.vehicle_of) == 9


def test_first_routes_show_while_the_search_compiles_and_stop_keeps_them(planner, monkeypatch):
    release, prepare = threading.Event(), solving._prepare

    def slow(worker):
        with warmup._lock:
            worker.progressed.emit((0.3, True))
            release.wait()
        prepare(worker)

    monkeypatch.setattr(solving, "_prepare", slow)
    monkeypatch.setattr("routeswarm.solver.run.is_warm", release.is_set)
    document, toolbar = planner.document, planner.window.toolbar
    document.open(scattered(8), settings=Settings(iterations=3))
    try:
        for runs in (1, 2):
            planner.press("F5")
            planner.qtbot.waitUntil(
                lambda: toolbar.state.text().endswith("better routes come next"), timeout=300_000
            )
            planner.qtbot.waitUntil(lambda: len(document.plan.vehicle_of) == 8)
            if runs == 1:
                planner.press("Esc")
                planner.qtbot.waitUntil(lambda: bool(document.runs))
                assert (len(document.kept_plan.vehicle_of), document.schedule.valid) == (8, True)
    finally:
        release.set()
    planner.qtbot.waitUntil(lambda: len(document.runs) == 2, timeout=300_000)
    assert [run.ending for run in document.runs] == ["stopped", "iterations"]


def test_fitting_in_replanning_and_solving_afresh(planner):
    document = planner.document
    document.open(scattered(12))
    planner.solve()
    assert not planner.window.commands.fit_in.isEnabled()
    document.move_stops([3], UNSERVED)
    assert planner.solve("Ctrl+I").unserved == 0
    out = document.plan.routes[0].vehicle
    with planner.qtbot.waitSignal(planner.window.solver.finished):
        document.set_available(out, False)
    assert out not in document.plan.vehicle_of.values()
    locked = document.plan.routes[0]
    document.edit("Lock", edits.lock_route(document.plan, locked.vehicle, True))
    assert locked in planner.solve("Shift+F5").state.plan.routes


def test_a_refusal_is_a_message_and_a_fault_leaves_the_window_usable(planner, monkeypatch):
    window = planner.window
    planner.document.open(replace(scattered(4), vehicles=()))
    planner.press("F5", "OK")
    planner.qtbot.waitUntil(lambda: bool(planner.asked), timeout=300_000)
    assert "There are no vehicles" in planner.asked[0]
    monkeypatch.setattr("routeswarm.solver.run.solve", lambda *_, **__: 1 / 0)
    with planner.qtbot.captureExceptions() as caught:
        planner.press("F5")
        planner.qtbot.waitUntil(lambda: bool(caught))
    assert [kind for kind, *_ in caught] == [ZeroDivisionError]
    assert planner.document.editable
    assert not window.solver.busy


def test_a_typed_time_limit_counts_without_enter_and_nonsense_is_refused(planner):
    planner.document.open(scattered(4), settings=replace(planner.document.settings, iterations=1))
    field = planner.window.toolbar.time_limit
    planner.press("Ctrl+T")
    QTest.keyClicks(field, "2,5 min")
    assert planner.solve().settings.seconds == 150
    for typed, seconds in (("soon", 150), ("0", 150), ("45", 45), ("1 h", 3600), ("auto", None)):
        field.setEditText(typed)
        QTest.keyClick(field, Qt.Key.Key_Return)
        assert planner.document.settings.seconds == seconds
    assert '"0" is no time limit' in planner.window.status.message.text()
    assert field.currentText() == "1 iteration"


@pytest.mark.parametrize(("keys", "dark"), [("Ctrl+Shift+D", True), ("Ctrl+Shift+H", False)])
def test_routes_are_drawn_in_the_theme_s_colours(planner, keys, dark):
    planner.document.open(scattered(8))
    vehicle = planner.solve().state.plan.routes[0].vehicle
    planner.press(keys)
    planner.qtbot.wait(1)
    view = planner.window.views.map
    assert pixels_of(view, route_colour(vehicle, dark)) > 40 + pixels_of(
        view, route_colour(vehicle, not dark)
    )
    assert (planner.window.toolbar.grab().toImage().pixelColor(2, 2).lightness() < 128) == dark
