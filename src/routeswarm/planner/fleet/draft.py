"""The fleet, depots and kinds of load while they are being edited."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from routeswarm.formats.limits import MAX_VEHICLES
from routeswarm.model.data.fleet import Vehicle, VehicleClass
from routeswarm.model.data.places import Depot, Stop
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.model.units import counted
from routeswarm.planner.editing.texts import Entries, Texts, whole_number
from routeswarm.planner.fleet import usual
from routeswarm.planner.fleet.entries import (
    Clock,
    class_texts,
    depot_texts,
    read_depot,
    read_vehicle,
    shown_units,
    vehicle_texts,
)
from routeswarm.planner.fleet.names import as_entry, one_each
from routeswarm.travel.matrix import Matrix

Part = Literal["vehicles", "depots", "loads"]

MAX_KINDS = 12
_NUMBERED = re.compile(r"(.*?)([-_ ]?)(\d{1,9})", re.DOTALL)
_NOBODY: dict[str, Any] = {"driver": "", "email": "", "language": ""}  # a record lists one for each vehicle
_keys = map("#{}".format, itertools.count())


@dataclass(eq=False)
class Record:
    """Vehicles that are alike, a depot, or a kind of load."""

    old: Any  # a Vehicle, a Depot, or the index of a kind of load (None if it is new)
    shown: Texts  # `old`, as texts
    texts: Texts = field(default_factory=dict)
    ids: tuple[str, ...] = ()  # of the vehicles or the depot that it stood for at first
    key: str = field(default_factory=lambda: next(_keys))
    complaints: Texts = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.texts = self.shown | self.texts

    def entries(self) -> Entries:
        entries = Entries(self.texts, self.shown)
        self.complaints = entries.complaints
        return entries


def _split(id: str) -> tuple[str, str, int]:
    """Split an id into stem, joint and number. Van-3 is the third "Van", and a plain Van the first."""
    match = _NUMBERED.fullmatch(id)
    return (match[1], match[2], int(match[3])) if match else (id, "-", 1)


def _groups(vehicles: Sequence[Vehicle]) -> Iterator[list[Vehicle]]:
    """Yield the runs of vehicles that differ only in their numbers and drivers, which a record lists."""
    for _, group in itertools.groupby(vehicles, lambda v: replace(v, id=_split(v.id)[0], **_NOBODY)):
        yield list(group)


def _fresh(stem: str, first: int, taken: set[str]) -> Iterator[str]:
    for number in itertools.count(first):
        if (id := f"{stem}{number}") not in taken:
            taken.add(id)
            yield id


def _drivers(record: Record, count: int) -> list[dict[str, Any]]:
    """Return the driver's name, email and language, which may be empty, for each of the record's vehicles."""
    columns = [_one_each(record, key, count) for key in _NOBODY]
    return [dict(zip(_NOBODY, row, strict=True)) for row in zip(*columns, strict=False)]


def _one_each(record: Record, key: str, count: int) -> list[str]:
    text, values = record.texts[key], []
    if text == record.shown[key] and count == len(record.ids) == 1:
        return [text]  # a file may have given it any punctuation
    try:
        values = one_each(text, count, are_names=key == "driver")
    except InputError as error:
        record.complaints[key] = error.message
    if len(values) > count:
        record.complaints[key] = (
            f"There are {len(values):,} {key}s for {counted(count, 'vehicle')}. Give one for each, "
            "with ; between them."
        )
    return values + [""] * count


class FleetDraft:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.clock = problem, Clock(problem)
        self.loads = [Record(kind, {"name": name}) for kind, name in enumerate(problem.units.load)]
        self.depots = [
            Record(depot, depot_texts(depot, self.clock), ids=(depot.id,)) for depot in problem.depots
        ]
        if not self.depots:
            self.depots.append(self._new_depot(None))
        self._first_kinds = [kind.key for kind in self.loads]
        self._shown = shown_units(problem.units, self._first_kinds)
        self.vehicles = [self._vehicle_record(group) for group in _groups(problem.vehicles)]
        if not self.vehicles:
            self.add("vehicles", None)

    def records(self, part: Part) -> list[Record]:
        return {"vehicles": self.vehicles, "depots": self.depots, "loads": self.loads}[part]

    @property
    def follows_matrix(self) -> bool:
        return isinstance(self.problem.travel, Matrix)

    def add(self, part: Part, like: Record | None) -> Record:
        """Add a record, with the entries of `like` if given. Raises InputError if there can be none."""
        if part == "vehicles":
            record = self._vehicle_record([Vehicle(id="")])
            own = {"id": "", "count": "1"} | _NOBODY
            record = Record(like.old, like.shown, like.texts | own) if like else record
            record.ids = ()
        elif part == "depots":
            if self.follows_matrix:
                raise InputError("Travel comes from a matrix. Add the depot there and open the file again.")
            record = self._new_depot(like)
        else:
            if len(self.loads) >= MAX_KINDS:
                raise InputError(f"There can be at most {MAX_KINDS} kinds of load.")
            record = Record(None, {"name": ""})
        self.records(part).append(record)
        return record

    def remove(self, part: Part, gone: Sequence[Record]) -> None:
        """Remove records. Raises InputError, and removes nothing, if any of them is needed."""
        records = self.records(part)
        if len(gone) == len(records):
            noun = {"vehicles": "vehicle", "depots": "depot", "loads": "kind of load"}[part]
            raise InputError(f"There must be at least one {noun}.")
        for record in gone:
            if any(
                record.key in (v.texts["depot"], v.texts["end_depot"], v.texts["home"]) for v in self.vehicles
            ):
                raise InputError("Vehicles start or end at this depot. Give them another one first.")
            if part == "loads" and (users := self.stops_with(record)):
                raise InputError(
                    f"This kind of load is on {counted(users, 'stop')}. To plan without it, empty the "
                    "vehicles' capacity for it."
                )
        records[:] = [record for record in records if record not in gone]

    def enter(self, record: Record, texts: Texts) -> Texts:
        """Change a record's entries, and return the others that change with them.

        Choosing a usual vehicle fills in its sizes, and typing a size changes the choice.
        """
        record.texts |= texts
        follow: Texts = {}
        if (kind := usual.USUAL.get(texts.get(usual.KEY, usual.OWN_SIZE))) is not None:
            follow = class_texts(kind, self.clock, self._shown)
            # As untouched entries, they keep their exact values however they are rounded to feet or pounds.
            record.old, record.shown = replace(record.old, **kind._asdict()), record.shown | follow
        elif texts.keys() & set(VehicleClass._fields):
            sizes = {name: class_texts(own, self.clock, self._shown) for name, own in usual.USUAL.items()}
            names = (name for name, own in sizes.items() if own.items() <= record.texts.items())
            follow = {usual.KEY: next(names, usual.OWN_SIZE)}
        record.texts |= follow
        return follow

    def shown_unit(self, key: str) -> str:
        """Return the unit in which a vehicle's entry is typed, if it is a measure."""
        return self._shown[key].unit if key in self._shown else ""

    def unit_of(self, kind: Record) -> str:
        """Return the unit in which a kind of load's capacities are typed."""
        shown = self._shown.get(kind.key)
        return shown.unit if shown and shown.size != 1 else kind.texts["name"].strip()

    def stops_with(self, kind: Record) -> int:
        if kind.old is None:
            return 0
        at = slice(kind.old, kind.old + 1)
        return sum(any(stop.demand[at] + stop.pickup[at]) for stop in self.problem.stops)

    def read(self) -> Problem | None:
        """Return the edited problem, or None after putting complaints on the records at fault."""
        self.clock.used = False
        load, depots, vehicles = self._read_loads(), self._read_depots(), self._read_vehicles()
        if any(record.complaints for record in (*self.loads, *self.depots, *self.vehicles)):
            return None
        problem, units = self.problem, self.problem.units
        units = replace(units, load=load, clock=units.clock or self.clock.used)
        kept = [kind.old for kind in self.loads if kind.old is not None]
        stops = problem.stops
        if len(kept) < len(problem.units.load):
            stops = tuple(self._with_kinds(stop, kept) for stop in stops)
        changed = replace(problem, stops=stops, depots=depots, vehicles=vehicles, units=units)
        return problem if changed == problem else changed

    def _with_kinds(self, stop: Stop, kept: list[int]) -> Stop:
        demand, pickup = (
            tuple(amounts[kind] for kind in kept if kind < len(amounts))
            for amounts in (stop.demand, stop.pickup)
        )
        return replace(stop, demand=demand, pickup=pickup)

    def _vehicle_record(self, group: list[Vehicle]) -> Record:
        depots = [depot.key for depot in self.depots]
        texts = vehicle_texts(group[0], self.clock, depots, self._first_kinds, self._shown)
        name = group[0].id if len(group) == 1 else _split(group[0].id)[0]
        texts |= {key: as_entry([getattr(vehicle, key) for vehicle in group]) for key in _NOBODY}
        texts |= {"id": name, "count": str(len(group))}
        return Record(group[0], texts, ids=tuple(vehicle.id for vehicle in group))

    def _new_depot(self, like: Record | None) -> Record:
        taken = {stop.id for stop in self.problem.stops} | {depot.texts["id"] for depot in self.depots}
        own = {
            "id": next(_fresh("D", len(self.depots) + 1, taken)),
            "name": "",
            "address": "",
            "x": "",
            "y": "",
        }
        blank = Depot(id="")
        return Record(blank, depot_texts(blank, self.clock), (like.texts if like else {}) | own)

    def _read_loads(self) -> tuple[str, ...]:
        names = tuple(kind.texts["name"].strip() for kind in self.loads)
        for kind, name in zip(self.loads, names, strict=True):
            entries = kind.entries()
            if len(names) > 1 and not name and (kind.old is None or entries.changed("name")):
                entries.complaints["name"] = "Name it, such as kg, m3 or pallets."
            elif names.count(name) > 1:
                entries.refuse("Another kind of load has this name.", "name")
        return names

    def _read_depots(self) -> tuple[Depot, ...]:
        depots, geographic = [], self.problem.coordinates == "geographic"
        ids = Counter(
            [depot.texts["id"].strip() for depot in self.depots] + [s.id for s in self.problem.stops]
        )
        for record in self.depots:
            entries = record.entries()
            depots.append(read_depot(entries, record.old, self.clock, geographic, not record.ids))
            if not record.texts["id"].strip():
                entries.complaints["id"] = "This cannot be empty."
            elif ids[depots[-1].id] > 1:
                entries.refuse("Another depot or a stop has this id.", "id")
        return tuple(depots)

    def _read_vehicles(self) -> tuple[Vehicle, ...]:
        depots, read, room = [depot.key for depot in self.depots], [], MAX_VEHICLES
        for record in self.vehicles:
            entries, old = record.entries(), dict(zip(self._first_kinds, record.old.capacity, strict=False))
            capacities = {kind.key: old.get(kind.key, math.inf) for kind in self.loads}
            vehicle = read_vehicle(entries, record.old, self.clock, depots, capacities, self._shown)
            count = entries.read(
                "count", lambda t: whole_number(t, 1, MAX_VEHICLES), int(record.shown["count"])
            )
            if (room := room - count) < 0:
                entries.complaints["count"] = f"A fleet can have at most {MAX_VEHICLES:,} vehicles."
                count = 1
            read.append((record, vehicle, count))
        named = self._names([(record, count) for record, _, count in read])
        return tuple(
            replace(vehicle, id=id, **driver)
            for (record, vehicle, count), ids in zip(read, named, strict=True)
            for id, driver in zip(ids, _drivers(record, count), strict=False)
        )

    def _names(self, counts: list[tuple[Record, int]]) -> list[list[str]]:
        """Return each record's ids. Vehicles keep theirs, and so their routes, unless they are renamed."""
        named = [list(r.ids[:count]) if r.texts["id"] == r.shown["id"] else [] for r, count in counts]
        taken = {id for ids in named for id in ids}
        for (record, count), ids in zip(counts, named, strict=True):
            name = record.texts["id"].strip()
            if name and count == 1 and not ids:
                if name in taken:
                    record.complaints["id"] = "Another vehicle has this name."
                taken.add(name)
                ids.append(name)
        for (record, count), ids in zip(counts, named, strict=True):
            name = record.texts["id"].strip()
            stem, joint, last = _split(ids[-1]) if ids else (name, "-" if name else "", 0)
            ids += itertools.islice(_fresh(stem + joint, last + 1, taken), count - len(ids))
        return named
