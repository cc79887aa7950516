"""A table's windows, moments and durations, as minutes after the midnight that begins the plan."""

import contextlib
import datetime
import math
import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import zip_longest
from statistics import median

from routeswarm.formats.options import MINUTES_IN
from routeswarm.formats.tables.cells import clock
from routeswarm.formats.tables.cells.clock import Moment
from routeswarm.formats.tables.cells.days import YEARS
from routeswarm.formats.tables.cells.numbers import is_number
from routeswarm.formats.tables.columns.rows import day_choices
from routeswarm.formats.tables.columns.table import Column, Reading, Table
from routeswarm.formats.tables.columns.values.amounts import number_parser
from routeswarm.formats.tables.columns.values.dates import days_reached, part_of_day, settle_date_order
from routeswarm.formats.tables.columns.values.time_units import Guess, guess_duration, guess_moments, settle
from routeswarm.formats.tables.findings import Question, listed, quoted, unit_choices
from routeswarm.formats.tables.sheets.sheet import Row
from routeswarm.formats.tables.words import fields
from routeswarm.model.data.days import ANY_DAY, Day, Days
from routeswarm.model.data.places import Window
from routeswarm.model.units import MINUTES_PER_DAY

# Counts that are too large for a time of day start from these days: Unix time, and a spreadsheet's dates.
_EPOCHS = {"seconds": datetime.date(1970, 1, 1), "days": clock.SPREADSHEET_EPOCH}
_DOTTED_CLOCKS = re.compile(r"(?=.*\b0[1-9]\.)(?:[0-2]\d\.[0-5]\d ?)+")  # 08.30: no number has that 0
_LONGEST_PLAN = 10_000 * MINUTES_PER_DAY

_SPANS = (("ready", "due", "window"), ("ready2", "due2", "window2"), ("shift_start", "shift_end", "shift"))

_Span = tuple[float | None, float | None]  # a start and an end in minutes; None where it is open


