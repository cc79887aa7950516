"""Trouble that can be seen before solving."""

import math
from collections.abc import Callable, Iterator
from functools import partial

from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import Stop
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.usual import unknown_names
from routeswarm.model.evaluation.rhythm import rhythm_of
from routeswarm.model.evaluation.schedule import schedule
from routeswarm.model.evaluation.timing import TOLERANCE
from routeswarm.model.evaluation.visits import working_hours
from routeswarm.model.facts import Fact, Wording
from routeswarm.model.reasons.days import by_the_calendar
from routeswarm.model.reasons.explainer import Explainer
from routeswarm.model.reasons.lone_facts import own_fault
from routeswarm.model.reasons.wording import Why

STOPS_EXPLAINED = 5  # one by one; further ones are only named
MAX_STOPS_TIMED = 500  # up to here, every stop is timed with the rules that the quick test does not see


class Trouble(Wording):
    ALL_TAKEN_OUT = "Every vehicle is taken out of the plan. Put one back before solving."
    STOPS = (
        "There are {count:count stop}, but the fleet may make only {most:,} in all. "
        "Add a vehicle or raise the limit on stops."
    )
    HOURS = (
        "Service alone takes {service:duration}, but the fleet works only {hours:duration} in all. "
        "Add a vehicle or lengthen the shifts."
    )
    LOAD = (
        "The total {noun} is {total:load {kind}}, but the whole fleet takes only {capacity:load {kind}}, "
        "so some stops will be left out. Add a vehicle or allow reloading."
    )
    SKILLED_LOAD = (
        "The total {noun} of the stops that need {skill} is {total:load {kind}}, but the vehicles with that "
        "skill take only {capacity:load {kind}}, so some stops will be left out. "
        "Add a vehicle or allow reloading."
    )
    ZONE_LOAD = (
        "The total {noun} in zone {zone} is {total:load {kind}}, but the vehicles that may go there take "
        "only {capacity:load {kind}}, so some stops will be left out. Share the zone, or make it preferred."
    )
    UNKNOWN_USUAL = (
        "The fleet has no vehicle or driver called {names:list 10}, so the usual driver of "
        "{count:count stop} is passed over. Correct the name, unless that driver is off."
    )
    DAY_LOAD = (
        "The total {noun} that must go on {day} is {total:load {kind}}, but that day's vehicles take only "
        "{capacity:load {kind}}, so some stops will be left out. Add a vehicle, or allow other days."
    )
    UNPLACED = "Stop {stop} {cause.fact}. {cause.remedy:capital}."
    IMPOSSIBLE = "Stop {stop} is impossible even alone: {cause.fact}. {cause.remedy:capital}."
    MORE = "{count:count more stop} cannot be served even alone: {stops:list 10}."


def foreseeable(problem: Problem) -> tuple[str, ...]:
    """Return the problem's `troubles` as sentences."""
    return tuple(trouble.words(problem.units) for trouble in troubles(problem))


def troubles(problem: Problem) -> tuple[Fact, ...]:
    """Return what no plan can overcome. The problem need not have a depot or fleet."""
    if problem.under_way:  # what is left out then says why itself
        return ()
    fleet = [vehicle for vehicle in problem.vehicles if vehicle.available]
    if problem.vehicles and not fleet:
        return (Trouble.ALL_TAKEN_OUT(),)
    return (
        *_shortages(problem.at_its_easiest, fleet),
        *_impossible_stops(problem),
        *_unknown_drivers(problem),
    )


def _unknown_drivers(problem: Problem) -> Iterator[Fact]:
    if problem.vehicles and (names := unknown_names(problem)):
        yield Trouble.UNKNOWN_USUAL(names=tuple(dict.fromkeys(names)), count=len(names))


def _shortages(problem: Problem, fleet: list[Vehicle]) -> Iterator[Fact]:
    if not fleet:
        return
    yield from _load_shortages(problem, list(problem.stops), fleet, Trouble.LOAD)
    for skill in sorted({skill for stop in problem.stops for skill in stop.skills})[:50]:
        skilled = [vehicle for vehicle in fleet if skill in vehicle.skills]
        stops = [stop for stop in problem.stops if skill in stop.skills]
        if 0 < len(skilled) < len(fleet) and len(stops) > 1:
            yield from _load_shortages(problem, stops, skilled, partial(Trouble.SKILLED_LOAD, skill=skill))
    yield from _zone_shortages(problem, fleet)
    yield from _day_shortages(problem, fleet)
    most = sum(math.inf if vehicle.max_stops is None else vehicle.max_stops for vehicle in fleet)
    if len(problem.stops) > most:
        yield Trouble.STOPS(count=len(problem.stops), most=most)
    service = math.fsum(stop.service for stop in problem.stops)
    if problem.depots and service > (hours := sum(_day(problem, vehicle) for vehicle in fleet)) + TOLERANCE:
        yield Trouble.HOURS(service=service, hours=hours)


