"""A second day from the command line: nothing is remembered, so all is named."""

from dataclasses import replace
from pathlib import Path

import pytest

from routeswarm.formats.firm.customers import Customer, customers_csv
from routeswarm.formats.firm.setups import Setup
from routeswarm.formats.firm.store import FirmStore
from routeswarm.formats.project import Project, read_project, write_project
from routeswarm.formats.read import read_problem
from routeswarm.model.data.days import Days
from routeswarm.model.data.plan import Plan
from routeswarm.travel.roads import RoadSource
from tests.commands import QUICK
from tests.map_server import map_server  # noqa: F401 (a fixture)
from tests.tiny_map import at, day, town  # noqa: F401 (a fixture)

MONDAY = "name,address,lat,lon,kg,service\nMill,9 Mill Road,,,4,\nYard,The old yard,0.005,10.01,3,20\n"
TUESDAY = "name,address,kg\nYard,THE OLD YARD,6\nQuay,12 Quay Street,6\n"


def test_a_second_day_is_planned_like_the_first(command, town):  # noqa: F811
    Path("mon.csv").write_text(MONDAY)
    Path("tue.csv").write_text(TUESDAY)
    given = (
        "--depot",
        "1 Mill Rd",
        "--vehicles",
        3,
        "--capacity",
        10,
        "--shift",
        "08:00-17:00",
        "--service",
        5,
    )
    assert "--map" in command("solve", "mon.csv", *given).err
    assert (
        command("solve", "mon.csv", *given, "--map", town, "--seed", 7, *QUICK, "-o", "mon.routeswarm").status
        == 0
    )
    monday = read_project("mon.routeswarm").plan.problem
    assert (monday.depots[0].position, [stop.service for stop in monday.stops]) == (at(0.02, 0.5), [5, 20])

    ran = command(
        "solve", "tue.csv", "--like", "mon.routeswarm", "--vehicles", 2, "--json", "-o", "tue.routeswarm"
    )
    tuesday = read_project("tue.routeswarm")
    assert (ran.status, [route["start"] for route in ran.json["routes"]]) == (0, [480, 480])
    assert [stop.position for stop in tuesday.plan.problem.stops] == [at(2, 1), at(0.98, 1)]
    assert (tuesday.plan.problem.travel.source.extract, tuesday.settings["seed"]) == (town, 7)


def test_orders_that_the_earlier_day_left_out_are_named_unless_the_list_has_them(command):
    head = "name,lat,lon,kg\nBakery,52.1,5,1\n"
    Path("mon.csv").write_text(f"{head}Mill,52.2,5,50\nFarm,52.3,5,60\nDeli,52.4,5,two boxes\n")
    Path("tue.csv").write_text(f"{head}Farm,52.3,5,60\n")
    command("solve", "mon.csv", "--depot", "52,5", "--capacity", 10, *QUICK, "-o", "mon.routeswarm")
    ran = command("solve", "tue.csv", "--like", "mon.routeswarm")
    note = "Left out in mon.routeswarm, and not in this list: 2 orders (Mill and Deli). Add any still wanted."
    assert note in ran.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["tue.csv"], "There is no depot"),
        (["tue.csv", "--like", "server.routeswarm"], "contacted only if you name it"),
        (["tue.csv", "--like", "tue.csv"], "damaged"),
        (["four.txt", "--like", "server.routeswarm"], "x and y"),
        (["four.txt", "--service", "soon"], "--service 5"),
        (["four.txt", "--shift", "1-2, 3-4"], "one start and one end"),
    ],
)
def test_nothing_hidden_is_used_and_mistakes_are_named(command, map_server, words, message):  # noqa: F811
    Path("tue.csv").write_text(TUESDAY)
    setup = Setup(model=Setup.of(day(), "Mine").model, source=RoadSource(server=map_server.address))
    FirmStore().add_setup(setup)
    write_project(setup.as_project(), "server.routeswarm")
    ran = command("solve", *words)
    assert (ran.status, message in ran.err, map_server.asked) == (2, True, [])


def test_a_list_s_addresses_are_put_together_in_one_order(command):
    Path("day.csv").write_text(
        "street,house number,zip,city\nFleet St,16,21231,Baltimore\nElm Rd,2,,\nPier,9,,\n"
    )
    addresses = [stop.address for stop in read_problem("day.csv").stops]
    assert addresses == ["16 Fleet St, Baltimore 21231", "2 Elm Rd", "9 Pier"]


