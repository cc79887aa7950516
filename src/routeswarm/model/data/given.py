"""The routes that drivers have been given, and the numbers by which they know their stops."""

from collections.abc import Iterable, Mapping, Sequence
from string import ascii_uppercase
from typing import NamedTuple

from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.under_way import ATTEMPT, visit_numbers

GONE = ATTEMPT  # in place of a stop that has been removed

Told = tuple[tuple[int, float], ...]  # visits as in Route.visits, each with its start


class Given(NamedTuple):
    """What one vehicle's driver holds."""

    visits: Told = ()
    numbered: tuple[int, ...] = ()  # the stops that got their numbers on this route, from No. 1 on
    sent: tuple[Told, ...] = ()  # later routes that went out, which the driver may hold instead

    @property
    def versions(self) -> tuple[Told, ...]:
        """Every route that the driver may hold, the oldest first."""
        return self.visits, *self.sent

    def with_sent(self, routes: Iterable[Told]) -> "Given":
        return self._replace(sent=tuple(dict.fromkeys((*self.versions, *routes)))[1:])

    @classmethod
    def of(cls, visits: Told) -> "Given":
        """Return a route as it first goes out, with its stops numbered in driving order."""
        return cls(visits, tuple(visit for visit, _ in visits if visit >= 0 or visit == GONE))


def renumbered_given(
    given: Mapping[int, Given], stops: Mapping[int, int], vehicles: Mapping[int, int]
) -> dict[int, Given]:
    """Return it with new indices. A removed stop leaves a mark: its loss is news, and its number is spent."""
    moved = visit_numbers(stops, vehicles)

    def told(visits: Told) -> Told:
        return tuple((moved.get(visit, GONE), start) for visit, start in visits)

    return {
        vehicles[vehicle]: Given(
            told(own.visits),
            tuple(stops.get(stop, GONE) for stop in own.numbered),
            tuple(map(told, own.sent)),
        )
        for vehicle, own in given.items()
        if vehicle in vehicles
    }


def caught_up(
    old: Mapping[int, Given], new: Mapping[int, Given], stops: Mapping[int, int], vehicles: Mapping[int, int]
) -> dict[int, Given]:
    """Return an old record with the routes and numbers that a new one has added. The maps lead to the new."""
    known, given = renumbered_given(old, stops, vehicles), dict(old)
    added = {
        at: own._replace(sent=tuple(told for told in own.versions if told not in known[at].versions))
        for at, own in new.items()
        if at in known
    }
    back = ({now: was for was, now in each.items()} for each in (stops, vehicles))
    for vehicle, own in renumbered_given({**new, **added}, *back).items():
        before = old.get(vehicle, own)
        spent = dict(enumerate(before.numbered))  # a stop that was removed since gets its number back
        numbered = (spent.get(at, GONE) if stop == GONE else stop for at, stop in enumerate(own.numbered))
        given[vehicle] = before.with_sent(own.sent)._replace(numbered=tuple(numbered))
    return given


def numbering(
    given: Mapping[int, Given], routes: Iterable[tuple[int, Sequence[int]]], fleet: Sequence[Vehicle]
) -> dict[int, tuple[int, ...]]:
    """Return each vehicle's stops in the order of their numbers. A stop without one gets its route's next.

    In a week, a number holds only on its own day.
    """
    numbered = {vehicle: own.numbered for vehicle, own in given.items()}
    known = {(fleet[vehicle].day, stop) for vehicle, stops in numbered.items() for stop in stops}
    for vehicle, visits in routes:
        new = (visit for visit in visits if visit >= 0 and (fleet[vehicle].day, visit) not in known)
        numbered[vehicle] = (*numbered.get(vehicle, ()), *new)
    return numbered


def letter(vehicle: int) -> str:
    """Return A for the first vehicle of the fleet, B for the second, and AA after Z."""
    rounds, last = divmod(vehicle, len(ascii_uppercase))
    return (letter(rounds - 1) if rounds else "") + ascii_uppercase[last]
