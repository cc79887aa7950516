"""Road distances and times between positions, and how each position joins the roads."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routeswarm.model.data.legs import RoadNote
from routeswarm.model.data.places import Place, Position, Stop

# Tenths of a metre and of a second, which is all that OSRM resolves: exact, and half the size of floats.
Cells = NDArray[np.int32]
NO_WAY = -1
PER_KM = 10_000
PER_MINUTE = 600
NEAR = 100.0  # metres from a road that need no remark


class Spot(NamedTuple):
    """A point on the roads at which vehicles stop."""

    x: float
    y: float
    kerb: bool = False  # it lies just beside the road, and vehicles come and go with it on their own side

    @property
    def position(self) -> Position:
        return Position(self.x, self.y)


Leg = tuple[Spot, Spot]


class Entrance(NamedTuple):
    """What the places that share a row of the tables have in common."""

    position: Position
    side: str = ""  # as Stop.side


def entrance_of(place: Place) -> Entrance | None:
    return place.position and Entrance(place.position, place.side if isinstance(place, Stop) else "")


def address_mark(address: str) -> int:
    return zlib.crc32(address.encode(errors="replace"))


class Access(NamedTuple):
    """Where an entrance joins the roads."""

    spot: Spot | None  # None if no road is near enough, or an obstacle is in the way
    gap: float  # metres to that road, or to the nearest one
    outside: bool = False  # beyond the edge of the extract
    obstacle: RoadNote | None = None  # what keeps this class of vehicle from where a car would stop
    address: int = 0  # the `address_mark` of the address for which the road was chosen


def _no_cells() -> Cells:
    return np.zeros((0, 0), np.int32)


@dataclass(frozen=True, eq=False)
class Tables:
    """`distance` and `time` are indexed [from, to] in the order of `spots`."""

    network: str = ""  # names the roads and profile that they were measured on
    depots: tuple[Position, ...] = ()  # positions join the roads that connect with these
    access: Mapping[Entrance, Access] = field(default_factory=dict)
    spots: tuple[Spot, ...] = ()
    distance: Cells = field(default_factory=_no_cells)
    time: Cells = field(default_factory=_no_cells)

    @cached_property
    def spot_rows(self) -> dict[Spot, int]:
        return {spot: row for row, spot in enumerate(self.spots)}

    @cached_property
    def ways(self) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Return whether roads lead to each spot from a depot, and whether they lead back to one."""
        homes = [row for row in map(self.row, map(Entrance, self.depots)) if row >= 0]
        return np.any(self.time[homes] != NO_WAY, axis=0), np.any(self.time[:, homes] != NO_WAY, axis=1)

    @cached_property
    def connected(self) -> NDArray[np.bool_]:
        there, back = self.ways
        return (there & back) | (not self.depots)

    def row(self, entrance: Entrance | None) -> int:
        """Return the entrance's row in the tables, or -1 if it is not on the roads."""
        access = self.access.get(entrance) if entrance else None
        return self.spot_rows[access.spot] if access and access.spot else -1
