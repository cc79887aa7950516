"""The rules of a route: how each is checked, and what is said when it is broken.

A new rule needs a name in `Rule`, a sentence in `Fault` and a check in `CHECKS`. Placing, reasons and
remedies then follow, as they all ask the evaluator.
"""

import math
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from routeswarm.model.data.fleet import Vehicle, title_of
from routeswarm.model.data.legs import off_road
from routeswarm.model.data.places import FIRST, LAST, Stop
from routeswarm.model.data.plan import Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.under_way import FETCH, RELOAD
from routeswarm.model.evaluation import goods
from routeswarm.model.evaluation.start import Start, ride_deadline
from routeswarm.model.evaluation.timing import TOLERANCE, Call, Timing
from routeswarm.model.evaluation.visits import Course, Visit
from routeswarm.model.facts import Fact, Wording
from routeswarm.model.language import tr
from routeswarm.model.units import Units

Rule = Literal[
    "window", "shift", "break", "capacity", "duration", "distance", "driving", "stops", "skills",
    "reload", "unreachable", "unavailable", "repeated", "pair", "ride", "rank", "vehicle", "goods",
    "past", "zone", "day", "gap",
]  # fmt: skip


class Fault(Wording):
    STOP_REPEATED = "Stop {stop} is visited {count} times"
    VEHICLE_REPEATED = "{vehicle} has {count} routes"
    PAST_LOST = "{vehicle} has no route, though it has made visits"
    TWICE_A_DAY = "Stop {stop} is visited twice on {one}"
    TOO_CLOSE = "Stop {stop} is visited on {one} and {other}; its visits must be {gap:count day} apart"
    TOO_OFTEN = "Stop {stop} is visited on {days:list 6}; it gets {most:count visit} in {cycle} days"
    OFF_PATTERN = "Stop {stop} is visited on {days:list 6}, which is none of its patterns of days"
    OF_VEHICLE = "{vehicle} {fault}"  # the fault is one of those below
    PAST_CHANGED = "does not begin with the visits that it has already made"
    NO_WAY = "has no way to drive on to {place}{why}"
    OFF_ROAD = ", which {cause.fact}"
    LATE_STOP = "is late at stop {place}: it starts {when}"
    LATE_LOADING = "loads at depot {place} {when}"
    LATE_END = "finishes late, {when}"
    WHEN = "at {start:time}, {late:duration} after the latest time, {due:time}{grace}"
    GRACE = " ({grace:duration} is allowed)"
    LONG_RIDE = "takes {taken:duration} from {pickup} to {delivery}; the longest ride is {limit:duration}"
    RIDE_OVER = "reaches {stop} {late:duration} after its longest ride"
    LATE_BREAK = "starts its break {late:duration} late"
    LONG_DAY = "works {worked:duration}; its limit is {limit:duration}{overtime}"
    OVERTIME = " and {overtime:duration} of overtime"
    NEEDLESS_FETCH = "fetches goods from {source}, which is working"
    CALLED_OFF = "serves {stop}, whose order has failed"
    GOODS_AT_DEPOT = "has not got the goods for {stop}: they are at the depot"
    GOODS_ELSEWHERE = "has not got the goods for {stop}: they are on {holder}"
    OVERLOAD = "is over capacity: it carries {load:load {kind}} and takes {limit:load {kind}}"
    TOO_FAR = "drives {distance:distance}; its limit is {limit:distance}"
    LONG_DRIVE = "drives for {driving:duration}; its limit is {limit:duration}"
    TOO_MANY_STOPS = "makes {count:count stop}; its limit is {limit}"
    UNSKILLED = "lacks {skills:join , }, which stop {stop} needs"
    WRONG_VEHICLE = "serves stop {stop}, which requires {required}"
    WRONG_ZONE = "serves stop {stop} in zone {zone}, which is not one of its zones"
    WRONG_DAY = "serves stop {stop}, whose days are {days:list 6}"
    NO_DAY = "serves stop {stop}, which has no day in this plan"
    NO_RELOAD = "returns to the depot for a further trip, but may not reload"
    TAKEN_OUT = "has a route but is taken out of the plan"
    HALF_A_PAIR = "serves {stop} without its {half:join , }"
    BEFORE_PICKUP = "reaches {stop} before its pickup, {pickup}"
    NO_DELIVERY_AHEAD = "serves {stop} without its delivery after it"
    NO_PICKUP_AHEAD = "serves {stop} without its pickup before it"
    NOT_FIRST = "serves {earlier.label} before {stop.label}, which must come first"
    NOT_LAST = "serves {stop.label} after {earlier.label}, which must come last"
    OUT_OF_RANK = "serves {stop.label} (rank {stop.rank:g}) after {earlier.label} (rank {earlier.rank:g})"


class BrokenRule(NamedTuple):
    rule: Rule
    vehicle: int
    stop: int | None
    excess: float  # by how much, in the rule's own unit
    fact: Fact
    units: Units

    @property
    def message(self) -> str:
        return self.fact.words(self.units)


