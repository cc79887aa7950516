"""What the commands are told in place of the window's memory: --like, --service and --shift."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from routeswarm.formats.firm.customers import Customer, CustomerBook, read_with_book
from routeswarm.formats.firm.leftovers import leftovers_of, twins_in
from routeswarm.formats.firm.setups import Setup, lacks_hours, with_defaults
from routeswarm.formats.options import ReadOptions
from routeswarm.formats.project import read_project
from routeswarm.formats.tables.cells import entry
from routeswarm.formats.tables.findings import listed
from routeswarm.model.data.days import Day
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.legs import Travel
from routeswarm.model.data.places import ANY_TIME, Place, Window
from routeswarm.model.data.plan import Plan
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.usual import following
from routeswarm.model.errors import InputError
from routeswarm.model.units import counted
from routeswarm.planner.filling import fill_in
from routeswarm.travel.addresses.written.words import key_of
from routeswarm.travel.matrix import Matrix
from routeswarm.travel.straight import GreatCircle, Plane


def read_like(path: Path, options: ReadOptions, values: Mapping[str, Any]) -> tuple[Problem, Setup]:
    """Read a stop list and fill it in from the project of --like. Other options go before both."""
    like = Path(values["like"])
    project = read_project(like)
    setup, earlier = Setup.from_project(project), project.plan.problem
    read = read_with_book(path, options if options.fleet else replace(options, vehicles=None, capacity=None))
    if not isinstance(read.travel, Matrix) and type(read.travel) is not type(setup.model.travel):
        raise InputError(
            "One of it and the stop list has x and y, and the other latitudes or addresses.", file=like
        )
    if values.get("addresses"):
        setup = setup.with_address_file(None)
    if values.get("service") is not None:
        setup = replace(setup, service=0.0)
    kept = _less_what_gives_way(read, earlier, options)
    known = sorted(earlier.places, key=lambda place: -place.likely_error)  # the best of an address counts
    book = CustomerBook(
        Customer(address=place.address, position=place.position, likely_error=place.likely_error)
        for place in known
        if place.address and place.position
    )
    problem = fill_in(kept, setup, book, shift=None if values.get("shift") is None else ANY_TIME)
    problem = replace(problem, travel=_travel(problem, setup, options))
    if not options.fleet and earlier.vehicles:
        problem = replace(problem, vehicles=_fleet(problem.vehicles, options, len(problem.units.load)))
    said = [*_what_was_taken(kept, read, problem, earlier, like.name)]
    said += _undelivered(project.plan, problem, like.name)
    return following(replace(problem, warnings=(*problem.warnings, *said)), project.plan), setup


def _less_what_gives_way(read: Problem, earlier: Problem, options: ReadOptions) -> Problem:
    """Drop the list's depots and vehicles in favour of the project's, unless options named them."""
    in_matrix = isinstance(read.travel, Matrix) and read.depots
    keeps_depots = options.depot or options.depots or in_matrix or not earlier.depots
    keeps_fleet = options.fleet or not earlier.vehicles
    return replace(
        read, depots=read.depots if keeps_depots else (), vehicles=read.vehicles if keeps_fleet else ()
    )


def _what_was_taken(
    kept: Problem, read: Problem, filled: Problem, earlier: Problem, name: str
) -> Iterator[str]:
    """Yield a warning for each thing from the project that the planner may not expect."""
    theirs = tuple(depot for depot in earlier.depots if not depot.is_home)
    if read.depots and not kept.depots and _spots(read.depots) != _spots(theirs):
        yield f"The stop list's depots gave way to those of {name}."
    if isinstance(earlier.travel, Matrix) and not isinstance(read.travel, Matrix):
        yield f"The travel matrix of {name} is for its own stops, so straight lines are used."
    if not kept.vehicles:
        yield from _absences(filled, earlier, name)
    if kept.vehicles and lacks_hours(replace(kept, depots=filled.depots)) and not lacks_hours(filled):
        yield f"The fleet gives no hours, so it works the shift of {name}."
    if times := [
        new.service for old, new in zip(read.stops, filled.stops, strict=True) if new.service != old.service
    ]:
        usual, stops = filled.units.duration_text(times[0]), counted(len(times), "stop")
        yield f"As in {name}, the service time is {usual} at {stops} without one."


def _absences(filled: Problem, earlier: Problem, name: str) -> Iterator[str]:
    """Yield a warning for the vehicles that the project has taken out, and one for those with a day off."""
    day = Day(
        1, filled.units.date.weekday() if filled.units.date else filled.units.weekday, filled.units.date
    )
    absent = [each for each in filled.vehicles if not each.available]
    due = {each.id for each in earlier.vehicles if day.weekday is None or each.days.allows(day)}
    if out := [each.title for each in absent if filled.period or each.id in due]:
        yield f"As in {name}, these are taken out: {listed(out)}."
    if off := [each.title for each in absent if not filled.period and each.id not in due]:
        yield f"As in {name}, these have the day off: {listed(off)}."


def _undelivered(earlier: Plan, problem: Problem, name: str) -> Iterator[str]:
    """Yield a warning for the orders that the project's plan did not deliver, and that the list lacks."""
    leftovers = leftovers_of(earlier) if earlier.routes else []
    twins = twins_in(problem, leftovers)
    for failed, what in ((True, "failed"), (False, "left out")):
        missing = (each for number, each in enumerate(leftovers) if number not in twins)
        if labels := [each.stop.label for each in missing if each.failed == failed]:
            orders = f"{counted(len(labels), 'order')} ({listed(labels)})"
            yield f"{what.capitalize()} in {name}, and not in this list: {orders}. Add any still wanted."


