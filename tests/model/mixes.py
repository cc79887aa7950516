"""Small random problems that mix every rule, and the slow, obvious way to find a stop's places."""

import math
import random
from dataclasses import replace

import numpy as np

from routeswarm.model.data.days import Days, period_of
from routeswarm.model.data.fleet import Break, Vehicle
from routeswarm.model.data.places import FIRST, LAST, Depot, OnDays, Stop, Window
from routeswarm.model.data.plan import RELOAD, Plan, Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import schedule_route
from routeswarm.model.units import Units
from routeswarm.model.week.spreading import spread
from routeswarm.travel.matrix import Matrix

_RARER = ("pair", "ride", "late", "over", "rank", "setup", "required", "speed", "home")


def mixed_problem(seed, count=9):
    rng = random.Random(seed)

    def maybe(low, high, otherwise, chance=0.3):
        return rng.randint(low, high) if rng.random() < chance else otherwise

    def skills(chance):
        return frozenset(skill for skill in ("cold", "lift") if rng.random() < chance)

    def stop(index):
        edges = sorted(rng.sample(range(90), 4))
        return Stop(
            id=f"s{index}",
            matrix_row=index + 2,
            service=rng.randint(0, 8),
            demand=(rng.randint(0, 7), rng.randint(0, 3)),
            pickup=(maybe(1, 8, 0),),
            windows=(Window(*edges[:2]), Window(*edges[2:]))[rng.randint(0, 2) :],
            release=maybe(1, 50, 0, 0.2),
            priority=maybe(1, 2, 0),
            skills=skills(0.1),
        )

    def vehicle(index):
        rest = Break(start := rng.randint(10, 50), start + rng.randint(0, 10), rng.randint(1, 10))
        return Vehicle(
            id=f"v{index}",
            capacity=(rng.randint(5, 16), rng.randint(2, 9)),
            depot=rng.randint(0, 1),
            end_depot=rng.choice([0, 1, None]),
            shift_start=maybe(1, 30, 0),
            shift_end=maybe(40, 100, math.inf),
            max_duration=maybe(15, 60, math.inf),
            max_distance=maybe(15, 50, math.inf),
            max_stops=maybe(1, 3, None, 0.15),
            fixed_cost=maybe(1, 30, 0),
            cost_per_km=maybe(1, 3, 0),
            cost_per_hour=maybe(30, 90, 0),
            skills=skills(0.5),
            rest=rest if rng.random() < 0.4 else None,
            reload=rng.random() < 0.4,
            available=rng.random() < 0.9,
        )

    def table():
        size = range(count + 2)
        return np.array([[maybe(1, 14, math.inf, 0.98) for _ in size] for _ in size], float)

    return Problem(
        stops=tuple(map(stop, range(count))),
        depots=tuple(
            Depot(
                id=f"d{i}",
                matrix_row=i,
                service=maybe(1, 4, 0),
                hours=Window(maybe(1, 9, 0), maybe(50, 99, 200)),
            )
            for i in range(2)
        ),
        vehicles=tuple(map(vehicle, range(3))),
        travel=Matrix(table(), table()),
        coordinates="none",
        units=Units(load=("kg", "m3")),
        due_is_finish=rng.random() < 0.2,
        leave_at_shift_start=rng.random() < 0.3,
    )


def with_rarer_rules(problem, seed):
    """Pairs, rides, lateness, ranks, set-up, required vehicles, speeds and homes, each now and then."""
    rng = random.Random(f"rules {seed}")
    used = {rule for rule in _RARER if rng.random() < 0.5}

    def maybe(rule, chance, **changes):
        return changes if rule in used and rng.random() < chance else {}

    def sooner(windows):
        return tuple(Window(ready / 3, due / 3) for ready, due in windows)

    stops = [
        replace(
            stop,
            **maybe("late", 0.6, max_late=rng.randint(1, 25), windows=sooner(stop.windows)),
            **maybe("rank", 0.5, rank=rng.choice([FIRST, LAST, 1, 2, 2, 3])),
            **maybe("setup", 0.6, setup=rng.randint(1, 5)),
            **maybe("required", 0.2, required_vehicle=rng.choice(problem.vehicles).id),
        )
        for stop in problem.stops
    ]
    for first in range(0, len(stops) - 1, 2):
        if maybe("pair", 0.8, pair=True) or maybe("ride", 0.8, pair=True):
            take, bring = sorted(stops[first : first + 2], key=lambda stop: max(stop.windows, default=(50,)))
            ride = maybe("ride", 0.8, max_ride=rng.randint(5, 30))
            own = take.demand if rng.random() < 0.2 else ()
            stops[first] = replace(take, pair=str(first), collects=True, demand=own, pickup=bring.demand)
            stops[first + 1] = replace(bring, pair=str(first), priority=take.priority, **ride)
    vehicles = (
        replace(
            vehicle,
            **maybe(
                "over",
                0.7,
                max_overtime=rng.randint(1, 30),
                shift_end=vehicle.shift_start + rng.randint(20, 70),
            ),
            **maybe("speed", 0.6, speed_factor=rng.choice([0.5, 0.8, 2])),
            **maybe("home", 0.6, home=1 - vehicle.depot),
        )
        for vehicle in problem.vehicles
    )
    problem = replace(problem, stops=tuple(stops), vehicles=tuple(vehicles))
    return with_zones(problem, seed) if rng.random() < 0.4 else problem


