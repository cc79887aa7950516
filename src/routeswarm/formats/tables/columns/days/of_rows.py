"""The days and the number of visits that each row gives, and the rows that belong to the chosen day."""

import datetime
from collections.abc import Iterator
from functools import partial
from typing import Any

from routeswarm.formats.tables.cells.contents import key_of, share_fitting
from routeswarm.formats.tables.cells.days import Said, common_days, day_named, names_weekdays, to_days
from routeswarm.formats.tables.cells.frequency import (
    Frequency,
    days_named,
    names_a_count,
    to_day_count,
    to_frequency,
)
from routeswarm.formats.tables.cells.numbers import can_read, is_blank, is_number, to_number
from routeswarm.formats.tables.columns.days.headed import CROSSED, OPEN, chosen_loads, crossed_days, is_on
from routeswarm.formats.tables.columns.days.period import chosen_day, given_period
from routeswarm.formats.tables.columns.depot_rows import marked_as_depot
from routeswarm.formats.tables.columns.rows import is_day_column
from routeswarm.formats.tables.columns.table import Column, Reading, Table
from routeswarm.formats.tables.columns.unused import unexplained_columns
from routeswarm.formats.tables.columns.values.times import Times, settle_date_order
from routeswarm.formats.tables.findings import listed, quoted
from routeswarm.formats.tables.sheets.sheet import Row
from routeswarm.formats.tables.words import fields
from routeswarm.formats.tables.words.calendar import language_of
from routeswarm.formats.tables.words.headers import fields_meant, mentions
from routeswarm.formats.tables.words.vocabulary import means
from routeswarm.model.data.days import ANY_DAY, Days

_BOUNDS = {"due": "until", "ready": "from"}  # what a day under such a header is
_OWN_FIELDS = ("days", "visit_days", "visits", "min_gap")


def settle_days(reading: Reading, table: Table) -> None:
    """Put each row's fields of a week into `table.week`. For a single day, keep only that day's stops."""
    options, columns = reading.options, day_cells(reading, table)
    settle_date_order(reading, {text for column in columns for text in table.cells(column)})
    dated = Times(reading, table).dates() if options.days else [ANY_DAY] * len(table.rows)
    table.has_dates = any(dated)
    if table.role == "stops":
        day = None if options.days else chosen_day(reading, table)
        dates = _dates(reading, table, columns, dated) if options.days else set()
        reading.period = (day,) if day else given_period(reading, dates)
    if columns or table.by_day or any(dated) or table.all(*_OWN_FIELDS):
        _read_rows(reading, table, columns, dated)
    for column in table.all(*_OWN_FIELDS) if not reading.is_week else ():  # they stay the planner's own
        table.columns[column.index] = Column(column.index, column.header)
    if table.role == "stops" and table.week:
        _keep_rows(reading, table)


def day_cells(reading: Reading, table: Table) -> list[Column]:
    """Return the columns whose cells are days. Unless days are asked for, one of plain dates is a group."""
    found = table.all("days", "visit_days")
    for column in unexplained_columns(reading, table) if table.role in ("stops", "fleet") else ():
        sample = [text for text in table.sample(column) if not means(text, "depot")]
        is_named = is_day_column(table, column)
        if not (is_named or names_weekdays(sample)) or mentions(column.header, "record"):
            continue
        if not sample or share_fitting("days", sample) <= 0.5:
            continue
        texts = (text for text in set(table.cells(column)) if text and not means(text, "depot"))
        is_plain = all(is_number(text) or day_named(text) for text in texts)
        if table.role == "fleet":
            found += [column] if len(set(sample)) > 1 or not is_plain else []
        elif reading.options.days or not (is_plain and is_named):
            found.append(column)
    has_own = any(column.field for column in found)  # which an unknown column does not overrule
    found = [column for column in found if column.field or not has_own or is_day_column(table, column)]
    return [each for each in found if reading.options.days or not all(map(is_number, table.sample(each)))]


def _dates(reading: Reading, table: Table, columns: list[Column], dated: list[Days]) -> set[datetime.date]:
    texts = {text for column in columns for text in table.cells(column) if can_read(to_days, text)}
    named = {to_days(text, (), bool(reading.month_first)).days for text in texts}
    return {
        date
        for days in {*named, *dated, *table.by_day.values()}
        for date in (*days.dates, days.since, days.until)
        if date
    }


def _said(reading: Reading, table: Table, column: Column) -> list[Said | None]:
    language = language_of(filter(None, table.cells(column)))
    meant = fields_meant([column.header], table.role) & set(_BOUNDS) if not column.field else set()
    bound = _BOUNDS[min(meant)] if meant else ""

    def parse(text: str) -> Said:
        if means(text, "depot"):
            return Said()
        text = f"{bound} {text}" if bound and day_named(text, language=language) else text
        said = to_days(text, reading.period, bool(reading.month_first), language)
        return said._replace(is_daily=said.is_daily or (said.is_list and column.field == CROSSED))

    return reading.parsed(table, column, parse)


