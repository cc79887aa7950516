"""The days and the number of visits that each row gives."""

import datetime
from collections.abc import Iterator

from routeswarm.formats.options import flag
from routeswarm.formats.tables.cells.contents import share_fitting
from routeswarm.formats.tables.cells.days import Said, common_days, day_named, names_weekdays, to_days
from routeswarm.formats.tables.cells.frequency import (
    Frequency,
    days_named,
    names_a_count,
    to_day_count,
    to_frequency,
)
from routeswarm.formats.tables.cells.numbers import can_read, is_blank, is_number
from routeswarm.formats.tables.columns.days.choosing import keep_rows
from routeswarm.formats.tables.columns.days.headed import CROSSED, OPEN, crossed_days
from routeswarm.formats.tables.columns.days.period import chosen_day, given_period, only, sheet_days
from routeswarm.formats.tables.columns.depot_rows import marked_as_depot
from routeswarm.formats.tables.columns.meanings import IGNORE
from routeswarm.formats.tables.columns.rows import is_day_column
from routeswarm.formats.tables.columns.table import Column, Reading, RowDays, Table
from routeswarm.formats.tables.columns.unused import unexplained_columns
from routeswarm.formats.tables.columns.values.dates import settle_date_order
from routeswarm.formats.tables.columns.values.times import Times
from routeswarm.formats.tables.findings import Question, listed, option_name, quoted
from routeswarm.formats.tables.sheets.sheet import Row
from routeswarm.formats.tables.words import fields
from routeswarm.formats.tables.words.calendar import language_of
from routeswarm.formats.tables.words.headers import fields_meant, mentions
from routeswarm.formats.tables.words.vocabulary import means
from routeswarm.model.data.days import ANY_DAY, Days

_BOUNDS = {"due": "until", "ready": "from"}  # what a day under such a header is
_OWN_FIELDS = ("days", "visit_days", "visits", "min_gap")


def settle_days(reading: Reading, table: Table) -> None:
    """Fill `table.week`, and find the period from the stops' table. For one day, keep only its stops."""
    columns = _columns_of_days(reading, table)
    settle_date_order(reading, {text for column in columns for text in table.cells(column)})
    dated = _dated(reading, table)
    if table.role == "stops" and reading.options.days:
        reading.period = given_period(reading, _dates(reading, table, columns, dated))
    elif table.role == "stops" and (day := chosen_day(reading, table)):
        reading.period = (day,)
    if columns or table.by_day or any(dated) or table.all(*_OWN_FIELDS):
        _read_rows(reading, table, columns, dated)
    for column in table.all(*_OWN_FIELDS) if not reading.is_week else ():  # they stay the planner's own
        table.columns[column.index] = Column(column.index, column.header)
    if table.role == "stops" and table.week:
        keep_rows(reading, table)


def _columns_of_days(reading: Reading, table: Table) -> list[Column]:
    """Return the columns whose cells are days. Bare numbers count only if days are asked for."""
    own = table.all("days", "visit_days")
    free = unexplained_columns(reading, table) if table.role in ("stops", "fleet") else []
    found = [*own, *(column for column in free if _holds_days(reading, table, column, guess=not own))]
    return [each for each in found if reading.options.days or not all(map(is_number, table.sample(each)))]


def _holds_days(reading: Reading, table: Table, column: Column, *, guess: bool) -> bool:
    """Return whether an unused column gives each row's days, by its header or, with `guess`, by its cells."""
    sample = [text for text in table.sample(column) if not means(text, "depot")]
    is_named = is_day_column(table, column)
    if not (sample and (is_named or (guess and names_weekdays(sample)))) or mentions(column.header, "record"):
        return False
    if share_fitting("days", sample) <= 0.5:
        return False
    texts = {text for text in table.cells(column) if text and not means(text, "depot")}
    if not all(is_number(text) or day_named(text) for text in texts):
        return True
    # A fleet's only date is when its table was made, and `ask_about_groups` offers the stops' single days.
    return len(texts) > 1 if table.role == "fleet" else bool(reading.options.days) or not is_named


def _dated(reading: Reading, table: Table) -> list[Days]:
    """Return the days that each row has by the dates of its times, or by the name of its sheet."""
    if not reading.options.days:
        return [ANY_DAY] * len(table.rows)
    dated = Times(reading, table).dates()
    table.has_dates = any(dated)
    day = sheet_days(reading).get(table.sheet.name) if table.role == "stops" else None
    return [days or only(day) for days in dated] if day else dated


