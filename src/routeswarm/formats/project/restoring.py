"""From the stored form to the model. Parts that contradict each other raise ValueError."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from msgspec import Struct
from msgspec.structs import asdict

from routeswarm.formats.project import schema
from routeswarm.formats.project.given import GONE_OUT
from routeswarm.formats.project.lookup import LOOKED_UP, restored_lookup
from routeswarm.formats.project.notices import restored_omitted, restored_warning
from routeswarm.formats.project.records import DEPOTS, STOPS, VEHICLES
from routeswarm.formats.project.travel import restored_travel
from routeswarm.formats.project.under_way import restored_begun, restored_under_way, restored_visit
from routeswarm.model.data.days import Day
from routeswarm.model.data.outlines import Outline
from routeswarm.model.data.places import EarlierVisit, Position, Stop
from routeswarm.model.data.plan import RELOAD, Plan, Route
from routeswarm.model.data.problem import CsvStyle, Problem
from routeswarm.model.data.under_way import FETCH
from routeswarm.model.units import Units
from routeswarm.travel.matrix import Matrix
from routeswarm.travel.straight import GreatCircle, positions


def restored_problem(stored: schema.Problem) -> Problem:
    under_way = stored.under_way
    converted: dict[str, Any] = {
        "units": Units(**asdict(stored.units)),
        "csv_style": CsvStyle(**asdict(stored.csv_style)),
        "under_way": under_way and restored_under_way(under_way, len(stored.stops), len(stored.vehicles)),
        "earlier": tuple(EarlierVisit(v[0], v[1] and Position(*v[1]), *v[2:]) for v in stored.earlier),
        "outlines": tuple(Outline(*each) for each in stored.outlines),
        "period": tuple(Day(*day) for day in stored.period),
        "warnings": tuple(
            restored_warning(text) for text in stored.warnings if text not in (LOOKED_UP, GONE_OUT)
        ),
        "given": {},
        "begun": restored_begun(stored),
        "lookup": restored_lookup(stored),
        "omitted": restored_omitted(stored.omitted, stored.warnings),
        "depots": tuple(map(DEPOTS.restored, stored.depots)),
        "vehicles": tuple(map(VEHICLES.restored, stored.vehicles)),
        "stops": tuple(map(_stop, stored.stops)),
        "travel": restored_travel(stored.travel),
    }
    problem = Problem(**asdict(stored) | converted)
    _check_places(problem)
    _check_fleet(problem)
    _check_days(problem)
    return problem


def restored_plan(stored: schema.Plan, problem: Problem) -> Plan:
    routes = tuple(Route(route.vehicle, tuple(map(restored_visit, route.visits))) for route in stored.routes)
    plan = Plan(
        problem,
        tuple(route for route in routes if route.visits),
        frozenset(stored.locked_stops),
        frozenset(stored.locked_routes),
    )
    _require_known("stop", [*plan.vehicle_of, *plan.locked_stops], len(problem.stops))
    _require_known("vehicle", [*(r.vehicle for r in routes), *plan.locked_routes], len(problem.vehicles))
    trips = [visit for route in routes for visit in route.visits if visit < RELOAD]
    if trips and not problem.under_way:
        raise ValueError("a route holds a visit of a day under way, but no such day")
    _require_known("vehicle", (FETCH - visit for visit in trips), len(problem.vehicles))
    if plan.routes:
        _require_known("depot", [0], len(problem.depots))
        problem.legs  # noqa: B018 (raises InputError unless every place has what travel needs)
        if isinstance(problem.travel, GreatCircle):
            positions([*problem.depots, *(problem.stops[stop] for stop in plan.vehicle_of)])
    return plan


def _stop(stored: Struct) -> Stop:
    stop = STOPS.restored(stored)
    return replace(stop, collects=False) if stop.collects and not stop.pair else stop


def _require_known(noun: str, indices: Iterable[int], count: int) -> None:
    if (highest := max(indices, default=-1)) >= count:
        raise ValueError(f"it refers to {noun} number {highest} but holds {count}")


def _check_places(problem: Problem) -> None:
    for place in problem.places:
        if len(place.extra) > len(problem.extra_columns):
            raise ValueError(f"{place.label} has more extra cells than there are extra columns")
        x, y = place.position or (0, 0)
        if problem.coordinates == "geographic" and (abs(x) > 360 or abs(y) > 90):
            raise ValueError(f"{place.label} does not lie on the globe")
    for stop in problem.stops:
        loads = [
            stop.demand,
            stop.pickup,
            *(a or () for own in stop.by_day for a in (own.demand, own.pickup)),
        ]
        if max(map(len, loads)) > len(problem.units.load):
            raise ValueError(f"{stop.label} has more amounts than there are kinds of load")
    if isinstance(problem.travel, Matrix):
        rows = (place.matrix_row for place in problem.places if place.matrix_row is not None)
        _require_known("matrix row", rows, len(problem.travel.distance))


def _check_days(problem: Problem) -> None:
    numbers = [day.number for day in problem.period]
    if numbers != sorted(set(numbers)) or (numbers and problem.under_way):
        raise ValueError("its days are out of order, or all under way at once")
    for vehicle in problem.vehicles:
        if vehicle.day not in (problem.period or [None]):
            raise ValueError(f"vehicle {vehicle.id} does not work on one of the plan's days")


def _check_fleet(problem: Problem) -> None:
    for vehicle in problem.vehicles:
        if len(vehicle.capacity) > len(problem.units.load):
            raise ValueError(f"vehicle {vehicle.id} has more capacities than there are kinds of load")
        # A fleet may wait for its first depot.
        _require_known(
            "depot", (vehicle.depot, vehicle.end_depot or 0, vehicle.home or 0), max(1, len(problem.depots))
        )
