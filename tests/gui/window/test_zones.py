"""Drawing and listing zones in the real window."""

import json

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from tests.gui.typing_in import type_over
from tests.model.test_zones import box
from tests.problems import four_stops

LEFT = Qt.MouseButton.LeftButton


def around(canvas, stop):
    return [canvas.point_of(stop).toPoint() + QPoint(x, y) for x, y in box(-25, -25, 25, 25)]


def give_to(row, name):
    def fill_in(form):
        type_over(form.name, name)
        spot = form.drivers.visualItemRect(form.drivers.item(row)).center()
        QTest.mouseClick(form.drivers.viewport(), LEFT, pos=spot)
        form.ok.click()

    return fill_in


def test_a_lasso_or_clicked_corners_give_stops_to_a_driver(planner, qtbot):
    document, canvas = planner.document, planner.window.views.map.canvas
    document.open(four_stops())
    planner.press("Ctrl+Shift+E", give_to(1, "Mill"))
    surface, (first, *others) = canvas.viewport(), around(canvas, 0)
    inside, before = first + QPoint(6, 44), surface.grab().toImage()
    QTest.mousePress(surface, LEFT, pos=first)
    for corner in others:
        QTest.mouseMove(surface, corner)
    QTest.mouseRelease(surface, LEFT, pos=others[-1])
    qtbot.waitUntil(lambda: not planner.window.views.map.zones.draw.isChecked())
    assert (document.problem.zoning.names, document.problem.vehicles[1].zones) == (
        ("Mill", "", "", ""),
        {"Mill"},
    )
    assert surface.grab().toImage().pixel(inside) != before.pixel(inside)

    planner.press("Ctrl+Shift+E", give_to(0, "Quay"))
    for corner in (*around(canvas, 2), around(canvas, 2)[0]):
        QTest.mouseClick(surface, LEFT, pos=corner)
    qtbot.waitUntil(lambda: not planner.window.views.map.zones.draw.isChecked())
    assert document.problem.zoning.names == ("Mill", "", "Quay", "")
    planner.press("Ctrl+Z")
    assert document.problem.zoning.names == ("Mill", "", "", "")

    planner.press("Ctrl+Shift+E")
    QTest.keyClick(canvas, Qt.Key.Key_Escape)
    QTest.mouseClick(surface, LEFT, pos=canvas.point_of(1).toPoint())
    assert document.selection.stops == {1}


def test_zones_are_loaded_renamed_and_removed_in_their_list(planner, tmp_path):
    planner.document.open(four_stops())
    area = {"type": "Polygon", "coordinates": [box(-9, -9, 9, 9)]}
    (tmp_path / "zones.geojson").write_text(json.dumps(area), "utf-8")

    def work(dialog):
        planner.click(dialog.load, tmp_path / "zones.geojson")
        planner.click(dialog.change, give_to(0, "Town"))
        row = dialog.rows.topLevelItem(0)
        assert [row.text(column) for column in range(4)] == ["Town", "Vehicle 1", "Strict", "4"]
        planner.click(dialog.remove)
        dialog.reject()

    planner.answers.append(work)
    planner.window.views.map.zones.show_list.trigger()
    assert planner.document.problem == four_stops()
    assert [step.text for step in planner.document.undo_history.done] == [
        "Load zones",
        "Change zone",
        "Remove zone",
    ]
