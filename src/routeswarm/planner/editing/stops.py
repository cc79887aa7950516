"""Adding and changing stops."""

import itertools
from collections import Counter
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import replace

from routeswarm.model.data.places import Place, Position, Stop, as_half
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError
from routeswarm.planner.editing.stop_fields import Field
from routeswarm.travel import roads
from routeswarm.travel.addresses.written.words import key_of

Cell = tuple[int, Field, str]  # a stop, and what is typed for it

COORDINATES = ("lat", "lon", "x", "y")  # names of fields


class Book:
    """What is remembered of customers from other days. This one is empty; the window has the real one."""

    def places(self) -> Sequence[Place]:
        return ()

    def completed(self, stop: Stop) -> Stop:
        """Return the stop with what it lacks filled in from what is known of its customer."""
        return stop

    def told_of(self, stop: int) -> str:
        """Return a sentence on what was filled in for a stop of the open plan, if anything."""
        return ""


def new_stop(problem: Problem, position: Position | None = None) -> Stop:
    """Return an empty stop with an id that no place has."""
    taken = {place.id for place in problem.places}
    id = next(str(number) for number in itertools.count(len(problem.stops) + 1) if str(number) not in taken)
    return Stop(id=id, position=position and Position(round(position.x, 6), round(position.y, 6)))


def entered(problem: Problem, cells: Iterable[Cell]) -> dict[int, Stop]:
    """Return the stops with these entries. Raises InputError, naming the first that cannot be used."""
    changed: dict[int, Stop] = {}
    cells = list(cells)
    longitudes = {index: text for index, field, text in cells if field.name == "lon" and text.strip()}
    for index, field, text in cells:
        stop = changed.get(index, problem.stops[index])
        both = field.name == "lat" and index in longitudes  # a stop without a position needs them together
        try:
            changed[index] = field.enter(stop, f"{text}; {longitudes[index]}" if both else text.strip())
        except InputError as error:
            raise InputError(f"{field.title} of {stop.label}: {error.message}") from None
    ids = Counter(stop.id for index, stop in changed.items() if stop.id != problem.stops[index].id)
    if repeated := [id for id, count in ids.items() if count > 1]:
        raise InputError(f'Several stops would have the id "{repeated[0]}". Each needs its own.')
    return changed


def readdressed(problem: Problem, old: Stop, new: Stop, book: Book) -> Stop:
    """Return the new stop, without its old pin if only its address changed. Roads then look that up."""
    travel = problem.travel
    has_map = (isinstance(travel, roads.Roads) and travel.source.extract) or problem.lookup.file
    if not (roads.on_globe(problem) and new.position == old.position and (old.address or has_map)):
        return new
    if key_of(new.address) in ("", key_of(old.address)):
        return new
    known = book.completed(new.at(None))
    return new.at(known.position, known.likely_error)


def unused_name(wanted: str, taken: Container[str]) -> str:
    """Return the name or, if it is taken, the first of "Name (2)", "Name (3)" and so on that is free."""
    return next(name for n in itertools.count(1) if (name := wanted + f" ({n})" * (n > 1)) not in taken)


def paired(problem: Problem, pickup: int, delivery: int) -> dict[int, Stop]:
    """Return the two stops as a pair, named after the delivery."""
    name = unused_name(problem.stops[delivery].id, {stop.pair for stop in problem.stops})
    return {index: as_half(problem.stops[index], name, index == pickup) for index in (pickup, delivery)}


def in_step(old: Problem, stops: Sequence[Stop]) -> tuple[Stop, ...]:
    """Copy a change of load or ride limit from one half of a pair to the other."""
    every = list(stops)
    for first, second in replace(old, stops=tuple(stops)).halves.values():
        pickup, delivery, was = every[first], every[second], old.stops[second]
        if pickup is old.stops[first] and delivery is was:
            continue
        kept = old.partner.get(first) == second and not was.collects
        load = pickup.pickup if any(pickup.pickup) or kept else delivery.demand
        load = delivery.demand if kept and delivery.demand != was.demand else load
        changed = [
            half.max_ride for half in (pickup, delivery) if not kept or half.max_ride != old.max_ride(first)
        ]
        ride = min(changed, default=pickup.max_ride)
        every[first] = replace(pickup, pickup=load, max_ride=ride)
        every[second] = replace(delivery, demand=load, max_ride=ride)
    return tuple(every)


def with_stops(
    problem: Problem, stops: tuple[Stop, ...], extend_travel: Callable[[Problem], Problem | None]
) -> Problem | None:
    """Return the problem with stops changed in place or appended, and travel that covers them."""
    changed = replace(problem, stops=stops)
    if [stop.position or stop.address for stop in stops] == [
        stop.position or stop.address for stop in problem.stops
    ]:
        return changed
    if problem.coordinates == "geographic":
        for stop in stops:
            if stop.position and not stop.position.fits_globe:
                raise InputError(f"{stop.label} would be off the globe. Choose another position.")
    extended = extend_travel(changed)
    if extended and problem.has_legs:
        _ = extended.legs  # raises if a stop lacks what the travel source needs
    return extended
