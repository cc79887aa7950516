"""Asks about unused columns that seem to hold windows, shifts or durations."""

from itertools import pairwise
from statistics import median

from routeswarm.formats.tables.cells import clock
from routeswarm.formats.tables.cells.contents import (
    are_clock_times,
    are_windows,
    is_clock_time,
    looks_like_degrees,
    share_fitting,
)
from routeswarm.formats.tables.cells.numbers import is_number, to_number
from routeswarm.formats.tables.columns.table import Column, Reading, Table
from routeswarm.formats.tables.columns.unused import (
    MOST_ASKED,
    ask_about_unused,
    input_samples,
)
from routeswarm.formats.tables.findings import Choice, Question, listed, quoted
from routeswarm.formats.tables.words.fields import FIELDS
from routeswarm.formats.tables.words.headers import meanings, mentions
from routeswarm.formats.tables.words.vocabulary import unit_named, words_of

Span = tuple[str, str, str]  # the fields of a start, an end, and both in one cell

_WINDOW: Span = ("ready", "due", "window")
_SECOND_WINDOW: Span = ("ready2", "due2", "window2")
_SHIFT: Span = ("shift_start", "shift_end", "shift")
_LONGEST_VISIT = 240  # minutes; a column of shorter clock times holds durations
Samples = dict[Column, list[str]]
Use = dict[str, Column]  # a way to read some columns: the column for each field


def ask_about_times(reading: Reading, table: Table) -> None:
    """Ask what unused columns of times are. Solving waits for the answer if the table lacks such times."""
    samples = input_samples(reading, table)
    spans, moments, lengths = _written_times(samples)
    lacking, is_likely = _lacking_ends(table), bool(spans or moments)
    if len(lacking) == 2 and not is_likely and (moments := _bare_window(table, samples)):
        is_likely = not reading.geographic or _is_working_day(*(samples[column] for column in moments))
        lengths = lengths or _numbers_after(moments[1], samples)
    length = "max_duration" if table.role == "fleet" else "service"
    lengths = [] if table.column(length) else lengths or _named_lengths(table, samples)
    uses = _window_uses(table, spans, moments)
    if lengths:
        uses = [use | {length: lengths[0]} for use in uses[:1]] + uses + [{length: each} for each in lengths]
    if columns := sorted({*spans, *moments, *lengths}):
        ask_about_unused(
            reading, table, _question(table, columns, uses, is_needed=bool(lacking) and is_likely), columns
        )


def _question(table: Table, columns: list[Column], uses: list[Use], *, is_needed: bool) -> Question:
    text = f"The times under {listed(quoted(column.header) for column in columns)}{table.of} were not read."
    text += " What are they?" if is_needed else ""
    choices = tuple(_use(table, use) for use in uses[:MOST_ASKED])
    return Question(f"{table.role}.windows", text, choices, "solving" if is_needed else "nothing")


def _written_times(samples: Samples) -> tuple[list[Column], list[Column], list[Column]]:
    """Return the columns whose cells are written as windows, as times of day and as durations."""
    clocks = [column for column, sample in samples.items() if are_clock_times(sample)]
    lengths = [column for column in clocks if _are_short(samples[column])]
    spans = [column for column, sample in samples.items() if are_windows(sample)]
    return spans, [column for column in clocks if column not in lengths], lengths


def _lacking_ends(table: Table) -> list[str]:
    """Return the fields of the window's or the shift's start and end that no column gives."""
    *ends, both = _SHIFT if table.role == "fleet" else _WINDOW
    return [] if table.column(both) else [name for name in ends if not table.column(name)]


def _numbers_after(last: Column, samples: Samples) -> list[Column]:
    """Return the column to the right of the given one, if it holds numbers."""
    after = (column for column in samples if column.index == last.index + 1)
    return [column for column in after if share_fitting("count", samples[column]) == 1]


def _window_uses(table: Table, spans: list[Column], moments: list[Column]) -> list[Use]:
    """Return the ways to read the columns as a shift, a window or a second window, the likeliest first."""
    lacking = _lacking_ends(table)
    start, end, both = _SHIFT if table.role == "fleet" else _WINDOW
    if not lacking and table.role == "stops" and not table.all(*_SECOND_WINDOW):
        start, end, both = _SECOND_WINDOW
    uses = [{name: column} for column in spans for name in _span_fields(table, column, both)]
    if not lacking and start != "ready2":
        return [use for use in uses if both not in use]  # another window would displace one that was read
    if len(lacking) == 1:
        return uses + [{lacking[0]: column} for column in moments]
    return uses + _moment_uses(table, moments, start, end)


