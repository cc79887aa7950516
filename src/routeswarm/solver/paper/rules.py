"""Which rules the decoder keeps. What is not listed here is refused, so a new rule is never ignored."""

import dataclasses
from collections.abc import Iterable
from typing import Any

from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import Depot, Label, Stop
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.breaks import is_simple
from routeswarm.solver.settings import Settings

_PLACE = "position matrix_row service extra likely_error"

# The fields that the decoder honours, or that have no bearing on the routes. Labels need no listing.
_KNOWN: dict[type, str] = {
    Stop: f"{_PLACE} demand pickup windows release priority skills collects part_of side zone "
    "days visits visits_per min_gap patterns by_day visit",
    Depot: f"{_PLACE} hours",
    Vehicle: "capacity depot end_depot shift_start shift_end max_duration max_distance max_stops later_rests "
    "fixed_cost cost_per_km cost_per_hour skills zones rest available "
    "profile height_m width_m length_m weight_t days day",
    Problem: "name stops depots vehicles travel coordinates units due_is_finish leave_at_shift_start "
    "priorities_add_up shortest_days margin extra_columns csv_style warnings omitted lookup earlier "
    "outlines given",
    Plan: "problem routes locked_routes",
    Settings: "method objective seconds iterations target seed threads swarm",
}
_OBJECTIVES = (None, "distance", "time", "vehicles", "cost")
_WORDS = {
    "reload": "reloading",
    "period": "a plan of several days",
    "pair": "pairs",
    "locked_stops": "locks on stops",
    "balance": "balanced working time",
    "use_all_vehicles": "work for all vehicles",
    "margin": "a margin",
    "preferred_zones": "preferred zones",
    "usual_vehicle": "usual drivers",
    "keep_drivers": "keeping drivers in their areas",
    "cluster": "routes that do not overlap",
}


def refuse_unsupported(start: Plan, settings: Settings) -> None:
    """Raise InputError naming every rule in use that the decoder cannot honour."""
    problem = start.problem
    vehicles = [vehicle for vehicle in problem.vehicles if vehicle.available]
    groups: list[Iterable[Any]] = [problem.stops, problem.depots, vehicles, [problem], [start], [settings]]
    rules = [
        _WORDS.get(name, name)
        for kind, items in zip(_KNOWN, groups, strict=True)
        for name in _unknown_in_use(kind, items)
    ]
    if any(stop.windows[2:] for stop in problem.stops) or not all(is_simple(v.breaks) for v in vehicles):
        rules.append("more than two windows or one break")
    if len(problem.classes_in_use) > 1:
        rules.append("vehicles that take different roads")
    if settings.objective not in _OBJECTIVES:
        rules.append(f'the objective "{settings.objective}"')
    if rules:
        raise InputError(f"The paper method cannot honour {', '.join(rules)}. Use the hybrid method.")


def _unknown_in_use(kind: type, items: Iterable[Any]) -> list[str]:
    names = []
    for field in dataclasses.fields(kind):
        if field.type is not Label and field.name not in _KNOWN[kind].split():
            unused = (
                field.default if field.default_factory is dataclasses.MISSING else field.default_factory()
            )
            if any(getattr(item, field.name) != unused for item in items):
                names.append(field.name)
    return names
