"""Pairs and the intricate rules (see `kernels.routes.intricate`) as the arrays that kernels read."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from routeswarm.model.data.legs import Indices
from routeswarm.model.data.places import FIRST, LAST
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.breaks import is_simple
from routeswarm.solver.kernels.records import (
    BREAK,
    CLOSURE,
    FIRST_ROUTE,
    TERMS,
    Instance,
    Records,
    Timetable,
    Travel,
    records,
)


def site_terms(problem: Problem, order: Indices, kind_of_load: int) -> Records:
    terms, site_of = records(len(problem.places) + 1, TERMS), np.argsort(order)
    terms.partner, terms.max_ride, terms.on_time = np.arange(len(terms)), math.inf, math.inf
    if problem.has_setups:
        depots, windows = len(problem.depots), [*map(problem.start_windows, problem.stops)]
        terms.door[site_of] = problem.doors[depots:]
        terms.door[len(order) :] = (*problem.doors[:depots], len(terms))
        terms.setup[site_of] = [stop.setup for stop in problem.stops]
        terms.opens[site_of] = [own[0].ready for own in windows]
        terms.closes[site_of] = [own[-1].due for own in windows]
    for stop, partner in problem.partner.items():
        own = terms[site_of[stop]]
        own.partner, own.collects = site_of[partner], problem.stops[stop].collects
        own.carried, own.max_ride = (*problem.carried(stop), 0.0)[kind_of_load], problem.max_ride(stop)
    ranks = [stop.rank for stop in problem.stops]
    if any(rank is not None for rank in ranks):
        levels = {
            rank: level
            for level, rank in enumerate(sorted({FIRST, LAST} | {r for r in ranks if r is not None}))
        }
        terms.lowest_rank[site_of] = [0.5 if rank is None else levels[rank] for rank in ranks]
        terms.highest_rank[site_of] = [levels[LAST] - 0.5 if rank is None else levels[rank] for rank in ranks]
    return terms


def timetable(
    forms: Sequence[Problem], order: Indices, terms: Sequence[Records], vehicles: Records
) -> Timetable:
    """Return the breaks and the closures, and note in `vehicles` and each form's `terms` which are whose."""
    closures: list[tuple[float, float]] = []
    breaks: list[tuple[float, ...]] = []

    def added(more: Iterable[tuple[float, float]]) -> tuple[int, int]:
        before = len(closures)
        closures.extend(more)
        return before, len(closures)

    for form, of_sites in zip(forms, terms, strict=True):
        for site, index in enumerate(order.tolist()):
            if (stop := form.stops[index]).windows[2:]:
                between = ((one.due, other.ready) for one, other in pairwise(form.start_windows(stop)[1:]))
                of_sites.closure[site], of_sites.closure_end[site] = added(between)
    for route, vehicle in enumerate(forms[0].vehicles, FIRST_ROUTE):
        if vehicle.rest:
            own = vehicles[route]
            own.first_break, own.many_breaks = len(breaks), not is_simple(vehicle.breaks)
            breaks += [
                (*added(rest.closed), rest.earliest, rest.latest, rest.duration) for rest in vehicle.breaks
            ]
            own.break_end = len(breaks)
    return Timetable(np.array(breaks, BREAK).view(np.recarray), np.array(closures, CLOSURE).view(np.recarray))


def at_top_speed(problem: Problem, travel: Travel, vehicles: Records) -> Travel:
    """Return travel at the fastest vehicle's speed, and set each vehicle's slowness and way from home."""
    fastest = max((v.speed_factor for v in problem.vehicles if v.available), default=1.0)
    vehicles.slowness[FIRST_ROUTE:] = [
        fastest / v.speed_factor if v.available else 1.0 for v in problem.vehicles
    ]
    for index, (own, vehicle) in enumerate(zip(vehicles[FIRST_ROUTE:], problem.vehicles, strict=True)):
        if vehicle.home is not None:
            length, time = problem.legs_of(index, np.array([vehicle.home]), np.array([vehicle.depot]))
            own.from_home, own.approach, own.approach_time = True, length[0], time[0]
            own.earliest_start = max(own.earliest_start, vehicle.shift_start + own.approach_time)
    return (
        travel if fastest == 1 else travel._replace(pace=travel.pace / fastest, times=travel.times / fastest)
    )


