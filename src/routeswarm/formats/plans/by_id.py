"""Reads plans that name their stops and vehicles by id: routes tables, and other projects."""

import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from routeswarm.formats.plans.days import DayReader
from routeswarm.formats.plans.partial_plan import Draft, Reading
from routeswarm.formats.plans.titled_rows import TitledRow
from routeswarm.model.data.days import Day
from routeswarm.model.data.places import Place, Stop
from routeswarm.model.data.plan import RELOAD, Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.under_way import ATTEMPT, FETCH
from routeswarm.model.errors import InputError
from routeswarm.model.evaluation.goods import under_way_of, whereabouts

_KINDS = ("stop", "depot", "reload", "break", "unserved", "failed", "fetch")
_UNDER_WAY = ("failed", "fetch")
_BELONGS = "Check that the plan belongs to this problem, and give the input options that it was made with."

_Visits = list[tuple[TitledRow, int]]  # the rows of one vehicle, each with its place


def _key(text: str) -> str:
    """Return an id in plain form, without the apostrophe that keeps a cell from being a formula."""
    return " ".join(unicodedata.normalize("NFC", text).lstrip("' \t").split())


def _number(text: str) -> float | None:
    plain = re.fullmatch(r"[+-]?[0-9]{1,15}([.,][0-9]+)?([eE][+-]?[0-9]{1,2})?", text)
    return float(text.replace(",", ".")) if plain else None


class _Directory:
    """Indices by id, also after a spreadsheet has turned 007 into 7."""

    def __init__(self, ids: Sequence[str], first: int = 0) -> None:
        self._found: dict[str | float, list[int]] = defaultdict(list)
        for index, id in enumerate(map(_key, ids), first):
            self._found[id].append(index)
            if (number := _number(id)) is not None:
                self._found[number].append(index)

    def __call__(self, id: str) -> list[int]:
        number = _number(key := _key(id))
        return self._found.get(key) or ([] if number is None else self._found.get(number, []))


class _Names:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.stops = _Directory([stop.id for stop in problem.stops], len(problem.depots))
        self.depots = _Directory([depot.id for depot in problem.depots])
        self._vehicles = _Directory([vehicle.id for vehicle in problem.vehicles])
        self._omitted = _Directory([order.id for order in problem.omitted])
        self._uses: Counter[int] = Counter()

    def is_omitted(self, row: TitledRow, kind: str) -> bool:
        """Return whether the row lists an omitted order as unserved.

        A stop with the same id is matched first.
        """
        id = row.cells.get("id", "")
        is_unserved = kind in ("", "unserved") and not row.cells.get("vehicle")
        return is_unserved and bool(self._omitted(id)) and all(self._uses[at] for at in self.stops(id))

    def vehicle(self, id: str, day: Day | None) -> int | None:
        return next((at for at in self._vehicles(id) if self._problem.vehicles[at].day == day), None)

    def depot_of(self, row: TitledRow, day: Day | None) -> int | None:
        vehicle = self.vehicle(row.cells.get("vehicle", ""), day)
        return None if vehicle is None else self._problem.vehicles[vehicle].depot

    def is_closed(self, place: int, day: Day | None) -> bool:
        stop = self._problem.places[place]
        return bool(day and isinstance(stop, Stop) and not stop.allows(day))

    def choose(self, places: list[int], row: TitledRow, day: Day | None = None) -> int:
        """Pick, among places that share an id, the one not yet visited that best fits the row and day."""

        def misfit(at: int) -> tuple[int, ...]:
            return self._uses[at], self.is_closed(at, day), -self._likeness(self._problem.places[at], row)

        places = [min(places, key=misfit)] if len(places) > 1 else places
        self._uses[places[0]] += places[0] >= len(self._problem.depots)
        return places[0]

    def _likeness(self, place: Place, row: TitledRow) -> int:
        texts = {"name": place.name, "address": place.address, "notes": place.notes}
        numbers = {"service": place.service}
        if place.position:
            axes = ("lon", "lat") if self._problem.coordinates == "geographic" else ("x", "y")
            numbers |= zip(axes, place.position, strict=True)
        if demand := getattr(place, "demand", ()):
            numbers["demand"] = demand[0]
        return sum(_key(row.cells.get(title, "")) == _key(text) for title, text in texts.items()) + sum(
            (given := _number(row.cells.get(title, ""))) is not None and abs(given - value) < 1e-6
            for title, value in numbers.items()
        )


