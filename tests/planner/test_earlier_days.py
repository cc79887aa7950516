"""What later mornings take from the plans that went out. Routes are made by hand, so nothing is solved."""

import datetime
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from routeswarm.formats.exports.options import ExportOptions
from routeswarm.formats.firm import store
from routeswarm.formats.firm.leftovers import carried_since
from routeswarm.formats.firm.setups import Setup
from routeswarm.formats.firm.store import FirmStore
from routeswarm.formats.read import read_problem
from routeswarm.model.data.days import Days, period_of
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import Depot, Position
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.usual import usual_vehicles
from routeswarm.model.units import Units
from routeswarm.model.week.one_day import one_day
from routeswarm.model.week.spreading import spread
from routeswarm.planner.document import actions, files
from routeswarm.planner.document import week as week_actions
from routeswarm.planner.document.open_plan import OpenPlan
from routeswarm.planner.editing import edits
from routeswarm.planner.firm import days
from routeswarm.planner.firm.memory import Memory
from routeswarm.planner.firm.morning import Morning, Today
from routeswarm.solver.settings import Settings
from routeswarm.travel.extracts.progress import Task
from routeswarm.travel.straight import GreatCircle

MONDAY = datetime.date(2026, 3, 2)
# Capitals lie to the west of the depot, and small letters to the east.
LONGITUDES = {"A": 4.8, "B": 4.81, "C": 4.82, "D": 4.83, "x": 5.2, "y": 5.21, "z": 5.22}


class Office(OpenPlan):
    def __init__(self, folder, monkeypatch):
        super().__init__()
        self.folder, self.date, self.troubles = folder, MONDAY, []
        self.memory = Memory(self, Settings, self.troubles.append)
        monkeypatch.setattr(days, "today", lambda: self.date)

    def wait(self, work):
        return work(Task())

    def who_is_off(self, setups, offers, is_week=False):
        self.offers = offers(setups[0])
        vans = tuple(replace(van, available=van.driver != self._off) for van in setups[0].model.vehicles)
        setup = replace(setups[0], model=replace(setups[0].model, vehicles=vans))
        return Today(setup, [offer for offer in self.offers if self._takes(offer)])

    def morning(self, day, names, off=None, takes=lambda offer: not offer.doubt, rows=""):
        """Open the list of so many days after the first Monday. Its ids and loads are new each day."""
        self.date, self._off, self._takes = MONDAY + datetime.timedelta(day), off, takes
        lines = "".join(f"{day}{name},{name},52,{LONGITUDES[name]},{day + 1}\n" for name in names)
        (path := self.folder / "list.csv").write_text(f"id,name,lat,lon,kg\n{lines}{rows}", "utf-8")
        morning = Morning(self, self.memory, self)
        self.said = " ".join(morning.open(morning.finish(read_problem(path)), Settings()))

    def route(self, **routes):
        stops = {stop.name: index for index, stop in enumerate(self.problem.stops)}
        vans = {van.driver or van.id: index for index, van in enumerate(self.problem.vehicles)}
        routes = (Route(vans[who], tuple(map(stops.get, names))) for who, names in routes.items())
        self.edit("Plan", Plan(self.problem, tuple(routes)))

    def send(self, date=None, **routes):
        self.route(**routes)
        files.export(self, self.folder / "routes.csv", ExportOptions(plan_date=date))

    def drivers_are(self, *names):
        vans = (replace(van, driver=name) for van, name in zip(self.problem.vehicles, names, strict=True))
        self.replace_problem(replace(self.problem, vehicles=tuple(vans)))

    @property
    def areas(self):
        found = {}
        for stop, usual in sorted(usual_vehicles(self.problem, guess=True).items()):
            van = self.problem.vehicles[min(usual.vehicles)]
            found[van.driver or van.id] = found.get(van.driver or van.id, "") + self.problem.stops[stop].name
        return found

    @property
    def carried(self):
        columns = self.problem.extra_columns
        return {stop.name: since for stop in self.problem.stops if (since := carried_since(stop, columns))}


@pytest.fixture
def office(tmp_path, monkeypatch):
    drivers = {"Red": "Ana", "Blue": "Ben", "Green": "Cy"}
    model = Problem(
        stops=(),
        depots=(Depot(id="Yard", position=Position(5, 52)),),
        vehicles=tuple(Vehicle(id=id, driver=name, shift_start=480) for id, name in drivers.items()),
        travel=GreatCircle(),
        coordinates="geographic",
        units=Units(load=("kg",), distance="km", minutes=True, clock=True),
    )
    FirmStore().add_setup(Setup.of(model, "Mine"))
    yield (office := Office(tmp_path, monkeypatch))
    assert not any(office.troubles)


