"""Turns the tables into those of one day, unless a week is planned."""

from collections.abc import Iterable

from routeswarm.formats.tables.cells.days import WHOLE_WEEK, day_named
from routeswarm.formats.tables.columns.days.period import agreed_day
from routeswarm.formats.tables.columns.days.question import ask_about_days, day_columns, headers_of
from routeswarm.formats.tables.columns.days.views import View, timed_columns, views
from routeswarm.formats.tables.columns.depot_rows import marked_as_depot
from routeswarm.formats.tables.columns.table import Reading, Table
from routeswarm.formats.tables.findings import listed
from routeswarm.model.data.days import ANY_DAY, Day
from routeswarm.model.data.notices import Notice
from routeswarm.model.language import WEEKDAY_NAMES


def settle_day(reading: Reading) -> None:
    """Give the tables the hours and loads of the one day that is planned. Ask for it if need be."""
    if reading.is_week:
        return
    tables = list(reading.tables.values())
    timed = [table for table in tables if timed_columns(table)]
    if not reading.period and (timed or any(table.week for table in tables)) and (day := _own_day(reading)):
        reading.period = (day,)
    working = _working_days(reading, timed)
    varying = [table for at, table in enumerate(timed) if _differ(own[at] for own in working.values())]
    is_asked = not reading.period and ask_about_days(reading, varying, list(working))
    if timed and not is_asked:
        names = listed(WEEKDAY_NAMES[day.weekday or 0] for day in working)
        reading.findings.tell(f"The hours under {headers_of(timed, timed_columns)} are those of {names}.")
    busiest = min(working, key=lambda day: sum(len(view.shut) for view in working[day]))
    for table in tables:
        _apply(reading, table, busiest, is_sure=not is_asked)


def _working_days(reading: Reading, timed: list[Table]) -> dict[Day, list[View]]:
    """Return the days that could be planned, each with its view of every table that has hours by day."""
    days = reading.period or WHOLE_WEEK
    weeks = [list(views(table, days)) for table in timed]
    found = {day: [week[at] for week in weeks] for at, day in enumerate(days)}
    return {day: own for day, own in found.items() if all(map(_is_working, own))} or {days[0]: found[days[0]]}


def _own_day(reading: Reading) -> Day | None:
    """Return the day that all stops are for, if there is one."""
    if not (stops := reading.tables.get("stops")):
        return None
    depots = marked_as_depot(stops)
    named = {own.days for number, own in stops.week.items() if number not in depots} - {ANY_DAY}
    if not named:
        return agreed_day(reading, stops)
    return day_named(named.pop().text) if len(named) == 1 and not day_columns(reading, stops) else None


def _is_working(view: View) -> bool:
    """Return whether a table's depots, and one of its rows with hours by day, are open on the day."""
    depots = view.timed if view.table.role == "depots" else marked_as_depot(view.table)
    return depots.isdisjoint(view.shut) and not view.timed <= view.shut.keys()


def _differ(week: Iterable[View]) -> bool:
    def hours(view: View) -> object:
        used = [column.index for column in view.table.columns if column.field]
        return frozenset(view.shut), tuple(
            tuple(row.cells[index] for index in used) for row in view.table.rows
        )

    return len(set(map(hours, week))) > 1


def _apply(reading: Reading, table: Table, day: Day, *, is_sure: bool) -> None:
    if not (timed_columns(table) or (table.by_day and reading.period)):
        for column in table.totals:
            table.columns[column.index] = column
        return
    (view,) = views(table, (day,))
    depots, weekday = marked_as_depot(table), WEEKDAY_NAMES[day.weekday or 0]
    for row in (row for row in table.rows if row.number in view.shut):
        column = view.shut[row.number]
        if table.role == "depots" or row.number in depots:
            reading.refuse(table, row, column, f"The depot is closed on {weekday}. Correct its hours.")
        elif is_sure:
            cell = table.name_cell(row.number, column.index)
            reading.findings.closed[table.role, row.number] = Notice.CLOSED(weekday=weekday, cell=cell)
    table.columns = view.table.columns
    table.keep(view.table.rows)
