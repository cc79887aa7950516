"""Adjusting the prices for usual drivers and for overlap until a plan is familiar and tidy enough.

One price would be too dear on some days and too weak on others, so each starts low.
"""

from routeswarm.solver.engine.improve import repriced
from routeswarm.solver.engine.solution import Solution
from routeswarm.solver.engine.workers import Workers
from routeswarm.solver.kernels.records import FIRST_ROUTE

MOST_STRAYS = 0.13  # of the stops that have a usual driver
MOST_OVERLAP = 0.3  # of that in a plan made without the price
FIRST_USUAL, FIRST_OVERLAP = 0.1, 0.5  # of the full prices
RISE = (1.2, 2.0)  # the least and the most by which a price is multiplied at once
FALL, AMPLE = 0.75, 0.85  # the factor on a price that leaves less than this share of what is allowed
TOLERANCE = 1.15  # times what is allowed: a last plan beyond it gives way to an earlier one
FALLS_UNTIL = 0.5  # of the run, so that a later trial can undo a fall


class Steering:
    """Sets the task's prices. Each method that changes them returns the solution at the new ones."""

    def __init__(self, workers: Workers) -> None:
        self._workers, self._task = workers, workers.task
        self._full_overlap_price = self._task.instance.overlap_price
        self._allowed_overlap = 0.0
        self._tolerable: list[Solution] = []
        self.needs_reference = bool(self._full_overlap_price)
        self.is_needed = self.needs_reference or any(each.adjusts for each in self._task.preferences)

    def lowered(self, solution: Solution) -> Solution:
        """Set the first price for usual drivers, and none for overlap."""
        self._scale_usual(FIRST_USUAL)
        self._price_overlap(0.0)
        return repriced(self._workers, solution)

    def tidying(self, reference: Solution) -> Solution:
        """Start pricing overlap, and aim for a share of that in `reference`."""
        self._allowed_overlap = MOST_OVERLAP * self._overlap(reference)
        self._price_overlap(FIRST_OVERLAP * self._full_overlap_price)
        return repriced(self._workers, reference)

    def adjusted(self, solution: Solution) -> Solution | None:
        """Raise each price whose aim the solution misses, or early on lower one that is higher than needed.

        Return None if no price changes.
        """
        if self._is_tolerable(solution):
            self._tolerable.append(solution)
        usual = self._factor(*self._strays(solution))
        overlap = self._factor(self._overlap(solution), self._allowed_overlap) if self.needs_reference else 1
        if usual == overlap == 1:
            return None
        self._scale_usual(usual)
        self._price_overlap(overlap * self._task.instance.overlap_price)
        return repriced(self._workers, solution)

    def chosen(self, last: Solution) -> Solution:
        """Return `last` or, if it misses an aim, the best trial that met all and serves as much."""
        trials = [trial for trial in self._tolerable if trial.loss <= last.loss]
        if not trials or self._is_tolerable(last):
            return last
        return min(repriced(self._workers, trial) for trial in trials)

    def _is_tolerable(self, solution: Solution) -> bool:
        strays, allowed = self._strays(solution)
        is_tidy = not self.needs_reference or self._overlap(solution) <= TOLERANCE * self._allowed_overlap
        return is_tidy and strays <= TOLERANCE * allowed

    def _factor(self, found: float, allowed: float) -> float:
        if found > allowed:
            return min(RISE[1], max(RISE[0], found / max(allowed, 1e-9)))
        # Where only a few are allowed, to find none says little about the price.
        is_ample = found + 1 < AMPLE * allowed
        return FALL if is_ample and self._workers.limits.fraction < FALLS_UNTIL else 1.0

    def _scale_usual(self, factor: float) -> None:
        self._task.set_preferences(
            [p._replace(strength=factor * p.strength) if p.adjusts else p for p in self._task.preferences]
        )

    def _price_overlap(self, price: float) -> None:
        self._task.instance = self._task.instance._replace(overlap_price=price)

    def _strays(self, solution: Solution) -> tuple[float, float]:
        """Return how many served stops are not with their usual driver, and how many may be."""
        vehicle_of = {site: tour.route - FIRST_ROUTE for tour in solution.tours for site in tour.stops}
        strays = [
            vehicle_of[site] not in each.vehicles
            for each in self._task.preferences
            if each.adjusts and (site := self._task.site_of[each.stop]) in vehicle_of
        ]
        return sum(strays), MOST_STRAYS * len(strays)

    def _overlap(self, solution: Solution) -> int:
        """Return how often a stop lies within the outline of a route that is not its own."""
        counting = self._task.instance._replace(price_unit=0.0, overlap_price=1.0)
        tours = self._workers.annealer.price(counting, solution.tours)
        return round(sum(tour.price - len(tour.stops) for tour in tours))
