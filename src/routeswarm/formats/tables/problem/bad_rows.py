"""A bad cell costs its own order, which is unserved with the reason. The rest of the file is planned."""

from collections import defaultdict

from routeswarm.formats.tables.cells.contents import key_of
from routeswarm.formats.tables.cells.numbers import is_blank
from routeswarm.formats.tables.columns.table import Reading, Table
from routeswarm.formats.tables.findings import BadCell
from routeswarm.formats.tables.problem.draft import Draft
from routeswarm.formats.tables.sheets.json_records import DAMAGED
from routeswarm.model.data.notices import Notice, OmittedOrder
from routeswarm.model.errors import InputError
from routeswarm.model.facts import Fact

_SHOWN = 10  # reasons in the warning


def omit_bad_rows(reading: Reading, table: Table, draft: Draft) -> None:
    """Move the stops that are closed or have a bad cell, and their partners, to the omitted orders.

    A bad cell of a depot, or of a column that is bad throughout, is left to refuse the file.
    """
    findings, planned = reading.findings, set(draft.rows)
    cells = [
        cell
        for cell in findings.bad_cells
        if cell.role == "stops" and table.merged.get(cell.row, cell.row) in planned
    ]
    if cells and _spoil_the_file(table, cells, planned):
        return
    closed = {row: why for (role, row), why in findings.closed.items() if role == "stops" and row in planned}
    reasons = _reasons(table, cells) | closed
    if not reasons:
        return
    partners = _partners(table, draft, reasons)
    if planned <= {*reasons, *partners}:
        if cells:
            return
        raise InputError(f"No stop is left: {next(iter(closed.values()))}.", file=table.title)
    settled = set(cells)
    findings.bad_cells = [cell._replace(costs_row=cell in settled) for cell in findings.bad_cells]
    _omit(reading, table, draft, reasons | partners)


def _spoil_the_file(table: Table, cells: list[BadCell], planned: set[int]) -> bool:
    """Return whether most rows are bad in one column, which points to the column rather than to its cells."""
    columns = defaultdict[int | None, set[int]](set)
    damaged = {row.number for row in table.rows if any(text.startswith(DAMAGED) for text in row.cells)}
    for cell in cells:
        if cell.row not in damaged:
            columns[cell.column].add(cell.row)
    count = len(table.merged or planned)
    return any(
        2 * len(rows) > count and len({table.origin(row, column or 0) for row in rows}) > 1
        for column, rows in columns.items()
    )


def _reasons(table: Table, cells: list[BadCell]) -> dict[int, Fact]:
    """Return each order's leftmost bad cell, by the order's row."""
    return {
        table.merged.get(cell.row, cell.row): Notice.BAD_CELL(
            cell=table.name_cell(cell.row, cell.column), fault=cell.message.removesuffix(".")
        )
        for cell in sorted(cells, key=lambda cell: (cell.row, cell.column or 0), reverse=True)
    }


def _partners(table: Table, draft: Draft, reasons: dict[int, Fact]) -> dict[int, Fact]:
    """Return a reason for each sound row that is paired with an omitted one, or was meant to be."""
    written = {
        row.number: key
        for row, text in zip(table.rows, table.texts("pair"), strict=True)
        if not is_blank(text) and (key := key_of(text)) not in ("0", "-1")
    }
    pairs = {row: written.get(row) or stop.pair for row, stop in zip(draft.rows, draft.stops, strict=True)}
    broken = {pair: row for row, pair in pairs.items() if pair and row in reasons}
    return {
        row: Notice.PARTNER(row=str(broken[pair]))
        for row, pair in pairs.items()
        if pair in broken and row not in reasons
    }


def _omit(reading: Reading, table: Table, draft: Draft, reasons: dict[int, Fact]) -> None:
    stops = list(zip(draft.rows, draft.stops, strict=True))
    reading.findings.omitted += [
        OmittedOrder(stop.id, stop.label, row, reasons[row], stop) for row, stop in stops if row in reasons
    ]
    draft.rows = [row for row, _ in stops if row not in reasons]
    draft.stops = [stop for row, stop in stops if row not in reasons]
    for is_closed, said in ((False, "cannot be planned"), (True, "closed on the day that is planned")):
        if rows := tuple(sorted(row for row in reasons if (reasons[row].kind is Notice.CLOSED) == is_closed)):
            details = dict.fromkeys(f"({reasons[row]}.)" for row in rows[:_SHOWN] if not is_closed)
            text = f"{table.name_rows(rows)}: {said}, and will be listed as unserved."
            reading.findings.warn(text, rows, " ".join(details))
