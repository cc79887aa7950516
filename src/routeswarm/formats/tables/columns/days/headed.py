"""Columns for one day each, such as "Mon", "tuesday_m3" or "3/03/2025", with crosses, loads or hours."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, takewhile
from typing import NamedTuple

from routeswarm.formats.tables.cells.contents import are_clock_times, are_windows, to_switch
from routeswarm.formats.tables.cells.days import to_days
from routeswarm.formats.tables.cells.numbers import can_read, is_blank, is_number, split_unit, to_number
from routeswarm.formats.tables.cells.week import is_shut, runs_of_days
from routeswarm.formats.tables.columns.meanings import split_role
from routeswarm.formats.tables.columns.table import Column, Reading, Table
from routeswarm.formats.tables.columns.values.dates import settle_date_order
from routeswarm.formats.tables.sheets.sheet import Row
from routeswarm.formats.tables.words import fields
from routeswarm.formats.tables.words.calendar import Language, folded, languages, may_name_days, tokens
from routeswarm.formats.tables.words.headers import fields_meant, unit_in
from routeswarm.formats.tables.words.vocabulary import calendars, means, words_of
from routeswarm.model.data.days import Days

CROSSED, OPEN = "visit_days", "days"  # the fields of a column of crosses: for a visit, or for a possible one
_MARKS = frozenset("•●*✗✘×○◯〇√üv")
_WINDOW = ("ready", "due", "window")
_HOURS = {"fleet": ("shift_start", "shift_end", "shift")}
_REPEAT = re.compile(r" \(\d\)$")  # added to a header that stands twice
_JOINT = re.compile(r"_|(?<=[a-z])(?=[A-Z])")


class _Headed(NamedTuple):
    column: Column
    day: str  # as the header names it
    rest: str  # the header's other words


def is_on(text: str) -> bool:
    """Return whether a cell under a day says that something happens on that day."""
    if is_number(text):
        return to_number(text) != 0
    return not (is_blank(text) or is_shut(text) or means(text, "no"))


def find_day_columns(reading: Reading, table: Table) -> None:
    """List the columns that are each for one day in `table.by_day`, with the meaning that they have then."""
    if table.role == "legs" or not table.has_header:
        return
    said = _named_columns(reading, table)
    columns = [column for column in table.columns if said.get(column.index, "demand").startswith("demand")]
    named = [column for column in columns if may_name_days(column.header)]
    found = {
        each: _with_fields(table, _initials(columns, each) if each.by_letter else _named(named, each))
        for each in languages()
    }
    language = max(found, key=lambda each: len({headed.day for headed in found[each]}))
    if len(names := {headed.day for headed in found[language]}) < 2 or names == {"月", "日"}:  # month and day
        return
    settle_date_order(reading, names)
    for column, day, _ in found[language]:
        table.by_day[column] = to_days(day, (), bool(reading.month_first), language).days
        table.explained.add(column.index)


def _named_columns(reading: Reading, table: Table) -> dict[int | None, str]:
    """Return the fields that the planner has given to columns, by the columns' indices."""
    said = ((split_role(name), header) for name, header in reading.options.column)
    return {table.find(header): name for (role, name), header in said if role == table.role}


def _initials(columns: list[Column], language: Language) -> list[_Headed]:
    """Return the first five or more neighbouring columns with the initials of the days, as in M T W T F."""
    letters = ((column, _REPEAT.sub("", column.header)) for column in columns[:200])
    for is_short, run in groupby(letters, lambda each: len(each[1]) < 3):
        neighbours = list(run)
        for first in range(len(neighbours) - 4 if is_short else 0):
            some = neighbours[first : first + 7]
            found = tokens(folded(" ".join(text for _, text in some)), language)
            days = [*takewhile(lambda each: each[1][:2] == ("weekday", each[0]), enumerate(found))]
            if len(days) >= 5:
                names = calendars()[language.name]["names"].split(",")
                return [_Headed(some[day][0], names[day].split("/")[0].strip(), "") for day, _ in days]
    return []


def _named(columns: list[Column], language: Language) -> list[_Headed]:
    return [headed for column in columns for headed in _split(column, language)]


def _with_fields(table: Table, headers: list[_Headed]) -> list[_Headed]:
    """Return those of the columns whose other words and cells show a field, with that field."""
    alike = defaultdict[str, list[_Headed]](list)
    for headed in headers:
        alike[headed.rest].append(headed)
    found = []
    for rest, some in alike.items():
        sample = [text for each in some for text in table.sample(each.column) if not is_shut(text)]
        if field := _field(table, rest, sample):
            unit = unit_in(rest, field)
            found += [each._replace(column=each.column._replace(field=field, unit=unit)) for each in some]
    return found


