"""Keeping the visits that a customer gets in a week with one driver, at a small price for any other."""

from collections.abc import Iterable

import numpy as np

from routeswarm.model.data.legs import Floats
from routeswarm.model.data.preferences import Preference
from routeswarm.solver.engine.improve import mean_leg_cost, repriced
from routeswarm.solver.engine.preferences import with_prices
from routeswarm.solver.engine.solution import SAME_COST, Solution, Tour, from_tours
from routeswarm.solver.engine.workers import Workers
from routeswarm.solver.kernels.records import FIRST_ROUTE

STRENGTH = 0.6  # in mean legs, for a visit that is not with the driver who makes most of its customer's
_ROUNDS = 3  # of handing each day's routes to the drivers who have their customers on other days


class OneDriver:
    """Sets the task's preferences from a plan, on top of those that it has now."""

    def __init__(self, workers: Workers) -> None:
        self._workers, self._task = workers, workers.task
        task, self._given = workers.task, list(workers.task.preferences)
        has_own = {each.stop for each in self._given if each.adjusts or each.strength >= STRENGTH}
        self._customers = [visits for visits in task.regulars if has_own.isdisjoint(visits)]
        self._customer_of = np.full(task.instance.stops, len(self._customers))  # the last is nobody
        for number, visits in enumerate(self._customers):
            self._customer_of[[task.site_of[visit] for visit in visits]] = number
        self._driver_of = {FIRST_ROUTE + v: driver for driver, own in enumerate(task.drivers) for v in own}
        self._frozen = [
            Tour(FIRST_ROUTE + route.vehicle, tuple(task.site_of[stop] for stop in route.stops), 0.0)
            for route in task.frozen
        ]

    def chosen(self, solution: Solution) -> Solution:
        """Give each customer the driver who makes most of its visits, and reprice the solution."""
        task, tours = self._task, list(solution.tours)
        leg = mean_leg_cost(task, solution)
        days = sorted({task.day_of(tour.route) for tour in tours})
        for turn in range(_ROUNDS):
            for day in days:
                own, others = (
                    [t for t in tours if (task.day_of(t.route) == day) == on] for on in (True, False)
                )
                settled = [tour for tour in others if turn or task.day_of(tour.route) < day]
                tours = others + self._handed_over(own, day, self._counts(settled))
        drivers = self._counts(tours).argmax(axis=1).tolist()
        preferences = [
            Preference(visit, task.drivers[driver], STRENGTH)
            for visits, driver in zip(self._customers, drivers, strict=False)
            for visit in visits
        ]
        task.set_preferences([*self._given, *preferences])
        if not task.instance.priced:
            task.instance = with_prices(task.instance, leg, None)
        return repriced(self._workers, from_tours(tours, solution.unserved, solution.loss))

    def _counts(self, tours: Iterable[Tour]) -> Floats:
        """Return how often each driver visits each customer, on these tours and the frozen ones."""
        counts = np.zeros((len(self._customers) + 1, len(self._task.drivers)))
        for tour in (*tours, *self._frozen):
            np.add.at(counts[:, self._driver_of[tour.route]], self._customer_of[tour.stops], 1)
        counts[-1] = 0
        return counts

    def _handed_over(self, tours: list[Tour], day: int, counts: Floats) -> list[Tour]:
        """Return the day's tours after swaps of like vehicles that bring drivers to their customers."""
        task = self._task
        routes = [route for routes in task.fleet.values() for route in routes if task.day_of(route) == day]
        held: dict[int, Tour | None] = dict.fromkeys(routes) | {tour.route: tour for tour in tours}
        rules = {route: task.problem.rules_of(route - FIRST_ROUTE) for route in routes}
        known = {tour.visits: counts[self._customer_of[tour.stops]].sum(axis=0) for tour in tours}

        def worth(route: int, driven_as: int) -> float:
            return float(known[tour.visits][self._driver_of[driven_as]]) if (tour := held[route]) else 0.0

        for one in (tour.route for tour in tours):
            alike = (other for other in routes if rules[other] == rules[one])
            gains = ((worth(one, o) + worth(o, one) - worth(one, one) - worth(o, o), o) for o in alike)
            gain, other = max(gains)
            if gain > 0:
                held |= self._swapped({one: held[one], other: held[other]})
        return [tour for tour in held.values() if tour]

    def _swapped(self, both: dict[int, Tour | None]) -> dict[int, Tour | None]:
        """Return the two routes with each other's tours, unless that breaks a rule or costs more."""
        tours = [
            tour._replace(route=route)
            for route, tour in zip(reversed(both), both.values(), strict=True)
            if tour
        ]
        priced = self._workers.annealer.price(self._task.instance, tours)
        if sum(tour.cost for tour in priced) > sum(tour.cost for tour in both.values() if tour) * (
            1 + SAME_COST
        ):
            return both
        return dict.fromkeys(both) | {tour.route: tour for tour in priced}
