"""The rows of a table of stops or depots, as places."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import fields as dataclass_fields
from dataclasses import replace
from typing import Any, NamedTuple

from routeswarm.formats.tables.cells.contents import to_switch
from routeswarm.formats.tables.cells.numbers import is_blank
from routeswarm.formats.tables.columns.addresses import addresses_in
from routeswarm.formats.tables.columns.days.views import View, days_to_read, views
from routeswarm.formats.tables.columns.depot_rows import marked_as_depot
from routeswarm.formats.tables.columns.guesses import has_positions
from routeswarm.formats.tables.columns.line_items import merge_line_items
from routeswarm.formats.tables.columns.table import Column, Reading, RowDays, Table
from routeswarm.formats.tables.columns.unused import unused_columns
from routeswarm.formats.tables.columns.values.grades import grade_columns, read_likely_errors
from routeswarm.formats.tables.columns.values.hours import without_closed_hours
from routeswarm.formats.tables.columns.values.loads import Loads, read_loads
from routeswarm.formats.tables.columns.values.plain import read_column, read_plain
from routeswarm.formats.tables.columns.values.positions import read_positions
from routeswarm.formats.tables.columns.values.ties import add_ties
from routeswarm.formats.tables.columns.values.times import Times
from routeswarm.formats.tables.findings import listed, quoted
from routeswarm.formats.tables.problem.by_day import (
    Order,
    as_depot_of_week,
    day_groups,
    span_of,
    unique_within,
    with_orders,
)
from routeswarm.formats.tables.problem.pairs import with_linked_rows
from routeswarm.formats.tables.words.vocabulary import means
from routeswarm.model.data.days import ANY_DAY
from routeswarm.model.data.places import Depot, Place, Stop, Window


class Places(NamedTuple):
    stops: list[Stop]  # one per row, whose id may yet be empty or repeated
    kinds: tuple[str, ...]
    extra_columns: tuple[str, ...]


def read_places(reading: Reading, table: Table, *, has_matrix: bool) -> Places:
    kinds, demands, pickups = read_loads(reading, table)
    if table.role == "stops":
        demands, pickups = merge_line_items(reading, table, demands, pickups)
    positions, addresses = read_positions(reading, table), addresses_in(table)
    times, week = Times(reading, table), list(views(table, days_to_read(reading, table)))
    plain, (kinds, orders) = (
        read_plain(reading, table, times),
        _orders(reading, week, kinds, [demands, pickups]),
    )
    windows = [()] * len(table.rows) if week else _windows(reading, table, times)
    reading.parsed(
        table,
        table.column("is_depot"),
        lambda text: is_blank(text) or means(text, "depot") or to_switch(text),
    )
    _fill_in(reading, table, plain)
    add_ties(reading, table, plain)
    extra, likely_errors = _extra_columns(table), read_likely_errors(table)
    stops = [
        Stop(
            **plain[index],
            address=addresses[index],
            position=positions[index],
            likely_error=likely_errors[index] if positions[index] else 0.0,
            matrix_row=table.order[row.number] if has_matrix else None,
            extra=tuple(str(row.cells[column.index]) for column in extra),
            demand=demands[index],
            pickup=pickups[index],
            windows=windows[index],
        )
        for index, row in enumerate(table.rows)
    ]
    if reading.is_week:
        stops = list(_of_week(reading, table, stops, week, orders))
    if not has_matrix:
        _require_whereabouts(reading, table, stops)
    return Places(_with_pickup_rows(reading, table, stops), kinds, tuple(column.header for column in extra))


def _orders(
    reading: Reading, week: list[View], kinds: tuple[str, ...], usual: list[Loads]
) -> tuple[tuple[str, ...], list[list[Order]]]:
    """Return the kinds of load, with those of the days' own columns, and each day's order for each row."""
    days, names = [], list(kinds) if any(map(any, usual)) or not week else []
    for day, table, _, _ in week:
        loads = usual
        if any(column in table.by_day for column in table.all("demand", "pickup")):
            own, *loads = read_loads(reading, table)
            names += [kind for kind in own if kind not in names]
            loads = [[_in_order(own, amounts, names) for amounts in each] for each in loads]
        days.append(list(zip(_windows(reading, table, Times(reading, table, day)), *loads, strict=True)))
    return tuple(names) or kinds, days


def _in_order(kinds: Sequence[str], amounts: tuple[float, ...], wanted: list[str]) -> tuple[float, ...]:
    by_kind = dict(zip(kinds, amounts, strict=False))
    return tuple(by_kind.get(kind, 0.0) for kind in wanted) if amounts else ()


def _of_week(
    reading: Reading, table: Table, stops: list[Stop], week: list[View], orders: list[list[Order]]
) -> Iterator[Stop]:
    """Yield each row's stop with its days and visits, and with what differs from day to day."""
    depots = marked_as_depot(table)
    for at, (row, stop) in enumerate(zip(table.rows, stops, strict=True)):
        is_depot = table.role == "depots" or row.number in depots
        stop = stop if is_depot else replace(stop, **table.week.get(row.number, RowDays())._asdict())
        if week:
            stop = with_orders(reading, table, week, row.number, stop, (day[at] for day in orders))
        yield as_depot_of_week(reading, table, row, stop) if is_depot and week else stop


