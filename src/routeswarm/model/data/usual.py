"""Who usually serves each stop: as its list says, or as earlier days suggest."""

import math
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import EarlierVisit, Position, Stop
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem

_VOTERS = 5  # the nearest known places, which decide whose area a new place lies in
_MOST_REMEMBERED = 5  # places that a plan hands on to the next day, for each of its own stops


class Usual(NamedTuple):
    vehicles: frozenset[int]  # several if a driver has more than one; none if the driver is off
    source: Literal["given", "known", "area"]  # its `usual_vehicle`, visits to its place, or a guess


def _by_name(vehicles: Sequence[Vehicle]) -> dict[str, frozenset[int]]:
    """Return the vehicles under each id, driver and fleet row ("van" for "Van 2"), in that precedence."""
    by_row = _grouped((re.sub(r"[ -]\d+$", "", vehicle.id), index) for index, vehicle in enumerate(vehicles))
    by_id = _grouped((vehicle.id, index) for index, vehicle in enumerate(vehicles))
    return by_row | _grouped((vehicle.driver, index) for index, vehicle in enumerate(vehicles)) | by_id


def unknown_names(problem: Problem) -> list[str]:
    """Return the `usual_vehicle` of each stop for which the fleet has no such vehicle or driver."""
    known = {"", *_by_name(problem.vehicles)}
    return [stop.usual_vehicle for stop in problem.stops if stop.usual_vehicle.casefold() not in known]


def _grouped(named: Iterable[tuple[str, int]]) -> dict[str, frozenset[int]]:
    groups = defaultdict(set)
    for name, index in named:
        groups[name.casefold()].add(index)
    return {name: frozenset(group) for name, group in groups.items() if name}


def usual_vehicles(problem: Problem, guess: bool = False) -> dict[int, Usual]:
    """Return the usual vehicles of the stops that have any, among those available today.

    A stand-in gets the places of the driver whose vehicle they have taken. With `guess`, a new place gets
    the vehicle whose area it lies in.
    """
    named, owners = _by_name(problem.vehicles), _owners(problem)
    working = {index for index, vehicle in enumerate(problem.vehicles) if vehicle.available}
    visits = defaultdict(list)
    for visit in problem.earlier:
        visits[_place(visit)].append(visit)
    found, new = {}, []
    for index, stop in enumerate(problem.stops):
        if stop.usual_vehicle.casefold() in named:
            found[index] = Usual(named[stop.usual_vehicle.casefold()] & working, "given")
        elif visits and (here := visits.get(_place(visit_to(stop)))):
            own = [visit for visit in here if visit.name == stop.label] or here  # a door may have several
            votes = ((owners[visit.vehicle, visit.driver], visit.weight) for visit in own)
            found[index] = _winner(vote for vote in votes if vote[0].vehicles)
        elif guess and stop.position:
            new.append(index)
    for index, votes_nearby in _nearby(problem, new):
        winner = _winner((owners[visit.vehicle, visit.driver], weight) for visit, weight in votes_nearby)
        found[index] = Usual(winner.vehicles, "area")
    return {index: usual for index, usual in found.items() if usual.vehicles}


def _owners(problem: Problem) -> dict[tuple[str, str], Usual]:
    """Return today's vehicles for each vehicle and driver of earlier days. An area follows its driver."""
    fleet = {index: vehicle for index, vehicle in enumerate(problem.vehicles) if vehicle.available}
    by_id = _grouped((vehicle.id, index) for index, vehicle in fleet.items())
    by_driver = _grouped((vehicle.driver, index) for index, vehicle in fleet.items())
    earlier = {(visit.vehicle, visit.driver) for visit in problem.earlier}
    regulars = {driver.casefold() for _, driver in earlier if driver}
    owners = {}
    for id, driver in earlier:
        same = by_id.get(id.casefold(), frozenset())
        drivers = {fleet[index].driver.casefold() for index in same} - {""}
        if driver.casefold() in by_driver:
            owners[id, driver] = Usual(by_driver[driver.casefold()], "known")
        elif not (driver and drivers):
            owners[id, driver] = Usual(same, "known")
        else:
            owners[id, driver] = Usual(frozenset() if drivers & regulars else same, "area")
    return owners


def _winner(votes: Iterable[tuple[Usual, float]]) -> Usual:
    totals: dict[Usual, float] = defaultdict(float)
    for usual, weight in votes:
        totals[usual] += weight
    return max(totals, key=totals.__getitem__, default=Usual(frozenset(), "known"))


def _place(visit: EarlierVisit) -> Hashable:
    """Return what a place is recognised by on another day: its position to about a metre, or its name."""
    if visit.position is None:
        return visit.name.casefold()
    return round(visit.position.x, 5), round(visit.position.y, 5)


def _nearby(problem: Problem, stops: Sequence[int]) -> Iterator[tuple[int, list[tuple[EarlierVisit, float]]]]:
    """Yield each stop with the earlier visits nearest to it, and a weight that falls with their distance."""
    visits = [visit for visit in problem.earlier if visit.position] if stops else []
    if not visits:
        return
    known = on_plane(problem, [visit.position for visit in visits])
    count = min(_VOTERS, len(visits))
    east, north = np.ascontiguousarray(known.T)
    points = on_plane(problem, [problem.stops[stop].position for stop in stops])
    for stop, (x, y) in zip(stops, points, strict=True):
        squares = (east - x) ** 2 + (north - y) ** 2
        nearest = np.argpartition(squares, count - 1)[:count].tolist()
        yield stop, [(visits[at], visits[at].weight / (math.sqrt(squares[at]) + 1e-9)) for at in nearest]


def on_plane(problem: Problem, positions: Sequence[Position | None]) -> np.ndarray:
    """Return positions, none of which is missing, as points on a plane whose two axes have one scale."""
    points = np.array(positions, np.float64).reshape(-1, 2)
    anchor = next((place.position for place in problem.places if place.position), None)
    if problem.coordinates == "geographic" and anchor:
        points[:, 0] = ((points[:, 0] - anchor.x + 180) % 360 - 180) * math.cos(math.radians(anchor.y))
    return points


def visit_to(stop: Stop, vehicle: Vehicle | None = None) -> EarlierVisit:
    id, driver = (vehicle.id, vehicle.driver) if vehicle else ("", "")
    return EarlierVisit(stop.label, stop.position, id, driver)


def following(problem: Problem, plan: Plan) -> Problem:
    """Return the problem with the plan's visits as earlier ones, and those that the plan knew elsewhere."""
    before = plan.problem
    visits = [visit_to(before.stops[s], before.vehicles[v]) for s, v in plan.vehicle_of.items()]
    seen = set(map(_place, visits))
    visits += [visit for visit in before.earlier if _place(visit) not in seen]
    return replace(problem, earlier=tuple(visits[: _MOST_REMEMBERED * max(200, len(before.stops))]))


def kept_share(plan: Plan) -> float | None:
    """Return the share of served stops that are with their usual driver, or None if none has one today."""
    usual = {stop: each for stop, each in usual_vehicles(plan.problem).items() if each.source != "area"}
    kept = [vehicle in usual[stop].vehicles for stop, vehicle in plan.vehicle_of.items() if stop in usual]
    return sum(kept) / len(kept) if kept else None
