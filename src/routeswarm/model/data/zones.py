"""Which zone each stop is in, and whose that zone is."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from routeswarm.model.data.days import Day
from routeswarm.model.data.fleet import Vehicle
from routeswarm.model.data.outlines import Outline, names_at
from routeswarm.model.data.places import Stop
from routeswarm.model.data.preferences import Preference
from routeswarm.model.language import bare_letters

# Two words that may stand among a vehicle's zones.
ANYWHERE = "any"  # it may help out in all of them, as may a vehicle whose cells are empty
NOWHERE = "none"  # it has no zone, and keeps out of the strict ones
MARKS = frozenset({ANYWHERE, NOWHERE})
_PREFERRED, _LAST_RESORT = 0.7, 10.0  # strengths of a preference


@lru_cache(maxsize=4096)
def zone_key(name: str) -> str:
    """Return the form in which names are compared: "Süd-Ost" is "sud ost", and "Zone 07" is "7"."""
    letters = bare_letters(name).casefold()
    words = " ".join(re.sub(r"[-_.,;|'\"\[\]]", " ", re.sub(r"(?<=\d)\.0+$", "", letters)).split())
    return re.sub(r"^(?:zon[ea] |zon[ea](?=\d))?(?:0+(?=\d))?", "", words)


def plain_name(text: str) -> str:
    """Return a name without the marks that separate several in a cell."""
    return " ".join(re.sub(r"[;,|]", " ", text).split())


def zones_of(vehicle: Vehicle) -> frozenset[str]:
    """Return the names of the vehicle's own zones, strict and preferred."""
    return frozenset(name for name in vehicle.zones | vehicle.preferred_zones if zone_key(name) not in MARKS)


def is_spare(vehicle: Vehicle) -> bool:
    """Return whether the vehicle may help out in strict zones that are not its own."""
    keys = keys_of(vehicle.zones) | keys_of(vehicle.preferred_zones)
    return not keys or ANYWHERE in keys


def with_others_kept_out(before: Sequence[Vehicle], after: Sequence[Vehicle]) -> tuple[Vehicle, ...]:
    """Return the fleet after zones were handed over, so that no vehicle has become a spare by that.

    Vehicles without a zone get NOWHERE, and lose it with the fleet's last strict zone.
    """
    was_strict, is_strict = (any(keys_of(v.zones) - MARKS for v in fleet) for fleet in (before, after))

    def revised(old: Vehicle, new: Vehicle) -> Vehicle:
        zones = new.zones - {NOWHERE}
        stays_out = is_strict and not (zones or new.preferred_zones or (was_strict and is_spare(old)))
        return replace(new, zones=frozenset({NOWHERE}) if stays_out else zones)

    return tuple(map(revised, before, after)) if was_strict or is_strict else tuple(after)


@lru_cache(maxsize=4096)
def keys_of(names: frozenset[str]) -> frozenset[str]:
    return frozenset(map(zone_key, names)) - {""}


@dataclass(frozen=True)
class Zoning:
    """The zones of one problem. A zone binds only while a vehicle that has it is at work."""

    stops: Sequence[Stop]
    vehicles: Sequence[Vehicle]
    outlines: tuple[Outline, ...]

    @cached_property
    def of_fleet(self) -> Mapping[str, str]:
        """The name of each zone that a vehicle has, by its key."""
        zoned = (vehicle for vehicle in self.vehicles if vehicle.zones or vehicle.preferred_zones)
        names = sorted({name for vehicle in zoned for name in zones_of(vehicle)}, reverse=True)
        return {key: name for name in names if (key := zone_key(name))}

    @cached_property
    def known(self) -> Mapping[str, str]:
        """The name of each zone that an outline or a vehicle has, by its key."""
        return {**self.of_fleet, **{zone_key(outline.name): outline.name for outline in self.outlines}}

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Each stop's zone: its own if that is a known one, else the outline's. A pair has its delivery's."""
        names = [stop.zone for stop in self.stops]
        if self.outlines:
            drawn = names_at(self.outlines, tuple(stop.position for stop in self.stops))
            both = zip(names, drawn, strict=True)
            names = [own if zone_key(own) in self.known else around or own for own, around in both]
        halves = [(stop, name) for stop, name in zip(self.stops, names, strict=True) if stop.pair and name]
        of_pair = {stop.pair: name for stop, name in sorted(halves, key=lambda half: not half[0].collects)}
        return tuple(of_pair.get(stop.pair, name) for stop, name in zip(self.stops, names, strict=True))

    @cached_property
    def owners(self) -> Mapping[str, frozenset[int]]:
        """The available vehicles that have each zone, by its key."""
        found: dict[str, set[int]] = {}
        for index, vehicle in enumerate(self.vehicles):
            if vehicle.available and (vehicle.zones or vehicle.preferred_zones):
                for key in keys_of(zones_of(vehicle)):
                    found.setdefault(key, set()).add(index)
        return {key: frozenset(vehicles) for key, vehicles in found.items()}

    @cached_property
    def strict(self) -> Mapping[str, set[Day | None]]:
        """The days on which other vehicles must keep out of each strict zone, by its key."""
        days: dict[str, set[Day | None]] = {}
        for vehicle in self.vehicles:
            for key in keys_of(vehicle.zones) - MARKS if vehicle.zones and vehicle.available else ():
                days.setdefault(key, set()).add(vehicle.day)
        return days

    def strict_zone(self, stop: int) -> str:
        """Return the name of the stop's zone if that is strict, or else ""."""
        return self.names[stop] if self.strict and zone_key(self.names[stop]) in self.strict else ""

    def keeps_out(self, stop: int, vehicle: Vehicle) -> bool:
        if not (zone := self.strict_zone(stop)) or vehicle.day not in self.strict[zone_key(zone)]:
            return False
        own = keys_of(vehicle.zones) | keys_of(vehicle.preferred_zones)
        return zone_key(zone) not in own and not is_spare(vehicle)

    def owned(self) -> Iterator[tuple[int, frozenset[int]]]:
        """Yield each stop whose zone belongs to vehicles at work, with those vehicles."""
        for stop, name in enumerate(self.names if self.owners else ()):
            if vehicles := self.owners.get(zone_key(name)):
                yield stop, vehicles

    def preferences(self) -> Iterator[Preference]:
        """Yield each stop's wish for its zone's vehicles.

        A strict zone is priced only for spare vehicles, and in a week for the days when its own are off.
        """
        has_spare = any(vehicle.day or is_spare(vehicle) for vehicle in self.vehicles)
        for stop, vehicles in self.owned():
            if not self.strict_zone(stop):
                yield Preference(stop, vehicles, _PREFERRED)
            elif has_spare:
                yield Preference(stop, vehicles, _LAST_RESORT)

    def stops_in(self, names: Iterable[str]) -> list[int]:
        keys = keys_of(frozenset(names))
        return [stop for stop, name in enumerate(self.names) if zone_key(name) in keys]