def _dates(reading: Reading, table: Table, columns: list[Column], dated: list[Days]) -> set[datetime.date]:
    texts = {text for column in columns for text in table.cells(column) if can_read(to_days, text)}
    named = {to_days(text, (), bool(reading.month_first)).days for text in texts}
    return {
        date
        for days in {*named, *dated, *table.by_day.values()}
        for date in (*days.dates, days.since, days.until)
        if date
    }


def _names_days_off(column: Column) -> bool:
    return not column.field and mentions(column.header, "day_off", "closed", "negation")


def _said(reading: Reading, table: Table, column: Column) -> list[Said | None]:
    language = language_of(filter(None, table.cells(column)))
    meant = fields_meant([column.header], table.role) & set(_BOUNDS) if not column.field else set()
    bound, are_off = _BOUNDS[min(meant)] if meant else "", _names_days_off(column)

    def parse(text: str) -> Said:
        if means(text, "depot"):
            return Said()
        if are_off and not is_number(text) and to_days(text, language=language).days:
            return to_days(f"except {text}", reading.period, bool(reading.month_first), language)
        text = f"{bound} {text}" if bound and day_named(text, language=language) else text
        return to_days(text, reading.period, bool(reading.month_first), language)

    cells = reading.parsed(table, column, parse)
    if column.field != CROSSED or not any(said and said.is_list for said in cells):
        return cells
    # Beside cells that list the days of the visits, "Mon-Fri" is five visits as well.
    return [said and said._replace(is_daily=said.is_daily or said.is_list or said.is_run) for said in cells]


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
        own = _rhythm(said, counts[at], row.cells[visits.index] if visits else "")
        table.week[row.number] = own._replace(days=_common(reading, table, row, said), min_gap=gaps[at] or 0)
    for column in (each for each in columns if reading.options.days and not each.field):
        _tell_of_guess(reading, table, column)
    if table.role == "stops" and reading.is_week:
        _tell_of_visits(reading, table, dict(zip(columns, sayings, strict=True)))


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


def _rhythm(said: list[Said], count: Frequency | None, text: str) -> RowDays:
    """Return how often a stop is visited. `text` is its cell of visits.

    A number of visits makes crosses the days to choose from, but "fortnightly" only says in which weeks.
    """
    fixed = [each.days for each in said if each.is_daily]
    if count and fixed and count.visits_per >= 7 and not names_a_count(text):
        count = count._replace(visits=len(fixed[0].weekdays) or 1)
    count = count or Frequency(1, int(bool(fixed)))
    patterns = next(filter(None, (each.patterns for each in said)), ())
    return RowDays(ANY_DAY, count.visits, count.visits_per, patterns=patterns)


def _tell_of_guess(reading: Reading, table: Table, column: Column) -> None:
    """Say how a column was read whose days are known only by its cells."""
    if not is_day_column(table, column):
        which = "are ruled out" if _names_days_off(column) else "are allowed"
        reading.findings.tell(
            f"Column {quoted(column.header)}{table.of} was read as the days that {which}.",
            f"If that is wrong, give {flag('column', f'{option_name(table.role, IGNORE)}={column.header}')}.",
        )


def _ask_about_lists(reading: Reading, table: Table, column: Column, cells: list[Said | None]) -> None:
    """Ask whether "Mo/Do" under a header such as "Collection day" means two visits, rather than a choice."""
    for row, said in zip(table.rows, cells, strict=True):
        own = table.week[row.number]
        if said and said.is_list and own.visits_per != 1 and own.visits == 1 < len(said.days.weekdays):
            choices = (
                table.choice("One of these days", days=column),
                table.choice("A visit on each of these days", visit_days=column),
            )
            text = f"{quoted(row.cells[column.index])} under {quoted(column.header)} was read as one visit"
            reading.findings.ask(Question("visit_days", f"{text}, on any of those days.", choices, "nothing"))
            return


def _tell_of_visits(reading: Reading, table: Table, sayings: dict[Column, list[Said | None]]) -> None:
    lists = []
    for column, cells in sayings.items():
        if column.field == CROSSED and any(said and said.is_daily for said in cells):
            lists.append(column)
        elif not column.field:
            _ask_about_lists(reading, table, column, cells)
    crossed = [column for column in table.by_day if column.field in (CROSSED, *fields.LOADS)]
    lists += [column for column in crossed if column.field == CROSSED]
    if lists and not table.column("visits"):
        headers = listed(quoted(column.header) for column in lists)
        text = f"A stop is visited on every day that it has under {headers}."
        reading.findings.tell(f"{text} To have days chosen among those, add a column of visits.")
    blank = {row.number for row in table.rows if crossed and not table.week[row.number].days}
    if blank := blank - marked_as_depot(table) - {table.rows[0].number}:
        reading.warn(table, sorted(blank), "no day is marked, so any day was taken.")
