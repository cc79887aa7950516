"""Usual drivers and routes that do not overlap, from the command line."""

import json
from pathlib import Path

import pytest

from routeswarm.formats.project import read_project
from tests.commands import QUICK

NORTH, WEST = [(1, 10), (-1, 10), (0, 12)], [(-10, 1), (-10, -1), (-12, 0)]


def write_day(name, spots, header="notes", cell=lambda spot: ""):
    rows = [f"{x}/{y},{x},{y},1,{cell((x, y))}" for x, y in spots]
    Path(name).write_text("\n".join([f"id,x,y,demand,{header}", *rows]), encoding="utf-8")


def solved(command, *options):
    return json.loads(command("solve", *options, *QUICK, "--json").out)


def north_van(result):
    return next(route["vehicle"] for route in result["routes"] if "0/12" in route["stops"])


@pytest.fixture
def fleet(command):
    Path("fleet.csv").write_text("id,driver,capacity\nA,Ann,3\nB,Bob,3\n", encoding="utf-8")
    return "--fleet", "fleet.csv", "--depot", "0,0"


@pytest.mark.parametrize(
    ("header", "north", "van"), [("usual_vehicle", "A", "A"), ("Stammfahrer", "bob", "B")]
)
def test_the_column_is_followed_and_so_is_that_day_by_the_next(command, fleet, header, north, van):
    write_day("mon.csv", NORTH + WEST, header, lambda spot: north * (spot in NORTH))
    monday = solved(command, "mon.csv", *fleet, "-o", "mon.routeswarm")
    assert (north_van(monday), monday["kept"]) == (van, 1)

    write_day("tue.csv", [*WEST[:2], (-11, 3), *NORTH])
    free = solved(command, "tue.csv", "--like", "mon.routeswarm", "-o", "free.routeswarm")
    assert north_van(free) == van
    assert "kept" not in free
    assert json.loads(Path("free.routeswarm").read_text(encoding="utf-8"))["version"] < 3

    options = "--like", "mon.routeswarm", "--keep-drivers", "--cluster", "-o", "kept.routeswarm"
    kept = solved(command, "tue.csv", *options)
    assert (north_van(kept), kept["kept"], kept["cost"]) == (van, 1, pytest.approx(free["cost"]))
    project = read_project("kept.routeswarm")
    assert project.settings["cluster"]
    assert len(project.plan.problem.earlier) == 6
    assert "With their usual driver: 100%" in command("solve", "kept.routeswarm", *QUICK).out


def test_an_unknown_driver_and_a_missing_day_are_told(command, fleet):
    write_day("mon.csv", NORTH, "Usual driver", lambda spot: "Cy")
    told = command("solve", "mon.csv", *fleet, "--keep-drivers", *QUICK).err
    assert "no vehicle or driver called Cy" in told
    assert "--like" in told
