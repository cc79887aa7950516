from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from routeswarm.formats.drawing.colours import route_colour
from routeswarm.gui.document import UNSERVED
from routeswarm.gui.routes import tree
from routeswarm.model.data.fleet import Break
from routeswarm.model.data.plan import RELOAD
from tests.gui.desk import CTRL, Desk, colours_in
from tests.problems import four_stops, plan_of, scattered, with_stop

A, B, C, D = range(4)


@pytest.fixture
def desk(qtbot):
    return Desk.shown(qtbot, plan_of(four_stops(), [A, B], [C, D]))


def test_totals_routes_and_schedules_are_listed(desk):
    assert [label.text() for label in desk.routes.totals.figures.values()][:4] == [
        "24",
        "2 of 2",
        "4 of 4",
        "28",
    ]
    assert desk.texts()[0] == "Vehicle 1, 12\n2 stops · 0–14 · load 10/10"
    assert desk.texts()[2] == "A, 3\ndelivers 5 · takes 1 · 5 on board · drove 3"
    assert {route_colour(0), route_colour(1)} <= colours_in(desk.list)


def test_a_drag_shows_its_effect_before_the_drop_and_is_marked_after(desk):
    end = desk.in_list("C,")
    desk.carry(desk.in_list("A,"), end)
    assert desk.list.drag.tip.isVisible()
    assert (
        desk.list.drag.tip.text()
        == "A → Vehicle 2\nDistance +4\n⚠ Vehicle 2 is over capacity: it carries 15 and takes 10"
    )
    assert desk.named == {"1": "AB", "2": "CD"}
    desk.drop(end)
    assert desk.named == {"1": "B", "2": "ACD"}
    assert not desk.list.drag.tip.isVisible()
    assert desk.routes.totals.verdict.text() == "⚠ 1 broken rule"
    assert "Vehicle 2 is over capacity: it carries 15 and takes 10" in desk.texts()
    assert "over capacity" in desk.routes.explanation.text()


def test_several_stops_are_dragged_at_once(desk):
    desk.click(desk.in_list("B,"))
    desk.click(desk.in_list("A,"), CTRL)
    desk.drag(desk.in_list("B,"), desk.in_list("C,", below=True))
    assert desk.named == {"2": "CABD"}
    desk.click(desk.in_list("A,"))
    assert desk.document.selection.stops == {A}


def test_dragging_unassigns_and_starts_a_route_on_an_idle_vehicle(qtbot):
    desk = Desk.shown(qtbot, plan_of(four_stops(), [A, B, C, D]))
    desk.drag(desk.in_list("D,"), desk.in_list("No unserved"))
    assert (desk.named, desk.texts()[0][:15]) == ({"1": "ABC"}, "1 stop unserved")
    desk.drag(desk.in_list("D"), desk.in_list("1 idle vehicle"))
    assert desk.named == {"1": "ABC", "2": "D"}


def test_a_drop_lands_on_the_right_side_of_a_break_and_a_reload(qtbot):
    problem = four_stops(reload=True, rest=Break(4, 6, 2))
    desk = Desk.shown(qtbot, plan_of(replace(problem, leave_at_shift_start=True), [A, B, RELOAD, C]))
    desk.drag(desk.in_list("D"), desk.in_list("Break", below=True))
    assert desk.named == {"1": "ADB|C"}
    desk.drag(desk.in_list("D,"), desk.in_list("Reload", below=True))
    assert desk.named == {"1": "AB|DC"}


def test_escape_a_drop_elsewhere_and_a_solve_each_end_a_drag(desk):
    start, end = desk.in_list("A,"), desk.in_list("D,")
    desk.drag(start, QPoint(20, 20))
    for interrupt in (lambda: desk.press("Escape"), desk.document.begin_solve):
        desk.carry(start, end)
        assert desk.list.drag.active
        interrupt()
        desk.drop(end)
    assert (desk.document.dirty, desk.list.drag.tip.isVisible()) == (False, False)


def test_holding_a_stop_at_the_edge_scrolls(qtbot):
    desk = Desk.shown(qtbot, plan_of(scattered(60)))
    desk.click(desk.in_list("Stop 1\n"))
    qtbot.waitUntil(desk.routes.explanation.isVisible)
    desk.routes.layout().activate()
    edge = desk.list.viewport().mapTo(desk, QPoint(100, desk.list.viewport().height() - 3))
    desk.carry(desk.in_list("Stop 1\n"), edge)
    qtbot.waitUntil(lambda: desk.list.verticalScrollBar().value() > 30)
    desk.drop(edge)


def test_a_selection_made_elsewhere_opens_its_route_and_comes_into_view(qtbot):
    desk = Desk.shown(qtbot, plan_of(scattered(90), *(range(first, first + 3) for first in range(0, 72, 3))))
    desk.document.select([70])
    (index,) = desk.list.selectedIndexes()
    assert index.data().startswith("Stop 71,")
    assert desk.list.viewport().rect().contains(desk.list.visualRect(index).center())


@pytest.mark.parametrize("delete", ["Del", "Backspace"])
def test_the_keyboard_opens_routes_and_moves_stops(desk, delete):
    desk.list.setFocus()
    desk.press("Home", "Left")
    assert desk.texts()[1].startswith("Vehicle 2")
    desk.press("Right", "Down", "Down", "Alt+Down")
    assert (desk.named["1"], desk.list.currentIndex().data()[0]) == ("BA", "A")
    desk.press("Up", delete)
    assert desk.named["1"] == "A"


def test_an_unserved_stop_gives_its_reason_as_plain_text(qtbot):
    problem = with_stop(four_stops(), D, demand=(85.0,), name="<b>Deli</b>")
    desk = Desk.shown(qtbot, plan_of(problem, [A, B], [C]))
    desk.click(desk.in_list("<b>Deli</b>, impossible"))
    assert "85" in desk.routes.explanation.text()
    assert desk.routes.explanation.textFormat() == Qt.TextFormat.PlainText
    assert "&lt;b&gt;Deli" in desk.list.currentIndex().data(Qt.ItemDataRole.ToolTipRole)


def test_a_whole_route_is_dragged_by_its_heading(desk):
    desk.drag(desk.in_list("Vehicle 2"), desk.in_list("B,", below=True))
    assert desk.named == {"1": "ABCD"}


def test_a_closed_route_opens_under_a_held_stop(desk, qtbot, monkeypatch):
    monkeypatch.setattr(tree, "SPRING_MS", 10)
    desk.list.set_open(1, False)
    desk.carry(desk.in_list("A,"), desk.in_list("Vehicle 2"))
    qtbot.waitUntil(lambda: desk.list.rows.is_open(1))
    end = desk.in_list("C,", below=True)
    QTest.mouseMove(desk.windowHandle(), end)
    desk.drop(end)
    assert desk.named == {"1": "B", "2": "CAD"}


def test_an_unserved_stop_says_where_it_fits(desk, qtbot):
    desk.document.move_stops([A], UNSERVED)
    desk.document.select([A])
    qtbot.waitUntil(lambda: "it fits on vehicle 1" in desk.routes.explanation.text())
