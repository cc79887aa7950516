"""Paired pickups and deliveries: two rows that a column links, or one row with both places."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from routeswarm.formats.tables.cells.contents import key_of
from routeswarm.formats.tables.cells.numbers import is_blank
from routeswarm.formats.tables.columns.addresses import addresses_in
from routeswarm.formats.tables.columns.layout import unique
from routeswarm.formats.tables.columns.table import Column, Reading, Table
from routeswarm.formats.tables.columns.unused import unexplained_columns
from routeswarm.formats.tables.columns.values.plain import read_column
from routeswarm.formats.tables.columns.values.positions import Neighbourhood, read_positions
from routeswarm.formats.tables.columns.values.times import Times
from routeswarm.formats.tables.findings import Question, listed, quoted
from routeswarm.formats.tables.problem.draft import Draft
from routeswarm.formats.tables.words.fields import OF_PICKUP
from routeswarm.model.data.places import FIRST, Stop
from routeswarm.model.errors import InputError


def _load(stop: Stop) -> tuple[float, ...]:
    """Return the load of half a pair, whether it stands under demand or under pickup."""
    return tuple(map(max, zip_longest(stop.demand, stop.pickup, fillvalue=0.0)))


def _groups(table: Table, column: Column) -> list[list[int]]:
    groups = defaultdict[str, list[int]](list)
    for index, text in enumerate(table.cells(column)):
        if not is_blank(text):
            groups[key_of(text)].append(index)
    return list(groups.values())


def with_linked_rows(
    reading: Reading, table: Table, stops: list[Stop], collecting: Sequence[bool]
) -> list[Stop]:
    """Return the stops with linked rows made pairs. `collecting` marks the rows of type pickup."""
    collects = [
        said or (any(s.pickup) and not any(s.demand)) for said, s in zip(collecting, stops, strict=True)
    ]
    column = table.column("pair") or _linking_column(reading, table, stops, collects)
    if not column:
        return stops
    for group in _groups(table, column):
        name, rows = str(table.rows[group[0]].cells[column.index]), [table.rows[index] for index in group]
        if len(group) == 1 and (
            column.field != "pair" or table.all(*OF_PICKUP) or key_of(name) in ("0", "-1")
        ):
            continue
        if sorted(collects[index] for index in group) != [False, True]:
            has = f"Rows {listed(row.number for row in rows)} have" if rows[1:] else "Only this row has"
            text = (
                f"{has} the pair {quoted(name)}. A pair is one row of type pickup and one of type delivery."
            )
            reading.refuse(table, rows[-1], column, f"{text} Correct them, or clear the cell.")
            continue
        first, second = sorted(group, key=lambda index: not collects[index])
        if _loads_differ(stops[first], stops[second]):
            text = f"Its pickup in row {table.rows[first].number} has another load. Give both the same."
            reading.refuse(table, table.rows[second], table.column("demand"), text)
        stops[first], stops[second] = _paired(name, stops[first], stops[second])
    return stops


def _taken(pickup: Stop) -> tuple[float, ...]:
    """Return the load that a pair's pickup takes aboard, which may stand under either heading."""
    return pickup.pickup if any(pickup.pickup) else pickup.demand


def _loads_differ(pickup: Stop, delivery: Stop) -> bool:
    taken, brought = _taken(pickup), delivery.demand
    return any(taken) and any(brought) and any(a != b for a, b in zip_longest(taken, brought, fillvalue=0.0))


def _paired(name: str, pickup: Stop, delivery: Stop) -> tuple[Stop, Stop]:
    """Return the two stops as the halves of a pair, with one load and one limit on the ride."""
    load = next(filter(any, (_taken(pickup), delivery.demand)), ())
    ride = min(pickup.max_ride, delivery.max_ride)
    own = pickup.demand if any(pickup.pickup) and pickup.demand != pickup.pickup else ()
    returned = () if not any(delivery.demand) and delivery.pickup == load else delivery.pickup
    if pickup.id and pickup.id == delivery.id:
        pickup = replace(pickup, id=f"{pickup.id} pickup")
    if pickup.name == delivery.name == name:
        pickup = replace(pickup, name=f"{name} pickup")
    return (
        replace(pickup, pair=name, collects=True, demand=own, pickup=load, max_ride=ride),
        replace(delivery, pair=name, demand=load, pickup=returned, max_ride=ride),
    )


