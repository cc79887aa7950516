"""A fleet of like vehicles: from a capacity column, a line above the header, or the planner's word."""

import math
from collections import Counter
from dataclasses import replace

from routeswarm.formats.limits import MAX_VEHICLES, check_count
from routeswarm.formats.options import flag
from routeswarm.formats.tables.cells.numbers import conversion
from routeswarm.formats.tables.columns.table import Reading, Table
from routeswarm.formats.tables.columns.values.loads import read_capacities
from routeswarm.formats.tables.columns.values.plain import read_column
from routeswarm.formats.tables.findings import Question, listed
from routeswarm.formats.tables.problem.draft import Draft
from routeswarm.formats.tables.problem.sheet_roles import stated_fleet
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.errors import InputError
from routeswarm.model.units import counted, number


def fleet_in_stops(reading: Reading, table: Table, draft: Draft) -> tuple[int | None, tuple[float, ...]]:
    """Return the number of vehicles and their capacity, as far as the stop list gives them."""
    by_kind = read_capacities(reading, table, draft.kinds, loaded=draft.is_loaded)
    limits = {kind: _agreed(reading, table, values, "capacity") for kind, values in by_kind.items()}
    count = _agreed(reading, table, read_column(reading, table, "count"), "number of vehicles")
    above = stated_fleet([*table.above, *reading.stated])
    if "capacity" in above and not limits and len(draft.kinds) == 1:
        limits = {0: above["capacity"]}
    count = count or above.get("count")
    check_count(int(count or 0), MAX_VEHICLES, "vehicles", table.title, "Lower the number.")
    capacity = tuple(limits.get(kind) or math.inf for kind in range(len(draft.kinds)))
    return int(count) if count else None, capacity if any(limits.values()) else ()


def _agreed(reading: Reading, table: Table, values: list[float | None], what: str) -> float | None:
    """Return the value that most filled cells of a column agree on, and warn of any others."""
    counts = Counter(filter(None, values))
    if not counts:
        return None
    usual, times = counts.most_common(1)[0]
    if 2 * times <= counts.total():
        reading.findings.warn(f"The {what} differs from row to row, so it was not taken for the fleet's.")
        return None
    if odd := {
        row.number: value for row, value in zip(table.rows, values, strict=True) if value and value != usual
    }:
        given = listed(f"{value:.12g}" for value in dict.fromkeys(odd.values()))
        reading.warn(
            table, odd, f"the {what} is {given}, but {usual:.12g} in the other rows, which was taken."
        )
    return usual


def complete_fleet(reading: Reading, draft: Draft, count: int | None, capacity: tuple[float, ...]) -> None:
    """Apply the options to the file's fleet, or make one from them and from what the stop list gave."""
    options = reading.options
    if options.capacity and len(options.capacity) > len(draft.kinds):
        has = f"the stops have {counted(len(draft.kinds), 'kind')} of load"
        message = (
            f"{flag('capacity')} has {len(options.capacity)} numbers, but {has}. Write 1200.5, not 1,200.5."
        )
        raise InputError(message, file=reading.source.file)
    given = options.capacity or ()
    if draft.vehicles:
        _resize(reading, draft)
        draft.vehicles = [replace(v, capacity=given + v.capacity[len(given) :]) for v in draft.vehicles]
    else:
        capacity, count = given + capacity[len(given) :], options.vehicles or count
        if capacity and not count:
            count = plenty(draft, capacity)
            text = (
                f"No number of vehicles is given, so up to {count:,} may be used, "
                f"each carrying {listed(map(number, capacity))}."
            )
            reading.findings.tell(text, f"To set it, give {flag('vehicles', '...')}.")
        homes = len(draft.depots) or 1
        draft.vehicles = [
            Vehicle(id=str(index + 1), capacity=capacity, depot=index % homes, end_depot=index % homes)
            for index in range(count or 0)
        ]
        if count and homes > 1:
            reading.findings.tell(
                f"The vehicles were shared out evenly among the {homes} depots.",
                f"To place them, give {flag('fleet', '...')}.",
            )
    _report_unlimited(reading, draft)


def _resize(reading: Reading, draft: Draft) -> None:
    count, vehicles = reading.options.vehicles, draft.vehicles
    if not count or count == len(vehicles):
        return
    are_alike = len({vehicle.unnamed for vehicle in vehicles}) == 1
    if count < len(vehicles):
        draft.vehicles = vehicles[:count]
        if not are_alike:
            text = f"Only the first {count:,} of the fleet's {len(vehicles):,} vehicles are used."
            reading.findings.tell(text)
    elif are_alike:
        draft.vehicles = [replace(vehicles[0].unnamed, id=str(index + 1)) for index in range(count)]
    else:
        message = (
            f"The fleet has {len(vehicles):,} vehicles of different kinds, "
            f"so {flag('vehicles')} cannot add more."
        )
        raise InputError(f"{message} Add them to the fleet's table.", file=reading.source.file)


def plenty(draft: Draft, capacity: tuple[float, ...]) -> int:
    """Return a number of vehicles so large that the fleet's size does not shape a good plan."""
    loads = [
        sum(stop.load_of(kind) for stop in draft.stops) / limit
        for kind, limit in enumerate(capacity)
        if limit
    ]
    stops = len(draft.stops)
    return max(1, min(stops, max(int(2 * max(loads, default=0)) + 2, 50, stops // 4)))


def _report_unlimited(reading: Reading, draft: Draft) -> None:
    if not draft.vehicles or "capacity" in reading.findings.questions:
        return
    free = [
        name or "no named unit"
        for kind, name in enumerate(draft.kinds)
        if all(math.inf in (vehicle.capacity[kind : kind + 1] or [math.inf]) for vehicle in draft.vehicles)
        and any(stop.load_of(kind) for stop in draft.stops)
    ]
    given, count = len(reading.options.capacity or ()), len(draft.kinds)
    if not free or given == count:
        return
    if count == 1:
        reading.findings.tell("No capacity limits the load.", f"To set one, give {flag('capacity', '...')}.")
        return
    order = listed(name or "no named unit" for name in draft.kinds)
    way = f"{flag('capacity')} with {count} numbers in that order (inf for no limit)"
    if given and conversion(draft.kinds[0], "kg") is None:  # a lone capacity is most often a weight
        text = f"The stops have loads in {order}. What is the capacity for each?"
        reading.findings.ask(Question("capacity", text, (), "solving", (way,)))
    else:
        reading.findings.tell(f"Of the loads in {order}, no capacity limits {listed(free)}.", f"Give {way}.")
