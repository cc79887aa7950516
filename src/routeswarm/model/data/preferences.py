"""A stop's wish for some vehicles, which the search weighs against cost. It is never a rule."""

from typing import NamedTuple


class Preference(NamedTuple):
    """Any other vehicle pays for serving the stop. The prices of a stop's preferences add up.

    At strength 0 it only decides who takes which of the finished routes.
    """

    stop: int  # index into Problem.stops
    vehicles: frozenset[int]  # indices into Problem.vehicles
    strength: float  # the price, in the cost of the day's mean leg
    adjusts: bool = False  # the search lowers or raises the price, so that about nine in ten of these are met
