"""Reads a plan back for its problem: a .sol file, a routes table or workbook, JSON, or another project.

Only who visits what, in which order, is taken from the file. Times and loads are worked out anew.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from routeswarm.formats.exports.workbook import ALL_STOPS, NUMBER
from routeswarm.formats.plans.by_id import read_project_plan, read_table_plan
from routeswarm.formats.plans.partial_plan import Reading
from routeswarm.formats.plans.results import is_result, result_rows
from routeswarm.formats.plans.sol import is_sol, read_sol
from routeswarm.formats.plans.titled_rows import TitledRow, in_text, under_titles
from routeswarm.formats.project import is_project, read_project
from routeswarm.formats.tables.sheets.workbook import is_workbook, read_workbook
from routeswarm.formats.text import decode, read_bytes
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError

__all__ = ["Reading", "read_plan"]

_NEEDED = ("vehicle", "id")
_SHOWN = ("vehicle", "no.", "stop")
_UNSERVED = ("id", "reason")  # that sheet of a workbook names no vehicles


def read_plan(path: Path, problem: Problem) -> Reading:
    """Read a plan. Raises InputError if the file is none, or names what the problem does not have."""
    if is_project(path):
        return read_project_plan(read_project(path).plan, path, problem)
    data, shown = read_bytes(path), None
    if is_workbook(data):
        sheets = read_workbook(data, str(path))
        tables = [
            under_titles(sheet.rows, _NEEDED, sheet.title) or under_titles(sheet.rows, _UNSERVED, sheet.title)
            for sheet in sheets
        ]
        shown = next((under_titles(s.rows, _SHOWN, s.title) for s in sheets if s.name == ALL_STOPS), None)
    else:
        text = decode(data, path).text
        tables = [result_rows(text, str(path)) if is_result(text) else in_text(text, _NEEDED, str(path))]
        if tables == [None] and is_sol(text):
            return read_sol(text, path, problem)
    if all(table is None for table in tables):
        raise InputError(
            'It is not a plan. Give a table with the columns "vehicle" and "id", or a .sol file with lines '
            'like "Route #1: 5 3 7". The problem comes first: check FILE PLAN.',
            file=path,
        )
    rows = [row for table in tables for row in table or ()]
    reading = read_table_plan(rows, problem)
    if shown and _differs(shown, rows):
        differs = f'The sheet "{ALL_STOPS}" differs from the vehicles\' own sheets. Only theirs were checked.'
        return replace(reading, warnings=(*reading.warnings, differs))
    return reading


def _differs(shown: Sequence[TitledRow], rows: Sequence[TitledRow]) -> bool:
    """Return whether the sheet of all stops has other visits than the vehicles' sheets."""
    planned = [row for row in rows if row.cells.get("type") == "stop"]
    visit = ("vehicle", NUMBER if any(NUMBER in row.cells for row in planned) else "sequence", "id")
    return _visits((row for row in shown if "no." in row.cells), _SHOWN) != _visits(planned, visit)


def _visits(rows: Iterable[TitledRow], titles: Sequence[str]) -> Counter[tuple[str | None, ...]]:
    return Counter(tuple(map(row.cells.get, titles)) for row in rows)
