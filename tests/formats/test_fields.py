"""Every declared field is held to the same round trips, so a new plain field is tested unasked."""

import csv
import dataclasses
import json
import math
from dataclasses import replace
from datetime import date

import pytest

from routeswarm.formats.fields.field import Field
from routeswarm.formats.fields.table import DEPOT, STOP, VEHICLE
from routeswarm.formats.options import options_from
from routeswarm.formats.project import Project, project_bytes, project_from
from routeswarm.formats.read import read_problem
from routeswarm.formats.tables.cells.entry import parse_field
from routeswarm.formats.tables.words.headers import meanings
from routeswarm.formats.write import write_plan
from routeswarm.gui.fleet.pages import PAGES
from routeswarm.model.data.days import Days
from routeswarm.model.data.fleet import RULES, Break, Vehicle
from routeswarm.model.data.places import FIRST, Depot, Label, OnDays, Position, Stop, Window
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.week.spreading import spread
from routeswarm.planner.editing.stop_fields import fields_of
from routeswarm.planner.fleet.draft import FleetDraft
from tests.problems import four_stops, plan_of

# For each type: a cell, its value, and how it is exported.
CELLS = {
    "label": ("Van", "Van", "Van"),
    "text": ("North", "North", "North"),
    "vehicle": ("V", "V", "V"),
    "words": ("Lift, cold", frozenset({"cold", "lift"}), "cold;lift"),
    "zones": ("South, North", frozenset({"North", "South"}), "North;South"),
    "number": ("2.5", 2.5, "2.5"),
    "whole": ("7", 7, "7"),
    "distance": ("1500 m", 1.5, "1.5"),
    "length": ("10 ft", 3.048, "3.048"),
    "weight": ("7500 kg", 7.5, "7.5"),
    "duration": ("1h30", 90, "90"),
    "moment": ("09:30", 570, "09:30"),
    "priority": ("high", 1, "1"),
    "rank": ("first", FIRST, "first"),
    "days": ("Mo/Do", Days(frozenset({0, 3})), "Mon;Thu"),
    "factor": ("80%", 0.8, "0.8"),
}
# A value for each field that has functions of its own.
IRREGULAR = {
    "likely_error": 60.0,
    "address": "1 Mill Road", "position": Position(1, 2), "matrix_row": 3, "extra": ("rear",),
    "demand": (2.0,), "pickup": (3.0,), "windows": (Window(1, 2), Window(5)), "pair": "J", "collects": True,
    "part_of": "7", "hours": Window(4, 9), "is_home": True, "capacity": (math.inf,), "depot": 1,
    "end_depot": None, "home": 1, "shift_start": 5.0, "shift_end": 50.0, "rest": Break(1, math.inf, 2),
    "days": Days(frozenset({0}), frozenset({date(2026, 3, 4)}), frozenset({2}), date(2026, 3, 2)),
    "visits": 2, "visits_per": 7, "min_gap": 3, "patterns": (frozenset({1, 4}),), "visit": 1, "day": None,
    "later_rests": (Break(3, 9, 1, (Window(4, 5),)),),
    "by_day": (OnDays(Days(frozenset({4})), (Window(3),), (1.0,), service=2.0),),
}  # fmt: skip


def plain(table):
    return pytest.mark.parametrize("field", [f for f in table.values() if f.is_plain], ids=lambda f: f.name)


def example(field):
    if field.type == "switch":
        word = "no" if field.default else "yes"
        return word, not field.default, word
    if field.choices:
        choice = next(choice for choice in field.choices if choice != field.default)
        return choice.upper(), choice, choice
    return CELLS[field.type]


def read(folder, stop=(), vehicle=(), days=None):
    """Read a day of one stop and one vehicle, which have these cells too."""
    place = {"id": "A", "type": "", "lat": "52.1", "lon": "5.1", "due": "23:00"} | dict(stop)
    depot = dict.fromkeys(place, "") | {"id": "D", "type": "depot", "lat": "52.0", "lon": "5.0"}
    for name, rows in (("stops", [depot, place]), ("fleet", [{"id": "V", "count": "1"} | dict(vehicle)])):
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows([rows[0], *(row.values() for row in rows)])
    return read_problem(folder / "stops.csv", options_from({"fleet": folder / "fleet.csv", "days": days}))


def saved(problem):
    return project_bytes(Project(plan_of(problem)))


def exported(problem, folder):
    write_plan(schedule(plan_of(problem, range(len(problem.stops)))), folder / "plan.csv")
    with (folder / "plan.csv").open(encoding="utf-8-sig", newline="") as file:
        return next(row for row in csv.DictReader(file) if row["id"] == problem.stops[0].id)


@pytest.mark.parametrize(("model", "table"), [(Stop, STOP), (Depot, DEPOT), (Vehicle, VEHICLE)])
def test_every_field_of_a_dataclass_is_declared(model, table):
    stored = {name for name, field in table.items() if field.stored}
    assert stored == {field.name for field in dataclasses.fields(model)}


def test_a_name_has_one_type_in_all_tables():
    fields = {(field.name, field.type) for table in (STOP, DEPOT, VEHICLE) for field in table.values()}
    assert len(fields) == len(dict(fields))


