"""What programs written against a release rely on. These lists may grow, but nothing may leave them."""

import dataclasses
import inspect
import re

import pytest

import routeswarm
from routeswarm.cli.main import build_parser
from routeswarm.formats.exports.options import EXPORT_OPTIONS
from routeswarm.planner.jobs.job import READ_OPTIONS, SOLVE_OPTIONS, open_job
from tests.commands import QUICK

NAMES = "InputError Problem Result Route Unserved read solve write"
READING = """fleet depots depot vehicles capacity sheet where skip first column unit coordinates decimal dates
    days encoding speed detour rounding matrix map osrm_server profile speed_factor
    avoid ferry_wait due_is_finish
    leave_at_shift_start customers now like service shift max_late split_orders addresses geocoder
    zones"""
INPUT = f"{READING} no_due_is_finish no_leave_at_shift_start"
SETTINGS = {"method": "hybrid", "objective": None, "balance": False, "seed": 1} | dict.fromkeys(
    ["seconds", "iterations", "target", "threads"]
)
SETTINGS |= {"use_all_vehicles": False, "margin": 0, "keep_drivers": False, "cluster": False}
SWARM = {
    "particles": None,
    "cognitive": 2,
    "social": 2,
    "inertia_start": 0.9,
    "inertia_end": 0.4,
    "crossover": 0.2,
    "max_velocity": 0.5,
}
EXPORT = "miles only_vehicle only_changed only_day compact paper navigation plan_date arrival_range"
FLAGS = {
    "solve": f"{INPUT} {EXPORT} json output history no_balance {' '.join(SETTINGS | SWARM)}",
    "inspect": f"{INPUT} miles json",
    "check": f"{INPUT} miles json objective margin",
    "bench": f"{INPUT} output only runs seed jobs seconds iterations threads method objective experiment",
}
CHOICES = {
    "solve --method": "hybrid paper",
    "solve --objective": "distance vehicles cost time",
    "solve --paper": "a4 letter legal",
    "solve --navigation": "google apple waze geo",
    "solve --profile": "car bicycle foot",
    "solve --rounding": "exact dimacs integer",
    "bench --method": "hybrid paper ga pso aco",
}
PLAN_KEYS = "distance distance_unit duration cost vehicles routes unserved broken warnings travel changes"
KEYS = {
    "Problem": "name stops depots vehicles coordinates total_demand load_units extra_columns travel warnings",
    "Result": f"{PLAN_KEYS} seconds iterations ending present",
    "Route": "vehicle stops distance start end trips late overtime",
    "Unserved": "id reason impossible",
}


def missing(released, present):
    return set(released.split()) - set(present)


@pytest.mark.parametrize("name", FLAGS)
def test_released_flags(command, name):
    flags = re.findall(r"--([a-z-]+)", command(name, "--help").out)
    assert not missing(FLAGS[name], [flag.replace("-", "_") for flag in flags])


@pytest.mark.parametrize("flag", CHOICES)
def test_released_choices(flag):
    name, option = flag.split()
    for choice in CHOICES[flag].split():
        parsed = build_parser().parse_args([name, "file", option, choice])
        assert getattr(parsed, option[2:]) in (choice, [choice])


def test_released_defaults(command):
    settings = dataclasses.asdict(open_job("four.txt", {}).settings)
    assert settings.items() >= SETTINGS.items()
    assert settings["swarm"].items() >= SWARM.items()


def test_released_json_keys_and_exit_statuses(command):
    solved = command("solve", "four.txt", "--vehicles", "1", "--json", "-o", "a.csv", *QUICK)
    checked = command("check", "four.txt", "a.csv", "--json")
    inspected = command("inspect", "four.txt", "--json")
    assert [ran.status for ran in (solved, checked, inspected, command("solve", "no.txt"))] == [3, 3, 0, 2]
    assert not missing(KEYS["Result"], solved.json)
    assert not missing(KEYS["Route"], solved.json["routes"][0])
    assert not missing(KEYS["Unserved"], solved.json["unserved"][0])
    assert not missing(f"{PLAN_KEYS} valid stated_cost", checked.json)
    assert not missing(KEYS["Problem"], inspected.json)


def test_released_api():
    assert not missing(NAMES, routeswarm.__all__)
    assert not missing(READING, READ_OPTIONS)
    assert not missing(EXPORT, EXPORT_OPTIONS)
    assert not missing(" ".join(SETTINGS | SWARM), SOLVE_OPTIONS)
    for name, attributes in KEYS.items():
        assert not missing(
            attributes, [field.name for field in dataclasses.fields(getattr(routeswarm, name))]
        )
    assert not missing("message file row column", dir(routeswarm.InputError("")))
    for name, arguments in {
        "read": "path",
        "solve": "problem on_progress stop",
        "write": "result path",
    }.items():
        assert not missing(arguments, inspect.signature(getattr(routeswarm, name)).parameters)
