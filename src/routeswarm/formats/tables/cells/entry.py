"""Reads one typed value as it would be read in a file, for editors.

Each function returns its `empty` argument for an empty text, and refuses the text if `empty` is None.
"""

import math
from collections.abc import Callable
from typing import Any, Literal, TypeVar

from routeswarm.formats.fields.field import AMOUNTS, Field
from routeswarm.formats.tables.cells import clock, days, frequency, numbers, week
from routeswarm.formats.tables.cells.contents import to_amount, to_priority, to_value
from routeswarm.formats.tables.findings import quoted
from routeswarm.formats.tables.words.vocabulary import means
from routeswarm.model.data.days import Period
from routeswarm.model.data.places import Window
from routeswarm.model.errors import InputError
from routeswarm.model.units import MINUTES_PER_DAY

_T = TypeVar("_T")
_THOUSANDS = ","  # as the program itself shows numbers


def _read(text: str, parse: Callable[[str], _T]) -> _T:
    try:
        return parse(text.strip())
    except ValueError as error:
        raise InputError(f"{quoted(text.strip())} {error}.") from None


def _number(text: str) -> float:
    return numbers.to_number(text, _THOUSANDS)


def _value(text: str, parse: Callable[[str], float], empty: float | None, signed: bool = False) -> float:
    """Read a bare number, or any other text with `parse`."""
    if empty is not None and (not text.strip() or (empty == math.inf and means(text, "unlimited"))):
        return empty
    if not text.strip():
        raise InputError("This cannot be empty.")
    value = _read(text, lambda text: _number(text) if numbers.is_number(text) else parse(text))
    if value < 0 and not signed:
        raise InputError(f"{quoted(text.strip())} is negative; it must be 0 or more.")
    return value


def parse_number(text: str, *, empty: float | None = None, signed: bool = False) -> float:
    return _value(text, numbers.to_number, empty, signed)


def parse_load(text: str, unit: str) -> float:
    return _value(text, lambda text: numbers.to_load(text, unit, _number), 0.0)


def parse_field(field: Field, text: str, *, of_day: bool = False, size: float = 1.0) -> Any:
    """Read the value of a plain field. A number that names no unit is multiplied by `size`."""
    if not text.strip():
        return field.default
    if field.type == "moment":
        return parse_time(text, empty=field.default, of_day=of_day)
    if field.type == "duration":
        return parse_duration(text, empty=field.default)
    if field.type == "priority":
        return _value(text, to_priority, field.default, signed=True)
    if field.type in AMOUNTS:
        value: object = _read(text, lambda text: to_amount(field, text, parse_number, size))
    else:
        value = _read(text, lambda text: to_value(field, text))
    return field.default if value is None else value


def parse_time(text: str, *, empty: float | None = None, of_day: bool = False) -> float:
    """Return minutes after midnight. A bare number stays as it is, but as a time `of_day` 9 is 09:00."""
    if of_day and numbers.is_number(text := clock.as_clock(text.strip())):
        raise InputError(f"{quoted(text)} is not in clock times. Write them as 08:30 or 2:30 PM.")
    return _value(text, _time_of_day, empty)


def _time_of_day(text: str) -> float:
    moment = clock.to_moment(text)
    if moment.date:
        raise ValueError("has a date. Give the time alone, with +1 for the next day")
    return moment.minutes


def parse_duration(text: str, *, empty: float | None = None) -> float:
    return _value(text, clock.to_duration, empty)


def _same_every_day(text: str) -> tuple[tuple[str, str], ...]:
    """Return a cell's windows. It may name weekdays, as long as their hours are the same."""
    if not clock.is_windows(text) and len(set(week.to_week(text) or ()) - {None}) > 1:
        raise ValueError("differs from day to day. Give the hours of the day that is planned")
    return clock.split_windows(week.usual_hours(text))


def parse_windows(text: str, *, of_day: bool = False) -> tuple[Window, ...]:
    windows = []
    for span in _read(text, _same_every_day):
        start, end = clock.clock_span(*span) if of_day and all(map(numbers.is_number, span)) else span
        ready = parse_time(start, empty=0.0, of_day=of_day)
        due = parse_time(end, empty=math.inf, of_day=of_day)
        if not numbers.is_number(end) and clock.runs_past_midnight(ready, due):
            due += MINUTES_PER_DAY
        if due < ready:
            raise InputError(f"{quoted(text.strip())} closes before it opens.")
        windows.append(Window(ready, due))
    return tuple(sorted(windows))


def parse_days(text: str, period: Period) -> days.Said:
    return _read(text, lambda text: days.to_days(text, period))


def parse_visits(text: str) -> frequency.Frequency:
    found = _read(text, frequency.to_frequency) if text.strip() else frequency.Frequency()
    if not found.visits:
        raise InputError("A stop needs at least one visit. To leave it out, remove it.")
    return found


def parse_period(text: str) -> Period:
    return _read(text, days.to_period)


def parse_coordinate(text: str, axis: Literal["x", "y", "lat", "lon"]) -> float:
    if axis in ("x", "y"):
        return _read(text, numbers.to_number)
    degrees, limit = _read(text, numbers.to_degrees), 90 if axis == "lat" else 180
    if abs(degrees) > limit:
        name = "latitude" if axis == "lat" else "longitude"
        raise InputError(f"A {name} lies between -{limit} and {limit}.")
    return degrees