@plain(STOP)
def test_a_stop_s_field_is_read_typed_saved_and_exported(field, tmp_path):
    (text, value, cell), name = example(field), field.name
    pair = {"pickup_lat": "52.2", "pickup_lon": "5.2"} if name == "max_ride" else {}  # only a pair has a ride
    van = {"zones": text} if name == "zone" else {}  # a zone counts only where the fleet names it
    bare, problem = read(tmp_path, pair, van), read(tmp_path, pair | {name: text}, van)
    stop = problem.stops[0]
    assert getattr(stop, name) == value

    (column,) = (column for column in fields_of(problem) if column.name == name)
    assert getattr(column.enter(stop if name == "id" else bare.stops[0], text), name) == value
    assert getattr(column.enter(stop, column.show(stop)), name) == value
    assert project_from(saved(problem), "day").plan.problem.stops == problem.stops
    assert exported(problem, tmp_path)[name] == cell
    if name not in ("id", "name"):
        assert column.enter(stop, "") == bare.stops[0]
        assert name not in exported(bare, tmp_path)
        assert name not in json.loads(saved(bare))["problem"]["stops"][0]


@plain(VEHICLE)
def test_a_vehicle_s_field_is_read_typed_saved_and_exported(field, tmp_path):
    (text, value, cell), name = example(field), field.name
    days = "Mon-Fri" if name == "days" else None
    bare, problem = read(tmp_path, days=days), read(tmp_path, vehicle={name: text}, days=days)
    assert getattr(problem.vehicles[0], name) == value

    if field.type == "zones":  # the editor has these only on a day with zones
        bare = replace(bare, extra_columns=("Zone",))
    draft = FleetDraft(bare)
    form = [entry.key for column in PAGES["vehicles"].form(draft) for part in column for entry in part.fields]
    assert form.count(name) == 1
    for typed in ("" if value is False else text, FleetDraft(problem).vehicles[0].texts[name]):
        draft.vehicles[0].texts[name] = typed
        assert draft.read().vehicles == problem.vehicles
    assert project_from(saved(spread(problem)), "day").plan.problem.vehicles == spread(problem).vehicles
    if field.exported:
        header = f"vehicle_{name}" if name in STOP else name
        assert exported(problem, tmp_path)[header] == cell
        assert header not in exported(bare, tmp_path)
    assert name == "id" or name not in json.loads(saved(spread(bare)))["problem"]["vehicles"][0]


def test_a_project_keeps_every_field_at_once():
    def filled(model, table):
        fields = [field for field in table.values() if field.stored]
        return model(**{f.name: example(f)[1] if f.is_plain else IRREGULAR[f.name] for f in fields})

    day = four_stops()
    depots, vehicles = (*day.depots, filled(Depot, DEPOT)), (filled(Vehicle, VEHICLE),)
    day = replace(day, stops=(filled(Stop, STOP),), depots=depots, vehicles=vehicles, extra_columns=("Door",))
    opened = project_from(saved(day), "day").plan.problem
    assert (opened.stops, opened.depots, opened.vehicles) == (day.stops, day.depots, day.vehicles)


@pytest.mark.parametrize(
    ("header", "role", "names"),
    [
        ("Parking time", "stops", ["setup"]),
        ("Dwell time", "depots", ["service"]),
        ("Hourly cost", "fleet", ["cost_per_hour"]),
        ("Time", "stops", ["window", "service"]),
    ],
)
def test_the_declared_words_name_a_column(header, role, names):
    assert [meaning.field for meaning in meanings(header, role)] == names


@pytest.mark.parametrize(("text", "metres"), [("3,8", 3.8), ("12 feet", 3.6576), ("13'6\"", 4.1148), ("", 0)])
def test_a_length_is_read_in_metres_or_feet(text, metres):
    assert parse_field(Field("height", "length", default=0), text) == pytest.approx(metres)


@pytest.mark.parametrize(
    ("field", "text", "message"),
    [
        (Field("side", "choice", choices=("left", "right")), "up", "not one of left, right"),
        (Field("height", "length"), "3 kg", "not a length"),
        (VEHICLE["max_distance"], "-3", "negative"),
        (VEHICLE["max_stops"], "2.5", "not a whole number"),
        (VEHICLE["speed_factor"], "0", "not a factor"),
    ],
)
def test_a_typed_value_is_refused_as_in_a_file(field, text, message):
    with pytest.raises(InputError, match=message):
        parse_field(field, text)


@pytest.mark.parametrize(("model", "table"), [(Stop, STOP), (Depot, DEPOT), (Vehicle, VEHICLE)])
def test_free_text_is_a_label_in_the_model_and_so_sets_no_rule(model, table):
    labels = {each.name for each in dataclasses.fields(model) if each.type is Label}
    assert {name for name, field in table.items() if field.stored and field.type == "label"} <= labels
    assert all(table[name].default == "" for name in labels)


def test_every_field_of_a_vehicle_is_a_label_or_a_rule():
    labels = {each.name: "x" for each in dataclasses.fields(Vehicle) if each.name not in RULES}
    assert {"id", "driver"} <= set(labels)
    assert Vehicle(**labels, reload=True).unnamed == Vehicle(id="", reload=True)


def test_money_is_read_as_a_cost_but_not_as_a_distance(tmp_path):
    assert read(tmp_path, vehicle={"fixed_cost": "€5"}).vehicles[0].fixed_cost == 5
    with pytest.raises(InputError, match='"€5" is not a number'):
        read(tmp_path, vehicle={"max_distance": "€5"})


def test_a_week_has_cells_for_days_and_visits_which_a_day_lacks(tmp_path):
    week = read(tmp_path, days="Mon-Fri")
    columns, stop = {column.name: column for column in fields_of(week)}, week.stops[0]
    for name, text in (("days", "Mo/Do"), ("visits", "2x pro Woche"), ("min_gap", "3 days")):
        stop = columns[name].enter(stop, text)
        assert columns[name].enter(week.stops[0], columns[name].show(stop)) == columns[name].enter(
            week.stops[0], text
        )
    assert (stop.days.text, stop.visits, stop.visits_per, stop.min_gap) == ("Mon;Thu", 2, 7, 3)
    assert "days" not in {column.name for column in fields_of(read(tmp_path), every=True)}
