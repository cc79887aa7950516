"""Planning again once drivers hold their routes or are under way, with the search for ordinary problems."""

import math
import threading
import time
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import takewhile

from routeswarm.model.data.plan import RELOAD, Plan, Route
from routeswarm.model.data.preferences import Preference
from routeswarm.model.data.under_way import FETCH
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation import goods
from routeswarm.model.evaluation.schedule import Schedule, schedule, schedule_route
from routeswarm.model.insertion import under_way as openings
from routeswarm.solver.progress import Outcome, Progress
from routeswarm.solver.settings import Settings
from routeswarm.solver.under_way.remainder import Remainder, Supply, supply_of
from routeswarm.solver.under_way.steadying import Steadier, better_parts
from routeswarm.solver.under_way.worth import NEW_DRIVER, Worth, loss

_LAST_TRIES = 2_000  # routes timed for the stops that the search has left out
_STEP_SHARE, _LEAST_STEP_SECONDS = 0.1, 0.25  # of a time limit, for each step of fitting around the search
_LEAST_SEARCH_SHARE = 0.3
_STEADYING_SHARE, _STEADYING_SECONDS_PER_STOP = 0.3, 3e-3  # the lesser is kept for taking changes back
_LEAST_SECONDS = 1.0  # of a run, before steps of fitting are left out


class _Alarm(threading.Event):
    """An event that counts as set after so many seconds, or once `stop` is."""

    def __init__(self, seconds: float, stop: threading.Event | None) -> None:
        super().__init__()
        self._end, self._stop = time.perf_counter() + seconds, stop

    def is_set(self) -> bool:
        return time.perf_counter() > self._end or bool(self._stop and self._stop.is_set())


