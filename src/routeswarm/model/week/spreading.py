"""Turns a list and a period into a week, whose stops are visits and whose vehicles are vehicle-days."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import fields, replace

from routeswarm.model.data.days import Day, Days, Period
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import Place, Stop
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem

_WORKING_WEEK = 5
_HOW_OFTEN = ("visits", "visits_per", "min_gap", "patterns")
_WHO_AND_WHERE = {field.name for field in fields(Place)} - {"service", "notes", "extra"}


def spread(problem: Problem) -> Problem:
    """Return the problem with a stop for each visit and a vehicle for each day that it works.

    What has been spread already stays as it is, unless a customer's number of visits has changed.
    """
    if not problem.period:
        return problem
    stops = tuple(visit for series in problem.series for visit in _visits(problem, series))
    vehicles = [copy for vehicle in problem.vehicles for copy in _vehicle_days(vehicle, problem.period)]
    by_day = tuple(sorted(vehicles, key=lambda vehicle: vehicle.day.number if vehicle.day else 0))
    if (stops, by_day) == (problem.stops, problem.vehicles):
        return problem
    return replace(problem, stops=stops, vehicles=by_day)


def folded(problem: Problem) -> Problem:
    """Return a week as a planner edits it, with each customer and each vehicle once."""
    if not problem.period:
        return problem
    fleet: dict[tuple[str, Days], Vehicle] = {}
    for vehicle in problem.vehicles:
        key, is_off = (vehicle.id, vehicle.days), vehicle.day and not vehicle.days.allows(vehicle.day)
        if key not in fleet or (vehicle.available and not fleet[key].available):
            fleet[key] = replace(vehicle, day=None, available=vehicle.available or bool(is_off))
    stops = (replace(problem.stops[series[0]], visit=0) for series in problem.series)
    return replace(problem, stops=tuple(stops), vehicles=tuple(fleet.values()))


def with_absences(week: Problem, before: Problem) -> Problem:
    """Return the week with those vehicles taken out that `before` had taken out for single days."""
    working = {vehicle.id for vehicle in before.vehicles if vehicle.available}
    out = {(v.id, v.day) for v in before.vehicles if v.day and not v.available and v.id in working}
    fleet = (replace(v, available=False) if (v.id, v.day) in out else v for v in week.vehicles)
    return replace(week, vehicles=tuple(fleet)) if out else week


def _vehicle_days(vehicle: Vehicle, period: Period) -> list[Vehicle]:
    """Return a copy for each day that the vehicle works. One that works on none stays, but is taken out."""
    if vehicle.day:
        return [vehicle] if vehicle.day in period else []
    copies = [replace(vehicle, day=day) for day in period if vehicle.days.allows(day)]
    return copies or [replace(vehicle, day=period[0], available=False)]


def _visits(problem: Problem, series: Sequence[int]) -> Iterator[Stop]:
    stop, period = problem.stops[series[0]], problem.period
    halves = [problem.stops[half] for half in problem.job(series[0])]
    days = problem.days_of(series[0])
    if stop.by_day and stop.visits_per == 1 and days and not stop.pair:
        for part, count in _by_day(stop, days, period):
            yield from _copies(part, count)
    elif (count := max(_visit_count(half, days, period) for half in halves)) == len(series):
        yield from (problem.stops[index] for index in series)
    else:
        yield from _copies(stop, count)


def _by_day(stop: Stop, days: Sequence[Day], period: Period) -> Iterator[tuple[Stop, int]]:
    """Yield a plain stop, with its number of visits, for each order that a stop has on fixed days."""
    alike: dict[object, list[Day]] = {}
    for day in days:
        alike.setdefault(next((own for own in stop.by_day if own.days.allows(day)), None), []).append(day)
    for own in alike.values():
        yield replace(stop.on(own[0]), days=Days.of(*own, period=period), by_day=()), len(own)


def _visit_count(stop: Stop, days: Sequence[Day], period: Period) -> int:
    """Return how many visits the stop needs in the period, of which `days` are open to it."""
    if stop.patterns:
        count = max(map(len, stop.patterns))
    elif stop.visits_per == 1:
        count = len(days)
    elif not stop.visits_per:
        count = stop.visits
    elif period[-1].number < _WORKING_WEEK:  # the other visits fall in the rest of the week
        count = min(stop.visits, len(days))
    else:
        cycles = len(period) / max(1, sum(day.number <= stop.visits_per for day in period))
        count = int(stop.visits * cycles + 0.5)
    return max(1, count)


def _copies(stop: Stop, count: int) -> Iterator[Stop]:
    for visit in range(1, count + 1):
        pair = f"{stop.pair} ({visit})" if stop.pair and visit > 1 else stop.pair
        yield replace(stop, visit=visit if count > 1 else 0, pair=pair)


def for_all_visits(problem: Problem, changed: Mapping[int, Stop]) -> dict[int, Stop]:
    """Return the changed stops, and the other visits of their customers with the same changes.

    Orders of one customer for different days share only who and where it is.
    """
    every = dict(changed)
    namesakes: dict[str, list[int]] = {}
    for index, stop in enumerate(problem.stops if problem.period else ()):
        namesakes.setdefault(stop.id, []).append(index)
    for index, new in changed.items() if problem.period else ():
        old = problem.stops[index]
        names = {f.name for f in fields(Stop) if getattr(new, f.name) != getattr(old, f.name)}
        partners = problem.visits_of(problem.partner.get(index, index))
        for others, shared in (
            (namesakes[old.id], _WHO_AND_WHERE),
            (problem.visits_of(index), names - {"pair"}),
            (partners, _HOW_OFTEN),
        ):
            values = {name: getattr(new, name) for name in names.intersection(shared)}
            every |= {at: replace(every.get(at, problem.stops[at]), **values) for at in others if values}
    return every


def with_fewer_visits(plan: Plan, gone: Collection[int]) -> tuple[Stop, ...]:
    """Return all stops, with those that lose some of their visits changed to ask for only the others."""
    problem, stops = plan.problem, list(plan.problem.stops)
    for series in problem.series if problem.period else ():
        if (left := [index for index in series if index not in gone]) and len(left) < len(series):
            stop, freed = stops[left[0]], {plan.day_of(index) for index in series if index in gone}
            stop = replace(stop, visits=len(left), visits_per=0, patterns=())
            if stops[left[0]].visits_per == 1:
                days = [day for day in problem.period if stop.days.allows(day) and day not in freed]
                stop = replace(stop, days=Days.of(*days, period=problem.period), min_gap=1)
            for index, copy in zip(left, _copies(stop, len(left)), strict=True):
                stops[index] = copy
    return tuple(stops)
