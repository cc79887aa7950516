"""What the open day teaches once its plan has gone out."""

import datetime
import uuid
from collections.abc import Sequence

from msgspec.structs import replace

from routeswarm.formats.firm.days import SentDay, bases_of, marks_of
from routeswarm.formats.firm.leftovers import Leftover, carried_since, leftovers_of, mark_of
from routeswarm.formats.firm.store import FirmStore
from routeswarm.model.data.days import Day
from routeswarm.model.data.plan import Plan
from routeswarm.model.week.one_day import one_day
from routeswarm.planner.firm.areas import calls_of


def today() -> datetime.date:
    return datetime.date.today()


def likely_date(days: Sequence[SentDay]) -> datetime.date:
    """Return the date that a list without one is for: tomorrow, if the last was sent the evening before."""
    one_day_ahead = datetime.timedelta(1)
    plans_ahead = any(day.date - day.sent.date() == one_day_ahead for day in days[-1:])
    return today() + one_day_ahead * plans_ahead


class DayLessons:
    """`days` are the earlier ones of the open day's depots. `offered` has the marks of their leftovers."""

    def __init__(self, days: Sequence[SentDay], offered: frozenset[str] = frozenset()) -> None:
        self._days, self._offered = days, offered
        self._opened = today()
        self._ids: dict[str, str] = {}  # by the plan's name, which each day of a week has of its own
        self._sent: dict[str, SentDay] = {}  # by id, as they went out
        self._news: dict[str, tuple[Leftover, ...]] = {}  # the leftovers of those that are under way
        self._wanted: dict[str, SentDay] = {}  # with what has happened since
        self._written: dict[str, SentDay] = {}

    def went_out(self, plan: Plan, date: datetime.date | None, declines_areas: bool) -> None:
        """Take the plan as that of its day. A week gives each of its days, and one more for its leftovers."""
        problem, sent = plan.problem, self._sent.get(self._id_of(plan))
        date = date or problem.units.date or (sent.date if sent and not problem.period else self._opened)
        parts = [(_date_of(day, date), one_day(plan, day)) for day in problem.period]
        for then, part in [(parts[-1][0] if parts else date, plan), *parts]:
            id = self._id_of(part)
            day = self._day(id, part, then, declines_areas)
            others = [each for each in self._days if not day.replaces(each)]
            if not part.problem.period:
                day = replace(day, calls=calls_of(part, others, then))
            if day.calls or day.leftovers or id in self._sent:
                self._sent[id] = self._wanted[id] = day
                if not problem.period:
                    self._news.pop(id, None)

    def _id_of(self, plan: Plan) -> str:
        return self._ids.setdefault(plan.problem.name, uuid.uuid4().hex)

    def _day(self, id: str, plan: Plan, date: datetime.date, declines_areas: bool) -> SentDay:
        problem = plan.problem
        carried = frozenset(
            mark_of(stop) for stop in problem.stops if carried_since(stop, problem.extra_columns)
        )
        return SentDay(
            id=id,
            date=date,
            sent=datetime.datetime.combine(today(), datetime.datetime.now().time()),
            name=problem.name,
            bases=bases_of(problem),
            calls=(),
            orders=marks_of(problem) - carried,
            answered=self._offered | carried,
            declines_areas=declines_areas,
            leftovers=tuple(leftovers_of(plan)),
        )

    def resume(self, plan: Plan) -> None:
        """Find the days as which a project's plan went out, so that news of them is still followed."""
        problem, marks = plan.problem, marks_of(plan.problem)
        parts = [one_day(plan, day).problem for day in problem.period]
        for part in parts or [problem]:
            alike = [
                day
                for day in self._days
                if part.units.date in (None, day.date)
                and day.is_of_list(marks)
                and (day.name == part.name or not parts)
            ]
            for day in alike[-1:]:
                self._ids[part.name], self._offered = day.id, day.answered
                self._sent[day.id] = self._wanted[day.id] = self._written[day.id] = day

    def follow(self, plan: Plan, whole: Plan) -> None:
        """Keep the leftovers in step with the news of a day under way. Other changes are only trials.

        `whole` is the plan, or the week that it is a day of. What has found a place there waits no longer.
        """
        id, stops = self._id_of(plan), whole.problem.stops
        if not plan.problem.under_way:
            self._news.pop(id, None)
        elif id in self._sent:
            self._news[id] = tuple(leftovers_of(plan))
        placed = set()
        if whole.problem.period:
            placed = {stops[at].id for at in whole.vehicle_of} - {stops[at].id for at in whole.unserved}
        for id, sent in self._sent.items():
            news = self._news.get(id, sent.leftovers)
            left = (each for each in news if each.fault or each.stop.id not in placed)
            self._wanted[id] = replace(sent, leftovers=tuple(left))

    def keep_to(self, days: Sequence[SentDay]) -> None:
        """Drop what the planner has deleted from the store, which now holds these days."""
        self._days, ids = days, {day.id for day in days}
        for id in self._written.keys() - ids:
            del self._sent[id], self._wanted[id], self._written[id]

    def write(self, store: FirmStore) -> None:
        if changed := [day for id, day in self._wanted.items() if day != self._written.get(id)]:
            store.keep_days(changed)
            self._written = dict(self._wanted)


def _date_of(day: Day, start: datetime.date) -> datetime.date:
    """Return the day's date. A week without dates begins on `start`, or on its first weekday after that."""
    if day.date:
        return day.date
    date = start + datetime.timedelta(day.number - 1)
    return date if day.weekday is None else date + datetime.timedelta((day.weekday - date.weekday()) % 7)
