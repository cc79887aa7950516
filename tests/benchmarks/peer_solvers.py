"""PyVRP, OR-Tools, VROOM and commiv on a RouteSwarm problem. Each imports its library only when it runs.

Their clocks start once the model is built, so the whole limit goes to their search.
"""

import dataclasses
import math
import time
from collections import defaultdict
from datetime import timedelta
from functools import partial

import numpy as np

from routeswarm.bench.runs import Attempt, RunFailed
from routeswarm.model.data.plan import RELOAD, Route
from routeswarm.travel.straight import Plane

ENDLESS = 2**31 - 1
TRIAL_SHARE = 0.15  # of the limit: a trial of commiv that takes so long tells its speed


class Scaled:
    """The problem in the whole numbers that all the peers need.

    Rounded distances carry over exactly. Others go in thousandths, with times rounded up so that a
    peer's plan is also on time in double precision.
    """

    def __init__(self, problem):
        places = np.arange(len(problem.places))
        distance, drive = problem.legs(places[:, None], places[None, :])
        others = [place.service for place in problem.places]
        others += [end for stop in problem.stops for end in problem.start_windows(stop)[0] if end < math.inf]
        numbers = np.concatenate([distance.ravel(), drive.ravel(), others])
        exact = isinstance(problem.travel, Plane) and problem.travel.rounding == "exact"
        whole = (s for s in (1, 10) if np.allclose(numbers * s, np.rint(numbers * s), rtol=0, atol=1e-6))
        self.scale = 1000 if exact else next(whole, 1000)
        self.distance = np.rint(distance * self.scale).astype(np.int64)
        self.drive = np.ceil(drive * self.scale - 1e-6).astype(np.int64)

    def __call__(self, amount):
        return ENDLESS if amount == math.inf else round(amount * self.scale)

    def each(self, amounts):
        return [self(amount) for amount in amounts]


def is_plain(problem):
    """One depot, one kind of load and of vehicle, and no rule but capacity, windows and pairs."""
    first = problem.vehicles[0]
    plain = type(first)(id="", capacity=first.capacity)
    return (
        len(problem.depots) == len(first.capacity) == 1
        and all(dataclasses.replace(vehicle, id="") == plain for vehicle in problem.vehicles)
        and not any(stop.release or stop.skills for stop in problem.stops)
    )


def _read_plain(instance):
    problem = instance.read()
    if not is_plain(problem):
        raise RunFailed("not run: this script gives it only capacities and windows at one depot")
    return problem, Scaled(problem)


def solve_pyvrp(instance, settings):
    """Default parameters, on the model that `pyvrp.read` builds from such files."""
    import pyvrp

    problem = instance.read()
    scaled = Scaled(problem)
    kinds = defaultdict(list)
    for index, vehicle in enumerate(problem.vehicles):
        kinds[dataclasses.replace(vehicle, id="")].append(index)
    data = _pyvrp_data(problem, scaled, kinds)
    out_of_time, trace = pyvrp.stop.MaxRuntime(settings.seconds), []

    def stop(best):
        if best < 2**62 and (not trace or best / scaled.scale < trace[-1][1]):
            trace.append((round(time.perf_counter() - began, 4), best / scaled.scale))
        return out_of_time(best)

    began = time.perf_counter()
    result = pyvrp.solve(data, stop, seed=settings.seed, collect_stats=False)
    seconds = time.perf_counter() - began
    free = [iter(vehicles) for vehicles in kinds.values()]
    singles, pairs = _singles(problem), list(problem.halves.values())

    def stop_of(visit):
        if visit.is_shipment():
            return pairs[visit.idx][visit.is_delivery()]
        return singles[visit.idx] if visit.is_client() else RELOAD

    routes = tuple(
        Route(next(free[route.vehicle_type()]), tuple(map(stop_of, route))[1:-1])
        for route in result.best.routes()
    )
    return Attempt(routes, seconds, tuple(trace))


def _singles(problem):
    return [index for index in range(len(problem.stops)) if index not in problem.partner]


