"""Estimates and doubts in the window, over two mornings."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.typing_in import enter
from tests.matches import DAY, matches  # noqa: F401 (a fixture)
from tests.tiny_map import at


def errors(planner):
    return {stop.name: stop.position and stop.likely_error for stop in planner.document.problem.stops}


def test_guesses_stay_estimates_and_corrections_stay_exact(planner, matches, tmp_path):  # noqa: F811
    (tmp_path / "day.csv").write_text(f"{DAY}Shed,,80 East Road\n")

    def give_the_points(dialog):
        dialog.addresses.setText(str(tmp_path / "points.csv"))
        dialog.without.click()

    def settle_doubts(dialog):
        assert [dialog.list.item(row).text().splitlines() for row in range(dialog.list.count())] == [
            ["Farm and 1 more · 80 East Road", "The guess may be 900 m off"],
            ["Kiosk · 3 Eest Road", "A close guess may be 40 m off"],
            ["Post · PO Box 7", "No guess"],
        ]
        dialog.use_close.click()
        assert [stop.name for stop in dialog.problem.stops if not stop.position] == ["Farm", "Post", "Shed"]
        dialog.picker.use_guess.click()
        dialog.finish.click()

    def describe_the_day(form):
        enter(form.form, count="1", shift_start="8:00", shift_end="17:00", service="5")
        form.ok.click()

    def review(dialog):
        assert dialog.list.item(0).text().startswith("Farm and 1 more")
        dialog.picker.pin(at(2, 0.1))
        dialog.finish.click()

    def confirm_the_pin(card):
        assert "may be 80 m off" in card.picker.remark.text()
        view = card.picker.map
        QTest.mouseClick(
            view.viewport(), Qt.MouseButton.LeftButton, pos=view.lens.point(at(0.02, 1.1)).toPoint()
        )
        assert card.picker.likely_error == 80  # touching the pin is no correction
        card.picker.use_guess.click()
        card.ok.click()

    planner.press("Ctrl+O", tmp_path / "day.csv", give_the_points, settle_doubts, describe_the_day)
    assert errors(planner) == {"Bakery": 0, "Deli": 80, "Farm": 900, "Kiosk": 40, "Post": None, "Shed": 900}
    row = planner.row("estimated")
    assert row.item.lines[0].startswith("The positions of 4 stops are estimated")
    planner.click(row.buttons["Review…"], review)
    planner.document.select([1])
    planner.press("F4", confirm_the_pin)
    corrected = {"Bakery": 0, "Deli": 0, "Farm": 0, "Kiosk": 40, "Post": None, "Shed": 0}
    assert errors(planner) == corrected

    def leave_the_box(dialog):
        assert dialog.list.count() == 1
        dialog.finish.click()

    planner.launch()
    planner.press("Ctrl+O", tmp_path / "day.csv", leave_the_box)
    assert errors(planner) == corrected
    assert planner.document.problem.stops[3].address == "3 East Road"
