"""The window's morning and --like fill in a list in the same way."""

from dataclasses import replace

import pytest

from routeswarm.formats.firm.customers import Customer
from routeswarm.formats.firm.setups import Setup
from routeswarm.formats.firm.store import FirmStore
from routeswarm.formats.project import Project, write_project
from routeswarm.planner.jobs.job import open_job

MONDAY = "name,address,lat,lon,kg\nMill,9 Mill Road,52.1,5.1,4\nYard,The old yard,52.2,5.1,3\n"
TUESDAY = "name,address,lat,lon,kg,service\nYard,THE OLD YARD,,,6,\nQuay,12 Quay Street,52.3,5.2,6,9\n"
FIRM = {"depot": "52,5", "vehicles": 1, "capacity": 20, "shift": "08:00-17:00", "service": 5}


@pytest.mark.parametrize("given", [{}, {"fleet": "vans.csv"}, {"speed": 20}, {"depot": "52.05,5"}])
def test_the_window_and_like_make_the_same_problem(planner, tmp_path, monkeypatch, given):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mon.csv").write_text(MONDAY)
    (tmp_path / "tue.csv").write_text(TUESDAY)
    (tmp_path / "vans.csv").write_text("vehicle,capacity kg\nBig,90\n")
    monday = open_job("mon.csv", FIRM | {"speed": 33, "detour": 1.7}).plan
    write_project(Project(monday, {}), "mon.routeswarm")
    FirmStore().add_setup(replace(Setup.of(monday.problem, "Mine"), service=5))
    FirmStore().change_customers(map(Customer.of, monday.problem.stops))

    planner.window.opening.open(tmp_path / "tue.csv", opened=Project(open_job("tue.csv", given).plan, {}))
    like = open_job("tue.csv", given | {"like": "mon.routeswarm"}).problem
    assert replace(planner.document.problem, warnings=()) == replace(like, warnings=())
    assert [(each.shift_start, each.shift_end) for each in like.vehicles] == [(480, 1020)]
    assert (like.travel.speed, like.travel.detour) == (given.get("speed", 33), 1.7)
    assert (like.stops[0].position, like.stops[0].service) == (monday.problem.stops[1].position, 5)