def _pyvrp_data(problem, scaled, kinds):
    import pyvrp

    profiles = list(dict.fromkeys(kind.skills for kind in kinds))
    distances = []
    for skills in profiles:
        barred = [problem.place_of(i) for i, stop in enumerate(problem.stops) if not stop.skills <= skills]
        table = scaled.distance.copy()
        table[barred, :] = table[:, barred] = pyvrp.constants.MAX_VALUE
        np.fill_diagonal(table, 0)
        distances.append(table)

    def window(ready, due):
        return {"tw_early": scaled(ready)} | ({"tw_late": scaled(due)} if due < math.inf else {})

    def vehicle_type(kind, count):
        if kind.end_depot is None or kind.cost_per_km % 1:
            raise RunFailed("not run: this script gives it no open routes or fractional rates")
        limits = {"shift_duration": kind.max_duration, "max_distance": kind.max_distance}
        return pyvrp.VehicleType(
            count,
            scaled.each(problem.capacity(kind)),
            start_depot=kind.depot,
            end_depot=kind.end_depot,
            fixed_cost=scaled(kind.fixed_cost),
            unit_distance_cost=round(kind.cost_per_km) if problem.has_costs else 1,
            profile=profiles.index(kind.skills),
            reload_depots=[kind.depot] if kind.reload else [],
            **window(*problem.depots[kind.depot].hours),
            **{name: scaled(limit) for name, limit in limits.items() if limit < math.inf},
        )

    clients = [
        pyvrp.Client(
            problem.place_of(index),
            delivery=scaled.each(problem.amounts(stop.demand)),
            service_duration=scaled(stop.service),
            release_time=scaled(stop.release),
            **window(*problem.start_windows(stop)[0]),
        )
        for index, stop in enumerate(problem.stops)
        if index not in problem.partner
    ]

    def half(name, index):
        stop = problem.stops[index]
        own = {"location": problem.place_of(index), "service_duration": scaled(stop.service)}
        return {
            f"{name}_{key}": value for key, value in (own | window(*problem.start_windows(stop)[0])).items()
        }

    shipments = [
        pyvrp.Shipment(amount=scaled.each(problem.carried(a)), **half("pickup", a), **half("delivery", b))
        for a, b in problem.halves.values()
    ]
    return pyvrp.ProblemData(
        [pyvrp.Location(*(place.position or (0, 0))) for place in problem.places],
        clients,
        [pyvrp.Depot(i, service_duration=scaled(depot.service)) for i, depot in enumerate(problem.depots)],
        [vehicle_type(kind, len(vehicles)) for kind, vehicles in kinds.items()],
        distances,
        [scaled.drive] * len(profiles),
        shipments=shipments,
    )