def test_only_the_last_plan_that_went_out_teaches(office):
    office.morning(0, "ABxy")
    office.route(Cy="ABxy")
    files.save(office, office.folder / "trial.routeswarm")
    assert (FirmStore().days(), office.areas, office.settings.keep_drivers) == ([], {}, False)
    office.send(Cy="ABxy")
    office.morning(0, "ABxy")
    office.send(Ben="AB", Ana="xy")
    office.send(MONDAY, Ana="AB", Ben="xy")
    office.route(Cy="ABxy")
    office.morning(1, "ACyz")
    assert (len(FirmStore().days()), office.settings.keep_drivers) == (1, True)
    assert office.areas == {"Ana": "AC", "Ben": "yz"}


def test_an_area_follows_the_driver_and_a_typed_one_wins(office):
    office.morning(0, "ABxy")
    office.send(Ana="AB", Ben="xy")
    office.morning(1, "ABxy")
    office.drivers_are("Ben", "Cy", "Ana")
    office.change_stops({0: replace(office.problem.stops[0], usual_vehicle="Cy")})
    assert office.areas == {"Cy": "A", "Ana": "B", "Ben": "xy"}


def test_without_drivers_an_area_follows_the_vehicle(office):
    office.morning(0, "Ax")
    office.drivers_are("", "", "")
    office.send(Green="A", Red="x")
    office.morning(1, "Ax")
    assert office.areas == {"Green": "A", "Red": "x"}


def test_the_same_weekday_counts_most_and_one_correction_holds(office):
    for day in (0, 1, 2, 3, 4, 7, 8, 9, 10, 11, 14):
        office.morning(day, "Ax")
        office.send(**{"Cy" if day % 7 == 1 else "Ana": "A"}, Ben="x")
    office.morning(15, "A")
    assert office.areas == {"Cy": "A"}
    office.send(Ben="A")
    for day, driver in ((16, "Ana"), (22, "Ben")):
        office.morning(day, "A")
        assert office.areas == {driver: "A"}


@pytest.mark.parametrize("stand_in", ["Ben", "Zoe"])
def test_an_area_returns_after_two_weeks_off_with_its_new_customers(office, stand_in):
    office.morning(0, "ABxy")
    office.send(Ana="AB", Ben="xy")
    for day in (1, 2, 3, 4, 7, 8, 9, 10, 11, 14):
        office.morning(day, "ABCxy", off="Ana")
        if stand_in == "Zoe":  # in Ana's van
            office.set_available(0, True)
            office.drivers_are("Zoe", "Ben", "Cy")
        if day > 1:
            assert "ABC" in office.areas[stand_in]
        office.send(**{"Ben": "xy"} | {stand_in: "ABC" + "xy" * (stand_in == "Ben")})
    office.morning(15, "ABCxy")
    office.drivers_are("Ana", "Ben", stand_in if stand_in == "Zoe" else "Cy")
    assert office.areas == {"Ana": "ABC", "Ben": "xy"}


def test_another_depot_s_days_count_for_nothing(office):
    office.morning(0, "Ax")
    office.replace_problem(replace(office.problem, depots=(Depot(id="Far", position=Position(5.5, 52)),)))
    office.send(Ana="A")
    while office.undo_history.done:  # or the set-up would have moved too
        office.undo()
    office.morning(1, "AB")
    assert (len(FirmStore().days()), office.areas, office.offers) == (1, {}, [])


def test_turning_it_off_holds_once_such_a_plan_has_gone_out(office):
    office.morning(0, "Ax")
    office.send(Ana="Ax")
    office.morning(1, "Ax")
    office.set_settings(Settings(keep_drivers=False))
    office.send(Ana="Ax")
    office.morning(2, "Ax")
    assert (office.settings.keep_drivers, office.areas) == (False, {"Ana": "Ax"})


def test_forgetting_reaches_the_open_day(office):
    office.morning(0, "Ax")
    office.send(Ana="Ax")
    office.morning(1, "Ax")
    office.send(Ana="Ax")
    FirmStore().delete_days(day.id for day in FirmStore().days())
    office.memory.reread()
    actions.set_now(office, 490)
    assert (FirmStore().days(), office.areas, office.settings.keep_drivers) == ([], {}, False)


@pytest.mark.parametrize(("limit", "most", "kept"), [("MOST_DAYS", 2, [2, 3]), ("MOST_CALLS", 4, [1, 2, 3])])
def test_the_history_is_bounded(office, monkeypatch, limit, most, kept):
    monkeypatch.setattr(store, limit, most)
    for day in range(4):
        office.morning(day, "Ax")
        office.send(Ana="Ax")
    assert [(day.date - MONDAY).days for day in FirmStore().days()] == kept
    with closing(sqlite3.connect(FirmStore().file)) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (1,)


def test_an_order_is_offered_until_a_plan_has_answered_it_and_goes_first(office):
    office.morning(0, "ABx")
    office.send(Ana="x")
    for _ in range(2):  # a list that is opened again is offered them again, also after its plan went out
        office.morning(1, "yz", takes=lambda offer: offer.leftover.stop.name == "A")
        assert [offer.text for offer in office.offers] == [f"{n}: left out on Mon 2 Mar 2026" for n in "AB"]
        assert [(stop.name, stop.priority) for stop in office.problem.stops] == [("y", 0), ("z", 0), ("A", 1)]
        assert "Carried over: A. Not carried over: B." in office.said
        office.send(Ana="y")
    office.morning(2, "C")
    assert office.carried == {"A": "2026-03-02", "z": "2026-03-03"}
    assert {stop.name: stop.priority for stop in office.problem.stops} == {"C": 0, "z": 1, "A": 2}
    office.send(Ana="ACz")
    office.morning(3, "C")
    assert (office.offers, office.problem.extra_columns) == ([], ())


