from dataclasses import replace

import pytest

from routeswarm.formats.exports import links
from routeswarm.formats.exports.report import Report
from routeswarm.model.evaluation.schedule import schedule
from tests.day import day, day_plan
from tests.problems import four_stops, plan_of, scattered

GOOGLE = "https://www.google.com/maps/dir/?api=1&destination="


@pytest.mark.parametrize(
    ("app", "by_position", "by_address"),
    [
        (
            "google",
            f"{GOOGLE}40.42000%2C-3.70000&travelmode=driving",
            f"{GOOGLE}A%26B%20%231&travelmode=driving",
        ),
        (
            "apple",
            "https://maps.apple.com/?daddr=40.42000%2C-3.70000&dirflg=d",
            "https://maps.apple.com/?daddr=A%26B%20%231&dirflg=d",
        ),
        (
            "waze",
            "https://waze.com/ul?ll=40.42000%2C-3.70000&navigate=yes",
            "https://waze.com/ul?q=A%26B%20%231&navigate=yes",
        ),
        ("geo", "geo:40.42000,-3.70000?q=40.42000,-3.70000", "geo:0,0?q=A%26B%20%231"),
    ],
)
def test_navigation(app, by_position, by_address):
    plane = four_stops()
    assert links.navigation(day(), day().stops[0], app) == by_position
    assert links.navigation(plane, replace(plane.stops[0], address="A&B|#1"), app) == by_address
    assert links.navigation(plane, plane.stops[0], app) is None  # x and y mean nothing to a phone


def test_stretches_keep_to_googles_limits_and_miss_no_place():
    problem = scattered(10)
    problem = replace(problem, stops=tuple(replace(stop, address="東" * 500) for stop in problem.stops))
    (route,) = Report(schedule(plan_of(problem, range(10)))).routes
    parts = list(links.stretches(problem, route.lines, "google"))
    assert [part.numbers for part in parts] == ["1–4", "5–8", "9–10"]
    assert [part.link.count("%7C") for part in parts] == [2, 2, 0]
    assert max(len(part.link) for part in parts) <= 2048


def test_a_stretch_leads_through_a_reload_and_skips_a_break():
    van, _ = Report(schedule(day_plan())).routes
    first, _ = links.stretches(day(), van.lines, "google")
    assert first.link == (
        f"{GOOGLE}40.44000%2C-3.72000&waypoints=40.42000%2C-3.70000%7C40.43000%2C-3.68000%7C"
        "40.45000%2C-3.71000&travelmode=driving"
    )


@pytest.mark.parametrize("app", links.APPS)
def test_links_lead_to_the_address_of_an_estimate(app):
    plan = day_plan()
    stops = tuple(
        replace(stop, address=f"{stop.id} High St", likely_error=80.0) for stop in plan.problem.stops
    )
    report = Report(schedule(replace(plan, problem=(problem := replace(plan.problem, stops=stops)))))
    joined = " ".join(part.link for r in report.routes for part in links.stretches(problem, r.lines, app))
    for stop in (stops[index] for index in plan.vehicle_of):
        assert f"{stop.id}%20High%20St" in joined
        assert f"{stop.position.y:.5f}" not in links.navigation(problem, stop, app)
    assert f"{stops[0].position.y:.5f}" in links.navigation(problem, replace(stops[0], address=""), app)
