"""Chooses a table's rows: without totals and footnotes, and of one day or problem."""

import math
import re
from collections import Counter
from collections.abc import Iterator

from routeswarm.formats.tables.cells.clock import is_time
from routeswarm.formats.tables.cells.contents import are_days, key_of, looks_like_degrees
from routeswarm.formats.tables.cells.days import day_named
from routeswarm.formats.tables.cells.numbers import is_number, to_number
from routeswarm.formats.tables.columns.depot_rows import marked_as_depot
from routeswarm.formats.tables.columns.guesses import has_positions
from routeswarm.formats.tables.columns.layout import filled
from routeswarm.formats.tables.columns.table import Column, Reading, Table
from routeswarm.formats.tables.columns.unused import unexplained_columns
from routeswarm.formats.tables.findings import Choice, Question, column_choice, listed, quoted
from routeswarm.formats.tables.sheets.sheet import Row
from routeswarm.formats.tables.words import fields
from routeswarm.formats.tables.words.headers import fields_meant
from routeswarm.formats.tables.words.vocabulary import means, words_of
from routeswarm.model.errors import InputError
from routeswarm.model.units import counted

_MOST_CHOICES = 400


def trim_rows(reading: Reading, table: Table) -> None:
    """Drop the rows that are no records, such as totals and titles, and say so."""
    _drop_totals_and_remarks(reading, table)
    if len(table.rows) > 2 and _is_parameters(table):
        reading.warn(
            table, [table.rows.pop(0).number], "left out, as it is a short line of numbers and no place."
        )
    if not table.has_header and table.above:
        reading.warn(table, [row.number for row in table.above], "left out as a title.")
    numbers = sorted([*table.skipped, *(row.number for row in table.rows)])
    table.order = {number: position for position, number in enumerate(numbers)}


def _drop_totals_and_remarks(reading: Reading, table: Table) -> None:
    locating = table.indices(*fields.POSITIONS, "address", "from", "to")
    loose = [row for row in table.rows if not any(_locates(row.cells[index]) for index in locating)]
    dropped = {row.number: row for row in loose if _is_total(table, row) or row.cells[0].startswith("# ")}
    dropped |= {row.number: row for row in _footnotes(table)}
    table.rows = [row for row in table.rows if row.number not in dropped]
    if len(table.rows) > 2 and (_is_end_mark(table.rows[-1]) or _is_sum(table, table.rows[-1] in loose[-9:])):
        last = table.rows.pop()
        dropped[last.number] = last
    if dropped:
        first = next(filter(None, dropped[min(dropped)].cells))
        reading.tell(table, sorted(dropped), f"left out as a total or a remark ({quoted(first)}).")


def _is_parameters(table: Table) -> bool:
    """Return whether the first row is a line such as "25, 200" above rows of another kind."""
    first, *others = table.rows
    if list(table.widths) != [first.number] or not all(map(is_number, filter(None, first.cells))):
        return False
    names = [row.cells[0] for row in others]
    is_named = table.columns[0].field in ("id", "name") and (
        first.cells[0] in names or not any(map(is_number, names))
    )
    return is_named and table.widths[first.number] < table.width


def _is_end_mark(row: Row) -> bool:
    """Return whether a row is the 999 and zeros that end early copies of Solomon's tables."""
    return row.cells[0] == "999" and len(row.cells) > 5 and not "".join(row.cells[1:]).strip("0.")


def _locates(text: str) -> bool:
    return bool(text) and (text[-1].isdigit() or text[0].isdigit() or not means(text, "total"))


def _is_total(table: Table, row: Row) -> bool:
    texts = [cell for cell in row.cells if cell and not is_number(cell)][:2]
    if any(means(text, "total") for text in texts):
        return True
    # "Total for Monday", but not a customer called "Total Fitness" whose position is missing.
    begins = any(means("".join(words_of(text)[:1]), "total") for text in texts)
    stands_out = row is table.rows[-1] or ":" in "".join(texts)
    is_numbered = any(row.cells[column.index].isdigit() for column in table.all("id"))
    return begins and stands_out and not is_numbered


