"""The series of visits in a week, as the arrays that kernels read and as jobs must respect them."""

from collections.abc import Collection, Mapping, Sequence
from itertools import chain

import numpy as np

from routeswarm.model.data.legs import Indices
from routeswarm.model.data.plan import Plan, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.rhythm import rhythm_of
from routeswarm.solver.engine.patterns import as_bits, patterns_of
from routeswarm.solver.engine.solution import Tour
from routeswarm.solver.kernels.records import FIRST_ROUTE, NO_DAY, SERIES, Instance, Nodes


def day_numbers(problem: Problem) -> list[int]:
    return [vehicle.day.number if vehicle.day else 0 for vehicle in problem.vehicles]


def drivers_of(problem: Problem) -> list[frozenset[int]]:
    """Return the vehicle-days of each driver. A vehicle without a named driver stands for its own."""
    drivers: dict[tuple[str, str], set[int]] = {}
    for index, vehicle in enumerate(problem.vehicles):
        drivers.setdefault((vehicle.driver, "" if vehicle.driver else vehicle.id), set()).add(index)
    return list(map(frozenset, drivers.values()))


def regulars_of(problem: Problem) -> list[list[int]]:
    """Return the visits of each customer that gets several, and could get them from different drivers.

    The numbered days of a benchmark instance have no drivers to keep.
    """
    if not problem.period or problem.period[0].weekday is None or len(drivers_of(problem)) < 2:
        return []
    customers: dict[object, list[int]] = {}
    for index, stop in enumerate(problem.stops):
        customers.setdefault((stop.label, stop.position, stop.position or stop.matrix_row), []).append(index)
    return [visits for visits in customers.values() if visits[1:]]


def in_rhythm(start: Plan, frozen: Sequence[Route], free: Sequence[Route]) -> tuple[list[Route], set[int]]:
    """Return the free routes without the visits that clash with others, and the visits that no day can take.

    Frozen visits stay first, and then locked ones.
    """
    problem, days = start.problem, day_numbers(start.problem)
    held, placed = ({s: days[route.vehicle] for route in own for s in route.stops} for own in (frozen, free))
    clashing, surplus = set[int](), set[int]()
    for series in problem.series if problem.period else ():
        if not series[1:] or problem.job(series[0])[0] != series[0]:
            continue
        rhythm, kept = rhythm_of(problem, series[0]), {s: held[s] for s in series if s in held}
        others = (visit for visit in series if visit in placed and visit not in held)
        for visit in sorted(others, key=lambda visit: start.locked_stops.isdisjoint(problem.job(visit))):
            if placed[visit] in rhythm.days and rhythm.admits([*kept.values(), placed[visit]]):
                kept[visit] = placed[visit]
            else:
                clashing.update(problem.job(visit))
        spare = sorted(series, key=lambda visit: visit not in kept)[max(len(kept), rhythm.most_possible) :]
        surplus.update(*map(problem.job, spare))
    routes = [Route(vehicle, tuple(v for v in visits if v not in clashing)) for vehicle, visits in free]
    return routes, surplus


def with_series(
    instance: Instance,
    problem: Problem,
    site_of: Sequence[int],
    routes: Sequence[Route],
    held: Collection[int],
) -> Instance:
    """Return the instance with the week's series. The `held` stops keep the days of their `routes`."""
    days = day_numbers(problem)
    day_of = {stop: days[route.vehicle] for route in routes for stop in route.stops}
    pins = {half: day_of[stop] for stop in held for half in problem.job(stop)}
    series_of, pinned = np.zeros(instance.stops, np.uint32), np.zeros(instance.stops, np.uint32)
    rows, visits, patterns = [(0, 0, 0, 0)], list[int](), list[int]()
    for series in problem.series:
        if series[1:] or any(problem.stops[half].by_day for half in problem.job(series[0])):
            own, sites = _patterns(problem, series, day_of, pins), [site_of[visit] for visit in series]
            series_of[sites], pinned[sites] = len(rows), [pins.get(visit, 0) for visit in series]
            rows.append((len(visits), len(visits) + len(sites), len(patterns), len(patterns) + len(own)))
            visits += sites
            patterns += own
    week = instance.week._replace(
        days=np.array([0] * FIRST_ROUTE + days, np.uint32),
        series_of=series_of,
        series=np.array(rows, SERIES).view(np.recarray),
        visits=np.array(visits, np.uint32),
        patterns=np.array(patterns, np.int64),
        pins=pinned,
    )
    return instance._replace(weekly=True, week=week)


