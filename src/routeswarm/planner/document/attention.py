"""Gathers all that needs the planner's attention into one list, with the most urgent first."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from enum import Enum, IntEnum
from typing import NamedTuple

from routeswarm.model.data.estimates import estimates_notice
from routeswarm.model.data.notices import Notice
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.goods import left_out
from routeswarm.model.evaluation.schedule import Schedule
from routeswarm.model.facts import Fact, listed
from routeswarm.model.reasons.preflight import Trouble, troubles
from routeswarm.model.review import Action, Remark, review
from routeswarm.model.under_way.changes import changes
from routeswarm.model.units import counted
from routeswarm.model.week.spreading import folded
from routeswarm.planner.document.selection import Selection
from routeswarm.planner.document.store import Store
from routeswarm.travel.roads import Roads, on_globe

_NEWS_IN_SIGHT = 4  # drivers


class Urgency(IntEnum):
    NOW = 0  # a driver must set off
    FAULT = 1  # an order is not served, a rule is broken, or work may be lost
    NEWS = 2  # a driver holds an outdated route
    CHECK = 3  # a dispatcher would query it
    NOTE = 4  # something was assumed or filled in
    DONE = 5  # a receipt, which is not counted


class Remedy(Enum):
    """A step that the window offers. Its value is the text of its button."""

    PLACE = "Check addresses…"
    REVIEW_ESTIMATES = "Review…"
    REOPEN = "Show the rows…"
    FLEET = "Change the fleet…"
    FIT_IN = "Fit in"
    SOLVE = "Solve"
    SEND_CHANGES = "Send the changes…"
    TOLD = "They know"


# A selection is shown, a remark is mended, and a function is called.
Step = Remedy | Selection | Remark | Callable[[], object]

_MENDS: dict[Action, str] = {
    "share the work": "Share the work",
    "aim for time": "Aim for working time",
    "leave late": "Let them leave later",
    "edit fleet": Remedy.FLEET.value,
    "edit stops": "Show the stop",
    "edit file": Remedy.REOPEN.value,
    "set service": "Set service times…",
    "set ferries": "Roads and ferries…",
    "use roads": "Use real roads…",
    "split orders": "Split into loads",
}


class Item(NamedTuple):
    topic: str
    urgency: Urgency
    lines: tuple[str, ...]
    steps: Mapping[str, Step]  # by the text of their buttons
    in_sight: int = 1  # the other lines are shown on request


def foresee(problem: Problem) -> tuple[Fact, ...]:
    """Return what no plan can overcome, apart from addresses. This is too slow for the window's thread."""
    if lost := {half for stop in unplaced(problem) for half in problem.job(stop)}:
        problem = replace(problem, stops=tuple(s for at, s in enumerate(problem.stops) if at not in lost))
    return troubles(problem)


def unplaced(problem: Problem) -> list[int]:
    """Return the stops that have no position, or that no road reaches."""
    if isinstance(problem.travel, Roads):
        stranded = set(map(id, problem.travel.stranded(problem.stops)))
        return [index for index, stop in enumerate(problem.stops) if id(stop) in stranded]
    lacking = [index for index, stop in enumerate(problem.stops) if stop.position is None]
    return lacking if lacking and on_globe(problem) else []


def gather(document: Store, foreseen: Sequence[Fact] = (), posted: Iterable[Item] = ()) -> list[Item]:
    """Return the document's items and the `posted` ones. A plan that is still changing is not judged."""
    timed, problem = document.schedule, document.problem
    judged, lost = document.editable and bool(timed.routes), unplaced(problem)
    left = sorted({*left_out(timed.plan)} - {*lost}) if judged else []
    remarks = [each for each in review(timed) if each.topic != "not planned"] if judged else []
    causes = [fact for fact in foreseen if left and fact.kind is not Trouble.UNKNOWN_USUAL]
    splits = [remark for remark in remarks if left and remark.topic == "too large"]
    items = [
        *(_news(timed) if document.editable else ()),
        *(_broken_rules(timed) if judged else ()),
        *_addresses(problem, lost),
        *_omitted(problem),
        *_unserved(timed, left, causes, splits),
        *_foreseen(problem, [fact for fact in foreseen if fact not in causes]),
        *(_remark(remark) for remark in remarks if remark not in splits),
        *_assumed(problem),
        *posted,
    ]
    return sorted(items, key=lambda item: item.urgency)


def count(items: Iterable[Item]) -> int:
    return sum(item.urgency is not Urgency.DONE for item in items)


def verdict(timed: Schedule, items: Sequence[Item]) -> tuple[bool, str]:
    """Return whether the plan is at fault, and a line on it. A tick never stands alone over an open item."""
    faults = [counted(len(timed.broken), "broken rule")] if timed.broken else []
    if timed.routes and (unserved := len(timed.plan.unserved) + len(timed.plan.problem.omitted)):
        faults.append(counted(unserved, "stop") + " unserved")
    if news := changes(timed):
        faults.append(counted(len(news), "driver") + " to tell")
    if faults:
        return True, "⚠ " + ", ".join(faults)
    if not timed.routes:
        return False, "No routes yet"
    if open_items := count(items):
        return False, f"✓ All served, rules kept; {counted(open_items, 'point')} to check"
    return False, "✓ All stops served, all rules kept"