def _footnotes(table: Table) -> list[Row]:
    """Return the last rows that each hold a lone remark in a column where it cannot be a record."""
    could_stand_alone = {column.index for column in table.all("address", "position", "postcode")}
    notes: list[Row] = []
    for row in reversed(table.rows[1:]):
        if filled(row.cells) > 1 or filled(table.rows[0].cells) < 3:
            break
        notes.insert(0, row)
    if not notes:
        return []
    set_apart = notes[0].number > table.rows[-len(notes) - 1].number + 1
    return [
        row
        for row in notes
        for index, text in enumerate(row.cells)
        if text and (set_apart or (index not in could_stand_alone and _is_remark(text)))
    ]


def _is_remark(text: str) -> bool:
    return text.count(" ") > 2 or ":" in text or text[0] in "#*(" or text.upper() in ("EOF", "END")


def _is_sum(table: Table, is_unplaced: bool) -> bool:
    """Return whether the last row adds up the others, and is called a total or has no name or position."""
    last = table.rows[-1]
    is_nameless = not any(last.cells[column.index] for column in table.all("id", "name"))
    is_bare = is_nameless and is_unplaced and table.role != "fleet" and has_positions(table)
    if not (is_bare or any(means(text, "total") for text in last.cells)):
        return False
    for column in table.all(*(fields.LOADS if is_unplaced else fields.POSITIONS)):
        *parts, total = (to_number(text) if is_number(text) else 0.0 for text in table.cells(column))
        if total and math.isclose(sum(parts), total, rel_tol=1e-3):
            return True
    return False


def check_widths(reading: Reading, table: Table) -> None:
    odd = [row for row in table.rows if row.number in table.widths]
    if short := [row.number for row in odd if table.widths[row.number] < table.width]:
        _require_alignment(reading, table, short)
        reading.warn(table, short, f"short, with fewer cells than the {table.width} columns.")
    for row in odd:
        if (width := table.widths[row.number]) > table.width:
            mark = {" ": "a space", "\t": "a tab"}.get(table.sheet.separator, quoted(table.sheet.separator))
            remedy = f"Put quotation marks around any cell with {mark} in it, or name the extra column."
            reading.refuse(
                table, row, None, f"It has {width} cells, but there are {table.width} columns. {remedy}"
            )


def _require_alignment(reading: Reading, table: Table, short: list[int]) -> None:
    """Refuse a table whose rows are all short, if it is unclear which header has no cells."""
    is_spaced = table.sheet.separator == " "
    if not table.has_header or len(short) < (len(table.rows) / 2 + 0.5 if is_spaced else len(table.rows)):
        return
    width = max(table.widths[number] for number in short)
    said = {table.find(header) for _, header in reading.options.column}
    beyond = [column for column in table.columns[width:] if column.index not in said]
    # Degrees under their own headers show that it is the last columns that were left empty.
    degrees = [column for column in table.all("lat", "lon") if looks_like_degrees(table.sample(column))]
    is_anchored = len(degrees) == 2
    if any(
        is_spaced or table.explained or not (is_anchored or each.field in ("", "notes")) for each in beyond
    ):
        raise InputError(
            f"The header names {len(table.headers)} columns, but the rows have {width} cells, so they do not "
            "line up. Remove the names that have no cells, or give every row a cell for each.",
            file=table.title,
            row=short[0],
        )


def drop_unwanted(reading: Reading, table: Table) -> None:
    """Drop rows with a status such as "cancelled", or with a yes or a date under "Cancelled at"."""
    flags = [
        column
        for column in (unexplained_columns(reading, table) if table.role == "stops" else ())
        if means(re.sub(r"(?i)^is[ _]?|[ _](at|on|date)$", "", column.header), "not_wanted")
    ]
    for column in (*table.all("status"), *flags):
        unwanted = {
            row.number: text
            for row, text in zip(table.rows, table.cells(column), strict=True)
            if (_is_ticked(text) if column in flags else means(text, "not_wanted"))
        }
        if unwanted:
            said = listed(map(quoted, dict.fromkeys(unwanted.values())))
            reading.warn(table, unwanted, f"left out, as {quoted(column.header)} says {said}.")
            table.keep(list(_without(table, column, set(unwanted))))
            table.explained.add(column.index)


def _without(table: Table, status: Column, unwanted: set[int]) -> Iterator[Row]:
    """Yield the rows to keep. An unwanted order's further items, which give no status, go with it."""
    telling = [status.index, *table.indices(*fields.WHEREABOUTS)]
    order = ""
    for row in table.rows:
        if row.number in unwanted:
            order = row.cells[0] if telling[1:] else ""
        elif not order or row.cells[0] != order or any(row.cells[index] for index in telling):
            order = ""
            yield row


