"""Several orders of one customer are one visit, which takes the customer's service time once."""

from dataclasses import replace
from itertools import zip_longest

from routeswarm.formats.options import flag
from routeswarm.formats.tables.columns.table import Reading, Table
from routeswarm.formats.tables.findings import listed, quoted
from routeswarm.formats.tables.problem.draft import Draft
from routeswarm.model.data.places import Stop

_MOST_TRIED = 20  # of one customer's visits so far, for each further order


def combine_orders(reading: Reading, table: Table, draft: Draft) -> None:
    """Merge a customer's orders into one stop, unless a rule differs or no vehicle takes them all."""
    ids = table.all("id")[:1]
    if not (join := table.join) or table.present or "id" in dict(reading.options.column):
        return
    if any(stop.pair for stop in draft.stops):  # both halves may come from one row
        return
    is_numbered = bool(ids) and ids[0].index != join.key
    apart = _rows_apart(table, draft)
    limits = {vehicle.capacity for vehicle in draft.vehicles if vehicle.available} or {()}
    visits: dict[int, Stop] = {}  # by their first row
    alike: dict[tuple[int, Stop], list[int]] = {}
    combined = []
    for row, stop in zip(draft.rows, draft.stops, strict=True):
        rules = replace(stop, id="", notes="", extra=(), demand=(), pickup=(), matrix_row=None)
        is_free = row in join.rows and row not in apart
        earlier = alike.setdefault((join.rows[row], rules), []) if is_free else []
        for first in earlier[-_MOST_TRIED:]:
            both = _together(visits[first], stop, is_numbered)
            if any(_fits(both, limit) for limit in limits):
                visits[first] = both
                combined.append(first)
                break
        else:
            earlier.append(row)
            visits[row] = stop
    if combined:
        draft.rows, draft.stops = list(visits), list(visits.values())
        names = listed(dict.fromkeys(quoted(visits[row].label) for row in combined))
        reading.findings.tell(
            f"Customers whose orders are served in one visit: {names}.",
            f"For a stop per order, give {flag('column', f'id={ids[0].header}')}." if is_numbered else "",
        )


def _rows_apart(table: Table, draft: Draft) -> set[int]:
    """Return the rows that differ by day, or whose service time is the order's own, not the customer's."""
    return {row for row, stop in zip(draft.rows, draft.stops, strict=True) if stop.by_day} | {
        number
        for service in table.all("service")[:1]
        for number, cells in table.rows
        if cells[service.index] and table.origin(number, service.index).sheet is table.sheet
    }


def _together(first: Stop, second: Stop, is_numbered: bool) -> Stop:
    """Return one stop for two orders, with both numbers and notes for the driver's sheet."""
    return replace(
        first,
        id=f"{first.id}+{second.id}" if is_numbered else first.id,
        notes=_both(first.notes, second.notes),
        extra=tuple(map(_both, first.extra, second.extra)),
        demand=tuple(map(sum, zip_longest(first.demand, second.demand, fillvalue=0.0))),
        pickup=tuple(map(sum, zip_longest(first.pickup, second.pickup, fillvalue=0.0))),
    )


def _both(first: str, second: str) -> str:
    return "; ".join(dict.fromkeys(filter(None, [*first.split("; "), second])))


def _fits(stop: Stop, capacity: tuple[float, ...]) -> bool:
    return all(
        amount <= limit
        for loads in (stop.demand, stop.pickup)
        for amount, limit in zip(loads, capacity, strict=False)
    )
