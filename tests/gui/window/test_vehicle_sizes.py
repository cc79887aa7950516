"""A vehicle's size in the window, and from one day to the next."""

import pytest

from routeswarm.formats.project import Project, project_bytes
from routeswarm.planner.jobs.job import open_job
from tests.gui.typing_in import enter
from tests.problems import plan_of
from tests.tiny_map import KM, at, town
from tests.travel.roads.test_vehicles import BEYOND, CAR, FERRY, HIGH, IN_THE_LANE, ROUND, THROUGH, on, steps

__all__ = ["town"]


def saved(problem, path):
    path.write_bytes(project_bytes(Project(plan_of(problem, [0]))))
    return path


def test_a_new_size_brings_its_own_roads_at_once(planner, town, tmp_path):
    planner.window.opening.open(saved(on(town, {"maxheight": "2.3"}, [CAR]), tmp_path / "day.routeswarm"))
    document = planner.document
    assert document.schedule.distance == pytest.approx(2 * THROUGH * KM, rel=0.02)

    def choose_a_high_van(editor):
        enter(editor.pages[0].form, usual="High-roof van")
        editor.accept()

    planner.answers.append(choose_a_high_van)
    planner.window.commands.fleet.trigger()
    assert document.schedule.valid
    assert document.schedule.distance == pytest.approx(2 * ROUND * KM, rel=0.02)


def test_a_stop_on_a_van_that_cannot_reach_it_shows_the_limit_as_its_only_fault(planner, town):
    planner.document.open(plan_of(on(town, {}, [HIGH, CAR], [IN_THE_LANE], {"maxheight": "2.3"}), [0]))
    rows = planner.window.views.routes.view.rows
    rows.rebuild()
    (fault,) = (rows.content(row).text for row in rows.rows if row.kind == "rule")
    assert "Back Lane has a height limit of 2.3 m" in fault
    assert rows.content(rows.rows[0]).figure == "unknown"


def test_the_review_names_the_ferry_once_the_routes_are_traced(planner, qtbot, town, tmp_path):
    planner.window.opening.open(saved(on(town, FERRY, [CAR]), tmp_path / "day.routeswarm"))
    qtbot.waitUntil(lambda: 'the ferry "Swift"' in "".join(planner.told("ferry")), timeout=30_000)


def test_a_day_like_another_keeps_its_vehicles_sizes(town, tmp_path):
    monday = saved(on(town, {"maxheight": "2.3"}, [CAR, HIGH]), tmp_path / "monday.routeswarm")
    (tuesday := tmp_path / "tuesday.csv").write_text("id,lon,lat\nA,{},{}\n".format(*at(*BEYOND)))
    assert steps(open_job(tuesday, {"like": monday}).plan.problem) == [THROUGH, ROUND]
