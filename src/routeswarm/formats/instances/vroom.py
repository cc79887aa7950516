"""VROOM's JSON input, as far as our rules reach. Whatever else it holds is named in a warning."""

import datetime
import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import msgspec
from msgspec.structs import asdict

from routeswarm.formats.instances import vroom_profiles as profiles
from routeswarm.formats.instances import vroom_rules as rules
from routeswarm.formats.instances import vroom_schema as vroom
from routeswarm.formats.instances.vroom_travel import matrices_of, travel_of
from routeswarm.formats.json_text import parse_json
from routeswarm.formats.limits import MAX_MATRIX_PLACES, MAX_STOPS, MAX_VEHICLES, check_count
from routeswarm.formats.options import ReadOptions
from routeswarm.formats.tables.findings import listed, quoted
from routeswarm.model.data.fleet import Break, Vehicle
from routeswarm.model.data.legs import Travel
from routeswarm.model.data.notices import Notice, OmittedOrder
from routeswarm.model.data.places import ANY_TIME, Depot, Position, Stop, Window
from routeswarm.model.data.problem import Coordinates, Problem
from routeswarm.model.errors import InputError
from routeswarm.model.units import Units
from routeswarm.travel.matrix import Matrix
from routeswarm.travel.straight import DEFAULT_SPEED_KMH

Spot = tuple[vroom.Point | None, int | None]  # a location, and its index in the matrix

_DAY = 86_400
_TIMESTAMPS = range(10**8, 2**32 - 1)  # times in here are Unix time; the end is VROOM's "never"
_TASK_KEYS = re.compile(r'"location(?:"\s*:\s*\[|_index")')
_VEHICLE_KEYS = re.compile(r'"(?:start|end)(?:"\s*:\s*\[|_index")')
_OTHER_KEYS = re.compile(r'"(?:lat|latitude|x|address|depots?)"\s*:')


def is_vroom(text: str) -> bool:
    """Return whether JSON lists jobs and vehicles, and gives their places as VROOM does."""
    if not re.match(r"\s*\{", text) or '"FeatureCollection"' in text:
        return False
    if not ('"vehicles"' in text and ('"jobs"' in text or '"shipments"' in text)):
        return False
    placed = [bool(keys.search(text)) for keys in (_TASK_KEYS, _VEHICLE_KEYS)]
    return all(placed) or (any(placed) and not _OTHER_KEYS.search(text))


def read_vroom(text: str, path: Path, options: ReadOptions) -> Problem:
    plain = parse_json(text, path, MAX_STOPS, "jobs or vehicles", most_values=3 * MAX_MATRIX_PLACES**2)
    try:
        file = msgspec.convert(plain, vroom.File, strict=False)
        check_count(len(file.jobs) + 2 * len(file.shipments), MAX_STOPS, "stops", path)
        check_count(len(file.vehicles), MAX_VEHICLES, "vehicles", path)
        _require_ids("vehicle", [each.id for each in file.vehicles])
        omitted = [*_check_tasks(file, "jobs", vroom.Job), *_check_tasks(file, "shipments", vroom.Shipment)]
        unread = sorted(set(_unread(plain, file)))
        file.jobs, file.shipments = list(filter(None, file.jobs)), list(filter(None, file.shipments))
        if omitted and not (file.jobs or file.shipments):
            raise ValueError(f"No job is left, as {omitted[0].reason}")
        count = len(file.jobs)
        file.jobs = [*file.jobs, *_shipped(file)]
        problem = _paired(_problem(file, path, options), count)
    except (msgspec.ValidationError, ValueError) as error:
        raise InputError(f"This VROOM file cannot be planned. {error}.", file=path) from None
    keys = f"These keys are not followed, so plans may differ from VROOM's: {listed(map(quoted, unread))}."
    left_out = [Notice.OMITTED(rows=each.label, why=each.reason) for each in omitted]
    warnings = (*([keys] if unread else []), *left_out, *problem.warnings)
    return replace(problem, warnings=warnings, omitted=tuple(omitted))


def _check_tasks(file: vroom.File, key: str, kind: type[vroom.Job | vroom.Shipment]) -> list[OmittedOrder]:
    """Convert the file's jobs or shipments. One that cannot be used becomes None, and is returned."""
    tasks: list[Any] = []
    omitted, size = [], min(len(each.durations or ()) for each in matrices_of(file).values())
    for at, plain in enumerate(getattr(file, key)):
        try:
            task = msgspec.convert(plain, kind, strict=False)
            for step in (task.pickup, task.delivery) if isinstance(task, vroom.Shipment) else (task,):
                _require_place(file, step, size)
            tasks.append(task)
        except (msgspec.ValidationError, ValueError) as error:
            tasks.append(None)
            fault, _, where = str(error).partition(" - at `$")
            reason = Notice.OTHER(clause=f"{key}[{at}]{where.rstrip('`')} cannot be used ({fault})")
            id = str(plain["id"]) if isinstance(plain, dict) and "id" in plain else f"{key}[{at}]"
            omitted.append(OmittedOrder(id, f"{kind.__name__} {id}", None, reason))
    setattr(file, key, tasks)
    return omitted


