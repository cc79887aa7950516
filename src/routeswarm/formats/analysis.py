"""Everything that reading a file finds, gathered rather than raised, so that it can be shown at once."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from routeswarm.formats.instances.recognition import pasted_instance, read_instance
from routeswarm.formats.options import NO_OPTIONS, ReadOptions, options_from
from routeswarm.formats.tables.columns.days.headed import chosen_loads
from routeswarm.formats.tables.columns.meanings import IGNORE, pins, split_role
from routeswarm.formats.tables.columns.table import Column, Reading, Table
from routeswarm.formats.tables.findings import BadCell, Note, Question, column_choice, quoted
from routeswarm.formats.tables.problem.assemble import Result, from_instance, from_tables
from routeswarm.formats.tables.problem.book import all_sheets
from routeswarm.formats.tables.sheets.source import Source, pasted_source
from routeswarm.formats.tables.words.fields import LOADS, Role
from routeswarm.formats.text import read_bytes
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError

__all__ = ["Analysis", "Source", "analyse", "open_source", "pasted_source", "with_mapping"]

SUPPLIED_LATER = ("depot", "fleet")  # questions that the window can also settle once the problem is open
_MAPPING_VERSION = 1
_REMEMBERED = ("coordinates", "decimal", "dates", "encoding")


@dataclass(frozen=True, kw_only=True)
class Analysis:
    options: ReadOptions
    error: InputError | None  # why reading could not go on
    problem: Problem | None  # with bad cells as if empty, and each question's first choice
    stop_rows: tuple[int, ...]
    tables: Mapping[Role, Table]  # none for a benchmark instance
    sheets: tuple[str, ...]
    units: Mapping[str, str]
    questions: tuple[Question, ...]
    bad_cells: tuple[BadCell, ...]
    notes: tuple[Note, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(note.text for note in self.notes)

    @property
    def readable(self) -> bool:
        is_blocked = any(asked.blocks == "reading" for asked in self.questions)
        return not (self.error or self.must_be_mended or is_blocked)

    @property
    def must_be_mended(self) -> bool:
        """Whether a bad cell keeps the file from opening, rather than costing only its own order."""
        return not all(cell.costs_row for cell in self.bad_cells)

    @property
    def ready(self) -> bool:
        return self.readable and all(
            asked.blocks == "nothing" or asked.key in SUPPLIED_LATER for asked in self.questions
        )

    @property
    def clean(self) -> bool:
        return self.readable and not self.questions and not self.suspicious

    @property
    def suspicious(self) -> bool:
        return any(note.suspicious for note in self.notes)

    @property
    def suspicious_rows(self) -> frozenset[int]:
        return frozenset(row for note in self.notes for row in note.rows)

    @property
    def sheet(self) -> str:
        return self.tables["stops"].sheet.name if "stops" in self.tables else ""

    @property
    def signature(self) -> str:
        """A digest that is the same for every file with these headers."""
        table = self.tables.get("stops")
        if not (table and table.has_header):
            return ""
        own = [header for index, header in enumerate(table.headers) if not table.is_borrowed(index)]
        return hashlib.sha256("\n".join(own).casefold().encode()).hexdigest()[:24]

    @property
    def mapping(self) -> dict[str, Any]:
        """What the planner said that would hold for the next file with these headers, as JSON values."""
        file = self.tables["stops"].sheet.file if "stops" in self.tables else ""
        own = [role for role, table in self.tables.items() if table.sheet.file == file]
        pairs = [pair for pair in self.options.column if split_role(pair[0])[0] in own]
        if file and chosen_loads(self.tables["stops"]):  # the next file may be for another day
            pairs = [(name, header) for name, header in pairs if not name.startswith("demand")]
        return {
            "version": _MAPPING_VERSION,
            "column": [list(pair) for pair in pairs],
            "unit": [list(pair) for pair in dict(self.options.unit).items()],
            **{name: getattr(self.options, name) for name in _REMEMBERED if getattr(self.options, name)},
        }

    @property
    def cells_to_correct(self) -> list[BadCell]:
        """A customer's bad cell once, however many orders show it. Those that refuse the file come first."""
        found: dict[object, BadCell] = {}
        for cell in sorted(self.bad_cells, key=lambda cell: cell.costs_row):
            found.setdefault((self.tables[cell.role].origin(cell.row, cell.column or 0), cell.message), cell)
        return list(found.values())

    def name_cell(self, cell: BadCell) -> str:
        """Name a cell like 'Row 4, column "Due"', with its sheet if that is not the stops'."""
        table = self.tables[cell.role]
        if cell.column is None:
            return table.name_rows([cell.row])
        sheet, row, _ = table.origin(cell.row, cell.column)
        where = table.name_rows([row]) if sheet is table.sheet else f"Row {row} of {sheet.label}"
        return f"{where}, column {quoted(table.headers[cell.column])}"

    def with_column(self, role: Role, index: int, field: str) -> ReadOptions:
        """Return options that give one column this meaning, or none. The other loads keep theirs."""
        table = self.tables[role]
        header = table.headers[index]
        pairs = pins(table, Column(index, header, field)) if field in LOADS else ((field or IGNORE, header),)
        return column_choice("", role, *pairs).apply(self.options)

    def with_unit(self, what: str, unit: str) -> ReadOptions:
        return replace(self.options, unit=tuple((dict(self.options.unit) | {what: unit}).items()))


def with_mapping(options: ReadOptions, mapping: Any) -> ReadOptions:
    """Return the options with a stored mapping beneath them, unless it is damaged or from a later version."""
    try:
        if mapping["version"] != _MAPPING_VERSION:
            return options
        stored = options_from({name: mapping.get(name) for name in ("column", "unit", *_REMEMBERED)})
    except (InputError, LookupError, TypeError, AttributeError):
        return options
    single = {name: getattr(options, name) or getattr(stored, name) for name in _REMEMBERED}
    return replace(options, column=stored.column + options.column, unit=stored.unit + options.unit, **single)


def open_source(path: str | PathLike[str]) -> Source:
    return Source(str(path), read_bytes(Path(path)))


def analyse(source: Source, options: ReadOptions = NO_OPTIONS, *, is_shown: bool = True) -> Analysis:
    reading, error = Reading(source, options, is_shown), None
    try:
        problem, rows = _read(reading)
    except InputError as raised:
        problem, rows, error = None, (), raised
    findings = reading.findings
    notes = (*(Note(text) for text in (problem.warnings if problem else ())), *findings.notes)
    roles = list(reading.tables)
    return Analysis(
        options=options,
        error=error,
        problem=problem and replace(problem, warnings=tuple(note.said for note in notes)),
        stop_rows=rows,
        tables={
            role: replace(table, rows=table.listed or table.rows) for role, table in reading.tables.items()
        },
        sheets=reading.sheets,
        units=reading.units,
        questions=tuple(findings.questions.values()),
        bad_cells=tuple(
            sorted(
                set(findings.bad_cells), key=lambda cell: (roles.index(cell.role), cell.row, cell.column or 0)
            )
        ),
        notes=notes,
    )


def _read(reading: Reading) -> Result:
    text, path = reading.source.text(reading.options.encoding), Path(reading.source.file)
    if not (text or reading.options.sheet):  # a workbook
        text = pasted_instance(all_sheets(reading)[0].rows)
    if problem := read_instance(text, path, reading.options):
        return from_instance(reading, problem)
    return from_tables(reading)
