"""The distance functions of TSPLIB 95 (Reinelt) that are not a plane's, as full matrices."""

from collections.abc import Callable, Mapping

import numpy as np

from routeswarm.model.data.legs import Floats

# The definition's own constants: published tour lengths depend on them.
_PI, _EARTH_RADIUS_KM = 3.141592, 6378.388


def _differences(points: Floats) -> tuple[Floats, Floats]:
    return np.abs(points[:, None, 0] - points[:, 0]), np.abs(points[:, None, 1] - points[:, 1])


def _ceiling(points: Floats) -> Floats:
    across, up = _differences(points)
    return np.ceil(np.sqrt(across**2 + up**2))


def _pseudo_euclidean(points: Floats) -> Floats:
    across, up = _differences(points)
    return np.ceil(np.sqrt((across**2 + up**2) / 10))


def _geographic(points: Floats) -> Floats:
    """Return the distances between latitudes and longitudes that are written as degrees.minutes."""
    degrees = np.trunc(points)
    radians = _PI * (degrees + 5 * (points - degrees) / 3) / 180
    by_lat, by_lon = map(np.cos, _differences(radians))
    cosine = ((1 + by_lon) * by_lat - (1 - by_lon) * np.cos(radians[:, None, 0] + radians[:, 0])) / 2
    distances = np.floor(_EARTH_RADIUS_KM * np.arccos(np.clip(cosine, -1, 1)) + 1)
    np.fill_diagonal(distances, 0)
    return np.asarray(distances)


DISTANCES: Mapping[str, Callable[[Floats], Floats]] = {
    "CEIL_2D": _ceiling,
    "ATT": _pseudo_euclidean,
    "GEO": _geographic,
}
