import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from routeswarm.formats.drawing.colours import route_colour
from routeswarm.gui.document import UNSERVED
from routeswarm.model.data.places import Position
from routeswarm.model.errors import InputError
from tests.gui.charting import count
from tests.gui.desk import CTRL, LEFT, PLAIN, steps_of
from tests.gui.typing_in import answering
from tests.problems import four_stops, plan_of, with_stop

SHIFT = Qt.KeyboardModifier.ShiftModifier


def menu_at(desk, point):
    inside = desk.canvas.mapFrom(desk, point)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, inside, desk.mapToGlobal(point))
    QApplication.sendEvent(desk.canvas.viewport(), event)
    menu = next(menu for menu in desk.canvas.findChildren(QMenu) if menu.isVisible())
    menu.hide()
    return {action.text().replace("&", ""): action for action in menu.actions()}


def hover(desk, point):
    QTest.mouseMove(desk.windowHandle(), point)
    return desk.canvas.details


def test_clicks_select_stops_and_routes(desk):
    desk.click(desk.on("B"))
    assert desk.selected == "B"
    desk.click(desk.on("C"), CTRL)
    assert desk.selected == "BC"
    desk.click(desk.on("B"), CTRL)
    assert desk.selected == "C"
    desk.click(desk.at(3, 1))
    assert desk.document.selection == (frozenset(), 0)
    desk.click(desk.at(-1, 3))
    assert desk.document.selection == (frozenset(), None)
    QTest.mouseDClick(desk.windowHandle(), LEFT, PLAIN, desk.at(-3, -1))
    assert desk.selected == "CD"


def test_a_band_selects_what_is_inside_it(desk):
    QTest.mousePress(desk.windowHandle(), LEFT, SHIFT, desk.at(4, 1))
    QTest.mouseMove(desk.windowHandle(), desk.at(-4, -1))
    desk.drop(desk.at(-4, -1))
    assert desk.selected == "AC"


def test_clicking_again_goes_through_stops_at_one_address(desk):
    desk.document.open(with_stop(four_stops(), 2, position=Position(3, 4)))
    seen = []
    for _ in range(3):
        desk.click(desk.on("B"))
        seen.append(desk.selected)
    assert seen == ["B", "C", "B"]


def test_a_drag_shows_its_effect_and_then_makes_it(desk):
    desk.carry(desk.on("B"), desk.at(-3, -1))
    tip = desk.canvas.drag.tip
    # Route 1 loses 6; route 2 gains sqrt(52) + 10 - 4.
    assert tip.isVisible()
    assert "+7.21" in tip.text()
    assert "over capacity" in tip.text()
    assert count(desk.canvas, route_colour(1), desk.canvas.lens.point((0, 2)), reach=12) > 20
    assert desk.named == {"1": "AB", "2": "CD"}
    desk.drop(desk.at(-3, -1))
    assert desk.named == {"1": "A", "2": "CBD"}
    assert not tip.isVisible()
    assert not desk.canvas.dropping.active
    desk.press("Ctrl+Z")
    assert desk.named == {"1": "AB", "2": "CD"}


def test_a_stop_dropped_on_its_neighbour_swaps_with_it(desk):
    desk.drag(desk.on("A"), desk.on("B"))
    assert desk.named["1"] == "BA"


def test_a_stop_dropped_on_a_stop_takes_its_cheaper_side(desk):
    desk.drag(desk.on("B"), desk.on("C"))
    assert desk.named["2"] == "BCD"


def test_several_stops_move_together(desk):
    desk.document.select([0, 1])
    desk.drag(desk.on("A"), desk.at(-3, -1))
    assert desk.named == {"2": "CABD"}


def test_trays_unassign_and_start_a_route(desk):
    desk.document.select([0, 1])
    desk.drag(desk.on("A"), desk.on_tray("Unassign"))
    assert desk.named == {"2": "CD"}
    desk.click(desk.on("B"))
    desk.drag(desk.on("B"), desk.on_tray("New route"))
    assert desk.named == {"1": "B", "2": "CD"}


def test_a_drop_on_the_depot_starts_a_route_and_on_a_name_finds_the_best_place(desk):
    desk.document.move_stops([0, 1], UNSERVED)
    desk.drag(desk.on("A"), desk.on("0") + QPoint(0, -7))
    assert desk.named["1"] == "A"
    desk.grab()
    desk.drag(desk.on("B"), desk.canvas.mapTo(desk, desk.canvas.picture.tags[0].center().toPoint()))
    assert sorted(desk.named["1"]) == ["A", "B"]


def test_a_drag_to_nowhere_or_escaped_changes_nothing(desk):
    desk.drag(desk.on("B"), desk.at(-2, 3))
    desk.carry(desk.on("B"), desk.at(-3, -1))
    desk.press("Esc")
    desk.drop(desk.at(-3, -1))
    assert steps_of(desk.document) == 0


