"""What the map, the route list and the timeline show of a plan: all of it, or one day of a week."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from routeswarm.formats.drawing.colours import COLOUR_COUNT
from routeswarm.model.data.days import Day, Period
from routeswarm.model.evaluation.rhythm import other_days
from routeswarm.model.evaluation.schedule import RouteSchedule, Schedule


class Figures(NamedTuple):
    """The totals of one day, or of all days."""

    stops: int
    duration: float
    distance: float
    vehicles: int
    broken_rules: int


def look_of_day(period: Period, day: Day) -> int:
    """Return the number that picks the day's colour and dashes. Over several weeks, dashes tell the week."""
    if len(period) <= 7 or (day.weekday is None and len(period) <= COLOUR_COUNT):
        return period.index(day)
    week, weekday = divmod(day.number - 1, 7)
    return weekday + week * COLOUR_COUNT


@dataclass(frozen=True, eq=False)
class View:
    schedule: Schedule
    day: Day | None = None

    @cached_property
    def vehicles(self) -> Sequence[int]:
        problem = self.schedule.plan.problem
        return problem.vehicles_on(self.day) if self.day else range(len(problem.vehicles))

    @cached_property
    def routes(self) -> Sequence[RouteSchedule]:
        return [timed for timed in self.schedule.routes if timed.route.vehicle in self.vehicles]

    @cached_property
    def unserved(self) -> tuple[int, ...]:
        """The unserved stops. With a day chosen, one visit of each customer that could have one then."""
        plan, day = self.schedule.plan, self.day
        if not day:
            return plan.unserved
        wanted = (stop for stop in plan.unserved_orders if plan.problem.stops[stop].allows(day))
        return tuple(stop for stop in wanted if day not in other_days(plan, stop))

    @cached_property
    def hidden(self) -> frozenset[int]:
        """The stops that belong to other days."""
        if not self.day:
            return frozenset()
        served = (timed.route.stops for timed in self.routes)
        return frozenset(range(len(self.schedule.plan.problem.stops))).difference(self.unserved, *served)

    @property
    def stops(self) -> list[int]:
        return [stop for stop in range(len(self.schedule.plan.problem.stops)) if stop not in self.hidden]

    @cached_property
    def looks(self) -> Sequence[int]:
        """The number that picks each vehicle's colour, dashes and shape. A whole week is coloured by day."""
        problem = self.schedule.plan.problem
        if not problem.period:
            return range(len(problem.vehicles))
        of_day = {day: look_of_day(problem.period, day) for day in problem.period}
        looks = [of_day[vehicle.day] if vehicle.day else 0 for vehicle in problem.vehicles]
        for look, vehicle in enumerate(self.vehicles if self.day else ()):
            looks[vehicle] = look
        return looks

    @cached_property
    def figures(self) -> dict[Day | None, Figures]:
        """The totals of each day, and under None those of the whole period."""
        timed, fleet = self.schedule, self.schedule.plan.problem.vehicles
        routes: dict[Day | None, list[RouteSchedule]] = {day: [] for day in timed.plan.problem.period}
        for route in timed.routes if routes else ():
            routes[fleet[route.route.vehicle].day].append(route)
        faulty = [fleet[rule.vehicle].day for rule in timed.broken if rule.vehicle is not None]
        return {
            day: Figures(
                sum(len(each.route.stops) for each in own),
                sum(each.duration for each in own),
                sum(each.distance for each in own),
                len({fleet[each.route.vehicle].id for each in own}),
                faulty.count(day) if day else len(timed.broken),
            )
            for day, own in {None: list(timed.routes), **routes}.items()
        }
