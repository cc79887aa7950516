from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QPainter

from routeswarm.formats.drawing.colours import route_colour
from routeswarm.gui.document import UNSERVED
from routeswarm.gui.timeline.paint import BAR_HEIGHT, BAR_TOP
from routeswarm.model.data.fleet import Break
from routeswarm.model.data.notices import Notice, OmittedOrder
from routeswarm.model.data.places import Window
from routeswarm.model.data.plan import RELOAD
from routeswarm.model.units import Units
from routeswarm.travel.matrix import Matrix
from tests.gui.desk import CTRL, Desk, colours_in
from tests.problems import four_stops, plan_of, with_stop

A, B, C, D = range(4)


@pytest.fixture
def desk(qtbot):
    return Desk.shown(qtbot, plan_of(four_stops(), [A, B], [C, D]))


def test_service_is_drawn_at_its_time_in_the_routes_colour(desk):
    scale, image = desk.chart.scale, desk.chart.viewport().grab().toImage()
    for vehicle in (0, 1):
        y = desk.chart.top_of(vehicle) + 9
        assert image.pixelColor(round(scale.x(3.1)), y).name() == route_colour(vehicle)
        assert image.pixelColor(round(scale.x(5.5)), y).name() != route_colour(vehicle)


def test_waiting_windows_and_breaks_are_told_on_hover(qtbot):
    problem = with_stop(four_stops(rest=Break(4, 6, 2)), B, windows=(Window(20, 30),))
    desk = Desk.shown(qtbot, plan_of(replace(problem, leave_at_shift_start=True), [A, B]))
    chart = desk.chart
    assert chart.words_at(chart.area_of(B).center().toPoint()).startswith("B, 20\nwindow 20–30 · waits 9")
    assert (
        chart.words_at(QPoint(round(chart.scale.x(5)), chart.top_of(1) + 12)) == "Break, 4\nwaits 1 · takes 2"
    )


def test_a_drag_between_two_stops_is_previewed_and_made(desk):
    end = desk.on_timeline(D, -80)
    desk.carry(desk.on_timeline(A), end)
    assert "over capacity" in desk.chart.drag.tip.text()
    desk.drop(end)
    assert desk.named == {"1": "B", "2": "CAD"}


def test_several_stops_go_to_the_unserved_row_and_one_comes_back(desk):
    desk.click(desk.on_timeline(C))
    desk.click(desk.on_timeline(D), CTRL)
    desk.drag(desk.on_timeline(C), desk.on_lane(None))
    assert desk.named == {"1": "AB"}
    desk.click(desk.on_timeline(D))
    desk.drag(desk.on_timeline(D), desk.on_lane(1, 400))
    assert desk.named == {"1": "AB", "2": "D"}


def test_stops_are_dragged_between_views(desk):
    desk.drag(desk.on_timeline(A), desk.in_list("D,", below=True))
    assert desk.named == {"1": "B", "2": "CDA"}
    desk.drag(desk.in_list("C,"), desk.on_timeline(B, 40))
    assert desk.named == {"1": "BC", "2": "DA"}


def test_a_vehicle_that_is_out_takes_no_drop(desk):
    desk.document.set_available(1, False)
    desk.drag(desk.on_timeline(A), desk.on_lane(1))
    assert desk.named == {"1": "AB"}


def test_zooming_keeps_the_time_under_the_pointer(desk):
    before = desk.chart.scale
    desk.chart.set_zoom(4, 600)
    assert desk.chart.scale.per_unit == pytest.approx(4 * before.per_unit)
    assert desk.chart.scale.time(600) == pytest.approx(before.time(600), abs=0.02)


def test_the_keyboard_walks_zooms_and_edits(desk):
    desk.chart.setFocus()
    desk.press("Down", "Down", "+", "+", "+", "+", "Right")
    assert (desk.document.selection, desk.chart.zoom > 5) == (({C}, 1), True)
    assert desk.chart.viewport().rect().contains(desk.chart.area_of(C).center().toPoint())
    assert desk.chart.accessibleDescription().startswith("C, 3")
    desk.press("Alt+Right")
    assert desk.named["2"] == "DC"
    desk.press("Shift+Left", "Del", "0")
    assert (desk.named, desk.chart.zoom) == ({"1": "AB"}, 1)