def _patterns(
    problem: Problem, series: Sequence[int], day_of: Mapping[int, int], pins: Mapping[int, int]
) -> Sequence[int]:
    """Return the series' patterns. If they are only a sample, the one that it has now is among them."""
    rhythm, now = rhythm_of(problem, series[0]), [day_of[visit] for visit in series if visit in day_of]
    pinned = [pins[visit] for visit in series if visit in pins]
    patterns = patterns_of(rhythm, as_bits(pinned)) if rhythm.admits(pinned) else ()
    is_listed = any(pattern & as_bits(now) == as_bits(now) for pattern in patterns)
    return (
        patterns if is_listed or not rhythm.admits(now) else (*patterns, *patterns_of(rhythm, as_bits(now)))
    )


def _by_site(instance: Instance, tours: Sequence[Tour], values: Indices | Nodes, otherwise: int) -> Indices:
    """Return for each site the value of its tour."""
    found = np.full(instance.stops + 1, otherwise, np.intp)  # reloads go to the last
    visits = np.fromiter(chain.from_iterable(tour.visits for tour in tours), np.intp)
    found[visits] = np.repeat(values, [len(tour.visits) for tour in tours])
    return found[:-1]


def _days_of_sites(instance: Instance, tours: Sequence[Tour]) -> Indices:
    return _by_site(instance, tours, instance.week.days[[tour.route for tour in tours]], NO_DAY)


def region_pins(
    instance: Instance, regions: Sequence[tuple[list[Tour], list[int]]], random: np.random.Generator
) -> Nodes | None:
    """Return the pins under which regions can be searched at the same time, or None if they need none.

    Each series goes to one of the regions that it has visits in. Those in the others keep their days.
    """
    if not (instance.weekly and regions[1:]):
        return None
    week, tours = instance.week, [tour for own, _ in regions for tour in own]
    numbers = np.repeat(np.arange(len(regions)), [len(own) for own, _ in regions])
    region_of = _by_site(instance, tours, numbers, -1)
    for number, (_, unserved) in enumerate(regions):
        region_of[unserved] = number
    owners = np.zeros(len(week.series), np.intp)
    free = random.permutation(np.flatnonzero((week.pins == 0) & (region_of >= 0)))
    free = free[np.argsort(_days_of_sites(instance, tours)[free] == NO_DAY, kind="stable")]
    owners[week.series_of[free]] = region_of[free]  # the last counts, so an unserved visit gets its chance
    if instance.paired:  # both halves of a pair must be pinned alike
        owners[week.series_of[instance.terms.partner[free]]] = owners[week.series_of[free]] = np.minimum(
            owners[week.series_of[free]], owners[week.series_of[instance.terms.partner[free]]]
        )
    elsewhere = (week.pins == 0) & (week.series_of > 0) & (region_of != owners[week.series_of])
    return np.where(elsewhere, _days_of_sites(instance, tours), week.pins).astype(np.uint32)


def named_like(instance: Instance, tours: Sequence[Tour], model: Sequence[Tour]) -> list[Tour]:
    """Return the tours with each customer's visits renamed, so that each day has the visit of `model`."""
    week = instance.week
    sites = np.flatnonzero((week.series_of > 0) & (week.pins == 0))
    keys = [
        week.series_of[sites] * (NO_DAY + 1) + _days_of_sites(instance, own)[sites] for own in (tours, model)
    ]
    shared = [np.isin(own, other) & (own % (NO_DAY + 1) != NO_DAY) for own, other in (keys, keys[::-1])]
    old, new = (sites[np.lexsort((own, both))] for own, both in zip(keys, shared, strict=True))
    names = np.r_[np.arange(instance.stops), -1]
    names[old] = new
    return [tour._replace(visits=tuple(names[list(tour.visits)].tolist())) for tour in tours]
