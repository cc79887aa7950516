"""Puts a problem on the roads, keeps it there as it is edited, and takes it off again."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from routeswarm.model.data.fleet import VehicleClass
from routeswarm.model.data.notices import Notice
from routeswarm.model.data.places import Place, Position
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.facts import Fact, listed
from routeswarm.model.units import metres_text
from routeswarm.travel.extracts import clipping, map_cache
from routeswarm.travel.extracts.features import Box, stated_bounds
from routeswarm.travel.extracts.map_cache import Extract
from routeswarm.travel.extracts.progress import UNWATCHED, Task
from routeswarm.travel.roads import matrix_cache
from routeswarm.travel.roads.limits.rules import Rules
from routeswarm.travel.roads.measure import measure, still_true
from routeswarm.travel.roads.network import Network, RoadMap
from routeswarm.travel.roads.road_matrix import NEAR, Entrance, Tables, entrance_of
from routeswarm.travel.roads.source import RoadSource, base_of
from routeswarm.travel.roads.travel import ClassRoads, Roads
from routeswarm.travel.straight import GreatCircle
from routeswarm.travel.streets import layers

MAX_STOPS = 10_000  # their tables take 800 MB
_NAMED = 10  # stops per warning
_SPILL = 0.2  # degrees by which roads may run on past the bounds that an extract states


class DepotOffRoad(InputError):
    def __init__(self, index: int, depot: Place, roads: Roads) -> None:
        named = "" if depot.label.casefold() == "depot" else f" {depot.label}"
        super().__init__(f"The depot{named} {roads.why_unreachable(depot)}.")
        cause = roads.off_road(depot)
        self.depot, self.clause = index, f"it {cause.fact.words()}" if cause else ""


def attach(problem: Problem, source: RoadSource, task: Task = UNWATCHED) -> Problem:
    """Return the problem with road travel between the places that have a position."""
    require_suitable(problem)
    before = problem.travel if isinstance(problem.travel, Roads) else None
    extract = map_for(problem, source, task.part(0.0, 0.02))
    straight = before.straight if before else problem.travel
    roads = Roads(
        source=source,
        classes=before.classes if before else {},
        straight=straight if isinstance(straight, GreatCircle) else GreatCircle(),
    )
    problem = replace(problem, units=replace(problem.units, distance="km", minutes=True))
    return _measured(problem, roads, extract, task.part(0.02, 1.0))


def map_for(problem: Problem, source: RoadSource, task: Task) -> Extract | None:
    """Return the source's extract. Raises InputError if it cannot be read, or is of another region."""
    if not source.extract:
        return None
    digest = problem.travel.digest_of(source.extract) if isinstance(problem.travel, Roads) else ""
    extract = map_cache.find_extract(source.extract, task, digest)
    if not source.server:
        require_overlap(problem, extract, task.part(1.0, 1.0))
    return extract


def extend(problem: Problem, task: Task = UNWATCHED) -> Problem:
    """Add the legs of new places, moved places and new classes of vehicle. Without any, return `problem`."""
    roads = problem.travel
    if not isinstance(roads, Roads) or is_complete(problem):
        return problem
    require_suitable(problem)
    extract = _extract_of(roads, task.part(0.0, 0.02))
    return _measured(problem, roads, extract, task.part(0.02, 1.0))


def is_complete(problem: Problem) -> bool:
    if not isinstance(problem.travel, Roads):
        return True
    roads, entrances, depots = problem.travel, _addresses(problem).keys(), _positions(problem.depots)
    tables = {roads.for_class(kind).tables for kind in _classes(problem, roads.source)}
    return all(own.depots == depots and entrances <= own.access.keys() for own in tables)


def detach(problem: Problem) -> Problem:
    """Return the problem with straight lines in place of its roads."""
    if not isinstance(problem.travel, Roads):
        return problem
    return replace(_without_road_notices(problem), travel=problem.travel.straight)


