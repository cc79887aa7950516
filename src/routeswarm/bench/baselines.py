"""Textbook versions of the three methods that Xu et al. (2015) compare with.

The paper does not describe its own. The first two share the `paper` method's decoder, and the ant colony
its tidy-up. Random keys show what the decoder achieves with no search at all.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from routeswarm.model.data.legs import Floats, Indices
from routeswarm.model.errors import InputError
from routeswarm.solver.engine.workers import Workers
from routeswarm.solver.kernels.records import AWAY
from routeswarm.solver.loop import Swarm
from routeswarm.solver.paper.swarm import PARTICLES, PaperSwarm, Population
from routeswarm.solver.settings import SwarmParameters

# Clerc and Kennedy's (2002) constriction, written as an inertia and two coefficients.
PLAIN_INERTIA, PLAIN_PULL = 0.7298, 1.49618

CROSSOVER_RATE, MUTATIONS, ELITE = 0.9, 2.0, 2  # mutations per child, on average

ANTS, CLOSENESS_POWER, EVAPORATION = 20, 3.0, 0.05
MAX_COLONY_STOPS = 2_000  # its tables are square


class PlainSwarm(PaperSwarm):
    """PSO without the paper's two additions: the inertia is constant, and there is no crossover."""

    def __init__(self, workers: Workers) -> None:
        super().__init__(workers, SwarmParameters(cognitive=PLAIN_PULL, social=PLAIN_PULL, crossover=0))

    def move(self, inertia: float) -> None:
        super().move(PLAIN_INERTIA)


class RandomKeys(Population):
    """Every particle is drawn anew."""

    def evaluate(self) -> None:
        self.note_mean(self.decoder.rate(self.decoder.random_positions(PARTICLES)))

    def move(self, inertia: float) -> None:
        """Do nothing, since random search learns nothing."""

    def cross(self) -> None:
        """Do nothing, since random samples share nothing."""


class Genetic(Population):
    """Generations by binary tournament, uniform crossover and redrawing a few numbers, with an elite."""

    def __init__(self, workers: Workers) -> None:
        super().__init__(workers)
        self.members, self._costs = self.decoder.random_positions(PARTICLES), np.zeros(0)

    def evaluate(self) -> None:
        """Evaluate the new members. The elite comes first, and keeps its costs."""
        ratings = self.decoder.rate(self.members[len(self._costs) :])
        self._costs = np.concatenate([self._costs, ratings.costs])
        self.note_mean(ratings)

    def move(self, inertia: float) -> None:
        """Do nothing, since only crossover and mutation change a chromosome."""

    def cross(self) -> None:
        random, order = self.random, np.argsort(self._costs, kind="stable")
        ranked, self._costs = self.members[order], self._costs[order[:ELITE]]
        count, genes = shape = ranked[ELITE:].shape
        parents, mates = ranked[random.integers(len(ranked), size=(2, count, 2)).min(axis=2)]
        crossed = (random.random((count, 1)) < CROSSOVER_RATE) & (random.random(shape) < 0.5)
        points = crossed[:, len(self.decoder.sites) :]
        points[:, 1::2] = points[:, ::2]  # a point is inherited whole
        mutated = random.random(shape) < MUTATIONS / genes
        children = np.where(mutated, self.decoder.random_positions(count), np.where(crossed, mates, parents))
        self.members = np.concatenate([ranked[:ELITE], children])


class Colony(Population):
    """A MAX-MIN ant system. Ants choose among the stops that still fit, by trail and closeness in time."""

    def __init__(self, workers: Workers) -> None:
        problem = workers.task.problem
        count = len(problem.stops)
        if count > MAX_COLONY_STOPS:
            raise InputError(f"The ant colony takes at most {MAX_COLONY_STOPS:,} stops.")
        vehicle = problem.vehicles[0]
        depot = problem.depots[vehicle.depot]
        places = np.append(np.arange(count) + len(problem.depots), vehicle.depot)  # the depot comes last
        self._drive = problem.legs(places[:, None], places[None, :-1])[1]
        self._ready, self._due = np.array([problem.start_windows(stop)[0] for stop in problem.stops]).T
        self._service = np.array([stop.service for stop in problem.stops])
        self._demand = np.array([problem.amounts(stop.demand)[0] for stop in problem.stops])
        self._capacity, self._opening = problem.capacity(vehicle)[0], depot.hours.ready
        self._nearest = workers.task.span * 1e-4  # keeps closeness finite between stops at one address
        self.trail = np.ones((count + 1, count))
        super().__init__(workers)
        self._site_of = np.array(workers.task.site_of[:-1])
        self._stop_at = np.argsort(self._site_of)

    def evaluate(self) -> None:
        tours, trips = self._walk()
        routes = np.append(self.decoder.routes, AWAY)[np.minimum(trips, len(self.decoder.routes))]
        self.note_mean(self.decoder.rate_routes(self._site_of[tours], routes))

    def move(self, inertia: float) -> None:
        """Let the trail evaporate, and lay more along the best plan as it was tidied."""
        self.trail *= 1 - EVAPORATION
        for tour in self.best.tours:
            stops = self._stop_at[tour.stops]
            self.trail[np.append(-1, stops[:-1]), stops] += EVAPORATION
        np.maximum(self.trail, 1 / (2 * len(self._ready)), out=self.trail)

    def cross(self) -> None:
        """Do nothing, since ants share nothing but the trail."""

    def _walk(self) -> tuple[Indices, Indices]:
        """Return the stops and the numbers of their routes, as [ant, step].

        An ant that is stuck starts a new route.
        """
        ants, count = np.arange(ANTS), len(self._ready)
        tours, waiting = np.empty((ANTS, count), np.intp), np.ones((ANTS, count), np.bool_)
        here, clock, load = np.full(ANTS, -1), np.full(ANTS, self._opening, np.float64), np.zeros(ANTS)
        trips = np.zeros((ANTS, count), np.intp)
        for position in range(count):
            start, fits = self._options(here, clock, load, waiting)
            if (stuck := ~fits.any(axis=1)).any():
                here[stuck], clock[stuck], load[stuck] = -1, self._opening, 0.0
                trips[stuck, position:] += 1
                start, fits = self._options(here, clock, load, waiting)
            appeal = self.trail[here] * (start - clock[:, None] + self._nearest) ** -CLOSENESS_POWER
            # The floor lets a stop that fits nowhere be chosen last; the decoder leaves it out.
            wheel = np.cumsum(np.where(fits, appeal, 0.0) + waiting * 1e-200, axis=1)
            here = np.argmax(wheel > self.random.random((ANTS, 1)) * wheel[:, -1:], axis=1)
            clock = np.minimum(start[ants, here] + self._service[here], 1e300)
            load += self._demand[here]
            tours[:, position], waiting[ants, here] = here, False
        return tours, trips

    def _options(
        self, here: Indices, clock: Floats, load: Floats, waiting: NDArray[np.bool_]
    ) -> tuple[Floats, NDArray[np.bool_]]:
        start = np.maximum(clock[:, None] + self._drive[here], self._ready)
        return start, waiting & (start <= self._due) & (load[:, None] + self._demand <= self._capacity)


BASELINES: dict[str, Callable[[Workers], Swarm]] = {
    "ga": Genetic,
    "pso": PlainSwarm,
    "aco": Colony,
    "random": RandomKeys,
}
