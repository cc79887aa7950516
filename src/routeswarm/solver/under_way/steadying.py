"""Takes back the changes to drivers' routes that are not worth their disturbance."""

import threading
from collections.abc import Collection, Iterator, Mapping, Sequence

from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.evaluation import goods
from routeswarm.model.evaluation.schedule import RouteSchedule, Schedule, schedule
from routeswarm.model.insertion import under_way as openings
from routeswarm.model.under_way.changes import compared
from routeswarm.solver.under_way.worth import Worth, loss, out_of_order

Routes = Mapping[int, RouteSchedule | None]  # by vehicle; None leaves it idle

_GAIN = 1e-6  # mean legs; a smaller gain is rounding
_GAPS = 6  # tried for a stop in a route, the least detours first
_GAPS_ANYWHERE = 12  # tried in all routes together, for a stop that has no driver to go back to
_VISITS_TIMED = 10_000  # for one plan, or so many for each stop if that is more:
_VISITS_TIMED_PER_STOP = 25


def better_parts(present: Schedule, found: Schedule, worth: Worth) -> Schedule:
    """Return the present plan, with each group of found routes that serves more or is worth its change."""
    old, new = ({timed.route.vehicle: timed for timed in each.routes} for each in (present, found))
    chosen: dict[int, RouteSchedule | None] = {}
    for group in _groups(present.plan, found.plan):
        options = [{vehicle: routes.get(vehicle) for vehicle in group} for routes in (old, new)]
        served = [{stop for timed in own.values() if timed for stop in timed.route.stops} for own in options]
        ranks = [
            (
                sum(len(timed.broken) for timed in own.values() if timed),
                loss(worth.problem, set.union(*served) - stops),
                sum(worth.of(*each) for each in own.items()) - (_GAIN if own is options[0] else 0.0),
            )
            for own, stops in zip(options, served, strict=True)
        ]
        chosen |= options[ranks.index(min(ranks))]
    return _with_routes(present, chosen)


def _groups(one: Plan, other: Plan) -> set[frozenset[int]]:
    """Return the vehicles in groups, between which no stop passes from one plan to the other.

    A visit that changes its day ties together the vehicles of all its customer's visits.
    """
    group_of = {vehicle: frozenset({vehicle}) for vehicle, _ in (*one.routes, *other.routes)}
    for stop in range(len(one.problem.stops)):
        tied = one.problem.visits_of(stop) if one.day_of(stop) != other.day_of(stop) else (stop,)
        groups = {group_of[plan.vehicle_of[s]] for plan in (one, other) for s in tied if s in plan.vehicle_of}
        if len(groups) > 1:
            joined = frozenset[int]().union(*groups)
            group_of |= dict.fromkeys(joined, joined)
    return set(group_of.values())


def _with_routes(timed: Schedule, changed: Routes) -> Schedule:
    routes = {own.route.vehicle: own for own in timed.routes} | dict(changed)
    kept = tuple(own for _, own in sorted(routes.items()) if own)
    plan = Plan(
        timed.plan.problem,
        tuple(own.route for own in kept),
        timed.plan.locked_stops,
        timed.plan.locked_routes,
    )
    return schedule(plan, Schedule(plan, kept, ()))