def _moment_uses(table: Table, moments: list[Column], start: str, end: str) -> list[Use]:
    """Return the ways to read times of day as a start and an end. Inside the first window, they close it."""
    inside = [
        column for column in moments if start == "ready2" and _lies_within_window(table, table.cells(column))
    ]
    pairs = [
        {"closed_start": first, "closed_end": second} if first in inside else {start: first, end: second}
        for first, second in pairwise(moments)
    ]
    names = [end] if moments[1:] else [end, start]
    return pairs + [{name: column} for column in moments if column not in inside for name in names]


def _span_fields(table: Table, column: Column, both: str) -> list[str]:
    """Return what a column of windows may be. Hours inside the first window are no second one."""
    if table.role != "stops" or table.column("closed"):
        return [both]
    starts = [_opening(text) for text in table.cells(column)]
    return ["closed"] if both == "window2" and _lies_within_window(table, starts) else [both, "closed"]


def _opening(text: str, end: int = 0) -> str:
    """Return the time at which a cell's first window opens or, with an `end` of 1, closes."""
    spans = clock.split_windows(text) if clock.is_windows(text) else ()
    return clock.as_clock(spans[0][end]) if spans else ""


def _lies_within_window(table: Table, starts: list[str]) -> bool:
    """Return whether most of these times, one for each row, come before the row's window closes."""
    dues = (
        due or _opening(text, 1) for due, text in zip(table.texts("due"), table.texts("window"), strict=True)
    )
    pairs = [
        [clock.to_moment(text).minutes for text in pair]
        for pair in zip(starts, dues, strict=True)
        if all(map(is_clock_time, pair))
    ]
    return 2 * sum(start < due for start, due in pairs) > len(pairs)


def _use(table: Table, use: Use) -> Choice:
    label = "; ".join(f"{column.header}: {FIELDS[table.role][name].lower()}" for name, column in use.items())
    return table.choice(label, **use)


def _are_short(sample: list[str]) -> bool:
    moments = [clock.to_moment(text) for text in sample if is_clock_time(text)]
    return all(not each.date and each.minutes < _LONGEST_VISIT for each in moments) and any(
        each.minutes < 60 for each in moments
    )


def _named_lengths(table: Table, samples: Samples) -> list[Column]:
    """Return the columns of numbers under a header such as "Minutes on site"."""
    return [
        column
        for column, sample in samples.items()
        if table.role == "stops"
        and any(
            len(word) > 3 and unit_named(word) in ("minutes", "seconds") for word in words_of(column.header)
        )
        and all(map(is_number, sample))
    ]


def _is_working_day(starts: list[str], ends: list[str]) -> bool:
    """Return whether numbers are round times by day, in hours, minutes, seconds or as 830."""
    values = [to_number(text) for text in (*starts, *ends)]
    typical = median(map(to_number, ends))
    return any(
        8 * hour <= typical and max(values) <= 24 * hour and all(value % step == 0 for value in values)
        for hour, step in ((1, 0.25), (60, 5), (100, 5), (3600, 60))
    )


def _bare_window(table: Table, samples: Samples) -> list[Column]:
    """Return two neighbouring columns of bare numbers that could be a window's start and end."""
    numeric = [
        column
        for column, sample in samples.items()
        if all(map(is_number, sample))
        and not (mentions(column.header, "money") or meanings(column.header, table.role))
    ]
    found: dict[float, list[Column]] = {}
    for first, second in pairwise(numeric):
        cells = zip(table.cells(first)[:500], table.cells(second)[:500], strict=True)
        spans = [(to_number(a), to_number(b)) for a, b in cells if is_number(a) and is_number(b)]
        if second.index != first.index + 1 or len(spans) < 2 or looks_like_degrees(samples[first]):
            continue
        if _could_be_windows(spans):
            found[sum(start for start, _ in spans)] = [first, second]
    return found[max(found)] if found else []


def _could_be_windows(spans: list[tuple[float, float]]) -> bool:
    """Return whether pairs of numbers are in order, on one scale, and within a day in some unit."""
    starts, ends = zip(*spans, strict=True)
    is_day = 100 <= max(ends) <= 86_400 or (min(starts) >= 5 and 12 <= max(ends) <= 24)
    in_order = all(0 <= start <= end for start, end in spans) and starts != ends
    return is_day and in_order and max(starts) > min(ends) / 4
