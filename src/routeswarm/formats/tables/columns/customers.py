"""Widens a table of orders by its customers' columns, through the key that joins the two."""

from functools import partial

from routeswarm.formats.limits import MAX_CELLS, check_count
from routeswarm.formats.options import flag
from routeswarm.formats.tables.cells.contents import key_of
from routeswarm.formats.tables.columns.depot_rows import marked_as_depot
from routeswarm.formats.tables.columns.keys import choose_key, join_key
from routeswarm.formats.tables.columns.layout import find_table, unique
from routeswarm.formats.tables.columns.table import Column, Join, Reading, Table
from routeswarm.formats.tables.findings import listed, quoted
from routeswarm.formats.tables.sheets.sheet import Row, Sheet
from routeswarm.formats.tables.words import fields
from routeswarm.formats.tables.words.headers import fields_meant, meanings, mentions
from routeswarm.model.data.notices import Notice, OmittedOrder
from routeswarm.model.units import counted

_MOST_WITH_STRAYS = 3000  # stops; one without a position makes the solver table every leg
# An order that differs in one of the first fields takes none of the second from its customer.
_OVERRULING = (({"address", "lat", "x", "position"}, fields.ADDRESS), ({"window"}, {"ready", "due"}))


def _customers_by_key(reading: Reading, customers: Table, column: int, ordered: set[str]) -> dict[str, Row]:
    """Return each customer's first row, and warn of those with orders whose rows disagree."""
    found: dict[str, list[Row]] = {}
    for row in customers.rows:
        if name := join_key(row.cells[column]):
            found.setdefault(name, []).append(row)
    twice = (rows[0] for name, rows in found.items() if name in ordered and rows[-1].cells != rows[0].cells)
    if names := listed(quoted(row.cells[column]) for row in twice):
        reading.findings.warn(
            f"Customers that {customers.sheet.label} lists more than once: {names}. The first row was taken."
        )
    return {name: rows[0] for name, rows in found.items()}


def join_customers(reading: Reading, orders: Table, sheet: Sheet) -> None:
    """Add the customers' columns to the orders. Customers without one get a row until `settle_join`."""
    customers = find_table(sheet, "stops")
    key, width = choose_key(reading, orders, customers), len(orders.headers)
    is_place = bool(fields_meant([customers.headers[key.theirs]], "stops") & fields.ADDRESS - {"position"})
    added = [index for index in range(len(customers.headers)) if index != key.theirs or is_place]
    size = (len(orders.rows) + len(customers.rows)) * (width + len(added))
    check_count(size, MAX_CELLS, "cells with those of its customers", orders.title)
    ordered = {join_key(row.cells[key.own]) for row in orders.rows}
    by_key = _customers_by_key(reading, customers, key.theirs, ordered)
    spare = [
        Row(number, [by_key[name].cells[key.theirs] if at == key.own else "" for at in range(width)])
        for number, name in enumerate(
            (name for name in by_key if name not in ordered), orders.sheet.rows[-1].number + 1
        )
    ]
    join = orders.join = Join(
        sheet,
        key.own,
        dict(enumerate(added, width)),
        {},
        {row.number for row in spare},
        [row.number for row in customers.rows],
    )
    rows = []
    for row in (*spare, *orders.rows):
        cells = [""] * len(added)
        if customer := by_key.get(join_key(row.cells[key.own])):
            join.rows[row.number], cells = customer.number, [customer.cells[index] for index in added]
        rows.append(Row(row.number, row.cells + cells))
    theirs = (customers.headers[index] for index in added)
    orders.headers = unique(
        [*orders.headers, *(f"{h} (customer)" if h in orders.headers else h for h in theirs)]
    )
    orders.rows = rows
    reading.findings.tell(
        f"The orders of {orders.sheet.label} were joined to {sheet.label}: "
        f"{quoted(orders.headers[key.own])} is its {quoted(customers.headers[key.theirs])}.",
        f"If another column names the customer, give {flag('column', 'customer=HEADER')}.",
    )


def settle_join(reading: Reading, table: Table, join: Join) -> None:
    """Let an order's own cells go first, and keep only orders and depots, once columns have meanings."""
    _unread_other_keys(table, join)
    own = [column for column in table.columns if column.field and not table.is_borrowed(column.index)]
    if any(column.field in ("demand", "pickup") for column in own):
        for index in filter(table.is_borrowed, table.indices("demand", "pickup")):
            table.columns[index] = Column(index, table.headers[index])
    _let_orders_overrule(table, join, own)
    if not (ids := table.column("id")):
        index = 0 if _is_numbering(table, join) else join.key
        ids = table.columns[index] = table.columns[index]._replace(field="id")
    for row in table.rows:
        if row.number in join.spare:
            row.cells[ids.index] = row.cells[join.key]
    _drop_idle_customers(reading, table, join)


