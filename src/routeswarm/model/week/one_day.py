"""Takes one day out of a week as an ordinary plan, to print, send or put under way."""

from collections.abc import Sequence
from dataclasses import replace

from routeswarm.model.data.days import ANY_DAY, Day
from routeswarm.model.data.given import renumbered_given
from routeswarm.model.data.places import Stop
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.evaluation.rhythm import open_days
from routeswarm.model.splitting.plans import renumbered


def one_day(week: Plan, day: Day, unserved: bool = False) -> Plan:
    """Return the day's routes as a plan of one day. `unserved` adds the unserved visits that it may take."""
    served = [stop for stop in week.vehicle_of if week.day_of(stop) == day]
    return day_with(week, day, sorted([*served, *(waiting(week, day) if unserved else ())]))


def day_with(week: Plan, day: Day, chosen: Sequence[int]) -> Plan:
    """Return the day as a plan with the chosen stops, in that order. They must include all that it serves."""
    problem = week.problem
    vehicles = {old: new for new, old in enumerate(problem.vehicles_on(day))}
    routes = [Route(vehicles[r.vehicle], r.visits) for r in week.routes if r.vehicle in vehicles]
    stops = {old: new for new, old in enumerate(chosen)}
    alone = replace(
        problem,
        name=f"{problem.name}, {day.label}" if problem.name else day.label,
        period=(),
        stops=tuple(plain(problem.stops[index].on(day)) for index in stops),
        vehicles=tuple(replace(problem.vehicles[index], day=None, days=ANY_DAY) for index in vehicles),
        units=replace(problem.units, date=day.date, weekday=None if day.date else day.weekday),
        omitted=(),
        begun={},
        given=renumbered_given(problem.given, stops, vehicles),
    )
    return Plan(
        alone,
        renumbered(routes, stops),
        frozenset(stops[stop] for stop in week.locked_stops if week.day_of(stop) == day),
        frozenset(
            vehicles[r.vehicle] for r in week.routes if r.vehicle in vehicles.keys() & week.locked_routes
        ),
    )


def plain(stop: Stop) -> Stop:
    """Return the stop without its rules on days."""
    return replace(stop, days=ANY_DAY, visits=1, visits_per=0, min_gap=0, patterns=(), by_day=(), visit=0)


def waiting(week: Plan, day: Day) -> list[int]:
    """Return the unserved visits that could go on the day, one for each customer."""
    return [stop for stop in week.unserved_orders if day in open_days(week, stop)]
