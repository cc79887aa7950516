"""Splits text into rows and cells, finding out what separates them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

import numpy as np

from routeswarm.formats.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, check_count
from routeswarm.formats.tables.cells.numbers import is_number
from routeswarm.formats.tables.sheets.sheet import Row, Sheet
from routeswarm.formats.tables.words.headers import meanings, recognised
from routeswarm.model.errors import InputError

_SEPARATORS = "\t;|,"  # on a tie the earlier wins, as commas also occur within numbers and names
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_RULE = re.compile(r"[-=+|:_ ]{3,}|```\w*")
_SPACED = re.compile(r'"([^"]*)"|(\S+)')
_INVISIBLE = " \t\n\xa0\u200b\u200e\u200f\u202a\u202c\u3000"
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 60, 200_000
_UNCLOSED = 'A quotation mark (") here is not closed, so the rows below run together. Close or remove it.'

Splitter = Callable[[str], Iterator[list[str]]]


def split_text(text: str, file: str, check_rows: Callable[[int], None] | None = None) -> Sheet:
    """Split text into a sheet. `check_rows` may first refuse a long text by its number of rows."""
    check_count(text.count("\n"), 5 * MAX_ROWS, "lines", file)
    if declared := _DECLARED.match(text):
        separator, text = declared[1], "\n" + text[declared.end() :]
        split: Splitter = partial(_separated, separator=separator)
    elif _is_address_header(text.lstrip().partition("\n")[0]):
        separator, split = "\t", partial(_separated, separator="\t")
    else:
        separator, split = _best_splitter(text)
    size = _check_size(text, separator, file)
    if check_rows:
        check_rows(size)
    sheet = Sheet(file, "", _rows(split(text), file, separator), separator)
    return unpacked(sheet) if separator in _SEPARATORS else sheet


def _check_size(text: str, separator: str, file: str) -> int:
    """Count the rows of a long text without splitting it. What is in quotation marks separates nothing."""
    if len(text) < 2 * MAX_ROWS:
        return 0
    bare = "x".join(text.split('"')[::2])
    if separator == " ":
        letters = np.frombuffer(bare.encode(errors="replace"), np.uint8) > ord(" ")
        rows, cells = len(re.findall(r"\n *\S", bare)), int(np.count_nonzero(letters[1:] > letters[:-1])) + 1
    else:
        rows = len(re.findall(rf"\n[{re.escape(separator)} ]*+[^\n]", bare))
        cells = bare.count(separator) + rows + 1
    check_count(rows, MAX_ROWS, "rows", file)
    check_count(cells, MAX_CELLS, "cells", file)
    return rows


def _is_address_header(line: str) -> bool:
    """Return whether a line heads a list of addresses alone, whose commas separate nothing."""
    return not any(mark in line for mark in _SEPARATORS) and any(
        found.field == "address" and found.rank < 3 for found in meanings(line[:100], "stops")
    )


def unpacked(sheet: Sheet) -> Sheet:
    """Split a CSV file that was opened with the wrong separator and so sits in the first column."""
    if len(sheet.rows) < 2 or any(any(row.cells[1:]) for row in sheet.rows):
        return sheet
    lines = [""] * sheet.rows[-1].number
    for row in sheet.rows:
        lines[row.number - 1] = row.cells[0]
    text = "\n".join(lines)
    separator, split = _best_splitter(text)
    if max(recognised(cells, "stops") for cells in islice(split(text), _SAMPLE_LINES)) < 4:
        return sheet
    return Sheet(sheet.file, sheet.name, _rows(split(text), sheet.file, separator), separator, sheet.hidden)


def _rows(records: Iterator[list[str]], file: str, separator: str) -> list[Row]:
    rows: list[Row] = []
    number = 0
    try:
        for number, record in enumerate(records, 1):
            cells = [cell.strip(_INVISIBLE) for cell in record]
            joined = "".join(cells)
            if "\n" in joined and _swallowed_rows(record, separator, len(rows[-1].cells) if rows else 2):
                raise InputError(_UNCLOSED, file=file, row=number)
            if joined and not _RULE.fullmatch(joined):
                rows.append(Row(number, cells))
                check_count(len(cells), MAX_COLUMNS, "columns", file)
                if len(rows) > MAX_ROWS:
                    raise InputError(f"It has more rows than the limit of {MAX_ROWS:,}. Split it.", file=file)
    except csv.Error:
        message = 'A cell is far too long. Look for a quotation mark (") that is not closed.'
        raise InputError(message, file=file, row=number + 1) from None
    return rows


def _swallowed_rows(record: list[str], separator: str, width: int) -> bool:
    """Return whether a cell of several lines is really rows that a stray quotation mark has joined."""
    return any(
        cell.count(separator) >= max(width - 1, 2) and re.search(rf"\d{re.escape(separator)} ?-?\d", cell)
        for cell in record
        if "\n" in cell
    )


def _best_splitter(text: str) -> tuple[str, Splitter]:
    lines = text[:_SAMPLE_CHARACTERS].lstrip("\n").split("\n")
    sample = "\n".join(islice(filter(str.strip, lines), _SAMPLE_LINES))
    splitters: list[tuple[str, Splitter]] = [
        (separator, partial(_separated, separator=separator))
        for separator in _SEPARATORS
        if separator in sample
    ]
    splitters += [(" ", _spaced), (" ", _aligned), (" ", _gapped), (",", partial(_separated, separator=","))]

    def merit(candidate: tuple[str, Splitter]) -> tuple[bool, bool, float]:
        try:
            rows = [[cell.strip() for cell in cells] for cells in candidate[1](sample) if cells]
        except csv.Error:
            return False, False, 0.0
        widths = Counter(len(cells) for cells in rows if len(cells) > 1)
        if not widths:
            return False, False, float(candidate[0] != " ")
        width, even = widths.most_common(1)[0]
        header = max((recognised(cells, "stops") for cells in rows[:20] if len(cells) >= width), default=0)
        cells = [cell for cells in rows[-10:] for cell in cells[:30] if cell]
        numeric = sum(map(is_number, cells)) / max(len(cells), 1)
        is_table = 2 * sum(widths.values()) >= min(len(rows), 4) and (
            candidate[0] != " " or numeric > (0.1 if header >= 4 else 0.35)
        )
        return (
            is_table,
            candidate[0] != " " and (header >= 3 or even == len(rows)) and numeric > 0,
            header + 2 * even / len(rows) + numeric,
        )

    best = max(splitters, key=merit)
    return best if merit(best)[0] else splitters[-1] if len(splitters) == 4 else splitters[0]


def _separated(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != " ")


def _spaced(text: str) -> Iterator[list[str]]:
    """Split each line at any white space, except within a header's name."""
    for number, line in enumerate(text.split("\n")):
        cells = [inside or bare for inside, bare in _SPACED.findall(line)] if '"' in line else line.split()
        is_header = number < _SAMPLE_LINES and len(cells) < 40 and not any(map(is_number, cells))
        yield _joined_names(cells) if is_header else cells