def _unread_other_keys(table: Table, join: Join) -> None:
    """Take the meaning from a column such as "Bill to", if it holds customers' ids rather than addresses."""
    known = {join_key(row.cells[join.key]) for row in table.rows if row.number in join.rows}
    for column in table.all("address"):
        keys = [] if table.is_borrowed(column.index) else list(map(join_key, table.sample(column)))
        if 2 * sum(key in known for key in keys) > len(keys):
            table.columns[column.index] = Column(column.index, column.header)


def _drop_idle_customers(reading: Reading, table: Table, join: Join) -> None:
    given, depots = key_of(reading.options.depot or "") or None, marked_as_depot(table)
    names = table.indices("id", "name")
    idle = {
        row.number: row.cells[join.key]
        for row in table.rows
        if row.number in join.spare
        and row.number not in depots
        and all(key_of(row.cells[index]) != given for index in names)
    }
    table.rows = [row for row in table.rows if row.number not in idle]
    if idle:
        who = counted(len(idle), "customer has", "customers have")
        reading.findings.tell(
            f"{who} no order and will not be visited: {listed(map(quoted, idle.values()))}."
        )


def _is_numbering(table: Table, join: Join) -> bool:
    """Return whether the first column, whatever it is called, gives each order a code of its own."""
    codes = [row.cells[0] for row in table.rows if row.number not in join.spare]
    field = table.columns[0].field
    if mentions(table.headers[0], "order"):
        is_coded = field in ("", "name")
    else:
        is_coded = not field and all(code[:1].isalpha() and code[-1].isdigit() for code in codes)
    return is_coded and len(set(codes)) == len(codes)


def _let_orders_overrule(table: Table, join: Join, own: list[Column]) -> None:
    held = {column.field: column.index for column in own if column.field not in {*fields.LOADS, "id"}}
    stand_ins = {
        index: meaning.field
        for index in join.borrowed
        for meaning in meanings(table.headers[index], "stops")[:1]
        if meaning.field in held and not table.columns[index].field
    }
    borrowed = {index: table.columns[index].field or stand_ins.get(index, "") for index in join.borrowed}
    table.explained.update(stand_ins)
    for row in table.rows:
        given = {field for field, index in held.items() if row.cells[index]}
        overruled = _overruled(row, given, held, stand_ins)
        for index, field in borrowed.items():
            if field in overruled:
                row.cells[index] = ""
            elif index in stand_ins and field not in given:
                row.cells[held[field]], join.filled[row.number, held[field]] = row.cells[index], index


def _overruled(row: Row, given: set[str], held: dict[str, int], stand_ins: dict[int, str]) -> set[str]:
    """Return the fields that an order does not take from its customer, because its own cells differ."""
    repeated = {
        field
        for index, field in stand_ins.items()
        if key_of(row.cells[index]) == key_of(row.cells[held[field]])
    }
    same_address = given & fields.ADDRESS & set(stand_ins.values()) <= repeated
    differing = given - repeated if same_address else given
    return {name for signs, names in _OVERRULING if differing & signs for name in names}


def order_as_customers(table: Table, join: Join) -> None:
    """Number the orders as their customers are listed, as a matrix without labels lists those."""
    turns = {number: turn for turn, number in enumerate(join.listing)}
    table.order = {row.number: turns.get(join.rows.get(row.number, 0), len(turns)) for row in table.rows}


def _strays(table: Table, join: Join) -> dict[int, list[str]]:
    """Return, by row, the orders whose customer is unknown and that do not say where they go."""
    placing = [column.index for column in table.all(*fields.WHEREABOUTS)]
    return {
        row.number: row.cells
        for row in table.rows
        if row.number not in join.rows and not any(row.cells[index] for index in placing)
    }


def settle_strays(reading: Reading, table: Table, join: Join, *, has_matrix: bool) -> None:
    """Deal with the orders whose customer is unknown.

    On the globe they are stops without a position. A plane and a matrix cannot hold one, so it is omitted.
    """
    if not (strays := _strays(table, join)):
        return
    ids = column.index if (column := table.column("id")) else join.key
    keys = {row: (cells[ids], cells[join.key]) for row, cells in strays.items()}
    missing = partial(Notice.NO_CUSTOMER, table=join.customers.label)
    orders = (("" if ids == join.key else f"{id} for ") + quoted(key) for id, key in keys.values())
    values = {"rows": table.name_rows(strays), "why": str(missing(customer=listed(orders)))}
    if reading.geographic and not has_matrix and len(table.rows) <= _MOST_WITH_STRAYS:
        customers = {key: key for _, key in keys.values()} | dict(keys.values())
        reasons = {name: missing(customer=quoted(key)) for name, key in customers.items() if name}
        reading.findings.warn(Notice.UNPLACED(**values, reasons=reasons), tuple(strays))
        return
    reading.findings.warn(Notice.OMITTED(**values), tuple(strays))
    for row, (id, key) in keys.items():
        label = str(id) or f"row {row}"
        reading.findings.omitted.append(OmittedOrder(label, label, row, missing(customer=quoted(key))))
    table.keep([row for row in table.rows if row.number not in strays])