def road_map_of(problem: Problem, roads: Roads, task: Task) -> RoadMap:
    """Open the map from which the problem's tables were made. Raises InputError if it has gone or changed."""
    extract = None if roads.source.server else _extract_of(roads, task)
    if extract and extract.digest != roads.digest:
        raise InputError("The map has changed since the road times were worked out. Choose it again.")
    return RoadMap.open(roads.source, _around(problem, extract, task.part(1, 1)), task.part(1, 1))


def streets_of(problem: Problem, task: Task = UNWATCHED) -> layers.Streets | None:
    """Return the streets to draw, or None if the problem has no extract that this computer can read."""
    try:
        extract = _extract_of(problem.travel, task.part(0, 0)) if isinstance(problem.travel, Roads) else None
        return streets_around(problem, extract, task) if extract else None
    except InputError:
        return None


def streets_around(problem: Problem, extract: Extract, task: Task) -> layers.Streets | None:
    """Return the streets near the places, or None for a large extract in which nothing has a position."""
    part = _around(problem, extract, task.part(0.0, 0.6))
    return layers.load(part, task.part(0.6, 1.0)) if part else None


def _around(problem: Problem, extract: Extract | None, task: Task) -> Extract | None:
    return extract and clipping.around(extract, _positions(problem.places), task)


def _extract_of(roads: Roads, task: Task) -> Extract | None:
    return map_cache.find_extract(roads.source.extract, task, roads.digest) if roads.source.extract else None


def on_globe(problem: Problem) -> bool:
    """Return whether travel follows from latitudes and longitudes, even if the places have none yet."""
    return isinstance(problem.travel, GreatCircle | Roads)


def require_suitable(problem: Problem) -> None:
    if problem.coordinates == "plane":
        raise InputError("Roads need latitudes and longitudes, or addresses; these stops have x and y.")
    if not any(place.position or place.address for place in problem.places):
        raise InputError("Roads need latitudes and longitudes, or addresses; these stops have neither.")
    if len(problem.stops) > MAX_STOPS:
        raise InputError(f"Road times are limited to {MAX_STOPS:,} stops. Split the list.")
    for place in problem.places:
        if place.position and not place.position.fits_globe:
            raise InputError(f"{place.label} is not on the globe. Check its latitude and longitude.")


def require_overlap(problem: Problem, extract: Extract, task: Task) -> None:
    """Refuse an extract of the wrong region, before minutes go into preparing it."""
    positions = _positions(problem.places)
    if not (positions and (box := stated_bounds(extract, task))):
        return
    near = Box(box.west - _SPILL, box.south - _SPILL, box.east + _SPILL, box.north + _SPILL)
    if any(near.holds(x, y) for x, y in positions):
        return
    swapped = any(near.holds(y, x) for x, y in positions)
    remedy = "Latitude and longitude seem to be swapped" if swapped else "Choose an extract of their region"
    raise InputError(
        f"All the stops lie outside this map, which covers latitudes {box.south:.2f} to {box.north:.2f} "
        f"and longitudes {box.west:.2f} to {box.east:.2f}. {remedy}.",
        file=extract.path,
    )


def _positions(places: Sequence[Place]) -> tuple[Position, ...]:
    return tuple(dict.fromkeys(place.position for place in places if place.position))


def _addresses(problem: Problem) -> dict[Entrance, str]:
    """Return the entrances of the problem's places, each with the first address that it has."""
    addresses: dict[Entrance, str] = {}
    for place in problem.places:
        if entrance := entrance_of(place):
            addresses[entrance] = addresses.get(entrance) or place.address
    return addresses


def _classes(problem: Problem, source: RoadSource) -> list[VehicleClass]:
    kinds = dict.fromkeys(vehicle.vehicle_class for vehicle in problem.vehicles) or [VehicleClass()]
    return list(dict.fromkeys(map(source.filled_in, kinds)))