def must_leave(timed: Schedule) -> set[int]:
    """Return the vehicles of a day under way whose drivers have yet to hear when to set off."""
    news = changes(timed) if timed.plan.problem.under_way else ()
    return {each.vehicle for each in news if math.isfinite(each.leaves)}


def _offer(*remedies: Remedy) -> dict[str, Step]:
    return {remedy.value: remedy for remedy in remedies}


def _news(timed: Schedule) -> Iterator[Item]:
    problem = timed.plan.problem
    if news := changes(timed):
        lines = tuple(f"{problem.vehicles[each.vehicle].title} {each.text}" for each in news)
        urgency = Urgency.NOW if must_leave(timed) else Urgency.NEWS
        yield Item("news", urgency, lines, _offer(Remedy.SEND_CHANGES, Remedy.TOLD), _NEWS_IN_SIGHT)


def _broken_rules(timed: Schedule) -> Iterator[Item]:
    for first in timed.broken[:1]:
        where = Selection(frozenset(() if first.stop is None else [first.stop]), first.vehicle)
        lines = tuple(f"{rule.message}." for rule in timed.broken)
        yield Item("broken", Urgency.FAULT, lines, {"Show": where, **_offer(Remedy.SOLVE)}, in_sight=2)


def _addresses(problem: Problem, lost: Sequence[int]) -> Iterator[Item]:
    stops = [problem.stops[index] for index in lost]
    if names := list(dict.fromkeys(", ".join(filter(None, (stop.label, stop.address))) for stop in stops)):
        words = f"{counted(len(names), 'address needs', 'addresses need')} a look, or will go unserved"
        lines = (f"{words}.", *names) if names[1:] else (f"{words}: {names[0]}.",)
        yield Item("addresses", Urgency.FAULT, lines, _offer(Remedy.PLACE))


def _omitted(problem: Problem) -> Iterator[Item]:
    if lines := [f"{order.label}. {order.explanation}" for order in problem.omitted]:
        heading = [f"{len(lines):,} orders of the file cannot be planned."] if lines[1:] else []
        yield Item("omitted", Urgency.FAULT, (*heading, *lines), _offer(Remedy.REOPEN), in_sight=2)


def _unserved(
    timed: Schedule, left: Sequence[int], causes: Sequence[Fact], splits: Sequence[Remark]
) -> Iterator[Item]:
    """Yield one item for the stops that are left out, with the causes that are known."""
    if not left:
        return
    problem = timed.plan.problem
    names = listed(list(dict.fromkeys(problem.stops[stop].label for stop in left)))
    heading = f"{counted(len(left), 'stop is', 'stops are')} left out: {names}."
    own_first = sorted(causes, key=lambda cause: cause.kind is not Trouble.IMPOSSIBLE)
    lines = (heading, *(each.text for each in splits), *(cause.words(problem.units) for cause in own_first))
    hopeless = sum(cause.kind is Trouble.IMPOSSIBLE for cause in causes)
    hopeless += sum(cause.values["count"] for cause in causes if cause.kind is Trouble.MORE)
    steps: dict[str, Step] = {"Show why": Selection(frozenset(left[:1]))}
    steps |= _offer(Remedy.FIT_IN) if len(left) > hopeless else {}
    steps |= {_MENDS[remark.action]: remark for remark in splits} or _offer(Remedy.FLEET)
    yield Item("unserved", Urgency.FAULT, lines, steps, in_sight=2)


def _foreseen(problem: Problem, facts: Sequence[Fact]) -> Iterator[Item]:
    if facts:
        lines = tuple(fact.words(problem.units) for fact in facts)
        yield Item("foreseen", Urgency.CHECK, lines, _offer(Remedy.FLEET), in_sight=2)


def _remark(remark: Remark) -> Item:
    return Item(remark.topic, Urgency.CHECK, (remark.text,), {_MENDS[remark.action]: remark})


def _assumed(problem: Problem) -> Iterator[Item]:
    """Yield the notes from reading the file, and the count of estimated positions."""
    told = problem.notices(Notice.OMITTED) if problem.omitted else ()
    if lines := tuple(str(warning) for warning in problem.warnings if warning not in told):
        yield Item("read", Urgency.NOTE, lines, _offer(Remedy.REOPEN), in_sight=2)
    for notice in estimates_notice(folded(problem)):
        lines = (f"{notice} Estimates are hollow on the map.",)
        yield Item("estimated", Urgency.NOTE, lines, _offer(Remedy.REVIEW_ESTIMATES))
