"""Plans as the search holds them: in site and route numbers, with their costs."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

SAME_COST = 1e-9  # relative; sums in another order differ by less


class Tour(NamedTuple):
    route: int
    visits: tuple[int, ...]  # sites, and RELOAD
    cost: float
    price: float = 0.0  # the part of `cost` that is for preferences

    @property
    def stops(self) -> list[int]:
        return [visit for visit in self.visits if visit >= 0]


class Solution(NamedTuple):
    """Solutions compare by the worth left unserved, then by cost."""

    loss: float
    cost: float
    tours: tuple[Tour, ...]
    unserved: tuple[int, ...]

    def beats(self, other: "Solution") -> bool:
        if self.loss != other.loss:
            return self.loss < other.loss
        return self.cost < other.cost - SAME_COST * abs(self.cost)


def from_tours(tours: Iterable[Tour], unserved: Iterable[int] = (), loss: float = 0.0) -> Solution:
    tours = tuple(tours)
    return Solution(loss, math.fsum(tour.cost for tour in tours), tours, tuple(unserved))


def joined(parts: Sequence[Solution]) -> Solution:
    """The solutions of separate regions as one."""
    tours = [tour for part in parts for tour in part.tours]
    return from_tours(
        tours, (stop for part in parts for stop in part.unserved), sum(part.loss for part in parts)
    )
