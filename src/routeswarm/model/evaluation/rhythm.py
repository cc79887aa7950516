"""The one rule across the routes of a week: which days the visits to one customer may take together."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from routeswarm.model.data.days import Day
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.faults import BrokenRule, Fault, barred
from routeswarm.model.facts import Fact


class Rhythm(NamedTuple):
    """What a series of visits must keep to. Days are given by their numbers."""

    days: tuple[int, ...]  # its own days on which a vehicle works that may serve it
    count: int  # type: ignore[assignment]
    gap: int  # the least between two visits
    cycle: int  # in each run of so many days, counted from day 1, it has ...
    most: int  # ... at most so many visits
    patterns: tuple[frozenset[int], ...]  # if there are any, its days lie within one of them

    def admits(self, days: Sequence[int]) -> bool:
        """Return whether visits on these days keep the rule. They need not be all of its visits."""
        return not (self.too_close(days) or self.too_many(days) or self.off_pattern(days))

    def too_close(self, days: Sequence[int]) -> list[tuple[int, int]]:
        return [(one, other) for one, other in pairwise(sorted(days)) if other - one < self.gap]

    def too_many(self, days: Sequence[int]) -> list[int]:
        """Return the days of the first cycle that has more visits than it may."""
        cycles = Counter((day - 1) // self.cycle for day in days)
        full = min((cycle for cycle, count in cycles.items() if count > self.most), default=None)
        return sorted(day for day in days if (day - 1) // self.cycle == full)

    def off_pattern(self, days: Sequence[int]) -> bool:
        return bool(self.patterns) and not any(pattern.issuperset(days) for pattern in self.patterns)

    def within(self, pattern: frozenset[int]) -> "Rhythm":
        """Return the rule for visits that keep to one of the patterns."""
        return self._replace(days=tuple(day for day in self.days if day in pattern), patterns=())

    @property
    def most_possible(self) -> int:
        """How many of its visits its days have room for."""
        if self.patterns:
            return max(self.within(pattern).most_possible for pattern in self.patterns)
        taken: list[int] = []
        for day in self.days:
            taken += [day] if self.admits([*taken, day]) else []
        return min(self.count, len(taken))


def rhythm_of(problem: Problem, stop: int) -> Rhythm:
    """Return the rule for the stop's series of visits. The two halves of a pair have the same."""
    known: dict[object, Rhythm] = problem.memo.setdefault("rhythms", {})
    first = problem.visits_of(problem.job(stop)[0])[0]
    if first not in known:
        halves = [problem.stops[half] for half in problem.job(first)]
        job, days = problem.job(first), set[int]()
        for vehicle in problem.vehicles:
            is_news = vehicle.day and vehicle.day.number not in days
            if vehicle.day and is_news and not any(barred(problem, half, vehicle) for half in job):
                days.add(vehicle.day.number)
        lead = max(halves, key=lambda half: (bool(half.patterns), half.visits_per > 0, half.visits))
        count, gap = len(problem.visits_of(first)), max(half.min_gap for half in halves)
        cycle, most = (lead.visits_per, lead.visits) if lead.visits_per > 1 else (1, 1)
        rhythm = Rhythm(tuple(sorted(days)), count, max(1, gap), cycle, most, lead.patterns)
        known[first] = rhythm if gap or lead.patterns else _spread_evenly(rhythm)
    return known[first]


@lru_cache(maxsize=1024)
def _spread_evenly(rhythm: Rhythm) -> Rhythm:
    """Return the rhythm with the widest gap that costs no visit, up to an even share of its days."""
    if rhythm.count < 2 or not rhythm.days:
        return rhythm
    share = math.ceil((rhythm.days[-1] - rhythm.days[0] + 1) / rhythm.count)
    share = max(share, rhythm.cycle // rhythm.most)
    wider = (rhythm._replace(gap=gap) for gap in range(share, 0, -1))
    return next(each for each in wider if each.most_possible == rhythm.most_possible)


def other_days(plan: Plan, stop: int) -> list[Day]:
    """Return the days of the other visits in the stop's series, in order."""
    days = (plan.day_of(visit) for visit in plan.problem.visits_of(stop) if visit != stop)
    return sorted(day for day in days if day)


def open_days(plan: Plan, stop: int) -> list[Day]:
    """Return the days on which this visit may be made, while the customer's others stay where they are."""
    rhythm, taken = rhythm_of(plan.problem, stop), [day.number for day in other_days(plan, stop)]
    own = (day for day in plan.problem.period if day.number in rhythm.days)
    return [day for day in own if rhythm.admits([*taken, day.number])]


def broken_rhythms(plan: Plan) -> Iterator[BrokenRule]:
    problem = plan.problem
    for series in problem.series if problem.period else ():
        if not series[1:] or problem.job(series[0])[0] != series[0]:
            continue
        served = sorted((day, visit) for visit in series if (day := plan.day_of(visit)))
        visit_on = {day.number: visit for day, visit in served}
        for number, fact in _faults(problem, series[0], [day for day, _ in served]):
            yield BrokenRule(
                "gap", plan.vehicle_of[visit_on[number]], visit_on[number], 1, fact, problem.units
            )


def _faults(problem: Problem, stop: int, days: Sequence[Day]) -> Iterator[tuple[int, Fact]]:
    """Yield what is wrong with visits on these days, each with the day of the visit that is blamed."""
    rhythm, numbers = rhythm_of(problem, stop), [day.number for day in days]
    name, label = {day.number: day.label for day in days}, problem.stops[stop].label
    if close := rhythm.too_close(numbers):
        for one, other in close:
            kind = Fault.TWICE_A_DAY if one == other else Fault.TOO_CLOSE
            yield other, kind(stop=label, one=name[one], other=name[other], gap=rhythm.gap)
    elif many := rhythm.too_many(numbers):
        names = [name[day] for day in many]
        yield many[-1], Fault.TOO_OFTEN(stop=label, days=names, most=rhythm.most, cycle=rhythm.cycle)
    elif numbers and rhythm.off_pattern(numbers):
        yield numbers[-1], Fault.OFF_PATTERN(stop=label, days=[*name.values()])