class Run(NamedTuple):
    """A timed route, as the checks see it."""

    problem: Problem
    route: Route  # the whole day's
    start: Start
    ahead: tuple[int, ...]  # the entries of `route.visits` that are still to come
    stops: list[tuple[int, Stop]]  # the stops among those, with their indices
    course: Course
    calls: list[Call]
    timing: Timing
    visits: tuple[Visit, ...]  # the whole day's

    def place(self, call: int) -> str:
        return self.problem.places[self.course.places[call]].label

    def stop(self, call: int) -> int | None:
        return event.stop if (event := self.course.events[call]).kind == "stop" else None


Found = Iterator[tuple[Rule, int | None, float, Fact]]  # each rule with its stop, its excess and the fault


def broken_rules(run: Run) -> Iterator[BrokenRule]:
    for check in CHECKS:
        for rule, stop, excess, fault in check(run):
            fact = Fault.OF_VEHICLE(vehicle=run.start.vehicle.title, fault=fault)
            yield BrokenRule(rule, run.route.vehicle, stop, excess, fact, run.problem.units)


def barred(problem: Problem, index: int, vehicle: Vehicle) -> int:
    """Count what bars the vehicle from a stop: each missing skill, a required vehicle, its zone and day."""
    stop = problem.stops[index]
    wrong_day = vehicle.day is not None and not stop.allows(vehicle.day)
    unsuited = len(stop.skills - vehicle.skills) + (stop.required_vehicle not in ("", vehicle.id))
    return unsuited + problem.zoning.keeps_out(index, vehicle) + wrong_day


def _missing_legs(run: Run) -> Found:
    """Yield each leg that has no way, except the one out of a place that is itself named as out of reach."""
    travel, before = run.problem.travels[run.route.vehicle], None
    for at, drive in enumerate(run.course.drives):
        cause = None if math.isfinite(drive) else off_road(travel, run.problem.places[run.course.places[at]])
        if cause or not (before or math.isfinite(drive)):
            fault = Fault.NO_WAY(place=run.place(at), why=cause and Fault.OFF_ROAD(cause=cause))
            yield "unreachable", run.stop(at), math.inf, fault
        before = cause


def _times(run: Run) -> Found:
    timing, vehicle = run.timing, run.start.vehicle
    if not math.isfinite(timing.starts[-1]):
        yield from _missing_legs(run)
        return
    yield from _late_calls(run)
    for at, excess in timing.long_rides:
        pickup, limit = run.calls[at].ride or (0, 0.0)
        ends = {"pickup": run.place(pickup), "delivery": run.place(at)}
        yield "ride", run.stop(at), excess, Fault.LONG_RIDE(taken=limit + excess, limit=limit, **ends)
    if timing.break_lateness:
        yield "break", None, timing.break_lateness, Fault.LATE_BREAK(late=timing.break_lateness)
    if (excess := timing.duration - vehicle.max_duration - vehicle.max_overtime) > TOLERANCE:
        overtime = Fault.OVERTIME(overtime=vehicle.max_overtime) if vehicle.max_overtime else None
        fault = Fault.LONG_DAY(worked=timing.duration, limit=vehicle.max_duration, overtime=overtime)
        yield "duration", None, excess, fault


def _late_calls(run: Run) -> Found:
    for at, late in enumerate(run.timing.lateness):
        if late and (excess := late - (allowed := run.calls[at].grace)) > TOLERANCE:
            start, grace = run.timing.starts[at], Fault.GRACE(grace=allowed) if allowed else None
            when = Fault.WHEN(start=start, late=late, due=start - late, grace=grace)
            if run.stop(at) is not None:
                yield "window", run.stop(at), excess, Fault.LATE_STOP(place=run.place(at), when=when)
            elif at < len(run.calls) - 1:
                yield "shift", None, excess, Fault.LATE_LOADING(place=run.place(at), when=when)
            else:
                yield "shift", None, excess, Fault.LATE_END(when=when)


def _goods(run: Run) -> Found:
    """Check what only a day under way can get wrong: goods that are elsewhere, and rides that have begun."""
    problem, own = run.problem, run.route.vehicle
    if not (under_way := problem.under_way):
        return
    fetched, off = dict(goods.loadings(problem, own, run.ahead)), goods.called_off(problem)
    for source in {FETCH - visit for visit in run.ahead if visit <= FETCH}:
        if problem.vehicles[source].available:
            yield "goods", None, 1, Fault.NEEDLESS_FETCH(source=problem.vehicles[source].title)
    starts = {visit.stop: visit.start for visit in run.visits}
    for index, stop in run.stops:
        holder = under_way.holder.get(index, own if index not in fetched else None)
        if index in off:
            yield "past", index, 1, Fault.CALLED_OFF(stop=stop.label)
        elif fetched.get(index) is None and holder is None:
            yield "goods", index, 1, Fault.GOODS_AT_DEPOT(stop=stop.label)
        elif fetched.get(index) is None and holder is not None and (holder != own or index in fetched):
            yield (
                "goods",
                index,
                1,
                Fault.GOODS_ELSEWHERE(stop=stop.label, holder=problem.vehicles[holder].title),
            )
        if TOLERANCE < (late := starts[index] - ride_deadline(problem, index)) < math.inf:
            yield "ride", index, late, Fault.RIDE_OVER(stop=stop.label, late=late)


