"""Which sheet of a workbook holds the stops, the depots, the fleet and the travel matrix."""

from typing import NamedTuple

from routeswarm.formats.options import flag
from routeswarm.formats.tables.fields import Role
from routeswarm.formats.tables.findings import Choice, Question, listed, quoted
from routeswarm.formats.tables.grids import is_square
from routeswarm.formats.tables.headers import WEAK, meanings
from routeswarm.formats.tables.layout import find_table
from routeswarm.formats.tables.sheet import Sheet
from routeswarm.formats.tables.table import Reading
from routeswarm.formats.tables.vocabulary import look_up, squashed, words_of
from routeswarm.model.errors import InputError

_WHEREABOUTS = {"lat", "lon", "x", "y", "position", "address", "postcode"}
_FLEET_ONLY = {
    "capacity",
    "count",
    "shift_start",
    "max_duration",
    "max_distance",
    "fixed_cost",
    "cost_per_km",
}


class Book(NamedTuple):
    stops: Sheet
    depots: Sheet | None = None
    fleet: Sheet | None = None
    matrices: tuple[Sheet, ...] = ()


def fields_of(sheet: Sheet, role: Role, *, sure: bool = True) -> set[str]:
    """What the headers could mean in this kind of table."""
    head = Sheet(sheet.file, sheet.name, sheet.rows[:60], sheet.separator)
    headers = find_table(head, role).headers[:100]
    return {
        found.field for header in headers for found in meanings(header, role) if found.rank < WEAK or not sure
    }


def is_list_of_legs(sheet: Sheet) -> bool:
    found = fields_of(sheet, "legs", sure=False)
    return {"from", "to"} <= found and bool(found & {"distance", "time", "value"})


def by_contents(sheet: Sheet) -> str:
    """ "stops", "depots", "fleet", "matrix", or "" if it does not show."""
    as_stops = fields_of(sheet, "stops")
    if as_stops & _WHEREABOUTS and ("demand" in as_stops or not _names_vehicles(sheet)):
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
    return (
        "stops"
        if as_stops & {"demand", "ready", "due", "window"}
        or "position" in fields_of(sheet, "stops", sure=False)
        else ""
    )


def _names_vehicles(sheet: Sheet) -> bool:
    """Whether the first headers speak of vehicles, as "Vehicle id" does, and the rest of their limits."""
    head = Sheet(sheet.file, sheet.name, sheet.rows[:60], sheet.separator)
    words = " ".join(find_table(head, "fleet").headers[:2])
    return (
        _named(words) == "fleet"
        and "capacity" in fields_of(head, "fleet")
        and not any(
            found.field == "demand" and not found.unit and found.rank < WEAK
            for header in find_table(head, "stops").headers[:100]
            for found in meanings(header, "stops")
        )
    )


def _named(text: str) -> str:
    names = {entry.name for word in (*words_of(text), squashed(text)) for entry in look_up([word], "sheets")}
    return next((name for name in ("matrix", "fleet", "depots", "stops") if name in names), "")


def role_of(sheet: Sheet) -> str:
    name, contents = _named(sheet.name), by_contents(sheet)
    if contents == "matrix" and name != "stops":
        return contents
    if name == "fleet" and contents == "stops" and not fields_of(sheet, "fleet") & _FLEET_ONLY:
        return contents  # "Truck 1" may be that truck's stops
    if name == "depots" and "demand" in fields_of(sheet, "stops") and len(sheet.rows) > 5:
        return "stops"  # and "Depot North" that depot's
    return name or contents


def open_book(reading: Reading) -> Book:
    sheets = reading.source.sheets(reading.options.encoding, reading.findings)
    reading.sheets = tuple(sheet.name for sheet in sheets if sheet.name)
    options, chosen = reading.options, _chosen(reading, sheets)
    if len(sheets) == 1:
        return Book(sheets[0])
    given = [reading.own_sheet(path) for path in (options.depots, options.fleet, options.matrix)]
    free = [sheet for sheet in sheets if not any(sheet is taken for taken in (chosen, *given))]
    roles = [(sheet, role_of(sheet)) for sheet in free if not sheet.hidden]
    having = {
        name: [sheet for sheet, role in roles if role == name]
        for name in ("stops", "depots", "fleet", "matrix", "")
    }
    candidates = sorted(having["stops"], key=lambda sheet: not fields_of(sheet, "stops") & _WHEREABOUTS)
    candidates = candidates or sorted(having[""], key=lambda sheet: -len(sheet.rows))
    if not chosen and len(candidates) > 1:
        choices = tuple(Choice(sheet.name, {"sheet": sheet.name}) for sheet in candidates)
        text = (
            f"Several sheets could hold the stops: {listed(quoted(sheet.name) for sheet in candidates)}. "
            "Which is to be planned?"
        )
        reading.findings.ask(Question("sheet", text, choices, "solving"))
    stops = chosen or (candidates or sheets)[0]
    depots, fleet = (
        next((sheet for sheet in having[name] if sheet is not stops), None) for name in ("depots", "fleet")
    )
    book = Book(stops, depots, fleet, tuple(sheet for sheet in having["matrix"] if sheet is not stops)[:2])
    unread = [
        sheet.name
        for sheet in free
        if not any(sheet is used for used in (*book[:3], *book.matrices, *candidates))
    ]
    if unread:
        reading.findings.tell(f"Sheets that were not read: {listed(map(quoted, unread))}.")
    return book


def _chosen(reading: Reading, sheets: list[Sheet]) -> Sheet | None:
    if (name := reading.options.sheet) is None:
        return None
    for same in (str, str.casefold, squashed):
        for sheet in sheets:
            if sheet.name and same(sheet.name) == same(name):
                return sheet
    there = (
        f"Its sheets are {listed(map(quoted, reading.sheets))}."
        if reading.sheets
        else f"Leave out {flag('sheet')}."
    )
    raise InputError(f"It has no sheet {quoted(name)} with anything in it. {there}", file=reading.source.file)


def sheets_for(sheets: list[Sheet], role: str) -> list[Sheet]:
    """Of a file given for depots, vehicles or travel, the sheets that hold them."""
    return [sheet for sheet in sheets if len(sheets) > 1 and role_of(sheet) == role] or sheets[:1]
