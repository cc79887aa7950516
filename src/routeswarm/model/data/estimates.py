"""What is said about estimated positions."""

import math

from routeswarm.model.data.places import Depot, Place
from routeswarm.model.data.problem import Problem
from routeswarm.model.facts import Fact, Wording
from routeswarm.model.units import counted, metres_text

GRADE_COLUMNS = ("grade", "likely_error_m")  # in tables
UNKNOWN_ERROR = math.inf  # the likely error of an estimate that says nothing of its own


class Estimates(Wording):
    ONE = "The position of {place} is estimated, and {off}. Drivers' links lead to its address."
    SEVERAL = "The positions of {places} are estimated, {typical}. Drivers' links lead to those addresses."


def off_by(likely_error: float) -> str:
    """Return a likely error as words that follow "it" or "the guess"."""
    return "may be far off" if likely_error == UNKNOWN_ERROR else f"may be {metres_text(likely_error)} off"


def estimate_text(place: Place) -> str:
    return f"Estimated position: it {off_by(place.likely_error)}" if place.grade == "estimated" else ""


def estimates_notice(problem: Problem) -> tuple[Fact, ...]:
    """Return the one notice that counts the estimated positions, or nothing if there are none."""
    stops = {stop.id: stop for stop in problem.stops}.values() if problem.period else problem.stops
    estimated = [place for place in (*problem.depots, *stops) if place.grade == "estimated"]
    errors = sorted(place.likely_error for place in estimated)
    if len(estimated) < 2:
        return tuple(Estimates.ONE(place=place.label, off=off_by(place.likely_error)) for place in estimated)
    middle = errors[len(errors) // 2]
    typical = "and may be far off" if middle == UNKNOWN_ERROR else f"most to within {metres_text(middle)}"
    depots = sum(isinstance(place, Depot) for place in estimated)
    counts = {"stop": len(estimated) - depots, "depot": depots}
    places = " and ".join(counted(count, noun) for noun, count in counts.items() if count)
    return (Estimates.SEVERAL(places=places, typical=typical),)
