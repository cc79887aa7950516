"""The best plan of a tiny problem, found by putting every route through the schedule check."""

import itertools

from routeswarm.model.data.plan import RELOAD, Route
from routeswarm.model.evaluation.rhythm import rhythm_of
from routeswarm.model.evaluation.schedule import schedule_route


def _free(route):
    return 0.0


def rank(result, objective, price=_free):
    """Stops left out by falling priority, lateness, vehicles if asked, then the cost, time or distance."""
    problem = result.plan.problem
    return (*_left_out(problem, result.plan.unserved), *_total(problem, result.routes, objective, price))


def best_rank(problem, objective, price=_free):
    """Needs the triangle inequality: a route that is late or full is not continued."""
    plans = _plans(problem, range(len(problem.vehicles)), objective, price)
    everyone = frozenset(range(len(problem.stops)))
    return min((*_left_out(problem, everyone - served), *total) for served, total in plans.items())


def best_week_rank(problem, objective):
    """The same for a week: each day's best plan of every set of visits, then every choice of days."""
    days = {day: _plans(problem, problem.vehicles_on(day), objective, _free) for day in problem.period}
    everyone, ranks = range(len(problem.stops)), []
    for chosen in itertools.product([None, *problem.period], repeat=len(problem.stops)):
        totals = [days[day].get(frozenset(s for s in everyone if chosen[s] == day)) for day in days]
        if None not in totals and all(
            rhythm_of(problem, series[0]).admits([chosen[s].number for s in series if chosen[s]])
            for series in problem.series
        ):
            left_out = _left_out(problem, [stop for stop in everyone if not chosen[stop]])
            ranks.append((*left_out, *(round(sum(each), 6) for each in zip(*totals, strict=True))))
    return min(ranks)


def _plans(problem, vehicles, objective, price):
    """The best total of these vehicles for each set of stops that they can serve."""
    plans = {frozenset(): _total(problem, [], objective, price)}
    for vehicle in vehicles:
        options = _cheapest_routes(problem, vehicle, objective, price)
        for (served, total), (stops, more) in itertools.product(list(plans.items()), options.items()):
            if not served & stops:
                joined = tuple(round(a + b, 6) for a, b in zip(total, more, strict=True))
                plans[served | stops] = min(joined, plans.get(served | stops, joined))
    return plans


def _left_out(problem, unserved):
    priorities = sorted({stop.priority for stop in problem.stops}, reverse=True)
    return [sum(problem.stops[stop].priority == priority for stop in unserved) for priority in priorities]


def _total(problem, routes, objective, price):
    prices = sum(price(timed.route) for timed in routes)
    by_cost = objective == "cost" and problem.has_costs
    vehicles = len(routes) if objective == "vehicles" else 0
    late = round(sum(route.lateness + route.overtime for route in routes), 6)
    if objective == "time":
        return late, 0, prices + sum(route.duration for route in routes)
    return late, vehicles, prices + sum(route.cost if by_cost else route.distance for route in routes)


def _cheapest_routes(problem, vehicle, objective, price):
    cheapest, growing = {}, [()]
    while growing:
        visits = growing.pop()
        links = [(), (RELOAD,)] if visits and problem.vehicles[vehicle].reload else [()]
        for stop, link in itertools.product(set(range(len(problem.stops))) - set(visits), links):
            if problem.job(stop)[0] not in (*visits, stop) or set(problem.visits_of(stop)) & set(visits):
                continue
            timed = schedule_route(problem, Route(vehicle, (*visits, *link, stop)))
            if not timed.broken:
                stops, total = frozenset(timed.route.stops), _total(problem, [timed], objective, price)
                cheapest[stops] = min(total, cheapest.get(stops, total))
            if {fault.rule for fault in timed.broken} <= {"duration", "pair"}:  # further stops can mend these
                growing.append(timed.route.visits)
    return cheapest
