"""A table as it reads on one day: with that day's columns, and that day's part of any hours by weekday."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from routeswarm.formats.tables.cells import clock
from routeswarm.formats.tables.cells.days import WHOLE_WEEK
from routeswarm.formats.tables.cells.week import Week, to_week
from routeswarm.formats.tables.columns.days.headed import CROSSED, OPEN, chosen_loads, is_on
from routeswarm.formats.tables.columns.table import Column, Reading, Table
from routeswarm.formats.tables.sheets.sheet import Row
from routeswarm.formats.tables.words import fields
from routeswarm.model.data.days import Day, Period


class View(NamedTuple):
    day: Day
    table: Table
    shut: dict[int, Column]  # the rows that are closed all day, with the column that says so
    timed: set[int]  # the rows that give hours by day


def weekly_cells(table: Table) -> dict[Column, dict[str, Week]]:
    """Return the columns in which cells give hours by weekday, with those hours by the cell's text."""
    found = {}
    for column in table.all(*fields.WINDOWS):
        texts = (text for text in dict.fromkeys(table.cells(column)) if not clock.is_windows(text))
        if weeks := {text: week for text in texts if (week := to_week(text))}:
            found[column] = weeks
    return found


def hours_by_day(table: Table) -> list[Column]:
    return [column for column in table.by_day if column.field not in (CROSSED, OPEN, *fields.LOADS)]


def timed_columns(table: Table) -> list[Column]:
    return [*weekly_cells(table), *hours_by_day(table)]


def days_to_read(reading: Reading, table: Table) -> Period:
    """Return the days for which a week's table is read; none if it is the same on all.

    A table that knows only weekdays is read for all seven, so that the period can be changed later.
    """
    if not reading.is_week:
        return ()
    if table.has_dates or any(days.dates or days.numbers for days in table.by_day.values()):
        return reading.period
    differs = weekly_cells(table) or any(column.field not in (CROSSED, OPEN) for column in table.by_day)
    return WHOLE_WEEK if differs else ()


def views(table: Table, days: Period) -> Iterator[View]:
    weekly, hours = weekly_cells(table), hours_by_day(table)
    timed = {
        number
        for number, cells in table.rows
        if any(cells[c.index] in weeks for c, weeks in weekly.items()) or any(cells[c.index] for c in hours)
    }
    for day in days:
        own = _own_columns(table, day)
        replaced = {column.field for column in own} - fields.LOADS
        columns = [Column(c.index, c.header) if c.field in replaced else c for c in table.columns]
        for column in own:
            columns[column.index] = column
        shut: dict[int, Column] = {}
        rows = [_row_on(row, day, weekly, (hours, own), shut) for row in table.rows]
        yield View(day, replace(table, columns=columns, rows=rows), shut, timed)


def _own_columns(table: Table, day: Day) -> list[Column]:
    """Return the day's columns of hours and loads. Of "Saturday" and "Weekend", the narrower counts."""
    skipped = (CROSSED, OPEN, *(["demand"] if chosen_loads(table) else []))
    found: dict[tuple[str, str], Column] = {}
    for column, days in sorted(table.by_day.items(), key=lambda each: len(each[1].weekdays)):
        if days.allows(day) and column.field not in skipped:
            found.setdefault((column.field, column.unit), column)
    return list(found.values())


def _row_on(
    row: Row,
    day: Day,
    weekly: dict[Column, dict[str, Week]],
    headed: tuple[list[Column], list[Column]],
    shut: dict[int, Column],
) -> Row:
    """Return a row with the day's hours in its cells. If it is closed, add it to `shut`.

    `headed` holds the columns of hours for all days, and the day's own columns.
    """
    cells, (hours, own) = list(row.cells), headed
    for column, weeks in weekly.items():
        if week := weeks.get(cells[column.index]):
            text = _hours_on(column, week[day.weekday or 0])
            cells[column.index] = text or ""
            if text is None:
                shut.setdefault(row.number, column)
    if any(cells[column.index] for column in hours):
        today = [column for column in own if column in hours]
        if not any(is_on(cells[column.index]) for column in today):
            shut.setdefault(row.number, (today or hours)[0])
        for column in today:
            cells[column.index] = cells[column.index] if is_on(cells[column.index]) else ""
    return Row(row.number, cells)


def _hours_on(column: Column, hours: str | None) -> str | None:
    """Return what a cell says for one day, or None if its place is shut all that day."""
    if column.field == "closed":
        return None if hours == "" else hours or ""
    return "" if hours is None and column.field == "window2" else hours