def with_zones(problem, seed):
    """Strict zones: shared, nobody's or a taken-out vehicle's. Spares pay a price, so there are none."""
    rng = random.Random(f"zones {seed}")
    choices = [("none",), ("N",), ("N",), ("S",), ("N", "S")]
    return replace(
        problem,
        stops=tuple(replace(stop, zone=rng.choice(["", "N", "n", "S", "W"])) for stop in problem.stops),
        vehicles=tuple(replace(v, zones=frozenset(rng.choice(choices))) for v in problem.vehicles),
    )


def with_long_days(problem, seed):
    """Up to four windows, up to three breaks with one or two windows each, and limits on driving."""
    rng = random.Random(f"long {seed}")

    def windows(count, low, high):
        edges = sorted(rng.sample(range(low, high), 2 * count))
        return tuple(map(Window, edges[::2], edges[1::2]))

    def breaks():
        spans = range(0, 22 * rng.randint(0, 3), 22)
        return [Break.within(windows(rng.choice([1, 1, 2]), at, at + 22), rng.randint(1, 6)) for at in spans]

    stops = (
        replace(s, windows=windows(rng.randint(3, 4), 0, 90)) if rng.random() < 0.5 else s
        for s in problem.stops
    )
    vehicles = (
        replace(vehicle, max_driving=rng.choice([math.inf, rng.randint(12, 40)])).with_breaks(breaks())
        for vehicle in problem.vehicles
    )
    return replace(problem, stops=tuple(stops), vehicles=tuple(vehicles))


def with_shared_doors(problem, seed):
    """The stops crowd at three places, one of them a depot's, and differ in their set-up."""
    rng = random.Random(f"doors {seed}")
    doors = [*problem.stops[:2], *problem.stops[:2], problem.depots[0]]
    stops = (
        replace(stop, position=door.position, matrix_row=door.matrix_row, setup=rng.choice([0, 2, 5, 12]))
        for stop, door in zip(problem.stops, rng.choices(doors, k=len(problem.stops)), strict=True)
    )
    return replace(problem, stops=tuple(stops))


def with_classes(problem, seed):
    """Lorries go the long way to some places and cannot reach others. Bicycles differ on all legs.

    Tables that keep the triangle inequality still do.
    """
    rng, rows = np.random.default_rng(seed), np.arange(len(problem.places))
    distance, time = problem.legs(rows[:, None], rows)
    longer = rng.choice([0, 3, 7, math.inf], len(rows), p=[0.5, 0.2, 0.1, 0.2]) * 1.0
    longer[: len(problem.depots)] = 0
    detours = longer[:, None] + longer
    profiles = {
        "lorry": Matrix(distance + detours, time + detours),
        "bicycle": Matrix(distance * 0.8, time * 1.5),
    }
    kinds = rng.permutation(["", "lorry", str(rng.choice(["lorry", "bicycle"]))]).tolist()
    return replace(
        problem.with_places([replace(place, matrix_row=row) for row, place in enumerate(problem.places)]),
        vehicles=tuple(replace(v, profile=kinds[at % 3]) for at, v in enumerate(problem.vehicles)),
        travel=Matrix(distance, time, profiles=profiles),
    )


def as_week(problem, seed, length, first=None):
    """Stops get days, visits, gaps, patterns, and hours and loads by day. Vehicles get days off."""
    rng, numbers = random.Random(f"week {seed}"), range(1, length + 1)

    def some_days(chance):
        return Days(
            numbers=frozenset(rng.sample(numbers, rng.randint(1, length) if rng.random() < chance else 0))
        )

    def weekly(stop):
        ready = rng.randint(0, 60)
        other = OnDays(some_days(1), (Window(ready, ready + 40),), service=rng.randint(0, 5))
        other = other if stop.pair else other._replace(demand=(rng.randint(0, 9), 1))
        patterns = tuple(frozenset(rng.sample(numbers, 2)) for _ in range(2))
        return replace(
            stop,
            days=some_days(0.3),
            visits=rng.choice([1, 1, 2, 2, 3]),
            min_gap=rng.choice([0, 1, 2]),
            patterns=patterns if rng.random() < 0.15 else (),
            by_day=(other,) if rng.random() < 0.3 else (),
        )

    vehicles = tuple(replace(vehicle, days=some_days(0.3)) for vehicle in problem.vehicles)
    stops = tuple(map(weekly, problem.stops))
    return spread(replace(problem, stops=stops, vehicles=vehicles, period=period_of(length, first)))


def every_place(plan, stop):
    """The schedule of every sound route that an unserved stop, with its pair, could be put into."""
    problem, routes, job = plan.problem, dict(plan.routes), plan.problem.job(stop)
    for vehicle in sorted(set(range(len(problem.vehicles))) - plan.locked_routes):
        visits = routes.get(vehicle, ())
        options = [
            (*visits[:at], job[0], *visits[at:later], *job[1:], *visits[later:])
            for at in range(len(visits) + 1)
            for later in range(at, len(visits) + 1 if job[1:] else at + 1)
        ]
        if visits:
            options += [(*job, RELOAD, *visits), (*visits, RELOAD, *job)]
            options += [
                (*visits[:at], RELOAD, *job, *visits[at:]) for at, v in enumerate(visits) if v == RELOAD
            ]
        timed = (schedule_route(problem, Route(vehicle, option)) for option in options)
        yield from (route for route in timed if not route.broken)


def part_planned(seed):
    """Some of the stops, each put in a random sound place."""
    rng, plan = random.Random(seed), Plan(mixed_problem(seed))
    for stop in range(6):
        if places := list(every_place(plan, stop)):
            route = rng.choice(places).route
            plan = Plan(plan.problem, (*(r for r in plan.routes if r.vehicle != route.vehicle), route))
    return plan
