"""Remarks on a fleet that seems half filled in, and on drivers without work."""

from collections.abc import Iterator, Sequence

from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import Schedule, schedule_route
from routeswarm.model.insertion.gaps import gaps_of, try_stops
from routeswarm.model.review.remark import Advice, Remark, Seen


def free_vehicles(schedule: Schedule) -> Iterator[Remark]:
    problem = schedule.plan.problem
    free = [
        index for index, vehicle in enumerate(problem.vehicles) if vehicle.available and not vehicle.has_costs
    ]
    if free and any(vehicle.available and vehicle.has_costs for vehicle in problem.vehicles):
        seen = Seen.FREE(vehicles=[problem.vehicles[v].title for v in free], verb="are" if free[1:] else "is")
        yield Remark("free vehicle", seen, Advice.FILL_COSTS(), "edit fleet", free[0])


def unused_depots(schedule: Schedule) -> Iterator[Remark]:
    problem = schedule.plan.problem
    used = {depot for vehicle in problem.vehicles for depot in (vehicle.depot, vehicle.end_depot)}
    if unused := [
        depot.label for index, depot in enumerate(problem.depots) if index not in used and not depot.is_home
    ]:
        seen = Seen.UNUSED_DEPOT(depots=unused, noun="depots" if unused[1:] else "depot")
        yield Remark("unused depot", seen, Advice.BASE_VEHICLE(), "edit fleet")


def idle_drivers(schedule: Schedule) -> Iterator[Remark]:
    """Say why named drivers have no stops. A vehicle without a driver is a spare, as is any under way."""
    plan, problem = schedule.plan, schedule.plan.problem
    busy = {problem.vehicles[route.vehicle].driver for route in plan.routes} | {""}
    idle: dict[str, list[int]] = {}  # in a week, a driver has a vehicle for each day
    for index, vehicle in enumerate(problem.vehicles):
        if vehicle.available and vehicle.driver not in busy:
            idle.setdefault(vehicle.driver, []).append(index)
    if problem.under_way or not idle:
        return
    spare, every = _stops_to_spare(plan), range(len(problem.stops))
    if able := [name for name, own in idle.items() if _could_take(problem, own, spare)]:
        what = "distance or cost" if problem.has_costs else "distance"
        seen = Seen.IDLE(
            drivers=able, verb="have" if able[1:] else "has", what="time" if problem.shortest_days else what
        )
        yield Remark("idle", seen, Advice.SHARE_WITH_ALL(), "share the work", idle[able[0]][0])
    if unsuited := [name for name in idle if not (name in able or _could_take(problem, idle[name], every))]:
        first = idle[unsuited[0]][0]
        fault = schedule_route(problem, Route(first, problem.job(0))).broken[0].fact
        seen = Seen.UNSUITED(drivers=unsuited, verb="have" if unsuited[1:] else "has", fault=fault)
        yield Remark("unsuited", seen, Advice.CHECK_VEHICLE(), "edit fleet", first)


def _stops_to_spare(plan: Plan) -> list[int]:
    """Return the stops that are not locked, and whose driver would still have work without them."""
    return [
        stop
        for route in plan.routes
        if route.vehicle not in plan.locked_routes
        for stop in route.stops
        if stop not in plan.locked_stops and len(route.stops) > len(plan.problem.job(stop))
    ]


def _could_take(problem: Problem, vehicles: Sequence[int], stops: Sequence[int]) -> bool:
    """Return whether one of the vehicles could serve one of the stops on a route of its own."""

    def takes(vehicle: int, some: Sequence[int]) -> bool:
        return any(not schedule_route(problem, Route(vehicle, problem.job(stop))).broken for stop in some)

    def hopeful(vehicle: int) -> list[int]:
        trial = try_stops(problem, gaps_of(problem, [Route(vehicle, ())]), stops)
        return [stops[row] for row in trial.open.tolist()]

    return bool(stops) and any(takes(each, stops[:1]) or takes(each, hopeful(each)) for each in vehicles)
