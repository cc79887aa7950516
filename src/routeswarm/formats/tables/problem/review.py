"""Looks over a problem once all its parts are known."""

import math
from collections import Counter
from dataclasses import replace

from routeswarm.formats.options import flag
from routeswarm.formats.tables.cells.numbers import is_blank
from routeswarm.formats.tables.columns.depot_rows import depot_question
from routeswarm.formats.tables.columns.table import Reading, Table
from routeswarm.formats.tables.columns.unused import ask_about_item_loads, ask_about_loads
from routeswarm.formats.tables.columns.unused_times import ask_about_times
from routeswarm.formats.tables.columns.values.ties import ask_about_ties
from routeswarm.formats.tables.findings import Choice, Question, listed, quoted
from routeswarm.formats.tables.problem.book import ask_about_unread_loads
from routeswarm.formats.tables.problem.draft import Draft
from routeswarm.formats.tables.problem.fleet.depot_columns import tie_to_depots
from routeswarm.formats.tables.problem.fleet.required import settled
from routeswarm.formats.tables.problem.fleet.zones import report_idle_zones
from routeswarm.formats.tables.problem.night import align_night
from routeswarm.formats.tables.problem.visits import combine_orders
from routeswarm.formats.tables.words.vocabulary import means
from routeswarm.model.data.notices import Notice
from routeswarm.travel.straight import GreatCircle, Plane


def review(reading: Reading, draft: Draft) -> None:
    if table := reading.tables.get("stops"):
        align_night(reading, table, draft)
        for each in reading.tables.values():
            if each.role != "legs":
                ask_about_times(reading, each)
        if fleet := reading.tables.get("fleet"):
            ask_about_ties(reading, table, fleet)
        tie_to_depots(reading, table, draft)
        _ask_about_unused(reading, table, draft)
        report_idle_zones(reading, table, draft)
        _report_types(reading, table, draft)
        _settle_required_vehicles(reading, table, draft)
        _drop_idle_rides(reading, table, draft)
        _ask_about_facilities(reading, table, draft)
        _report_addresses(reading, table, draft)
        combine_orders(reading, table, draft)
    _report_idle_options(reading, draft)
    if not draft.depots:
        reading.findings.ask(depot_question(draft.stops, draft.rows, geographic=reading.geographic))
    if not draft.vehicles:
        ways = (f"{flag('vehicles', '...')} {flag('capacity', '...')}", flag("fleet", "..."))
        text = "There is no fleet. How many vehicles are there, and what does each carry?"
        reading.findings.ask(Question("fleet", text, (), "solving", ways))


def _ask_about_unused(reading: Reading, table: Table, draft: Draft) -> None:
    """Ask about unused columns if there is a capacity without a load, or a load without a capacity."""
    spare, kinds = reading.spare_capacities, list(draft.kinds[:1])
    is_limited = any(limit < math.inf for vehicle in draft.vehicles for limit in vehicle.capacity)
    if not draft.is_loaded and (is_limited or spare):
        ask_about_loads(reading, table, spare or kinds, "solving")
        ask_about_unread_loads(reading, table)
    elif spare or (not table.all("demand") and (is_limited or not draft.vehicles)):
        ask_about_loads(reading, table, spare or kinds, "nothing")
    elif is_limited or not draft.vehicles:
        ask_about_item_loads(reading, table, "solving" if _is_measured(reading) else "nothing")
    fleet = reading.tables.get("fleet")
    if draft.is_loaded and fleet and not (is_limited or fleet.all("capacity")):
        ask_about_loads(reading, fleet, list(draft.kinds), "solving")


def _is_measured(reading: Reading) -> bool:
    """Return whether a capacity names a unit that is no count of items."""
    columns = (column for table in reading.tables.values() for column in table.all("capacity"))
    return any(column.unit not in ("", "pieces", "parcels", "boxes") for column in columns)


def _report_types(reading: Reading, table: Table, draft: Draft) -> None:
    if not (column := table.column("type")):
        return
    rows = set(draft.rows)
    kinds = dict.fromkeys(row.cells[column.index] for row in table.rows if row.number in rows)
    known = ("pickup", "delivery", "not_a_stop")
    if unknown := [kind for kind in kinds if not is_blank(kind) and not means(kind, *known)]:
        reading.findings.tell(
            f"Types under {quoted(column.header)} that are not known, and were read as deliveries: "
            f"{listed(map(quoted, unknown))}. The known ones are depot, delivery or D, and pickup or P."
        )


def _settle_required_vehicles(reading: Reading, table: Table, draft: Draft) -> None:
    draft.stops, draft.vehicles = settled(draft.stops, draft.vehicles)
    ids = {"", *(vehicle.id for vehicle in draft.vehicles)}
    named = zip(draft.rows, (stop.required_vehicle for stop in draft.stops), strict=True)
    unknown = {row: name for row, name in named if name not in ids}
    if unknown and draft.vehicles:
        names = listed(map(quoted, dict.fromkeys(unknown.values())))
        reading.warn(table, unknown, f"the fleet has no {names}, so nothing can serve it. Correct the name.")


def _drop_idle_rides(reading: Reading, table: Table, draft: Draft) -> None:
    idle = [index for index, stop in enumerate(draft.stops) if stop.max_ride < math.inf and not stop.pair]
    for index in idle:
        draft.stops[index] = replace(draft.stops[index], max_ride=math.inf)
    if idle:
        text = "the longest ride is not kept, as it holds only for a pair. Give a time window instead."
        reading.warn(table, [draft.rows[index] for index in idle], text)


def _ask_about_facilities(reading: Reading, table: Table, draft: Draft) -> None:
    """Ask whether to visit rows whose type is a place to refill or charge."""
    column, rows = table.column("type"), set(draft.rows)
    if not column or any(table.find(header) == column.index for header, _ in reading.options.where):
        return
    kinds = {row.number: row.cells[column.index] for row in table.rows if row.number in rows}
    counts = Counter(kinds.values())
    odd = [kind for kind in counts if means(kind, "not_a_stop")]
    if not odd or len(odd) == len(counts):
        return
    everything, rest = (
        tuple((column.header, kind) for kind in counts if kind not in out) for out in ((), odd)
    )
    choices = (Choice("Visit them all", {"where": everything}), Choice("Leave them out", {"where": rest}))
    which = table.name_rows(number for number, kind in kinds.items() if kind in odd)
    text = (
        f"{which}: the type is {listed(map(quoted, odd))}, but vehicles reload only at depots. "
        "Each was read as a stop to visit."
    )
    reading.findings.ask(Question("type", text, choices, "nothing"))


def _report_addresses(reading: Reading, table: Table, draft: Draft) -> None:
    rows = [
        row for row, stop in zip(draft.rows, draft.stops, strict=True) if stop.address and not stop.position
    ]
    refused = reading.findings.bad_rows("stops")
    if (rows := [row for row in rows if row not in refused]) and isinstance(draft.travel, GreatCircle):
        notice = Notice.NO_POSITION(rows=table.name_rows(rows), advice="")
        reading.findings.tell(notice, "Give --map FILE.osm.pbf.")


def _report_idle_options(reading: Reading, draft: Draft) -> None:
    if not isinstance(draft.travel, Plane) or not any(stop.position for stop in draft.stops):
        return
    if reading.options.speed or reading.options.detour:
        reading.findings.tell(
            "With x and y, time equals distance, so the speed and the detour factor are not used."
        )
    elif reading.clock:
        reading.findings.warn(
            "With x and y, one unit of distance takes one minute. For real speeds, "
            "give latitudes and longitudes or a matrix."
        )
