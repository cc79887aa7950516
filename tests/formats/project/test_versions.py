"""Which version a project is written in."""

import json
from dataclasses import replace

import pytest

import routeswarm
from routeswarm.formats.project import Project, project_bytes, read_project, write_project
from routeswarm.model.data.under_way import Log, UnderWay
from routeswarm.solver import stored
from tests.day import VERSION_1


def version_of(project):
    return json.loads(project_bytes(project))["version"]


@pytest.mark.parametrize("name", ["day", "matrix", "roads"])
def test_a_project_without_new_fields_stays_version_1(name):
    project = read_project(VERSION_1 / f"{name}.routeswarm")
    assert version_of(Project(project.plan, stored.to_json(stored.from_json(project.settings)))) == 1


@pytest.mark.parametrize(
    ("settings", "version"),
    [({"objective": "time"}, 2), ({"margin": 5}, 2), ({"swarm": {"new": 1}}, 3), ({"objective": "new"}, 3)],
)
def test_a_setting_or_value_needs_the_version_that_first_had_it(settings, version):
    assert version_of(Project(read_project(VERSION_1 / "day.routeswarm").plan, settings)) == version


def test_a_new_field_makes_version_2_and_comes_back(tmp_path):
    plan = read_project(VERSION_1 / "day.routeswarm").plan
    project = Project(replace(plan, problem=replace(plan.problem, margin=5.0, shortest_days=True)))
    write_project(project, tmp_path / "day.routeswarm")
    assert version_of(project) == 2
    assert read_project(tmp_path / "day.routeswarm").plan == project.plan


def test_a_plan_solved_from_a_spreadsheet_is_version_1(tmp_path):
    rows = "id,type,lat,lon,demand,service\nD,depot,52,5,,\nA,,52.1,5,3,0\n"
    (tmp_path / "day.csv").write_text(rows, "utf-8")
    result = routeswarm.solve(routeswarm.read(tmp_path / "day.csv", vehicles=1), iterations=1, margin=0)
    routeswarm.write(result, tmp_path / "day.routeswarm")
    assert json.loads((tmp_path / "day.routeswarm").read_bytes())["version"] == 1


def test_a_number_that_equals_its_default_is_left_out_in_a_day_under_way_too():
    plan = read_project(VERSION_1 / "day.routeswarm").plan
    logs = (Log(held_until=0),) * len(plan.problem.vehicles)
    problem = replace(plan.problem, margin=0, under_way=UnderWay(60.0, logs))
    written = json.loads(project_bytes(Project(replace(plan, problem=problem))))["problem"]
    assert "margin" not in written
    assert written["day"]["logs"] == [{}] * len(logs)


def test_a_weekday_alone_does_not_make_a_project_too_new_for_earlier_releases(tmp_path):
    plan = read_project(VERSION_1 / "day.routeswarm").plan
    problem = replace(plan.problem, units=replace(plan.problem.units, date=None, weekday=3))
    assert version_of(Project(replace(plan, problem=problem))) == 1
    newer = replace(problem, stops=(replace(problem.stops[0], zone="North"), *problem.stops[1:]))
    write_project(Project(replace(plan, problem=newer)), tmp_path / "newer.routeswarm")
    assert read_project(tmp_path / "newer.routeswarm").plan.problem.units.weekday == 3