def _measured(problem: Problem, roads: Roads, extract: Extract | None, task: Task) -> Problem:
    source, addresses = roads.source, _addresses(problem)
    part = None if source.server else _around(problem, extract, task.part(0.0, 0.15))
    road_map = RoadMap.open(source, part, task.part(0.15, 0.2))
    groups: dict[Rules, list[VehicleClass]] = {}
    for kind in _classes(problem, source):
        groups.setdefault(road_map.rules_for(kind), []).append(kind)
    classes: dict[VehicleClass, ClassRoads] = {}
    has_notes, task = False, task.part(0.2, 1.0)
    for index, kinds in enumerate(groups.values()):
        share = task.part(index / len(groups), (index + 1) / len(groups))
        network = Network(road_map, kinds[0], share.part(0.0, 0.4))
        if network.obstacles:  # tracing will need a car's roads, and may have no progress bar
            network.plain(share.part(0.4, 0.6))
        own = _class_roads(network, kinds[0].profile, problem, addresses, roads, share.part(0.6, 1.0))
        classes |= dict.fromkeys(kinds, own)
        has_notes |= network.has_notes
    roads = replace(roads, classes=classes, digest=extract.digest if extract else "", has_notes=has_notes)
    _require_depots(problem, roads)
    task.report("Working out road times", 1.0)
    warnings = (
        *_without_road_notices(problem).warnings,
        *_long_walks(problem, roads),
        *_unheeded(problem, source),
    )
    return replace(problem, travel=roads, coordinates="geographic", warnings=warnings)


def _require_depots(problem: Problem, roads: Roads) -> None:
    """Refuse a depot that no class can reach. One behind a limit matters only if a vehicle uses it."""
    used = {index for each in problem.vehicles for index in (each.depot, each.end_depot, each.home)}
    for index, depot in enumerate(problem.depots):
        entrance = entrance_of(depot)
        entries = [own.tables.access[entrance] for own in roads.distinct] if entrance else []
        is_excused = index not in used and any(entry.obstacle for entry in entries)
        if not (is_excused or any(entry.spot for entry in entries)):
            raise DepotOffRoad(index, depot, roads)


def _class_roads(
    network: Network,
    profile: str,
    problem: Problem,
    addresses: Mapping[Entrance, str],
    before: Roads,
    task: Task,
) -> ClassRoads:
    """Measure one class, starting from what the problem or the cache holds of the same network."""
    engine, source = network.engine, network.map.source
    own = next((own for own in before.distinct if own.tables.network == engine.network), None)
    known = own.tables if own else matrix_cache.closest_tables(engine.network, {*_positions(problem.places)})
    if known is None or (source.server and not still_true(engine, known, task.part(0, 0))):
        known, own = Tables(), None
    tables = measure(network, _positions(problem.depots), addresses, known, task)
    if tables.access != known.access:
        matrix_cache.save_tables(tables)
    return ClassRoads(source, profile, tables, own.traced if own else {})


def _without_road_notices(problem: Problem) -> Problem:
    return problem.without_notices(Notice.WALK).without_notices(Notice.UNHEEDED)


def _long_walks(problem: Problem, roads: Roads) -> Iterator[Fact]:
    """Name the places that are far from their road. Those that cannot be reached are left to `preflight`."""
    walks = []
    for place in problem.places:
        entries = [own.tables.access[entrance] for own in roads.distinct if (entrance := entrance_of(place))]
        if (gap := max((entry.gap for entry in entries if entry.spot), default=0.0)) > NEAR:
            walks.append(f"{place.label} ({metres_text(gap)})")
    if walks:
        more = f" and {len(walks) - _NAMED:,} more" if walks[_NAMED:] else ""
        yield Notice.WALK(places=", ".join(walks[:_NAMED]) + more)


def _unheeded(problem: Problem, source: RoadSource) -> Iterator[Fact]:
    """Name what the day asks for that a server cannot be told."""
    profiles = {kind.profile for kind in _classes(problem, source)}
    asked = {
        "the vehicles' sizes": any(vehicle.vehicle_class.has_size for vehicle in problem.vehicles),
        "the rules for vans and lorries": bool(profiles & {"van", "lorry"}),
        "the vehicles' different profiles": len({*map(base_of, profiles)}) > 1,
        "the wait for ferries": source.ferry_wait > 0,
    }
    if source.server and (things := [thing for thing, is_asked in asked.items() if is_asked]):
        yield Notice.UNHEEDED(things=listed(things, 4))