def solve_ortools(instance, settings):
    """Parallel cheapest insertion, then guided local search; tables are native, without callbacks."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    problem, scaled = _read_plain(instance)
    if problem.partner:
        raise RunFailed("not run: this script gives it no pairs")
    manager = pywrapcp.RoutingIndexManager(len(problem.places), len(problem.vehicles), 0)
    model = pywrapcp.RoutingModel(manager)
    _ortools_rules(problem, scaled, manager, model)
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.time_limit.FromMilliseconds(round(settings.seconds * 1000))
    began = time.perf_counter()
    found = model.SolveWithParameters(search)
    seconds = time.perf_counter() - began
    if found is None:
        raise RunFailed("no plan within the time limit", seconds)
    routes = []
    for vehicle in range(len(problem.vehicles)):
        visits, index = [], model.Start(vehicle)
        while not model.IsEnd(index := found.Value(model.NextVar(index))):
            visits.append(manager.IndexToNode(index) - 1)
        if visits:
            routes.append(Route(vehicle, tuple(visits)))
    return Attempt(tuple(routes), seconds)


def _ortools_rules(problem, scaled, manager, model):
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(scaled.distance.tolist()))
    demands = model.RegisterUnaryTransitVector([0, *(scaled(stop.demand[0]) for stop in problem.stops)])
    model.AddDimension(demands, 0, scaled(problem.vehicles[0].capacity[0]), True, "load")
    services = np.array(scaled.each(place.service for place in problem.places))
    opening, closing = scaled.each(problem.depots[0].hours)
    transits = model.RegisterTransitMatrix((scaled.drive + services[:, None]).tolist())
    model.AddDimension(transits, closing, closing, False, "time")
    clock = model.GetDimensionOrDie("time")
    for vehicle in range(len(problem.vehicles)):
        clock.CumulVar(model.Start(vehicle)).SetMin(opening)
    for node, stop in enumerate(problem.stops, 1):
        index = manager.NodeToIndex(node)
        clock.CumulVar(index).SetRange(*scaled.each(problem.start_windows(stop)[0]))
        # Where the fleet is tight, this lets the search start from a plan that still lacks some stops.
        model.AddDisjunction([index], 100 * int(scaled.distance.max()))


def solve_vroom(instance, settings, level=5):
    """Exploration level 5 is the default of its command line. It may finish early, or late."""
    import vroom

    problem, scaled = _read_plain(instance)
    model = vroom.Input()
    model.set_durations_matrix("car", scaled.drive)
    model.set_costs_matrix("car", scaled.distance)
    hours = vroom.TimeWindow(*scaled.each(problem.depots[0].hours))
    for index, vehicle in enumerate(problem.vehicles):
        capacity = scaled.each(vehicle.capacity)
        model.add_vehicle(vroom.Vehicle(index, start=0, end=0, capacity=capacity, time_window=hours))

    def step(kind, index, **loads):
        stop = problem.stops[index]
        windows = [vroom.TimeWindow(*scaled.each(problem.start_windows(stop)[0]))]
        return kind(index + 1, index + 1, default_service=scaled(stop.service), time_windows=windows, **loads)

    for index in _singles(problem):
        model.add_job(step(vroom.Job, index, delivery=scaled.each(problem.stops[index].demand)))
    for both in problem.halves.values():
        amount = vroom.Amount(scaled.each(problem.carried(both[0])))
        model.add_shipment(*(step(vroom.ShipmentStep, index) for index in both), amount)
    began = time.perf_counter()
    found = model.solve(level, nb_threads=1, timeout=timedelta(seconds=settings.seconds))
    seconds = time.perf_counter() - began
    steps = found.routes
    routes = tuple(
        Route(int(vehicle), tuple(int(node) - 1 for node in own["location_index"]))
        for vehicle, own in steps[steps["type"].isin(["job", "pickup", "delivery"])].groupby("vehicle_id")
    )
    return Attempt(routes, seconds)


def solve_commiv(instance, settings):
    """It cools by iterations, so untimed trials find how many of them fit into the limit."""
    import commiv

    problem, scaled = _read_plain(instance)
    if problem.partner:
        raise RunFailed("not run: this script gives it no pairs")
    search = _commiv_search(commiv, problem, scaled)

    def timed(iterations):
        began = time.perf_counter()
        return search(seed=settings.seed, iters=iterations), time.perf_counter() - began

    setup, iterations = timed(1)[1], 1000
    while (trial := timed(iterations)[1] - setup) < TRIAL_SHARE * settings.seconds:
        iterations *= 2
    found, seconds = timed(max(1, round(iterations * (settings.seconds - setup) / trial)))
    if len(found.routes) > len(problem.vehicles):
        raise RunFailed("more routes than there are vehicles", seconds)
    routes = (Route(vehicle, tuple(node - 1 for node in nodes)) for vehicle, nodes in enumerate(found.routes))
    return Attempt(tuple(routes), seconds)


def _commiv_search(commiv, problem, scaled):
    demands = [0, *(scaled(stop.demand[0]) for stop in problem.stops)]
    loads = scaled.distance, demands, scaled(problem.vehicles[0].capacity[0])
    if not any(stop.windows for stop in problem.stops):
        return partial(commiv.solve_cvrp, *loads)
    windows = [problem.depots[0].hours, *(problem.start_windows(stop)[0] for stop in problem.stops)]
    ready, due = (scaled.each(ends) for ends in zip(*windows, strict=True))
    services = scaled.each(place.service for place in problem.places)
    # It has one table for distance and time. Times are rounded up, so that its plan is on time.
    return partial(commiv.solve_vrptw, scaled.drive, *loads[1:], ready, due, services)
