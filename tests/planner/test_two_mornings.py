"""A firm's first two mornings, played through the planner layer without a window."""

import csv
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

from routeswarm.formats.firm.setups import with_defaults
from routeswarm.formats.read import read_problem
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import Depot, Position, Window
from routeswarm.planner import solving
from routeswarm.planner.document import actions, files
from routeswarm.planner.document.aims import Aims
from routeswarm.planner.document.open_plan import OpenPlan
from routeswarm.planner.firm.memory import Memory
from routeswarm.planner.firm.morning import Description, Morning, Today
from routeswarm.solver.settings import Settings
from routeswarm.travel.extracts.progress import Task

MONDAY = "name,lat,lon\nBakery,52.1,5.1\nDeli,52.2,5.1\nFarm,52.3,5.1\n"
TUESDAY = "name,lat,lon\nBakery,52.1,5.1\nChemist,52.2,5.2\nFarm,52.3,5.1\n"


class Dispatcher:
    """Answers the morning's questions, and notes which were asked."""

    def __init__(self):
        self.asked, self.document = [], OpenPlan()
        aims = Aims(self.document)
        self.morning = Morning(self.document, Memory(self.document, lambda: aims.stated, sys.exit), self)

    def wait(self, work):
        return work(Task())

    def describe(self, finder, entries, may_go_back):
        self.asked.append("describe")
        vans = tuple(Vehicle(id=f"Van {number}") for number in (1, 2, 3))
        units, depot = replace(finder.problem.units, clock=True), Depot(id="D", position=Position(5, 52))
        problem = replace(finder.problem, depots=(depot,), vehicles=vans, units=units)
        return Description(with_defaults(problem, 5, Window(480, 1020)), 5)

    def who_is_off(self, setups, offers, is_week=False):
        self.asked.append("who is off")
        first, *others = setups[0].model.vehicles
        vehicles = (replace(first, available=False), *others)
        return Today(replace(setups[0], model=replace(setups[0].model, vehicles=vehicles)))

    def open(self, path, text):
        path.write_text(text)
        return self.morning.open(self.morning.finish(read_problem(path)), Settings(iterations=2, threads=1))

    def run(self, request):
        document = self.document
        outcome = request.run(document.begin_solve(), document.settings, document.show_progress)
        return document.finish_solve(outcome, request.title)


def play(folder):
    monday = Dispatcher()
    monday.open(folder / "monday.csv", MONDAY)
    bakery, _, farm = monday.document.problem.stops
    monday.document.change_stops({0: replace(bakery, notes="Ring twice")})
    monday.document.change_stops({2: replace(farm, notes="A mistake")})
    monday.document.undo()
    assert (monday.asked, monday.run(solving.SOLVE).unserved) == (["describe"], 0)

    tuesday = Dispatcher()
    document, said = tuesday.document, tuesday.open(folder / "tuesday.csv", TUESDAY)
    assert (tuesday.asked, said[1:]) == (["who is off"], ["Bakery: notes"])
    assert [(stop.service, stop.notes) for stop in document.problem.stops] == [
        (5, "Ring twice"),
        (5, ""),
        (5, ""),
    ]
    assert tuesday.run(solving.SOLVE).valid
    (broken,) = (route.vehicle for route in document.plan.routes)
    document.on("replan_requested", lambda stops: tuesday.run(solving.fitting_in(stops)))
    actions.set_now(document, 470)
    document.set_available(broken, False)
    (spare,) = {1, 2} - {broken}
    assert (document.schedule.valid, document.plan.vehicle_of) == (True, dict.fromkeys(range(3), spare))

    files.export(document, folder / "routes.csv")
    with (folder / "routes.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.reader(file) if {"Bakery", "Chemist", "Farm"} & set(row)]
    assert [f"Van {spare + 1}" in row for row in rows] == [True] * 3
    files.save(document, folder / "tuesday.routeswarm")
    files.load(again := OpenPlan(), folder / "tuesday.routeswarm")
    assert (document.dirty, again.plan.routes) == (False, document.plan.routes)


def test_two_mornings_and_a_breakdown_never_import_qt(tmp_path):
    ran = subprocess.run([sys.executable, __file__, tmp_path], capture_output=True, text=True)
    assert (ran.returncode, ran.stdout.strip()) == (0, "Qt imported: False"), ran.stderr


if __name__ == "__main__":
    play(Path(sys.argv[1]))
    print("Qt imported:", "PySide6" in sys.modules)


def test_only_a_new_setup_gets_a_margin(tmp_path):
    monday, tuesday, wednesday = Dispatcher(), Dispatcher(), Dispatcher()
    monday.open(tmp_path / "monday.csv", MONDAY)
    tuesday.open(tmp_path / "tuesday.csv", TUESDAY)
    assert monday.document.settings.margin == tuesday.document.settings.margin == 15
    tuesday.document.set_settings(replace(tuesday.document.settings, margin=0.0))
    wednesday.open(tmp_path / "wednesday.csv", TUESDAY)
    assert wednesday.document.settings.margin == 0
    monday.open(tmp_path / "plane.csv", "name,x,y\nBakery,1,2\n")
    assert monday.document.settings.margin == 0
