"""Orders that a plan did not deliver, and how they join a later list."""

import datetime
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from routeswarm.formats.firm.setups import matching_load
from routeswarm.model.data.places import Stop, Window
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.evaluation.goods import called_off
from routeswarm.model.units import MINUTES_PER_DAY
from routeswarm.model.week.one_day import plain
from routeswarm.travel.addresses.written.words import key_of

CARRIED = "Carried over from"  # the extra column that marks such an order in tables, sheets and exports


class Leftover(NamedTuple):
    """An order that failed or was left out, with what is needed to understand it on another day."""

    stop: Stop
    kinds: tuple[str, ...]  # of load, as in Units.load
    columns: tuple[str, ...]  # the titles of its extra cells
    failed: bool = False  # a driver tried it
    fault: str = ""  # why it could not become a stop. Its `stop` is then incomplete.

    @property
    def since(self) -> str:
        """The date on which it was first not delivered, if it has been carried over."""
        return carried_since(self.stop, self.columns)

    def marked(self, date: datetime.date) -> "Leftover":
        """Return it as carried over from this date, unless it has been waiting for longer."""
        columns = tuple(dict.fromkeys((*self.columns, CARRIED)))
        return self._replace(stop=_marked(self.stop, columns, self.since or str(date)), columns=columns)


def carried_since(stop: Stop, columns: Sequence[str]) -> str:
    return dict(zip(columns, stop.extra, strict=False)).get(CARRIED, "")


def _marked(stop: Stop, columns: Sequence[str], since: str) -> Stop:
    cells = dict(zip(columns, stop.extra, strict=False)) | {CARRIED: since}
    return replace(stop, extra=tuple(cells.get(title, "") for title in columns))


def leftovers_of(plan: Plan) -> list[Leftover]:
    """Return the plan's failed, unserved and omitted orders. A week's customer is one order."""
    problem, found = plan.problem, []
    failed = called_off(problem) if problem.under_way else set()
    for index in plan.unserved_orders:
        stop = plain(problem.stops[index])
        if any(half in plan.vehicle_of for half in problem.job(index)):  # its goods came back to the depot
            stop = replace(stop, pair="", collects=False, max_ride=math.inf)
        found.append(Leftover(stop, problem.units.load, problem.extra_columns, index in failed))
    for order in problem.omitted:
        stop = order.stop or Stop(id=order.id, name="" if order.label == order.id else order.label)
        found.append(Leftover(stop, problem.units.load, problem.extra_columns, fault=str(order.reason)))
    return found


def _customer(stop: Stop) -> list[str]:
    """Return what a customer can be recognised by in another list, the surest first."""
    spot = f"{stop.position.x:.5f} {stop.position.y:.5f}" if stop.position else ""
    return [key for key in (key_of(stop.name), key_of(stop.address), spot) if key]


def _load(stop: Stop) -> list[str]:
    return [f"{amount:.6g}" for amount in (*stop.demand, *(-each for each in stop.pickup)) if amount]


def mark_of(stop: Stop) -> str:
    """Return a text that is equal for the same order in two readings of a list."""
    return " ".join([stop.id.rstrip("*"), *_customer(stop)[:1], *_load(stop)])


def twins_in(problem: Problem, leftovers: Sequence[Leftover]) -> dict[int, int]:
    """Return, by the index of each leftover that the list has already, the index of its stop there.

    That is a stop of the same customer with the same id or load. An id alone may be just a row's number,
    so it counts only for an order that had no position, whose address may have been corrected since.
    """
    known, found = defaultdict(list), dict[int, int]()
    for index, stop in enumerate(problem.stops if leftovers else ()):
        for key in (*_customer(stop), stop.id):
            known[key].append(index)
    for number, leftover in enumerate(leftovers):
        old, id = in_terms_of(problem, leftover), leftover.stop.part_of or leftover.stop.id
        taken = () if old.part_of else found.values()  # all loads of a split order have the same twin
        for index in (index for key in (id, *_customer(old)) for index in known[key]):
            if index not in taken and _is_same_order(replace(old, id=id), problem.stops[index]):
                found[number] = index
                break
    return found


def _is_same_order(old: Stop, new: Stop) -> bool:
    same_id = old.id == new.id and old.id not in (old.name, old.address)  # those stand in for a missing id
    same_load = _load(old) in ([], _load(new))
    if old.name and new.name and key_of(old.name) != key_of(new.name):
        return False
    if old.position and new.position and old.position != new.position and not same_id:
        return False  # another branch of the same name
    if set(_customer(old)) & set(_customer(new)):
        return same_id or same_load
    return same_id and same_load and not old.position


