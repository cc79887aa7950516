"""Reads the CVRPLIB solution form; `exports.sol` says what its numbers mean."""

import re
from pathlib import Path

from routeswarm.formats.exports.sol import has_uniform_fleet
from routeswarm.formats.plans.partial_plan import Draft, Reading
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError

_ROUTE = re.compile(r"route\s*#?\s*([0-9]{1,9})\s*:(.*)", re.IGNORECASE)
_UNSERVED = re.compile(r"unserved\s*:(.*)", re.IGNORECASE)
_COST = re.compile(r"cost\s*:?\s*([0-9]{1,20}([.,][0-9]+)?)", re.IGNORECASE)
_LIKE_A_ROUTE = re.compile(r"route\s*[#:0-9]|[0-9\s]+$", re.IGNORECASE)


def _lines(text: str) -> list[str]:
    return [line.strip(' \t\xa0",;') for line in text.split("\n")]


def is_sol(text: str) -> bool:
    return any(_ROUTE.match(line) or _UNSERVED.match(line) for line in _lines(text))


def read_sol(text: str, path: Path, problem: Problem) -> Reading:
    if problem.period:
        raise InputError("A .sol file holds one day, and this problem has several. Give a table.", file=path)
    draft, cost = Draft(problem), None
    alike, taken = has_uniform_fleet(problem), set()
    for row, line in enumerate(_lines(text), 1):
        try:
            if route := _ROUTE.match(line):
                number = int(route[1])
                known = 1 <= number <= len(problem.vehicles) and not (alike and number in taken)
                draft.add_route(route[1], number - 1 if known else None, _places(route[2], problem))
                taken.add(number)
            elif unserved := _UNSERVED.match(line):
                stops = (place - len(problem.depots) for place in _places(unserved[1], problem))
                draft.unserved.update(stop for stop in stops if stop >= 0)
            elif stated := _COST.fullmatch(line):
                cost = float(stated[1].replace(",", "."))
            elif _LIKE_A_ROUTE.match(line):
                raise ValueError('Write each route on one line, like "Route #1: 5 3 7".')
        except ValueError as error:
            raise InputError(str(error), file=path, row=row) from None
    return draft.finish(stated_cost=cost)


def _places(text: str, problem: Problem) -> list[int]:
    words, first, last = re.findall(r"[^\s,;]+", text), len(problem.depots), len(problem.places) - 1
    for word in words:
        if not (re.fullmatch("[0-9]{1,9}", word) and int(word) <= last):
            raise ValueError(
                f'"{word[:40]}" is not a stop: they are numbered {first} to {last}. '
                "Check that the plan belongs to this problem."
            )
    return list(map(int, words))
