"""The full reason for one unserved stop, for which every gap of the plan is tried."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from routeswarm.model.data.days import Day
from routeswarm.model.data.fleet import title_of
from routeswarm.model.data.legs import Floats
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.schedule import Schedule, schedule
from routeswarm.model.facts import Cause, Fact
from routeswarm.model.insertion.gaps import Gaps, Obstacle, Trial
from routeswarm.model.insertion.openings import Openings, Placement, Search
from routeswarm.model.reasons import crowded, days, remedies
from routeswarm.model.reasons.alone import Alone
from routeswarm.model.reasons.lone_facts import own_fault
from routeswarm.model.reasons.lone_remedy import FAMILIAR_RULES
from routeswarm.model.reasons.reach import kept_out
from routeswarm.model.reasons.under_way import cause_under_way
from routeswarm.model.reasons.wording import Case, Fix, Unserved, Why, vehicles_text, with_splitting
from routeswarm.model.splitting import helped_by_splitting
from routeswarm.model.week.one_day import day_with

STOP_BUDGET = 2_000  # visits that may be timed in one search for a place


class Explainer:
    """Explains one stop at a time. Keep it while the schedule stands: it prepares the plan once."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self.problem = schedule.plan.problem
        self._available = [index for index, vehicle in enumerate(self.problem.vehicles) if vehicle.available]
        self._by_day: dict[Day, Explainer] = {}  # of a week: each day alone, with all the week's stops

    @property
    def work(self) -> float:
        """The work spent so far on timing places in the plan; see `timing_work`."""
        own = sum(vars(self)[part].work for part in ("openings", "_remedies") if part in vars(self))
        return float(own + sum(day.work for day in self._by_day.values()))

    def _reason(self, stop: int, case: Case, fact: Fact, remedy: Fact | None) -> Unserved:
        return Unserved(stop, case, Cause(fact, remedy), self.problem.units)

    def before_planning(self, stop: int) -> Unserved | None:
        """Return a reason that holds whatever the routes, or any reason in a day under way."""
        problem = self.problem.at_its_easiest
        if cause := own_fault(problem, problem.stops[stop]):
            return self._reason(stop, Case.IMPOSSIBLE, *cause)
        if problem.under_way and not self.missing:
            return Unserved(stop, *cause_under_way(self.schedule.plan, stop), problem.units)
        if (other := problem.partner.get(stop)) is not None:
            half = problem.stops[other]
            name = {"half": "pickup" if half.collects else "delivery", "label": half.label}
            if cause := own_fault(problem, half):
                return self._reason(
                    stop, Case.IMPOSSIBLE, Why.OTHER_HALF(fact=cause.fact, **name), cause.remedy
                )
            if other in self.schedule.plan.vehicle_of:
                return self._reason(stop, Case.NOT_YET, Why.HALF_PLANNED(**name), Fix.SOLVE_AGAIN())
        if self.missing:
            return self._reason(stop, Case.NOT_YET, *self.missing)
        if problem.period:
            reason = days.by_the_calendar(self.schedule.plan, stop)
            return reason and Unserved(stop, *reason, problem.units)
        if not self._available and (out := self._taken_out):
            remedy = self._put_back(stop) or Fix.ALL_OF(
                fixes=[out.cause(stop, out.openings.trial(stop)).remedy, Fix.PUT_BACK(vehicle="it")]
            )
            return self._reason(stop, Case.IMPOSSIBLE, Why.ALL_TAKEN_OUT(), remedy)
        return None

    def add_vehicle(self, stop: int, able: int) -> Fact:
        """Return the remedy that always works for a stop which vehicle `able` could serve alone."""
        name = vehicles_text(self.problem, [able])
        if any(self.problem.stops[half].required_vehicle for half in self.problem.job(stop)):
            return Fix.MAKE_ROOM(vehicle=name)
        return Fix.ADD_ALIKE(vehicle=name) if len(self.alone.openings.idle) > 1 else Fix.ADD_VEHICLE()

    def explain(self, stop: int, budget: int = STOP_BUDGET) -> Unserved:
        if reason := self.before_planning(stop):
            return reason
        if self.problem.period:
            return self._in_a_week(stop, budget)
        reason = self._in_one_load(stop, budget)
        if reason.case is Case.NOT_YET or not reason.cause or stop not in helped_by_splitting(self.schedule):
            return reason
        return reason._replace(cause=with_splitting(reason.cause))

    def _in_a_week(self, stop: int, budget: int) -> Unserved:
        """Explain the visit on each day that is open to it, until it has a place on one."""
        plan, reasons = self.schedule.plan, {}
        for day in (tried := days.days_to_try(plan, stop)):
            if day in plan.locked_days:
                reasons[day] = Case.NO_FIT, Cause(Why.DAY_LOCKED(), Fix.UNLOCK_DAY())
                continue
            if day not in self._by_day:
                self._by_day[day] = Explainer(schedule(day_with(plan, day, range(len(self.problem.stops)))))
            own = self._by_day[day]
            _, case, cause, _ = own.before_planning(stop) or own._in_one_load(stop, budget // len(tried) + 1)
            assert cause
            reasons[day] = case, cause
            if case is Case.NOT_YET:
                break
        return Unserved(stop, *days.combined(plan, stop, reasons), self.problem.units)

    def _in_one_load(self, stop: int, budget: int) -> Unserved:
        alone = self.alone.openings.trial(stop)
        vehicle = self.alone.able(stop, alone)
        able = vehicle is not None
        if not self.schedule.routes and not self.schedule.plan.locked_routes and able:
            return self._reason(stop, Case.NOT_YET, Why.FREE(vehicle="a vehicle"), Fix.SOLVE())
        if not able and (alone.excess["skills"] + alone.excess["capacity"]).all():
            return self._not_alone(stop, alone)
        trial = self.openings.trial(stop)
        gaps, locked = trial.open, self._locked[trial.open]
        search = self.openings.search(stop, trial, gaps[~locked], 1, budget)
        if not search.complete and not search.found:  # the dearest places come last, and are the surest
            idle = np.isin(self.openings.gaps.vehicle[gaps], list(self.openings.idle))
            search = search._replace(
                found=self.openings.search(stop, trial, gaps[idle], 1, STOP_BUDGET).found
            )
        if search.found:
            return self._fits(stop, search.found[0])
        held = self.openings.search(stop, trial, gaps[locked], 1, budget)
        if held.found:
            name = vehicles_text(self.problem, [held.found[0].vehicle])
            return self._reason(stop, Case.NO_FIT, Why.LOCKED(vehicle=name), Fix.UNLOCK())
        if vehicle is None:
            return self._not_alone(stop, alone)
        search = Search([], search.complete and held.complete, search.near_misses + held.near_misses)
        return self._crowded_out(stop, vehicle, trial, search, budget)

    @cached_property
    def missing(self) -> Cause | None:
        """What the problem lacks before any route can be timed."""
        if not self.problem.depots:
            return Cause(Why.NO_DEPOT(), Fix.ADD_DEPOT())
        if not self.problem.vehicles:
            return Cause(Why.NO_FLEET(), Fix.ADD_FLEET())
        try:
            _ = self.problem.legs
        except InputError as error:
            return Cause(Why.NO_TRAVEL(message=error.message), None)
        return None

    @cached_property
    def alone(self) -> Alone:
        return Alone(self.problem, self._available)

    @cached_property
    def _taken_out(self) -> Alone | None:
        out = [index for index, vehicle in enumerate(self.problem.vehicles) if not vehicle.available]
        return Alone(self.problem, out) if out else None

    @cached_property
    def _idle(self) -> list[int]:
        used = {route.vehicle for route in self.schedule.plan.routes} | self.schedule.plan.locked_routes
        return [index for index in self._available if index not in used]

    @cached_property
    def _remedies(self) -> remedies.Remedies:
        return remedies.Remedies(self.schedule, self._idle)

    @cached_property
    def openings(self) -> Openings:
        sound = [timed for timed in self.schedule.routes if not timed.broken]
        return Openings(self.problem, sound, self._idle)

    @cached_property
    def _locked(self) -> NDArray[np.bool_]:
        return np.isin(self.openings.gaps.vehicle, list(self.schedule.plan.locked_routes))

    @cached_property
    def _priorities(self) -> Floats:
        return np.array([self.problem.stops[stop].priority for stop in self.schedule.plan.vehicle_of])

    def _spare(self, stop: int) -> str | None:
        """Return the name of a vehicle that is taken out and could serve the stop."""
        vehicle = self._taken_out.able(stop) if self._taken_out else None
        return None if vehicle is None else self.problem.vehicles[vehicle].id

    def _put_back(self, stop: int) -> Fact | None:
        spare = self._spare(stop)
        return Fix.PUT_BACK(vehicle=title_of(self.problem.vehicles, spare)) if spare else None

    def _fits(self, stop: int, place: Placement) -> Unserved:
        name, trip = (
            vehicles_text(self.problem, [place.vehicle]),
            Why.FURTHER_TRIP() if place.own_trip else None,
        )
        fact = Why.FITS(vehicle=name, trip=trip, start=place.start, added=max(place.distance, 0.0))
        return self._reason(stop, Case.NOT_YET, fact, Fix.FIT_IN())

    def _not_alone(self, stop: int, alone: Trial) -> Unserved:
        fact, remedy = self.alone.cause(stop, alone)
        if route := self.alone.short_cut(stop, alone):
            others = [self.problem.stops[other].label for other in route.visits if other != stop]
            return self._reason(
                stop, Case.NO_FIT, Why.SHORT_CUT(fact=fact, others=others), Fix.SHARE_VEHICLE()
            )
        if spare := self._spare(stop):
            fact, remedy = (
                Why.SPARE(fact=fact, vehicle=title_of(self.problem.vehicles, spare, "Vehicle")),
                Fix.PUT_BACK(vehicle="it"),
            )
        return self._reason(stop, Case.IMPOSSIBLE, fact, remedy)

    def _crowded_out(self, stop: int, able: int, trial: Trial, search: Search, budget: int) -> Unserved:
        """Explain a stop that `search` found no place for, though vehicle `able` could serve it alone."""
        problem, plan = self.problem, self.schedule.plan
        facts, offers = [], [self._put_back(stop) or self.add_vehicle(stop, able)]
        unfamiliar = [rule for rule in search.near_misses if rule.rule not in FAMILIAR_RULES]
        for obstacle, (vehicles, gaps) in crowded.obstacles(self.openings, trial).items():
            if obstacle == "road" and (limits := kept_out(problem, problem.stops[stop], vehicles)):
                facts += limits
                continue
            if obstacle is None and unfamiliar:
                fact = Why.OTHER_RULE(fault=unfamiliar[0].fact)
                offers.append(Fix.EASE_RULE())
            else:
                in_vain = self._try_remedies(stop, obstacle, vehicles, offers, budget)
                # The quick test is lenient about breaks and second windows, which may be what is in the way.
                fact = self._blocked(
                    stop, None if Fix.LONGER_DAYS in in_vain else obstacle, gaps, search.complete
                )
            facts.append(Why.ON(fact=fact, vehicles=vehicles_text(problem, vehicles)))
        higher = int((self._priorities > problem.stops[stop].priority).sum())
        if plan.locked_routes or plan.locked_stops:
            offers.append(Fix.UNLOCK_AND_PRIORITY())
        elif higher:
            offers.append(Fix.PRIORITY())
        fact = Why.CROWDED(
            facts=facts + self._untried, priority=Why.OUTRANKED(count=higher) if higher else None
        )
        return self._reason(stop, Case.NO_FIT, fact, Fix.EITHER(fixes=offers))

    @cached_property
    def _untried(self) -> list[Fact]:
        """The facts about vehicles on which no place is sought."""
        plan = self.schedule.plan
        broken = [timed.route.vehicle for timed in self.schedule.routes if timed.broken]
        held = sorted(plan.locked_routes - {route.vehicle for route in plan.routes})
        groups = (Why.ALREADY_BROKEN, broken), (Why.KEPT_IDLE, held)
        return [why(vehicles=vehicles_text(self.problem, vehicles)) for why, vehicles in groups if vehicles]

    def _try_remedies(
        self, stop: int, obstacle: Obstacle | None, vehicles: list[int], offers: list[Fact], budget: int
    ) -> list[Fix]:
        """Add to `offers` the remedies that make a place on these vehicles. Return those that cannot."""
        unlocked, in_vain = set(vehicles) - self.schedule.plan.locked_routes, []
        for remedy in remedies.worth_trying(self.problem, stop, obstacle):
            if remedy() in offers:
                continue
            search = self._remedies.search(remedy, stop, unlocked, budget)
            if search.found and (offer := self._remedies.offer(remedy, search)) and offer not in offers:
                offers.append(offer)
            if not search.found and search.complete and len(unlocked) == len(vehicles):
                in_vain.append(remedy)
        return in_vain

    def _blocked(self, stop: int, obstacle: Obstacle | None, gaps: Gaps, complete: bool) -> Fact:
        if fact := crowded.limit_fact(self.problem, stop, obstacle, gaps):
            return fact
        needs = crowded.time_needs(self.problem, stop, gaps)
        if obstacle is not None:
            return Why.NO_TIME(needs=needs)
        return (
            Why.NO_TIME_BY_RULES(rules=self._hidden_rules, needs=needs)
            if complete
            else Why.NO_TIME_SO_FAR(needs=needs)
        )

    @cached_property
    def _hidden_rules(self) -> list[str]:
        return crowded.hidden_rules(self.problem)