def _joined_names(words: list[str]) -> list[str]:
    names = []
    while words:
        count = next((count for count in (3, 2) if _is_one_name(" ".join(words[:count]))), 1)
        names.append(" ".join(words[:count]))
        words = words[count:]
    return names


def _is_one_name(phrase: str) -> bool:
    """Return whether words are one header, as "READY TIME" is and "LAT LON" is not."""
    sure = [word for word in phrase.split() if any(found.rank == 0 for found in meanings(word, "stops"))]
    found = meanings(phrase, "stops")
    most = 3 if min(map(len, phrase.split())) > 1 else 2  # a lone letter is a column, not a filler
    return len(sure) < 2 and bool(found) and found[0].field != "position" and found[0].rank < most


def _gapped(text: str) -> Iterator[list[str]]:
    """Split each line at tabs and at runs of two or more spaces."""
    return (re.split(r"\s{2,}|\t", line.strip()) for line in text.split("\n"))


def _aligned(text: str) -> Iterator[list[str]]:
    """Split each line at the gutters that are blank on every line, so that cells may be empty."""
    lines = text.expandtabs().split("\n")
    header = max(range(min(len(lines), 20)), key=lambda index: recognised(lines[index].split(), "stops"))
    used = {word.span() for line in lines[header:] for word in re.finditer(r"\S+(?: \S+)*", line[:1000])}
    spans: list[list[int]] = []
    for start, end in sorted(used):
        if spans and start <= spans[-1][1]:
            spans[-1][1] = max(spans[-1][1], end)
        else:
            spans.append([start, end])
    starts = [0, *(start for start, _ in spans[1:])]
    for index, line in enumerate(lines):
        cuts = zip(starts, [*starts[1:], None], strict=True)
        yield [line[start:end] for start, end in cuts] if index >= header else [line]
