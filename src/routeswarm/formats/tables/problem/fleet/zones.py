"""The stops' column of zones. It is one of the planner's own until a vehicle or an outline names a zone."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace

from routeswarm.formats.options import flag
from routeswarm.formats.tables.cells.contents import to_zones
from routeswarm.formats.tables.cells.numbers import is_blank
from routeswarm.formats.tables.columns.table import Column, Reading, Table
from routeswarm.formats.tables.columns.unused import unexplained_columns
from routeswarm.formats.tables.findings import listed, quoted
from routeswarm.formats.tables.problem.draft import Draft
from routeswarm.formats.tables.words.headers import WEAK, meanings
from routeswarm.model.data.places import Stop
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.zones import MARKS, keys_of, zone_key, zones_of

_OF_VEHICLES = ("zones", "preferred_zones")


def may_hold_zones(header: str, *, surely: bool = False) -> bool:
    return any(
        each.field == "zone" and not (surely and each.rank >= WEAK) for each in meanings(header, "stops")
    )


def _best_column(
    headers: Mapping[int, str], cells: Callable[[int], Iterable[str]], known: Collection[str]
) -> int | None:
    """Return the column that has a header for zones and names most of the known ones, if any does."""
    shared = {
        index: (len({*map(zone_key, set(cells(index)))} & {*known}), may_hold_zones(header, surely=True))
        for index, header in headers.items()
        if may_hold_zones(header)
    }
    enough = [index for index, (count, sure) in shared.items() if count and (sure or 2 * count > len(known))]
    return max(enough, key=shared.__getitem__, default=None)


def find_zone_column(reading: Reading, stops: Table) -> None:
    """Give the stops' column of zones its meaning, if the fleet names some of them."""
    if not (fleet := reading.tables.get("fleet")) or stops.column("zone"):
        return
    if any(may_hold_zones(column.header) for column in stops.all("group")):  # the planner's own tie
        for column in fleet.all("zones"):
            fleet.columns[column.index] = Column(column.index, column.header)
    cells = {text for column in fleet.all(*_OF_VEHICLES) for text in fleet.cells(column)}
    known = {key for text in cells for key in keys_of(to_zones(text))} - MARKS
    free = {column.index: column.header for column in unexplained_columns(reading, stops)} if known else {}
    if (at := _best_column(free, lambda at: stops.cells(stops.columns[at]), known)) is not None:
        stops.columns[at] = stops.columns[at]._replace(field="zone")


def report_spare_vehicles(reading: Reading, fleet: Table, rows: list[dict[str, object]]) -> None:
    """Say what an empty cell means, if other vehicles have strict zones."""
    both = zip(fleet.rows, rows, strict=True)
    spare = [row.number for row, values in both if not any(map(values.get, _OF_VEHICLES))]
    if spare and any(values.get("zones") for values in rows):
        reading.tell(
            fleet, spare, 'a vehicle without zones may help out in any. Write "none" to keep it out.'
        )


def report_idle_zones(reading: Reading, stops: Table, draft: Draft) -> None:
    """Say why a column of zones sets no rule."""
    for column in unexplained_columns(reading, stops):
        if column.index in stops.asked or not may_hold_zones(column.header, surely=True):
            continue
        stops.explained.add(column.index)
        header = f"Column {quoted(column.header)}"
        if theirs := sorted({name for vehicle in draft.vehicles for name in zones_of(vehicle)}):
            names = listed(map(quoted, theirs))
            reading.findings.warn(f"{header} sets no rule, as it names none of the fleet's zones: {names}.")
        else:
            reading.findings.tell(
                f"{header} is kept for the exports. It becomes a rule only where the fleet names zones.",
                f"For that, give {flag('fleet', '...')} with a column zones.",
            )


def _cell(stop: Stop, column: int) -> str:
    return "" if is_blank(text := "".join(stop.extra[column : column + 1])) else text


def idle_zones(problem: Problem) -> list[str]:
    """Return the cells of a column of zones that is still one of the planner's own."""
    own = (at for at, header in enumerate(problem.extra_columns) if may_hold_zones(header, surely=True))
    at = None if any(problem.zoning.names) else next(own, None)
    return [] if at is None else [_cell(stop, at) for stop in problem.stops]


def with_zone_column(problem: Problem, *names: str) -> Problem:
    """Return the problem with its own column of zones in use, if that has a known zone or one of `names`."""
    known = {*problem.zoning.known, *map(zone_key, names)} if problem.extra_columns else ()
    if not known or any(stop.zone for stop in problem.stops):
        return problem
    headers = dict(enumerate(problem.extra_columns))
    at = _best_column(headers, lambda at: (_cell(stop, at) for stop in problem.stops), known)
    if at is None:
        return problem
    del headers[at]
    zoned = (replace(p, zone=_cell(p, at)) if isinstance(p, Stop) else p for p in problem.places)
    places = [replace(place, extra=place.extra[:at] + place.extra[at + 1 :]) for place in zoned]
    return replace(problem.with_places(places), extra_columns=tuple(headers.values()))