def test_stops_are_dragged_between_the_map_and_the_list(desk):
    desk.document.select([2])
    desk.drag(desk.in_list("C"), desk.at(3, 1))
    assert desk.named == {"1": "ACB", "2": "D"}
    desk.drag(desk.on("D"), desk.in_list("A"))
    assert desk.named == {"1": "DACB"}


def test_nothing_is_dragged_or_added_while_solving(desk):
    desk.map.add_action.trigger()
    desk.document.begin_solve()
    desk.drag(desk.on("B"), desk.at(-3, -1))
    desk.click(desk.at(-1, 3))
    assert steps_of(desk.document) == 0


def test_hovering_tells_about_stops_routes_and_depots(desk):
    assert hover(desk, desk.on("B"))[:2] == ["B", "Vehicle 1, No. 2, at 8"]
    assert hover(desk, desk.at(-3, -1))[0] == "Vehicle 2 · 12"
    assert hover(desk, desk.on("0")) == ["Depot", "Open 0–100", "2 of 2 vehicles in use"]
    assert hover(desk, desk.at(-1, 3)) == []
    desk.document.open(plan_of(with_stop(four_stops(), 1, demand=(85.0,)), [0]))
    assert "85" in hover(desk, desk.on("B"))[-1]
    assert desk.canvas.details[-1].startswith("Unserved")


def test_the_wheel_zooms_about_the_pointer_and_a_drag_pans(desk):
    canvas, before = desk.canvas, desk.canvas.lens
    at = canvas.point_of(1)
    wheel = QWheelEvent(
        at, at, QPoint(), QPoint(0, 240), Qt.MouseButton.NoButton, PLAIN, Qt.ScrollPhase.NoScrollPhase, False
    )
    QApplication.sendEvent(canvas.viewport(), wheel)
    assert canvas.lens.across == pytest.approx(before.across * 1.25**2)
    assert canvas.point_of(1).toTuple() == pytest.approx(at.toTuple())
    desk.drag(start := desk.at(0, 3), start + QPoint(-40, 30))
    assert canvas.point_of(1).toTuple() == pytest.approx((at + QPointF(-40, 30)).toTuple())
    desk.press("Ctrl+0")
    assert canvas.lens == before


def test_a_selection_made_elsewhere_is_brought_into_view(desk):
    desk.canvas.zoom(10, desk.canvas.point_of(1))
    assert not desk.canvas.area.contains(desk.canvas.point_of(3))
    desk.document.select([3])
    assert desk.canvas.area.contains(desk.canvas.point_of(3))


def test_stops_are_added_moved_and_removed_on_the_map(desk):
    desk.press("Ctrl+Shift+A")
    answering(lambda: desk.click(desk.at(-2, 3)), lambda form: form.ok.click())
    assert desk.document.problem.stops[4].position == pytest.approx((-2, 3), abs=0.03)
    assert not desk.map.add_action.isChecked()
    menu_at(desk, desk.at(2, -3))["Move the selected stop's pin here"].trigger()
    assert desk.document.problem.stops[4].position == pytest.approx((2, -3), abs=0.03)
    answering(menu_at(desk, desk.at(-2, 3))["Add an order here…"].trigger, lambda form: form.ok.click())
    menu_at(desk, desk.on("B"))["Remove stop"].trigger()
    assert [stop.id for stop in desk.document.problem.stops] == ["A", "C", "D", "5", "6"]


def test_a_pin_that_cannot_be_moved_is_refused_in_words(desk, qtbot):
    def unreachable(problem):
        raise InputError("The extract is gone.")

    desk.document.extend_travel = unreachable
    desk.document.select([0])
    with qtbot.waitSignal(desk.document.refused) as refusal:
        menu_at(desk, desk.at(-2, 3))["Move the selected stop's pin here"].trigger()
    assert refusal.args == ["The extract is gone."]


def test_the_keyboard_selects_and_edits(desk):
    desk.map.setFocus()
    desk.press("PgDown")
    assert desk.selected == "A"
    desk.press("Up")
    assert desk.selected == "B"
    assert desk.canvas.details[0] == "B"
    desk.press("Shift+PgDown")
    assert desk.selected == "BC"
    desk.press("Del")
    assert desk.named == {"1": "A", "2": "D"}
    desk.press("Esc")
    assert desk.selected == ""
    answering(lambda: desk.press("Ctrl+Up", "Ins"), lambda form: form.ok.click())
    assert desk.document.problem.stops[4].position.y > 1


def test_a_reload_keeps_legs_and_positions_in_step(desk):
    problem = four_stops(reload=True)
    desk.document.open(plan_of(problem, [0, -1, 2, 3]))
    desk.drag(desk.on("B"), desk.at(-3, -1))
    assert desk.named == {"1": "A|CBD"}
