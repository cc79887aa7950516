"""Whether a sheet holds stops, depots, a fleet or a travel matrix."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from routeswarm.formats.tables.cells.numbers import doubtful_mark, is_number, to_number
from routeswarm.formats.tables.columns.layout import find_table
from routeswarm.formats.tables.problem.matrix.grid import is_square
from routeswarm.formats.tables.sheets.sheet import Row, Sheet
from routeswarm.formats.tables.words.fields import WHEREABOUTS, Role
from routeswarm.formats.tables.words.headers import WEAK, fields_meant, meanings
from routeswarm.formats.tables.words.vocabulary import look_up, squashed, words_of

_LONGEST_STATEMENT = 30
_FLEET_ONLY = {
    "capacity",
    "count",
    "shift_start",
    "max_duration",
    "max_distance",
    "fixed_cost",
    "cost_per_km",
}


def _headers(sheet: Sheet, role: Role) -> list[str]:
    return find_table(replace(sheet, rows=sheet.rows[:60]), role).headers[:100]


def fields_of(sheet: Sheet, role: Role, *, sure: bool = True) -> set[str]:
    """Return the fields that a sheet's headers could mean in this kind of table."""
    headers = _headers(sheet, role)
    return {
        found.field for header in headers for found in meanings(header, role) if found.rank < WEAK or not sure
    }


def is_list_of_legs(sheet: Sheet) -> bool:
    found = fields_of(sheet, "legs", sure=False)
    return {"from", "to"} <= found and bool(found & {"distance", "time", "value"})


def by_contents(sheet: Sheet) -> str:
    """Return what a sheet holds: "stops", "depots", "fleet", "matrix", or "" if that is unclear."""
    as_stops = fields_of(sheet, "stops")
    if as_stops & WHEREABOUTS and ("demand" in as_stops or not _names_vehicles(sheet)):
        return "stops"
    if "depot_lat" in as_stops and "demand" not in as_stops:
        return "depots"
    if not as_stops & {"id", "name", "demand"} and is_list_of_legs(sheet):
        return "matrix"
    if is_square(sheet):
        return "matrix"
    if fields_of(sheet, "fleet") & _FLEET_ONLY and (
        ("capacity" in as_stops and "demand" not in as_stops) or _names_vehicles(sheet)
    ):
        return "fleet"
    is_order = as_stops & {"demand", "ready", "due", "window"}
    return "stops" if is_order or "position" in fields_of(sheet, "stops", sure=False) else ""


def _names_vehicles(sheet: Sheet) -> bool:
    """Return whether the first headers speak of vehicles, like "Vehicle id", and the rest of limits."""
    if role_named(" ".join(_headers(sheet, "fleet")[:2])) != "fleet":
        return False
    as_stops = (found for header in _headers(sheet, "stops") for found in meanings(header, "stops"))
    has_demand = any(found.field == "demand" and not found.unit and found.rank < WEAK for found in as_stops)
    return "capacity" in fields_of(sheet, "fleet") and not has_demand


def role_named(text: str) -> str:
    names = {entry.name for word in (*words_of(text), squashed(text)) for entry in look_up([word], "sheets")}
    return next((name for name in ("matrix", "fleet", "depots", "stops", "results") if name in names), "")


def role_of(sheet: Sheet) -> str:
    name, contents = role_named(sheet.name), by_contents(sheet)
    if contents == "matrix" and name != "stops":
        return contents
    if name == "fleet" and contents == "stops" and not fields_of(sheet, "fleet") & _FLEET_ONLY:
        return contents  # "Truck 1" may be that truck's stops
    if name == "depots" and "demand" in fields_of(sheet, "stops") and len(sheet.rows) > 5:
        return "stops"  # and "Depot North" that depot's
    return contents if name == "results" else name or contents


def stated_fleet(rows: Iterable[Row]) -> dict[str, float]:
    """Return the capacity and the count that lines such as "Vehicle capacity, 200" give."""
    stated: dict[str, float] = {}
    for row in rows:
        cells = [part.strip() for cell in row.cells for part in re.split("[:=]", cell) if part.strip()]
        for label, value in pairwise(cells):
            if is_number(value) and not doubtful_mark(value) and to_number(value) > 0:
                stated |= {found.field: to_number(value) for found in meanings(label, "stops")[:1]}
    return {name: value for name, value in stated.items() if name in ("capacity", "count")}


def is_statement(sheet: Sheet) -> bool:
    if len(sheet.rows) > _LONGEST_STATEMENT or not stated_fleet(sheet.rows):
        return False
    table = find_table(sheet, "fleet")
    return not (table.rows and fields_meant(table.headers, "fleet") & _FLEET_ONLY)
