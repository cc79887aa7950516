"""A set-up: all that stays the same from day to day. As a file, it is a project without stops."""

import math
from collections import Counter
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Any, Self

import msgspec

from routeswarm.formats.project import Project, schema
from routeswarm.formats.tables.cells.numbers import conversion
from routeswarm.formats.tables.problem.fleet.required import with_names_settled
from routeswarm.formats.tables.problem.fleet.zones import with_zone_column
from routeswarm.model.data.days import ANY_DAY, Day, Days
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.given import Given
from routeswarm.model.data.places import ANY_TIME, Depot, Window
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Lookup, Problem
from routeswarm.model.data.zones import with_others_kept_out, zone_key
from routeswarm.model.errors import InputError
from routeswarm.model.units import Units
from routeswarm.model.week.spreading import folded
from routeswarm.travel.matrix import Matrix
from routeswarm.travel.roads import Roads, RoadSource
from routeswarm.travel.straight import GreatCircle, Plane, metres_between

AIMS = ("objective", "balance", "use_all_vehicles", "margin", "cluster")  # the settings that set-ups hold
_REACH_METRES = 300_000


class _Defaults(msgspec.Struct):
    service: schema.Amount = 0.0


@dataclass(frozen=True, kw_only=True)
class Setup:
    model: Problem  # without stops, and on straight lines. Its name is the set-up's.
    source: RoadSource | None = None
    service: float = 0.0  # for stops that give none
    settings: Mapping[str, Any] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.model.name

    @property
    def shift(self) -> Window:
        """The shift that all its vehicles work, if there is one."""
        shifts = set(map(_shift_of, self.model.vehicles))
        return shifts.pop() if len(shifts) == 1 else ANY_TIME

    @classmethod
    def of(cls, problem: Problem, name: str) -> Self:
        travel = problem.travel
        model = Problem(
            name=name,
            stops=(),
            depots=tuple(replace(depot, extra=(), matrix_row=None) for depot in problem.depots),
            vehicles=_morning_fleet(problem),
            travel=travel.straight if isinstance(travel, Roads) else _straight(problem),
            coordinates=problem.coordinates,
            units=replace(problem.units, date=None, weekday=None),
            due_is_finish=problem.due_is_finish,
            leave_at_shift_start=problem.leave_at_shift_start,
            lookup=Lookup(file=problem.lookup.file),
            outlines=problem.outlines,
        )
        return cls(model=model, source=travel.source if isinstance(travel, Roads) else None)

    @classmethod
    def from_project(cls, project: Project) -> Self:
        try:
            given = msgspec.convert(project.settings, _Defaults)
        except msgspec.ValidationError as error:
            raise InputError(f"The set-up is damaged ({error}).") from error
        settings = {
            key: value for key, value in project.settings.items() if key not in given.__struct_fields__
        }
        problem = project.plan.problem
        service = given.service or _usual_service(problem)
        return replace(cls.of(problem, problem.name), service=service, settings=settings)

    def named(self, name: str) -> Self:
        return replace(self, model=replace(self.model, name=name))

    def with_address_file(self, file: Path | None) -> Self:
        return replace(self, model=replace(self.model, lookup=Lookup(file=file)))

    def as_project(self) -> Project:
        model, settings = self.model, dict(self.settings)
        if self.source and isinstance(model.travel, GreatCircle):
            model = replace(model, travel=Roads(source=self.source, straight=model.travel))
        if self.service:
            settings["service"] = self.service
        return Project(Plan(model), settings)

    def suits(self, problem: Problem) -> bool:
        """Return whether a depot is within reach of some place of the problem, or none has a position."""
        there = [place.position for place in problem.places if place.position]
        homes = (depot.position for depot in self.model.depots if depot.position)
        return not there or any(metres_between(home, there).min() < _REACH_METRES for home in homes)


def unused_name(wanted: str, taken: Container[str]) -> str:
    return next(name for n in count(1) if (name := wanted + f" {n}" * (n > 1)) not in taken)


