"""Offers the orders that earlier plans did not deliver with a new list."""

import datetime
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from routeswarm.formats.exports.lines import date_text
from routeswarm.formats.firm import leftovers
from routeswarm.formats.firm.days import SentDay, marks_of
from routeswarm.formats.firm.leftovers import Leftover, mark_of
from routeswarm.formats.tables.findings import listed
from routeswarm.model.data.problem import Problem


class Offer(NamedTuple):
    leftover: Leftover  # with its times moved to the new day
    date: datetime.date  # of the plan that did not deliver it
    doubt: str = ""  # why it is not taken unless the planner says so

    @property
    def text(self) -> str:
        stop, what = self.leftover.stop, "failed" if self.leftover.failed else "left out"
        name = ", ".join(filter(None, (stop.label, stop.address)))
        return f"{name}: {what} on {date_text(self.date)}" + f"; {self.doubt}" * bool(self.doubt)


class Offers:
    """What waits for one list. An order waits until a later plan that was offered it has gone out."""

    def __init__(self, problem: Problem, days: Sequence[SentDay], today: datetime.date) -> None:
        """`problem` is the list with its set-up filled in, and `days` are those of its depots, in order."""
        self.choices: list[Offer] = []
        self._twins: list[tuple[int, Offer]] = []  # those that the list has already, with their stops
        date, marks = problem.units.date, marks_of(problem)
        days = [day for day in days if not date or day.date <= date]
        own = [day for day in days if day.date >= (date or today) and day.is_of_list(marks)]
        work_starts = min((vehicle.shift_start for vehicle in problem.vehicles), default=0.0)
        waiting = _waiting(days, own)
        self.marks = frozenset(mark_of(leftover.stop) for _, leftover in waiting)
        twins = leftovers.twins_in(problem, [leftover for _, leftover in waiting])
        for number, (day, leftover) in enumerate(waiting):
            stop = leftovers.days_later(leftover.stop, max(0, ((date or today) - day.date).days), work_starts)
            offer = Offer(leftover._replace(stop=stop).marked(day.date), day.date)
            self._add(problem, offer, twins.get(number), is_of_this_list=day in own)

    def _add(self, problem: Problem, offer: Offer, twin: int | None, is_of_this_list: bool) -> None:
        if twin is None:
            fault = offer.leftover.fault and f"it may be incomplete, as {offer.leftover.fault}"
            self.choices.append(offer._replace(doubt="no longer in this list" if is_of_this_list else fault))
        elif not is_of_this_list:
            self._twins.append((twin, offer))
            if leftovers.differs_in_load(problem, offer.leftover, twin):
                self.choices.append(offer._replace(doubt="today's list has it with another load"))

    def added_to(self, problem: Problem, taken: Collection[Offer]) -> Problem:
        """Return the list with the offers that were taken. They go first, as do those that it had already."""
        if not (taken or self._twins):
            return problem
        twins = {index: offer.leftover for index, offer in self._twins}
        problem = leftovers.with_leftovers(problem, [offer.leftover for offer in taken], twins)
        incomplete = (
            f"{each.stop.label} was carried over, but {each.fault.rstrip('.')}. Check its details."
            for each in (offer.leftover for offer in taken)
            if each.fault
        )
        return replace(problem, warnings=(*problem.warnings, *incomplete))

    def told(self, taken: Collection[Offer]) -> list[str]:
        """Return a sentence each on the orders that were added, were in the list, and were declined."""
        groups = {
            "Carried over": taken,
            "Carried over by the list itself": [offer for _, offer in self._twins],
            "Not carried over": [offer for offer in self.choices if offer not in taken],
        }
        return [
            f"{words}: {listed(offer.leftover.stop.label for offer in offers)}."
            for words, offers in groups.items()
            if offers
        ]


def _waiting(days: Sequence[SentDay], own: Sequence[SentDay]) -> list[tuple[SentDay, Leftover]]:
    """Return the leftovers that no later plan has answered. The list's `own` plans answer none."""
    waiting: dict[str, tuple[SentDay, Leftover]] = {}
    for day in days:
        if day not in own:
            waiting = {mark: each for mark, each in waiting.items() if mark not in day.answered}
        # A plan that was dated too far ahead is also answered by those that went out after it.
        after = (each for each in days if each.sent > day.sent and each.date < day.date and each not in own)
        settled = {mark for each in after for mark in each.answered - _marks_left(each)}
        for leftover in day.leftovers:
            waits_already = day in own and leftover.since  # under its earlier day
            if not waits_already and (mark := mark_of(leftover.stop)) not in settled:
                waiting[mark] = day, leftover
    return list(waiting.values())


def _marks_left(day: SentDay) -> set[str]:
    return {mark_of(leftover.stop) for leftover in day.leftovers}