def differs_in_load(problem: Problem, leftover: Leftover, twin: int) -> bool:
    is_whole = not (leftover.fault or leftover.stop.part_of)
    return is_whole and _load(in_terms_of(problem, leftover)) != _load(problem.stops[twin])


def _match(problem: Problem, kind: str, kinds: Sequence[str]) -> tuple[int, float] | None:
    """Return which of the list's kinds of load a leftover's is, and how many of it make one of those."""
    return matching_load(kind, problem.units.load, alone=len(kinds) == 1)


def in_terms_of(problem: Problem, leftover: Leftover) -> Stop:
    """Return the leftover's stop with the list's kinds of load and extra columns. It loses any others."""

    def converted(amounts: tuple[float, ...]) -> tuple[float, ...]:
        theirs = [0.0] * len(problem.units.load)
        for kind, amount in zip(leftover.kinds, amounts, strict=False):
            if match := _match(problem, kind, leftover.kinds):
                theirs[match[0]] += amount / match[1]
        return tuple(theirs) if any(theirs) else ()

    stop, cells = leftover.stop, dict(zip(leftover.columns, leftover.stop.extra, strict=False))
    extra = tuple(cells.get(title, "") for title in problem.extra_columns)
    return replace(stop, demand=converted(stop.demand), pickup=converted(stop.pickup), extra=extra)


def _with_room_for(problem: Problem, leftover: Leftover) -> Problem:
    """Return the list with any kinds of load and extra columns that only the leftover has."""
    stop = leftover.stop
    used = {at for amounts in (stop.demand, stop.pickup) for at, amount in enumerate(amounts) if amount}
    kinds = [kind for at, kind in enumerate(leftover.kinds) if at in used]
    kinds = [kind for kind in kinds if not _match(problem, kind, leftover.kinds)]
    filled = (title for title, cell in zip(leftover.columns, stop.extra, strict=False) if cell)
    return replace(
        problem,
        units=replace(problem.units, load=(*problem.units.load, *kinds)),
        extra_columns=(*problem.extra_columns, *(t for t in filled if t not in problem.extra_columns)),
    )


def days_later(stop: Stop, days: int, work_starts: float) -> Stop:
    """Return the stop with its times counted from a later midnight.

    A window that is still to come keeps its moment. One that has passed comes again at the same hours.
    """

    def moved(window: Window) -> Window:
        end = window.due if window.due < math.inf else window.ready
        whole_days = math.ceil((end - work_starts) / MINUTES_PER_DAY) - 1
        minutes = MINUTES_PER_DAY * max(0, min(days, whole_days))
        return Window(max(0.0, window.ready - minutes), window.due - minutes)

    release = max(0.0, stop.release - days * MINUTES_PER_DAY)
    return replace(stop, windows=tuple(sorted(set(map(moved, stop.windows)))), release=release)


def with_leftovers(problem: Problem, added: Iterable[Leftover], twins: Mapping[int, Leftover]) -> Problem:
    """Return the list with marked leftovers at its end, and their priority above all its own.

    `twins` are the leftovers that it has already, by the index of their stops. Those go first too.
    """
    top = max((stop.priority for stop in problem.stops), default=0.0)

    def put_first(stop: Stop, old: Stop) -> Stop:
        return replace(stop, priority=top + 1 + max(old.priority, 0.0))

    stops, ids = list(problem.stops), {place.id for place in problem.places}
    pairs = {stop.pair for stop in stops if stop.pair}
    if CARRIED not in problem.extra_columns:
        problem = replace(problem, extra_columns=(*problem.extra_columns, CARRIED))
    for index, twin in twins.items():
        stops[index] = put_first(_marked(stops[index], problem.extra_columns, twin.since), twin.stop)
    for leftover in added:
        problem = _with_room_for(problem, leftover)
        stop = in_terms_of(problem, leftover)
        ids.add(id := _unused(stop.id, ids))
        pair = stop.pair and _unused(stop.pair, pairs)
        stops.append(replace(put_first(stop, stop), id=id, pair=pair))
    return replace(problem, stops=tuple(stops))


def _unused(name: str, taken: set[str]) -> str:
    """Return an id or a pair's name, with stars added while the list uses it for another."""
    return _unused(f"{name}*", taken) if name in taken else name