class Times:
    """Where days are asked for, times with a date count from the midnight of `day`, or else of their own."""

    def __init__(self, reading: Reading, table: Table, day: Day | None = None) -> None:
        self.reading, self.table = reading, table
        self._columns = table.all(*fields.MOMENTS, *fields.WINDOWS)
        self._numbers = {column: number_parser(reading, table, column) for column in self._columns}
        texts = {column: self._texts(column) for column in self._columns}
        written = {text for some in texts.values() for text in some if not is_number(text)}
        self._has_clocks = any(map(clock.is_time, written))
        reading.clock |= self._has_clocks
        reading.minutes |= self._has_clocks or any(column.unit for column in self._columns)
        self._unit = self._bare_unit(texts)
        reading.clock |= self._unit != "minutes"
        reading.minutes |= reading.clock
        settle_date_order(reading, written)
        self._moments: dict[Column, dict[str, Moment]] = {column: {} for column in self._columns}
        for column, some in texts.items():
            for text in some:
                with contextlib.suppress(ValueError):
                    self._moments[column][text] = self._moment(column, text)
        dates = {moment.date for some in self._moments.values() for moment in some.values() if moment.date}
        # A fleet's only date is that of the day on which its table was made.
        self._is_by_date = bool(reading.options.days) and len(dates) > (table.role != "stops")
        self._day = None if reading.options.days else self._first_day(dates)
        if self._is_by_date and (day := day or reading.day):
            self._day = day.date

    def _texts(self, column: Column) -> set[str]:
        """Return the distinct times in a column."""
        cells = {text for text in self.table.cells(column) if not clock.is_open(text)}
        if column.field in fields.MOMENTS:
            return cells
        ends: set[str] = set()
        for text in cells:
            with contextlib.suppress(ValueError):
                ends.update(end for window in clock.split_windows(text) for end in window if end)
        return ends

    def _bare_unit(self, texts: dict[Column, set[str]]) -> str:
        bare = [(column, text) for column in texts for text in texts[column] if is_number(text)]
        sizes = [(self._numbers[column](text.lstrip("-−–")), column) for column, text in bare]
        unnamed = [(value, column) for value, column in sizes if not column.unit]
        if not unnamed:
            return "minutes"
        values, (example, column) = [value for value, _ in unnamed], max(unnamed)
        guess = Guess()
        written = " ".join(text for _, text in bare)
        if self.reading.minutes and _DOTTED_CLOCKS.fullmatch(written):
            guess = Guess(("hhmm",))
        elif self.reading.minutes:
            own = all(column.is_own and column.field in fields.MOMENTS for _, column in unnamed)
            guess = guess_moments(values, own=own, among_clocks=self._has_clocks)
        return settle(self.reading, self.table, column, "times", guess, example)

    def _moment(self, column: Column, text: str) -> Moment:
        if not is_number(text):
            return clock.to_moment(text, bool(self.reading.month_first))
        value = self._numbers[column](text)
        unit = self.reading.options.unit_of("times") or column.unit or self._unit
        if unit == "hhmm":
            hours, minutes = divmod(round(value * 100 if value < 25 else value), 100)
            if minutes > 59:
                raise ValueError("is not a clock time, such as 830 or 8.30")
            return Moment(hours * 60.0 + minutes)
        self.reading.clock |= unit != "minutes"
        minutes_after = round(value * MINUTES_IN[unit], 2 if unit == "days" else 9)
        if unit not in _EPOCHS or not _LONGEST_PLAN < minutes_after < 10 * _LONGEST_PLAN:
            return Moment(minutes_after)
        days, rest = divmod(minutes_after, MINUTES_PER_DAY)
        return Moment(rest, _EPOCHS[unit] + datetime.timedelta(days), zone="utc" if unit == "seconds" else "")

    def _first_day(self, dates: set[datetime.date]) -> datetime.date | None:
        reading, table = self.reading, self.table
        moments = [moment for some in self._moments.values() for moment in some.values()]
        if len(zones := {moment.zone for moment in moments if moment.zone}) > 1:
            reading.findings.warn(
                f"The times{table.of} are in several zones ({listed(sorted(zones))}); "
                "each was read as written."
            )
        if not dates:
            return None
        reading.date = reading.date or min(dates)
        if table.role == "stops":
            self._ask_about_days()
        elif reading.date not in dates:
            reading.findings.warn(
                f"The times{table.of} are dated {min(dates)}; they were taken for {reading.date}, "
                "the stops' day."
            )
            return min(dates)
        return reading.date

    def _ask_about_days(self) -> None:
        if not (column := self.table.column("ready") or self.table.column("due")):
            return
        dated = {text: moment for text, moment in self._moments[column].items() if moment.date}
        starts = [
            moment.date.toordinal() * MINUTES_PER_DAY + moment.minutes
            for moment in dated.values()
            if moment.date
        ]
        if len({moment.date for moment in dated.values()}) > 1 and max(starts) - min(starts) > 16 * 60:
            days = Counter(
                re.split("[ T]", text)[0]
                for text in self.table.cells(column)
                if text in dated and ":" in text
            )
            text = f"The times under {quoted(column.header)} lie on several days. All were read as one plan."
            whole = self.table.choice("Plan all days as one", **{column.field: column})
            if (column.field, column.header) not in self.reading.options.column:
                self.reading.findings.ask(
                    Question("group", text, (whole, *day_choices(column, days)), "nothing")
                )

    def _minutes(self, column: Column, text: str, *, closes: bool = False) -> float | None:
        if clock.is_open(text):
            return None
        moment = self._moments[column].get(text) or self._moment(column, text)
        days = (moment.date - self._day).days if moment.date and self._day else 0
        return max(0.0, moment.minutes + (days + (closes and moment.whole_day)) * MINUTES_PER_DAY)

    def dates(self) -> list[Days]:
        """Return the days that each row's windows or shifts reach, where their times have dates."""
        return [
            days_reached(list(self._ends(row))) if self._is_by_date else ANY_DAY for row in self.table.rows
        ]

    def _ends(self, row: Row) -> Iterator[tuple[Moment | None, Moment | None]]:
        """Yield the start and the end of each of a row's windows or shifts that has a date."""
        cells = {column.field: (column, row.cells[column.index]) for column in self._columns}
        for opens, closes, both in _SPANS:
            apart = [
                self._moments[cells[name][0]].get(cells[name][1]) if name in cells else None
                for name in (opens, closes)
            ]
            spans = [apart]
            if both in cells and clock.is_windows(cells[both][1]):
                column, text = cells[both]
                spans += [
                    [self._moments[column].get(end) for end in span] for span in clock.split_windows(text)
                ]
            for span in spans:
                start, end = (
                    each if each and each.date and each.date.year in YEARS else None for each in span
                )
                if start or end:
                    yield start or (span[0] and end), end or (span[1] and start)

    def moments(self, name: str, *, closes: bool = False) -> list[float | None]:
        if not (column := self.table.column(name)):
            return [None] * len(self.table.rows)
        return self.reading.parsed(self.table, column, partial(self._minutes, column, closes=closes))

    def windows(self, opens: str, closes: str, both: str = "") -> list[tuple[Window, ...]]:
        """Return each row's windows, from two columns or from one."""
        found, overnight, backwards, shut = [], [], [], []
        is_daily = self._is_by_date and self._day
        for row, spans in zip(self.table.rows, self._given_spans(opens, closes, both), strict=True):
            windows = []
            for start, end in spans:
                ready, due = start or 0.0, math.inf if end is None else end
                if self.reading.clock and ready == due == 0:
                    continue
                if self.reading.clock and clock.runs_past_midnight(ready, due):
                    overnight += [row.number] if due else []
                    due += MINUTES_PER_DAY
                backwards += [row.number] if due < ready else []
                shut += [row.number] if due == ready == 0 else []
                windows.append(Window(ready, due))
            found.append(tuple(filter(None, map(part_of_day, windows)) if is_daily else windows))
        self._report_windows(opens, overnight, backwards, shut)
        return [() if opens == "ready2" and windows == (Window(0, 0),) else windows for windows in found]

    def _given_spans(self, opens: str, closes: str, both: str) -> list[list[_Span]]:
        """Return each row's starts and ends. Two columns of their own overrule a column that holds both."""
        column = self.table.column(both) if both else None
        in_cells = self.reading.parsed(self.table, column, partial(self._spans, column)) if column else []
        apart = zip(self.moments(opens), self.moments(closes, closes=True), strict=True)
        return [
            spans or [] if ends == (None, None) else [ends] for ends, spans in zip_longest(apart, in_cells)
        ]

    def _report_windows(
        self, opens: str, overnight: list[int], backwards: list[int], shut: list[int]
    ) -> None:
        table = self.table
        what = {
            "shift_start": "the shift",
            "ready": "the window",
            "ready2": "the second window",
            "pickup_ready": "the pickup's window",
            "closed_start": "the closure",
        }.get(opens, "the break")
        if overnight:
            self.reading.tell(table, overnight, f"{what} runs past midnight, into the next day.")
        if backwards:
            self.reading.warn(table, backwards, f"{what} closes before it opens.")
        if shut and opens != "ready2":
            self.reading.warn(table, shut, f"{what} closes at 0. For any time, leave it empty.")

    def _spans(self, column: Column, text: str) -> list[_Span]:
        spans = []
        for start, end in clock.split_windows(text):
            if self._unit in ("hours", "hhmm") and not column.unit and start.isdigit() and end.isdigit():
                start, end = clock.clock_span(start, end)
            spans.append((self._minutes(column, start), self._minutes(column, end, closes=True)))
        return spans