class Steadier:
    """A descent that moves disturbed stops back, or to where they disturb less. It leaves no stop out."""

    def __init__(self, timed: Schedule, worth: Worth, stop: threading.Event | None) -> None:
        self._start, self._worth, self._stop, self._problem = timed, worth, stop, timed.plan.problem
        self._under_way = goods.under_way_of(self._problem)
        self._routes: dict[int, RouteSchedule | None] = {own.route.vehicle: own for own in timed.routes}
        self._held = timed.plan.locked_routes | {rule.vehicle for rule in timed.broken}
        self._budget = max(_VISITS_TIMED, _VISITS_TIMED_PER_STOP * len(self._problem.stops))

    def steadied(self, only: Collection[int] | None = None) -> Schedule:
        """Return the plan after the descent. Given `only`, no other stop moves."""
        improved = True
        while improved:
            free = [vehicle for vehicle in self._routes if vehicle not in self._held]
            taken = [self._take_best(self._in_old_order(vehicle)) for vehicle in free if only is None]
            taken += [
                self._take_best(self._moves(vehicle, stop))
                for vehicle in free
                for stop in self._disturbed(vehicle)
                if only is None or stop in only
            ]
            improved = any(taken)
        return _with_routes(self._start, self._routes)

    def _take_best(self, moves: Iterator[Routes]) -> bool:
        if self._budget <= 0 or (self._stop and self._stop.is_set()):
            return False
        best, most, now = None, _GAIN, dict[int, float]()
        for move in moves:
            self._budget -= sum(len(timed.visits) for timed in move.values() if timed)
            if not any(timed.broken for timed in move.values() if timed):
                now |= {v: self._worth.of(v, self._routes.get(v)) for v in move if v not in now}
                if (gain := sum(now[v] - self._worth.of(v, timed) for v, timed in move.items())) > most:
                    best, most = move, gain
        self._routes |= best or {}
        return bool(best)

    def _ahead(self, vehicle: int) -> tuple[int, ...]:
        timed = self._routes.get(vehicle)
        return self._under_way.ahead(*timed.route) if timed else ()

    def _timed(self, vehicle: int, ahead: Sequence[int]) -> RouteSchedule | None:
        is_idle = not (self._under_way.log(vehicle).visits or any(visit >= 0 for visit in ahead))
        return None if is_idle else openings.timed_ahead(self._problem, vehicle, ahead)

    def _given(self, vehicle: int) -> list[int]:
        return list(compared(self._problem, vehicle, None)[0])

    def _disturbed(self, vehicle: int) -> list[int]:
        """Return the stops to come that the driver was not given, or not in this order."""
        was, now = self._given(vehicle), [visit for visit in self._ahead(vehicle) if visit >= 0]
        gained = [stop for stop in now if stop not in was]
        if vehicle not in self._problem.given:
            return [stop for stop in gained if stop in self._worth.promised]
        return [*gained, *out_of_order(was, now)]

    def _in_old_order(self, vehicle: int) -> Iterator[Routes]:
        """Yield the route with the driver's own stops in their old order, and the others where they are."""
        ahead, was = self._ahead(vehicle), self._given(vehicle)
        old = iter([stop for stop in was if stop in ahead])
        if (visits := tuple(next(old) if visit in was else visit for visit in ahead)) != ahead:
            yield {vehicle: self._timed(vehicle, visits)}

    def _moves(self, vehicle: int, stop: int) -> Iterator[Routes]:
        """Yield the stop in other gaps of its route and of its old driver's, or of any if it has none."""
        problem, ahead = self._problem, self._ahead(vehicle)
        if stop not in ahead:  # it went with the other half of its pair
            return
        job, driver = problem.job(stop), self._worth.promised.get(stop, (None,))[0]
        locked = not self._start.plan.locked_stops.isdisjoint(job)
        takers = [] if locked else [v for v in openings.takers(self._start.plan, stop) if v not in self._held]
        if len(problem.visits_of(stop)) > 1:  # another day might not suit its other visits
            takers = [v for v in takers if problem.vehicles[v].day == problem.vehicles[vehicle].day]
        rest = self._timed(vehicle, [visit for visit in ahead if visit not in job])
        tried = [*self._trials([vehicle], stop, _GAPS)]
        if driver is not None and (driver == vehicle or driver in takers):
            tried += [*self._in_old_place(driver, stop), *self._trials({driver} - {vehicle}, stop, _GAPS)]
        else:
            tried += self._trials({*takers} - {vehicle}, stop, _GAPS_ANYWHERE)
        for timed in tried:
            yield {vehicle: rest, timed.route.vehicle: timed}

    def _trials(self, vehicles: Collection[int], stop: int, most: int) -> Iterator[RouteSchedule]:
        routes = [Route(v, (*self._under_way.log(v).visits, *self._ahead(v))) for v in sorted(vehicles)]
        return openings.trials(self._problem, routes, stop, most)

    def _in_old_place(self, vehicle: int, stop: int) -> Iterator[RouteSchedule]:
        """Yield the route with the stop after the last of those that its driver had before it."""
        was, ahead = self._given(vehicle), [visit for visit in self._ahead(vehicle) if visit != stop]
        if stop in was and (stop in self._ahead(vehicle) or stop not in self._problem.partner):
            before = set(was[: was.index(stop)])
            at = max((at + 1 for at, visit in enumerate(ahead) if visit in before), default=0)
            yield openings.timed_ahead(self._problem, vehicle, [*ahead[:at], stop, *ahead[at:]])
