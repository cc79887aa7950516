"""The days that are planned together, and the days on which a stop may be served or a vehicle works."""

import datetime
from dataclasses import dataclass
from typing import NamedTuple

from routeswarm.model.errors import InputError
from routeswarm.model.language import WEEKDAY_NAMES, current, tr

MOST_DAYS = 35
WEEKDAYS = tuple(name[:3] for name in WEEKDAY_NAMES)


class Day(NamedTuple):
    number: int  # from 1; days off count too
    weekday: int | None = None  # Monday is 0
    date: datetime.date | None = None

    @property
    def week(self) -> int:
        """The number of its week in the period, from 1."""
        return (self.number + 6) // 7

    @property
    def label(self) -> str:
        """The day's name for people: "Tue 3 Mar", "Tue", "Tue, week 2" or "Day 2"."""
        if self.weekday is None:
            return tr("Day {number}", number=self.number)
        if self.date:
            return current().date(self.date, year=False)
        name, week = current().weekday(self.weekday, short=True), self.week
        return tr("{weekday}, week {number}", weekday=name, number=week) if week > 1 else name


Period = tuple[Day, ...]  # in order, without the days off


@dataclass(frozen=True, slots=True)
class Days:
    """All days in any of the three sets, or any day if those are empty, from `since` to `until`."""

    weekdays: frozenset[int] = frozenset()
    dates: frozenset[datetime.date] = frozenset()
    numbers: frozenset[int] = frozenset()
    since: datetime.date | None = None
    until: datetime.date | None = None

    @classmethod
    def of(cls, *days: Day, period: Period = ()) -> "Days":
        """Return just these days: by weekday if that names no other day of the period, else one by one."""
        weekdays = cls(weekdays=frozenset(day.weekday for day in days if day.weekday is not None))
        if weekdays and set(filter(weekdays.allows, period)) == set(days):
            return weekdays
        dates = frozenset(day.date for day in days if day.date)
        return cls(dates=dates, numbers=frozenset(day.number for day in days if not day.date))

    def __bool__(self) -> bool:
        return bool(self.weekdays or self.dates or self.numbers or self.since or self.until)

    def allows(self, day: Day) -> bool:
        """Return whether the day is one of these. For a day without a date, dates count by their weekday."""
        if day.date and not (self.since or day.date) <= day.date <= (self.until or day.date):
            return False
        if day.weekday in self.weekdays or day.number in self.numbers or day.date in self.dates:
            return True
        if not (self.weekdays or self.dates or self.numbers):
            return True
        return not day.date and any(date.weekday() == day.weekday for date in self.dates)

    @property
    def text(self) -> str:
        """The days as they are written in a cell: "Mon;Thu", "2026-03-02", "day 3" or "until 2026-03-04"."""
        parts = [WEEKDAYS[weekday] for weekday in sorted(self.weekdays)]
        parts += [date.isoformat() for date in sorted(self.dates)]
        parts += [f"day {number}" for number in sorted(self.numbers)]
        parts += [f"{word} {date}" for word, date in (("from", self.since), ("until", self.until)) if date]
        return ";".join(parts)


ANY_DAY = Days()


def period_of(length: int, first: datetime.date | int | None = None, only: Days = ANY_DAY) -> Period:
    """Return `length` days in a row from a date or a weekday, less those that `only` does not allow."""
    if length > MOST_DAYS:
        raise InputError(f"That is {length:,} days. At most {MOST_DAYS} can be planned together.")
    if isinstance(first, datetime.date):
        dates = (first + datetime.timedelta(offset) for offset in range(length))
        days = [Day(number, date.weekday(), date) for number, date in enumerate(dates, 1)]
    else:
        days = [Day(at + 1, None if first is None else (first + at) % 7) for at in range(length)]
    return tuple(filter(only.allows, days))
