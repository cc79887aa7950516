"""What the firm keeps of a plan that went out to its drivers."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

import msgspec

from routeswarm.formats.firm.leftovers import Leftover, mark_of
from routeswarm.formats.project.records import STOPS
from routeswarm.model.data.places import Position
from routeswarm.model.data.problem import Problem
from routeswarm.travel.addresses.written.words import key_of
from routeswarm.travel.straight import metres_between

_SAME_DEPOT_METRES = 500
_SAME_LIST = 0.75  # the share of a plan's orders that a corrected copy of its list still has
_Leftovers = list[tuple[STOPS.type, tuple[str, ...], tuple[str, ...], bool, str]]  # type: ignore[name-defined]


class Driver(NamedTuple):
    vehicle: str  # its id
    name: str  # empty where the fleet names no drivers


class Call(NamedTuple):
    """A stop that was served."""

    name: str
    position: Position | None
    driver: Driver
    stands_in_for: Driver | None = None  # its usual driver, who was off


class Base(NamedTuple):
    """A depot, as far as it is needed to tell one firm's or branch's days from another's."""

    address: str  # as a key
    position: Position | None


class SentDay(msgspec.Struct, frozen=True, kw_only=True):
    id: str
    date: datetime.date
    sent: datetime.datetime
    name: str  # of its list
    bases: tuple[Base, ...]
    calls: tuple[Call, ...]
    orders: frozenset[str]  # the marks of its list's own orders
    answered: frozenset[str]  # the marks of earlier days' leftovers that it took or declined
    declines_areas: bool = False  # the planner had turned off keeping drivers in their areas
    leftovers: tuple[Leftover, ...] = ()

    @property
    def moment(self) -> tuple[datetime.date, datetime.datetime]:
        return self.date, self.sent

    def is_of_list(self, marks: frozenset[str]) -> bool:
        """Return whether orders with these marks are this day's list, perhaps with corrections."""
        return len(self.orders & marks) >= _SAME_LIST * len(self.orders)

    def replaces(self, other: "SentDay") -> bool:
        """Return whether this is a later plan for the same day's work, rather than for a second list."""
        same_day = self.date == other.date and share_a_base(self.bases, other.bases)
        return self.id == other.id or (same_day and other.is_of_list(self.orders | self.answered))

    def stored(self) -> tuple[bytes, bytes]:
        """Return the day as JSON, and apart from that its leftovers, whose stops are as in a project."""
        leftovers = [(STOPS.stored(each.stop), *each[1:]) for each in self.leftovers]
        rest = msgspec.structs.replace(self, leftovers=())
        return msgspec.json.encode(rest, enc_hook=float), msgspec.json.encode(leftovers, enc_hook=float)

    @staticmethod
    def restored(day: bytes, leftovers: bytes) -> "SentDay":
        records = msgspec.json.decode(leftovers, type=_Leftovers)
        left = tuple(Leftover(STOPS.restored(each[0]), *each[1:]) for each in records)
        return msgspec.structs.replace(msgspec.json.decode(day, type=SentDay), leftovers=left)


def marks_of(problem: Problem) -> frozenset[str]:
    return frozenset(map(mark_of, problem.stops))


def bases_of(problem: Problem) -> tuple[Base, ...]:
    return tuple(Base(key_of(depot.address), depot.position) for depot in problem.depots if not depot.is_home)


def share_a_base(these: Sequence[Base], those: Sequence[Base]) -> bool:
    def are_one(one: Base, other: Base) -> bool:
        if one.position and other.position:
            return bool(metres_between(one.position, [other.position])[0] < _SAME_DEPOT_METRES)
        return bool(one.address) and one.address == other.address

    return any(are_one(one, other) for one in these for other in those)
