"""The vehicle that a stop requires, however its list names it."""

import re
from collections.abc import Sequence
from dataclasses import replace

from routeswarm.formats.tables.cells.contents import key_of
from routeswarm.formats.tables.problem.fleet.zones import with_zone_column
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import Stop
from routeswarm.model.data.problem import Problem


def _kind(vehicle: Vehicle) -> str:
    return re.sub(r"[ -]\d+$", "", key_of(vehicle.id))


def settled(stops: Sequence[Stop], vehicles: Sequence[Vehicle]) -> tuple[list[Stop], list[Vehicle]]:
    """Return the stops and vehicles, with each required vehicle given by its id.

    A stop may name a vehicle or its driver. The name of a row of several vehicles becomes their skill.
    """
    ids = {vehicle.id for vehicle in vehicles}
    known = {key_of(v.driver): v.id for v in vehicles} | {key_of(v.id): v.id for v in vehicles}
    kinds, asked, found = set(map(_kind, vehicles)), set[str](), []
    for stop in stops:
        if stop.required_vehicle and stop.required_vehicle not in ids:
            if (key := key_of(stop.required_vehicle)) in known:
                stop = replace(stop, required_vehicle=known[key])
            elif key in kinds:
                stop = replace(stop, required_vehicle="", skills=stop.skills | {key})
                asked.add(key)
        found.append(stop)
    return found, [replace(v, skills=v.skills | {_kind(v)}) if _kind(v) in asked else v for v in vehicles]


def with_names_settled(problem: Problem) -> Problem:
    """Return the problem with its required vehicles and zones matched to a fleet that came later."""
    problem = with_zone_column(problem)
    if problem.required_vehicles <= {vehicle.id for vehicle in problem.vehicles}:
        return problem
    stops, vehicles = settled(problem.stops, problem.vehicles)
    return replace(problem, stops=tuple(stops), vehicles=tuple(vehicles))
