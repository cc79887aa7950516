"""Why no vehicle could serve a stop even on a route of its own."""

from collections.abc import Iterator, Sequence
from itertools import compress, product

import numpy as np

from routeswarm.model.data.legs import Indices
from routeswarm.model.data.plan import Route
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import schedule_route
from routeswarm.model.evaluation.timing import TOLERANCE
from routeswarm.model.facts import Cause
from routeswarm.model.insertion.gaps import Obstacle, Trial, needs_of, sees_all_of, try_stops
from routeswarm.model.insertion.openings import Openings
from routeswarm.model.reasons.lone_facts import lone_fact
from routeswarm.model.reasons.lone_remedy import lone_remedy
from routeswarm.model.reasons.wording import Why, vehicles_text

_SHORT_CUTS_TRIED = 3  # each way
_KINDS_TRIED = 8  # for short cuts
_MOST_SURVEYED = 1000  # stops whose lone routes are timed


class Alone:
    """Some vehicles, each with nothing else to do."""

    def __init__(self, problem: Problem, vehicles: Sequence[int]) -> None:
        self.problem = problem
        self.openings = Openings(problem, (), vehicles)

    def able(self, stop: int, trial: Trial | None = None) -> int | None:
        """Return a vehicle that could serve the stop, if there is one."""
        for gap in (trial or self.openings.trial(stop)).open.tolist():
            vehicle = int(self.openings.gaps.vehicle[gap])
            if self._serves(vehicle, stop):
                return vehicle
        return None

    def _serves(self, index: int, stop: int) -> bool:
        """Return whether the vehicle's lone route keeps the rules, were the vehicle in the plan."""
        broken = schedule_route(self.problem, Route(index, self.problem.job(stop))).broken
        return all(rule.rule == "unavailable" for rule in broken)

    def _trials(self, stops: Sequence[int]) -> Iterator[Trial]:
        """Yield the quick test of all the stops for each kind of vehicle."""
        gaps, needs = self.openings.gaps, needs_of(self.problem, stops)
        for row in range(len(gaps.vehicle)):
            yield try_stops(self.problem, gaps.rows(slice(row, row + 1)), stops, needs)

    def unable(self, timed: bool) -> set[int]:
        """Return the stops that no vehicle could serve: by the quick test alone, unless they are `timed`."""
        left = set(stops := range(len(self.problem.stops)))
        for first, trial in zip(self.openings.gaps.vehicle.tolist(), self._trials(stops), strict=True):
            left -= {s for s in left.intersection(trial.open.tolist()) if not timed or self._serves(first, s)}
            if not left:
                break
        return left

    def survey(self, stops: Sequence[int]) -> Iterator[tuple[Trial, list[int], bool]]:
        """Yield, for each of many stops, its trial and the first vehicle of each kind that could serve it.

        The third value tells whether those vehicles are certain. Far down, only the quick test counts.
        """
        problem, firsts, trials = (
            self.problem,
            self.openings.gaps.vehicle.tolist(),
            [*self._trials(stops)],
        )
        plain = [sees_all_of(problem.stops[stop]) for stop in stops]
        ables: list[list[int]] = [[] for _ in stops]
        unsure = set()
        for first, trial in zip(firsts, trials, strict=True):
            exact = sees_all_of(problem.vehicles[first])
            for at in trial.open.tolist():
                if not (exact and plain[at]) and at >= _MOST_SURVEYED:
                    unsure.add(stops[at])
                if (exact and plain[at]) or stops[at] in unsure or self._serves(first, stops[at]):
                    ables[at].append(first)
        names = list(trials[0].excess)
        table = np.array([np.broadcast_arrays(*t.excess.values(), t.distance, t.duration) for t in trials]).T
        for stop, (*excess, distance, duration), able in zip(stops, table, ables, strict=True):
            trial = Trial(dict(zip(names, excess, strict=True)), distance, duration)
            trial = self.openings.trial(stop) if stop in problem.partner and not able else trial
            yield trial, able, stop not in unsure

    def cause(self, stop: int, trial: Trial) -> Cause:
        """Explain a stop that no vehicle is `able` to serve. The remedy is all that one vehicle needs."""
        problem, faults, facts = self.problem, (np.array([*trial.excess.values()]) > 0).sum(axis=0), []
        groups, whole = self._groups(stop, trial)
        for why, group in groups:
            by = trial.excess[why] if why else faults.astype(np.float64)
            timed = self.openings.timed(stop, int(group[np.lexsort((faults[group], by[group]))[0]]))
            firsts = self.openings.gaps.vehicle[group].tolist()
            fact = lone_fact(problem, stop, why, [problem.vehicles[first] for first in firsts], timed, whole)
            if not whole:
                members = [vehicle for first in firsts for vehicle in self.openings.idle[first]]
                fact = Why.FOR_VEHICLES(vehicles=vehicles_text(problem, members), fact=fact)
            facts.append(fact)
        remedy = lone_remedy(problem, problem.stops[stop], timed, len(faults) > 1)
        return Cause((Why.ALL_OF if whole else Why.NONE_SUITS)(facts=facts), remedy)

    def _groups(self, stop: int, trial: Trial) -> tuple[list[tuple[Obstacle | None, Indices]], bool]:
        """Return the obstacles to tell, each with the kinds of vehicle it stops, and whether it stops all."""
        problem, excess, kinds = self.problem, trial.excess, np.arange(len(trial.distance))
        names = {problem.stops[half].required_vehicle for half in problem.job(stop)}
        wanted = [problem.vehicles[first].id in names for first in self.openings.gaps.vehicle.tolist()]
        kinds = kinds[wanted] if any(wanted) else kinds  # the others are beside the point
        shared = list(compress(excess, (np.array([*excess.values()]) > 0)[:, kinds].all(axis=1).tolist()))
        # One fault of travel or time tends to bring on the next, so only the first is told.
        told: list[Obstacle] = [o for o in shared if o in ("skills", "capacity", "stops")]
        told += [o for o in shared if o not in told][:1]
        if told:
            return [(obstacle, kinds) for obstacle in told], True
        groups: list[tuple[Obstacle | None, Indices]] = []
        for obstacle, by in excess.items():
            groups.append((obstacle, kinds[by[kinds] > 0]))
            kinds = kinds[by[kinds] == 0]
        groups = [(obstacle, group) for obstacle, group in (*groups, (None, kinds)) if len(group)]
        return groups, len(groups) == 1

    def short_cut(self, stop: int, trial: Trial) -> Route | None:
        """Return a sound route that gets there or back through another stop, as uneven tables allow."""
        excess = trial.excess
        if stop in self.problem.partner:
            return None
        suited = np.flatnonzero(excess["skills"] + excess["capacity"] + excess["stops"] == 0)
        for vehicle in self.openings.gaps.vehicle[suited[:_KINDS_TRIED]].tolist():
            here, start = self.problem.place_of(stop), self.problem.vehicles[vehicle].depot
            end = self.problem.vehicles[vehicle].end_depot
            for before, after in product(self._via(vehicle, start, here), self._via(vehicle, here, end)):
                route = Route(vehicle, (*before, stop, *after))
                if before != after and not schedule_route(self.problem, route).broken:
                    return route
        return None

    def _via(self, vehicle: int, origin: int, destination: int | None) -> list[tuple[int, ...]]:
        """Return the direct way, then the stops through which the way is most shortened."""
        if destination is None:
            return [()]
        stops = np.arange(len(self.problem.depots), len(self.problem.places))
        start, end = np.array([origin], np.intp), np.array([destination], np.intp)
        ways: dict[tuple[int, ...], None] = {(): None}
        legs = (self.problem.legs_of(vehicle, *way) for way in ((start, end), (start, stops), (stops, end)))
        for direct, there, on in zip(*legs, strict=True):
            through = there + on
            shorter = np.flatnonzero(through < direct - TOLERANCE)
            best = shorter[np.argsort(through[shorter])[:_SHORT_CUTS_TRIED]]
            ways |= dict.fromkeys((index,) for index in best.tolist())
        return list(ways)
