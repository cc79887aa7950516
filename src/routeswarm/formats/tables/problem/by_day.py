"""Gives the stops and vehicles of a week the hours and loads that they have on each day."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any, TypeVar

from routeswarm.formats.tables.cells.days import WHOLE_WEEK, common_days
from routeswarm.formats.tables.columns.days.views import View
from routeswarm.formats.tables.columns.layout import unique
from routeswarm.formats.tables.columns.table import Reading, Table
from routeswarm.formats.tables.findings import listed
from routeswarm.formats.tables.sheets.sheet import Row
from routeswarm.model.data.days import Day, Days, Period
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.notices import Notice
from routeswarm.model.data.places import ANY_TIME, OnDays, Stop, Window

_T = TypeVar("_T", bound=Hashable)
_OF_ORDER = ("windows", "demand", "pickup")
Order = tuple[Any, ...]  # a stop's values of those fields on one day


def _grouped(views: Sequence[View], row: int, days: Days, values: Iterable[_T]) -> dict[_T, list[Day]]:
    """Return the days on which a row is open, by the value that it has on them."""
    groups = defaultdict(list)
    for view, value in zip(views, values, strict=True):
        if row not in view.shut and days.allows(view.day):
            groups[value].append(view.day)
    return groups


def _narrowed(reading: Reading, views: Sequence[View], days: Days, some: Sequence[Day]) -> Days | None:
    among = tuple(view.day for view in views)
    return common_days(days, Days.of(*some, period=among), reading.period) if some else None


def with_orders(
    reading: Reading, table: Table, views: Sequence[View], row: int, stop: Stop, orders: Iterable[Order]
) -> Stop:
    """Return the stop with its usual windows and loads, those of other days, and without its closed days."""
    groups, among = _grouped(views, row, stop.days, orders), tuple(view.day for view in views)
    if closing := [view for view in views if row in view.shut and stop.days.allows(view.day)]:
        days = _narrowed(reading, views, stop.days, [day for own in groups.values() for day in own])
        if days is None:
            cell = table.name_cell(row, closing[0].shut[row].index)
            reading.findings.closed[table.role, row] = Notice.CLOSED(weekday="all its days", cell=cell)
        stop = replace(stop, days=days or stop.days)
    if not groups:
        return stop
    usual = max(groups, key=lambda order: len(groups[order]))
    by_day = (
        OnDays(Days.of(*days, period=among))._replace(
            **{name: own for name, own, same in zip(_OF_ORDER, order, usual, strict=True) if own != same}
        )
        for order, days in groups.items()
        if order != usual
    )
    return replace(stop, windows=usual[0], demand=usual[1], pickup=usual[2], by_day=tuple(by_day))


def as_depot_of_week(reading: Reading, table: Table, row: Row, stop: Stop) -> Stop:
    """Return a depot's row with the hours that all planned days share, and warn if they differ."""
    if closed := [day.label for day in reading.period if not stop.days.allows(day)]:
        text = f"The depot is closed on {listed(closed)}. Correct its hours, or plan other days."
        reading.refuse(table, row, None, text)
    spans = {span_of(stop.on(day).windows) for day in reading.period if stop.days.allows(day)}
    if len(spans) > 1:
        text = "the depot's hours differ by day, so only those that all days share are used."
        reading.warn(table, [row.number], f"{text} To use more, give each day's shift in the fleet instead.")
        return replace(
            stop, windows=(Window(max(span.ready for span in spans), min(span.due for span in spans)),)
        )
    return replace(stop, windows=tuple(span for span in spans if span != ANY_TIME)) if spans else stop


def span_of(windows: tuple[Window, ...]) -> Window:
    return Window(windows[0].ready, windows[-1].due) if windows else ANY_TIME


def with_shifts(
    reading: Reading, views: Sequence[View], row: int, vehicle: Vehicle, shifts: Iterable[Window]
) -> list[Vehicle]:
    """Return a copy of the vehicle for each shift that it works, with the days of that shift."""
    groups = _grouped(views, row, vehicle.days, shifts)
    is_same = len(groups) == 1 and not any(row in view.shut for view in views)
    copies = [
        replace(vehicle, shift_start=shift.ready, shift_end=shift.due, days=days)
        for shift, own in groups.items()
        if (days := vehicle.days if is_same else _narrowed(reading, views, vehicle.days, own)) is not None
    ]
    return copies or [replace(vehicle, available=False)]


def day_groups(names: Sequence[str], days: Sequence[Days], period: Period) -> list[Days | None]:
    """Return for each row the group within which its name must be its own.

    Rows of one name that share no day are one customer or vehicle, so each has its days as a group.
    """
    if not any(days):
        return [None] * len(names)
    named = defaultdict[str, set[Days]](set)
    for name, own in zip(names, days, strict=True):
        named[name].add(own)

    def are_apart(some: set[Days]) -> bool:
        among = (*period, *WHOLE_WEEK * (not any(own.dates or own.since or own.numbers for own in some)))
        return len(some) > 1 and not any(
            a.allows(day) and b.allows(day) for a, b in combinations(some, 2) for day in among
        )

    apart = {name for name, some in named.items() if are_apart(some)}
    return [own if name in apart else None for name, own in zip(names, days, strict=True)]


def unique_within(names: Sequence[str], groups: Sequence[Hashable]) -> list[str]:
    """Return the names, with (2), (3) and so on added to those that repeat within a group."""
    members = defaultdict[Hashable, list[int]](list)
    for at, group in enumerate(groups):
        members[group].append(at)
    found: Mapping[int, str] = {
        at: name
        for own in members.values()
        for at, name in zip(own, unique(names[at] for at in own), strict=True)
    }
    return [found[at] for at in range(len(names))]
