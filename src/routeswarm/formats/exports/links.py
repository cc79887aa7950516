"""Links that start a phone's navigation.

The forms are those of Google's "Maps URLs", Apple's "Map Links", "Waze Deep Links", and RFC 5870 with
Android's `q` for geo:. All start from wherever the phone is.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple
from urllib.parse import quote

from routeswarm.formats.exports.lines import Line
from routeswarm.formats.exports.options import App
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.places import Place, Position
from routeswarm.model.data.problem import Problem
from routeswarm.travel.roads import Roads

APPS: dict[App, str] = {"google": "Google Maps", "apple": "Apple Maps", "waze": "Waze", "geo": "Other app"}

_MOST_WAYPOINTS = 3  # Google's limit in a phone's browser; elsewhere it is 9
_LONGEST_ADDRESS = 400  # once encoded: four of them stay within Google's 2,048 characters
_GOOGLE_MODES = {"bicycle": "bicycling", "foot": "walking"}


class Stretch(NamedTuple):
    """Consecutive places that one link leads through."""

    lines: Sequence[Line]
    link: str

    @property
    def numbers(self) -> str:
        """The first and last of its stops' numbers, or the name of its place if it has no stop."""
        numbers = [line.number for line in self.lines if line.number] or [self.lines[-1].short_name]
        return "–".join(dict.fromkeys((numbers[0], numbers[-1])))


def navigation(problem: Problem, place: Place | None, app: App, vehicle: Vehicle | None = None) -> str | None:
    """Return a link to the place, or None if it has neither a position on the globe nor an address."""
    if place is None or not (target := _target(problem, place)):
        return None
    placed = _pin(problem, place) is not None
    match app:
        case "google":
            return _google(_profile(problem, vehicle), [target])
        case "apple":
            mode = {"bicycle": "", "foot": "&dirflg=w"}.get(_profile(problem, vehicle), "&dirflg=d")
            return f"https://maps.apple.com/?daddr={target}{mode}"
        case "waze":
            return f"https://waze.com/ul?{'ll' if placed else 'q'}={target}&navigate=yes"
        case "geo":
            point = target.replace("%2C", ",")
            return f"geo:{point}?q={point}" if placed else f"geo:0,0?q={target}"


def stretches(problem: Problem, lines: Sequence[Line], app: App) -> Iterator[Stretch]:
    """Yield the places still ahead, in as few links as the app allows. Only Google's take several."""
    size = _MOST_WAYPOINTS + 1 if app == "google" else 1
    left = (line for line in lines[1:] if not line.over)
    ahead = [(line, to) for line in left if line.place and (to := _target(problem, line.place))]
    for first in range(0, len(ahead), size):
        part, targets = zip(*ahead[first : first + size], strict=True)
        place, vehicle = part[0].place, part[0].vehicle
        link = (
            _google(_profile(problem, vehicle), targets)
            if size > 1
            else navigation(problem, place, app, vehicle)
        )
        yield Stretch(part, link or "")


def _profile(problem: Problem, vehicle: Vehicle | None) -> str:
    if vehicle and vehicle.profile:
        return vehicle.profile
    return problem.travel.source.profile if isinstance(problem.travel, Roads) else "car"


def _google(profile: str, targets: Sequence[str]) -> str:
    through = f"&waypoints={'%7C'.join(targets[:-1])}" if len(targets) > 1 else ""
    mode = _GOOGLE_MODES.get(profile, "driving")
    return f"https://www.google.com/maps/dir/?api=1&destination={targets[-1]}{through}&travelmode={mode}"


def _pin(problem: Problem, place: Place) -> Position | None:
    """Return the position that links lead to. An estimate gives way to the address, which apps may know."""
    is_usable = problem.coordinates == "geographic" and not (place.likely_error and place.address.strip())
    return place.position if is_usable else None


def _target(problem: Problem, place: Place) -> str:
    """Return the place's pin, or else its address, encoded for a link."""
    if pin := _pin(problem, place):
        return f"{pin.y:.5f}%2C{pin.x:.5f}"
    address = " ".join(place.address.replace("|", " ").split())[:_LONGEST_ADDRESS]
    while len(encoded := quote(address, safe="", errors="replace")) > _LONGEST_ADDRESS:
        address = address[:-1]
    return encoded