def _morning_fleet(problem: Problem) -> tuple[Vehicle, ...]:
    """Return the vehicles as they set out, since a breakdown is not remembered.

    Of a week's vehicles each is returned once, with its weekdays but without dates.
    """
    if problem.period:
        fleet = (replace(each, days=Days(each.days.weekdays)) for each in folded(problem).vehicles)
        return tuple({(vehicle.id, vehicle.days): vehicle for vehicle in reversed([*fleet])}.values())[::-1]
    if not (under_way := problem.under_way):
        return problem.vehicles
    return tuple(
        replace(vehicle, available=True)
        if under_way.log(index).events or problem.given.get(index, Given()).visits
        else vehicle
        for index, vehicle in enumerate(problem.vehicles)
    )


def _usual_service(problem: Problem) -> float:
    """Return the service time that more than half of the stops take, if there is one."""
    counts = Counter(stop.service for stop in problem.stops)
    return next((service for service, stops in counts.items() if 2 * stops > len(problem.stops)), 0.0)


def _straight(problem: Problem) -> GreatCircle | Plane:
    if isinstance(problem.travel, GreatCircle | Plane):
        return problem.travel
    return Plane() if problem.coordinates == "plane" else GreatCircle()


def with_defaults(problem: Problem, service: float = 0.0, shift: Window = ANY_TIME) -> Problem:
    """Give the service time to the stops that have none, and the shift to the vehicles that have none."""
    if service:
        stops = tuple(stop if stop.service else replace(stop, service=service) for stop in problem.stops)
        problem = replace(problem, stops=stops)
    if shift != ANY_TIME:
        vehicles = tuple(
            vehicle
            if _shift_of(vehicle) != ANY_TIME
            else replace(vehicle, shift_start=shift.ready, shift_end=shift.due)
            for vehicle in problem.vehicles
        )
        problem = replace(problem, vehicles=vehicles)
    return problem


def _shift_of(vehicle: Vehicle) -> Window:
    return Window(vehicle.shift_start, vehicle.shift_end)


def lacks_hours(problem: Problem) -> bool:
    limited = any(
        _shift_of(vehicle) != ANY_TIME or vehicle.max_duration < math.inf for vehicle in problem.vehicles
    )
    return not (limited or any(depot.hours != ANY_TIME for depot in problem.depots))


def equipped(problem: Problem, model: Problem) -> Problem:
    """Give the problem the model's rules, and its depots and vehicles where it has none of its own."""
    problem = replace(
        problem,
        depots=problem.depots or model.depots,
        outlines=problem.outlines or model.outlines,
        due_is_finish=problem.due_is_finish or model.due_is_finish,
        leave_at_shift_start=problem.leave_at_shift_start or model.leave_at_shift_start,
        units=replace(problem.units, clock=problem.units.clock or model.units.clock),
    )
    if problem.vehicles:
        drawn = {zone_key(outline.name) for outline in model.outlines} - {*problem.zoning.of_fleet}
        return with_zone_column(
            replace(problem, vehicles=zoned_like(problem.vehicles, model.vehicles, drawn))
        )
    homes = [] if isinstance(problem.travel, Matrix) else [depot for depot in model.depots if depot.is_home]
    depots = (*problem.depots, *(home for home in homes if home not in problem.depots))
    model = model if problem.period else replace(model, vehicles=_fleet_of_day(model.vehicles, problem.units))
    return with_names_settled(_with_fleet(replace(problem, depots=depots), model))


def zoned_like(
    vehicles: Sequence[Vehicle], others: Sequence[Vehicle], zones: Container[str]
) -> tuple[Vehicle, ...]:
    """Hand out the zones with these keys as among the other vehicles, by the driver's name or else by id."""
    by_id, by_driver = {each.id: each for each in others}, {each.driver: each for each in others}
    at_work = {vehicle.driver for vehicle in vehicles} - {""}

    def revised(vehicle: Vehicle) -> Vehicle:
        model = by_driver.get(vehicle.driver) if vehicle.driver else None
        if not model and (same := by_id.get(vehicle.id)) and same.driver not in at_work:
            model = same
        if not model:
            return vehicle
        changes: dict[str, Any] = {
            name: frozenset(zone for zone in getattr(vehicle, name) if zone_key(zone) not in zones)
            | {zone for zone in getattr(model, name) if zone_key(zone) in zones}
            for name in ("zones", "preferred_zones")
        }
        return replace(vehicle, **changes)

    return with_others_kept_out(vehicles, [*map(revised, vehicles)])