def _is_ticked(text: str) -> bool:
    return text == "1" or means(text, "yes") or (is_time(text) and not is_number(text))


def choose_rows(reading: Reading, table: Table) -> None:
    """Keep the rows that `where` asks for. Only the table of stops must have the columns that it names."""
    wanted: dict[int, set[str]] = {}
    for header, value in reading.options.where:
        if table.role == "stops" or table.find(header) is not None:
            wanted.setdefault(table.require(header), set()).add(key_of(value))
    rows, depots = table.rows, marked_as_depot(table) if wanted and table.role == "stops" else set()
    for index, values in wanted.items():
        values |= set() if table.role == "stops" else {""}
        before, rows = rows, [row for row in rows if _matches(row.cells[index], values)]
        if before and not rows:
            there = listed(map(quoted, dict.fromkeys(row.cells[index] for row in before)))
            text = f"No row has {listed(map(quoted, sorted(filter(None, values))))} here. There are {there}."
            raise InputError(text, file=table.title, column=table.headers[index])
    kept = {row.number for row in rows}
    kept |= depots if kept.isdisjoint(depots) else set()
    table.rows = [row for row in table.rows if row.number in kept]


def _matches(text: str, values: set[str]) -> bool:
    """Return whether a cell has one of the values. A date also matches the times of that day."""
    key = key_of(text)
    return key in values or (":" in key and re.split(r"[ t]", key)[0] in values)


def ask_about_groups(reading: Reading, table: Table) -> None:
    """Ask which day or problem to plan, if a column tells several apart."""
    for column in sorted(
        unexplained_columns(reading, table), key=lambda column: not is_day_column(table, column)
    ):
        is_day = is_day_column(table, column)
        if not (is_day or means(column.header, "group")):
            continue
        texts = (row.cells[column.index] for row in table.rows if row.number not in table.depot_rows)
        counts = Counter(
            re.split("[ T]", text)[0] if ":" in text and is_time(text) else text for text in texts if text
        )
        if len(counts) < 2 or (not is_day and len(counts) == len(table.rows)):
            continue
        must_choose = is_day or _separates_problems(reading, table, column)
        if must_choose or column.index not in table.present:
            reading.findings.ask(_group_question(column, counts, must_choose))
            return


def _separates_problems(reading: Reading, table: Table, column: Column) -> bool:
    """Return whether another table has the same column, or the ids start again within this table."""
    ids = [text for text in table.texts("id") if text]
    shared = any(other is not table and column.header in other.headers for other in reading.tables.values())
    return shared or len(set(ids)) < len(ids)


def _group_question(column: Column, counts: Counter[str], must_choose: bool) -> Question:
    together = column_choice("Plan all rows together", "stops", ("ignore", column.header))
    each = day_choices(column, counts)
    said = f"Column {quoted(column.header)} tells {len(counts):,} days or problems apart."
    if not must_choose:
        return Question("group", f"{said} All were read as one.", (together, *each), "nothing")
    rest = (together.flags,) if len(each) > 9 else ()
    return Question("group", f"{said} Which is to be planned?", (*each, together), "solving", rest)


def day_choices(column: Column, counts: Counter[str]) -> tuple[Choice, ...]:
    return tuple(
        Choice(f"{value} ({counted(count, 'row')})", {"where": ((column.header, str(value)),)})
        for value, count in list(counts.items())[:_MOST_CHOICES]
    )


def is_day_column(table: Table, column: Column) -> bool:
    """Return whether a column tells the days or problems of a list apart."""
    is_timed = bool(fields_meant([column.header], "stops") & {"ready", "due"})
    if means(column.header, "day"):
        return not _is_amount_for_a_day(table, column)
    return is_timed and are_days(table.sample(column))


def _is_amount_for_a_day(table: Table, column: Column) -> bool:
    """Return whether a column such as "Weekday" holds numbers beside one such as "Saturday" that does too."""

    def is_numbers(each: Column) -> bool:
        return all(map(is_number, table.sample(each)))

    ends = (each for each in table.columns if (day := day_named(each.header)) and day.weekday in (5, 6))
    is_beside = any(map(is_numbers, ends)) or table.find("weekend") is not None
    return is_beside and "week" in column.header.lower() and is_numbers(column)
