"""Which day of a week a row of a routes table is on."""

import datetime
import re

from routeswarm.formats.plans.titled_rows import TitledRow
from routeswarm.formats.tables.cells.days import to_days
from routeswarm.model.data.days import Day, Period
from routeswarm.model.facts import listed

_TITLES = ("day", "date", "weekday")  # where they disagree, the first counts


class DayReader:
    def __init__(self, period: Period) -> None:
        self._period, self._known = period, dict[str, list[Day]]()
        self._disagree: list[str] = []

    def __call__(self, row: TitledRow) -> Day | None:
        """Return the row's day. A plan of one day has none, and nor has a row without a vehicle."""
        if not (self._period and row.cells.get("vehicle")):
            return None
        if not (titles := [title for title in _TITLES if title in row.cells]):
            raise row.error("The day is missing. Give its number in the period, from 1.", "day")
        first, *others = titles
        if len(days := self._meant(text := row.cells[first])) != 1:
            period = listed([f"{day.number} ({day.label})" for day in self._period], 7, "or")
            raise row.error(f'"{text[:40]}" is not one of the days that are planned. Give {period}.', first)
        if any((said := self._meant(row.cells[title])) and days[0] not in said for title in others):
            self._disagree.append(str(row.number))
        return days[0]

    @property
    def warnings(self) -> list[str]:
        rows = listed(list(dict.fromkeys(self._disagree)))
        return [f'In row {rows}, the date or weekday is not that of "day". The day counts.'] if rows else []

    def _meant(self, text: str) -> list[Day]:
        if text not in self._known:
            self._known[text] = self._read(text)
        return self._known[text]

    def _read(self, text: str) -> list[Day]:
        if number := re.fullmatch(r"([0-9]{1,3})([.,]0+)?", text):
            return [day for day in self._period if day.number == int(number[1])]
        if parts := re.match(r"([0-9]{1,4})[-./]([0-9]{1,2})[-./]([0-9]{1,4})\b", text):
            numbers = tuple(int(part) % 100 for part in parts.groups())
            orders = [(0, 1, 2)] if len(parts[1]) == 4 else [(2, 1, 0), (2, 0, 1)]
            written = [tuple(numbers[at] for at in order) for order in orders]
            return [day for day in self._period if day.date and _short(day.date) in written]
        try:
            days = to_days(text, self._period).days
        except ValueError:
            return []
        return [day for day in self._period if days and days.allows(day)]


def _short(date: datetime.date) -> tuple[int, ...]:
    return date.year % 100, date.month, date.day
