"""Finds the roads that a plan's legs follow, and what their drivers should know of them."""

from collections.abc import Sequence

from routeswarm.model.data.legs import RoadNote
from routeswarm.model.data.plan import Plan
from routeswarm.model.errors import InputError
from routeswarm.model.units import counted
from routeswarm.travel.extracts.progress import UNWATCHED, Task
from routeswarm.travel.roads.attaching import road_map_of
from routeswarm.travel.roads.network import Network
from routeswarm.travel.roads.obstacles import gone_round, tight_on
from routeswarm.travel.roads.road_matrix import Leg
from routeswarm.travel.roads.travel import ClassRoads, Roads, Traced, road_legs


def trace(plan: Plan, task: Task = UNWATCHED) -> tuple[str, ...]:
    """Find each leg's line and notes, for `route_path` and `on_leg`. Return a warning if that fails."""
    roads, cause = plan.problem.travel, "The roads that they follow were not found again."
    if not (isinstance(roads, Roads) and (wanted := untraced(plan))):
        return ()
    try:
        road_map = road_map_of(plan.problem, roads, task.part(0.0, 0.0))
        kinds = {own: kind for kind, own in roads.classes.items()}
        for index, (own, legs) in enumerate(wanted.items()):
            share = task.part(index / len(wanted), (index + 1) / len(wanted))
            _follow(Network(road_map, kinds[own], share.part(0.0, 0.3)), own, legs, share.part(0.3, 1.0))
    except InputError as error:
        cause = str(error)
    if not (left := sum(map(len, untraced(plan).values()))):
        return ()
    return (
        f"{counted(left, 'leg is', 'legs are')} drawn straight, with no word of ferries or limits, "
        f"though distances and times follow the roads. {cause}",
    )


def annotate(plan: Plan) -> tuple[str, ...]:
    """Trace the plan only if a leg may have notes. This is for results that draw no lines."""
    roads = plan.problem.travel
    return trace(plan) if isinstance(roads, Roads) and roads.has_notes else ()


def untraced(plan: Plan) -> dict[ClassRoads, list[Leg]]:
    missing = {own: [leg for leg in legs if leg not in own.traced] for own, legs in road_legs(plan).items()}
    return {own: legs for own, legs in missing.items() if legs}


def _follow(network: Network, own: ClassRoads, legs: Sequence[Leg], task: Task) -> None:
    engine, quiet = network.engine, network.map.task
    plain = network.plain(task.part(0.0, 0.4)) if network.obstacles else None
    wait = 0.0 if own.source.server else own.source.ferry_wait
    for start in range(0, len(legs), engine.batch):
        task.report("Following the roads", 0.4 + 0.6 * start / len(legs))
        batch = legs[start : start + engine.batch]
        by_car = plain.ways(batch, quiet) if plain else [None] * len(batch)
        for leg, way, cars in zip(batch, engine.ways(batch, quiet), by_car, strict=True):
            if way:
                crossings = [RoadNote("crossing", name, wait) for name in way.ferries]
                notes = (*crossings, *(gone_round(network, way, cars) if cars else ()))
                own.traced[leg] = Traced(way.line, notes, tight_on(network, way))
