"""Asks which days of a list are to be planned: one of them, or all."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from routeswarm.formats.tables.cells.days import WHOLE_WEEK, day_named, period_text
from routeswarm.formats.tables.cells.numbers import is_number
from routeswarm.formats.tables.columns.days.headed import CROSSED, OPEN, chosen_loads
from routeswarm.formats.tables.columns.days.period import only
from routeswarm.formats.tables.columns.days.views import timed_columns
from routeswarm.formats.tables.columns.depot_rows import marked_as_depot
from routeswarm.formats.tables.columns.meanings import IGNORE, pins
from routeswarm.formats.tables.columns.rows import is_day_column
from routeswarm.formats.tables.columns.table import Column, Reading, RowDays, Table
from routeswarm.formats.tables.columns.values.dates import settle_date_order
from routeswarm.formats.tables.findings import Choice, Question, column_choice, listed, option_name, quoted
from routeswarm.formats.tables.words.calendar import language_of, may_name_days
from routeswarm.formats.tables.words.fields import LOADS
from routeswarm.model.data.days import ANY_DAY, MOST_DAYS, Day, Days, Period, period_of
from routeswarm.model.language import WEEKDAY_NAMES

_WORKING_WEEK = Days(weekdays=frozenset(range(5)))
_WEEKEND = frozenset({5, 6})


def headers_of(tables: list[Table], columns_of: Callable[[Table], list[Column]]) -> str:
    return listed(quoted(column.header) + table.of for table in tables for column in columns_of(table))


def day_columns(reading: Reading, table: Table) -> list[Column]:
    """Return the columns that make a table one of several days, other than by its hours."""
    is_load_said = any(name.startswith("demand") for name, _ in reading.options.column)
    headed = [column for column in table.by_day if column.field in (CROSSED, OPEN, *LOADS)]
    if is_load_said and (chosen_loads(table) or _are_amounts(table, headed)):
        headed = []
    own = [values for number, values in table.week.items() if number not in table.depot_rows]
    repeats = any(each.visits > 1 or each.visits_per == 1 for each in own)
    differs = repeats or len({each.days for each in own}) > 1
    return [*table.of_days, *headed] if differs or any(column.field in LOADS for column in headed) else []


def _are_amounts(table: Table, columns: list[Column]) -> bool:
    return any(
        is_number(text) and text not in ("0", "1") for column in columns for text in table.sample(column)
    )


def ask_about_days(reading: Reading, varying: list[Table], working: list[Day]) -> bool:
    """Ask which days are meant, if that changes the plan. Return whether solving waits for the answer.

    `varying` are the tables whose hours differ among the `working` days.
    """
    tables = [table for table in reading.tables.values() if table in varying or day_columns(reading, table)]
    if not tables:
        return False
    rows = [own for table in tables for own in table.week.values()]
    named, has_free_rows = {own.days for own in rows} - {ANY_DAY}, any(map(_has_free_rows, tables))
    is_by_day = bool(
        varying or len(named) > 1 or (named and (has_free_rows or any(t.by_day for t in tables)))
    )
    if varying:
        named.add(Days.of(*working, period=WHOLE_WEEK))
    elif has_free_rows or not named:
        named.add(_WORKING_WEEK)
    periods = _offered_periods(named, rows)
    headers = headers_of(
        tables, lambda table: day_columns(reading, table) + timed_columns(table) * (table in varying)
    )
    if is_by_day:
        reading.findings.ask(_which_day(headers, periods, named, list(_together(reading, tables, varying))))
    else:
        text = f"Under {headers}, stops have visits on several days. Each was read as one visit."
        choices = (Choice("One day, with each stop once", {}), *map(_whole_choice, periods))
        reading.findings.ask(Question("days", text, choices, "nothing"))
    return is_by_day


def _which_day(headers: str, periods: list[Period], named: set[Days], together: list[Choice]) -> Question:
    wholes = [_whole_choice(period) for period in periods if period[1:]]
    days = [day for day in _periods(named)[0] if any(each.allows(day) for each in named)]
    choices = (*wholes, *map(_day_choice, days), *together)
    text = f"The list holds several days, under {headers}. Which day is to be planned, or the whole week?"
    return Question("days", text, choices, "solving", tuple(each.flags for each in together if choices[10:]))


def _offered_periods(named: set[Days], rows: list[RowDays]) -> list[Period]:
    """Return the periods that hold the days, after Monday to Friday if no row needs their weekend."""
    periods = _periods(named, max([0, *(own.visits_per for own in rows)]))
    has_weekend = {day.weekday for day in periods[0] if not day.date} > _WEEKEND
    return [period_of(5, 0), *periods] if has_weekend and not any(map(_needs_weekend, rows)) else periods


def _needs_weekend(own: RowDays) -> bool:
    """Return whether a row asks for a weekend day, unlike "not Monday", which only allows one."""
    weekdays = own.days.weekdays
    return bool(weekdays & _WEEKEND) and (own.visits_per == 1 or len(weekdays - _WEEKEND) < own.visits)


def _has_free_rows(table: Table) -> bool:
    """Return whether a stop or vehicle has any day in a column that gives days."""
    depots = marked_as_depot(table)
    return bool(table.of_days) and not all(own.days for row, own in table.week.items() if row not in depots)


def _periods(named: set[Days], longest_cycle: int = 0) -> list[Period]:
    """Return the period that holds the days, and a longer one if some stops are not visited every week."""
    weekdays = {weekday for days in named for weekday in days.weekdays}
    dates = sorted({date for days in named for date in (*days.dates, days.since, days.until) if date})
    if dates:
        weekdays |= {*range(5), *(date.weekday() for date in dates)}
        length = min((dates[-1] - dates[0]).days + 1, MOST_DAYS)
        return [period_of(length, dates[0], Days(frozenset(weekdays)))]
    if not weekdays:
        return [period_of(max(number for days in named for number in days.numbers))]
    weeks = dict.fromkeys((1, min(max(1, -(-longest_cycle // 7)), MOST_DAYS // 7)))
    return [period_of(7 * count, min(weekdays), Days(frozenset(weekdays))) for count in weeks]


def _whole_choice(period: Period) -> Choice:
    weeks = period[-1].week
    whole = "The whole week" if weeks == 1 else f"{weeks} weeks"
    return Choice(
        f"{whole} ({period[0].label} to {period[-1].label.partition(',')[0]})", {"days": period_text(period)}
    )


def _day_choice(day: Day) -> Choice:
    label = day.label if day.date or day.weekday is None else WEEKDAY_NAMES[day.weekday]
    return Choice(label, {"days": period_text((day,))})


def _together(reading: Reading, tables: list[Table], varying: list[Table]) -> Iterator[Choice]:
    """Yield the choice of planning all rows on one day. Hours or loads by day alone leave no such choice."""
    if totals := [column for table in tables for column in table.totals]:
        stops = reading.tables["stops"]
        loads = pins(replace(stops, columns=[*stops.all("demand"), *totals]), totals[-1])
        yield column_choice(f"All of {listed(total.header for total in totals)} on one day", "stops", *loads)
    elif not (varying or any(column.field in LOADS for table in tables for column in table.by_day)):
        pairs = [(option_name(t.role, IGNORE), c.header) for t in tables for c in day_columns(reading, t)]
        yield Choice("All rows on one day", {"column": tuple(pairs)})


def offer_whole_week(reading: Reading) -> None:
    """Add the whole week to the choices of a question about a column that gives each row its day."""
    if reading.options.days or not (question := reading.findings.questions.get("group")):
        return
    pairs = [pair for choice in question.choices for pair in choice.changes.get("where", ())]
    if pairs and (named := _days_among(reading, pairs[0][0], [value for _, value in pairs])):
        choices, at = list(question.choices), int(question.blocks == "nothing")
        choices.insert(at, _whole_choice(_periods(named)[0]))
        reading.findings.questions["group"] = question._replace(choices=tuple(choices))


def _days_among(reading: Reading, header: str, texts: list[str]) -> set[Days]:
    """Return the days that a column names, with those of deadlines; none if it has other values."""
    settle_date_order(reading, texts)
    language, month_first = language_of(texts), bool(reading.month_first)
    if all(days := [day_named(text, month_first, language) for text in texts]):
        stops = reading.tables["stops"]
        others = [*stops.all("due"), *(each for each in stops.all("") if is_day_column(stops, each))]
        days += [day_named(text, month_first) for column in others for text in set(stops.cells(column))]
        return {only(day) for day in days if day}
    if may_name_days(header) and all(text.isdecimal() and 0 < int(text) <= MOST_DAYS for text in texts):
        return {Days(numbers=frozenset(map(int, texts)))}
    return set()
