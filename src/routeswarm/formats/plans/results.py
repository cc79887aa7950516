"""Reads the JSON that `solve --json` prints, as the rows of a routes table."""

from collections.abc import Iterator

import msgspec

from routeswarm.formats.plans.titled_rows import TitledRow
from routeswarm.model.errors import InputError


class _Route(msgspec.Struct):
    vehicle: str | int
    stops: list[str | int]
    day: int | str | None = None
    date: str | None = None
    trips: int = 1
    reloads: list[int] = []
    distance: float | None = None


class _Unserved(msgspec.Struct):
    id: str | int


class _Result(msgspec.Struct):
    routes: list[_Route]
    unserved: list[_Unserved] = []


def is_result(text: str) -> bool:
    return text.lstrip().startswith("{") and '"routes"' in text


def result_rows(text: str, file: str) -> list[TitledRow]:
    """Return a row for each visit. A row's number is that of its route."""
    try:
        result = msgspec.json.decode(text.encode(errors="replace"), type=_Result)
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(f"It is not the JSON that solve --json prints: {error}.", file=file) from None
    rows = [
        TitledRow(file, number, cells, False)
        for number, route in enumerate(result.routes, 1)
        for cells in _visits(route, file)
    ]
    left = ({"type": "unserved", "id": str(each.id)} for each in result.unserved if each.id != "")
    return [*rows, *(TitledRow(file, len(result.routes) + 1, cells, False) for cells in left)]


def _visits(route: _Route, file: str) -> Iterator[dict[str, str]]:
    if route.trips > 1 and not route.reloads:
        message = f"It does not say where vehicle {route.vehicle} reloads. Check the plan's CSV instead."
        raise InputError(message, file=file)
    given = {"vehicle": route.vehicle, "day": route.day, "date": route.date, "distance": route.distance}
    cells = {title: str(value) for title, value in given.items() if value is not None}
    for count, stop in enumerate(route.stops):
        if count in route.reloads:
            yield cells | {"type": "reload"}
        yield cells | {"type": "stop", "id": str(stop)}
