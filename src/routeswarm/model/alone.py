"""Why no vehicle could serve a stop even on a route of its own."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from routeswarm.model.fleet import Vehicle, vehicle_label
from routeswarm.model.gaps import Obstacle, Trial
from routeswarm.model.insertion import Openings
from routeswarm.model.legs import Indices
from routeswarm.model.places import Stop
from routeswarm.model.plan import Route
from routeswarm.model.problem import Problem
from routeswarm.model.schedule import RouteSchedule, schedule_route
from routeswarm.model.units import counted, number

_SHORT_CUTS_TRIED = 3  # each way
_KINDS_TRIED = 8  # for short cuts


class Cause(NamedTuple):
    fact: str  # follows the stop's name: "needs 85 kg; the largest vehicle takes 70 kg"
    remedy: str  # "split the order or add a larger vehicle"

    @property
    def text(self) -> str:
        return f"{self.fact}. {self.remedy[0].upper()}{self.remedy[1:]}."


def listed(names: Sequence[str], most: int = 3, last: str = "and") -> str:
    """A, B and C; or A, B, C and 4 more."""
    shown = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most + 1 else list(names)
    return f"{', '.join(shown[:-1])} {last} {shown[-1]}" if len(shown) > 1 else "".join(shown)


def vehicles_text(problem: Problem, vehicles: Sequence[int]) -> str:
    if len(vehicles) > 3:
        return counted(len(vehicles), "vehicle")
    names = listed([problem.vehicles[index].id for index in sorted(vehicles)])
    return vehicle_label(names, "vehicle") if len(vehicles) == 1 else f"vehicles {names}"


def windows_text(problem: Problem, stop: Stop) -> str:
    time = problem.units.time_text
    spans = [f"{time(a)}–{time(b)}" if np.isfinite(b) else f"from {time(a)}" for a, b in stop.windows]
    return " or ".join(spans)


def own_fault(problem: Problem, stop: Stop) -> Cause | None:
    """What is wrong with the stop itself, whatever the fleet."""
    units = problem.units
    why: Callable[[Stop], str | None] | None = getattr(problem.travel, "why_unreachable", None)
    if why and (text := why(stop)):
        fact, _, remedy = text.rpartition("; ")
        return Cause(fact, remedy) if fact else Cause(text, "check its position")
    if stop.position is None and stop.matrix_row is None:
        return Cause("has no position", "give its coordinates, or choose a map to look up its address")
    window = problem.start_windows(stop)[0]
    if window.ready <= window.due + 1e-6:
        return None
    ready, due = min(stop.windows)
    if due < ready:
        closes, opens = units.time_text(due), units.time_text(ready)
        return Cause(f"its window closes at {closes}, before it opens at {opens}", "correct the window")
    return Cause(
        f"its service takes {units.duration_text(stop.service)} and must end within its window, "
        f"{windows_text(problem, stop)}",
        "widen the window or shorten the service",
    )


class Alone:
    """Some vehicles, each with nothing else to do."""

    def __init__(self, problem: Problem, vehicles: Sequence[int]) -> None:
        self.problem = problem
        self.openings = Openings(problem, (), vehicles)

    def able(self, stop: int, trial: Trial | None = None) -> int | None:
        """A vehicle that could serve the stop, if there is one."""
        for gap in (trial or self.openings.trial(stop)).open.tolist():
            vehicle = int(self.openings.gaps.vehicle[gap])
            # Without a break the quick test is exact for a single stop.
            if not (self.problem.vehicles[vehicle].rest and self.openings.timed(stop, gap).broken):
                return vehicle
        return None

    def cause(self, stop: int, trial: Trial) -> Cause:
        """For a stop that no vehicle is `able` to serve."""
        excess, kinds = trial.excess, np.arange(len(trial.distance))
        shared = [obstacle for obstacle, by in excess.items() if by.all()]
        # One fault of travel or time tends to bring on the next, so only the first is told.
        told: list[Obstacle] = [o for o in shared if o in ("skills", "capacity", "stops")]
        told += [o for o in shared if o not in told][:1]
        if told:
            causes = [self._cause(stop, obstacle, kinds, trial, True) for obstacle in told]
            return Cause(". Also, ".join(c.fact for c in causes), "; also ".join(c.remedy for c in causes))
        groups: list[tuple[Obstacle | None, Indices]] = []
        for obstacle, by in excess.items():
            groups.append((obstacle, kinds[by[kinds] > 0]))
            kinds = kinds[by[kinds] == 0]
        groups = [(obstacle, group) for obstacle, group in (*groups, (None, kinds)) if len(group)]
        causes = [self._cause(stop, obstacle, group, trial, len(groups) == 1) for obstacle, group in groups]
        if len(causes) == 1:
            return causes[0]
        facts = [
            f"For {vehicles_text(self.problem, self._members(group))}: {cause.fact}"
            for (_, group), cause in zip(groups, causes, strict=True)
        ]
        return Cause(". ".join(["no vehicle meets all its needs", *facts]), causes[-1].remedy)

    def short_cut(self, stop: int, trial: Trial) -> Route | None:
        """A sound route that gets there or back through another stop, as uneven travel tables allow."""
        excess = trial.excess
        suited = np.flatnonzero(excess["skills"] + excess["capacity"] + excess["stops"] == 0)
        for vehicle in self.openings.gaps.vehicle[suited[:_KINDS_TRIED]].tolist():
            here, start = self.problem.place_of(stop), self.problem.vehicles[vehicle].depot
            end = self.problem.vehicles[vehicle].end_depot
            for before, after in product(self._via(start, here), self._via(here, end)):
                route = Route(vehicle, (*before, stop, *after))
                if before != after and not schedule_route(self.problem, route).broken:
                    return route
        return None

    def _via(self, origin: int, destination: int | None) -> list[tuple[int, ...]]:
        """The direct way, then the stops through which the way is most shortened."""
        if destination is None:
            return [()]
        legs, stops = self.problem.legs, np.arange(len(self.problem.depots), len(self.problem.places))
        start, end = np.array([origin], np.intp), np.array([destination], np.intp)
        ways: dict[tuple[int, ...], None] = {(): None}
        for direct, there, on in zip(legs(start, end), legs(start, stops), legs(stops, end), strict=True):
            through = there + on
            shorter = np.flatnonzero(through < direct - 1e-6)
            best = shorter[np.argsort(through[shorter])[:_SHORT_CUTS_TRIED]]
            ways |= dict.fromkeys((index,) for index in best.tolist())
        return list(ways)

    def _members(self, kinds: Indices) -> list[int]:
        firsts = self.openings.gaps.vehicle[kinds].tolist()
        return [vehicle for first in firsts for vehicle in self.openings.idle[first]]

    def _cause(
        self, index: int, obstacle: Obstacle | None, kinds: Indices, trial: Trial, whole: bool
    ) -> Cause:
        """Told of the vehicle among `kinds` that comes closest. `whole`: they are the whole fleet."""
        problem, stop = self.problem, self.problem.stops[index]
        vehicles = [problem.vehicles[first] for first in self.openings.gaps.vehicle[kinds].tolist()]
        if obstacle == "skills":
            return _skills_cause(stop, vehicles, whole)
        if obstacle == "capacity":
            return _capacity_cause(problem, stop, vehicles, whole)
        if obstacle == "stops":
            return Cause("the limit on stops is 0", "raise the vehicle's limit on stops")
        closest = kinds[0] if obstacle is None else kinds[trial.excess[obstacle][kinds].argmin()]
        return _route_cause(problem, stop, self.openings.timed(index, int(closest)), obstacle)


def _skills_cause(stop: Stop, vehicles: list[Vehicle], whole: bool) -> Cause:
    unknown = stop.skills.difference(*(vehicle.skills for vehicle in vehicles))
    skills = sorted(unknown or stop.skills)
    noun = "skill" if len(skills) == 1 else "skills"
    lack = "no vehicle has" if whole else "is missing" if len(skills) == 1 else "are missing"
    lack = lack if unknown else "no one vehicle has together"
    return Cause(
        f"needs the {noun} {listed(skills, 6)}, which {lack}",
        f"give a vehicle the {noun} or change what the stop needs",
    )


def _capacity_cause(problem: Problem, stop: Stop, vehicles: list[Vehicle], whole: bool) -> Cause:
    units, remedy = problem.units, "split the order or add a larger vehicle"
    demand, pickup = problem.amounts(stop.demand), problem.amounts(stop.pickup)
    capacities = [problem.capacity(vehicle) for vehicle in vehicles]
    for kind, largest in enumerate(map(max, zip(*capacities, strict=True))):
        if (amount := max(demand[kind], pickup[kind])) > largest + 1e-6:
            decimals = 3 if amount - largest >= 0.001 else 6
            needs, takes = (f"{number(v, decimals)} {units.load[kind]}".strip() for v in (amount, largest))
            verb = "needs" if amount == demand[kind] else "has a pickup of"
            return Cause(f"{verb} {needs}; the largest {'vehicle ' * whole}takes {takes}", remedy)
    need = units.loads_text(tuple(map(max, demand, pickup)))
    sizes = listed([f"({units.loads_text(capacity)})" for capacity in dict.fromkeys(capacities)], last="or")
    return Cause(f"needs {need} at once; the vehicles take {sizes}", remedy)


def _route_cause(problem: Problem, stop: Stop, timed: RouteSchedule, obstacle: Obstacle | None) -> Cause:
    units, vehicle = problem.units, problem.vehicles[timed.route.vehicle]
    broken = {rule.rule: rule for rule in timed.broken}
    if "unreachable" in broken:
        return _road_cause(problem, vehicle, outward=broken["unreachable"].stop is not None)
    if obstacle == "distance":
        driven, limit = units.distance_text(timed.distance), units.distance_text(vehicle.max_distance)
        return Cause(
            f"its own route is {driven} long; the limit is {limit}", "raise the vehicle's distance limit"
        )
    if obstacle == "window" or (obstacle is None and "window" in broken):
        return _window_cause(problem, stop, timed, vehicle)
    if obstacle != "duration" and "shift" in broken:
        return _shift_cause(problem, stop, timed, vehicle)
    if vehicle.rest and "break" in broken and obstacle != "duration":
        span = f"{units.time_text(vehicle.rest.earliest)} and {units.time_text(vehicle.rest.latest)}"
        return Cause(
            f"its service of {units.duration_text(stop.service)} leaves no time for the driver's break, "
            f"which must start between {span}",
            "widen the break's window or the stop's",
        )
    if "window" in broken and obstacle != "duration":
        return _window_cause(problem, stop, timed, vehicle)
    worked, limit = units.duration_text(timed.duration), units.duration_text(vehicle.max_duration)
    return Cause(
        f"its own route takes {worked}{_with_break(timed)}; the limit is {limit}",
        "raise the vehicle's limit on working time",
    )


def _with_break(timed: RouteSchedule) -> str:
    return " with the driver's break" if any(visit.kind == "break" for visit in timed.visits) else ""


def _road_cause(problem: Problem, vehicle: Vehicle, outward: bool) -> Cause:
    depot = problem.depots[vehicle.depot if outward else vehicle.end_depot or 0]
    why = getattr(problem.travel, "why_unreachable", None)
    if why and (text := why(depot)):
        return Cause(f"depot {depot.label} {text}", "then solve again")
    way = f"from depot {depot.label} to it" if outward else f"from it to depot {depot.label}"
    return Cause(f"there is no direct way {way}", "check its position or its entries in the travel table")


def _window_cause(problem: Problem, stop: Stop, timed: RouteSchedule, vehicle: Vehicle) -> Cause:
    units, depot = problem.units, problem.depots[vehicle.depot]
    visit = next(visit for visit in timed.visits if visit.kind == "stop")
    opens = max(vehicle.shift_start, depot.hours.ready)
    leaves = max(opens, stop.release) + depot.service
    why, remedy = f"leaving at {units.time_text(leaves)}", "widen the window or start earlier"
    if stop.release > opens:
        why = f"its goods are released at {units.time_text(stop.release)}"
        remedy = "widen the window or release the goods earlier"
    latest = units.time_text(problem.start_windows(stop)[-1].due)
    deadline = (
        f"service must start by {latest}" if problem.due_is_finish else f"its window closes at {latest}"
    )
    arrival, rest = leaves + visit.drive, ""
    if arrival <= problem.start_windows(stop)[-1].due + 1e-6:
        arrival, rest, remedy = visit.start, _with_break(timed), "widen the window or move the break"
    late = units.duration_text(max(arrival - problem.start_windows(stop)[-1].due, 0.1))
    return Cause(
        f"{deadline}; the earliest arrival{rest} is {units.time_text(arrival)}, {late} too late "
        f"({why}; the drive takes {units.duration_text(visit.drive)})",
        remedy,
    )


def _shift_cause(problem: Problem, stop: Stop, timed: RouteSchedule, vehicle: Vehicle) -> Cause:
    time, depot = problem.units.time_text, problem.depots[vehicle.depot]
    if timed.start > depot.hours.due + 1e-6:
        what = "its goods are released" if stop.release > depot.hours.due else "the shift starts"
        return Cause(
            f"{what} at {time(timed.start)}, after depot {depot.label} closes at {time(depot.hours.due)}",
            "keep the depot open longer or load earlier",
        )
    visit = next(visit for visit in timed.visits if visit.kind == "stop")
    limit, remedy = f"the shift ends at {time(vehicle.shift_end)}", "lengthen the shift"
    if (
        vehicle.end_depot is not None
        and (end := problem.depots[vehicle.end_depot]).hours.due < vehicle.shift_end
    ):
        limit, remedy = f"depot {end.label} closes at {time(end.hours.due)}", "keep the depot open longer"
    if stop.windows and stop.windows[0].ready >= visit.start - 1e-6:
        remedy += " or open the stop's window earlier"
    released = f" (its goods are released at {time(stop.release)})" if stop.release >= timed.start > 0 else ""
    done = "finishes" if vehicle.end_depot is None else "is back"
    return Cause(
        f"serving it at {time(visit.start)}{released}, the vehicle {done} at {time(timed.end)}"
        f"{_with_break(timed)}; {limit}",
        remedy,
    )