def _linking_column(
    reading: Reading, table: Table, stops: Sequence[Stop], collects: Sequence[bool]
) -> Column | None:
    """Return a column whose shared values each join a pickup to a delivery of that load elsewhere."""

    def is_pair(one: int, other: int) -> bool:
        a, b = stops[one], stops[other]
        apart = (a.position, a.address, a.matrix_row) != (b.position, b.address, b.matrix_row)
        is_unread = not refused.isdisjoint((table.rows[one].number, table.rows[other].number))
        return collects[one] != collects[other] and (is_unread or (apart and _load(a) == _load(b)))

    refused = reading.findings.bad_rows("stops")
    said = {header for _, header in reading.options.column}
    for column in (*unexplained_columns(reading, table), *table.all("id", "name")) if any(collects) else ():
        shared = [group for group in _groups(table, column) if group[1:]]
        if shared and column.header not in said and all(len(g) == 2 and is_pair(*g) for g in shared):
            unpaired = table.choice("All goes through the depot", **{column.field or "ignore": column})
            choices = (table.choice("They are pairs"), unpaired)
            text = f"{quoted(column.header)} links pickups with deliveries, so each two go on one vehicle."
            reading.findings.ask(Question("stops.pair", text, choices, "nothing"))
            table.explained.add(column.index)
            return column
    return None


def add_pickups(reading: Reading, table: Table, draft: Draft, around: Neighbourhood) -> None:
    """Turn each row that says where to pick up into two paired stops."""
    if not table.all(*OF_PICKUP):
        return
    if any(stop.matrix_row is not None for stop in draft.stops):
        text = "A matrix has one place for each row. Give each pickup a row, linked by a column called pair."
        raise InputError(text, file=table.title)
    pickups = dict(zip((row.number for row in table.rows), _pickups(reading, table, around), strict=True))
    stops, rows = list[Stop](), list[int]()
    pairs = [stop.pair for stop in draft.stops]
    names = unique(pairs + [stop.id for stop in draft.stops])[len(pairs) :]
    for stop, row, name in zip(draft.stops, draft.rows, names, strict=True):
        halves = [stop]
        if (place := pickups[row]) and not stop.pair:
            stop = replace(stop, pair=name, demand=_load(stop), pickup=())
            service = stop.service if math.isnan(place.service) else place.service
            where = {
                field: getattr(place, field) for field in ("name", "address", "position", "windows", "side")
            }
            rank = FIRST if stop.rank == FIRST else None  # or it could not precede its delivery
            pickup = replace(stop, id=f"{stop.id} pickup", collects=True, service=service, rank=rank, **where)
            halves = [replace(pickup, demand=(), pickup=stop.demand), stop]
        stops += halves
        rows += [row] * len(halves)
    ids = unique([place.id for place in (*draft.depots, *stops)])[len(draft.depots) :]
    if added := len(stops) - len(draft.stops):
        reading.findings.tell(f"Rows that say where to pick up, and so became two paired stops: {added:,}.")
    draft.stops, draft.rows = [replace(stop, id=id) for stop, id in zip(stops, ids, strict=True)], rows


def _pickups(reading: Reading, table: Table, around: Neighbourhood) -> list[Stop | None]:
    """Return where and when each row's goods are fetched. A service time that is not given is NaN."""
    positions = read_positions(reading, table, "pickup_")
    around.check(reading, table, positions)
    columns = zip(
        table.texts("pickup_name"),
        addresses_in(table, "pickup_"),
        positions,
        Times(reading, table).windows("pickup_ready", "pickup_due", "pickup_window"),
        read_column(reading, table, "pickup_service"),
        strict=True,
    )
    return [
        Stop(
            id="",
            name=str(name),
            address=address,
            position=position,
            windows=windows,
            service=math.nan if service is None else service,
        )
        if position or address
        else None
        for name, address, position, windows, service in columns
    ]
