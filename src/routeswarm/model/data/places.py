"""Stops and depots. Times are minutes (after midnight, where the problem has a clock)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, NamedTuple, Self

from routeswarm.model.data.days import ANY_DAY, Day, Days

# The type of a field that is only shown. Solvers ignore it, and it does not make two vehicles unlike.
Label = Annotated[str, "sets no rule"]
Grade = Literal["exact", "estimated"]


class Position(NamedTuple):
    """A point. On the globe, x is the longitude and y the latitude."""

    x: float
    y: float

    @property
    def fits_globe(self) -> bool:
        return abs(self.x) <= 180 and abs(self.y) <= 90


class Window(NamedTuple):
    ready: float = 0.0
    due: float = math.inf


ANY_TIME = Window()
FIRST, LAST = -math.inf, math.inf  # ranks
# Where a stop must lie as the vehicle arrives: at its kerb, anywhere, on a given hand, or across the road.
SIDES = ("kerb", "any", "left", "right", "opposite")


class OnDays(NamedTuple):
    """What is different about a stop on some days. None stands for the stop's own value."""

    days: Days
    windows: tuple[Window, ...] | None = None
    demand: tuple[float, ...] | None = None
    pickup: tuple[float, ...] | None = None
    service: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Place:
    id: Label
    name: Label = ""
    address: Label = ""
    position: Position | None = None
    likely_error: float = 0.0  # metres by which an estimated position may be off; 0 for an exact one
    matrix_row: int | None = None  # its row and column in a travel matrix read from a file
    service: float = 0.0  # at a depot: the loading time before each trip
    notes: Label = ""
    extra: tuple[str, ...] = ()  # the planner's own cells, under Problem.extra_columns; may be shorter

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def grade(self) -> Grade | None:
        if self.position is None:
            return None
        return "estimated" if self.likely_error else "exact"

    def at(self, position: Position | None, likely_error: float = 0.0) -> Self:
        """Return the place with another position, which is exact unless it comes with a likely error."""
        return replace(self, position=position, likely_error=likely_error if position else 0.0)


@dataclass(frozen=True, slots=True, kw_only=True)
class Depot(Place):
    hours: Window = ANY_TIME
    is_home: bool = False  # a driver's home: days start and end here, but no goods are kept


@dataclass(frozen=True, slots=True, kw_only=True)
class Stop(Place):
    """A place to serve. Declare a new field in formats/fields too."""

    demand: tuple[float, ...] = ()  # delivered, one amount per Units.load; missing amounts are zero
    pickup: tuple[float, ...] = ()  # collected and taken back to the depot
    windows: tuple[Window, ...] = ()  # the earliest first; none means any time
    release: float = 0.0  # when its goods reach the depot: its trip cannot load earlier
    priority: float = 0.0  # one stop outweighs any number of lower priority
    skills: frozenset[str] = frozenset()  # its vehicle must have all of them
    # Two stops with one name here are a pair: the `pickup` of the one that `collects` stays aboard as far
    # as the other, whose `demand` repeats it and is not loaded at the depot.
    pair: str = ""
    collects: bool = False
    max_ride: float = math.inf  # of its pair, from leaving the pickup to starting the delivery
    max_late: float = 0.0  # after its last window, if it could not be served otherwise
    rank: float | None = None  # FIRST, LAST, or a number that may not fall along a route
    setup: float = 0.0  # before service, unless the vehicle is at this place already
    required_vehicle: str = ""  # its id
    usual_vehicle: str = ""  # the id of the vehicle that it prefers, or the name of the driver
    zone: str = ""  # as the planner wrote it; `Zoning.names` has the one that counts
    side: str = ""  # one of SIDES; empty for the kerb on a wide main road, and any side elsewhere
    part_of: str = ""  # the id of the order that was split into this load and others
    # The rest counts only where several days are planned together.
    days: Days = ANY_DAY  # on which it may be served
    visits: int = 1
    visits_per: int = 0  # days in which it gets that many: 0 for the whole period, 1 for each of its days
    min_gap: int = 0  # days from one visit to the next; 0 spreads them evenly
    patterns: tuple[frozenset[int], ...] = ()  # if any, the sets of day numbers that its visits may take
    by_day: tuple[OnDays, ...] = ()  # the first that names a day counts
    visit: int = 0  # which of several visits this is, from 1

    @property
    def has_load(self) -> bool:
        return any(self.demand) or any(self.pickup)

    def load_of(self, kind: int) -> float:
        """Return how much of one kind of load is delivered and collected here, together."""
        return sum(self.demand[kind : kind + 1] + self.pickup[kind : kind + 1])

    def allows(self, day: Day) -> bool:
        in_pattern = not self.patterns or any(day.number in pattern for pattern in self.patterns)
        return in_pattern and self.days.allows(day)

    def on(self, day: Day) -> "Stop":
        """Return the stop with the hours and loads that it has on that day."""
        if not (own := next((own for own in self.by_day if own.days.allows(day)), None)):
            return self
        given: dict[str, Any] = {name: value for name, value in own._asdict().items() if value is not None}
        given["days"] = self.days
        return replace(self, **given)


class EarlierVisit(NamedTuple):
    """Who served a place on an earlier day."""

    name: str  # the stop's label
    position: Position | None
    vehicle: str  # its id
    driver: str = ""
    weight: float = 1.0  # how much it counts against other visits to the place


def merged(windows: Iterable[Window]) -> tuple[Window, ...]:
    """Return the windows in order, with those that overlap or touch joined."""
    found: list[Window] = []
    for window in sorted(windows):
        if found and window.ready <= found[-1].due:
            window = Window(found[-1].ready, max(window.due, found.pop().due))
        found.append(window)
    return tuple(found)


def rank_text(rank: float | None) -> str:
    return "" if rank is None else {FIRST: "first", LAST: "last"}.get(rank, f"{rank:.12g}")


def as_half(stop: Stop, pair: str, collects: bool) -> Stop:
    """Return the stop in that pair, or in none. A load under the other half's heading moves to its own."""
    if pair and not any(stop.pickup if collects else stop.demand):
        stop = replace(stop, demand=stop.pickup, pickup=stop.demand)
    return replace(stop, pair=pair, collects=collects, max_ride=stop.max_ride if pair else math.inf)
