"""Tries every way to cut the orders of a small day, those with the fewest loads first."""

import math
from collections.abc import Iterator, Mapping

from routeswarm.model.splitting.loads import MOST_LOADS, Job
from routeswarm.model.splitting.packing import WHOLE, Packing


def rank(packing: Packing, worths: Mapping[Job, int]) -> tuple[int, int]:
    """Return the worth of the orders that are left out, and the number of cuts. Less is better."""
    return sum(worth for job, worth in worths.items() if job not in packing.carriers), packing.cuts


class Exhaustive:
    """A search in rounds. Each allows one more load beyond those that the orders need at least."""

    def __init__(self, start: Packing, worths: Mapping[Job, int], known: Packing) -> None:
        self._start, self._worths = start, worths
        self.best, self._rank = known, rank(known, worths)
        self._most = {job: self._largest_share(job) for job in worths}
        self._least = {
            job: math.ceil(WHOLE / most) for job, most in self._most.items() if most * MOST_LOADS >= 1
        }
        self._jobs = sorted(self._least, key=lambda job: (-worths[job], self._most[job]))
        self._short_of_room = False

    def _largest_share(self, job: Job) -> float:
        """Return the most of the order that one load can be."""
        start = self._start
        idle = Packing.of(start.tours, start.fleet, (), start.locked)
        return max(
            (alone.share(job) for alone in filter(None, map(idle.timed, idle.moves(job, idle.fleet)))),
            default=0,
        )

    def search(self, may_leave_out: bool) -> bool:
        """Improve `best`, and return whether it serves all that can be served in the fewest loads."""
        hopeless = sum(worth for job, worth in self._worths.items() if job not in self._least)
        needed = sum(self._least.values()) - len(self._least)
        for spare in range(len(self._jobs) + 2 * len(self._start.fleet)):
            if self._rank <= (hopeless, needed + spare):
                return True
            self._short_of_room = False
            self._visit(self._start, 0, spare, hopeless, may_leave_out)
            if self._start.tours.budget <= 0:
                return False
            if not self._short_of_room:
                break
        return may_leave_out or self._rank[0] == hopeless

    def _visit(self, packing: Packing, at: int, spare: int, loss: int, may_leave_out: bool) -> None:
        if (loss, packing.cuts) >= self._rank or packing.tours.budget <= 0:
            return
        if at == len(self._jobs):
            self.best, self._rank = packing, (loss, packing.cuts)
            return
        job = self._jobs[at]
        for extra in range(spare + 1):
            for longer in self._ways(packing, job, self._least[job] + extra, 0, set()):
                self._visit(longer, at + 1, spare - extra, loss, may_leave_out)
        if may_leave_out:
            self._visit(packing, at + 1, spare, loss + self._worths[job], may_leave_out)

    def _ways(
        self, packing: Packing, job: Job, loads: int, first: int, seen: set[object]
    ) -> Iterator[Packing]:
        """Yield the packings that hold all of the order with `loads` more, on vehicles from `first` on."""
        for move in packing.moves(job, [vehicle for vehicle in packing.fleet if vehicle >= first]):
            if packing.tours.budget <= 0:
                return
            packing.tours.budget -= 1
            if not (longer := packing.timed(move)) or (state := tuple(longer.fleet.values())) in seen:
                continue
            seen.add(state)
            if longer.share(job) + (loads - 1) * self._most[job] < WHOLE:
                self._short_of_room = True
            elif loads == 1:
                yield longer
            else:
                yield from self._ways(longer, job, loads - 1, move.vehicle, seen)
