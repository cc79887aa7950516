"""Which days are planned: those that the planner gives, or the one day that other choices imply."""

import datetime
from collections.abc import Iterator

from routeswarm.formats.options import flag
from routeswarm.formats.tables.cells import clock
from routeswarm.formats.tables.cells.days import day_named, to_period
from routeswarm.formats.tables.cells.numbers import can_read
from routeswarm.formats.tables.columns.days.headed import chosen_loads
from routeswarm.formats.tables.columns.table import Column, Reading, Table
from routeswarm.formats.tables.findings import quoted
from routeswarm.formats.tables.words import fields
from routeswarm.formats.tables.words.calendar import language_of
from routeswarm.formats.tables.words.headers import mentions
from routeswarm.formats.tables.words.vocabulary import means
from routeswarm.model.data.days import Day, Days, Period
from routeswarm.model.errors import InputError


def given_period(reading: Reading, dates: set[datetime.date]) -> Period:
    """Return the days of the option `days`. Weekdays become those of the week in which the dates begin."""
    if not (text := reading.options.days):
        return ()
    try:
        period = to_period(text, reading.month_first if reading.date_is_sure else None)
    except ValueError as error:
        raise InputError(f"{flag('days')}: {quoted(text)} {error}.") from None
    first, weekdays = period[0], {day.weekday for day in period}
    if dates and not first.date and first.weekday is not None:
        start = min([date for date in dates if date.weekday() in weekdays] or dates)
        eve = start - datetime.timedelta((start.weekday() - first.weekday) % 7 + 1)
        period = tuple(day._replace(date=eve + datetime.timedelta(day.number)) for day in period)
    if period[1:] or first.weekday is None:
        return period
    return (period[0]._replace(number=first.weekday + 1),)  # a list that numbers its days begins on Monday


def chosen_day(reading: Reading, table: Table) -> Day | None:
    """Return the day that the planner has chosen by its column, its rows or its sheet."""
    filtered = {table.find(header) for header, _ in reading.options.where}
    headed = [*chosen_loads(table), *(column for column in table.by_day if column.index in filtered)]
    if len(named := {day for column in headed for day in _single(table.by_day[column])}) == 1:
        return named.pop()
    for column in table.columns:
        if column.index in filtered and len(named := _days_in(reading, table, column)) == 1:
            return named.pop()
    return sheet_days(reading).get(table.sheet.name)


def sheet_days(reading: Reading) -> dict[str, Day]:
    """Return the day of each sheet that is named after one, if several are."""
    language, month_first = language_of(reading.sheets), bool(reading.month_first)
    days = {name: day for name in reading.sheets if (day := day_named(name, month_first, language))}
    return days if len(days) > 1 else {}


def only(day: Day) -> Days:
    """Return just this date or, for a day without one, this weekday."""
    return Days(dates=frozenset([day.date])) if day.date else Days(frozenset([day.weekday or 0]))


def agreed_day(reading: Reading, table: Table) -> Day | None:
    """Return the day that the stops' dates agree on."""
    for column in table.columns:
        is_day = column.field in fields.MOMENTS or (
            means(column.header, "day") and not mentions(column.header, "record")
        )
        if is_day and len(named := _days_in(reading, table, column)) == 1:
            return named.pop()
    return None


def _single(days: Days) -> Iterator[Day]:
    yield from (Day(1, weekday) for weekday in days.weekdays)
    yield from (Day(1, date.weekday(), date) for date in days.dates)


def _days_in(reading: Reading, table: Table, column: Column) -> set[Day]:
    """Return the days that a column's cells may stand for. A date such as 03/04 may be either of two."""
    texts = {cells[column.index] for number, cells in table.rows if number not in table.depot_rows} - {""}
    language, known = language_of(texts), reading.month_first if reading.date_is_sure else None
    return {
        day
        for text in texts
        if not can_read(clock.to_moment, text) or clock.to_moment(text).date
        for month_first in ([bool(known)] if known is not None or "." in text[:3] else [False, True])
        if (day := day_named(text, month_first, language))
    }
