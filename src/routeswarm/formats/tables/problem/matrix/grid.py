"""The values of a travel matrix: a square table, with or without labels, or a From/To list."""

import math
from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from routeswarm.formats.limits import MAX_MATRIX_PLACES, MAX_NUMBER, check_count
from routeswarm.formats.options import KM_IN
from routeswarm.formats.tables.cells import clock, numbers
from routeswarm.formats.tables.cells.contents import key_of
from routeswarm.formats.tables.cells.numbers import is_unset
from routeswarm.formats.tables.columns.layout import filled
from routeswarm.formats.tables.columns.table import Reading, Table
from routeswarm.formats.tables.columns.values.amounts import thousands_in
from routeswarm.formats.tables.findings import Choice, Question, quoted
from routeswarm.formats.tables.sheets.sheet import Row, Sheet
from routeswarm.formats.tables.words.vocabulary import means, squashed, unit_named
from routeswarm.model.data.legs import Floats
from routeswarm.model.errors import InputError

_SAMPLE_ROWS = 30


class Grid(NamedTuple):
    sheet: Sheet
    labels: list[str]  # as keys; none for a bare table
    values: Floats  # [from, to]; NaN where none is given
    hints: tuple[str, ...]  # texts that may tell what the values are, the surest first
    kind: str = ""  # "time" or "distance", if known

    @property
    def rows_by_label(self) -> dict[str, int]:
        return {label: row for row, label in enumerate(self.labels)}

    @property
    def is_counted(self) -> bool:
        """Whether the labels only count the rows, from 0 or from 1."""
        return any(self.labels == [str(start + step) for step in range(len(self.labels))] for start in (0, 1))


def _value_parser(thousands: str, units: set[str]) -> Callable[[str], float]:
    """Return a parser of a matrix's cells, which adds to `units` any unit that a cell spells out."""

    def parse(text: str) -> float:
        if not text or is_unset(text) or text in ("x", "X"):
            return math.inf if means(text, "unlimited") else math.nan
        digits, word = numbers.split_unit(text)
        unit = unit_named(squashed(word)) if word else None
        if unit in KM_IN:
            units.add("km")
            return numbers.to_number(digits, thousands) * KM_IN[unit]
        if not numbers.is_number(text):
            try:
                minutes = clock.to_duration(text)
            except ValueError:
                raise ValueError("is not a distance or a time") from None
            units.add("minutes")
            return minutes
        if (value := numbers.to_number(text, thousands)) < 0:
            raise ValueError("is negative. Leave it empty if there is no way")
        return value

    return parse


def listed_grids(reading: Reading, table: Table) -> list[Grid]:
    origins, destinations = ([key_of(text) for text in table.texts(name)] for name in ("from", "to"))
    labels = {label: index for index, label in enumerate(dict.fromkeys(origins + destinations))}
    check_count(len(labels), MAX_MATRIX_PLACES, "places in its matrix", table.title)
    legs = np.array([[labels[label] for label in ends] for ends in (origins, destinations)], np.intp)
    grids = []
    for column in table.all("distance", "time") or table.all("value"):
        units: set[str] = set()
        parse = _value_parser(thousands_in(reading, table, column), units)
        given = np.array(reading.parsed(table, column, parse), np.float64)
        values = np.full((len(labels), len(labels)), np.nan)
        values[legs[0], legs[1]] = given
        if clashes := np.flatnonzero((values[legs[0], legs[1]] != given) & ~np.isnan(given)).tolist():
            rows = table.name_rows(table.rows[index].number for index in clashes)
            reading.findings.warn(
                f"{rows}: the leg is listed again further down with another value, which was taken."
            )
        kind = "" if column.field == "value" else column.field
        grids.append(Grid(table.sheet, list(labels), values, (*units, column.header), kind))
    return grids


