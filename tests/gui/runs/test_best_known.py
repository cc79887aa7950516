import dataclasses

import pytest

from routeswarm.formats.read import read_problem
from routeswarm.gui.runs.best_known import Known, look_up
from tests.commands import FOUR
from tests.problems import with_stop


@pytest.fixture
def source(tmp_path):
    (tmp_path / "four.txt").write_text(FOUR.replace("2 10", "2 20"), "utf-8")
    return tmp_path / "four.txt"


@pytest.mark.parametrize(
    ("name", "text", "value", "words"),
    [
        ("reference.csv", "instance,best_known\nfour,23", 23, "reference.csv"),
        ("reference.csv", "instance,optimum_dimacs\nfour,23.2", 23.2, "under dimacs rounding"),
        ("four.sol", "Route #1: 1 2\nRoute #2: 3 4\nCost 24", 24, "four.sol"),
        ("four.sol", "Route #1: 1 2 3 4\nCost 23.2", 16 + 52**0.5, "four.sol, measured with these distances"),
    ],
)
def test_the_value_says_where_it_comes_from(source, name, text, value, words):
    source.with_name(name).write_text(text, "utf-8")
    assert look_up(source, read_problem(source), "distance")[:3] == (pytest.approx(value), words, None)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("reference.csv", "a,b\n1,2"),
        ("reference.csv", "instance,best_known\nfive,9"),
        ("four.sol", "Route #1: 1"),
    ],
)
def test_a_file_that_does_not_fit_gives_none(source, name, text):
    source.with_name(name).write_text(text, "utf-8")
    assert look_up(source, read_problem(source), "distance") is None


def test_an_edited_problem_or_another_aim_has_none(source):
    source.with_name("reference.csv").write_text("instance,best_known\nfour,23", "utf-8")
    problem = read_problem(source)
    assert look_up(source, problem, "time") is None
    for edited in with_stop(problem, 0, service=9.0), dataclasses.replace(problem, stops=problem.stops[:3]):
        assert look_up(source, edited, "distance") is None


def test_only_a_whole_plan_with_as_many_vehicles_has_a_gap():
    known = Known(100.0, "", vehicles=3)
    assert [known.gap(*plan) for plan in ((150, 3, 0), (90, 4, 0), (90, 3, 1))] == [0.5, None, None]


@pytest.mark.parametrize(
    ("name", "text", "vehicles", "words"),
    [
        ("reference.csv", "instance,best_known\nfour,25", 1, "beats the best known"),
        ("reference.csv", "instance,optimum_dimacs\nfour,25", 1, "is for dimacs rounding"),
        ("four.sol", "Route #1: 1 2 3 4\nCost 22", 1, "is for another rounding"),
        ("four.sol", "Route #1: 1 2\nRoute #2: 3 4\nCost 24", 2, "beats the best known"),
        ("four.sol", "Route #1: 1 2\nRoute #2: 3 4\nCost 24", 3, "fewest vehicles, as it uses 2, not 3"),
        (
            "reference.csv",
            "instance,best_known,fewest_vehicles,distance_at_fewest_vehicles\nfour,25,1,25",
            2,
            "fewest vehicles, as it uses 1, not 2",
        ),
    ],
)
def test_a_negative_gap_says_why(source, name, text, vehicles, words):
    source.with_name(name).write_text(text, "utf-8")
    known = look_up(source, read_problem(source), "distance")
    assert known.why_below(-0.01, vehicles).words.endswith(words)
    assert [known.why_below(gap, vehicles).words for gap in (None, -1e-6, 0.01)] == ["", "", ""]
