"""Reads a problem from any file but a project, telling formats apart by their contents."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from routeswarm.formats.options import NO_OPTIONS, ReadOptions, flag
from routeswarm.formats.solomon import is_solomon, read_solomon
from routeswarm.formats.text import decode, read_bytes
from routeswarm.formats.vrplib import is_vrplib, read_vrplib
from routeswarm.model.errors import InputError
from routeswarm.model.problem import Problem


def read_problem(path: str | PathLike[str], options: ReadOptions = NO_OPTIONS) -> Problem:
    """The problem may lack depots and vehicles; `require_solvable` says how to give them."""
    path = Path(path)
    text = decode(read_bytes(path), path, options.encoding).text
    if is_vrplib(text):
        problem = read_vrplib(text, path, options)
    elif is_solomon(text):
        problem = read_solomon(text, path, options)
    else:
        raise InputError("It is not a Solomon or VRPLIB file.", file=path)
    return replace(problem, stops=problem.stops[: options.first])


def require_solvable(problem: Problem) -> None:
    """Raises InputError, naming the flags that supply it, if the problem lacks what solving needs."""
    if not problem.depots:
        raise InputError(f"There is no depot. Give {flag('depot', '...')} or {flag('depots', '...')}.")
    if not problem.vehicles:
        raise InputError(f"There is no fleet. Give {flag('vehicles', '...')} or {flag('fleet', '...')}.")