def _body(sheet: Sheet, ids: Collection[str] = ()) -> tuple[list[Row], list[Row], int]:
    """Return the title rows, the other rows without empty margins, and the width of those."""
    rows = sheet.rows
    if len(rows) > 3 and filled(rows[-2].cells[:-1]) > 1 and means(rows[-1].cells[0], "total"):
        has_column = any(means(row.cells[-1], "total") for row in rows[:5])
        rows = [Row(row.number, row.cells[:-1] if has_column else row.cells) for row in rows[:-1]]
    start = next(
        (i for i, row in enumerate(rows) if filled(row.cells) > 1 or numbers.is_number("".join(row.cells))), 0
    )
    used = [
        index
        for index in range(max(len(row.cells) for row in rows))
        if any(any(row.cells[index : index + 1]) for row in rows[start:])
    ]
    left, right = used[0], used[-1] + 1
    body = [Row(row.number, row.cells[left:right]) for row in rows[start:]]
    return rows[:start], *_with_one_label(body, right - left, ids)


def _with_one_label(rows: list[Row], width: int, ids: Collection[str]) -> tuple[list[Row], int]:
    """Return a matrix whose places have several labels, such as number and name, with one, and its width."""
    if not (size := _inner_size(rows, width)):
        return rows, width
    top, left = len(rows) - size, width - size
    downs = [["".join(row.cells[at : at + 1]) for row in rows[top:]] for at in range(left)]
    down = max(downs, key=lambda labels: sum(key_of(label) in ids for label in labels), default=None)
    acrosses = [(row.cells + [""] * width)[left:width] for row in rows[:top]]
    wanted = set(map(key_of, down)) if down else ids
    across = max(acrosses, key=lambda labels: sum(key_of(label) in wanted for label in labels), default=None)
    body = [
        Row(row.number, [*(down or [])[at : at + 1], *row.cells[left:]]) for at, row in enumerate(rows[top:])
    ]
    header = [Row(rows[0].number, [""] * bool(down) + across)] if across else []
    return header + body, size + bool(down)


def _inner_size(rows: list[Row], width: int) -> int:
    """Return the size of a matrix with two or three labels on a side, found by its zeros, or else 0."""
    for size in range(min(len(rows), width), max(len(rows) - 4, width - 4, 1), -1):
        top, left = len(rows) - size, width - size
        inner = [row.cells[left : left + at + 1] for at, row in enumerate(rows[top : top + _SAMPLE_ROWS])]
        if all(
            len(cells) > at and cells[at] and not cells[at].strip("0.,:-") for at, cells in enumerate(inner)
        ):
            corner = "".join(rows[top - 1].cells[left - 1 : left]) if top and left else ""
            labels = rows[-1].cells[:left] if left > 1 else rows[top - 1].cells[left:] + rows[0].cells[left:]
            is_worded = any(text[:1].isalpha() for text in labels)
            are_values = all(text[:1].isdigit() for text in rows[-1].cells[left : left + size - 1])
            is_plain = max(top, left) < 2 or numbers.is_number(corner) or len(rows[-1].cells) < width
            return size if is_worded and are_values and not is_plain else 0
    return 0


def is_square(sheet: Sheet) -> bool:
    """Return whether a sheet has the shape of a matrix, with nothing or zeros down its diagonal."""
    _, rows, width = _body(sheet)
    if width < 3 or abs(len(rows) - width) > 1:
        return False
    diagonal = [
        "".join(rows[-step].cells[width - step : width - step + 1])
        for step in range(1, min(width, len(rows)))
    ]
    last = [text for text in rows[-1].cells[1:] + rows[-2].cells[1:] if text]
    return (
        all(not text.strip("0.,:-xX") for text in diagonal)
        and sum(text[0].isdigit() for text in last) > len(last) / 2
    )


def square_grid(reading: Reading, sheet: Sheet, ids: Collection[str]) -> Grid:
    """Read a square matrix. The places' `ids` help to tell labels that are numbers from values."""
    titles, rows, width = _body(sheet, set(ids))
    rows = _padded(sheet, rows, width)
    both = len(rows) == width and _has_labels(rows, ids)
    top, left = int(both or len(rows) > width), int(both or len(rows) < width)
    across = [key_of(text) for text in rows[0].cells[left:]] if top else []
    down = [key_of(row.cells[0]) for row in rows[top:]] if left else []
    units: set[str] = set()
    values = _values(reading, sheet, [Row(row.number, row.cells[left:]) for row in rows[top:]], left, units)
    labels = down or across
    if len(set(labels)) < len(labels):
        message = "Its labels repeat, or it is not square. Give each place one row and one column."
        raise InputError(message, file=sheet.title)
    if both and across != down:
        values = _in_order_of_rows(sheet, values, across, down)
    hints = (*units, rows[0].cells[0] if both else "", *(" ".join(row.cells) for row in titles))
    return Grid(sheet, labels, values, hints)


