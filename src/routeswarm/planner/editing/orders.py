"""Adds the orders of another list to a week that is being planned."""

import re
from dataclasses import replace

from routeswarm.formats.firm.setups import matching_load
from routeswarm.model.data.places import Stop
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.week.spreading import spread
from routeswarm.planner.editing.stops import unused_name
from routeswarm.travel.matrix import Matrix

_NUMBER = re.compile(r" \(\d+\)$")  # added to an id that was taken


def joining(week: Problem, other: Problem) -> Problem:
    """Return the other list with only the orders that the week lacks, in the week's units and columns.

    An order whose id is taken gets a number after it. Raises InputError if the two lists do not go together.
    """
    if isinstance(week.travel, Matrix):
        raise InputError("Travel comes from a matrix. Add the orders there and open the file again.")
    if (week.coordinates == "plane") != (other.coordinates == "plane"):
        raise InputError(
            "One list has x and y, and the other has places on the globe. They cannot be joined."
        )
    other = spread(replace(other, period=week.period))
    columns = tuple(dict.fromkeys((*week.extra_columns, *other.extra_columns)))
    has_ids = not _are_row_numbers(other)
    known, taken = {_order(week, stop, has_ids) for stop in week.stops}, {place.id for place in week.places}
    taken |= {stop.pair for stop in week.stops if stop.pair}
    in_either = taken | {name for stop in other.stops for name in (stop.id, stop.pair)}
    factors = _load_factors(week, other)

    def loads(amounts: tuple[float, ...]) -> tuple[float, ...]:
        padded = other.amounts(amounts)
        return tuple(padded[match[0]] * match[1] if match else 0.0 for match in factors) if amounts else ()

    def unused(name: str) -> str:
        return unused_name(name, in_either) if name in taken else name

    stops = []
    for stop in other.stops:
        cells = dict(zip(other.extra_columns, stop.extra, strict=False))
        by_day = (
            own._replace(demand=own.demand and loads(own.demand), pickup=own.pickup and loads(own.pickup))
            for own in stop.by_day
        )
        new = replace(stop, demand=loads(stop.demand), pickup=loads(stop.pickup), by_day=tuple(by_day))
        if _order(week, new, has_ids) not in known:
            extra = tuple(cells.get(column, "") for column in columns)
            stops.append(replace(new, id=unused(new.id), pair=unused(new.pair), extra=extra))
    omitted = tuple(order for order in other.omitted if order not in week.omitted)
    return replace(other, stops=tuple(stops), extra_columns=columns, omitted=omitted)


def _are_row_numbers(problem: Problem) -> bool:
    """Return whether the ids only count the rows, so that they say nothing of which order is which."""
    ids = list(dict.fromkeys(stop.id for stop in problem.stops))
    return any(ids == [str(row) for row in range(first, first + len(ids))] for first in (1, 2))


def _order(week: Problem, stop: Stop, has_id: bool) -> object:
    """Return what is equal for an order that both lists hold."""
    days = tuple(map(stop.days.allows, week.period))
    return (
        has_id and _NUMBER.sub("", stop.id),
        stop.name,
        stop.address or stop.position,
        days,
        week.amounts(stop.demand),
    )


def _load_factors(week: Problem, other: Problem) -> list[tuple[int, float] | None]:
    """Return, for each of the week's kinds of load, which of the other list's it is and how to convert it."""
    kinds, theirs = week.units.load, other.units.load
    factors = [matching_load(kind, theirs, alone=len(kinds) == 1) for kind in kinds]
    for kind in set(range(len(theirs))) - {match[0] for match in factors if match}:
        if any(stop.load_of(kind) for stop in other.stops):
            raise InputError(
                f"Its loads are in {theirs[kind] or 'no named unit'}, which the week does not have. "
                "Name the unit in the column's heading, or add that kind of load under Fleet."
            )
    return factors