def _read_rows(reading: Reading, table: Table, columns: list[Column], dated: list[Days]) -> None:
    sound = len(reading.findings.bad_cells)
    sayings = [_said(reading, table, column) for column in columns]
    visits, gap = table.column("visits"), table.column("min_gap")
    per = days_named(visits.header) if visits else 0
    counts = reading.parsed(table, visits, lambda text: None if is_blank(text) else to_frequency(text, per))
    gaps = reading.parsed(table, gap, lambda text: None if is_blank(text) else to_day_count(text))
    if not reading.options.days:  # these cells only decide whether to ask for days
        del reading.findings.bad_cells[sound:]
    table.explained.update(column.index for column in (*columns, *table.all(*_OWN_FIELDS)))
    table.of_days = [*columns, *filter(None, [visits])]
    for at, row in enumerate(table.rows):
        said = [*filter(None, (each[at] for each in sayings)), Said(dated[at]), *_crosses(table, row)]
        days = _common(reading, table, row, said)
        table.week[row.number] = {"days": days} | (
            _rhythm(said, counts[at], gaps[at], row.cells[visits.index] if visits else "")
            if table.role == "stops"
            else {}
        )
    _tell_of_visits(reading, table, [column for column in columns if column.field == CROSSED])


def _crosses(table: Table, row: Row) -> Iterator[Said]:
    if table.by_day:
        visited = crossed_days(table, row, CROSSED, *fields.LOADS)
        yield Said(visited, is_daily=bool(visited))
        yield Said(crossed_days(table, row, OPEN))


def _common(reading: Reading, table: Table, row: Row, said: list[Said]) -> Days:
    days = ANY_DAY
    for each in said:
        if (both := common_days(days, each.days, reading.period)) is None:
            text = f"Its days, {days.text} and {each.days.text}, have none in common. Correct one of them."
            if reading.is_week:
                reading.refuse(table, row, None, text)
            return next((one for one in (days, each.days) if not any(map(one.allows, reading.period))), days)
        days = both
    return days


def _rhythm(said: list[Said], count: Frequency | None, gap: int | None, text: str) -> dict[str, Any]:
    """Return how often a stop is visited. `text` is its cell of visits.

    A number of visits makes crosses the days to choose from, but "fortnightly" only says in which weeks.
    """
    fixed = [each.days for each in said if each.is_daily]
    if count and fixed and count.visits_per >= 7 and not names_a_count(text):
        count = count._replace(visits=len(fixed[0].weekdays) or 1)
    count = count or Frequency(1, int(bool(fixed)))
    patterns = next(filter(None, (each.patterns for each in said)), ())
    return count._asdict() | {"min_gap": gap or 0, "patterns": patterns}


def _tell_of_visits(reading: Reading, table: Table, lists: list[Column]) -> None:
    if table.role != "stops" or not reading.is_week:
        return
    crossed = [column for column in table.by_day if column.field in (CROSSED, *fields.LOADS)]
    lists = [*lists, *(column for column in crossed if column.field == CROSSED)]
    if lists and not table.column("visits"):
        headers = listed(quoted(column.header) for column in lists)
        text = f"A stop is visited on every day that it has under {headers}."
        reading.findings.tell(f"{text} To have days chosen among those, add a column of visits.")
    blank = {row.number for row in table.rows if crossed and not table.week[row.number]["days"]}
    if blank := blank - marked_as_depot(table) - {table.rows[0].number}:
        reading.warn(table, sorted(blank), "no day is marked, so any day was taken.")


def _keep_rows(reading: Reading, table: Table) -> None:
    """Leave out the rows without a visit, a depot's rows for further days and, for one day, the others'."""
    depots, day = marked_as_depot(table), reading.day
    if unvisited := [
        number for number, own in table.week.items() if not own["visits"] and number not in depots
    ]:
        _leave_out(reading, table, unvisited if reading.options.days else [], "there are 0 visits")
    if chosen := chosen_loads(table):
        idle = filter(partial(_orders_on_other_days, table), table.rows)
        headers = listed(quoted(column.header) for column in chosen)
        _leave_out(
            reading,
            table,
            [row.number for row in idle if row.number not in depots],
            f"nothing is ordered under {headers}",
        )
    elif day:
        others = [row.number for row in table.rows if not table.week[row.number]["days"].allows(day)]
        _leave_out(
            reading,
            table,
            [number for number in others if number not in depots],
            f"there is no visit on {day.label}",
        )
        _tell_of_choice(reading, table, depots)
    if reading.options.days:
        _keep_each_depot_once(reading, table, depots)


def _leave_out(reading: Reading, table: Table, numbers: list[int], why: str) -> None:
    if gone := set(numbers):
        reading.warn(table, numbers, f"left out, as {why}.")
        table.keep([row for row in table.rows if row.number not in gone])


def _orders_on_other_days(table: Table, row: Row) -> bool:
    cells = (row.cells[column.index] for column in table.all("demand", "pickup"))
    is_empty = all(is_blank(text) or (is_number(text) and not to_number(text)) for text in cells)
    return is_empty and any(is_on(row.cells[column.index]) for column in table.by_day)


def _tell_of_choice(reading: Reading, table: Table, depots: set[int]) -> None:
    def is_fixed(own: dict[str, Any]) -> bool:
        return (
            own["visits_per"] == 1
            or 0 < len(own["days"].weekdays | own["days"].dates | own["days"].numbers) <= own["visits"]
        )

    free = [
        row.number for row in table.rows if row.number not in depots and not is_fixed(table.week[row.number])
    ]
    if free and reading.day and table.of_days:
        reading.tell(table, free, f"planned for {reading.day.label}, though another day would do as well.")


def _keep_each_depot_once(reading: Reading, table: Table, depots: set[int]) -> None:
    rows = [row for row in table.rows if row.number in depots]
    rows = [row for row in rows if any(map(table.week[row.number]["days"].allows, reading.period))] or rows
    placing = table.indices(*fields.WHEREABOUTS) or table.indices("id", "name")
    firsts = {tuple(key_of(row.cells[index]) for index in placing): row.number for row in reversed(rows)}
    if repeated := depots - set(firsts.values()):
        table.keep([row for row in table.rows if row.number not in repeated])
