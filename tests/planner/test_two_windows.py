"""Two open plans share the firm's store and a project file."""

import contextlib
import os
import sqlite3
from dataclasses import replace

import pytest

from routeswarm.formats.analysis import open_source
from routeswarm.formats.firm import store
from routeswarm.formats.firm.customers import Customer
from routeswarm.formats.firm.setups import Setup
from routeswarm.formats.firm.store import FirmStore, Obstructed
from routeswarm.formats.read import read_problem
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import Depot, Position
from routeswarm.planner.document import files
from routeswarm.planner.document.open_plan import OpenPlan
from routeswarm.planner.firm.memory import Memory
from routeswarm.planner.firm.morning import Morning, Today
from routeswarm.planner.importing.session import Session
from routeswarm.solver.settings import Settings
from routeswarm.travel.extracts.progress import Task

YARD, QUAY = Depot(id="Yard", position=Position(5, 52)), Depot(id="Quay", position=Position(5.2, 52))


class Window(OpenPlan):
    def __init__(self, path):
        super().__init__()
        self.told = []
        self.memory = Memory(self, Settings, self.told.append)
        self.open_list(path)

    def open_list(self, path):
        morning = Morning(self, self.memory, self)
        morning.open(morning.finish(read_problem(path)), Settings())

    def wait(self, work):
        return work(Task())

    def who_is_off(self, setups, offers, is_week=False):
        return Today(setups[0])

    def stop(self, **changes):
        self.change_stops({0: replace(self.problem.stops[0], **changes)})

    def van(self, at, **changes):
        vans = list(self.problem.vehicles)
        vans[at] = replace(vans[at], **changes)
        self.fleet(*vans)

    def fleet(self, *vans, **changes):
        self.replace_problem(replace(self.problem, vehicles=vans, **changes))

    def add(self, **van):
        self.fleet(*self.problem.vehicles, Vehicle(**van))


@pytest.fixture
def day(tmp_path):
    (path := tmp_path / "day.csv").write_text("name,lat,lon,kg\nDeli,52.1,5.1,3\nFarm,52.2,5.1,4\n")
    vans = tuple(Vehicle(id=id, capacity=(900,)) for id in "12")
    FirmStore().add_setup(Setup.of(replace(read_problem(path), depots=(YARD,), vehicles=vans), "Mine"))
    return path


@pytest.fixture
def windows(day):
    return Window(day), Window(day)


def vans(*names):
    (setup,) = FirmStore().setups()
    return [tuple(getattr(each, name) for name in ("id", *names)) for each in setup.model.vehicles]


def book():
    return [(each.service, each.notes) for each in FirmStore().customers()]


def test_each_window_stores_and_undoes_only_its_own_changes(windows):
    one, other = windows
    one.add(id="New")
    one.van(0, max_stops=9)
    other.van(0, driver="Ana")
    one.stop(notes="Gate 4711")
    other.stop(service=20)
    assert vans("driver", "max_stops") == [("1", "Ana", 9), ("2", "", None), ("New", "", None)]
    assert book() == [(20, "Gate 4711")]
    other.undo()
    other.undo()
    assert (vans("driver", "max_stops")[::2], book()) == (
        [("1", "", 9), ("New", "", None)],
        [(0, "Gate 4711")],
    )
    assert FirmStore().customers()[0].position == (5.1, 52.1)
    one.undo()
    assert (book(), one.told, other.told) == ([], [], [])


@pytest.mark.parametrize(("undoing", "left"), [(0, "second"), (1, "first")])
def test_an_undo_keeps_the_other_s_value_of_the_same_field(windows, undoing, left):
    for window, text in zip(windows, ("first", "second"), strict=True):
        window.stop(notes=text)
        window.van(0, driver=text)
    windows[undoing].undo()
    windows[undoing].undo()
    assert (book(), vans("driver")[0]) == ([(0, left)], ("1", left))


def test_a_van_that_is_renamed_or_put_back_keeps_the_other_s_changes(windows):
    one, other = windows
    other.van(1, driver="Ben")
    one.van(1, id="Lorry")
    assert vans("driver") == [("1", ""), ("Lorry", "Ben")]
    one.fleet(one.problem.vehicles[0])
    other.van(1, max_stops=3)
    assert (vans(), "Vehicle 2 was not stored" in other.told[-1]) == ([("1",)], True)
    one.undo()
    assert vans("driver") == [("1", ""), ("Lorry", "Ben")]


