"""A week in the window: the strip of days, dragging onto it, and a day on its own."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from routeswarm.formats.firm.setups import Setup, equipped
from routeswarm.gui.stops.item_model import STARTS, VEHICLE
from routeswarm.model.data.days import Days, period_of
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.week.spreading import spread
from tests.gui.typing_in import enter, type_over
from tests.problems import four_stops, with_stop

WEEK = MON, TUE, WED, THU, FRI = period_of(5, 0)
LEFT = Qt.MouseButton.LeftButton


def open_week(planner, period=WEEK):
    """A is visited on the second and the fifth day, B on the second, C on the first and D on the fourth."""
    problem = spread(with_stop(replace(four_stops(), period=period), 0, visits=2, min_gap=2))
    routes = {0: (3,), 1: (0, 2), 3: (4,), 4: (1,)}
    planner.document.open(Plan(problem, tuple(Route(2 * day, stops) for day, stops in routes.items())))
    planner.qtbot.wait(20)
    return planner.window, planner.document


def cell_of(window, day):
    strip = window.days.strip
    return strip.viewport().mapTo(window, strip.area_of(day).center().toPoint())


def click_day(window, day):
    QTest.mouseClick(window.windowHandle(), LEFT, pos=cell_of(window, day))


def test_one_day_shows_nothing_of_weeks(planner):
    window, document = open_week(planner)
    assert window.days.isVisible()
    document.open(four_stops())
    document.select([0])
    assert not window.days.isVisible()
    assert not window.week.menu.menuAction().isVisible()
    assert not window.edits.move_to_day.isVisible()


def test_choosing_a_day_narrows_every_view(planner):
    window, _ = open_week(planner)
    views = window.views
    click_day(window, TUE)
    sketch = views.map.canvas.picture.sketch
    assert np.flatnonzero(np.isfinite(sketch.stops[:, 0])).tolist() == [0, 2]
    assert (set(sketch.strokes.vehicles), views.map.notice.isVisible()) == ({2}, False)
    assert [row.stop for row in views.routes.view.rows.rows if row.stop is not None] == [0, 2]
    views.reveal(views.timeline)
    assert [lane.vehicle for lane in views.timeline.chart.lanes] == [2, None, 3]
    assert window.days.strip.words_of(TUE).startswith("Tue: 2 stops, 14")


def test_the_keyboard_reaches_every_one_of_35_days(planner):
    window, document = open_week(planner, period_of(35, 0))
    strip, last = window.days.strip, document.problem.period[-1]
    planner.press("Ctrl+PgDown")
    planner.press("F3")
    assert (document.day, document.plan.locked_days) == (MON, {MON})
    window.resize(900, 700)
    strip.setFocus()
    planner.press("End")
    assert (document.day, strip.is_table) == (last, True)
    assert strip.area_of(last).right() <= strip.width() + 1
    planner.press("Home")
    assert document.day is None


def test_a_stop_is_dragged_from_the_map_to_a_day(planner):
    window, document = open_week(planner)
    canvas, handle = window.views.map.canvas, window.windowHandle()
    start = canvas.viewport().mapTo(window, canvas.point_of(3).toPoint())
    QTest.mousePress(handle, LEFT, pos=start)
    for point in (start + QPoint(0, -30), cell_of(window, THU)):
        QTest.mouseMove(handle, point)
    assert canvas.drag.tip.text().splitlines() == ["C → Thu", "Distance −4", "Breaks no rule"]
    QTest.mouseRelease(handle, LEFT, pos=cell_of(window, THU))
    assert document.plan.day_of(3) == THU
    planner.press("Ctrl+Z")
    assert document.plan.day_of(3) == MON


def test_the_chooser_of_days_says_which_suit(planner):
    _, document = open_week(planner)
    document.select([0])
    notes = []

    def choose(dialog):
        notes.extend(dialog.choices.topLevelItem(row).text(1) for row in range(5))
        dialog.accept()

    planner.press("Ctrl+M", choose)
    planner.qtbot.waitUntil(lambda: document.plan.day_of(0) == MON)
    assert notes == ["", "Where it is", "", "Too near another visit", "Has another visit"]


def test_the_table_shows_a_customer_once_and_keeps_the_days_of_its_visits(planner):
    window, document = open_week(planner)
    window.views.reveal(table := window.views.stops)
    model = table.model
    assert (model.listed, model.text(0, STARTS)) == ([0, 2, 3, 4], "Tue 3, Fri 3")
    model.enter(model.index(0, VEHICLE), "2")
    assert [document.plan.vehicle_of[visit] for visit in (0, 1)] == [3, 9]
    table.view.selectRow(0)
    assert document.selection.stops == {0, 1}


def test_the_fleet_editor_shows_a_vehicle_once_and_keeps_a_day_off(planner):
    _, document = open_week(planner)
    document.set_available(5, False)

    def edit(dialog):
        assert [record.ids for record in dialog.pages[0].records] == [("1", "2")]
        enter(dialog.pages[0].form, days="Mon-Thu")
        dialog.accept()

    planner.press("Ctrl+Shift+F", edit)
    assert [vehicle.available for vehicle in document.problem.vehicles] == [True] * 5 + [False, True, True]
    assert document.plan.unserved == (1,)


def test_setting_the_time_opens_the_chosen_day_and_a_button_leads_back(planner):
    window, document = open_week(planner)
    click_day(window, TUE)
    planner.press("F7", lambda dialog: (type_over(dialog.entry, "5"), dialog.accept()))
    assert (document.open_day, document.problem.under_way.now) == (TUE, 5)
    assert (window.days.back.isVisible(), window.days.strip.isVisible()) == (True, False)
    planner.click(window.days.back)
    assert (document.problem.period, document.plan.locked_days) == (WEEK, {MON, TUE})


def test_orders_from_a_file_without_a_depot_join_the_week(planner, tmp_path):
    _, document = open_week(planner)
    (file := tmp_path / "more.csv").write_text(
        "id,x,y,demand,days\nE,1,1,2,Thu\nF,2,1,1,\n", encoding="utf-8"
    )
    planner.press("Ctrl+Shift+I", file)
    added = [document.problem.stops[stop] for stop in document.plan.unserved]
    assert [(stop.id, stop.days.text) for stop in added] == [("E", "Thu"), ("F", "")]


@pytest.mark.parametrize(("weekday", "fleet"), [(0, [(40, True), (9, False)]), (5, [(20, True), (9, True)])])
def test_a_set_up_from_a_week_holds_the_fleet_and_equips_a_single_day(weekday, fleet):
    problem, weekdays, saturday = four_stops(), Days(frozenset(range(5))), Days(frozenset([5]))
    one, two = problem.vehicles
    vehicles = (
        replace(one, days=weekdays, shift_end=40),
        replace(one, days=saturday, shift_end=20),
        replace(two, days=saturday, shift_end=9),
    )
    setup = Setup.of(spread(replace(problem, vehicles=vehicles, period=period_of(6, 0))), "Firm")
    assert setup.model.vehicles == vehicles
    day = equipped(replace(problem, vehicles=(), units=replace(problem.units, weekday=weekday)), setup.model)
    assert [(vehicle.shift_end, vehicle.available) for vehicle in day.vehicles] == fleet