def read_table_plan(rows: Sequence[TitledRow], problem: Problem) -> Reading:
    """Read a routes table. Rows count in the order of "sequence" or, without one, as they stand."""
    draft, days = Draft(problem), DayReader(problem.period)
    routes: dict[tuple[str, Day | None], _Visits] = defaultdict(list)
    for row, kind, day, place in _matched(rows, names := _Names(problem), days, problem):
        if vehicle := _key(row.cells.get("vehicle", "")):
            routes[vehicle, day].append((row, place))
        elif kind not in ("", "unserved"):
            raise row.error('The vehicle is missing. Name it, or make the type "unserved".', "vehicle")
        elif place >= len(problem.depots):
            draft.unserved.add(place - len(problem.depots))
    for (vehicle, day), listed in routes.items():
        visits, on = _in_sequence(listed), f" on {day.label}" if day else ""
        if visits != listed:
            draft.warnings.append(f'The rows of vehicle {vehicle}{on} were put in the order of "sequence".')
        exact = tuple(_under_way(problem, visits)) if problem.under_way else None
        draft.add_route(vehicle, names.vehicle(vehicle, day), [place for _, place in visits], exact, day)
    draft.warnings += days.warnings
    return draft.finish(stated_distance=_stated_distance(routes.values()))


def _matched(
    rows: Sequence[TitledRow], names: _Names, days: DayReader, problem: Problem
) -> list[tuple[TitledRow, str, Day | None, int]]:
    """Return the rows that name a place, each with its kind, day and place.

    A customer's visits share an id, and are dealt out day by day. Rows on a day that the customer does not
    allow get what is left, and so do unserved ones.
    """
    kinds = [(row, _kind(row, problem)) for row in rows]
    named = [(row, kind, days(row)) for row, kind in kinds if kind != "break" and (kind or "id" in row.cells)]

    def turn(at: int) -> tuple[int, int]:
        row, _, day = named[at]
        if not day:
            return 2, 0
        return all(names.is_closed(place, day) for place in names.stops(row.cells.get("id", ""))), day.number

    places = {}
    for at in sorted(range(len(named)), key=turn):
        row, kind, day = named[at]
        if not names.is_omitted(row, kind):
            places[at] = _place(row, kind, names, day)
    return [(*named[at], places[at]) for at in sorted(places)]


def _kind(row: TitledRow, problem: Problem) -> str:
    kind = row.cells.get("type", "").casefold()
    if kind and kind not in _KINDS:
        raise row.error(f'"{kind[:40]}" is not one of {", ".join(_KINDS)}. Correct it.', "type")
    if kind in _UNDER_WAY and not problem.under_way:
        raise row.error(
            "This plan is of a day under way. Check it against the project saved with it.", "type"
        )
    return kind


def _in_sequence(visits: _Visits) -> _Visits:
    is_numbered = any("sequence" in row.cells for row, _ in visits)
    return sorted(visits, key=lambda visit: _sequence(visit[0])) if is_numbered else visits


def _stated_distance(routes: Iterable[_Visits]) -> float | None:
    """Return the total of the routes' running distances, or None unless every row has one."""
    lengths = [[_number(row.cells.get("distance", "")) for row, _ in visits] for visits in routes]
    complete = lengths and all(None not in route for route in lengths)
    return math.fsum(max(length or 0.0 for length in route) for route in lengths) if complete else None


