"""A project leaves out a field at its default, so a changed default would change every stored project."""

import math
from dataclasses import replace

import msgspec
import pytest

from routeswarm.formats.project.records import DEPOTS, STOPS, VEHICLES
from routeswarm.gui.fleet.quick_form import FleetForm
from routeswarm.model.units import Units
from routeswarm.planner.importing import memory
from tests.problems import four_stops

PLACE = {
    "name": "", "address": "", "position": None, "matrix_row": None, "service": 0, "notes": "", "extra": (),
}  # fmt: skip
DEPOT = PLACE | {"hours": (0, math.inf), "is_home": False}
STOP = PLACE | {
    "demand": (), "pickup": (), "windows": (), "release": 0, "priority": 0, "skills": frozenset(), "pair": "",
    "collects": False, "max_ride": math.inf, "max_late": 0, "rank": None, "setup": 0, "required_vehicle": "",
    "part_of": "",
}  # fmt: skip
VEHICLE = {
    "driver": "", "capacity": (), "depot": 0, "end_depot": 0, "shift_start": 0, "shift_end": math.inf,
    "max_duration": math.inf, "max_distance": math.inf, "max_stops": None, "fixed_cost": 0, "cost_per_km": 0,
    "cost_per_hour": 0, "skills": frozenset(), "rest": None, "reload": False, "available": True, "home": None,
    "speed_factor": 1, "max_overtime": 0,
}  # fmt: skip


@pytest.mark.parametrize(("records", "pinned"), [(DEPOTS, DEPOT), (STOPS, STOP), (VEHICLES, VEHICLE)])
def test_released_fields_keep_their_names_and_defaults(records, pinned):
    restored = records.restored(msgspec.convert({"id": "A"}, records.type))
    assert {name: getattr(restored, name) for name in pinned} == pinned
    assert set(pinned) < set(records.type.__struct_fields__)


@pytest.mark.parametrize(
    ("records", "damage"),
    [
        (STOPS, {"service": -1}),
        (STOPS, {"max_late": None}),
        (STOPS, {"priority": 1e19}),
        (STOPS, {"rank": "middle"}),
        (STOPS, {"windows": [[0, 1], [2, 3, 4]]}),
        (STOPS, {"sevrice": 5}),
        (DEPOTS, {"hours": [None, 5]}),
        (VEHICLES, {"speed_factor": 0}),
        (VEHICLES, {"max_stops": 1.5}),
        (VEHICLES, {"depot": None}),
        (VEHICLES, {"rest": {"earliest": 1, "latest": 2}}),
    ],
)
def test_a_damaged_value_is_refused(records, damage):
    with pytest.raises(msgspec.ValidationError, match=next(iter(damage))):
        msgspec.convert({"id": "A"} | damage, records.type)


@pytest.mark.parametrize(("unit", "label"), [("kg", "Capacity (kg)"), ("", "Capacity")])
def test_fleet_entries_that_were_remembered_by_label_still_fill_the_form(qtbot, unit, label):
    typed = {"Number of vehicles": "3", label: "40", "Capacity (m3)": "9", "They are called": "Van"}
    memory.remember("headers", memory.Layout(fleet=typed | {"Shift ends": "17:00"}))
    day = replace(four_stops(), vehicles=(), units=Units(load=(unit,), minutes=True, clock=True))
    qtbot.addWidget(form := FleetForm(None, day, memory.recall("headers").fleet))
    vehicles = [(vehicle.id, vehicle.capacity, vehicle.shift_end) for vehicle in form.problem.vehicles]
    assert vehicles == [(f"Van-{number}", (40,), 1020) for number in (1, 2, 3)]
