from dataclasses import replace

import pytest

from routeswarm.planner.fleet.draft import FleetDraft
from routeswarm.planner.fleet.names import one_each
from tests.problems import four_stops


@pytest.mark.parametrize("text", [
    "Ann, Bob, Cy", "Ann,Bob,Cy,", "Ann, Bob and Cy", "Ann, Bob, and Cy", "Ann / Bob / Cy", "Ann & Bob & Cy",
    "Ann\nBob\r\nCy\n", "Ann\tBob\tCy", "Ann|Bob|Cy", "Ann、Bob、Cy", "Ann + Bob + Cy", " Ann ;Bob; Cy; ",
])  # fmt: skip
def test_any_usual_separator_parts_names(text):
    assert one_each(text, None) == one_each(text, 3) == ["Ann", "Bob", "Cy"]


def test_a_name_may_hold_a_separator():
    assert one_each("Smith, John; Lee, Ann", 2) == ["Smith, John", "Lee, Ann"]
    assert one_each("Smith, John;", None) == one_each("Smith, John", 1) == ["Smith, John"]
    assert one_each("Sandy Anderson", None) == ["Sandy Anderson"]
    assert one_each("a+van@x.example, b@x.example", 2, are_names=False) == ["a+van@x.example", "b@x.example"]


@pytest.mark.parametrize("names", [("Smith, John", ""), ("", "A & B"), ("Ann, Bob, Cy",), ("A; B",)])
def test_names_from_a_file_come_through_the_editor_unchanged(names):
    problem = four_stops()
    fleet = tuple(replace(each, driver=name) for each, name in zip(problem.vehicles, names, strict=False))
    problem = replace(problem, vehicles=fleet)
    assert FleetDraft(problem).read() is problem