def _under_way(problem: Problem, rows: _Visits) -> Iterator[int]:
    """Yield the visits of a route under way, by type, since failed calls and fetches name stops too."""
    for row, place in rows:
        kind = row.cells.get("type", "").casefold()
        if kind == "fetch":
            logs = under_way_of(problem).logs
            helped = {event.source for log in logs for event in log.events if event.source is not None}
            broken = [index for index, vehicle in enumerate(problem.vehicles) if not vehicle.available]
            there = [index for index in broken if logs[index].events and whereabouts(problem, index) == place]
            if not (sources := there or sorted(helped)):
                raise row.error("No vehicle has broken down here. Remove the row.", "id")
            yield FETCH - sources[0]
        elif kind in ("failed", "reload"):
            yield ATTEMPT if kind == "failed" else RELOAD
        elif place >= len(problem.depots):
            yield place - len(problem.depots)


def _place(row: TitledRow, kind: str, names: _Names, day: Day | None) -> int:
    if kind == "reload" and "id" not in row.cells and (depot := names.depot_of(row, day)) is not None:
        return depot
    if not (id := row.cells.get("id")):
        raise row.error("The id is missing. Fill it in, or remove the row.", "id")
    if kind in _UNDER_WAY and (found := names.stops(id) or names.depots(id)):
        return found[0]
    at_depot = kind in ("depot", "reload")
    if places := names.depots(id) if at_depot else names.stops(id) or ([] if kind else names.depots(id)):
        return names.choose(places, row, day)
    raise row.error(f'There is no {"depot" if at_depot else "stop"} "{id[:40]}". {_BELONGS}', "id")


def _sequence(row: TitledRow) -> float:
    if (number := _number(row.cells.get("sequence", ""))) is None:
        raise row.error("It needs a number, such as 3.5 for a stop between 3 and 4.", "sequence")
    return number


def read_project_plan(plan: Plan, path: Path, problem: Problem) -> Reading:
    """Read a project's routes as a plan for another version of its problem."""
    draft, names, own = Draft(problem), _Names(problem), plan.problem
    if own.under_way and not problem.under_way:
        draft.warnings.append("The plan is of a day under way, but is timed here from the morning.")
    days, places = _same_days(plan, path, problem), []
    for index, stop in enumerate(own.stops):
        if not (found := names.stops(stop.id)):
            raise InputError(f'Its stop "{stop.id[:40]}" is not in the problem. {_BELONGS}', file=path)
        day = days[plan.vehicle_of[index]] if index in plan.vehicle_of else None
        places.append(names.choose(found, TitledRow(str(path), index, {"name": stop.name}, False), day))
    for route in plan.routes:
        id, day = own.vehicles[route.vehicle].id, days[route.vehicle]
        vehicle = names.vehicle(id, day)
        depot = problem.vehicles[-1 if vehicle is None else vehicle].depot
        called = [depot if visit == RELOAD else places[visit] for visit in route.visits if visit >= RELOAD]
        exact = tuple(visit if visit < 0 else places[visit] - len(problem.depots) for visit in route.visits)
        draft.add_route(id, vehicle, called, exact if problem.under_way else None, day)
    draft.unserved.update(places[stop] - len(problem.depots) for stop in plan.unserved)
    mended = {place for order in own.omitted for place in names.stops(order.id)} - set(places)
    draft.unserved.update(place - len(problem.depots) for place in mended)
    return draft.finish()


def _same_days(plan: Plan, path: Path, problem: Problem) -> list[Day | None]:
    """Return, for each vehicle of the plan, the day of the problem that has its day's number."""
    numbered = {day.number: day for day in problem.period}
    days = [numbered.get(vehicle.day.number) if vehicle.day else None for vehicle in plan.problem.vehicles]
    if (plan.problem.period or problem.period) and not all(days[route.vehicle] for route in plan.routes):
        raise InputError(f"Its days are not those of the problem. {_BELONGS}", file=path)
    return days
