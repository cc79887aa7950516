"""The numbers of stops, and what drivers hold."""

import json
from dataclasses import replace

import pytest

from routeswarm.formats.exports.report import Report
from routeswarm.formats.project import Project, project_bytes, project_from
from routeswarm.model.data.fleet import Break
from routeswarm.model.data.given import letter
from routeswarm.model.data.plan import Route
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.under_way import news
from routeswarm.model.under_way.changes import as_told, changes
from routeswarm.planner.editing.state import State
from tests.model.under_way.test_news import NEW, A, B, C, D, day

MORNING = news.from_the_morning(day(0))


def routed(plan, *routes):
    return replace(plan, routes=tuple(Route(*each) for each in enumerate(routes) if each[1]))


def numbers(plan):
    return [plan.number(stop) for stop in range(len(plan.problem.stops))]


def test_stops_count_along_their_route_until_it_goes_out():
    assert numbers(MORNING) == ["1", "2", "3", "1", ""]
    assert numbers(routed(MORNING, (C, NEW, A), (B, D))) == ["3", "1", "1", "2", "2"]
    assert numbers(routed(news.gone_out(MORNING), (C, NEW, A), (B, D))) == ["1", "A2", "3", "1", "4"]
    assert numbers(routed(news.gone_out(MORNING, [1]), (C, A), (B, D))) == ["2", "2", "1", "1", ""]
    assert [letter(vehicle) for vehicle in (0, 25, 26, 27, 702)] == ["A", "Z", "AA", "AB", "AAA"]


def test_a_break_has_no_number_and_a_failed_call_keeps_its_own():
    plan = news.failed(day(12, rest=Break(15, 15, 10)), A)
    lines = Report(schedule(plan)).routes[0].lines
    assert [(line.kind, line.number) for line in lines[1:-1]] == [
        ("failed", "1"),
        ("break", ""),
        ("stop", "2"),
        ("stop", "3"),
    ]


def test_the_number_of_a_removed_stop_is_not_used_again():
    plan = State.of(news.gone_out(MORNING)).without_stops([C]).plan
    assert numbers(routed(plan, (NEW - 1, A, B), (D - 1,))) == ["1", "2", "1", "4"]
    assert changes(schedule(plan))[0].text == "loses 1 removed stop."


def test_a_page_that_goes_out_again_fixes_new_numbers_and_leaves_the_news():
    plan = news.gone_out(routed(news.gone_out(MORNING), (A, B), (D, C)))
    plan = routed(plan, (A, B), (NEW, D, C))
    assert numbers(plan) == ["1", "2", "A3", "1", "2"]
    assert [change.text for change in changes(schedule(plan))] == [
        "must leave at 0; gains New (#2) and C (#A3); is up to 15 later.",
        "loses C (#3).",
    ]
    assert not changes(schedule(as_told(plan)))


def test_a_driver_who_has_yet_to_leave_is_told_when_and_comes_first():
    plan = routed(MORNING, (A, B, C, D))
    fleet = plan.problem.vehicles[0], replace(plan.problem.vehicles[1], shift_start=20)
    problem = replace(
        plan.problem, vehicles=fleet, units=replace(plan.problem.units, minutes=True, clock=True)
    )
    plan = news.running_late(news.at_time(replace(plan, problem=problem), 12), 0, 6)
    first, second = changes(schedule(routed(plan, (A, B, C, D), (NEW,))))
    assert (first.vehicle, first.text) == (1, "must leave in 8 minutes, at 00:20; gains New (#1).")
    assert second.text == "is up to 6 min later."


def test_the_clock_alone_does_not_send_off_a_driver_who_rests_before_leaving():
    fleet = (replace(MORNING.problem.vehicles[0], rest=Break(20, 20, 30)), MORNING.problem.vehicles[1])
    plan = replace(MORNING, problem=replace(MORNING.problem, vehicles=fleet, shortest_days=True))
    assert schedule(plan).routes[0].start == 50
    assert not changes(schedule(news.at_time(plan, 30)))


@pytest.mark.parametrize(
    ("plan", "version"),
    [
        (news.gone_out(MORNING), 1),
        (day(12), 2),
        (news.gone_out(MORNING, [1]), 3),
        (routed(news.gone_out(MORNING), (C, A), (B, D)), 3),
        (as_told(routed(day(12), (A, C, B), (D,))), 3),
    ],
)
def test_what_drivers_hold_is_stored_in_the_lowest_version_that_can(plan, version):
    content = project_bytes(Project(plan))
    again = project_from(content, "day").plan
    assert (again.problem.given, again.problem.warnings) == (plan.problem.given, ())
    assert json.loads(content)["version"] == version


def test_a_number_for_a_stop_that_is_not_there_is_damage():
    stored = json.loads(project_bytes(Project(news.gone_out(MORNING, [1]))))
    stored["problem"]["given"][0]["numbered"] = [5]
    with pytest.raises(InputError, match="a route that a driver was given"):
        project_from(json.dumps(stored).encode(), "day")