def test_the_load_profile_shows_every_unit_of_the_selected_route(qtbot):
    problem = replace(four_stops(capacity=(10.0, 1.0)), units=Units(load=("kg", "m3")))
    desk = Desk.shown(qtbot, plan_of(with_stop(problem, D, pickup=(0.0, 1.5)), [A, B], [C, D]))
    profile = desk.timeline.load_profile
    empty = colours_in(profile)
    desk.click(desk.on_lane(1))
    assert profile.accessibleDescription() == "Peak 10 kg of 10 kg. Overloaded: 1.5 m3 of 1 m3"
    assert colours_in(profile) - empty


def test_a_route_that_cannot_be_driven_is_drawn_as_far_as_it_goes(qtbot):
    problem, table = four_stops(), np.ones((5, 5))
    table[:, 1 + B] = np.inf
    depot, *stops = (replace(place, matrix_row=row) for row, place in enumerate(problem.places))
    problem = replace(problem, depots=(depot,), stops=tuple(stops), travel=Matrix(table, table))
    desk = Desk.shown(qtbot, plan_of(problem, [A, B], [C, D]))
    desk.document.select([B])
    assert route_colour(0) in colours_in(desk)
    assert desk.chart.area_of(B).isEmpty()
    desk.drag(desk.on_timeline(C), desk.on_timeline(A, 90))
    assert desk.named == {"1": "ACB", "2": "D"}


def test_a_hidden_timeline_catches_up_when_shown(desk):
    desk.timeline.hide()
    before = desk.chart.schedule
    desk.document.move_stops([A], UNSERVED)
    assert desk.chart.schedule is before
    desk.timeline.show()
    assert desk.chart.schedule is desk.document.schedule


def test_both_windows_of_a_stop_are_drawn(qtbot):
    def marked(*windows):
        desk = Desk.shown(qtbot, plan_of(with_stop(four_stops(), A, windows=windows), [A, B], [C, D]))
        image, y = desk.chart.viewport().grab().toImage(), desk.chart.top_of(0) + BAR_TOP + BAR_HEIGHT + 4
        return [
            image.pixelColor(round(desk.chart.scale.x(time)), y).name() != "#ffffff"
            for time in (4.3, 7.3, 10.3)
        ]

    assert marked(Window(2, 5)) == [True, False, False]
    assert marked(Window(2, 5), Window(9, 12)) == [True, False, True]


def test_a_whole_route_is_dragged_to_an_idle_vehicle_by_its_name(qtbot):
    desk = Desk.shown(qtbot, plan_of(four_stops(reload=True), [B, A, RELOAD, D, C]))
    desk.drag(desk.on_lane(0), desk.on_lane(1))
    assert desk.named == {"2": "BA|DC"}


def test_an_omitted_order_puts_the_unserved_lane_first(qtbot, desk):
    order = OmittedOrder("7", "Bakery", 8, Notice.OTHER(clause="its weight is no number"))
    lacking = Desk.shown(qtbot, plan_of(replace(four_stops(), omitted=(order,)), [A, B], [C, D]))
    assert [each.chart.lane_of(None) for each in (desk, lacking)] == [2, 0]


def test_a_tight_stop_is_marked_and_told_on_hover(qtbot):
    problem = with_stop(replace(four_stops(), margin=10), B, windows=(Window(0, 12),))
    chart = Desk.shown(qtbot, plan_of(problem, [A, B], [C, D])).chart
    image, tops = chart.viewport().grab().toImage(), [chart.area_of(stop) for stop in (A, B)]
    above = [image.pixelColor(round(top.center().x()), round(top.top()) - 5).name() for top in tops]
    assert [colour == "#b3261e" for colour in above] == [False, True]
    assert "tight: 4 to spare" in chart.words_at(chart.area_of(B).center().toPoint())


def test_a_stop_shows_its_number_and_never_an_id_that_looks_like_one(qtbot, monkeypatch):
    desk, written = Desk.shown(qtbot, plan_of(with_stop(four_stops(), A, id="77"), [A, B], [C, D])), set()
    desk.document.select([A])  # which has its lane drawn anew
    monkeypatch.setattr(QPainter, "drawText", lambda *arguments: written.add(arguments[-1]))
    desk.chart.viewport().grab()
    assert written & {"1", "77", "B"} == {"1"}
