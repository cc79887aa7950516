"""Opening, saving, exporting and recovering."""

import json
import os
import shutil
from dataclasses import replace

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent

from routeswarm import paths
from routeswarm.formats.project import Project, read_project
from routeswarm.formats.samples import SAMPLES, template
from routeswarm.gui.routes.rows import RouteRows, Row
from routeswarm.model.data.plan import Plan
from tests.problems import four_stops, plan_of, with_stop

ROWS = "id\ttype\tx\ty\tdemand\n0\tdepot\t0\t0\t0\nA\t\t3\t4\t1\n"


def edited(planner):
    planner.document.open(plan_of(four_stops(), (0, 1), (2, 3)))
    assert planner.document.remove_stops([3])


def test_a_project_is_saved_closed_and_reopened_from_the_recent_files(planner, tmp_path):
    window = planner.window
    edited(planner)
    assert window.isWindowModified()
    planner.press("Ctrl+S", tmp_path / "day 1.5")
    assert (window.isWindowModified(), window.windowTitle()) == (False, "day 1.5[*] – RouteSwarm")
    planner.document.remove_stops([2])
    planner.press("Ctrl+W", "Save")
    assert window.welcome.isVisible()
    assert len(read_project(tmp_path / "day 1.5.routeswarm").plan.problem.stops) == 2
    planner.click(planner.launch().welcome.recent_cards[0])
    assert planner.document.path == tmp_path / "day 1.5.routeswarm"


def test_a_file_that_cannot_be_opened_costs_nothing(planner, tmp_path):
    edited(planner)
    name = "&amp;.routeswarm" if os.name == "nt" else "<b>.routeswarm"  # Windows allows no < in a name
    (tmp_path / name).write_text("{")
    planner.answers += ["Don't save", "OK"]
    planner.window.opening.open(tmp_path / name)
    assert "damaged" in planner.asked[-1]
    assert (planner.document.dirty, len(planner.document.problem.stops)) == (True, 3)
    assert not planner.window.preferences.recent


def test_a_recent_file_that_is_gone_leaves_the_list(planner, tmp_path):
    planner.window.preferences.add_recent(tmp_path / "gone.csv")
    planner.launch()
    planner.press("Alt+1", "OK")
    assert not planner.window.welcome.recent_cards


def test_a_failed_save_keeps_the_window_open(planner, tmp_path):
    edited(planner)
    planner.document.path = tmp_path / "no such folder" / "day.routeswarm"
    planner.press("Ctrl+Q", "Save", "OK")
    assert planner.window.isVisible()
    assert planner.document.dirty


def test_an_export_never_replaces_the_stop_list(planner, tmp_path):
    stops = tmp_path / "stops.csv"
    shutil.copy(SAMPLES[0].path, stops)
    planner.window.opening.open(stops)
    planner.solve()
    planner.press("Ctrl+E", tmp_path / "stops", "Replace", "OK")
    assert "input file" in planner.asked[-1]
    assert stops.read_bytes() == SAMPLES[0].path.read_bytes()
    assert "straight-line estimates" in planner.window.status.travel.text()


def test_a_broken_plan_is_exported_only_knowingly(planner, tmp_path):
    planner.document.open(plan_of(four_stops(max_stops=1), (0, 1, 2, 3)))
    planner.press("Ctrl+P", "Cancel")
    assert "broken rule" in planner.asked[0]
    planner.press("Ctrl+E", "Export", tmp_path / "sheets.pdf")
    assert (tmp_path / "sheets.pdf").read_bytes().startswith(b"%PDF")


