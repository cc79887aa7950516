"""Drawing, handing over, renaming and removing zones."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from routeswarm.formats.tables.cells.contents import to_zones
from routeswarm.formats.tables.problem.fleet.zones import idle_zones, with_zone_column
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.outlines import Outline, Ring, holds, points_of
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.zones import MARKS, keys_of, plain_name, with_others_kept_out, zone_key, zones_of
from routeswarm.model.errors import InputError


class Zone(NamedTuple):
    name: str
    vehicles: frozenset[str] = frozenset()  # their ids
    is_strict: bool = True
    stops: int = 0


def zones_in(problem: Problem) -> list[Zone]:
    """Return every zone that a stop, a vehicle or an outline names, in the order of their names."""
    of_stops = [*problem.zoning.names, *idle_zones(problem)]
    names = {zone_key(name): name for name in of_stops if zone_key(name)} | {**problem.zoning.known}
    counts, zones = Counter(map(zone_key, of_stops)), []
    for key in sorted(names, key=lambda key: (not key.isdigit(), key.isdigit() and len(key), key)):
        owners = [vehicle for vehicle in problem.vehicles if key in keys_of(zones_of(vehicle))]
        is_strict = not owners or any(key in keys_of(vehicle.zones) for vehicle in owners)
        zones.append(Zone(names[key], frozenset(each.id for each in owners), is_strict, counts[key]))
    return zones


def stops_within(problem: Problem, ring: Ring) -> list[int]:
    inside: list[int] = np.flatnonzero(holds([ring], points_of(s.position for s in problem.stops))).tolist()
    return inside


def with_drawn(problem: Problem, zone: Zone, ring: Ring) -> Problem:
    """Return the problem with a new zone, or with a further piece of the zone of that name.

    It takes the stops within it, except those of a zone that it encloses whole.
    """
    zone = _checked(zone)
    enclosed = [each for each in problem.outlines if holds([ring], np.array(each.rings[0])).all()]
    others = (each for each in problem.outlines if each not in enclosed)
    problem = replace(problem, outlines=(*enclosed, Outline(zone.name, (ring,)), *others))
    problem = with_zone_column(_handed_over(problem, zone.name, zone))
    spared, stops = {zone_key(each.name) for each in enclosed}, list(problem.stops)
    for index in stops_within(problem, ring):
        if (own := zone_key(stops[index].zone)) in problem.zoning.known and own not in spared:
            stops[index] = replace(stops[index], zone=zone.name)  # since a stop's own cell goes first
    return replace(problem, stops=tuple(stops))


def with_changed(problem: Problem, name: str, zone: Zone) -> Problem:
    """Return the problem with the zone of this name renamed and handed over as `zone` says."""
    zone, key = _checked(zone), zone_key(name)
    if zone_key(zone.name) != key and any(zone_key(z.name) == zone_key(zone.name) for z in zones_in(problem)):
        raise InputError(f'There is a zone "{zone.name}" already. Choose another name.')
    problem = with_zone_column(problem, name)
    return _handed_over(problem if zone.name == name else _renamed(problem, key, zone.name), name, zone)


def without(problem: Problem, name: str) -> Problem:
    problem = _renamed(with_zone_column(problem, name), zone_key(name), "")
    problem = replace(problem, outlines=tuple(each for each in problem.outlines if each.name))
    return _handed_over(problem, name, Zone(""))


def _checked(zone: Zone) -> Zone:
    name = plain_name(zone.name)
    if not keys_of(to_zones(name)):
        raise InputError("Give the zone a name.")
    if MARKS & keys_of(to_zones(name)):
        raise InputError(f'"{name}" stands for all zones or for none. Choose another name.')
    return zone._replace(name=name)


def _renamed(problem: Problem, key: str, name: str) -> Problem:
    return replace(
        problem,
        stops=tuple(replace(s, zone=name) if zone_key(s.zone) == key else s for s in problem.stops),
        outlines=tuple(o._replace(name=name) if zone_key(o.name) == key else o for o in problem.outlines),
    )


def _handed_over(problem: Problem, old_name: str, zone: Zone) -> Problem:
    def revised(names: Iterable[str], has_it: bool) -> frozenset[str]:
        others = frozenset(name for name in names if zone_key(name) != zone_key(old_name))
        return others | {zone.name} if has_it else others

    def changed(vehicle: Vehicle) -> Vehicle:
        has_it = vehicle.id in zone.vehicles
        return replace(
            vehicle,
            zones=revised(vehicle.zones, has_it and zone.is_strict),
            preferred_zones=revised(vehicle.preferred_zones, has_it and not zone.is_strict),
        )

    return replace(
        problem, vehicles=with_others_kept_out(problem.vehicles, [*map(changed, problem.vehicles)])
    )