def _fleet_of_day(fleet: Sequence[Vehicle], units: Units) -> tuple[Vehicle, ...]:
    """Return each vehicle once, as it works on the list's weekday. One that is off then is taken out."""
    if not any(vehicle.days for vehicle in fleet):
        return tuple(fleet)
    weekday = units.date.weekday() if units.date else units.weekday
    chosen: dict[str, Vehicle] = {}
    for vehicle in fleet:
        works = weekday is None or vehicle.days.allows(Day(1, weekday, units.date))
        if vehicle.id not in chosen or (works and not chosen[vehicle.id].available):
            chosen[vehicle.id] = replace(vehicle, available=vehicle.available and works, days=ANY_DAY)
    return tuple(chosen.values())


def moved_to(vehicles: Sequence[Vehicle], old: Sequence[Depot], new: Sequence[Depot]) -> tuple[Vehicle, ...]:
    """Move the vehicles to the new depots of the same id, name or position, or else at the first."""

    def counterpart(index: int) -> int:
        was = old[index] if index < len(old) else Depot(id="")
        for key in ("id", "name", "position"):
            for at, depot in enumerate(new):
                if getattr(was, key) and getattr(was, key) == getattr(depot, key):
                    return at
        return 0

    def home_at(index: int) -> int | None:
        at = counterpart(index)
        return at if at < len(new) and new[at].id == old[index].id else None

    return tuple(
        replace(
            v,
            depot=counterpart(v.depot),
            end_depot=None if v.end_depot is None else counterpart(v.end_depot),
            home=None if v.home is None else home_at(v.home),
        )
        for v in vehicles
    )


def _with_fleet(problem: Problem, model: Problem) -> Problem:
    """Add the model's fleet, matching capacities by their unit. Kinds of load that only it has are kept."""
    theirs, loaded = model.units.load, any(any(stop.demand + stop.pickup) for stop in problem.stops)
    kinds = list(problem.units.load if loaded or any(problem.units.load) else theirs)
    matches = [matching_load(kind, theirs, alone=len(kinds) == 1) for kind in kinds]
    used = {match[0] for match in matches if match}
    limited = {kind for v in model.vehicles for kind, most in enumerate(v.capacity) if most < math.inf}
    free = [kind or "no named unit" for kind, match in zip(kinds, matches, strict=True) if not match]
    if kinds == [""] and matches[0]:
        kinds = [theirs[matches[0][0]]]
    for kind in sorted(limited - used):
        kinds.append(theirs[kind])
        matches.append((kind, 1.0))

    def converted(vehicle: Vehicle) -> Vehicle:
        limits = model.capacity(vehicle)
        capacity = tuple(limits[match[0]] * match[1] if match else math.inf for match in matches)
        return vehicle if capacity == limits else replace(vehicle, capacity=capacity)

    warnings = [f"The vehicles have no capacity in {', '.join(free)}, so nothing limits that load."] * bool(
        free
    )
    return replace(
        problem,
        vehicles=tuple(map(converted, moved_to(model.vehicles, model.depots, problem.depots))),
        units=replace(problem.units, load=tuple(kinds)),
        warnings=(*problem.warnings, *warnings),
    )


def matching_load(kind: str, theirs: Sequence[str], alone: bool) -> tuple[int, float] | None:
    """Return which of their kinds of load this is, and what to multiply their amounts by."""
    if kind in theirs:
        return theirs.index(kind), 1.0
    if alone and len(theirs) == 1 and not (kind and theirs[0]):
        return 0, 1.0
    factors = ((at, conversion(name, kind)) for at, name in enumerate(theirs))
    return next(((at, factor) for at, factor in factors if factor), None)