@dataclass(frozen=True)
class Replanner:
    settings: Settings
    stop: threading.Event | None
    fit_ordinary: Callable[..., Outcome]  # as `run.fit_in`, but with no regard for what drivers hold
    steady: bool = True  # whether changes to what drivers hold have a price
    seconds: float | None = None  # the time limit of a solve, which the search shares with the fitting
    _began: float = field(default_factory=lambda: time.perf_counter(), init=False)

    def solve(
        self, plan: Plan, search: Callable[..., Outcome], on_progress: Callable[[Progress], None] | None
    ) -> Outcome:
        """Plan again, and keep the changes that are worth it. `search` solves an ordinary problem."""
        if plan.problem.under_way:
            present, outcome = self._rest_of_day(goods.mended(plan), search, on_progress)
        else:
            present = self._fit_ordinary(plan, plan.unserved).plan
            staying = self._staying(plan, {stop: stop for stop in range(len(plan.problem.stops))})
            outcome = search(present, self._for_search(plan), on_progress, self.stop, staying)
        if loss(plan.problem, outcome.plan.unserved) < loss(plan.problem, present.unserved):
            present = self._with_room(present)
        worth = self._worth(outcome.schedule)
        placed = {stop for stop, by in present.vehicle_of.items() if plan.vehicle_of.get(stop) != by}
        best = Steadier(schedule(present), worth, self._alarm(self._left / 2)).steadied(placed)
        if set(outcome.plan.routes) != set(present.routes):
            found = Steadier(outcome.schedule, worth, self._alarm(self._left)).steadied()
            best = better_parts(best, found, worth)
        untried = min(outcome.untried, len(best.plan.unserved))
        return replace(outcome, schedule=best, seconds=self._elapsed, untried=untried)

    def fit_in(self, plan: Plan, stops: Collection[int] | None) -> Outcome:
        """Place unserved stops where their cost and their disturbance together are least."""
        if plan.problem.under_way:
            fitted = self._fitted(goods.mended(plan), stops)
            timed = schedule(self._with_room(fitted) if stops is None else fitted)
        else:
            timed = self._fit_ordinary(plan, stops).schedule
        placed = {stop for stop, by in timed.plan.vehicle_of.items() if plan.vehicle_of.get(stop) != by}
        timed = Steadier(timed, self._worth(timed), self.stop).steadied(placed)
        return Outcome(timed, (), self._elapsed, 0, 0, "stopped" if self._stopped else "settled")

    def _rest_of_day(
        self, plan: Plan, search: Callable[..., Outcome], on_progress: Callable[[Progress], None] | None
    ) -> tuple[Plan, Outcome]:
        """Return the routes with no more than the news worked in, and what the search makes of them."""
        if self.settings.method == "paper":
            raise InputError("The paper method cannot honour a day under way. Use the hybrid method.")
        start = self._fitted(self._sound(plan, plan.locked_routes), None)
        rest = Remainder(start, self._supplies(start)[0])

        def report(progress: Progress) -> None:
            if on_progress:
                on_progress(replace(progress, plan=progress.plan and rest.joined(progress.plan)))

        staying = self._staying(plan, rest.index_of)
        outcome = search(rest.plan, self._for_search(plan), report, self.stop, staying)
        found = self._fitted(self._sound(rest.joined(outcome.plan), plan.locked_routes), None)
        return start, replace(outcome, schedule=schedule(self._making_room(found, self._supplies(start)[1:])))

    @property
    def _elapsed(self) -> float:
        return time.perf_counter() - self._began

    @property
    def _left(self) -> float:
        return max(_LEAST_SECONDS, self.seconds or math.inf) - self._elapsed

    def _for_search(self, plan: Plan) -> Settings:
        """Return the search's settings. The fitting after it takes about as long as the fitting before."""
        if not self.seconds:
            return self.settings
        steadying = _STEADYING_SECONDS_PER_STOP * len(plan.problem.stops)
        left = self.seconds - 2 * self._elapsed - min(steadying, _STEADYING_SHARE * self.seconds)
        return replace(self.settings, seconds=max(left, _LEAST_SEARCH_SHARE * self.seconds))

    def _step_stop(self) -> threading.Event:
        """Return the event that ends a step of fitting which begins now."""
        return self._alarm(_STEP_SHARE * (self.seconds or math.inf))

    def _alarm(self, seconds: float) -> threading.Event:
        return _Alarm(max(_LEAST_STEP_SECONDS, seconds), self.stop)

    def _fit_ordinary(self, plan: Plan, stops: Collection[int] | None) -> Outcome:
        return self.fit_ordinary(plan, self.settings, stops=stops, stop=self._step_stop())

    def _worth(self, usual: Schedule) -> Worth:
        return Worth(usual, self.settings, self.steady)

    def _staying(self, plan: Plan, index_of: Mapping[int, int]) -> list[Preference]:
        """Return each stop's wish to keep its driver. `index_of` numbers the stops as the search does."""
        return [
            Preference(index_of[stop], frozenset({vehicle}), NEW_DRIVER)
            for vehicle, given in plan.problem.given.items()
            for stop, _ in given.visits
            if self.steady and stop in index_of and plan.problem.vehicles[vehicle].available
        ]

    def _with_room(self, plan: Plan) -> Plan:
        """Serve what can be served by moving a few neighbours."""
        if plan.problem.under_way:
            return self._making_room(plan, self._supplies(plan))
        return self._fit_ordinary(plan, None).plan

    @property
    def _stopped(self) -> bool:
        return bool(self.stop and self.stop.is_set())

    def _supplies(self, plan: Plan) -> list[Supply]:
        working = (index for index, vehicle in enumerate(plan.problem.vehicles) if vehicle.available)
        found = {supply_of(plan, vehicle) for vehicle in working}
        return sorted(found, key=lambda supply: -1 if supply is None else supply) or [None]

    def _fitted(self, plan: Plan, stops: Collection[int] | None) -> Plan:
        """Give each supply in turn the first pick of the unserved stops, and return the best outcome."""
        if self._left < 0:
            return plan
        supplies, results = self._supplies(plan), []
        at_depot = any(goods.source_of(plan.problem, stop) == RELOAD for stop in self._wanted(plan, stops))
        for first in range(len(supplies) if at_depot else 1):
            result = plan
            for supply in supplies[first:] + supplies[:first] if at_depot else supplies[:1]:
                result = self._fit(result, Remainder(result, supply), stops)
            results.append(schedule(result))
        best = min(results, key=partial(_rank, self._worth(results[0]))).plan
        if any(stop in goods.under_way_of(plan.problem).holder for stop in self._wanted(best, stops)):
            for supply in supplies:  # the search took the room of goods that stay aboard to be free
                best = self._fit(best, Remainder(best, supply, give_up=True), stops)
        return self._completed(best, stops)

    def _making_room(self, plan: Plan, supplies: list[Supply]) -> Plan:
        """Move other stops to make room for one that fits no other way."""
        for number, supply in enumerate(supplies):
            sources = {goods.source_of(plan.problem, stop) for stop in self._wanted(plan, None)}
            if self._left > 0 and (RELOAD in sources or (sources and not number)):
                plan = self._fit(plan, Remainder(plan, supply), None, shuffle=True)
        return plan

    def _wanted(self, plan: Plan, stops: Collection[int] | None) -> list[int]:
        asked = (stop for stop in plan.unserved if stops is None or stop in stops)
        return [stop for stop in asked if openings.is_open(plan.problem, stop)]

    def _fit(self, plan: Plan, rest: Remainder, stops: Collection[int] | None, shuffle: bool = False) -> Plan:
        wanted = [rest.index_of[stop] for stop in self._wanted(plan, stops) if stop in rest.index_of]
        if not wanted or self._stopped:
            return plan
        only = None if shuffle else {half for stop in wanted for half in rest.problem.job(stop)}
        before = schedule(plan)
        held = plan.locked_routes | {rule.vehicle for rule in before.broken}
        start = replace(rest.plan, locked_routes=rest.plan.locked_routes | held)
        found = self._fit_ordinary(start, only).plan
        after = schedule(self._sound(rest.joined(found), held))
        serves_more = loss(plan.problem, after.plan.unserved) < loss(plan.problem, plan.unserved)
        return after.plan if serves_more else plan

    def _completed(self, plan: Plan, stops: Collection[int] | None) -> Plan:
        """Try the stops still left out on the real routes, as the remainder is a little stricter."""
        problem, wanted, ending = plan.problem, self._wanted(plan, stops), self._step_stop()
        for stop in sorted(wanted, key=lambda stop: -problem.stops[stop].priority):
            halves = [half for half in problem.job(stop) if openings.is_open(problem, half)]
            if ending.is_set() or any(half in plan.vehicle_of for half in halves):
                continue
            given = dict(plan.routes)
            free = (index for index in openings.takers(plan, stop) if index not in plan.locked_routes)
            routes = [Route(index, given.get(index, ())) for index in free]
            tried = openings.trials(
                problem, routes, stop, min(openings.MOST_TRIED, _LAST_TRIES // len(wanted))
            )
            in_time = takewhile(lambda _: not ending.is_set(), tried)
            if found := next((trial.route for trial in in_time if not trial.broken), None):
                plan = _with_route(plan, found)
        return plan

    def _sound(self, plan: Plan, held: Collection[int]) -> Plan:
        """Take stops off each route that breaks a rule, and is not `held`, until it breaks none."""
        problem, under_way = plan.problem, goods.under_way_of(plan.problem)
        for timed in schedule(plan).routes:
            vehicle = timed.route.vehicle
            if vehicle not in held and sum(visit <= FETCH for visit in timed.route.visits) > 1:
                timed = openings.timed_ahead(problem, vehicle, under_way.ahead(*timed.route))
                plan = _with_route(plan, timed.route)
            while timed.broken and vehicle not in held:
                ahead = under_way.ahead(*timed.route)
                jobs = dict.fromkeys(problem.job(visit) for visit in ahead if visit >= 0)
                options = [
                    (job, goods.joined(problem, vehicle, [visit for visit in ahead if visit not in job]))
                    for job in jobs
                ]
                _, timed = min(
                    ((job, schedule_route(problem, route)) for job, route in options),
                    key=lambda option: (
                        len(option[1].broken),
                        round(math.fsum(rule.excess for rule in option[1].broken), 6),
                        problem.stops[option[0][0]].priority,
                        under_way.holder.get(option[0][-1]) == vehicle,
                    ),
                )
                plan = _with_route(plan, timed.route)
        return plan


def _rank(worth: Worth, timed: Schedule) -> tuple[tuple[float, ...], float]:
    routes = {own.route.vehicle: own for own in timed.routes}
    cost = sum(worth.of(vehicle, routes.get(vehicle)) for vehicle in range(len(worth.problem.vehicles)))
    return loss(worth.problem, timed.plan.unserved), cost


def _with_route(plan: Plan, route: Route) -> Plan:
    ahead = goods.under_way_of(plan.problem).ahead(*route)
    return goods.with_aheads(plan, goods.aheads(plan) | {route.vehicle: ahead})