def _split(column: Column, language: Language) -> Iterator[_Headed]:
    """Yield the day that a header names, if it names just one, and its other words."""
    text = folded(_JOINT.sub(" ", column.header))
    found = list(tokens(text, language))
    runs = [[token] for token in found if token.kind == "date"] or runs_of_days(text, language)
    runs += [found[:2]] if [token.kind for token in found[:2]] == ["day", "number"] else []
    if len(runs) == 1 and runs[0][0].kind not in ("daily", "holidays"):
        start, end = runs[0][0].start, runs[0][-1].end
        others = (token for token in found if not start <= token.start < end)
        words = " ".join(token.text for token in others if token.kind != "weekday")
        rest = re.sub(r"\b\d\d? \W? ?\d\d?\b", "", words)  # a date without its year, as in "Mon 2/3"
        if can_read(lambda day: to_days(day, language=language), text[start:end]):
            yield _Headed(column, text[start:end], " ".join(words_of(re.sub(r"\bm 3\b", "m3", rest))))


def _field(table: Table, rest: str, sample: list[str]) -> str:
    """Return what the columns with these further words and these cells hold; empty if it is unknown."""
    meant, (opens, closes, both) = fields_meant([rest], table.role), _HOURS.get(table.role, _WINDOW)
    amounts, load = sum(is_number(split_unit(text)[0]) for text in sample), _load_named(rest, meant)
    if sample and all(map(_is_cross, sample)) and not (load and amounts):
        is_visit = not rest or CROSSED in fields_meant([f"{rest} days"], "stops")
        return OPEN if meant & {opens, both, "available"} else CROSSED * is_visit
    if are_windows(sample) and (not rest or meant & {opens, both}):
        return both
    if are_clock_times(sample) and len(ends := meant & {opens, closes}) == 1:
        return ends.pop()
    is_load = 2 * amounts >= len(sample) > 0 and (load or not rest)
    return ((load or "demand") if table.role == "stops" else CROSSED) if is_load else ""


def _is_cross(text: str) -> bool:
    return can_read(to_switch, text) or text.lower() in _MARKS


def _load_named(words: str, meant: set[str]) -> str:
    return (
        "pickup" if "pickup" in meant else "demand" if "demand" in meant or unit_in(words, "demand") else ""
    )


def settle_totals(reading: Reading, table: Table) -> None:
    """Take the loads by day in place of their total. Beside another load, bare numbers are crosses."""
    daily = [column for column in table.by_day if column.field == "demand"]
    said = _named_columns(reading, table) if daily and not reading.options.days else {}
    others = [
        load for load in table.all("demand") if load.index not in said and load.index not in table.explained
    ]
    table.totals = [load for load in others if daily and _adds_up(table, load, daily)]
    for load in table.totals:
        table.columns[load.index] = Column(load.index, load.header)
        reading.findings.questions.pop(f"{table.role}.column.{load.header}", None)
    unread = (each._replace(unit=unit_in(each.header, "demand")) for each in table.all("") if daily)
    table.explained.update(each.index for each in unread if _adds_up(table, each, daily))
    unit = table.totals[0].unit if table.totals else ""
    has_own = bool(table.all("demand")) and not any(table.columns[each.index].field for each in daily)

    def settled(column: Column) -> Column:
        if column.field != "demand" or column.unit:
            return column
        return column._replace(field=CROSSED) if has_own else column._replace(unit=unit)

    table.by_day = {settled(column): days for column, days in table.by_day.items()}


def _amount(row: Row, column: Column) -> float:
    return to_number(text) if is_number(text := row.cells[column.index]) else 0.0


def _adds_up(table: Table, load: Column, daily: list[Column]) -> bool:
    """Return whether a load is the days' total: it has the unit that they name, or is mostly their sum."""
    if load.unit and any(column.unit == load.unit for column in daily):
        return True
    pairs = ((_amount(row, load), sum(_amount(row, day) for day in daily)) for row in table.rows)
    return 2 * sum(own > 0 and math.isclose(own, total) for own, total in pairs) > len(table.rows)


def chosen_loads(table: Table) -> list[Column]:
    """Return the columns of one day's load that the planner has named as the load."""
    return [column for column in table.by_day if table.columns[column.index].field in fields.LOADS]


def crossed_days(table: Table, row: Row, *names: str) -> Days:
    """Return the days under which the row has something in a column of these fields; any day if none."""
    on = [
        days
        for column, days in table.by_day.items()
        if column.field in names and is_on(row.cells[column.index])
    ]
    return Days(
        frozenset(weekday for days in on for weekday in days.weekdays),
        frozenset(date for days in on for date in days.dates),
        frozenset(number for days in on for number in days.numbers),
    )
