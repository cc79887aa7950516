"""Where road times come from."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from routeswarm.model.data.fleet import PROFILES, VehicleClass
from routeswarm.model.errors import InputError
from routeswarm.model.facts import listed

MANNER = {"car": "by car", "van": "by van", "lorry": "by lorry", "bicycle": "by bicycle", "foot": "on foot"}
AVOIDABLE = {"ferries": "ferry", "tolls": "toll", "motorways": "motorway"}  # with OSRM's name for each
LONGEST_FERRY_WAIT = 100.0  # minutes; OSRM can add little more than this to boarding and leaving
SPEED_FACTORS = (0.1, 10.0)
CREDIT = "© OpenStreetMap contributors"
# The sizes that are assumed where a vehicle gives none. The car's are those of OSRM's own profile.
_CAR = (2.0, 1.9, 4.8, 2.0)
_USUAL_SIZES = {"car": _CAR, "van": _CAR, "lorry": (3.0, 2.3, 6.0, 7.5)}


def base_of(profile: str) -> str:
    """Return the name of OSRM's profile from which one of ours is made."""
    return "car" if profile in _USUAL_SIZES else profile


class StoredServer(str):
    """The address of a server that a file named. Nothing is sent there until the planner has `agreed`."""

    agreed = False


@dataclass(frozen=True, slots=True, kw_only=True)
class RoadSource:
    """Where roads come from.

    With both a server and an extract, the server gives times and the extract streets and addresses.
    """

    extract: Path | None = None
    server: str | None = None
    profile: str = "car"  # of the vehicles that have none of their own
    speed_factor: float = 1.0  # 0.8: a fifth slower than the map's speeds
    avoid: frozenset[str] = frozenset()  # of AVOIDABLE; text such as "ferries,tolls" is read too
    ferry_wait: float = 0.0  # minutes for each crossing

    def __post_init__(self) -> None:
        if self.extract is None and self.server is None:
            raise InputError("Road times need a map extract (.osm.pbf) or the address of an OSRM server.")
        if self.profile not in PROFILES:
            raise InputError(f'There is no profile "{self.profile}". Use {listed(PROFILES, 5, "or")}.')
        low, high = SPEED_FACTORS
        if not low <= self.speed_factor <= high:
            raise InputError(
                f"The speed factor is {self.speed_factor:g}; it must be between {low:g} and {high:g}."
            )
        longest = LONGEST_FERRY_WAIT / max(1.0, self.speed_factor)
        if not 0 <= self.ferry_wait <= longest:
            raise InputError(
                f"The wait for a ferry is {self.ferry_wait:g} minutes; it must be from 0 to {int(longest)}."
            )
        object.__setattr__(self, "avoid", _avoided(self.avoid))
        if self.server is not None and (address := server_address(self.server)) != self.server:
            object.__setattr__(self, "server", type(self.server)(address))
        if self.extract is not None:
            object.__setattr__(self, "extract", Path(self.extract).absolute())

    @property
    def name(self) -> str:
        return self.extract.name if self.extract and not self.server else f"the OSRM server {self.server}"

    @property
    def avoided(self) -> list[str]:
        return [kind for kind in AVOIDABLE if kind in self.avoid]

    def to_json(self) -> dict[str, Any]:
        """Return the fields as JSON values, without those that earlier releases lack unless they are set."""
        later = {"avoid": self.avoided, "ferry_wait": self.ferry_wait}
        return {
            "extract": self.extract and str(self.extract),
            "server": self.server and str(self.server),
            "profile": self.profile,
            "speed_factor": self.speed_factor,
            **{name: value for name, value in later.items() if value},
        }

    def filled_in(self, kind: VehicleClass) -> VehicleClass:
        """Return a class of vehicle with this source's profile and the usual sizes, where it gives none."""
        profile = kind.profile or self.profile
        usual = _USUAL_SIZES.get(profile, (0.0,) * 4)
        return VehicleClass(profile, *(own or other for own, other in zip(kind[1:], usual, strict=True)))


def _avoided(given: str | Iterable[str]) -> frozenset[str]:
    text = given if isinstance(given, str) or not isinstance(given, Iterable) else ",".join(map(str, given))
    plurals = {singular: plural for plural, singular in AVOIDABLE.items()}
    kinds = {plurals.get(word, word) for word in re.findall(r"[^\s,;]+", str(text).lower())} - {"none"}
    if unknown := sorted(kinds - AVOIDABLE.keys()):
        raise InputError(f'"{unknown[0]}" cannot be avoided. Name any of {listed([*AVOIDABLE])}, or none.')
    return frozenset(kinds)


def server_address(text: str) -> str:
    text = text.strip()
    if "@" in text:
        raise InputError("Leave the user name and password out of the server's address: projects store it.")
    try:
        parts = urlsplit(text if "://" in text else f"http://{text}")
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        (parts.hostname or "").encode("idna")
    except ValueError:
        usable = False
    if not usable or parts.query or parts.fragment or " " in text or not parts.path.isascii():
        raise InputError(f'"{text}" is not a server address. Write it like http://localhost:5000.')
    return parts.geturl().rstrip("/")
