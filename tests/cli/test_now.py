import csv
from dataclasses import replace

import routeswarm
from routeswarm.formats.project import Project, read_project, write_project
from routeswarm.formats.samples import SAMPLES
from routeswarm.formats.write import FORMATS
from routeswarm.model.under_way import news
from tests.commands import FOUR, QUICK


def test_a_breakdown_is_planned_exported_and_checked_alike(command, tmp_path):
    command("solve", SAMPLES[0].path, "--first", "14", "-o", "day.routeswarm", *QUICK)
    plan = read_project("day.routeswarm").plan
    timed = news.schedule(plan).routes[0]
    plan = news.at_time(plan, timed.visits[2].departure)
    write_project(
        Project(news.broken_down(news.failed(plan, timed.route.stops[0]), timed.route.vehicle)),
        "b.routeswarm",
    )
    outputs = [word for format in FORMATS for word in ("-o", f"out{format.ending}")]
    solved = command("solve", "b.routeswarm", *outputs, "-o", "c.routeswarm", "--json", *QUICK)
    assert solved.status == 3, solved.err
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert {"failed", "fetch"} <= {row["type"] for row in rows}
    assert "Fetch goods from" in (tmp_path / "out.html").read_text("utf-8")
    for own in ([], ["out.csv"], ["out.xlsx"]):
        checked = command("check", "c.routeswarm", *own, "--json").json
        assert (checked["broken"], checked["routes"]) == ([], solved.json["routes"])
    assert "day under way" in command("check", "day.routeswarm", "out.csv").err


def test_only_drivers_with_news_get_a_page(command, tmp_path):
    (tmp_path / "four.txt").write_text(FOUR, "utf-8")
    assert "holds a plan" in command("solve", "four.txt", "--now", "2").err
    command("solve", "four.txt", "-o", "day.routeswarm", *QUICK)
    same = command("solve", "day.routeswarm", "--now", "2", "--only-changed", "-o", "{vehicle}.html", *QUICK)
    assert "No driver's route has changed" in same.err
    assert "--now" in command("solve", "day.routeswarm", "--now", "soon").err
    plan = read_project("day.routeswarm").plan
    stops = (*plan.problem.stops, replace(plan.problem.stops[0], id="new"))
    write_project(Project(replace(plan, problem=replace(plan.problem, stops=stops))), "day.routeswarm")
    result = routeswarm.solve(routeswarm.read("day.routeswarm", now=2), iterations=1, threads=1)
    (change,) = result.changes
    assert change.text.startswith("gains new (#3); fetches goods from the depot")
    routeswarm.write(result, "{vehicle}.html", only_changed=True)
    assert [path.stem for path in tmp_path.glob("*.html")] == [change.vehicle]
    routeswarm.write(result, "unsent.routeswarm")
    routeswarm.write(result, "sent.routeswarm", only_changed=True)
    for name, expected in (("unsent", [change.vehicle]), ("sent", [])):
        later = routeswarm.solve(routeswarm.read(f"{name}.routeswarm", now=2), iterations=1, threads=1)
        assert [each.vehicle for each in later.changes] == expected


def test_a_week_is_inspected_by_customer_and_cannot_be_under_way_as_a_whole(command, tmp_path):
    (tmp_path / "week.csv").write_text("id,x,y,visits\nA,1,1,2\nB,2,1,1\n", "utf-8")
    week = ("week.csv", "--depot", "0,0", "--vehicles", "1", "--days", "Mon-Wed")
    assert (
        "Stops:         2\nVisits:        3\nDays:          3 (Mon to Wed)" in command("inspect", *week).out
    )
    assert command("inspect", *week, "--json").json["vehicles"] == 1
    command("solve", *week, "-o", "week.routeswarm", *QUICK)
    refused = command("solve", "week.routeswarm", "--now", "1", "-o", "week.routeswarm", *QUICK)
    assert (refused.status, "one day at a time" in refused.err) == (2, True)
    assert command("check", "week.routeswarm").status == 0