def with_setups(travel: Travel, terms: Records, vehicles: Records, stops: int) -> Travel:
    """Move set-up from `terms` into the table of times, which keeps the search quick.

    That is left undone if stops at one place differ in it, since a leg alone then does not tell what is paid.
    Nor is it done where speeds differ or driving is limited, as those concern the driving alone.
    """
    is_plain = (vehicles.slowness == 1) & (vehicles.max_driving == math.inf)
    if not (terms.setup.any() and travel.tabled and is_plain[FIRST_ROUTE:].all()):
        return travel
    times = travel.outgoing * travel.pace if travel.pace else travel.times
    setup, door = np.array(terms.setup), np.array(terms.door)
    moves = ((travel.outgoing > 0) | (times > 0)).reshape(-1, len(door), len(door)) & (door[:, None] != door)
    if (~moves[:, :stops, :stops] & (setup[:stops, None] != setup[:stops])).any():
        return travel
    times = times + (setup * moves).reshape(times.shape)
    terms.setup = 0.0
    return travel._replace(times=times, pace=0.0)


def is_intricate(terms: Records, vehicles: Records) -> bool:
    fleet = vehicles[FIRST_ROUTE:]
    rules = (
        terms.setup,
        terms.highest_rank,
        terms.lowest_rank,
        terms.max_ride < math.inf,
        terms.closure < terms.closure_end,
    )
    return any(rule.any() for rule in (*rules, fleet.slowness != 1, fleet.from_home, fleet.many_breaks))


def in_detail(instance: Instance) -> Instance:
    """The instance with every route priced in full."""
    return instance._replace(detailed=True, intricate=instance.intricate or instance.paired)


def forms_of(problem: Problem) -> tuple[list[Problem], list[int]]:
    """Return the problem in each of its forms, and the form of each day; see `records.Week`."""
    forms: dict[object, Problem] = {None: problem.at_its_easiest}
    form_of = [0] * (problem.period[-1].number + 1)
    varying = [stop for stop in problem.stops if stop.by_day]
    for day in problem.period:
        key = tuple(own.days.allows(day) for stop in varying for own in stop.by_day)
        forms[key] = forms.get(key) or problem.on(day)
        form_of[day.number] = list(forms).index(key)
    return list(forms.values()), form_of


def with_lateness(problem: Problem, order: Indices, instance: Instance, rate: float) -> Instance:
    """Widen windows and shifts to their caps, in place, and charge `rate` per unit of lateness."""
    _widen_windows(problem.at_its_easiest, order, instance.sites, instance.terms)
    for number, form in enumerate(forms_of(problem)[0] if problem.varies_by_day else ()):
        _widen_windows(form, order, instance.week.sites[number], instance.week.terms[number])
    for own, vehicle in zip(instance.vehicles[FIRST_ROUTE:], problem.vehicles, strict=True):
        closing = math.inf if vehicle.end_depot is None else problem.depots[vehicle.end_depot].hours.due
        if vehicle.shift_end < closing:
            own.end_grace = min(vehicle.max_overtime, closing - vehicle.shift_end)
            own.latest_end = vehicle.shift_end + own.end_grace
        own.overtime, own.late_rate = vehicle.max_overtime, rate
    return instance._replace(detailed=True, intricate=True)


def _widen_windows(problem: Problem, order: Indices, sites: Records, terms: Records) -> None:
    for site, index in enumerate(order.tolist()):
        if (stop := problem.stops[index]).max_late:
            ready, due = problem.start_windows(stop)[-1]
            if ready <= due + stop.max_late:
                terms.on_time[site], sites.due[site] = due, due + stop.max_late


def job_of(instance: Instance, site: int) -> tuple[int, ...]:
    """A site's pair, the pickup first, or the site alone."""
    partner = int(instance.terms["partner"][site]) if instance.paired else site
    if partner == site:
        return (site,)
    return (site, partner) if instance.terms["collects"][site] else (partner, site)


def with_partners(instance: Instance, sites: Sequence[int]) -> Sequence[int]:
    if not instance.paired:
        return sites
    partners = instance.terms["partner"][list(sites)].tolist()
    return list(dict.fromkeys(half for both in zip(sites, partners, strict=True) for half in both))
