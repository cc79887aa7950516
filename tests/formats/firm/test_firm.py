import contextlib
import math
import sqlite3
import subprocess
import sys
from dataclasses import replace

import pytest

from routeswarm.formats.firm.customers import Customer, CustomerBook, customers_csv, learned, read_customers
from routeswarm.formats.firm.setups import Setup, equipped
from routeswarm.formats.firm.store import FirmStore
from routeswarm.model.data.fleet import Break, Vehicle
from routeswarm.model.data.places import Position, Stop, Window
from routeswarm.model.errors import InputError
from routeswarm.model.units import Units
from routeswarm.travel.roads import RoadSource
from tests.tiny_map import day

HERE, THERE = Position(10.0, 0.0), Position(10.01, 0.01)
DELI = Customer(
    name="=Deli",
    address="9 Mil Road",
    corrected="9 Mill Road",
    position=HERE,
    service=12.0,
    windows=(Window(480, 600), Window(840)),
    notes="Ring, then wait",
)


def test_today_s_file_wins_over_the_book():
    book, bare = CustomerBook([DELI]), Stop(id="7", name="=DELI", address="9 mil rd.")
    assert book.completed(bare) == replace(DELI.as_stop(), id="7", name="=DELI", extra=())
    full = replace(bare, position=THERE, service=3.0, windows=(Window(0, 60),), notes="Today only")
    assert book.completed(full) == full
    neighbour = book.completed(replace(bare, name="Florist"))
    assert (neighbour.position, neighbour.service, neighbour.notes) == (HERE, 0, "")


def test_a_correction_is_learned_but_not_a_delivery_elsewhere_or_an_order_s_window():
    book, read = CustomerBook(), Stop(id="1", name="Deli", address="1 Old Road", windows=(Window(0, 60),))
    moved, found = replace(read, address="2 New Road", position=THERE), replace(read, position=HERE)
    assert learned(book, read, read, moved) == Customer(
        name="Deli", address="1 Old Road", corrected="2 New Road", position=THERE
    )
    assert learned(book, read, found, moved) == Customer(name="Deli", address="2 New Road", position=THERE)
    assert learned(book, read, found, replace(found, windows=(Window(0, 90),))) is None


def test_the_book_comes_back_whole_from_the_store_and_from_its_export(tmp_path):
    customers = [Customer(address="1 Quay Street", service=4.5), DELI]
    FirmStore().change_customers(customers)
    assert FirmStore().customers() == customers
    (tmp_path / "book.csv").write_bytes(customers_csv(customers))
    assert b"\n'=Deli" in (tmp_path / "book.csv").read_bytes()
    assert read_customers(tmp_path / "book.csv") == (customers, ())


def test_a_book_that_may_have_been_misread_says_so(tmp_path):
    (tmp_path / "book.csv").write_bytes(
        "name,address\nCafé Müller,1 Quay Street\n".encode() + b"Ren\xe9,2 Quay Street\n"
    )
    customers, doubts = read_customers(tmp_path / "book.csv")
    assert (len(customers), len(doubts)) == (2, 1)


def test_set_ups_come_back_whole_with_the_last_used_first(tmp_path):
    problem = replace(day((0, 1)), vehicles=(Vehicle(id="Van", driver="Ana", rest=Break(690, 780, 30)),))
    source, store = RoadSource(extract=tmp_path / "town.osm.pbf", speed_factor=0.8), FirmStore()
    north = replace(Setup.of(problem, "North"), source=source, service=5.0, settings={"margin": 5})
    for setup in (north, south := Setup.of(problem, "South")):
        store.add_setup(setup)
    store.revise_setup("North", lambda stored: stored)
    assert store.setups() == [north, south]


@pytest.mark.parametrize(
    ("today", "kinds", "capacity"),
    [
        (("m3", "t"), ("m3", "t"), (6, 0.9)),
        (("kg",), ("kg", "m3"), (900, 6)),
        (("pallets",), ("pallets", "kg", "m3"), (math.inf, 900, 6)),
    ],
)
def test_capacities_follow_the_units_of_today_s_loads(today, kinds, capacity):
    model = replace(day(), vehicles=(Vehicle(id="1", capacity=(900, 6)),), units=Units(load=("kg", "m3")))
    problem = equipped(replace(day((0, 1)), vehicles=(), units=Units(load=today)), model)
    assert (problem.units.load, problem.vehicles[0].capacity) == (kinds, pytest.approx(capacity))
    assert bool(problem.warnings) == ("pallets" in today)


def test_a_kill_in_the_middle_of_a_change_leaves_the_book_as_it_was():
    FirmStore().change_customers([DELI])
    program = f"""
import os
from routeswarm.formats.firm.store import Customer, FirmStore
def many():
    yield from (Customer(name=str(number), notes="x" * 50_000) for number in range(100))
    os._exit(9)
FirmStore().change_customers(many(), [{DELI.key}])
"""
    assert subprocess.run([sys.executable, "-c", program]).returncode == 9
    assert FirmStore().file.stat().st_size > 1e6  # the unfinished change had reached the file
    assert FirmStore().customers() == [DELI]


@pytest.mark.parametrize("words", ["newer RouteSwarm", "damaged"])
def test_a_newer_or_damaged_store_is_named_and_left_alone(words):
    (store := FirmStore()).change_customers([DELI])
    with contextlib.closing(sqlite3.connect(store.file)) as database:
        database.execute("PRAGMA user_version = 2")
    if words == "damaged":
        store.file.write_bytes(b"no database" * 99)
    before = store.file.read_bytes()
    for use in (store.setups, lambda: store.change_customers([DELI])):
        with pytest.raises(InputError, match=words):
            use()
    assert store.file.read_bytes() == before
