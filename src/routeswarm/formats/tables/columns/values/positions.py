"""A table's positions, and what looks wrong about them."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from routeswarm.formats.tables.cells import numbers
from routeswarm.formats.tables.cells.contents import longitude_first, looks_like_degrees
from routeswarm.formats.tables.columns.table import Column, Reading, Table
from routeswarm.formats.tables.columns.values.amounts import number_parser
from routeswarm.formats.tables.findings import Choice, Question, quoted
from routeswarm.formats.tables.words.headers import meanings
from routeswarm.formats.tables.words.vocabulary import squashed, words_of
from routeswarm.model.data.legs import Floats
from routeswarm.model.data.places import Position
from routeswarm.travel.straight import EARTH_RADIUS_KM, unit_vectors

_FAR = 8  # times the distance from the middle within which most places lie
_NEVER_FAR_KM = 50
_REGION_DEGREES = 12
_SWAPPED = "latitude and longitude are swapped. They were read the other way round."
_PLANE = Choice("They are x and y on a plane", {"coordinates": "plane"})


def _axes(reading: Reading, table: Table) -> tuple[Column, Column] | None:
    """Return the columns of x and y, or of longitude and latitude."""
    pairs = table.axes()[:: -1 if reading.options.coordinates == "plane" else 1]
    return next(((x, y) for x, y in pairs if any(table.cells(x)) or any(table.cells(y))), None)


def settle_coordinates(reading: Reading, table: Table) -> None:
    """Decide whether the stops lie on the globe or on a plane."""
    axes, said = _axes(reading, table), reading.options.coordinates
    if said:
        reading.geographic = said == "geographic"
    elif not axes:
        pair = table.column("position")
        is_plane = pair is not None and squashed(pair.header) == "xy"
        reading.geographic = bool(table.all("position", "address", "postcode", "lat")) and not is_plane
    elif axes[0].field == "lon":
        reading.geographic = True
        _ask_if_plane(reading, table, axes)
    else:
        reading.geographic = _ask_if_degrees(reading, table, *axes)
    reading.minutes |= reading.geographic


def _ask_if_plane(reading: Reading, table: Table, axes: tuple[Column, Column]) -> None:
    cells = [text for column in axes for text in table.sample(column)]
    if len(cells) > 6 and all(re.fullmatch(r"\d+(\.0+)?", text) for text in cells):
        choices = (Choice("They are degrees", {"coordinates": "geographic"}), _PLANE)
        text = "The positions are all whole numbers. They were read as degrees on the globe."
        reading.findings.ask(Question("coordinates", text, choices, "nothing"))


def _ask_if_degrees(reading: Reading, table: Table, x: Column, y: Column) -> bool:
    samples = [table.sample(column) for column in (x, y)]
    if not all(map(looks_like_degrees, samples)) or x.unit:
        return False
    values = [
        sorted(numbers.to_number(text) for text in sample if numbers.is_number(text)) for sample in samples
    ]
    trimmed = [some[len(some) // 10 : len(some) - len(some) // 10] for some in values]
    spread, offset = max(some[-1] - some[0] for some in trimmed), max(abs(some[0]) for some in trimmed)
    if spread > _REGION_DEGREES or offset < 2 * spread or min(abs(some[0]) for some in trimmed) > 90:
        return False
    lon, lat = (y, x) if abs(trimmed[1][0]) > 90 else (x, y)
    choices = [
        table.choice(f"{east.header} is the longitude and {north.header} the latitude", lon=east, lat=north)
        for east, north in ((lon, lat), (lat, lon))
    ]
    text = (
        "x and y look like longitude and latitude, "
        f"so {quoted(lon.header)} was read as the longitude and {quoted(lat.header)} as the latitude."
    )
    if offset > 90:  # only one way round is possible
        reading.findings.tell(text, f"If that is wrong, give {_PLANE.flags}.")
    else:
        reading.findings.ask(Question("coordinates", text, (*choices, _PLANE), "nothing"))
    return True


def read_positions(reading: Reading, table: Table, prefix: str = "") -> list[Position | None]:
    """Return each row's position, or None for a row with none or a bad one.

    A `prefix` such as "home_" chooses the columns of another place than the row's own.
    """
    axes = next(iter(table.axes(prefix)), None) if prefix else _axes(reading, table)
    if axes:
        xs, ys = (reading.parsed(table, column, _coordinate(reading, table, column)) for column in axes)
        for row in (row for row, x, y in zip(table.rows, xs, ys, strict=True) if None in (x, y)):
            blank = [column for column in axes if numbers.is_blank(row.cells[column.index])]
            if len(blank) == 1:
                reading.refuse(table, row, blank[0], "The row has only half a position. Fill in this half.")
        points = [None if x is None or y is None else Position(x, y) for x, y in zip(xs, ys, strict=True)]
    elif pair := table.column(prefix + "position"):
        y_first = reading.geographic and _latitude_first(reading, table, pair)
        points = reading.parsed(table, pair, lambda text: _pair(text, y_first, reading.geographic))
        axes = (pair, pair)
    else:
        return [None] * len(table.rows)
    return _on_the_globe(reading, table, points, axes) if reading.geographic else points


def _latitude_first(reading: Reading, table: Table, column: Column) -> bool:
    """Return whether latitude comes first. It does unless header, values or GeoJSON's brackets deny it."""
    if column.unit:
        return column.unit == "latlon"
    if re.search("l(on|ng|ong)lat", squashed(column.header)):
        return False
    words = [meaning.field for word in words_of(column.header) for meaning in meanings(word, "stops")[:1]]
    if axes := [word for word in words if word in ("lat", "lon", "x", "y")]:
        return axes[0] in ("lat", "y")
    if (is_turned := longitude_first(table.sample(column))) is not None:
        return not is_turned
    if not any(text.startswith("[") for text in table.cells(column)):
        return True
    choices = (
        table.choice("Longitude first", position_lonlat=column),
        table.choice("Latitude first", position_latlon=column),
    )
    text = f"Does {quoted(column.header)}{table.of} give the longitude or the latitude first?"
    reading.findings.ask(Question(f"{table.role}.position", text, choices, "solving"))
    return False


