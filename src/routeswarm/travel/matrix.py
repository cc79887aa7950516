"""Travel from tables that the planner supplied."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from routeswarm.model.data.fleet import VehicleClass
from routeswarm.model.data.legs import Floats, Indices, Legs
from routeswarm.model.data.places import Place
from routeswarm.model.errors import InputError
from routeswarm.model.facts import listed
from routeswarm.model.units import number


@dataclass(frozen=True, eq=False)
class Matrix:
    """Square tables indexed [from, to] by `Place.matrix_row`; infinite where there is no way."""

    distance: Floats
    time: Floats  # may be the same array
    description: str = "Distances and times come from the given matrix."
    profiles: Mapping[str, "Matrix"] = field(default_factory=dict)  # for those that do not use these tables

    @classmethod
    def of_times(cls, time: Floats, speed: float | None) -> "Matrix":
        """Make a matrix from times alone.

        Distances are estimated at a speed in km/h or, without one, counted in minutes.
        """
        said = "Times come from the given matrix;"
        if speed is None:
            return cls(time, time, f"{said} distance is counted in minutes of driving.")
        return cls(time * (speed / 60), time, f"{said} distances are estimates at {number(speed)} km/h.")

    def with_profiles(self, profiles: Mapping[str, "Matrix"]) -> "Matrix":
        """Return these tables as the usual ones, beside others of the same size for some profiles."""
        if not profiles:
            return self
        own = f"{listed(list(profiles), 5)} {'have their' if len(profiles) > 1 else 'has its'} own"
        said = f"{self.description} The profile{'s' * (len(profiles) > 1)} {own}."
        return replace(self, description=said, profiles=profiles)

    def for_class(self, kind: VehicleClass) -> "Matrix":
        return self.profiles.get(kind.profile, self)

    def legs_between(self, places: Sequence[Place]) -> Legs:
        for place in places:
            if place.matrix_row is None:
                raise InputError(
                    f"{place.label} is not in the travel matrix. Add it there and open it again."
                )
        rows = np.array([place.matrix_row for place in places], np.intp)

        def legs(origins: Indices, destinations: Indices) -> tuple[Floats, Floats]:
            start, end = rows[origins], rows[destinations]
            distances, times = self.distance[start, end], self.time[start, end]
            blocked = ~(np.isfinite(distances) & np.isfinite(times))
            distances, times = np.where(blocked, np.inf, distances), np.where(blocked, np.inf, times)
            return np.where(start == end, 0.0, distances), np.where(start == end, 0.0, times)

        return legs
