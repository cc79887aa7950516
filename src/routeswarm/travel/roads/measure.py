"""Joins positions to the roads and fills the tables, asking only for what is not known."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from routeswarm.model.data.places import Position
from routeswarm.travel.extracts.progress import Task
from routeswarm.travel.roads.engine import Engine, whole_table
from routeswarm.travel.roads.network import Network, RoadMap
from routeswarm.travel.roads.obstacles import cutting_off
from routeswarm.travel.roads.road_matrix import NEAR, NO_WAY, Access, Entrance, Spot, Tables, address_mark
from routeswarm.travel.roads.stopping import FURTHER, better_spots
from routeswarm.travel.straight import metres_between

FAR = 300.0  # metres beyond which a position is not on the roads
DETOUR = 150.0  # how much further than the nearest road a connected one may be
_SAMPLE = 24  # stops that a depot's road is tried against


def measure(
    network: Network, depots: Sequence[Position], addresses: Mapping[Entrance, str], known: Tables, task: Task
) -> Tables:
    """Return tables for exactly these entrances, the depots' among them, reusing the legs that are known."""
    engine = network.engine
    kept = known.access if known.depots == tuple(depots) and _serves_most(known) else {}
    access = {
        entrance: kept[entrance]
        for entrance, address in addresses.items()
        if entrance in kept and kept[entrance].address == address_mark(address)
    }
    fresh = {entrance: address for entrance, address in addresses.items() if entrance not in access}
    _place(network, fresh, [*map(Entrance, depots)], access, task.part(0.0, 0.2))
    access = {entrance: access[entrance] for entrance in addresses}
    spots = dict.fromkeys(entry.spot for entry in access.values() if entry.spot)
    old = [spot for spot in spots if spot in known.spot_rows]
    new = [spot for spot in spots if spot not in known.spot_rows]
    rows, count = [known.spot_rows[spot] for spot in old], len(old)
    distance, time = (np.empty((len(spots), len(spots)), np.int32) for _ in range(2))
    distance[:count, :count], time[:count, :count] = (
        cells[np.ix_(rows, rows)] for cells in (known.distance, known.time)
    )
    middle = 0.2 + 0.8 * count / max(count + len(spots), 1)
    distance[:count, count:], time[:count, count:], _ = whole_table(engine, old, new, task.part(0.2, middle))
    distance[count:], time[count:], _ = whole_table(engine, new, old + new, task.part(middle, 1.0))
    for cells in (distance, time):
        np.fill_diagonal(cells, 0)
    return Tables(engine.network, tuple(depots), access, (*old, *new), distance, time)