@pytest.mark.parametrize(("given", "service"), [((), 5), (("--service", 0), 0)])
def test_the_time_that_most_stops_took_serves_those_without_one(command, given, service):
    Path("mon.csv").write_text("lat,lon,service\n52.1,5.1,\n52.2,5.1,20\n52.3,5.1,\n")
    Path("tue.csv").write_text("lat,lon,service\n52.1,5.2,\n52.2,5.2,9\n")
    fleet = ("--depot", "52,5", "--vehicles", 1, "--service", 5)
    command("solve", "mon.csv", *fleet, *QUICK, "-o", "mon.routeswarm")
    ran = command("solve", "tue.csv", "--like", "mon.routeswarm", *given, "-o", "tue.routeswarm")
    assert [stop.service for stop in read_project("tue.routeswarm").plan.problem.stops] == [service, 9]
    assert ("the service time is 5 min at 1 stop" in ran.err + ran.out) == bool(service)


def test_a_project_s_stop_without_a_position_is_left_unserved_as_in_the_window(command):
    problem = day((0, 1), "Behind the hill")
    write_project(Project(Plan(problem), {}), "day.routeswarm")
    ran = command("solve", "day.routeswarm", *QUICK, "--json")
    assert [(left["id"], "no position" in left["reason"]) for left in ran.json["unserved"]] == [("B", True)]
    assert "Stop B has no position." in " ".join(ran.json["warnings"]) + ran.err
    write_project(Project(Plan(replace(problem, depots=day(depot="Yard").depots)), {}), "day.routeswarm")
    assert command("solve", "day.routeswarm", *QUICK).status == 2


@pytest.mark.parametrize(
    "orders", ["name,address,kg\nDeli,9 Mil Rd,1\n", "address,kg\n9 Mil Road,1\n", "customer,kg\nDeli,1\n"]
)
def test_an_exported_book_gives_the_commands_its_corrections(command, orders):
    deli = Customer(name="Deli", address="9 Mil Road", corrected="9 Mill Road", position=at(0, 1))
    Path("book.csv").write_text(customers_csv([deli]).decode("utf-8-sig"), "utf-16", newline="")
    Path("day.csv").write_text(orders)
    given = ("--customers", "book.csv", "--depot", "0,10", "--vehicles", 1, "-o", "day.routeswarm")
    assert command("solve", "day.csv", *given, *QUICK).status == 0
    (stop,) = read_project("day.routeswarm").plan.problem.stops
    assert (stop.address, stop.position) == ("9 Mill Road", at(0, 1))


@pytest.mark.parametrize(("given", "hours"), [((), (480, 1020)), (("--shift", "06:00-14:00"), (360, 840))])
def test_a_fleet_without_hours_works_the_project_s_shift_unless_one_is_given(command, given, hours):
    Path("day.csv").write_text("lat,lon\n52.1,5.1\n")
    Path("vans.csv").write_text("vehicle,capacity\nBig,90\n")
    firm = ("--depot", "52,5", "--vehicles", 1, "--shift", "08:00-17:00")
    command("solve", "day.csv", *firm, *QUICK, "-o", "mon.routeswarm")
    like = ("--like", "mon.routeswarm", "--fleet", "vans.csv")
    ran = command("solve", "day.csv", *like, *given, "-o", "tue.routeswarm")
    (van,) = read_project("tue.routeswarm").plan.problem.vehicles
    assert (van.shift_start, van.shift_end) == hours
    assert ("works the shift of mon.routeswarm" in ran.err) == (not given)


def test_a_regular_day_off_is_not_called_taken_out(command):
    Path("list.csv").write_text("name,lat,lon,date\nMill,50.01,8,2026-03-03\n", "utf-8")
    given = ("--depot", "50,8", "--vehicles", 3)
    assert command("solve", "list.csv", *given, *QUICK, "-o", "old.routeswarm").status == 0
    problem = read_project("old.routeswarm").plan.problem
    one, two, three = problem.vehicles
    fleet = (
        one,
        replace(two, driver="Ben", days=Days(weekdays=frozenset({0}))),
        replace(three, available=False),
    )
    write_project(Project(Plan(replace(problem, vehicles=fleet))), Path("old.routeswarm"))
    said = " ".join(command("solve", "list.csv", "--like", "old.routeswarm", *QUICK).err.split())
    assert "these have the day off: Ben (Vehicle 2)." in said
    assert "these are taken out: Vehicle 3." in said