def _coordinate(reading: Reading, table: Table, column: Column) -> Callable[[str], float | None]:
    parse = numbers.to_degrees if reading.geographic else number_parser(reading, table, column, signed=True)
    return lambda text: None if numbers.is_blank(text) else parse(text)


def _pair(text: str, y_first: bool, geographic: bool) -> Position | None:
    if numbers.is_blank(text):
        return None
    first, second = numbers.to_pair(text, geographic)
    return Position(second, first) if y_first or text[:1] in "Pp" else Position(first, second)


def _is_swapped(point: Position) -> bool:
    """Return whether the latitude is beyond 90 but would do as a longitude, and the other way round."""
    return abs(point.x) <= 90 < abs(point.y) <= 180


def _on_the_globe(
    reading: Reading, table: Table, points: list[Position | None], axes: tuple[Column, Column]
) -> list[Position | None]:
    """Return the positions with swapped halves put right, and None for those that are off the globe."""
    if not any(points):
        return points
    swapped = [
        row.number for row, point in zip(table.rows, points, strict=True) if point and _is_swapped(point)
    ]
    if 2 * len(swapped) > len(points) - points.count(None):
        if axes[0].field != "x":
            reading.warn(table, swapped, _SWAPPED)
        points = [point and Position(point.y, point.x) for point in points]
    _mend_or_refuse(reading, table, points, axes)
    if not any(points) and table.role == "stops" and not table.widths:
        reading.findings.ask(Question("coordinates", "No position lies on the globe.", (_PLANE,), "reading"))
    return points


def _mend_or_refuse(
    reading: Reading, table: Table, points: list[Position | None], axes: tuple[Column, Column]
) -> None:
    """Swap the halves of a position off the globe if that puts it among the others, or else refuse it."""
    usual = np.median([point for point in points if point], axis=0)
    mended = []
    for index, (row, point) in enumerate(zip(table.rows, points, strict=True)):
        if not point or point.fits_globe:
            continue
        if _is_swapped(point) and np.abs(usual - point[::-1]).max() < _REGION_DEGREES:
            points[index] = Position(point.y, point.x)
            mended.append(row.number)
            continue
        column, name, limit = (axes[1], "latitude", 90) if abs(point.y) > 90 else (axes[0], "longitude", 180)
        text = f"{quoted(row.cells[column.index])} is not a {name}, which lies between -{limit} and {limit}."
        reading.refuse(table, row, column, f"{text} Check its decimal mark.")
        points[index] = None
    if mended:
        reading.warn(table, mended, _SWAPPED)


class Neighbourhood:
    """The area in which most stops lie, used to find positions that stray from it."""

    def __init__(self, positions: Sequence[Position | None], *, geographic: bool) -> None:
        self._geographic = geographic
        self._middle, self._reach = np.zeros(2), np.inf
        points = np.array([point for point in positions if point and any(point)], np.float64)
        if len(points) >= (3 if geographic else 8):
            self._middle = np.median(points, axis=0)
            most = np.quantile(self._distances(points), 0.9 if len(points) > 20 else 0.6, method="lower")
            self._reach = max(_FAR * float(most), _NEVER_FAR_KM * geographic) or np.inf

    def _distances(self, points: Floats) -> Floats:
        both = np.vstack([self._middle, points])
        both = unit_vectors(both) * EARTH_RADIUS_KM if self._geographic else both
        return np.asarray(np.linalg.norm(both[1:] - both[0], axis=1))

    def faults(self, positions: Sequence[Position | None]) -> dict[str, list[int]]:
        """Return the indices of the suspect positions, by what is wrong with them."""
        points = np.array([point or self._middle for point in positions], np.float64).reshape(-1, 2)
        placed = np.array([point is not None for point in positions], bool)
        far = self._distances(points) > self._reach
        zero = placed & ~points.any(axis=1) & (far | self._geographic)
        swapped = far & ~zero & (self._distances(points[:, ::-1]) <= self._reach) & self._geographic
        found = {
            "the position is 0, 0, which usually means that it is missing": zero,
            "latitude and longitude seem to be swapped": swapped,
            "the position is far from all the others": far & ~zero & ~swapped,
        }
        return {text: np.flatnonzero(which).tolist() for text, which in found.items() if which.any()}

    def check(self, reading: Reading, table: Table, positions: Sequence[Position | None]) -> None:
        for text, indices in self.faults(positions).items():
            reading.warn(table, [table.rows[index].number for index in indices], f"{text}.")