def _day(problem: Problem, vehicle: Vehicle) -> float:
    """Return the longest time that the vehicle can work."""
    start, end = working_hours(problem, vehicle)
    return max(0.0, min(vehicle.max_duration, end - start) + vehicle.max_overtime)


def _day_shortages(problem: Problem, fleet: list[Vehicle]) -> Iterator[Fact]:
    """Yield the days whose vehicles cannot carry even the visits that have no choice of days."""
    rhythms = [(series[0], rhythm_of(problem, series[0])) for series in problem.series if problem.period]
    for day in problem.period:
        due = [
            problem.stops[at] for at, own in rhythms if day.number in own.days and own.count >= len(own.days)
        ]
        if due[1:] and (working := [vehicle for vehicle in fleet if vehicle.day == day]):
            yield from _load_shortages(problem, due, working, partial(Trouble.DAY_LOAD, day=day.label))


def _zone_shortages(problem: Problem, fleet: list[Vehicle]) -> Iterator[Fact]:
    zoning = problem.zoning
    for zone in [zoning.known[key] for key in sorted(zoning.strict)[:50]]:
        inside = zoning.stops_in([zone])
        admitted = [vehicle for vehicle in fleet if inside[1:] and not zoning.keeps_out(inside[0], vehicle)]
        if 0 < len(admitted) < len(fleet):
            stops = [problem.stops[index] for index in inside]
            yield from _load_shortages(problem, stops, admitted, partial(Trouble.ZONE_LOAD, zone=zone))


def _load_shortages(
    problem: Problem, stops: list[Stop], fleet: list[Vehicle], trouble: Callable[..., Fact]
) -> Iterator[Fact]:
    if any(vehicle.reload for vehicle in fleet):
        return
    for kind in range(len(problem.units.load)):
        capacity = sum(problem.capacity(vehicle)[kind] for vehicle in fleet)
        demand = math.fsum(problem.from_depot(stop)[kind] for stop in stops)
        pickup = math.fsum(problem.to_depot(stop)[kind] for stop in stops)
        for noun, total in (("demand", demand), ("pickup", pickup)):
            if total > capacity + TOLERANCE * len(fleet):
                yield trouble(noun=noun, total=total, capacity=capacity, kind=kind)


def _suspects(explainer: Explainer) -> tuple[set[int], set[int]]:
    """Return the stops that may be impossible, and those that surely are."""
    problem, easiest = explainer.problem, explainer.problem.at_its_easiest
    rejected = {index for index, stop in enumerate(easiest.stops) if own_fault(easiest, stop)}
    suspects = rejected
    if problem.stops and not explainer.missing:
        suspects = rejected = rejected | explainer.alone.unable(timed=False)
        if len(problem.stops) <= MAX_STOPS_TIMED:
            suspects = rejected | explainer.alone.unable(timed=True)
    if problem.period and not explainer.missing:  # a customer is named once, by its last visit
        lasts = [series[-1] for series in problem.series]
        suspects = {at for at in lasts if at in suspects or by_the_calendar(explainer.schedule.plan, at)}
    return suspects, rejected


def _impossible_stops(problem: Problem) -> Iterator[Fact]:
    explainer, told, more = Explainer(schedule(Plan(problem))), 0, []
    suspects, rejected = _suspects(explainer)
    for index in sorted({half for stop in suspects for half in problem.job(stop)}):
        label = problem.stops[index].label
        if told == STOPS_EXPLAINED and index in rejected:
            more.append(label)
        elif (left := explainer.explain(index)).impossible and left.cause:
            if told == STOPS_EXPLAINED:
                more.append(label)
            else:
                told += 1
                trouble = Trouble.UNPLACED if left.cause.fact.kind is Why.NO_POSITION else Trouble.IMPOSSIBLE
                yield trouble(stop=label, cause=left.cause)
    if more:
        yield Trouble.MORE(count=len(more), stops=more)
