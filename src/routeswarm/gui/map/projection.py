"""Where places are drawn."""

import numpy as np

from routeswarm.model.data.legs import Floats
from routeswarm.model.data.problem import Problem
from routeswarm.model.errors import InputError

_PIVOTS = 40


def schematic(problem: Problem) -> Floats:
    """Return points whose distances resemble the matrix's, by pivot MDS (Brandes and Pich 2006)."""
    count = len(problem.places)
    everywhere = np.arange(count)[:, None]
    pivots = np.unique(np.linspace(0, max(count - 1, 0), _PIVOTS).astype(np.intp))[None, :]
    try:
        legs = problem.legs
    except InputError:
        return np.full((count, 2), np.nan)
    if count < 2:
        return np.zeros((count, 2))
    apart = np.minimum(legs(everywhere, pivots)[0], legs(pivots, everywhere)[0])
    possible = np.isfinite(apart)
    squares = np.where(possible, apart, apart[possible].max()) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes, weights, _ = np.linalg.svd(centred, full_matrices=False)
    points = axes[:, :2] * np.sqrt(weights[:2])
    # An axis comes with either sign; this keeps the picture from flipping when a stop is removed.
    return np.asarray(points * np.where((points**3).sum(axis=0) < 0, -1, 1))
