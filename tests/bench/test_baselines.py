import numpy as np
import pytest

from routeswarm.bench.baselines import BASELINES, order_crossover
from routeswarm.solver.run import solve
from routeswarm.solver.settings import Settings
from tests.problems import scattered


def test_order_crossover_by_hand():
    child = order_crossover(np.array([0, 1, 2, 3, 4, 5]), np.array([5, 3, 1, 4, 0, 2]), 2, 4)
    assert child.tolist() == [1, 4, 2, 3, 0, 5]


@pytest.mark.parametrize("name", BASELINES)
def test_a_baseline_learns_and_repeats(name):
    def run(iterations):
        settings = Settings(method="paper", iterations=iterations, threads=1)
        return solve(scattered(20), settings, make_swarm=BASELINES[name])

    short, long = run(1), run(30)
    assert long.schedule.valid
    assert long.schedule.distance < short.schedule.distance
    assert run(1).plan == short.plan
