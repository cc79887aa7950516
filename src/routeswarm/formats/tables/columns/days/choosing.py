"""Chooses the rows of a stop list that belong to the days that are planned."""

import re
from collections.abc import Callable

from routeswarm.formats.tables.cells.contents import key_of
from routeswarm.formats.tables.columns.days.headed import chosen_loads, is_on
from routeswarm.formats.tables.columns.depot_rows import is_unloaded, marked_as_depot
from routeswarm.formats.tables.columns.meanings import IGNORE
from routeswarm.formats.tables.columns.table import Reading, RowDays, Table
from routeswarm.formats.tables.columns.unused import unexplained_columns
from routeswarm.formats.tables.findings import Choice, Question, column_choice, listed, quoted
from routeswarm.formats.tables.sheets.sheet import Row
from routeswarm.formats.tables.words import fields
from routeswarm.formats.tables.words.vocabulary import means

_MOST_WEEKS = 6  # of a rota


def keep_rows(reading: Reading, table: Table) -> None:
    """Leave out the rows without a visit, a depot's rows for further days and, for one day, the others'."""
    depots, day, week = marked_as_depot(table), reading.day, table.week

    def stops(wanted: Callable[[Row], bool]) -> list[int]:
        return [row.number for row in table.rows if row.number not in depots and wanted(row)]

    def leave_out(unwanted: Callable[[Row], bool], why: str) -> None:
        if gone := dict.fromkeys(stops(unwanted)):
            reading.warn(table, gone, f"left out, as {why}.")
            table.keep([row for row in table.rows if row.number not in gone])

    if reading.options.days:
        _keep_each_depot_once(reading, table, depots)
        leave_out(lambda row: not week[row.number].visits, "there are 0 visits")
    if chosen := chosen_loads(table):
        headers = listed(quoted(column.header) for column in chosen)
        leave_out(lambda row: _orders_on_other_days(table, row), f"nothing is ordered under {headers}")
    elif day:
        leave_out(lambda row: not week[row.number].days.allows(day), f"there is no visit on {day.label}")
        if table.of_days and (free := stops(lambda row: not _is_fixed(week[row.number]))):
            reading.tell(table, free, f"planned for {day.label}, though another day would do as well.")


def ask_about_rota(reading: Reading, table: Table) -> None:
    """Say that the weeks of a column such as "Week", with A and B, were read as one, and offer each."""
    for column in (each for each in unexplained_columns(reading, table) if means(each.header, "rota")):
        texts = sorted({row.cells[column.index] for row in table.rows if row.number not in table.depot_rows})
        always = [
            text for text in texts if not text or means(text, "each_week") or re.search("[+&,]|^./.$", text)
        ]
        if 2 <= len(weeks := [text for text in texts if text not in always]) <= _MOST_WEEKS:
            together = column_choice("Plan all weeks together", "stops", (IGNORE, column.header))
            each = (
                Choice(
                    f"Only {quoted(week)}", {"where": tuple((column.header, own) for own in (week, *always))}
                )
                for week in weeks
            )
            text = (
                f"Column {quoted(column.header)} names the weeks {listed(map(quoted, weeks))}. It was not "
                "followed: the stops of all those weeks are planned together."
            )
            reading.findings.ask(Question("rota", text, (together, *each), "nothing"))
            table.explained.add(column.index)


def _is_fixed(own: RowDays) -> bool:
    """Return whether a stop is visited on every one of its days."""
    return (
        own.visits_per == 1 or 0 < len({*own.days.weekdays, *own.days.dates, *own.days.numbers}) <= own.visits
    )


def _orders_on_other_days(table: Table, row: Row) -> bool:
    return is_unloaded(table, row) and any(is_on(row.cells[column.index]) for column in table.by_day)


def _keep_each_depot_once(reading: Reading, table: Table, depots: set[int]) -> None:
    rows = [row for row in table.rows if row.number in depots]
    rows = [row for row in rows if any(map(table.week[row.number].days.allows, reading.period))] or rows
    placing = table.indices(*fields.WHEREABOUTS) or table.indices("id", "name")
    firsts = {tuple(key_of(row.cells[index]) for index in placing): row.number for row in reversed(rows)}
    if repeated := depots - set(firsts.values()):
        table.keep([row for row in table.rows if row.number not in repeated])
