import threading
from pathlib import Path

import pytest

import routeswarm
from tests.commands import QUICK


def test_the_public_names():
    assert routeswarm.__all__ == [
        "InputError",
        "Problem",
        "Result",
        "Route",
        "Unserved",
        "read",
        "solve",
        "write",
    ]
    assert [getattr(routeswarm, name).__name__ for name in routeswarm.__all__] == routeswarm.__all__


def test_read_solve_write_agree_with_the_commands(command):
    problem = routeswarm.read("four.txt", first=3)
    assert problem.to_dict() == command("inspect", "four.txt", "--first", "3", "--json").json
    reports = []
    result = routeswarm.solve(
        problem, iterations=2, threads=1, on_progress=lambda *told: reports.append(told)
    )
    printed = command("solve", "four.txt", "--first", "3", "--json", *QUICK).json
    assert result.to_dict() | {"seconds": 0} == printed | {"seconds": 0}
    assert (result.distance, result.vehicles, reports[-1][1]) == (18, 2, 18)
    routeswarm.write(result, "a.sol")
    assert Path("a.sol").read_text().endswith("Cost 18\n")


def test_stop_ends_the_run_with_a_plan(command):
    stop = threading.Event()
    result = routeswarm.solve(
        routeswarm.read("four.txt"), seconds=60, threads=1, stop=stop, on_progress=lambda *_: stop.set()
    )
    assert (result.ending, result.unserved) == ("stopped", [])


def test_mistakes_are_named(command):
    with pytest.raises(TypeError, match="no option 'trucks'"):
        routeswarm.read("four.txt", trucks=2)
    with pytest.raises(TypeError, match="takes the Problem"):
        routeswarm.solve("four.txt")
    with pytest.raises(routeswarm.InputError, match="seed"):
        routeswarm.solve(routeswarm.read("four.txt"), seed="one")
    with pytest.raises(routeswarm.InputError) as refusal:
        routeswarm.read("missing.txt")
    assert refusal.value.file == "missing.txt"
