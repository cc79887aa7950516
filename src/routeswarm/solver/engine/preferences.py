"""What a problem prefers, and the arrays from which the kernels price it."""

from collections.abc import Iterator, Sequence

import numpy as np

from routeswarm.model.data.legs import Floats, Indices
from routeswarm.model.data.preferences import Preference
from routeswarm.model.data.problem import Problem
from routeswarm.model.data.usual import on_plane, usual_vehicles
from routeswarm.solver.kernels.records import AWAY, FIRST_ROUTE, Chart, Instance
from routeswarm.solver.settings import Settings

# In mean legs. A full search adjusts the first and the last: see `hybrid.steering`.
USUAL = 0.7  # for a stop that is not with its usual driver
IN_AREA = 0.04  # for a new place that is not with the driver in whose area it lies
OVERLAP = 0.1  # for a stop within the outline of another route

_JITTER = 1e-6  # of the chart's width: it parts stops that share a position or a line


def preferences_of(problem: Problem, settings: Settings) -> Iterator[Preference]:
    """Yield all that the problem's stops prefer. Earlier days are priced only to keep drivers."""
    keeps = settings.keep_drivers
    strengths = {"given": USUAL, "known": USUAL * keeps, "area": IN_AREA * keeps}
    for stop, usual in usual_vehicles(problem, guess=keeps).items():
        yield Preference(
            stop, usual.vehicles, strengths[usual.source], adjusts=strengths[usual.source] == USUAL
        )
    yield from problem.zoning.preferences()


def with_price_table(instance: Instance, preferences: Sequence[Preference], site_of: list[int]) -> Instance:
    """Return the instance with what each kind of vehicle pays for each stop, and set the favourites."""
    if not (instance.priced or any(each.strength for each in preferences)):
        return instance
    kinds = np.array(instance.vehicles.kind[FIRST_ROUTE:])
    prices = np.zeros(instance.allowed.shape, np.float32)
    favourites = np.full(len(instance.terms), AWAY)
    for stop, vehicles, strength, _ in sorted(preferences, key=lambda each: each.strength):
        if strength and vehicles:
            paid = np.full(prices.shape[1], strength, np.float32)
            paid[kinds[list(vehicles)]] = 0.0
            prices[site_of[stop]] += paid
            favourites[site_of[stop]] = FIRST_ROUTE + min(vehicles) if len(vehicles) == 1 else AWAY
    instance.terms.favourite = favourites
    return instance._replace(prices=prices)


def with_prices(instance: Instance, leg: float, chart: Chart | None) -> Instance:
    """Return the instance with its prices in force, where a mean leg costs `leg`. A chart prices overlap."""
    prices = instance.prices if instance.prices.size else np.zeros(instance.allowed.shape, np.float32)
    instance = instance._replace(priced=True, prices=prices, price_unit=leg)
    return instance._replace(overlap_price=OVERLAP * leg, chart=chart) if chart else instance


def chart_of(problem: Problem, order: Indices, bearings: Floats) -> Chart:
    """Lay out the stops as the map shows them or, if some lack a position, by their distances."""
    positions = [problem.stops[stop].position for stop in order]
    if all(positions):
        points = on_plane(problem, positions)
    else:
        squares = bearings**2 - (bearings**2).mean(axis=0)
        axes = np.linalg.svd(squares - squares.mean(axis=1, keepdims=True), full_matrices=False)[0]
        points = axes[:, [0, min(1, axes.shape[1] - 1)]]
    points = (points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1.0)
    points += np.random.default_rng(0).uniform(0, _JITTER, points.shape)
    from_left = np.argsort(points[:, 0], kind="stable")
    x, y = np.ascontiguousarray(points[from_left].T)
    return Chart(np.argsort(from_left).astype(np.uint32), x, y)
