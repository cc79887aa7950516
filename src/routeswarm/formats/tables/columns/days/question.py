"""Asks which days are to be planned, and turns the tables into those of one day once that is known."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from routeswarm.formats.tables.cells.days import WHOLE_WEEK, day_named, period_text
from routeswarm.formats.tables.cells.numbers import is_number
from routeswarm.formats.tables.columns.days.headed import CROSSED, OPEN, chosen_loads
from routeswarm.formats.tables.columns.days.period import agreed_day
from routeswarm.formats.tables.columns.days.views import View, hours_by_day, views, weekly_cells
from routeswarm.formats.tables.columns.depot_rows import marked_as_depot
from routeswarm.formats.tables.columns.meanings import IGNORE, pins
from routeswarm.formats.tables.columns.table import Column, Reading, Table
from routeswarm.formats.tables.columns.values.times import settle_date_order
from routeswarm.formats.tables.findings import Choice, Question, column_choice, listed, option_name, quoted
from routeswarm.formats.tables.words.calendar import language_of, may_name_days
from routeswarm.formats.tables.words.fields import LOADS
from routeswarm.model.data.days import ANY_DAY, MOST_DAYS, Day, Days, Period, period_of
from routeswarm.model.data.notices import Notice

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_WORKING_WEEK = Days(weekdays=frozenset(range(5)))


def settle_day(reading: Reading) -> None:
    """Unless a week is planned, give the tables the hours and loads of one day. Ask for it if need be."""
    if reading.is_week:
        return
    tables, stops = list(reading.tables.values()), reading.tables.get("stops")
    timed = [table for table in tables if weekly_cells(table) or hours_by_day(table)]
    if not reading.period and stops and (timed or any(table.week for table in tables)):
        reading.period = (day,) if (day := _own_day(reading, stops)) else ()
    weeks = [list(views(table, reading.period or WHOLE_WEEK)) for table in timed]
    working = [at for at, day in enumerate(zip(*weeks, strict=True)) if all(map(_is_working, day))] or [0]
    varying = [table for table, week in zip(timed, weeks, strict=True) if _differ(week[at] for at in working)]
    days = [(reading.period or WHOLE_WEEK)[at] for at in working]
    is_asked = not reading.period and _ask(reading, varying, days)
    if timed and not is_asked:
        names = listed(WEEKDAYS[day.weekday or 0] for day in days)
        reading.findings.tell(f"The hours under {_headers(timed, _timed_columns)} are those of {names}.")
    busiest = min(range(len(days)), key=lambda at: sum(len(week[working[at]].shut) for week in weeks))
    for table in tables:
        if table in timed or (table.by_day and reading.period):
            _apply(reading, table, next(views(table, (days[busiest],))), is_sure=not is_asked)
        elif table.totals:
            _take_totals(table)


def _own_day(reading: Reading, stops: Table) -> Day | None:
    """Return the day that all stops are for, if there is one."""
    depots = marked_as_depot(stops)
    named = {own["days"] for number, own in stops.week.items() if number not in depots} - {ANY_DAY}
    if not named:
        return agreed_day(reading, stops)
    return day_named(named.pop().text) if len(named) == 1 and not _day_columns(reading, stops) else None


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


def _timed_columns(table: Table) -> list[Column]:
    return [*weekly_cells(table), *hours_by_day(table)]


def _headers(tables: list[Table], columns_of: Callable[[Table], list[Column]]) -> str:
    return listed(quoted(column.header) + table.of for table in tables for column in columns_of(table))


def _take_totals(table: Table) -> None:
    for column in table.totals:
        table.columns[column.index] = column


def _apply(reading: Reading, table: Table, view: View, *, is_sure: bool) -> None:
    depots, weekday = marked_as_depot(table), WEEKDAYS[view.day.weekday or 0]
    for row in (row for row in table.rows if row.number in view.shut):
        column = view.shut[row.number]
        if table.role == "depots" or row.number in depots:
            reading.refuse(table, row, column, f"The depot is closed on {weekday}. Correct its hours.")
        elif is_sure:
            cell = table.name_cell(row.number, column.index)
            reading.findings.closed[table.role, row.number] = Notice.CLOSED(weekday=weekday, cell=cell)
    table.columns = view.table.columns
    table.keep(view.table.rows)


def _day_columns(reading: Reading, table: Table) -> list[Column]:
    """Return the columns that make a table one of several days, other than by its hours."""
    is_load_said = any(name.startswith("demand") for name, _ in reading.options.column)
    headed = [column for column in table.by_day if column.field in (CROSSED, OPEN, *LOADS)]
    if is_load_said and (chosen_loads(table) or _are_amounts(table, headed)):
        headed = []
    own = [values for number, values in table.week.items() if number not in table.depot_rows]
    repeats = any(each.get("visits", 1) > 1 or each.get("visits_per") == 1 for each in own)
    differs = repeats or len({each["days"] for each in own}) > 1
    return [*table.of_days, *headed] if differs or any(column.field in LOADS for column in headed) else []


def _are_amounts(table: Table, columns: list[Column]) -> bool:
    return any(
        is_number(text) and text not in ("0", "1") for column in columns for text in table.sample(column)
    )


def _ask(reading: Reading, varying: list[Table], working: list[Day]) -> bool:
    """Ask which days are meant, if that changes the plan. Return whether solving waits for the answer."""
    tables = [table for table in reading.tables.values() if table in varying or _day_columns(reading, table)]
    if not tables:
        return False
    named = {own["days"] for table in tables for own in table.week.values()} - {ANY_DAY}
    is_by_day = (
        bool(varying)
        or len(named) > 1
        or any(table.by_day or _has_free_rows(table) for table in tables if named)
    )
    if varying:
        named.add(Days.of(*working, period=WHOLE_WEEK))
    elif not named or any(map(_has_free_rows, tables)):
        named.add(_WORKING_WEEK)
    spans = {own.get("visits_per", 0) for table in tables for own in table.week.values()}
    periods = _periods(named, max(spans, default=0))
    wholes = [whole_choice(period) for period in periods if period[1:]]
    headers = _headers(
        tables, lambda table: _day_columns(reading, table) + _timed_columns(table) * (table in varying)
    )
    if not is_by_day:
        text = f"Under {headers}, stops have visits on several days. Each was read as one visit."
        reading.findings.ask(
            Question("days", text, (Choice("One day, with each stop once", {}), *wholes), "nothing")
        )
        return False
    days = [day for day in periods[0] if any(each.allows(day) for each in named)]
    choices = (*wholes, *map(_day_choice, days), *(together := list(_together(reading, tables, varying))))
    rest = tuple(choice.flags for choice in together if choices[10:])
    text = f"The list holds several days, under {headers}. Which day is to be planned, or the whole week?"
    reading.findings.ask(Question("days", text, choices, "solving", rest))
    return True


def _has_free_rows(table: Table) -> bool:
    """Return whether a stop or vehicle has any day in a column that gives days."""
    depots = marked_as_depot(table)
    return bool(table.of_days) and not all(
        own["days"] for row, own in table.week.items() if row not in depots
    )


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


def whole_choice(period: Period) -> Choice:
    weeks = (period[-1].number + 6) // 7
    whole = "The whole week" if weeks == 1 else f"{weeks} weeks"
    return Choice(
        f"{whole} ({period[0].label} to {period[-1].label.partition(',')[0]})", {"days": period_text(period)}
    )


def _day_choice(day: Day) -> Choice:
    label = day.label if day.date or day.weekday is None else WEEKDAYS[day.weekday]
    return Choice(label, {"days": period_text((day,))})


def _together(reading: Reading, tables: list[Table], varying: list[Table]) -> Iterator[Choice]:
    """Yield the choice of planning all rows on one day. Hours or loads by day alone leave no such choice."""
    if totals := [column for table in tables for column in table.totals]:
        stops = reading.tables["stops"]
        loads = pins(replace(stops, columns=[*stops.all("demand"), *totals]), totals[-1])
        yield column_choice(f"All of {listed(total.header for total in totals)} on one day", "stops", *loads)
    elif not (varying or any(column.field in LOADS for table in tables for column in table.by_day)):
        pairs = [(option_name(t.role, IGNORE), c.header) for t in tables for c in _day_columns(reading, t)]
        yield Choice("All rows on one day", {"column": tuple(pairs)})


def offer_whole_week(reading: Reading) -> None:
    """Add the whole week to the choices of a question about a column that gives each row its day."""
    if reading.options.days or not (question := reading.findings.questions.get("group")):
        return
    pairs = [pair for choice in question.choices for pair in choice.changes.get("where", ())]
    header, texts = "".join(header for header, _ in pairs[:1]), [value for _, value in pairs]
    settle_date_order(reading, set(texts))
    language = language_of(texts)
    days = [day_named(text, bool(reading.month_first), language) for text in texts]
    if days and all(days):
        stops = reading.tables["stops"]
        days += [day_named(text, bool(reading.month_first)) for text in set(stops.texts("due"))]
        named = {Days.of(day) if day.date else Days(frozenset([day.weekday or 0])) for day in days if day}
    elif all(text.isdigit() and 0 < int(text) <= MOST_DAYS for text in texts) and may_name_days(header):
        named = {Days(numbers=frozenset(map(int, texts)))}
    else:
        return
    choices, at = list(question.choices), int(question.blocks == "nothing")
    choices.insert(at, whole_choice(_periods(named)[0]))
    reading.findings.questions["group"] = question._replace(choices=tuple(choices))
