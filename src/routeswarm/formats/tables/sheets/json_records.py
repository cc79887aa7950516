"""One JSON object or GeoJSON feature as a flat record."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from routeswarm.formats.limits import MAX_ROWS, check_count
from routeswarm.formats.tables.sheets.records import Record, Shape, cell_text, placed
from routeswarm.formats.tables.words.fields import WHEREABOUTS
from routeswarm.formats.tables.words.headers import WEAK, meanings

Path = tuple[str, ...]  # the keys that lead to a value

DAMAGED = "damaged: "  # begins the position of a record that is no object
_DEEPEST = 6
_STYLE = re.compile(r"(marker|stroke|fill|icon)(-.*)?|styleUrl|styleHash")
_ONE_TIME = re.compile(r"(\d{4}-\d\d-\d\d[T ].*|[^-–]*)")  # and not a whole window, such as 8-9
_NUMBER = re.compile(r"-?\d{1,12}(\.\d+)?")
_SHAPES = ("LineString", "MultiLineString", "Polygon", "MultiPolygon")


def is_feature(value: object) -> bool:
    return isinstance(value, dict) and (
        value.get("type") == "Feature" or {"geometry", "properties"} <= {*value}
    )


def marks_of(features: Sequence[Any], file: str) -> Iterator[Record | Shape]:
    """Yield a record for each point. A damaged feature gives one whose position cannot be read."""
    properties = flattened([properties_of(each) for each in features])
    count = 0
    for feature, record in zip(features, properties, strict=True):
        points = _points(feature.get("geometry")) if isinstance(feature, dict) else [feature]
        check_count(count := count + len(points), MAX_ROWS, "points or more", file)
        if not points:
            yield Shape(record.get("name") or record.get("id"))
        for point in points:
            is_pair = isinstance(point, list) and len(point) != 1
            yield placed(record, *(point if is_pair else [_unreadable(point)] * 2))


def properties_of(feature: Any) -> Record:
    if not isinstance(feature, dict):
        return {}
    given = feature.get("properties") or {}
    given = given if isinstance(given, dict) else {"properties": given}
    own = {key: value for key, value in given.items() if not _STYLE.fullmatch(key)}
    return {"id": feature["id"], **own} if "id" in feature and "id" not in map(str.lower, own) else own


def _points(geometry: Any) -> list[Any]:
    """Return the coordinates of each point of a geometry. Lines and areas have none."""
    match geometry:
        case None:
            return [[]]
        case {"type": "Point", "coordinates": point}:
            return [point]
        case {"type": "MultiPoint", "coordinates": list(points)}:
            return points or [[]]
        case {"type": "GeometryCollection", "geometries": list(parts)}:
            return [point for part in parts for point in _points(part)]
        case {"type": kind} if kind in _SHAPES:
            return []
    return [geometry]


def _unreadable(value: object) -> str:
    return f"{DAMAGED}{cell_text(value) or 'null'}"


def records_of(items: Sequence[Any]) -> list[Record]:
    """Return a record for each item of a list. One that is no object gets a place that cannot be read."""
    records = flattened([item if isinstance(item, dict) else {} for item in items])
    records = _with_axes(records)
    headers = list(dict.fromkeys(key for record in records for key in record))
    places = [header for header in headers if _field(header) in WHEREABOUTS] or headers[:1]
    return [
        record or dict.fromkeys(places, _unreadable(item))
        for item, record in zip(items, records, strict=True)
    ]


def _with_axes(records: list[Record]) -> list[Record]:
    """Split a position into x and y if all are pairs of whole numbers, which cannot be meant as degrees."""
    headers = dict.fromkeys(key for record in records for key in record)
    for header in filter(_may_be_position, headers):
        pairs = [record[header] for record in records if header in record]
        if all(isinstance(pair, list) and [*map(type, pair)] == [int, int] for pair in pairs):
            return [
                {key: value for key, value in record.items() if key != header}
                | dict(zip("xy", record.get(header, ()), strict=False))
                for record in records
            ]
    return records


def flattened(objects: Sequence[Record]) -> list[Record]:
    """Return the objects with each nested value in a column of its own."""
    leaves = [dict(_leaves(each, ())) for each in objects]
    headers = _headers(list(dict.fromkeys(path for each in leaves for path in each)))
    # An order's own id comes before that of its customer, whatever the order of the keys.
    return [{headers[path]: each[path] for path in sorted(each, key=len)} for each in leaves]


def _leaves(value: Any, path: Path) -> Iterator[tuple[Path, Any]]:
    match value:
        case {"type": "Point", "coordinates": [lon, lat, *_]} if path:
            yield from (((*path, "lat"), lat), ((*path, "lon"), lon))
        case dict() if len(path) < _DEEPEST:
            for key, inner in value.items():
                yield from _leaves(inner, (*path, key))
        case [_, *_] if _field(path[-1]) == "window":
            yield path, "; ".join(_spans(value))
        case [str(x), str(y)] if _NUMBER.fullmatch(x) and _NUMBER.fullmatch(y) and _may_be_position(path[-1]):
            yield path, [float(text) if "." in text else int(text) for text in (x, y)]
        case [int() | float() as only]:
            yield path, only
        case None | "" | []:
            pass
        case _:
            yield path, value


def _spans(windows: list[Any]) -> Iterator[str]:
    """Yield "from-to" for one pair of times, or for each of a list of pairs or objects."""
    is_one = len(windows) == 2 and all(
        not isinstance(end, list | dict) and _ONE_TIME.fullmatch(str(end)) for end in windows
    )
    for window in [windows] if is_one else windows:
        ends = list(window.values()) if isinstance(window, dict) else window
        if isinstance(window, dict) and ends and _field(f"window {next(iter(window))}") == "due":
            ends.reverse()
        yield (
            " - ".join(map(cell_text, ends))
            if isinstance(ends, list) and len(ends) == 2
            else cell_text(window)
        )


def _headers(paths: Sequence[Path]) -> dict[Path, str]:
    """Name a nested value by its own key where only that has a meaning, and else by the keys above it too."""
    counts = Counter(path[-1].casefold() for path in paths)
    headers = {}
    for path in paths:
        names = [" ".join(path[start:]) for start in range(len(path))]
        own = names[-1:] if counts[path[-1].casefold()] == 1 and _field(path[-1]) != "id" else []
        if own and _field(own[0]) in WHEREABOUTS and not _field(names[0]).endswith(("_lat", "_lon")):
            headers[path] = own[0]
        else:
            headers[path] = next(filter(_field, (names[0], *own)), names[0])
    taken = Counter(headers.values())
    return {path: ".".join(path) if taken[header] > 1 else header for path, header in headers.items()}


def _may_be_position(header: str) -> bool:
    return any(found.field == "position" for found in meanings(header, "stops"))


def _field(header: str) -> str:
    """Return the field of a stop that a header surely means, or ""."""
    return next((found.field for found in meanings(header, "stops") if found.rank < WEAK), "")
