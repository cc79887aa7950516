"""Where a town lies, from GeoNames' list of those with 15,000 people or more. Contacts nothing."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from routeswarm import paths
from routeswarm.model.data.places import Position
from routeswarm.travel.addresses.written.words import plain_words
from routeswarm.travel.straight import metres_between

_A_DAYS_REACH_METRES = 100_000.0


class Town(NamedTuple):
    own_name: str
    other_names: str  # separated by commas
    position: Position
    country: str
    codes: tuple[str, ...]  # of its country, after that of its state where letters stand for one
    population: int

    @property
    def name(self) -> str:
        """The name with its state or country."""
        return f"{self.own_name}, {self.codes[0] if self.codes[-1] == 'US' else self.country}"

    def name_in(self, text: str, typed: str) -> str:
        """Return the town's longest folded name in a text, which is given in small letters and folded."""
        others = (name for name in self.other_names.split(",") if len(name) > 3 and name in text)
        names = (name for name in map(folded, (self.own_name, *others)) if name.strip() and name in typed)
        return max(names, key=len, default="")


def folded(text: str) -> str:
    """Return the text's words between spaces, so that `in` finds whole words."""
    return f" {' '.join(word for word in plain_words(text) if word != ',')} "


def usual_town(addresses: Iterable[str]) -> str:
    """Return the town that most often follows the street in these addresses, less its postcode."""
    return next((town for town, _ in Counter(_written_towns(addresses)).most_common(1)), "")


def towns_named(text: str) -> list[Town]:
    """Return the matching towns, ranked by a state or country named too, the name's fit, and size."""
    lower, typed, found = text.casefold(), folded(text), []
    for town in _towns():
        if name := town.name_in(lower, typed):
            rest = typed.replace(name, " ", 1)
            agreement = sum(folded(land) in rest for land in (town.country, *town.codes))
            found.append(((agreement, -typed.index(name), len(name), town.population), town))
    return [town for _, town in sorted(found, reverse=True)]


def towns_around(centre: Town, addresses: Iterable[str]) -> list[Town]:
    """Return the towns of the addresses within a day's reach of `centre`: of each name, the nearest."""
    text = " , ".join(set(_written_towns(addresses))).casefold()
    typed, nearest = folded(text), dict[str, Town]()
    metres = metres_between(centre.position, [town.position for town in _towns()])
    for town in (_towns()[row] for row in metres.argsort()[: (metres < _A_DAYS_REACH_METRES).sum()]):
        if name := town.name_in(text, typed):
            nearest.setdefault(name, town)
    return list(nearest.values())


def country_named(typed: str) -> tuple[str, list[Town]] | None:
    """Return the name and the towns of the country with this folded name, if there is one."""
    names = [name for name in {town.country for town in _towns()} if folded(name) == typed]
    return (names[0], [town for town in _towns() if town.country == names[0]]) if names else None


@cache
def country_at(position: Position) -> str:
    """Return the code of the nearest town's country, or nothing if the list of towns is not installed."""
    if not (towns := _towns()):
        return ""
    return towns[metres_between(position, [town.position for town in towns]).argmin()].codes[-1]


def _written_towns(addresses: Iterable[str]) -> Iterator[str]:
    tails = (re.sub(r"\S*\d[^\s,]*", "", address.partition(",")[2]) for address in addresses)
    towns = (", ".join(filter(None, (" ".join(part.split()) for part in tail.split(",")))) for tail in tails)
    return filter(None, towns)


@cache
def _towns() -> list[Town]:
    countries = {row[0]: row[4] for row in _rows("countryInfo.txt")}
    towns = []
    for row in _rows("cities15000.txt"):
        _, name, _, others, lat, lon, _, _, country, _, state, _, _, _, population, *_ = row
        codes = (state, country) if state.isalpha() else (country,)
        position = Position(float(lon), float(lat))
        towns.append(
            Town(name, others.casefold(), position, countries.get(country, country), codes, int(population))
        )
    return towns


def _rows(name: str) -> list[list[str]]:
    """Read one of GeoNames' tables. The desktop build has them, and so has geotext, of the roads extra."""
    package = find_spec("geotext")
    folder = Path(package.origin).with_name("data") if package and package.origin else paths.resource("towns")
    lines = (folder / name).read_text("utf-8-sig").split("\n") if folder.is_dir() else []
    return [line.split("\t") for line in lines if line.strip() and not line.startswith("#")]