def test_a_second_list_of_one_day_loses_nothing_of_the_first(office):
    office.morning(0, "AB")
    office.send(Ana="A")
    office.morning(0, "xy")
    office.send(Ben="xy", Ana="B")
    office.morning(1, "ABxy")
    assert (office.offers, office.areas) == ([], {"Ana": "AB", "Ben": "xy"})


def test_an_order_that_the_list_has_again_is_not_doubled(office):
    office.morning(0, "ABx")
    office.send(Ana="x")
    office.morning(1, "y", rows="77,A,52,4.8,1\n0B,B,52,4.81,9\n")
    assert [offer.doubt for offer in office.offers] == ["today's list has it with another load"]
    assert ([stop.priority for stop in office.problem.stops], [*office.carried]) == ([0, 1, 1], ["A", "B"])


def test_an_order_that_could_not_be_read_is_offered_with_its_fault(office):
    office.morning(0, "ABxy", rows="9,Deli,52,5.1,two boxes\n")
    office.send(Ana="ABxy")
    office.morning(1, "A", takes=lambda offer: True)
    assert "two boxes" in office.offers[0].doubt
    assert office.problem.stops[1].position == (5.1, 52)
    assert "Deli was carried over, but" in office.problem.warnings[-1]


@pytest.mark.parametrize("reopened", [False, True])
def test_a_failure_after_the_plan_went_out_is_carried_over(office, reopened):
    office.morning(0, "ABx")
    office.send(Ana="AB", Ben="x")
    if reopened:
        files.save(office, office.folder / "monday.routeswarm")
        office.date += datetime.timedelta(1)
        files.load(office, office.folder / "monday.routeswarm")
    actions.set_now(office, 900)
    for stop in (2, 1):
        office.select([stop])
        actions.mark(office, "failed")
    office.undo()
    office.morning(1, "y")
    assert [offer.text for offer in office.offers] == ["x: failed on Mon 2 Mar 2026"]


def test_a_week_teaches_day_by_day(office):
    office.morning(4, "Ax")  # on the Friday before
    twice = replace(office.problem.stops[0], visits=2, min_gap=1)
    stops = (twice, replace(office.problem.stops[1], days=Days(weekdays=frozenset({0}))))
    week = spread(replace(office.problem, stops=stops, period=period_of(2, 0)))
    vans = {(van.driver, van.day.number): index for index, van in enumerate(week.vehicles)}
    first, second = (index for index, stop in enumerate(week.stops) if stop.name == "A")
    plan = Plan(week, (Route(vans["Ana", 1], (first,)), Route(vans["Cy", 2], (second,))))
    for part in (plan, plan, *(one_day(plan, day) for day in week.period)):
        office.tell("went_out", part, ExportOptions(), None)
    assert len(FirmStore().days()) == 3
    for day, driver in ((14, "Ana"), (15, "Cy")):
        office.morning(day, "A", takes=lambda offer: False)
        assert office.areas == {driver: "A"}
    assert [(offer.leftover.stop.name, offer.leftover.stop.days) for offer in office.offers] == [
        ("x", Days())
    ]


@pytest.mark.parametrize("reopened", [False, True])
def test_a_missed_stop_that_a_later_day_of_the_week_takes_is_not_offered_too(office, reopened):
    office.morning(0, "ABx")
    office.replace_problem(replace(office.problem, period=period_of(3, MONDAY)))
    office.edit("Plan", Plan(office.problem, (Route(0, (0, 1, 2)),)))
    office.choose_day(office.problem.period[0])
    week_actions.open_day(office)
    files.export(office, office.folder / "routes.csv", ExportOptions())
    actions.set_now(office, 900)
    office.select([1, 2])
    actions.mark(office, "failed")
    if reopened:
        files.save(office, office.folder / "week.routeswarm")
        files.load(office, office.folder / "week.routeswarm")
    week_actions.back_to_week(office)
    office.edit("Move", edits.move_to_day(office.plan, [1], office.problem.period[2]))
    office.morning(1, "y")
    assert [offer.text for offer in office.offers] == ["x: failed on Mon 2 Mar 2026"]


def test_a_plan_dated_too_far_ahead_offers_its_leftovers_once(office):
    office.morning(0, "ABx")
    office.send(MONDAY + datetime.timedelta(30), Ana="AB")
    office.morning(1, "Cy")
    assert office.carried.keys() == {"x"}
    office.send(Ana="C", Ben="xy")
    for day in (2, 31):
        office.morning(day, "Dz")
        assert office.offers == []
