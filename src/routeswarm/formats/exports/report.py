"""A schedule as the lines and sentences that every export shows."""

import datetime
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from functools import cached_property, partial

from routeswarm.formats import present
from routeswarm.formats.exports.lines import (
    Line,
    RouteReport,
    day_text,
    vehicle_title,
)
from routeswarm.formats.exports.options import USUAL, ExportOptions
from routeswarm.model import language
from routeswarm.model.data.days import Day
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import Place, Stop
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.schedule import (
    BrokenRule,
    RouteSchedule,
    Schedule,
    Visit,
    schedule,
    visit_number,
)
from routeswarm.model.language import tr
from routeswarm.model.reasons import explain_unserved
from routeswarm.model.review import review, road_notes
from routeswarm.model.under_way.changes import changes, numbered_names
from routeswarm.model.units import counted, number

_LAST_DATE = datetime.date.max.toordinal()


class Report:
    """A plan's routes and unserved stops, ready to export.

    If the options name vehicles or a day, or `only` holds indices of vehicles, it has those routes alone.
    Verdict and totals are the whole plan's.
    """

    def __init__(
        self, schedule: Schedule, options: ExportOptions = USUAL, only: Collection[int] = ()
    ) -> None:
        self.schedule, self.options = schedule, options
        self.problem = problem = schedule.plan.problem
        rules = defaultdict(list)
        for rule in schedule.broken:
            rules[rule.vehicle].append(rule)
        in_order = sorted(schedule.routes, key=lambda timed: timed.route.vehicle)
        chosen, busy = only or options.vehicles_of(problem), {timed.route.vehicle for timed in in_order}
        self.whole = not (only or options.only_vehicle)
        self.period = (
            (day,) if (day := options.day_of(problem)) else problem.period
        )  # the days that it covers
        outdated = columns.indices if (columns := present.columns_of(problem)) else ()
        self.date = None if problem.period else options.plan_date or problem.units.date
        self.indices = sorted(
            busy.intersection(chosen or busy) if self.whole else chosen
        )  # of the vehicles that it covers
        self.idle = _idle(problem, self.indices, busy)
        self.routes = [
            self._route(timed, rules[timed.route.vehicle], outdated)
            for timed in in_order
            if not chosen or timed.route.vehicle in chosen
        ]
        self.unserved = [
            Line(kind="unserved", place=problem.stops[left.stop], reason=left.reason)
            for left in (explain_unserved(schedule) if self.whole else ())
        ]
        self.unserved += [
            Line(
                kind="unserved",
                place=Stop(id=each.id, name="" if each.label == each.id else each.label),
                reason=each.explanation,
                omitted=True,
            )
            for each in (problem.omitted if self.whole else ())
        ]

    def _route(self, timed: RouteSchedule, rules: list[BrokenRule], outdated: tuple[int, ...]) -> RouteReport:
        vehicle = self.problem.vehicles[timed.route.vehicle]
        problem, day = (
            self.problem.on(vehicle.day),
            self.dated(vehicle.day) if vehicle.day else self._only_day,
        )
        line_of = {visit.stop: line for line, visit in enumerate(timed.visits) if visit.stop is not None}
        broken, notes = defaultdict(list), road_notes(self.problem, timed)
        for rule in rules:
            broken[0 if rule.stop is None else line_of.get(rule.stop, 0)].append(rule.message)
        names = partial(numbered_names, self.schedule.plan, timed.route.vehicle)
        lines = tuple(
            Line(
                kind="depot" if visit.kind in ("start", "load", "end") else visit.kind,
                place=None if visit.place is None else problem.places[visit.place],
                vehicle=vehicle,
                day=day,
                sequence=sequence,
                number=visit_number(self.schedule.plan, timed.route.vehicle, visit),
                source=_source(problem, visit),
                loaded=names(visit.event.loaded) if visit.event else (),
                visit=visit,
                over=_is_over(problem, visit),
                outdated=outdated,
                road_notes=notes.get(sequence, ()),
                overtime=timed.overtime if sequence == len(timed.visits) - 1 else 0.0,
                broken=tuple(broken.get(sequence, ())),
            )
            for sequence, visit in enumerate(timed.visits)
        )
        colour = self.period.index(vehicle.day) if vehicle.day and self.period[1:] else timed.route.vehicle
        return RouteReport(timed, vehicle, lines, self._news(timed.route.vehicle), day, colour)

    @property
    def _only_day(self) -> Day | None:
        weekday = self.date.weekday() if self.date else self.problem.units.weekday
        return None if weekday is None else Day(1, weekday, self.date)

    def dated(self, day: Day) -> Day:
        """Return a day of the period. With a plan date, it begins on its first weekday from that date on."""
        first, start = self.problem.period[0], self.options.plan_date
        if not start:
            return day
        wait = 0 if first.weekday is None else (first.weekday - start.weekday()) % 7
        date = datetime.date.fromordinal(
            min(start.toordinal() + wait + day.number - first.number, _LAST_DATE)
        )
        return Day(day.number, date.weekday(), date)

    def reworded(self, route: RouteReport) -> RouteReport:
        """Return one of the routes with its sentences in the current language."""
        if (code := language.current().code) == language.ENGLISH.code:
            return route
        memo, key = self.schedule.memo, f"in {code}"
        if key not in memo:
            memo[key] = schedule(self.schedule.plan)  # its facts hold names, such as "Vehicle 7"
        return Report(memo[key], self.options, [route.index]).routes[0]

    @property
    def by_driver(self) -> list[RouteReport]:
        """The routes, with all days of a vehicle together."""
        firsts: dict[str, int] = {}
        for index, vehicle in enumerate(self.problem.vehicles if self.problem.period else ()):
            firsts.setdefault(vehicle.id, index)
        return sorted(self.routes, key=lambda route: firsts.get(route.vehicle.id, 0))

    @property
    def by_day(self) -> dict[Day, list[RouteReport]]:
        """The routes of each day of the period, which may be none."""
        return {day: [each for each in self.routes if each.vehicle.day == day] for day in self.period}

    @property
    def vehicles(self) -> list[Vehicle]:
        return [self.problem.vehicles[index] for index in self.indices]

    @property
    def title(self) -> str:
        return self.problem.name or tr("Route plan")

    @property
    def when(self) -> str:
        """The day in words, or the first and last days of a week."""
        days = [*map(self.dated, self.period)] or [*filter(None, [self._only_day])]
        return " – ".join(dict.fromkeys(map(day_text, days[:1] + days[-1:])))

    @property
    def lines(self) -> list[Line]:
        return [*(line for route in self.routes for line in route.lines), *self.unserved]

    @property
    def places(self) -> list[Place]:
        return [*self.problem.depots, *(line.stop for line in self.lines if line.stop)]

    @property
    def marks_unserved(self) -> bool:
        return any(line.place and line.place.position for line in self.unserved)

    @property
    def marks_estimated(self) -> bool:
        return any(line.is_estimated for line in self.lines)

    @property
    def stop_lines(self) -> list[Line]:
        return [line for line in self.lines if line.stop]

    @cached_property
    def navigable(self) -> bool:
        """Whether any place has a position on the globe or an address to give to a navigation app."""
        return self.problem.coordinates == "geographic" or any(place.address for place in self.places)

    @property
    def dated_title(self) -> str:
        return " · ".join(filter(None, (self.title, self.when)))

    @property
    def savings(self) -> str:
        """A sentence on what the plan saves, or nothing if the stop list holds no present plan."""
        return found.savings(self.schedule) if (found := present.present_plan(self.problem)) else ""

    @property
    def remarks(self) -> list[str]:
        """The changes and remarks that the office's pages list under "Worth a look"."""
        vehicles = self.problem.vehicles
        news = [f"{vehicles[change.vehicle].title} {change.text}" for change in changes(self.schedule)]
        return [*news, *(remark.text for remark in review(self.schedule))]

    def _news(self, vehicle: int) -> tuple[str, ...]:
        """Return the sentences for the top of a driver's page, once the plan has changed or is under way."""
        label, said = self.problem.vehicles[vehicle].label, []
        if under_way := self.problem.under_way:
            said.append(tr("As of {time}.", time=self.problem.units.time_text(under_way.now)))
        if under_way and not self.problem.vehicles[vehicle].available:
            said.append(tr("{vehicle} has broken down.", vehicle=label))
        said += [f"{label} {change.text}" for change in changes(self.schedule) if change.vehicle == vehicle]
        return (" ".join(said), *self._handovers(vehicle)) if said else ()

    def _handovers(self, vehicle: int) -> list[str]:
        """Return a sentence for each vehicle that is yet to fetch goods from this broken-down one."""
        problem = self.problem
        calls = sorted(
            (visit.arrival, timed.route.vehicle, visit.event.loaded)
            for timed in self.schedule.routes
            for visit in timed.visits
            if visit.event and visit.event.source == vehicle and not _is_over(problem, visit)
        )
        return [
            tr(
                "{driver} comes at {time} for the goods of {stops}.",
                driver=vehicle_title(problem.vehicles[by]),
                time=problem.units.time_text(time),
                stops=", ".join(numbered_names(self.schedule.plan, vehicle, stops)),
            )
            for time, by, stops in calls
        ]

    @property
    def alarming(self) -> bool:
        return bool(self.schedule.broken or self.schedule.plan.unserved or self.problem.omitted)

    @property
    def verdict(self) -> str:
        broken, unserved = len(self.schedule.broken), len(self.schedule.plan.unserved)
        noun = "visit" if self.problem.period else "stop"
        left = f"{counted(unserved, f'{noun} is', f'{noun}s are')} not served." if unserved else ""
        if self.problem.omitted:
            left = f"{left} Further orders are not planned." if left else "Not every order is planned."
        if broken:
            return f"This plan breaks {counted(broken, 'rule')}. {left}".strip()
        return f"{left} No rule is broken." if left else "Every stop is served and no rule is broken."

    @property
    def totals(self) -> str:
        vehicles, stops = len(self.schedule.routes), len(self.schedule.plan.vehicle_of)
        nouns = ("route", "visit") if self.problem.period else ("vehicle", "stop")
        figures = self._figures(", ".join(map(counted, (vehicles, stops), nouns)), self.schedule)
        return f"{figures}, cost {number(self.schedule.cost)}" if self.problem.has_costs else figures

    def route_totals(self, route: RouteReport) -> str:
        """Return a route's totals for its driver, and so without the cost."""
        return self._figures(counted(route.stop_count, "stop"), route.timed)

    def _figures(self, counts: str, timed: Schedule | RouteSchedule) -> str:
        units = self.problem.units
        distance, duration = units.distance_text(timed.distance), units.duration_text(timed.duration)
        words = tr("distance {distance}, working time {duration}", distance=distance, duration=duration)
        return f"{counts}, {words}"


def _idle(problem: Problem, chosen: Collection[int], busy: Collection[int]) -> list[Vehicle]:
    """Return the chosen vehicles without a route. One that is idle all week counts once."""
    fleet = problem.vehicles
    idle, working = (
        [fleet[at] for at in chosen if at not in busy],
        {fleet[at].id for at in chosen if at in busy},
    )
    if not problem.period:
        return idle
    return list({each.id: replace(each, day=None) for each in idle if each.id not in working}.values())


def _is_over(problem: Problem, visit: Visit) -> bool:
    return bool(problem.under_way and visit.past and visit.departure <= problem.under_way.now)


def _source(problem: Problem, visit: Visit) -> Vehicle | None:
    return problem.vehicles[visit.event.source] if visit.event and visit.event.source is not None else None
