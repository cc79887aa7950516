"""Finds positions in columns that their headers do not explain."""

from routeswarm.formats.options import flag
from routeswarm.formats.tables.cells.contents import (
    are_codes,
    are_days,
    holds_pairs,
    longitude_first,
    looks_like_degrees,
    passes_poles,
    share_fitting,
)
from routeswarm.formats.tables.cells.numbers import is_number, to_number
from routeswarm.formats.tables.columns.table import Column, Reading, Table
from routeswarm.formats.tables.columns.unused import unexplained_columns
from routeswarm.formats.tables.findings import Blocks, Question, column_choice, listed, option_name, quoted
from routeswarm.formats.tables.words import fields
from routeswarm.formats.tables.words.headers import mentions
from routeswarm.formats.tables.words.vocabulary import means

_SOLOMON = ("id", "x", "y", "demand", "ready", "due", "service")


def has_positions(table: Table) -> bool:
    return bool(table.column("position") or table.axes())


def _assign(table: Table, names: tuple[str, ...], columns: list[Column]) -> tuple[tuple[str, str], ...]:
    for name, column in zip(names, columns, strict=False):
        table.columns[column.index] = column._replace(field=name, unit="")
    return tuple(zip(names, (column.header for column in columns), strict=False))


def find_positions(reading: Reading, table: Table, *, has_matrix: bool) -> None:
    """Look for positions: as Solomon's columns if there is no header, or else by asking the planner."""
    if not table.has_header and _solomon_columns(reading, table):
        return
    if not table.has_header and not table.all("id", "name"):
        _name_by_first_words(reading, table)
    if has_positions(table) or _ask_about_degrees(reading, table):
        return
    halves = table.all("lat", "lon", "x", "y")
    if (has_matrix or table.column("address") or table.column("postcode")) and not halves:
        return
    lat, lon, address = (
        flag("column", f"{option_name(table.role, name)}=HEADER") for name in ("lat", "lon", "address")
    )
    lack = f"{quoted(halves[0].header)} is only half a position" if halves else "No column holds positions"
    text = f"{lack}{table.of}. The columns are {listed(map(quoted, table.headers))}."
    awaits_matrix = bool(table.all("demand", "ready", "due", "window")) and not halves
    blocks: Blocks = "solving" if awaits_matrix else "reading"
    ways = (f"{lat} {lon} (or x and y)", address, flag("matrix", "..."), flag("customers", "..."))
    reading.findings.ask(Question(f"{table.role}.positions", text, (), blocks, ways))


def find_names(reading: Reading, table: Table) -> None:
    """Take a column of short texts that all differ for the names, if no header gives ids or real names."""
    codes = [column for column in table.all("name") if not column.is_own and are_codes(table.cells(column))]
    if table.all("id", "name", "driver") != codes or len(table.rows) < 2:
        return
    # In a short table, texts differ by chance, so they must also stand where names do.
    limit = (
        len(table.headers) if table.rows[4:] else min(table.indices(*fields.POSITIONS, *fields.LOADS) or [1])
    )
    for column in unexplained_columns(reading, table):
        cells = table.cells(column)
        is_other = column.index in table.present or mentions(column.header, "record", "item", "other_sense")
        if (
            column.index < limit
            and not (is_other or are_days(cells))
            and len(set(cells)) == len(cells)
            and all(map(_is_name, cells))
        ):
            _assign(table, ("id",), codes)
            _assign(table, ("id" if table.role == "fleet" else "name",), [column])
            advice = f"If that is wrong, give {table.choice('', ignore=column).flags}."
            reading.findings.tell(f"The names{table.of} were taken from {quoted(column.header)}.", advice)
            return


def _is_name(text: str) -> bool:
    is_worded = 2 * sum(map(str.isalpha, text)) > len(text) and not means(text, "yes", "no")
    return is_worded and text.count(" ") < 7 and not any(sign in text for sign in ("@", "://"))


def _name_by_first_words(reading: Reading, table: Table) -> None:
    for column in unexplained_columns(reading, table)[:1]:
        if all(text[0].isalpha() for text in table.sample(column)):
            _assign(table, ("name",), [column])


def _solomon_columns(reading: Reading, table: Table) -> bool:
    columns = [column for column in table.columns if any(table.cells(column))]
    if len(columns) < 3 or any(column.field for column in columns):
        return False
    if not (rows := _numbered_rows(table, columns)):
        return False
    pairs = _assign(table, _SOLOMON if len(columns) > 5 else _SOLOMON[:4], columns)
    in_order = len(columns) == 7 and sum(row[4] <= row[5] for row in rows) > 0.9 * len(rows)
    if not (in_order and rows[0][3] == rows[0][4] == 0 < rows[0][5]):
        names = ", ".join(name for name, _ in pairs)
        text = f"There is no header{table.of}. Are the columns {names}?"
        choices = (column_choice(f"Yes: {names}", table.role, *pairs),)
        reading.findings.ask(Question(f"{table.role}.positions", text, choices, "reading"))
    return True


def _numbered_rows(table: Table, columns: list[Column]) -> list[list[float]]:
    """Return the first rows as numbers, if the columns hold numbers and the first column numbers the rows."""
    if not all(share_fitting("count", table.sample(column)) > 0.9 for column in columns):
        return []
    whole = [[row.cells[column.index] for column in columns] for row in table.rows[:200]]
    rows = [list(map(to_number, cells)) for cells in whole if all(map(is_number, cells))]
    ids = {row[0] for row in rows}
    return rows if len(rows) > 1 and all(map(float.is_integer, ids)) and len(ids) >= 0.9 * len(rows) else []


def _ask_about_degrees(reading: Reading, table: Table) -> bool:
    free = sorted(unexplained_columns(reading, table) + table.all("lat", "lon", "x", "y"))
    samples = {column: table.sample(column) for column in free}
    degrees = [column for column in free if looks_like_degrees(samples[column])]
    paired = [column for column in free if holds_pairs(samples[column])]
    if len(degrees) > 1:
        first, second = degrees[:2]
        if first.field in ("lon", "x") or second.field == "lat" or passes_poles(samples[first]):
            first, second = second, first
        choices = tuple(
            table.choice(f"{lat.header} is the latitude and {lon.header} the longitude", lat=lat, lon=lon)
            for lat, lon in ((first, second), (second, first))
        )
        _assign(table, ("lat", "lon"), [first, second])
        if not degrees[2:] and passes_poles(samples[second]) and not passes_poles(samples[first]):
            reading.findings.tell(
                f"{quoted(second.header)}{table.of} passes 90, so it was read as the longitude "
                f"and {quoted(first.header)} as the latitude."
            )
            return True
        text = (
            f"{quoted(first.header)} and {quoted(second.header)}{table.of} look like positions. "
            "Which is the latitude?"
        )
    elif len(paired) == 1 and longitude_first(samples[paired[0]]) is not None:
        _assign(table, ("position",), paired)
        reading.findings.tell(f"The positions{table.of} were taken from {quoted(paired[0].header)}.")
        return True
    elif paired:
        choices = (column_choice("Yes, latitude first", table.role, *_assign(table, ("position",), paired)),)
        text = f"Does {quoted(paired[0].header)}{table.of} hold each row's latitude and longitude?"
    else:
        return False
    reading.findings.ask(Question(f"{table.role}.positions", text, choices, "reading"))
    return True
