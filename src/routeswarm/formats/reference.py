"""Best known values, from a folder's reference.csv and .sol files."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from routeswarm.formats.exports.sol import is_stated, stated_cost
from routeswarm.formats.plans import read_plan
from routeswarm.formats.plans.titled_rows import TitledRow, in_text
from routeswarm.formats.text import decode, read_bytes
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.travel.straight import Rounding

Figures = Mapping[str, float]  # by column

_FIGURE_COLUMNS = ("optimum", "best_known", "published_", "fewest_", "distance_at_", "paper_")
REFERENCE = "reference.csv"
SAME = 0.00005  # a smaller gap is shown as 0.00%, and comes from the decimals that a value is listed with


class BestKnown(NamedTuple):
    value: float | None = None
    vehicles: int | None = None  # only where the objective is the fewest vehicles


class Below(NamedTuple):
    """Why a plan's value is below the best known."""

    brief: str = ""  # for a table's cell
    words: str = ""


def best_known(
    path: Path, problem: Problem, rounding: Rounding, objective: str, figures: Figures
) -> BestKnown:
    """Return the folder's figure that was reached under this rounding and objective, or an empty one."""
    if objective == "vehicles":
        if rounding != "exact" or "fewest_vehicles" not in figures:
            return BestKnown()
        return BestKnown(figures.get("distance_at_fewest_vehicles"), round(figures["fewest_vehicles"]))
    if objective == "time" or (problem.has_costs and objective != "cost"):
        return BestKnown()
    columns = [f"{kind}_{rounding}" for kind in ("optimum", "best_known", "published_distance")]
    columns += ["optimum", "best_known"] if rounding == "exact" else []
    listed = next((figures[column] for column in columns if column in figures), None)
    return BestKnown(listed or _plan_value(path.with_suffix(".sol"), problem))


def _plan_value(path: Path, problem: Problem) -> float | None:
    """Return a .sol file's cost if it is valid and costs what it states, since it names no rounding."""
    try:
        reading = read_plan(path, problem)
    except InputError:
        return None
    if reading.faults or reading.plan.unserved or reading.stated_cost is None:
        return None
    timed = schedule(reading.plan)
    value = stated_cost(timed)
    return value if value and timed.valid and is_stated(value, reading.stated_cost) else None


def fleet_of(path: Path, problem: Problem, value: float, figures: Figures) -> int | None:
    """Return how many vehicles the plan of a best known value uses, if the folder tells."""
    if figures.get("distance_at_fewest_vehicles") == value and "fewest_vehicles" in figures:
        return round(figures["fewest_vehicles"])
    try:
        plan = read_plan(path.with_suffix(".sol"), problem).plan
    except InputError:
        return None
    return len(plan.routes) if abs(stated_cost(schedule(plan)) / value - 1) < SAME else None


def why_below(vehicles: int, fleet: int | None) -> Below:
    """Say why a plan lies below a best known value of its own rounding, whose plan uses `fleet` vehicles."""
    if fleet and fleet < vehicles:
        words = f"the best known may aim for the fewest vehicles, as it uses {fleet:,}, not {vehicles:,}"
        return Below("more vehicles", words)
    return Below("beats it", "beats the best known")


def read_reference(folder: Path) -> dict[str, Figures]:
    """Return the figures of the folder's reference.csv, if it has one, by instance name in lower case."""
    path = folder / REFERENCE
    if not path.is_file():
        return {}
    rows = in_text(decode(read_bytes(path), path).text, ["instance"], str(path))
    if rows is None:
        raise InputError('It needs a column "instance" and one of values, such as "best_known".', file=path)
    found: dict[str, Figures] = {}
    for row in rows:
        if name := row.cells.get("instance"):
            if row.surplus:
                raise row.error("It has more cells than headings. Correct it.")
            figures = {
                column: _figure(row, column) for column in row.cells if column.startswith(_FIGURE_COLUMNS)
            }
            if found.setdefault(name.casefold(), figures) != figures:
                raise row.error(f"{name} is listed twice. Keep one row.")
    return found


def _figure(row: TitledRow, column: str) -> float:
    cell = row.cells[column]
    if re.fullmatch(r"[0-9]{1,15}(\.[0-9]+|,[0-9]{1,2})?", cell) and (value := float(cell.replace(",", "."))):
        return value
    message = f'"{cell}" is not a plain number above 0, such as 1642.87. Correct it, or leave it empty.'
    raise row.error(message, column)
