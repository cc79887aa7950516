"""Hours at which a stop is closed."""

import math

from routeswarm.formats.tables.columns.table import Reading, Table
from routeswarm.formats.tables.columns.values.times import Times
from routeswarm.formats.tables.findings import listed, quoted
from routeswarm.formats.tables.words import fields
from routeswarm.model.data.notices import Notice
from routeswarm.model.data.places import ANY_TIME, Window


def without_closed_hours(
    reading: Reading, table: Table, times: Times, windows: list[tuple[Window, ...]]
) -> list[tuple[Window, ...]]:
    """Return each row's windows less the hours at which it is closed."""
    if not (columns := table.all(*fields.CLOSED)):
        return windows
    reading.findings.tell(
        f"No stop is served in its hours under {listed(quoted(c.header) for c in columns)}."
    )
    found = []
    closures = times.windows("closed_start", "closed_end", "closed")
    for row, own, closed in zip(table.rows, windows, closures, strict=True):
        left = _less(own or (ANY_TIME,), closed) if closed else list(own)
        if closed and not left:
            cell = table.name_cell(row.number, columns[0].index)
            fault = Notice.BAD_CELL(cell=cell, fault="it is closed for the whole of its window")
            reading.findings.closed.setdefault((table.role, row.number), fault)
        found.append(tuple(sorted(left)))
    return found


def _less(windows: tuple[Window, ...], closed: tuple[Window, ...]) -> list[Window]:
    left = list(windows)
    for start, end in closed:
        before = [Window(ready, min(due, start)) for ready, due in left if ready < start]
        after = [Window(max(ready, end), due) for ready, due in left if due > end or ready == end < math.inf]
        left = before + after if start < end else left
    return left
