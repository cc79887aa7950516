"""Four stops at the corners of a rectangle around the depot, each 5 from it, 6 and 8 from its neighbours."""

from dataclasses import replace

import pytest

from routeswarm.formats.options import options_from
from routeswarm.formats.present import present_plan
from routeswarm.formats.read import read_problem
from routeswarm.formats.write import write_plan
from routeswarm.model.data.plan import RELOAD, Plan, Route
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.week.spreading import spread

CORNERS = ("A,,3,4", "B,,-3,4", "C,,-3,-4", "D,,3,-4")


@pytest.fixture
def read(tmp_path):
    def read(header, cells, vehicles=2):
        rows = [f"{corner},1,{own}" for corner, own in zip(CORNERS, cells.split(" | "), strict=True)]
        (path := tmp_path / "stops.csv").write_text(
            "\n".join([f"id,type,x,y,demand,{header}", "0,depot,0,0,," + "," * header.count(","), *rows]),
            "utf-8",
        )
        return read_problem(path, options_from({"vehicles": vehicles, "capacity": 9, "coordinates": "plane"}))

    return read


def routes(problem):
    return [route.visits for route in present_plan(problem).schedule.plan.routes]


@pytest.mark.parametrize(
    "header",
    ["vehicle,sequence", "Route,Stop No", "Driver,Order", "Tour,Reihenfolge", "Van,Seq", "truck,position"],
)
def test_columns_are_recognised_and_raise_no_other_doubt(read, header):
    problem = read(header, "1,2 | 2,1 | 1,1 | 2,2")
    assert routes(problem) == [(2, 0), (1, 3)]
    (warning,) = problem.warnings
    assert "read as the present plan" in warning


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("vehicle,sequence", "02,10 | 1,1 | 2,9 | ,", [(1,), (2, 0)]),
        ("vehicle,sequence", "Van 1,? | van-1,2 | VAN1,1 | van 01,3", [(2, 1, 3, 0)]),
        ("vehicle,actual arrival", "1,1:15 pm | 1,9:30 am | 2,10:00 | 2,08:00", [(1, 0), (3, 2)]),
        ("vehicle,trip,sequence", "1,10,1 | 1,9,2 | 1,9,1 | 1,10,2", [(2, 1, RELOAD, 0, 3)]),
    ],
)
def test_the_order_of_visits(read, header, cells, expected):
    assert routes(read(header, cells)) == expected


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("vehicle,colour", "1,red | 1,blue | 2,red | 2,red"),
        ("vehicle,order", "1,4711 | 1,4712 | 2,4713 | 2,4714"),
    ],
)
def test_without_an_order_there_is_no_present_plan(read, header, cells):
    assert present_plan(read(header, cells)) is None


def test_savings_and_losses_are_told(read):
    problem = read("vehicle,sequence", "1,2 | 2,1 | 1,1 | 2,2")
    present = present_plan(problem)
    assert present.savings(schedule(Plan(problem, (Route(0, (1, 0, 3, 2)),)))) == (
        "Against the present plan (distance 40, time 40, 2 vehicles) it saves 10 of distance (25%), "
        "10 of working time and 1 vehicle."
    )
    assert "stops differ: it serves 1, the present plan 4" in present.savings(
        schedule(Plan(problem, (Route(0, (1,)),)))
    )
    zigzag = Plan(problem, (Route(0, (0, RELOAD, 2, RELOAD, 1, RELOAD, 3)),))
    assert "it saves 1 vehicle." in present.savings(schedule(zigzag))
    better = present_plan(read("vehicle,sequence", "1,2 | 1,1 | 1,4 | 1,3"))
    assert "it adds 10 of distance (33%)" in better.savings(present.schedule)


def test_a_fleet_too_small_for_it_still_gets_its_figures(read):
    present = present_plan(read("vehicle,sequence", "a,1 | b,1 | c,1 | c,2", vehicles=1))
    assert (present.schedule.distance, len(present.schedule.routes)) == (36, 3)
    assert present.shortage == ("The present plan has 3 routes, but the fleet has only 1 vehicle",)


def test_a_name_finds_its_driver_or_else_a_vehicle_that_can_carry_the_load(read):
    problem = read("driver,sequence", "Late,1 | Other,1 | Other,2 | Other,3", vehicles=3)
    first, second, third = problem.vehicles
    fleet = (replace(first, capacity=(1.0,)), replace(second, driver="late"), third)
    assert present_plan(replace(problem, vehicles=fleet)).schedule.plan.routes == ((1, (0,)), (2, (1, 2, 3)))


def test_drivers_are_not_shown_the_old_order(read, tmp_path):
    problem = read("vehicle,sequence,Gate", "1,2,west | 2,1, | 1,1, | 2,2,")
    write_plan(schedule(Plan(problem, (Route(0, (0, 1, 2, 3)),))), tmp_path / "a.html")
    assert ">Gate: west<" in (tmp_path / "a.html").read_text("utf-8")


def test_a_week_has_a_present_plan_if_its_days_are_fixed(tmp_path):
    def present(rows):
        (path := tmp_path / "week.csv").write_text(f"id,x,y,days,visits,route,sequence\n{rows}", "utf-8")
        options = options_from({"vehicles": 1, "depot": "0,0", "days": "Mon-Wed", "coordinates": "plane"})
        return present_plan(spread(read_problem(path, options)))

    found = present("A,3,4,Mon;Wed,2,1,2\nB,-3,4,Mon,1,1,1\nC,3,-4,Tue,1,North,1\n")
    assert [tuple(route) for route in found.schedule.plan.routes] == [(0, (2, 0)), (1, (3,)), (2, (1,))]
    assert (found.figures, found.shortage) == ("distance 36, time 36, 1 vehicle", ())
    assert (
        "more routes on Mon" in present("A,3,4,Mon,1,1,1\nB,-3,4,Mon,1,2,1\nC,3,-4,Mon,1,2,2\n").shortage[0]
    )
    assert present("A,3,4,Mon;Wed,1,1,2\nB,-3,4,Mon,1,1,1\n") is None
