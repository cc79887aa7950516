from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QRectF

from routeswarm.formats.drawing.colours import route_colour
from routeswarm.gui.document import UNSERVED, Target
from routeswarm.gui.map import marks
from routeswarm.gui.map.canvas import Lens
from routeswarm.gui.map.lines import Lines, _arrows
from routeswarm.gui.map.sketch import Sketch
from routeswarm.model.data.places import Depot, Position, Stop, Window
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.planner.document.view import View
from routeswarm.planner.editing import edits
from routeswarm.solver.progress import Progress, Sample
from routeswarm.travel.straight import GreatCircle
from tests.gui.charting import MapDesk, count, darken, pixels_of
from tests.problems import four_stops, plan_of, scattered, with_stop


def near(desk, colour, x, y, reach=6):
    return count(desk.canvas, colour, desk.canvas.lens.point((x, y)), reach)


def on_globe(*positions):
    depot, *rest = (Position(*position) for position in positions)
    stops = tuple(Stop(id=str(id), position=position) for id, position in enumerate(rest, 1))
    depots = (Depot(id="0", position=depot),)
    return Problem(stops=stops, depots=depots, travel=GreatCircle(), coordinates="geographic")


def test_each_route_is_drawn_in_its_colour_where_it_runs(desk):
    first, second = route_colour(0), route_colour(1)
    assert near(desk, first, 3, 1) > 8
    assert near(desk, second, -3, -1) > 8
    assert near(desk, first, -3, -1) == near(desk, second, 3, 1) == near(desk, first, 0, 3) == 0
    assert near(desk, desk.canvas.inks.text, 0, 0, reach=9) > 100  # the depot


def test_the_map_follows_the_theme(desk):
    darken(desk)
    assert near(desk, "#202020", 0, 3) == 13 * 13
    assert near(desk, route_colour(1, dark=True), -3, -1) > 8


def test_routes_of_one_colour_differ_in_dashes_and_shape(qtbot):
    problem = four_stops()
    fleet = tuple(replace(problem.vehicles[0], id=str(id)) for id in range(11))
    desk = MapDesk.shown(qtbot, plan_of(replace(problem, vehicles=fleet), [0, 1], *[[]] * 9, [2, 3]))
    colour = route_colour(0)
    assert 0 < near(desk, colour, -3, -1, reach=20) < 0.8 * near(desk, colour, 3, 1, reach=20)
    assert set(desk.canvas.picture.tags) == {0, 10}
    desk.map.names.trigger()
    desk.grab()
    assert not desk.canvas.picture.tags


def test_arrows_point_the_way_of_the_route():
    sketch = Sketch(problem := four_stops())
    sketch.show(View(schedule(plan_of(problem, [0]))))
    barbs, _ = _arrows(Lines.of(sketch.strokes, Lens(50, -50, 10, 10), QRectF(0, 0, 300, 300)), 4, 9)
    assert sorted(np.sign(barbs[:2, 0] - barbs[:2, 2])) == [-1, 1]
    assert barbs[0, 0] > barbs[0, 2]  # on the way out, the tip is east of the barbs


def test_lines_are_cut_to_the_view():
    sketch = Sketch(problem := four_stops())
    sketch.show(View(schedule(plan_of(problem, [0]))))
    lines = Lines.of(sketch.strokes, Lens(1e6, -1e6, -1e6, 50), QRectF(0, 0, 100, 100))
    assert lines.segments == pytest.approx(np.array([[-8, 50, 108, 50], [108, 50, -8, 50]]))


def test_stops_are_crossed_out_only_once_there_is_a_plan(desk):
    danger = desk.canvas.inks.danger
    desk.document.move_stops([1], UNSERVED)
    assert near(desk, danger, 3, 4) > 10
    desk.document.open(four_stops())
    assert count(desk.canvas, danger) == 0
    assert near(desk, desk.canvas.inks.muted, 3, 4) > 30


def test_broken_rules_and_locks_are_marked(desk):
    inks, document = desk.canvas.inks, desk.document
    assert count(desk.canvas, inks.danger) == near(desk, inks.text, -3.2, 0.2, reach=4) == 0
    document.edit("Lock", edits.lock_stops(document.plan, [2], True))
    assert near(desk, inks.text, -3.2, 0.2, reach=4) > 10
    document.move_stops([3], Target(0))  # overloads it, which no single stop is to blame for
    desk.map.names.trigger()
    desk.grab()
    assert count(desk.canvas, inks.danger, desk.canvas.picture.tags[0].center(), reach=20) > 20


def test_a_selected_route_stands_out_and_a_selected_stop_is_ringed(desk):
    desk.document.select([2])
    assert near(desk, route_colour(0), 3, 1) == 0
    assert near(desk, route_colour(1), -3, -1) > 20
    assert near(desk, desk.canvas.inks.text, -3, 0, reach=11) > 30