def _fill_in(reading: Reading, table: Table, plain: list[dict[str, Any]]) -> None:
    """Give each row an id, its customer's name if it has no other, and the lateness that all are allowed."""
    ids = table.texts("id")
    if all(re.fullmatch(r"\d+\.0+", text) for text in ids):
        ids = [text.partition(".")[0] for text in ids]
    for values, id, customer in zip(plain, ids, table.texts("customer"), strict=True):
        values["id"] = str(id)
        values.setdefault("name", str(customer))
        values.setdefault("max_late", reading.options.max_late or 0.0)


def _extra_columns(table: Table) -> list[Column]:
    """Return the planner's own columns: the unused ones, and a type or status that says more than "depot"."""
    typed = [
        column
        for column in table.all("type", "status")
        if any(text and not means(text, "depot") for text in table.cells(column))
    ]
    return sorted({*unused_columns(table), *typed} - {*grade_columns(table)}) if table.role == "stops" else []


def _windows(reading: Reading, table: Table, times: Times) -> list[tuple[Window, ...]]:
    firsts, seconds = times.windows("ready", "due", "window"), times.windows("ready2", "due2", "window2")
    found = [tuple(sorted({*first, *second})) for first, second in zip(firsts, seconds, strict=True)]
    return without_closed_hours(reading, table, times, found)


def _require_whereabouts(reading: Reading, table: Table, stops: Sequence[Stop]) -> None:
    if not (has_positions(table) or table.all("address", "postcode")):
        return  # the whole table has been asked about
    refused = reading.findings.bad_rows(table.role)
    column = next(iter(table.all("lat", "x", "position") or table.all("address")), None)
    for row, stop, street, postcode in zip(
        table.rows, stops, table.texts("address"), table.texts("postcode"), strict=True
    ):
        if table.join and row.number not in table.join.rows:
            continue  # an order without a customer, which has been named
        if not (stop.position or ((street or postcode) and reading.geographic) or row.number in refused):
            reading.refuse(table, row, column, "The row has no position. Fill it in.")


def _with_pickup_rows(reading: Reading, table: Table, stops: list[Stop]) -> list[Stop]:
    """Return the stops with each row of type "pickup" collecting its load, for its pair or the depot."""
    rows = []
    flags = read_column(reading, table, "is_pickup")
    collecting = [
        bool(flag) or means(kind, "pickup") for flag, kind in zip(flags, table.texts("type"), strict=True)
    ]
    stops = with_linked_rows(reading, table, stops, collecting) if table.role == "stops" else stops
    for index, stop in enumerate(stops):
        if collecting[index] and any(stop.demand) and not any(stop.pickup):
            by_day = tuple(own._replace(demand=None, pickup=own.demand) for own in stop.by_day)
            stops[index] = replace(stop, demand=(), pickup=stop.demand, by_day=by_day)
            rows.append(table.rows[index].number)
    if rows:
        reading.tell(
            table, rows, "as a pickup, its load is collected and stays aboard to the end of its trip."
        )
    return stops


def own_ids(
    reading: Reading, table: Table, places: Sequence[Place], rows: Sequence[int], stem: str = ""
) -> list[str]:
    """Return a different id for each place: its own, or else its name, or else a number."""
    names = [place.name for place in places]
    if not any(place.id for place in places):
        if all(names) and len(set(names)) == len(names):
            return names
        if stem and len(places) == 1:
            return [stem]
        return [f"{stem} {number + 1}".strip() for number in range(len(places))]
    ids = [place.id or f"row {row}" for place, row in zip(places, rows, strict=True)]
    return _made_unique(reading, table, places, rows, ids)


def _made_unique(
    reading: Reading, table: Table, places: Sequence[Place], rows: Sequence[int], ids: list[str]
) -> list[str]:
    """Return the ids with a number after each that repeats on the same day, and warn of those."""
    days = [place.days if isinstance(place, Stop) else ANY_DAY for place in places]
    groups = day_groups(ids, days, reading.period)
    counts = Counter(keys := list(zip(ids, groups, strict=True)))
    by_customer = table.join and table.columns[table.join.key].field == "id"  # orders without numbers
    if (
        len(counts) < len(ids)
        and not {"group", "days"} & reading.findings.questions.keys()
        and not by_customer
    ):
        repeated = [row for key, row in zip(keys, rows, strict=True) if counts[key] > 1]
        which = listed(quoted(name) for (name, _), count in counts.items() if count > 1)
        reading.warn(
            table, repeated, f"duplicate ids ({which}). All are kept; the later ones get (2), (3) and so on."
        )
    return unique_within(ids, groups)


def as_depot(stop: Stop) -> Depot:
    shared = {field.name: getattr(stop, field.name) for field in dataclass_fields(Place)}
    return Depot(**shared, hours=span_of(stop.windows))
