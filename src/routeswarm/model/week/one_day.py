"""Takes one day out of a week as an ordinary plan, to print, send or put under way, and puts it back."""

from dataclasses import replace

from routeswarm.model.data.days import ANY_DAY, Day, Days
from routeswarm.model.data.given import renumbered_given
from routeswarm.model.data.places import Stop
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.evaluation.rhythm import open_days
from routeswarm.model.splitting.plans import renumbered


def one_day(week: Plan, day: Day, unserved: bool = False) -> Plan:
    """Return the day's routes as a plan of one day. `unserved` adds the unserved visits that it may take."""
    problem = week.problem
    vehicles = {old: new for new, old in enumerate(problem.vehicles_on(day))}
    routes = [Route(vehicles[r.vehicle], r.visits) for r in week.routes if r.vehicle in vehicles]
    chosen = {stop for route in routes for stop in route.stops}.union(_waiting(week, day) if unserved else ())
    stops = {old: new for new, old in enumerate(sorted(chosen))}
    alone = replace(
        problem,
        name=f"{problem.name}, {day.label}" if problem.name else day.label,
        period=(),
        stops=tuple(_plain(problem.stops[index].on(day)) for index in stops),
        vehicles=tuple(replace(problem.vehicles[index], day=None, days=ANY_DAY) for index in vehicles),
        units=replace(problem.units, date=day.date, weekday=None if day.date else day.weekday),
        omitted=(),
        given=renumbered_given(problem.given, stops, vehicles),
    )
    return Plan(
        alone,
        renumbered(routes, stops),
        frozenset(stops[stop] for stop in week.locked_stops if stop in stops),
        frozenset(
            vehicles[r.vehicle] for r in week.routes if r.vehicle in vehicles.keys() & week.locked_routes
        ),
    )


def _plain(stop: Stop) -> Stop:
    return replace(stop, days=ANY_DAY, visits=1, visits_per=0, min_gap=0, patterns=(), by_day=(), visit=0)


def _waiting(week: Plan, day: Day) -> list[int]:
    """Return the unserved visits that could go on the day, one for each customer."""
    firsts = {week.problem.visits_of(stop): stop for stop in reversed(week.unserved)}
    return [stop for stop in sorted(firsts.values()) if day in open_days(week, stop)]


def with_day(week: Plan, day: Day, plan: Plan) -> Plan:
    """Return the week with the day's routes and locks taken from a plan that `one_day` made.

    Stops and vehicles are matched by id. New ones join the week for that day alone, and travel may have to
    be extended to them. Orders that failed under way become unserved.
    """
    problem, own = week.problem, week.problem.vehicles_on(day)
    only = Days.of(day, period=problem.period)
    known: dict[str, list[int]] = {}
    for index in (
        *sorted(s for s, vehicle in week.vehicle_of.items() if vehicle in own),
        *_waiting(week, day),
    ):
        known.setdefault(problem.stops[index].id, []).append(index)
    stops, moved = list(problem.stops), {}
    for index, stop in enumerate(plan.problem.stops):
        moved[index] = known[stop.id].pop(0) if known.get(stop.id) else len(stops)
        stops += [replace(stop, days=only)] if moved[index] == len(stops) else []
    fleet, by_id, vehicles = list(problem.vehicles), {problem.vehicles[at].id: at for at in own}, []
    for vehicle in plan.problem.vehicles:
        vehicles.append(at := by_id.get(vehicle.id, len(fleet)))
        fleet += [replace(vehicle, day=day, days=only)] if at == len(fleet) else []
    routes = [Route(vehicles[route.vehicle], route.visits) for route in renumbered(plan.routes, moved)]
    routes += [route for route in week.routes if route.vehicle not in own]
    locked_routes = {vehicles[vehicle] for vehicle in plan.locked_routes}
    locked_routes |= week.locked_routes if day in week.locked_days else week.locked_routes.difference(own)
    locked_stops = {stop for stop in week.locked_stops if week.vehicle_of.get(stop) not in own}
    if (len(stops), len(fleet)) != (len(problem.stops), len(problem.vehicles)):
        problem = replace(problem, stops=tuple(stops), vehicles=tuple(fleet))
    locked_stops |= {moved[stop] for stop in plan.locked_stops}
    return Plan(problem, tuple(sorted(routes)), frozenset(locked_stops), frozenset(locked_routes))