def read_durations(reading: Reading, table: Table, column: Column) -> list[float | None]:
    to_number, cells = number_parser(reading, table, column), [text for text in table.cells(column) if text]
    bare = [to_number(text) for text in cells if text[0].isdigit() and is_number(text)]
    unit = column.unit or "minutes"
    if bare:
        may_guess = reading.minutes and not column.unit
        guess = guess_duration(bare, column, reading.units.get("times")) if may_guess else Guess((unit,))
        unit = settle(reading, table, column, column.field, guess, max(bare))
    reading.minutes |= bool(column.unit)
    written = _written_durations(reading, table, column, cells)

    def parse(text: str) -> float | None:
        if is_number(text):
            return round(to_number(text) * MINUTES_IN[unit], 2 if unit == "days" else 9)
        return None if clock.is_open(text) and not text[0].isdigit() else written(text)

    return reading.parsed(table, column, parse)


def _written_durations(
    reading: Reading, table: Table, column: Column, cells: list[str]
) -> Callable[[str], float]:
    """Return a parser that takes 5:30 for hours and minutes, unless most visits would then last hours."""
    pairs = [text for text in cells if re.fullmatch(r"\d+:\d\d(:00)?", text)]
    leading = reading.options.unit_of(column.field)
    if (
        not leading
        and pairs
        and not column.field.startswith("max_")
        and median(int(text.split(":")[0]) for text in pairs) >= 3
    ):
        text = (
            f"Is {quoted(pairs[0])} under {quoted(column.header)}{table.of} in minutes and seconds, "
            "or in hours and minutes?"
        )
        choices = unit_choices(column.field, "minutes", "hours")
        reading.findings.ask(Question(f"unit.{column.field}", text, choices, "solving"))
        leading = "minutes"

    def parse(text: str) -> float:
        if leading == "minutes" and not text.startswith(("0:", "00:")):
            text = re.sub(r"^(\d+:\d\d):00$", r"\1", text)  # how a spreadsheet stores a typed 10:00
        return clock.to_duration(text, leading or "hours")

    return parse
