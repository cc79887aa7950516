"""Finds the table in a sheet: its header, below any titles, and its rows."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import zip_longest

from routeswarm.formats.limits import MAX_CELLS, check_count
from routeswarm.formats.tables.cells.contents import is_dates
from routeswarm.formats.tables.cells.numbers import is_number
from routeswarm.formats.tables.columns.table import Table
from routeswarm.formats.tables.sheets.sheet import Row, Sheet
from routeswarm.formats.tables.words.fields import Role
from routeswarm.formats.tables.words.headers import recognised
from routeswarm.formats.tables.words.vocabulary import unit_named, words_of

_SEARCHED_ROWS = 40
_SEARCHED_DATES = 60  # cells of a row


def filled(cells: list[str]) -> int:
    return len(cells) - cells.count("")


def find_table(sheet: Sheet, role: Role, skip: Iterable[int] = ()) -> Table:
    skipped = set(skip)
    rows = [row for row in sheet.rows if row.number not in skipped]
    first, last, names = _header(rows, role)
    repeats = [row.cells for row in rows[first:last]]
    body = [row for row in rows[last:] if row.cells not in repeats]
    usual = Counter(len(row.cells) for row in body).most_common(1)
    expected = len(names) or (usual[0][0] if usual else 0)
    width = max([_extent(names), *(_extent(row.cells) for row in body)])
    check_count(len(body) * width, MAX_CELLS, "cells, counting empty ones", sheet.title)
    least = min(expected, _extent(names) or width)
    heading = rows[last - 1].number if last else 0
    return Table(
        role,
        sheet,
        unique(
            (" ".join(name.split()) or f"Column {number}")
            for number, name in enumerate(_fit(names, width), 1)
        ),
        [Row(row.number, _fit(row.cells, width)) for row in body],
        has_header=bool(names),
        above=rows[:first],
        widths=_odd_widths(body, least, expected),
        width=expected,
        skipped=[row.number for row in sheet.rows if row.number in skipped and row.number > heading],
    )


def _odd_widths(rows: list[Row], least: int, most: int) -> dict[int, int]:
    """Return the number of cells of each row that is too short or is filled too far, by row number."""
    return {row.number: len(row.cells) for row in rows if len(row.cells) < least or any(row.cells[most:])}


def unique(names: Iterable[str]) -> list[str]:
    """Return the names, with (2), (3) and so on added to those that repeat."""
    names = list(names)
    taken, counts = set(names), Counter[str]()
    if len(taken) == len(names):
        return names
    for index, name in enumerate(names):
        counts[name] += 1
        if counts[name] > 1:
            while (numbered := f"{name} ({counts[name]})") in taken:
                counts[name] += 1
            names[index] = numbered
    return names


def _fit(cells: list[str], width: int) -> list[str]:
    return cells if len(cells) == width else cells[:width] + [""] * (width - len(cells))


def _extent(cells: list[str]) -> int:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return end


def _is_words(cells: list[str]) -> bool:
    return 3 * sum(cell.lstrip("-+(")[:1].isdigit() for cell in cells) < filled(cells)


def _may_be_header(rows: list[Row], index: int) -> bool:
    """Return whether a row is mostly words. A date counts as one if it stands over a number."""
    cells, below = rows[index].cells, rows[index + 1 : index + 6]

    def heads_numbers(at: int, text: str) -> bool:
        is_date = not is_number(text) and is_dates([text])
        return is_date and any(is_number(under) for row in below for under in row.cells[at : at + 1])

    first = enumerate(cells[:_SEARCHED_DATES])
    return _is_words(cells) or _is_words(["day" if heads_numbers(at, text) else text for at, text in first])


def _header(rows: list[Row], role: Role) -> tuple[int, int, list[str]]:
    """Return the header's first row, the row after its last, and its names, if it has any."""
    sizes = sorted(filled(row.cells) for row in rows[:200])
    typical = sizes[len(sizes) // 2] if sizes else 0
    start = next((index for index, row in enumerate(rows) if 2 * filled(row.cells) > typical), 0)
    best, most = None, 0
    for first, last, names in _candidates(rows[:_SEARCHED_ROWS]):
        score = recognised(names, role)
        is_late = any(filled(row.cells) >= typical and not _is_words(row.cells) for row in rows[:first])
        if score > most and 2 * filled(names) >= typical and (score >= 4 or not is_late):
            best, most = (first, last, names), score
    if best:
        first, last, names = best
        if last < len(rows) and _is_units(rows[last].cells):
            return first, last + 1, _joined(names, rows[last].cells)
        return best
    if rows and not any(map(is_number, rows[start].cells)) and _may_be_header(rows, start):
        return start, start + 1, rows[start].cells
    return start, start, []


def _candidates(rows: list[Row]) -> Iterator[tuple[int, int, list[str]]]:
    """Yield each possible header: a row of words, alone and joined to merged cells above it."""
    for index, row in enumerate(rows):
        if not _may_be_header(rows, index):
            continue
        yield index, index + 1, row.cells
        upper = rows[index - 1]
        if index and upper.number + 1 == row.number and _is_words(upper.cells) and any(upper.cells[1:]):
            yield from _stacked(index, upper.cells, row.cells)


def _stacked(index: int, upper: list[str], lower: list[str]) -> Iterator[tuple[int, int, list[str]]]:
    if any(map(is_number, lower)) or all(upper):
        return
    names, group = [], ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        group = top or (group if bottom else "")
        both = f"{group} {bottom}".strip()
        keeps_sense = recognised([both], "stops") >= recognised([bottom], "stops")
        names.append(both if keeps_sense else bottom)
    yield index - 1, index + 1, names


def _is_units(cells: list[str]) -> bool:
    """Return whether a row holds only the likes of "kg" and "(hh:mm)"."""
    words = [word for cell in cells for word in words_of(cell)]
    known = all(unit_named(word) or word in ("hh", "mm", "ss", "o", "deg") for word in words)
    return known and (bool(words) or "-" in cells)


def _joined(names: list[str], units: list[str]) -> list[str]:
    pairs = zip_longest(names, units, fillvalue="")
    return [f"{name} ({unit.strip('()[]')})" if unit else name for name, unit in pairs]