def _loads(run: Run) -> Found:
    """Check the capacity. A vehicle that has set off overloaded may carry on, but not take on more."""
    start = run.start
    ahead = run.visits[len(start.loads) :]
    for kind, limit in enumerate(run.problem.capacity(start.vehicle)):
        loads = [visit.load[kind] for visit in ahead]
        if (load := max(loads)) > max(limit, start.loads[-1][kind] if start.loads else limit) + TOLERANCE:
            fault = Fault.OVERLOAD(load=load, limit=limit, kind=kind)
            yield "capacity", ahead[loads.index(load)].stop, load - limit, fault


def _limits(run: Run) -> Found:
    vehicle, distance = run.start.vehicle, run.visits[-1].distance
    if math.isfinite(distance) and (excess := distance - vehicle.max_distance) > TOLERANCE:
        yield "distance", None, excess, Fault.TOO_FAR(distance=distance, limit=vehicle.max_distance)
    driving = math.fsum(visit.drive for visit in run.visits) if vehicle.max_driving < math.inf else 0.0
    if math.isfinite(driving) and (excess := driving - vehicle.max_driving) > TOLERANCE:
        yield "driving", None, excess, Fault.LONG_DRIVE(driving=driving, limit=vehicle.max_driving)
    if (most := vehicle.max_stops) is not None and (count := len(run.route.stops)) > most:
        yield "stops", None, count - most, Fault.TOO_MANY_STOPS(count=count, limit=most)


def _vehicle(run: Run) -> Found:
    vehicle, zoning = run.start.vehicle, run.problem.zoning
    for index, stop in run.stops:
        if missing := stop.skills - vehicle.skills:
            yield "skills", index, len(missing), Fault.UNSKILLED(skills=sorted(missing), stop=stop.label)
        if stop.required_vehicle not in ("", vehicle.id):
            required = title_of(run.problem.vehicles, stop.required_vehicle)
            yield "vehicle", index, 1, Fault.WRONG_VEHICLE(stop=stop.label, required=required)
        if zoning.strict and zoning.keeps_out(index, vehicle):
            yield "zone", index, 1, Fault.WRONG_ZONE(stop=stop.label, zone=zoning.names[index])
    if not (vehicle.reload or run.start.log.events) and RELOAD in run.ahead:  # once out, it may fetch goods
        yield "reload", None, 1, Fault.NO_RELOAD()
    if not vehicle.available:
        yield "unavailable", None, 1, Fault.TAKEN_OUT()


def _days(run: Run) -> Found:
    day = run.start.vehicle.day
    for index, stop in run.stops:
        if day and not stop.allows(day):
            days = [own.label for own in run.problem.period if stop.allows(own)]
            yield "day", index, 1, (Fault.WRONG_DAY if days else Fault.NO_DAY)(stop=stop.label, days=days)


def _pairs(run: Run) -> Found:
    """Check that each pickup comes before its delivery. A delivery whose goods are aboard stands alone."""
    problem = run.problem
    order = {index: at for at, (index, stop) in enumerate(run.stops) if stop.pair}
    for index, at in order.items():
        stop, other = problem.stops[index], problem.partner.get(index)
        if other in order and (at < order[other]) == stop.collects:
            continue
        if problem.under_way:
            if stop.collects or index not in problem.under_way.holder:
                kind = Fault.NO_DELIVERY_AHEAD if stop.collects else Fault.NO_PICKUP_AHEAD
                yield "pair", index, 1, kind(stop=stop.label)
        elif other not in order:
            name = [] if other is None else [problem.stops[other].label]
            half = [tr("delivery") if stop.collects else tr("pickup"), *name]
            yield "pair", index, 1, Fault.HALF_A_PAIR(stop=stop.label, half=half)
        elif not stop.collects:
            yield "pair", index, 1, Fault.BEFORE_PICKUP(stop=stop.label, pickup=problem.stops[other].label)


def _ranks(run: Run) -> Found:
    """Check the order of ranks. A stop without a rank may stand anywhere between the first and the last."""
    highest: Stop | None = None
    for index, stop in run.stops if any(stop.rank is not None for _, stop in run.stops) else ():
        if highest and stop.rank == FIRST:
            yield "rank", index, 1, Fault.NOT_FIRST(stop=stop, earlier=highest)
        elif highest and highest.rank == LAST and stop.rank != LAST:
            yield "rank", index, 1, Fault.NOT_LAST(stop=stop, earlier=highest)
        elif highest and highest.rank is not None and stop.rank is not None and stop.rank < highest.rank:
            yield "rank", index, 1, Fault.OUT_OF_RANK(stop=stop, earlier=highest)
        elif stop.rank != FIRST and (highest is None or stop.rank is not None):
            highest = stop


CHECKS: list[Callable[[Run], Found]] = [_times, _goods, _loads, _limits, _vehicle, _days, _pairs, _ranks]
