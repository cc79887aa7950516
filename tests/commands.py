"""Runs the commands in this process, on an instance small enough to check by hand."""

import json
from typing import NamedTuple

import pytest

from routeswarm.__main__ import run

QUICK = ("--iterations", "2", "--threads", "1")

# The problem of `problems.four_stops`. The optimum is 24: routes 1-2 and 3-4.
FOUR = """four

VEHICLE
NUMBER CAPACITY
2 10

CUSTOMER
CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME
0 0 0 0 0 100 0
1 3 0 5 0 100 1
2 3 4 5 0 100 1
3 -3 0 5 0 100 1
4 -3 -4 5 0 100 1
"""


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Works in an empty folder that holds four.txt."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "four.txt").write_text(FOUR)

    def ran(*words):
        return Ran(run(list(map(str, words))), *capsys.readouterr())

    return ran