def _spots(places: tuple[Place, ...]) -> list[object]:
    return [key_of(place.address) or place.position for place in places]


def _travel(problem: Problem, setup: Setup, options: ReadOptions) -> Travel:
    """Return the straight lines that the options ask for, even where they only name a default."""
    own = problem.travel
    if isinstance(own, GreatCircle):
        return GreatCircle(options.speed or own.speed, options.detour or own.detour)
    return setup.model.travel if isinstance(own, Plane) and options.rounding == "exact" else own


def _fleet(vehicles: tuple[Vehicle, ...], options: ReadOptions, kinds: int) -> tuple[Vehicle, ...]:
    if (options.vehicles or 0) > len(vehicles):
        raise InputError(
            f"--vehicles can pick at most the {len(vehicles):,} of --like. Give --fleet for more."
        )
    if len(given := options.capacity or ()) > kinds:
        raise InputError(f"--capacity has {len(given)} numbers, more than there are kinds of load.")
    return tuple(replace(v, capacity=given + v.capacity[len(given) :]) for v in vehicles[: options.vehicles])


def road_values(setup: Setup, values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the project's roads as the options that would name them."""
    if not (source := setup.source):
        return {}
    if source.server and not (values.get("osrm_server") or values.get("map")):
        raise InputError(
            f"It takes road times from {source.server}, which is contacted only if you name it. "
            f"Give --osrm-server {source.server}, or --map FILE.",
            file=values["like"],
        )
    theirs = {"map": source.extract}
    theirs |= {name: getattr(source, name) for name in ("profile", "speed_factor", "avoid", "ferry_wait")}
    return {name: value for name, value in theirs.items() if values.get(name) is None}


def with_given_times(problem: Problem, values: Mapping[str, Any]) -> Problem:
    """Apply --service and --shift to the stops and vehicles that give none."""
    service, shift, units = 0.0, ANY_TIME, problem.units
    try:
        if (given := values.get(name := "service")) is not None:
            service = entry.parse_duration(str(given))
        if (given := values.get(name := "shift")) is not None:
            text = "-".join(map(str, given)) if isinstance(given, tuple | list) else str(given)
            shift = _shift(text, units.of_day)
            units = replace(units, clock=units.clock or (units.minutes and ":" in text))
    except InputError as error:
        example = "5" if name == "service" else "08:00-17:00"
        raise InputError(f"--{name}: {error.message} Write it like --{name} {example}.") from None
    return with_defaults(replace(problem, units=units), service, shift)


def _shift(text: str, of_day: bool) -> Window:
    if len(windows := entry.parse_windows(text, of_day=of_day)) != 1:
        raise InputError("It takes one start and one end.")
    return windows[0]