def still_true(engine: Engine, tables: Tables, task: Task) -> bool:
    """Return whether a sample of the tables is what the engine says now: a server's map can be replaced."""
    rows = list(range(len(tables.spots)))[:: len(tables.spots) // 5 + 1]
    spots = [tables.spots[row] for row in rows]
    now = whole_table(engine, spots, spots, task, radius=None)
    if any(
        metres_between(spot.position, [moved.position])[0] > 1
        for spot, moved in zip(spots, now.origins, strict=True)
    ):
        return False
    differs = now.time != tables.time[np.ix_(rows, rows)]
    return bool(rows) and not differs[~np.eye(len(rows), dtype=bool)].any()


def _serves_most(tables: Tables) -> bool:
    """Return whether most spots connect with the depots.

    If not, the depots may have joined a stub of road.
    """
    return bool(2 * tables.connected.sum() > len(tables.spots) + len(tables.depots))


def _place(
    network: Network,
    fresh: Mapping[Entrance, str],
    depots: Sequence[Entrance],
    access: dict[Entrance, Access],
    task: Task,
) -> None:
    """Add the entrances in `fresh`, which has their addresses, to `access`."""
    _join(network.engine, network.map, [*fresh], depots, access, task.part(0.0, 0.4))
    stops = [entrance for entrance in fresh if entrance not in depots]
    some = stops[:: len(stops) // _SAMPLE + 1]
    if network.obstacles:
        moved = _moved_away(network, [each for each in depots if each in fresh], some, access)
        access.update(_cut_off(network, moved, some, access, task.part(0.4, 0.45)))
        access.update(_cut_off(network, stops, depots, access, task.part(0.45, 0.6)))
        access.update(_shut_in(network, depots, stops, access, task.part(0.6, 0.6)))
    sample = _spots_of(some, access)
    for depot in depots:
        if fresh.get(depot):  # vehicles turn in its yard, so its side of the road does not matter
            yard = depot._replace(side="any")
            found = better_spots(
                network, {yard: access[depot]}, {yard: fresh[depot]}, sample, task.part(0.6, 0.6)
            )
            access[depot] = found.get(yard, access[depot])
    addresses = {stop: fresh[stop] for stop in stops}
    access.update(better_spots(network, access, addresses, _spots_of(depots, access), task.part(0.6, 1.0)))
    for entrance, address in fresh.items():
        access[entrance] = access[entrance]._replace(address=address_mark(address))


def _spots_of(entrances: Sequence[Entrance], access: Mapping[Entrance, Access]) -> list[Spot]:
    return [spot for entrance in entrances if (spot := access[entrance].spot)]


def _join(
    engine: Engine,
    road_map: RoadMap,
    entrances: Sequence[Entrance],
    depots: Sequence[Entrance],
    access: dict[Entrance, Access],
    task: Task,
) -> None:
    """Add the nearest road of each entrance to `access`.

    The nearest road may be a fenced yard or a stub that the extract's edge cut off. Depots then move to
    a road that connects with most stops, and stops to one that connects with a depot.
    """
    points = [Spot(*entrance.position) for entrance in entrances]
    found = whole_table(engine, points, points[:1], task.part(0.0, 0.3), radius=None).origins
    first = dict(zip(entrances, found, strict=True))
    gaps = {each: float(metres_between(each.position, [spot.position])[0]) for each, spot in first.items()}
    stops = [entrance for entrance in entrances if entrance not in depots]
    near = [first[stop] for stop in stops if gaps[stop] <= FAR]
    sample = near[:: len(near) // _SAMPLE + 1]

    def settle(group: list[Entrance], partners: list[Spot], enough: float, task: Task) -> None:
        trips = _round_trips(engine, [first[entrance] for entrance in group], partners, task.part(0.0, 0.5))
        for index, entrance in enumerate(group):
            task.report("Working out road times", 0.5 + 0.5 * index / len(group))
            entry = Access(first[entrance], gaps[entrance])
            if entry.gap > NEAR or (partners and trips[index] < enough):
                entry = _best_access(engine, entrance.position, first[entrance], partners, road_map.task)
            outside = entry.gap > NEAR and road_map.is_outside(entrance.position)
            access[entrance] = Access(None, entry.gap, True) if outside else entry

    settle([depot for depot in depots if depot in first], sample, len(sample) / 2, task.part(0.3, 0.4))
    settle(stops, _spots_of(depots, access), 1, task.part(0.4, 1.0))


def _moved_away(
    network: Network, depots: Sequence[Entrance], stops: Sequence[Entrance], access: Mapping[Entrance, Access]
) -> list[Entrance]:
    """Return the depots that have no road, or that reach the stops only from a road some way off."""
    engine, partners, quiet = network.engine, _spots_of(stops, access), network.map.task
    return [
        depot
        for depot in depots
        if access[depot].gap > FURTHER
        and (not (spot := access[depot].spot) or _round_trips(engine, [spot], partners, quiet).any())
    ]


def _shut_in(
    network: Network,
    depots: Sequence[Entrance],
    stops: Sequence[Entrance],
    access: Mapping[Entrance, Access],
    task: Task,
) -> dict[Entrance, Access]:
    """Return access with the obstacle for the depots that reach none of the stops that other depots reach.

    Such a depot keeps its spot, from which stops behind the same limit can be served.
    """
    joined = [depot for depot in depots if access[depot].spot and not access[depot].obstacle]
    if len(joined) < 2:
        return {}
    reached = [stop for stop in stops if access[stop].spot]
    some = reached[:: len(reached) // _SAMPLE + 1]
    trips = _round_trips(network.engine, _spots_of(joined, access), _spots_of(some, access), network.map.task)
    suspects = [depot for depot, count in zip(joined, trips, strict=True) if trips.any() and not count]
    found = _cut_off(network, suspects, some, access, task) if suspects else {}
    return {depot: access[depot]._replace(obstacle=entry.obstacle) for depot, entry in found.items()}


def _cut_off(
    network: Network,
    stops: Sequence[Entrance],
    depots: Sequence[Entrance],
    access: Mapping[Entrance, Access],
    task: Task,
) -> dict[Entrance, Access]:
    """Return access without a spot for the stops that a car reaches and this class cannot come close to.

    With depots and stops exchanged, it finds the depots that lie behind a limit.
    """
    homes, quiet = _spots_of(depots, access), network.map.task
    spots = _spots_of(stops, access)
    trips = dict(zip(spots, _round_trips(network.engine, spots, homes, task.part(0.0, 0.1)), strict=True))
    walks = {
        stop: access[stop].gap if (spot := access[stop].spot) and trips[spot] else np.inf for stop in stops
    }
    if not (homes and (suspects := [stop for stop in stops if walks[stop] > FURTHER])):
        return {}
    plain, by_car, barred = network.plain(task.part(0.1, 0.8)), dict[Entrance, Access](), {}
    depots = [depot for depot in depots if access[depot].spot]
    _join(plain, network.map, [*depots, *suspects], depots, by_car, task.part(0.8, 1.0))
    for stop in suspects:
        if (spot := by_car[stop].spot) and walks[stop] > by_car[stop].gap + FURTHER:
            tries = (plain.ways([(home, spot), (spot, home)], quiet) for home in _spots_of(depots, by_car))
            ways = next(([there, back] for there, back in tries if there and back), None)
            if ways and (obstacle := cutting_off(network, homes, ways, quiet)):
                barred[stop] = Access(None, access[stop].gap, obstacle=obstacle)
    return barred


def _round_trips(
    engine: Engine, spots: Sequence[Spot], partners: Sequence[Spot], task: Task
) -> NDArray[np.intp]:
    """Return how many partners each spot can drive to and come back from."""
    there = whole_table(engine, spots, partners, task.part(0.0, 0.5)).time != NO_WAY
    back = whole_table(engine, partners, spots, task.part(0.5, 1.0)).time != NO_WAY
    return np.asarray((there & back.T).sum(axis=1))


def _best_access(
    engine: Engine, position: Position, first: Spot, partners: Sequence[Spot], task: Task
) -> Access:
    spots = list(dict.fromkeys([first, *(each.spot for each in engine.nearest([(position, 100)], task)[0])]))
    gaps = metres_between(position, [spot.position for spot in spots])
    order = [index for index in np.argsort(gaps) if gaps[index] <= min(FAR, gaps.min() + DETOUR)]
    if not order:
        return Access(None, float(gaps.min()))
    best = order[int(_round_trips(engine, [spots[index] for index in order], partners, task).argmax())]
    return Access(spots[best], float(gaps[best]))
