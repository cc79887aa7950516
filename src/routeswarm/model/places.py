"""Stops and depots. Times are minutes (after midnight, where the problem has a clock)."""

import math
from dataclasses import dataclass
from typing import NamedTuple


class Position(NamedTuple):
    """On the globe, x is the longitude and y the latitude."""

    x: float
    y: float


class Window(NamedTuple):
    ready: float = 0.0
    due: float = math.inf


ANY_TIME = Window()


@dataclass(frozen=True, slots=True, kw_only=True)
class Place:
    id: str
    name: str = ""
    address: str = ""
    position: Position | None = None
    matrix_row: int | None = None  # its row and column in a travel matrix read from a file
    service: float = 0.0  # at a depot: the loading time before each trip
    notes: str = ""
    extra: tuple[str, ...] = ()  # the planner's own cells, under Problem.extra_columns; may be shorter

    @property
    def label(self) -> str:
        return self.name or self.id


@dataclass(frozen=True, slots=True, kw_only=True)
class Depot(Place):
    hours: Window = ANY_TIME


@dataclass(frozen=True, slots=True, kw_only=True)
class Stop(Place):
    demand: tuple[float, ...] = ()  # delivered, one amount per Units.load; missing amounts are zero
    pickup: tuple[float, ...] = ()  # collected and taken back to the depot
    windows: tuple[Window, ...] = ()  # at most two, the earlier first; none means any time
    release: float = 0.0  # when its goods reach the depot: its trip cannot load earlier
    priority: float = 0.0  # one stop outweighs any number of lower priority
    skills: frozenset[str] = frozenset()  # its vehicle must have all of them
