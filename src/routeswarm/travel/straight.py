"""Travel in straight lines, on a plane or on the globe."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from routeswarm.model.data.legs import Floats, Indices, Legs
from routeswarm.model.data.places import Depot, Place, Position
from routeswarm.model.errors import InputError
from routeswarm.model.units import number, speed_text

Rounding = Literal["exact", "dimacs", "integer"]

EARTH_RADIUS_KM = 6371.0088
METRES_PER_DEGREE = math.radians(1000 * EARTH_RADIUS_KM)  # of latitude
DEFAULT_SPEED_KMH = 40.0
DEFAULT_DETOUR = 1.3


def squeeze_at(latitude: float) -> float:
    """Return the length of a degree of longitude as a share of one of latitude. It is never 0."""
    return max(0.01, math.cos(math.radians(latitude)))


def positions(places: Sequence[Place]) -> Floats:
    """Return an (x, y) row for each place."""
    for place in places:
        if place.position is None:
            raise InputError(f"{place.label} has no position. Give it coordinates, or give a travel matrix.")
    return np.array([place.position for place in places], np.float64).reshape(-1, 2)


def unit_vectors(lon_lat: Floats) -> Floats:
    """Return points on the unit sphere: the chord between two gives their great-circle distance."""
    lon, lat = np.radians(lon_lat).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _separation(points: Floats, origins: Indices, destinations: Indices) -> Floats:
    squares = sum(np.square(axis[origins] - axis[destinations]) for axis in points.T)
    return np.asarray(np.sqrt(squares))


@dataclass(frozen=True, slots=True)
class Plane:
    """Euclidean distance, which is also the time, as in Solomon's files."""

    rounding: Rounding = "exact"

    @property
    def description(self) -> str:
        rounded = {"exact": "", "dimacs": ", cut to one decimal", "integer": ", rounded to whole numbers"}
        return f"Distances are straight lines{rounded[self.rounding]}; time equals distance."

    def legs_between(self, places: Sequence[Place]) -> Legs:
        points = positions(places)

        def legs(origins: Indices, destinations: Indices) -> tuple[Floats, Floats]:
            distance = _separation(points, origins, destinations)
            if self.rounding == "dimacs":
                distance = np.floor(distance * 10 + 1e-9) / 10
            elif self.rounding == "integer":
                distance = np.floor(distance + 0.5)
            return distance, distance

        return legs


@dataclass(frozen=True, slots=True)
class GreatCircle:
    """Kilometres as the crow flies, lengthened by a detour factor and driven at one speed."""

    speed: float = DEFAULT_SPEED_KMH
    detour: float = DEFAULT_DETOUR

    @property
    def description(self) -> str:
        return (
            f"Distances are straight-line estimates (detour factor {number(self.detour)}, "
            f"speed {speed_text(self.speed)}), not roads."
        )

    def legs_between(self, places: Sequence[Place]) -> Legs:
        """Return the legs. None leads to or from a stop without a position. A depot must have one."""
        positions([place for place in places if isinstance(place, Depot)])
        lon_lat = np.array([place.position or (np.nan, np.nan) for place in places], np.float64)
        points, unplaced = unit_vectors(lon_lat.reshape(-1, 2)), bool(np.isnan(lon_lat).any())

        def legs(origins: Indices, destinations: Indices) -> tuple[Floats, Floats]:
            half_chord = np.minimum(_separation(points, origins, destinations) / 2, 1.0)
            distance = 2 * EARTH_RADIUS_KM * self.detour * np.arcsin(half_chord)
            if unplaced:
                distance = np.where(origins == destinations, 0.0, np.nan_to_num(distance, nan=np.inf))
            return distance, distance * (60 / self.speed)

        return legs


def metres_between(position: Position, others: Sequence[Position]) -> Floats:
    vectors = unit_vectors(np.array([position, *others], np.float64))
    chords = np.linalg.norm(vectors[1:] - vectors[0], axis=1)
    return np.asarray(2000 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1.0)))