def _padded(sheet: Sheet, rows: list[Row], width: int) -> list[Row]:
    """Return the rows filled to one width, or raise InputError if they cannot be a square matrix."""
    check_count(min(width, len(rows)) - 1, MAX_MATRIX_PLACES, "places in its matrix", sheet.title)
    if abs(len(rows) - width) > 1 or width < 2:
        message = (
            f"It has {len(rows):,} rows of {width:,} values. A matrix is square, "
            "or a list with From and To columns."
        )
        raise InputError(message, file=sheet.title)
    if len(rows) == width > len(rows[0].cells) == width - 1 and len(rows[1].cells) == width:
        rows[0] = Row(rows[0].number, ["", *rows[0].cells])  # the header leaves out the corner
    return [Row(row.number, row.cells + [""] * (width - len(row.cells))) for row in rows]


def _in_order_of_rows(sheet: Sheet, values: Floats, across: list[str], down: list[str]) -> Floats:
    """Return the values with the columns in the rows' order. Unlike labels need a diagonal of zeros."""
    if set(across) == set(down):
        places = {label: index for index, label in enumerate(across)}
        return values[:, [places[label] for label in down]]
    if np.nansum(np.diagonal(values)):
        raise InputError("Its rows and columns have different labels. Make them the same.", file=sheet.title)
    return values


def _has_labels(rows: list[Row], ids: Collection[str]) -> bool:
    corner, *across = rows[0].cells
    if any(text and not text[0].isdigit() and not is_unset(text) for text in across):
        return True
    if not numbers.is_number(corner) and corner != rows[1].cells[1]:
        return True
    keys = [key_of(text) for text in across]
    return (
        keys == [key_of(row.cells[0]) for row in rows[1:]]
        and len(set(keys)) == len(keys)
        and set(ids) <= set(keys)
    )


def _values(reading: Reading, sheet: Sheet, rows: list[Row], left: int, units: set[str]) -> Floats:
    thousands = _thousands(reading, sheet, rows)
    parse, values = _value_parser(thousands, units), np.empty((len(rows), len(rows)))
    for index, row in enumerate(rows):
        try:
            values[index] = np.array(row.cells, np.float64)
            if "." not in thousands and ((values[index] >= 0) & (values[index] <= MAX_NUMBER)).all():
                continue
        except ValueError:
            pass
        for column, text in enumerate(row.cells):
            try:
                values[index, column] = parse(text)
            except ValueError as error:
                where = str(column + left + 1)
                raise InputError(
                    f"{quoted(text)} {error}.", file=sheet.title, row=row.number, column=where
                ) from None
    return values


def _thousands(reading: Reading, sheet: Sheet, rows: list[Row]) -> str:
    if reading.options.decimal:
        return "," if reading.options.decimal == "point" else "."
    cells = [text for row in rows[:_SAMPLE_ROWS] for text in row.cells[:200]]
    marks, example = numbers.marks_in(cells), next(filter(numbers.doubtful_mark, cells), "")
    mark = numbers.doubtful_mark(example)
    if not mark or mark in marks.decimal or (mark, sheet.separator) == (".", ","):
        return ""
    if mark in marks.grouping or marks.decimal or sheet.separator == ",":
        return mark
    choices = (Choice("Decimal point", {"decimal": "point"}), Choice("Decimal comma", {"decimal": "comma"}))
    text = f"Does {quoted(example)} in {sheet.label} have decimals or thousands?"
    reading.findings.ask(Question("decimal", text, choices, "reading"))
    return ""
