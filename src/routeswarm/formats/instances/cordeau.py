"""Cordeau's format, best known for its multi-depot and periodic instances."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from routeswarm.formats.instances.numbered_lines import Line, first_numbers, lines_of
from routeswarm.formats.limits import MAX_STOPS, MAX_VEHICLES, check_count
from routeswarm.formats.options import ReadOptions
from routeswarm.model.data.days import ANY_DAY, MOST_DAYS, Days, period_of
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import ANY_TIME, Depot, Position, Stop, Window
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.units import counted
from routeswarm.travel.straight import Plane

# By the file's first number.
_TYPES = ("VRP", "PVRP", "MDVRP", "SDVRP", "VRPTW", "PVRPTW", "MDVRPTW", "SDVRPTW", "MDPVRP")
_PLANNED = ("VRP", "PVRP", "MDVRP", "VRPTW", "PVRPTW", "MDVRPTW")


def is_cordeau(text: str) -> bool:
    """Return whether the file begins "type m n t", with a line "D Q" for each of the t depots or days."""
    head, *rows = first_numbers(text) or [[]]
    return len(head) in (4, 5) and head[0] in range(len(_TYPES)) and len(rows) > 2 and len(rows[0]) == 2


def read_cordeau(text: str, path: Path, options: ReadOptions) -> Problem:
    head, *lines = lines_of(text, path)
    kind = _TYPES[int(head.number(0, "type"))]
    if kind not in _PLANNED:
        what = "site-dependent" if kind.startswith("SD") else "multi-depot periodic"
        raise head.error(
            f"This is one of Cordeau's {what} instances ({kind}). Only {', '.join(_PLANNED)} are read."
        )
    is_periodic = kind.startswith("P")
    each, size = head.whole(1, "m", MAX_VEHICLES), head.whole(2, "n", MAX_STOPS)
    fleets = head.whole(3, "t", MOST_DAYS if is_periodic else MAX_STOPS)  # one for each depot or day
    homes, period = (1, period_of(fleets)) if is_periodic else (fleets, ())
    check_count(each * fleets, MAX_VEHICLES, "vehicles", path, "Lower m.")
    if len(lines) != (needed := fleets + homes + size):
        message = f"It has {len(lines):,} lines after the first, but needs {needed:,}."
        raise InputError(f"{message} The file may have been cut short.", file=path)
    places = [_place(line, timed="TW" in kind) for line in lines[fleets:]]
    if len({place.id for place in places}) < len(places):
        raise InputError("Two places have the same number. Give each its own.", file=path)
    stops, depots = (places[:size], places[size:]) if "MD" in kind else (places[homes:], places[:homes])
    limits = list(map(_limits, lines[:fleets]))
    if is_periodic:
        stops = [
            _with_patterns(*both, fleets, timed="TW" in kind)
            for both in zip(stops, lines[-size:], strict=True)
        ]
        check_count(sum(stop.visits for stop in stops), MAX_STOPS, "visits", path)
    return Problem(
        name=path.stem,
        stops=tuple(stops),
        depots=tuple(
            Depot(id=at.id, position=at.position, hours=(*at.windows, ANY_TIME)[0]) for at in depots
        ),
        vehicles=tuple(_daily_fleet(each, limits) if is_periodic else _depots_fleets(each, limits)),
        travel=Plane(options.rounding),
        period=period,
    )


def _depots_fleets(each: int, limits: list[tuple[float, float]]) -> Iterator[Vehicle]:
    for home, (duration, load) in enumerate(limits):
        for number in range(home * each + 1, (home + 1) * each + 1):
            yield Vehicle(id=str(number), capacity=(load,), depot=home, end_depot=home, max_duration=duration)


def _daily_fleet(each: int, limits: list[tuple[float, float]]) -> Iterator[Vehicle]:
    """Yield each vehicle once for all the days that have the same limits."""
    for duration, load in dict.fromkeys(limits):
        numbers = frozenset(day for day, own in enumerate(limits, 1) if own == (duration, load))
        days = Days(numbers=numbers) if len(numbers) < len(limits) else ANY_DAY
        for number in range(1, each + 1):
            yield Vehicle(id=str(number), capacity=(load,), max_duration=duration, days=days)


def _with_patterns(stop: Stop, line: Line, days: int, *, timed: bool) -> Stop:
    """Read "f a" and then a patterns from a stop's line. In binary, a pattern begins with day 1."""
    if len(line.words) < 8 + 2 * timed:
        raise line.error("It lacks its number of visits or its patterns of days.")
    visits, count = line.whole(5, "f", days), line.whole(6, "a", 2**days)
    if len(line.words) != (needed := 7 + count + 2 * timed):
        raise line.error(f"It has {len(line.words)} values, but needs {needed} for its {count} patterns.")
    codes = [line.whole(index, "list", 2**days - 1) for index in range(7, 7 + count)]
    if wrong := [code for code in codes if code.bit_count() != visits]:
        raise line.error(
            f"The pattern {wrong[0]} does not have {counted(visits, 'day')}. Correct it.", "list"
        )
    patterns = (frozenset(day for day in range(1, days + 1) if code >> (days - day) & 1) for code in codes)
    return replace(stop, visits=visits, patterns=tuple(patterns))


def _limits(line: Line) -> tuple[float, float]:
    if len(line.words) != 2:
        raise line.error("Two numbers belong here: a route's longest duration, or 0, and the capacity.")
    return line.number(0, "D") or math.inf, line.number(1, "Q")


def _place(line: Line, *, timed: bool) -> Stop:
    """Read a line "i x y d q", followed by visit patterns and the window."""
    if len(line.words) < (least := 9 if timed else 5):
        raise line.error(f"It has {len(line.words)} values, but needs at least {least}.")
    return Stop(
        id=line.words[0],
        position=Position(line.number(1, "x", signed=True), line.number(2, "y", signed=True)),
        service=line.number(3, "d"),
        demand=(line.number(4, "q"),),
        windows=(Window(line.number(-2, "e"), line.number(-1, "l")),) if timed else (),
    )