def test_a_dropped_file_opens(planner, qapp):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(SAMPLES[2].path)])
    how = (Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    for kind in (QDragEnterEvent, QDropEvent):
        qapp.sendEvent(planner.window.windowHandle(), kind(QPointF(600, 300), *how))
    planner.qtbot.waitUntil(lambda: len(planner.document.problem.stops) == 100)


def test_pasted_rows_are_unsaved_work(planner, qapp, monkeypatch):
    qapp.clipboard().setText("one word")
    planner.press("Ctrl+V")
    assert "no rows to paste" in planner.window.status.message.text()
    monkeypatch.setattr(
        "routeswarm.gui.importing.import_pasted", lambda _, text, _finisher: {ROWS: four_stops()}[text]
    )
    qapp.clipboard().setText(ROWS)
    planner.press("Ctrl+V")
    assert planner.document.problem == four_stops()
    assert planner.window.isWindowModified()


def test_the_template_is_saved(planner, tmp_path):
    planner.press("Ctrl+Shift+T", tmp_path / "mine")
    assert (tmp_path / "mine.csv").read_bytes() == template()


def test_warnings_and_foreseeable_trouble_show_until_mended(planner, tmp_path):
    heavy = replace(with_stop(four_stops(), 0, demand=(999.0,)), warnings=("Row 3 is short.",))
    planner.window.start(tmp_path / "day.csv", Project(Plan(heavy)))
    assert planner.told("read") == ("Row 3 is short.",)
    planner.qtbot.waitUntil(lambda: "999" in " ".join(planner.told("foreseen")))
    assert (planner.row("read").isVisible(), planner.window.views.tabs.tabText(0)) == (True, "Attention (2)")
    planner.document.remove_stops([0])
    planner.qtbot.waitUntil(lambda: not planner.row("foreseen"))


def test_work_left_by_a_killed_program_is_offered_and_recovered(planner):
    edited(planner)
    assert planner.window.opening.autosave.flush()
    (own,) = (folder for folder in (paths.data_dir() / "recovery").iterdir() if folder.is_dir())
    left = shutil.copytree(own, own.with_name("killed"))
    window = planner.launch()
    window.opening.offer_recovery()
    planner.click(window.front_notes.row("recovery").buttons["Discard…"], "Cancel")
    planner.click(window.front_notes.row("recovery").buttons["Recover"])
    assert (planner.document.dirty, len(planner.document.problem.stops)) == (True, 3)
    assert not left.exists()
    assert not planner.row("recovery")


def test_preferences_survive_damage_and_keep_what_a_newer_version_stored(planner):
    file = paths.config_dir() / "preferences.json"
    stored = {"version": 2, "theme": "dark", "recent": 7, "settings": {"seed": -1}, "geometry": "é", "new": 1}
    file.write_text(json.dumps(stored))
    preferences = planner.launch().preferences
    assert (preferences.theme, preferences.recent, preferences.settings.seed) == ("dark", (), 1)
    preferences.update(folder="here")
    assert json.loads(file.read_text()) == stored | {"folder": "here"}
    file.write_bytes(b"\xff[")
    assert preferences.load().theme == "system"


def test_a_project_s_settings_stay_with_that_project(planner):
    own = planner.document.settings
    planner.document.open(four_stops(), settings=replace(own, method="paper", iterations=7))
    planner.window.toolbar.time_limit.chosen.emit(30.0)
    assert planner.window.toolbar.state.text() == "The paper's method, at most 7 iterations"
    planner.open_sample()
    assert planner.document.settings == replace(own, seconds=30)


def test_a_bad_row_counts_among_the_stops_that_are_left_out(planner, tmp_path):
    rows = "Yard,depot,52.1,5,8:00-17:00,,2,10,\nE,,52.2,5,,tbc,,,5\n"
    rows += "".join(f"S{n},,52.2{n},5,,6,,,5\n" for n in range(3))
    (tmp_path / "day.csv").write_text(f"name,type,lat,lon,window,demand,vehicles,capacity,service\n{rows}")
    planner.press("Ctrl+O", tmp_path / "day.csv", lambda dialog: dialog.accept())
    planner.solve()
    assert planner.window.views.routes.totals.verdict.text() == "⚠ 2 stops unserved"
    assert [item.topic for item in planner.window.attention.items[:2]] == ["omitted", "unserved"]
    rows = planner.window.findChild(RouteRows)
    assert rows.content(Row("omitted", "unserved", 0)).detail == '"tbc" is not a number'
