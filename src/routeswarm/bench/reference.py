"""Best known values, from a folder's reference.csv and .sol files."""

import csv
import io
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from routeswarm.formats.text import decode, read_bytes
from routeswarm.model.errors import InputError
from routeswarm.model.plan import RELOAD, Plan, Route
from routeswarm.model.problem import Problem
from routeswarm.model.schedule import schedule
from routeswarm.solver.settings import Objective
from routeswarm.travel.straight import Rounding

Figures = Mapping[str, float]  # by column

_FIGURE_COLUMNS = ("optimum", "best_known", "published_", "fewest_", "distance_at_", "paper_")
_SAME_COST = 2e-5  # relative: some sets state a cost with every leg rounded to three decimals
_SCALES = (1, 10, 100, 1000, 0.01)  # of a stated cost to the real one, in the published sets


class BestKnown(NamedTuple):
    value: float | None = None
    vehicles: int | None = None  # only where the objective is the fewest vehicles


def best_known(
    path: Path, problem: Problem, rounding: Rounding, objective: Objective, figures: Figures
) -> BestKnown:
    """Empty unless the folder has a figure that was reached under this rounding and objective."""
    if objective == "vehicles":
        if rounding != "exact" or "fewest_vehicles" not in figures:
            return BestKnown()
        return BestKnown(figures.get("distance_at_fewest_vehicles"), round(figures["fewest_vehicles"]))
    if problem.has_costs and objective != "cost":
        return BestKnown()
    columns = [f"{kind}_{rounding}" for kind in ("optimum", "best_known", "published_distance")]
    columns += ["optimum", "best_known"] if rounding == "exact" else []
    listed = next((figures[column] for column in columns if column in figures), None)
    return BestKnown(listed or _plan_value(path.with_suffix(".sol"), problem))


def _plan_value(path: Path, problem: Problem) -> float | None:
    """A .sol file does not name its rounding: it counts if it is valid and costs what it states."""
    if not path.is_file():
        return None
    text = decode(read_bytes(path), path).text
    stated = re.search(r"^\s*Cost\s*:?\s*(\d+\.?\d*)", text, re.IGNORECASE | re.MULTILINE)
    plan = _plan(text, problem)
    if not stated or not plan or plan.unserved or not (timed := schedule(plan)).valid:
        return None
    value = timed.cost if problem.has_costs else timed.distance
    agrees = (
        math.isclose(value * scale, float(stated[1]), rel_tol=_SAME_COST, abs_tol=0.005) for scale in _SCALES
    )
    return value if value and any(agrees) else None


def _plan(text: str, problem: Problem) -> Plan | None:
    depots = len(problem.depots)
    routes = []
    for number, places in re.findall(r"Route #(\d+):([\d ]*)", text):
        visits = tuple(max(RELOAD, int(place) - depots) for place in places.split())
        if visits:
            if not 0 < int(number) <= len(problem.vehicles) or max(visits) >= len(problem.stops):
                return None
            routes.append(Route(int(number) - 1, visits))
    return Plan(problem, tuple(routes))


def read_reference(folder: Path) -> dict[str, Figures]:
    """By instance name in lower case; empty if the folder has no reference.csv."""
    path = folder / "reference.csv"
    if not path.is_file():
        return {}
    text = decode(read_bytes(path), path).text
    for separator in ",;\t|":
        try:
            rows = list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True))
        except csv.Error:
            continue
        for index, row in enumerate(rows):
            header = ["_".join(cell.casefold().split()) for cell in row]
            if "instance" in header and len(header) > 1:
                return _by_instance(path, header, dict(enumerate(rows[index + 1 :], index + 2)))
    raise InputError('It needs a column "instance" and one of values, such as "best_known".', file=path)


def _by_instance(path: Path, header: list[str], rows: Mapping[int, list[str]]) -> dict[str, Figures]:
    found: dict[str, Figures] = {}
    for number, row in rows.items():
        cells = {column: cell.strip() for column, cell in zip(header, row, strict=False) if cell.strip()}
        if name := cells.get("instance", "").casefold():
            if any(cell.strip() for cell in row[len(header) :]):
                raise InputError("It has more cells than headings. Correct it.", file=path, row=number)
            figures = {
                column: _figure(cell, path, number, column)
                for column, cell in cells.items()
                if column.startswith(_FIGURE_COLUMNS)
            }
            if found.setdefault(name, figures) != figures:
                raise InputError(f"{cells['instance']} is listed twice. Keep one row.", file=path, row=number)
    return found


def _figure(cell: str, path: Path, row: int, column: str) -> float:
    if re.fullmatch(r"\d{1,15}(\.\d+|,\d{1,2})?", cell) and (value := float(cell.replace(",", "."))):
        return value
    message = f'"{cell}" is not a plain number above 0, such as 1642.87. Correct it, or leave it empty.'
    raise InputError(message, file=path, row=row, column=column)