def _require_place(file: vroom.File, step: vroom.Step, size: int) -> None:
    if size:
        if step.location_index is None or step.location_index >= size:
            raise ValueError("it needs a location_index within the matrix")
    elif not (file.matrices or (step.location and _is_on_globe(step.location))):
        raise ValueError("it needs a location, as [longitude, latitude]")


def _is_on_globe(point: vroom.Point) -> bool:
    return abs(point[0]) <= 180 and abs(point[1]) <= 90


def _shipped(file: vroom.File) -> list[vroom.Job]:
    """Return each shipment's pickup and delivery as jobs. In VROOM their ids need not be unique."""
    steps = [(name, getattr(each, name), each) for each in file.shipments for name in ("pickup", "delivery")]
    ids = [str(each.id) for each in (*file.jobs, *(step for _, step, _ in steps))]
    are_own = all(ids) and len(set(ids)) == len(ids)
    jobs = []
    for at, (name, step, shipment) in enumerate(steps):
        id = step.id if are_own else f"{name} {at // 2 + 1 if step.id == '' else step.id}"
        own: dict[str, Any] = asdict(step) | {"id": id, name: shipment.amount}
        jobs.append(vroom.Job(**own, skills=shipment.skills, priority=shipment.priority))
    return jobs


def _paired(problem: Problem, jobs: int) -> Problem:
    """Pair up the stops that follow the first `jobs`, which came from shipments."""
    halves = enumerate(problem.stops[jobs:])
    paired = (replace(stop, pair=str(at // 2 + 1), collects=not at % 2) for at, stop in halves)
    return replace(problem, stops=(*problem.stops[:jobs], *paired))


def _problem(file: vroom.File, path: Path, options: ReadOptions) -> Problem:
    _require_ids("job", [job.id for job in file.jobs])
    origin = _origin(file)
    homes = list(dict.fromkeys(spot for each in file.vehicles for spot in _ends(each) if spot))
    spots = [*homes, *((job.location, job.location_index) for job in file.jobs)]
    travel, distance_unit = travel_of(file, max(index or 0 for _, index in spots), options, path)
    where, coordinates = _whereabouts(spots, in_matrix=isinstance(travel, Matrix))
    shared = _shared(file, in_matrix=isinstance(travel, Matrix))
    types = {each.type for each in file.vehicles}
    jobs = rules.with_setups_in_windows([rules.for_the_fleet(job, types) for job in file.jobs], shared)
    rates, on_rates = _rates(file, travel, distance_unit, options.speed or DEFAULT_SPEED_KMH)
    numbers, ours = {spot: at for at, spot in enumerate(homes)}, profiles.own_profiles(file)
    on_times = ["The times are timestamps, and are shown in UTC."] if origin else []
    return Problem(
        name=path.stem,
        stops=tuple(_stop(job, origin, at) for job, at in zip(jobs, where[len(homes) :], strict=True)),
        depots=tuple(
            Depot(id=f"depot {at + 1}" if homes[1:] else "depot", **where[at]) for at in range(len(homes))
        ),
        vehicles=tuple(
            replace(_vehicle(each, origin, numbers, own), profile=ours[each.profile])
            for each, own in zip(file.vehicles, rates, strict=True)
        ),
        travel=travel,
        coordinates=coordinates,
        priorities_add_up=rules.sums_matter([job.priority for job in file.jobs]),
        units=_units(file, origin, distance_unit),
        warnings=(*rules.differences(file, shared, rates), *profiles.remarks(file), *on_rates, *on_times),
    )


def _shared(file: vroom.File, *, in_matrix: bool) -> list[bool]:
    """Return for each job whether another job or a vehicle's start is at its place."""
    spots = [(job.location, job.location_index) for job in file.jobs]
    starts = [(each.start, each.start_index) for each in file.vehicles]
    places = [row if in_matrix else point for point, row in (*spots, *starts)]
    counts = Counter(places)
    return [counts[place] > 1 for place in places[: len(spots)]]


def _rates(file: vroom.File, travel: Travel, unit: str, speed: float) -> tuple[list[rules.Rates], list[str]]:
    """Return the vehicles' costs, and any warning on them."""
    by_the_clock = rules.rates_of(file, None)
    if isinstance(travel, Matrix):
        pace = 1.0 if unit == "min" else 60 / speed
        has_distances = any(each.distances for each in matrices_of(file).values())
        return by_the_clock if has_distances else rules.rates_of(file, pace), []
    if rules.pays_as_vroom(file, by_the_clock):  # also if roads are added later
        return by_the_clock, []
    said = "VROOM minimises travel time. Here it is priced by distance, which on roads may give other routes."
    return rules.rates_of(file, 60 / speed), [said]


def _require_ids(noun: str, ids: list[Any]) -> None:
    if not ids or len(set(map(str, ids))) < len(ids):
        raise ValueError(f"Two {noun}s have the same id" if ids else f"It has no {noun}s")


def _whereabouts(spots: list[Spot], *, in_matrix: bool) -> tuple[list[dict[str, Any]], Coordinates]:
    """Return the position and matrix row of each spot, and what kind of coordinates they have."""
    placed = all(point for point, _ in spots)
    on_globe = all(_is_on_globe(point) for point, _ in spots if point)
    if not (in_matrix or (placed and on_globe)):
        raise ValueError("Without a matrix, every vehicle needs a location, as [longitude, latitude]")
    if in_matrix and any(row is None for _, row in spots):
        raise ValueError("With a matrix, every vehicle needs its start_index or end_index")
    where = [
        {"position": Position(*point) if point and placed else None, "matrix_row": row if in_matrix else None}
        for point, row in spots
    ]
    return where, "none" if not placed else "geographic" if on_globe else "plane"


def _units(file: vroom.File, origin: float, distance: str) -> Units:
    amounts = [amount for job in file.jobs for amount in (job.delivery or job.amount, job.pickup)]
    kinds = max(map(len, [*amounts, *(each.capacity for each in file.vehicles)]))
    load = ("",) if kinds <= 1 else tuple(f"load {kind + 1}" for kind in range(kinds))
    date = datetime.date(1970, 1, 1) + datetime.timedelta(seconds=origin) if origin else None
    return Units(load=load, distance=distance, minutes=True, clock=any(_spans(file)), date=date)


def _unread(plain: Any, read: Any, within: str = "") -> Iterator[str]:
    """Yield the keys of the file that the schema does not have."""
    if isinstance(read, msgspec.Struct):
        for key, value in plain.items():
            if key in read.__struct_fields__:
                yield from _unread(value, getattr(read, key), f"{within}{key}.")
            elif value:
                yield within + key
    elif isinstance(read, dict):
        for key, value in read.items():
            yield from _unread(plain[key], value, within)
    elif isinstance(read, list | tuple) and read and isinstance(read[0], msgspec.Struct | None):
        for pair in zip(plain, read, strict=True):
            yield from _unread(*pair, within)


def _ends(vehicle: vroom.Vehicle) -> tuple[Spot, Spot | None]:
    start, end = (vehicle.start, vehicle.start_index), (vehicle.end, vehicle.end_index)
    if start == end == (None, None):
        raise ValueError(f"Vehicle {vehicle.id} has neither a start nor an end")
    return end if vehicle.starts_anywhere else start, None if end == (None, None) else end


def _spans(file: vroom.File) -> list[vroom.Span]:
    shifts = [each.time_window for each in file.vehicles if each.time_window]
    return [*shifts, *(span for job in file.jobs for span in job.time_windows)]


def _origin(file: vroom.File) -> float:
    """Return the midnight that minute 0 stands for."""
    starts = [start for start, _ in _spans(file) if start] or [end for _, end in _spans(file)]
    first = min(starts, default=0)
    return first // _DAY * _DAY if int(first) in _TIMESTAMPS else 0


def _window(span: vroom.Span, origin: float) -> Window:
    ready, due = (max(0.0, time - origin) / 60 for time in span)
    return Window(ready, due if span[1] < _TIMESTAMPS.stop else math.inf)


def _stop(job: vroom.Job, origin: float, where: dict[str, Any]) -> Stop:
    return Stop(
        id=str(job.id),
        name=str(job.description or ""),
        service=job.service / 60,
        setup=job.setup / 60,
        demand=job.delivery or job.amount,
        pickup=job.pickup,
        windows=tuple(_window(span, origin) for span in sorted(job.time_windows)),
        priority=float(job.priority),
        skills=frozenset(map(str, job.skills)),
        **where,
    )


def _vehicle(given: vroom.Vehicle, origin: float, homes: dict[Spot, int], rates: rules.Rates) -> Vehicle:
    start, end = _ends(given)
    shift = _window(given.time_window, origin) if given.time_window else ANY_TIME
    rests = [
        Break.within((_window(span, origin) for span in each.time_windows), each.service / 60)
        for each in given.breaks
        if each.time_windows and each.service
    ]
    return Vehicle(
        id=str(given.id),
        driver=str(given.description or ""),
        capacity=given.capacity,
        depot=homes[start],
        end_depot=homes[end] if end else None,
        shift_start=shift.ready,
        shift_end=shift.due,
        max_distance=math.inf if given.max_distance is None else given.max_distance / 1000,
        max_driving=math.inf if given.max_travel_time is None else given.max_travel_time / 60,
        speed_factor=float(given.speed_factor),
        max_stops=given.max_tasks,
        fixed_cost=rates.fixed,
        cost_per_km=rates.per_distance,
        cost_per_hour=rates.per_hour,
        skills=frozenset(map(str, given.skills)),
    ).with_breaks(rest for rest in rests if rest.latest < math.inf)