def test_a_large_picture_of_a_live_plan_comes_in_a_later_turn(desk, qtbot, monkeypatch):
    monkeypatch.setattr("routeswarm.gui.map.picture._QUICK_STROKES", 0)
    problem = desk.document.begin_solve().problem
    desk.document.show_progress(Progress(Sample(0, 1, 1, 1, 0), 0.1, plan_of(problem, [2, 3], [0, 1])))
    qtbot.waitUntil(lambda: near(desk, route_colour(1), 3, 1) > 8)


def test_the_live_plan_is_drawn_while_solving(desk):
    problem = desk.document.begin_solve().problem
    desk.document.show_progress(Progress(Sample(0, 1, 1, 1, 0), 0.1, plan_of(problem, [2, 3], [0, 1])))
    assert near(desk, route_colour(1), 3, 1) > 8


def test_proportions_are_true_on_a_plane_and_on_the_globe(desk):
    assert desk.canvas.lens.across == -desk.canvas.lens.down
    desk.document.open(on_globe((10, 60), (10.2, 60.01), (10, 59.99)))
    desk.resize(800, 700)
    assert desk.canvas.lens.across / -desk.canvas.lens.down == pytest.approx(0.5)
    assert all(desk.canvas.area.contains(desk.canvas.point_of(stop)) for stop in (0, 1))


def test_stops_either_side_of_the_date_line_are_neighbours(desk):
    desk.document.open(on_globe((179.9, -17), (179.95, -17), (-179.95, -17)))
    west, east = map(desk.canvas.point_of, (0, 1))
    assert 0 < west.x() < east.x()
    assert desk.canvas.position_at(east).x == pytest.approx(-179.95, abs=1e-3)


def test_stops_without_coordinates_are_laid_out_by_distance(desk):
    desk.document.open(plan_of(replace(four_stops(), coordinates="none"), [0, 1], [2, 3]))
    a, b, c, _ = desk.canvas.picture.sketch.stops
    assert np.linalg.norm(a - c) / np.linalg.norm(a - b) == pytest.approx(6 / 4)
    assert "no coordinates" in desk.map.notice.label.text()
    assert not desk.map.add_action.isEnabled()
    assert count(desk.canvas, route_colour(1)) > 200


def test_a_stop_without_a_position_is_owned_up_to(desk):
    desk.document.open(with_stop(four_stops(), 1, position=None))
    assert desk.map.notice.label.text() == "1 stop has no position and cannot be shown."
    desk.document.select([1])
    assert near(desk, desk.canvas.inks.muted, 3, 0) > 30


@pytest.mark.parametrize("stops", [0, 1])
def test_next_to_nothing_can_be_shown(desk, stops):
    problem = four_stops()
    desk.document.open(Plan(replace(problem, stops=problem.stops[:stops], depots=(), vehicles=())))
    assert (count(desk.canvas, desk.canvas.inks.muted, desk.canvas.area.center()) > 0) == bool(stops)
    assert desk.canvas.hit_at(QPointF(5, 5)) is None


def test_a_crowded_map_shows_every_colour_and_settles_after_a_pan(qtbot, monkeypatch):
    problem = scattered(3000)
    problem = replace(
        problem, stops=tuple(Stop(id=stop.id, position=stop.position, service=0) for stop in problem.stops)
    )
    order = np.argsort([stop.position.x // 10 * 1000 + stop.position.y for stop in problem.stops])
    desk = MapDesk.shown(qtbot, plan_of(problem, *order.reshape(100, 30).tolist()))
    assert all(count(desk.canvas, route_colour(vehicle)) > 100 for vehicle in range(10))
    monkeypatch.setattr("routeswarm.gui.map.picture._QUICK_SECONDS", 0)
    before = pixels_of(desk.canvas)
    desk.canvas.pan(QPointF(40, 0))
    assert (pixels_of(desk.canvas)[200:300, 240:340] == before[200:300, 200:300]).all()
    desk.canvas.zoom(30)
    qtbot.waitUntil(lambda: desk.canvas.picture.radius > 5)


def test_an_estimated_stop_is_hollow(qtbot):
    desk = MapDesk.shown(qtbot, plan_of(with_stop(four_stops(), 1, likely_error=80.0), [0, 1], [2, 3]))
    assert near(desk, route_colour(0), 3, 0, reach=1) == 9
    assert near(desk, desk.canvas.inks.ground, 3, 4, reach=1) == 9


def test_an_id_on_a_real_map_cannot_be_taken_for_a_stop_s_number(qtbot, monkeypatch):
    written = set()
    monkeypatch.setattr(marks, "draw_tag", lambda _painter, _box, text, *_: written.add(text))
    MapDesk.shown(qtbot, Plan(on_globe((2.35, 48.86), (2.36, 48.87), (2.38, 48.85)))).canvas.grab()
    assert written == {"Stop 1", "Stop 2"}


def test_a_tight_stop_is_marked(desk):
    document, danger = desk.document, desk.canvas.inks.danger
    start = document.schedule.routes[0].visits[1]
    stop = replace(document.problem.stops[start.stop], windows=(Window(0, start.start + 1),))
    document.change_stops({start.stop: stop})
    assert count(desk.canvas, danger) == 0
    document.replace_problem(replace(document.problem, margin=5))
    assert near(desk, danger, *stop.position, reach=16) > 10
