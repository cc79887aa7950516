"""A Problem as the arrays that kernels read."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from routeswarm.model.data.fleet import Break
from routeswarm.model.data.legs import Floats, Indices
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.breaks import is_simple
from routeswarm.model.evaluation.faults import barred
from routeswarm.solver.effort import has_detailed_rules
from routeswarm.solver.engine.terms import (
    at_top_speed,
    forms_of,
    in_detail,
    is_intricate,
    site_terms,
    timetable,
    with_setups,
)
from routeswarm.solver.engine.travel_arrays import travel_tables
from routeswarm.solver.kernels.records import (
    FIRST_ROUTE,
    NEIGHBOUR,
    SITE,
    VEHICLE,
    Instance,
    Records,
    records,
)

NEAR = 64  # stops searched for routes to ruin
NEIGHBOURS = 64  # leaders and followers kept per stop

_NO_BREAK = Break(-math.inf, -math.inf, 0.0)
_MOST_POINTS = 10_000  # of a priority that adds up
_MOST_WORTH = 1e12  # sums of worths stay whole numbers in double precision


def build_instance(
    problem: Problem, order: Indices, locks: Mapping[int, int], preferred: Iterable[frozenset[int]]
) -> Instance:
    """`order` lists the problem's stops by site number; `locks` ties stops to vehicles.

    Vehicles are of different kinds if one of the `preferred` sets holds only one of them.
    Every vehicle costs its distance, and the neighbour lists are empty: see `Task` for both.
    """
    instance = _instance(problem.at_its_easiest, order, locks, preferred)
    return _with_forms(instance, problem, order, locks) if problem.varies_by_day else instance


def _with_forms(instance: Instance, problem: Problem, order: Indices, locks: Mapping[int, int]) -> Instance:
    """Return the instance with the hours and loads that its stops have on each day."""
    forms, form_of = forms_of(problem)
    scarcest = _scarcest(instance.demands, instance.pickups, instance.capacities, problem, order)
    sites = np.stack([_sites(form, order, locks) for form in forms]).view(np.recarray)
    demands, pickups = map(np.stack, zip(*(_loads(form, order) for form in forms), strict=True))
    sites.demand = demands[:, :, scarcest] if demands.size else 0.0
    week = instance.week._replace(
        varies=np.array([any(problem.stops[half].by_day for half in problem.job(stop)) for stop in order]),
        form_of=np.array(form_of, np.uint32),
        sites=sites,
        terms=np.stack([site_terms(form, order, scarcest) for form in forms]).view(np.recarray),
        demands=demands,
        pickups=pickups,
    )
    instance = instance._replace(week=week, timed=instance.timed or bool((sites.due < math.inf).any()))
    table = timetable(forms, order, week.terms, instance.vehicles)  # in which form 0 keeps its numbers
    instance = instance._replace(
        timetable=table, intricate=instance.intricate or week.terms.closure_end.any().item()
    )
    return in_detail(instance) if any(map(has_detailed_rules, forms)) else instance


def _loads(problem: Problem, order: Indices) -> tuple[Floats, Floats]:
    """Return what each site gets from the depot, and what is picked up there."""
    stops = [problem.stops[index] for index in order]
    nothing = [problem.amounts(())] * (len(problem.depots) + 1)
    demands = np.array([problem.from_depot(stop) for stop in stops] + nothing, np.float64)
    return demands, np.array([problem.amounts(stop.pickup) for stop in stops] + nothing, np.float64)


def _scarcest(demands: Floats, pickups: Floats, capacities: Floats, problem: Problem, order: Indices) -> int:
    """Return the kind of load that the quick tests see, which is the one that the fleet is shortest of."""
    carried = pickups[: len(order)][[problem.stops[index].collects for index in order]]
    shares = (demands.sum(0) + carried.sum(0)) / np.maximum(capacities.sum(0), 1e-9)
    return int(np.argmax(shares)) if shares.size else 0


def _instance(
    problem: Problem, order: Indices, locks: Mapping[int, int], preferred: Iterable[frozenset[int]]
) -> Instance:
    count, depots = len(order), len(problem.depots)
    sites = _sites(problem, order, locks)
    vehicles, kinds = _vehicles(problem, [*preferred, *(frozenset({v}) for v in locks.values())])
    demands, pickups = _loads(problem, order)
    capacities = np.array(
        [problem.amounts(())] * FIRST_ROUTE + [problem.capacity(v) for v in problem.vehicles]
    )
    scarcest = _scarcest(demands, pickups, capacities, problem, order)
    if demands.shape[1]:
        sites.demand, vehicles.capacity = demands[:, scarcest], capacities[:, scarcest]
    allowed = _allowed(problem, order, kinds, locks)
    travel = travel_tables(problem, np.r_[order + depots, np.arange(depots)])
    timed = bool((sites.due < math.inf).any() or np.isfinite(vehicles.latest_end[FIRST_ROUTE:]).any())
    terms = site_terms(problem, order, scarcest)
    travel = with_setups(at_top_speed(problem, travel, vehicles), terms, vehicles, count)
    instance = Instance(
        travel=travel,
        sites=sites,
        terms=terms,
        vehicles=vehicles,
        timetable=timetable([problem], order, [terms], vehicles),
        demands=demands,
        pickups=pickups,
        capacities=capacities.astype(np.float64),
        allowed=allowed,
        near=records((count, min(NEAR, count + 1)), NEIGHBOUR),
        leaders=records((count, NEIGHBOURS), NEIGHBOUR),
        followers=records((count, NEIGHBOURS), NEIGHBOUR),
        sort_keys=_sort_keys(problem, order, sites[:count], timed),
        stops=count,
        timed=timed,
        restricted=not allowed.all(),
        detailed=False,
        paired=bool(problem.partner),
        intricate=is_intricate(terms, vehicles),
        has_setups=bool(terms.setup.any()),
        leave_late=not problem.leave_at_shift_start,
        last_release=float(sites.release.max()),
    )
    return in_detail(instance) if instance.intricate or has_detailed_rules(problem) else instance


def _sites(problem: Problem, order: Indices, locks: Mapping[int, int]) -> Records:
    ranks = [
        (index in locks, max(problem.stops[half].priority for half in problem.job(index)))
        for index in order.tolist()
    ]
    worths = _additive_worths(ranks) if problem.priorities_add_up else _worths(ranks)
    rows = []
    for index, rank in zip(order.tolist(), ranks, strict=True):
        stop = problem.stops[index]
        windows = problem.start_windows(stop)
        first, second, last = windows[0], windows[:2][-1], windows[-1]
        due = last.due if last.ready <= last.due + 1e-9 else -math.inf
        rows.append((first.ready, due, stop.service, 0, first.due, second.ready, stop.release, worths[rank]))
    for depot in problem.depots:
        ready, due = depot.hours
        rows.append((ready, due, depot.service, 0, due, ready, 0, 0))
    rows.append((0, math.inf, 0, 0, math.inf, 0, 0, 0))
    return np.array(rows, SITE).view(np.recarray)


def _additive_worths(ranks: list[tuple[bool, float]]) -> dict[tuple[bool, float], float]:
    """Give worths that put locked stops first, then the sum of priorities, then the number of stops."""
    point = len(ranks) + 1.0
    worths = {rank: 1 + point * min(max(round(rank[1]), 0), _MOST_POINTS) for rank in ranks}
    of_a_lock = sum(worths[rank] for rank in ranks if not rank[0])
    return {rank: worth + of_a_lock * rank[0] for rank, worth in worths.items()}


def _worths(ranks: list[tuple[bool, float]]) -> dict[tuple[bool, float], float]:
    """Give each rank a worth above that of all lower stops together, as far as precision allows."""
    counts = sorted(Counter(ranks).items())
    steepest = _MOST_WORTH ** (1 / max(1, len(counts) - 1))
    exact = math.prod(count + 1 for _, count in counts[:-1]) <= _MOST_WORTH
    worths, worth = {}, 1.0
    for rank, count in counts:
        worths[rank] = worth
        worth = worth * (count + 1) if exact else float(math.ceil(worth * min(count + 1, steepest)))
    return worths


def _vehicles(problem: Problem, groups: Iterable[frozenset[int]]) -> tuple[Records, list[int]]:
    """The vehicles by route number, and the first vehicle of each kind."""
    count = len(problem.stops)
    vehicles = records(FIRST_ROUTE + len(problem.vehicles), VEHICLE)
    kinds: dict[tuple[object, ...], int] = {}
    firsts: list[int] = []
    rows, groups = [], set(groups)
    for index, vehicle in enumerate(problem.vehicles):
        named = index if vehicle.id in problem.required_vehicles else None
        key = (named, tuple(index in group for group in groups), problem.rules_of(index))
        if key not in kinds:
            kinds[key] = len(firsts)
            firsts.append(index)
        end, rest = vehicle.end_depot, (is_simple(vehicle.breaks) and vehicle.rest) or _NO_BREAK
        rows.append(
            {
                "kind": kinds[key],
                "depot": count + vehicle.depot,
                "end_site": count + (len(problem.depots) if end is None else end),
                "max_stops": count if vehicle.max_stops is None else min(count, vehicle.max_stops),
                "reload": vehicle.reload,
                "earliest_start": max(vehicle.shift_start, problem.depots[vehicle.depot].hours.ready),
                "latest_end": min(
                    vehicle.shift_end, math.inf if end is None else problem.depots[end].hours.due
                ),
                "max_duration": vehicle.max_duration,
                "max_distance": vehicle.max_distance,
                "max_driving": vehicle.max_driving,
                "break_earliest": rest.earliest,
                "break_latest": rest.latest,
                "break_duration": rest.duration,
            }
        )
    fleet = vehicles[FIRST_ROUTE:]
    fleet.capacity, fleet.rate, fleet.slowness = math.inf, 1.0, 1.0
    for name in rows[0] if rows else ():
        fleet[name] = [row[name] for row in rows]
    return vehicles, firsts


def _allowed(
    problem: Problem, order: Indices, kinds: list[int], locks: Mapping[int, int]
) -> NDArray[np.bool_]:
    allowed = np.ones((len(order), len(kinds)), np.bool_)
    suited: dict[object, NDArray[np.bool_]] = {}  # the kinds, by what a stop asks of them
    for site, index in enumerate(order.tolist()):
        for half in problem.job(index):
            stop = problem.stops[half]
            needs = (
                stop.skills,
                stop.required_vehicle,
                problem.zoning.strict_zone(half),
                stop.days,
                stop.patterns,
            )
            if any(needs):
                if needs not in suited:
                    suited[needs] = np.array([not barred(problem, half, problem.vehicles[v]) for v in kinds])
                allowed[site] &= suited[needs]
            if half in locks:
                allowed[site] &= np.array(kinds) == locks[half]
            if stop.pair and half not in problem.partner:
                allowed[site] = False
    return allowed


def _sort_keys(problem: Problem, order: Indices, sites: Records, timed: bool) -> Floats:
    """Return the orders in which removed stops go back, as keys in [0, 1]. Likelier ones are repeated."""
    depots = np.arange(len(problem.depots))[:, None]
    remoteness = problem.legs(depots, order[None, :] + len(problem.depots))[0].min(0)
    keys = [-sites.demand] * 3 + [-remoteness] * 2 + [remoteness]
    if timed:
        keys += [sites.due - sites.ready] * 2 + [sites.ready, -sites.due]
    return np.array([np.unique(key, return_inverse=True)[1] / max(1, len(key)) for key in keys], np.float64)
