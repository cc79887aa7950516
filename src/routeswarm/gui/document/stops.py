"""Adding and changing stops."""

import itertools
from collections.abc import Callable
from dataclasses import replace

from routeswarm.model.errors import InputError
from routeswarm.model.places import Position, Stop
from routeswarm.model.problem import Problem


def new_stop(problem: Problem, position: Position | None = None) -> Stop:
    """A stop with an id of its own; without a position, it stands at the first depot."""
    taken = {place.id for place in problem.places}
    id = next(str(number) for number in itertools.count(len(problem.stops) + 1) if str(number) not in taken)
    if position is None:
        return Stop(id=id, position=next((place.position for place in problem.places), Position(0.0, 0.0)))
    return Stop(id=id, position=Position(round(position.x, 6), round(position.y, 6)))


def with_stops(
    problem: Problem, stops: tuple[Stop, ...], extend_travel: Callable[[Problem], Problem | None]
) -> Problem | None:
    """The problem with stops changed in place or appended, and travel that covers them."""
    changed = replace(problem, stops=stops)
    if [stop.position for stop in stops] == [stop.position for stop in problem.stops]:
        return changed
    if problem.coordinates == "geographic":
        for stop in stops:
            if stop.position and not (abs(stop.position.x) <= 180 and abs(stop.position.y) <= 90):
                raise InputError(f"{stop.label} would be off the globe. Choose another position.")
    extended = extend_travel(changed)
    if extended and _has_legs(problem):
        _ = extended.legs  # raises if a stop lacks what the travel source needs
    return extended


def _has_legs(problem: Problem) -> bool:
    try:
        _ = problem.legs
    except InputError:
        return False
    return True