def test_two_new_vans_of_one_id_are_both_kept(windows):
    one, other = windows
    one.add(id="3", driver="Ana")
    other.add(id="3", driver="Ben")
    other.van(2, driver="Cy")
    assert sorted(driver for _, driver in vans("driver")) == ["", "", "Ana", "Cy"]
    other.undo()
    other.undo()
    assert vans("driver")[2:] == [("3", "Ana")]


def test_a_van_keeps_its_depot_and_capacity_when_the_other_window_counts_differently(day, windows):
    day.write_text("name,lat,lon,demand_t\nDeli,52.1,5.1,0.3\n")
    one, other = windows[0], Window(day)
    one.fleet(*one.problem.vehicles, Vehicle(id="3", depot=1, capacity=(500,)), depots=(YARD, QUAY))
    other.fleet(*other.problem.vehicles, depots=(YARD, replace(QUAY, id="Mill")))
    model = FirmStore().setups()[0].model
    assert (model.depots[model.vehicles[2].depot].id, len(model.depots)) == ("Quay", 3)
    assert (model.units.load, [each.capacity for each in model.vehicles]) == (
        ("t",),
        [(0.9,), (0.9,), (0.5,)],
    )


def test_a_deleted_set_up_is_not_brought_back(windows):
    FirmStore().delete_setup("Mine")
    windows[0].add(id="3")
    assert (FirmStore().setups(), '"Mine" was not stored' in windows[0].told[-1]) == ([], True)


@contextlib.contextmanager
def locked():
    with contextlib.closing(sqlite3.connect(FirmStore().file, isolation_level=None)) as database:
        database.execute("BEGIN EXCLUSIVE")
        yield


def test_what_meets_a_lock_is_stored_later_even_after_the_day_is_closed(windows):
    window = windows[0]
    with locked():
        window.stop(notes="Gate 4711")
        window.add(id="3")
        window.close()
    (said,) = window.told
    assert ("locked" in said, "damaged" in said, book()) == (True, False, [])
    window.memory.retry()
    assert (book(), len(vans()), window.told[-1]) == ([(0, "Gate 4711")], 3, "")


def test_reading_waits_for_a_lock(day):
    with contextlib.ExitStack() as lock:
        lock.enter_context(locked())
        assert len(FirmStore(lambda read: lock.close() or read()).setups()) == 1


@pytest.mark.parametrize(
    ("pragma", "word"), [("max_page_count = 1", "full"), ("query_only = ON", "read-only")]
)
def test_a_full_or_read_only_store_is_called_that(day, monkeypatch, pragma, word):
    def connect(*given, real=sqlite3.connect, **named):
        (database := real(*given, **named)).execute(f"PRAGMA {pragma}")
        return database

    monkeypatch.setattr(store.sqlite3, "connect", connect)
    with pytest.raises(Obstructed, match=word):
        FirmStore().change_customers([Customer(name="Deli", notes="x" * 99_999)])


@pytest.mark.parametrize("error", [40.0, float("inf")])
def test_an_estimate_stays_one_and_is_hidden_from_earlier_releases(error):
    deli = Customer(name="Deli", position=Position(5, 52), likely_error=error)
    FirmStore().change_customers([deli])
    with contextlib.closing(sqlite3.connect(FirmStore().file)) as database:
        assert database.execute("SELECT lon, lat FROM customers").fetchall() == [(None, None)]
    assert FirmStore().customers() == [deli]


def test_only_another_s_save_counts_as_a_change_on_disk(windows, tmp_path):
    (one, other), path = windows, tmp_path / "day.routeswarm"
    files.save(one, path)
    files.load(other, path)
    os.utime(path, (1, 1))
    assert not files.changed_on_disk(other, path)
    one.stop(notes="Gate 4711")
    files.export(one, path)
    assert [files.changed_on_disk(each, path) for each in windows] == [False, True]
    path.unlink()
    assert not files.changed_on_disk(other, path)


def test_two_imports_keep_each_other_s_answers(day):
    one, other = (Session(open_source(day)) for _ in range(2))
    for session, entries in ((one, {"count": "3"}), (other, {"driver": "Ana"}), (one, {"count": "4"})):
        session.last.fleet = entries
        session.remember()
    assert Session(open_source(day)).last.fleet == {"count": "4", "driver": "Ana"}
