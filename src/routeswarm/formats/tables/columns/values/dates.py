"""Times that have dates: the order of day and month, and the days that a window reaches."""

import datetime
import math
import re
from collections.abc import Iterable

from routeswarm.formats.tables.cells import clock
from routeswarm.formats.tables.cells.clock import Moment
from routeswarm.formats.tables.columns.table import Reading
from routeswarm.formats.tables.findings import Choice, Question, quoted
from routeswarm.model.data.days import ANY_DAY, MOST_DAYS, Days
from routeswarm.model.data.places import ANY_TIME, Window
from routeswarm.model.units import MINUTES_PER_DAY


def part_of_day(window: Window) -> Window | None:
    """Return what a window asks of the day from whose midnight it counts, or None if that is nothing."""
    ready, due = window
    if due > MINUTES_PER_DAY and not (ready and _is_one_night(due - ready, due)):
        window = Window(ready, math.inf)
    return None if ready >= MINUTES_PER_DAY or window == ANY_TIME else window


def _is_one_night(length: float, end: float) -> bool:
    """Return whether a span that passes midnight belongs wholly to the day on which it begins."""
    return length <= MINUTES_PER_DAY * 2 / 3 and end % MINUTES_PER_DAY <= MINUTES_PER_DAY / 2


def days_reached(spans: list[tuple[Moment | None, Moment | None]]) -> Days:
    """Return the days from each start to its end. A missing start or end leaves that side open."""
    found = []
    for start, end in spans:
        since, until = start and start.date, end and end.date
        if start and end and since and until and since < until and not end.whole_day:
            length = (until - since).days * MINUTES_PER_DAY + end.minutes - start.minutes
            until -= datetime.timedelta(not end.minutes or _is_one_night(length, end.minutes))
        found.append(Days(since=since, until=until))
    if len(found) == 1 and found[0].since != found[0].until:
        return found[0]
    bounded = [(days.since, days.until) for days in found if days.since and days.until]
    dates = (
        since + datetime.timedelta(at)
        for since, until in bounded
        for at in range(min((until - since).days, MOST_DAYS) + 1)
    )
    return Days(dates=frozenset(dates)) if len(bounded) == len(found) else ANY_DAY


def settle_date_order(reading: Reading, written: Iterable[str]) -> None:
    """Decide from these texts whether dates have the day or the month first, unless that is known."""
    if reading.options.dates:
        reading.month_first = reading.options.dates == "mdy"
    dates = {parts: text for text in sorted(written) if (parts := clock.date_parts(text))}
    if reading.month_first is not None or all(first == second for first, second in dates):
        return
    firsts, seconds = zip(*dates, strict=True)
    example = next(iter(dates.values()))
    reading.month_first = max(seconds) > 12
    if max(*firsts, *seconds) > 12 or re.match(r"\d+\.", example):
        return
    reading.month_first = len(set(firsts)) < len(set(seconds))  # a plan spans days, not months
    reading.date_is_sure = len(dates) > 1
    if len(dates) > 1:
        choices = (Choice("Day first", {"dates": "dmy"}), Choice("Month first", {"dates": "mdy"}))
        first = "month" if reading.month_first else "day"
        text = f"Dates such as {quoted(example)} were read with the {first} first."
        taken_first = choices[::-1] if reading.month_first else choices
        reading.findings.ask(Question("dates", text, taken_first, "nothing"))
