"""Each equation of Xu et al. (2015) against values worked out by hand."""

import numpy as np
import pytest

from routeswarm.solver.equations import child_position, child_velocity, fitness, next_velocity
from routeswarm.solver.loop import inertia
from routeswarm.solver.settings import SwarmParameters


def test_eq_9_fitness_is_one_over_cost():
    assert fitness(np.array([4.0, 0.5, np.inf])).tolist() == [0.25, 2.0, 0.0]


def test_eq_11_velocity():
    parameters = SwarmParameters(cognitive=2, social=3, max_velocity=10)
    draws = np.array([0.5, 0.25]), np.array([0.1, 1.0])
    velocity = next_velocity(
        np.array([1.0, -2.0]), np.array([0.4, 2.0]), np.array([-1.0, 0.5]), 0.8, parameters, draws
    )
    # 0.8 + 2 * 0.5 * 0.4 - 3 * 0.1, and -1.6 + 2 * 0.25 * 2 + 3 * 0.5
    assert velocity == pytest.approx([0.9, 0.9])


def test_eq_11_is_held_within_the_limit_both_ways():
    still, draws = np.zeros(3), (np.ones(3), np.ones(3))
    velocity = next_velocity(
        np.array([3, -3, 0.2]), still, still, 1, SwarmParameters(max_velocity=0.5), draws
    )
    assert velocity.tolist() == [0.5, -0.5, 0.2]


@pytest.mark.parametrize(("iteration", "weight"), [(0, 0.9), (250, 0.775), (1000, 0.4)])
def test_eq_12_inertia_falls_in_a_line(iteration, weight):
    assert inertia(SwarmParameters(), iteration / 1000) == pytest.approx(weight)


def test_eq_13_and_14_blend_the_parents():
    first, second = np.array([1.0, 0.0]), np.array([3.0, 10.0])
    assert child_position(first, second, 0.2) == pytest.approx([2.6, 8.0])
    assert child_position(second, first, 0.2) == pytest.approx([1.4, 2.0])


def test_eq_15_and_16_keep_each_speed_along_the_joint_direction():
    first, second = np.array([3.0, 0.0]), np.array([0.0, 4.0])  # the joint direction is (0.6, 0.8)
    assert child_velocity(first, second) == pytest.approx([1.8, 2.4])
    assert child_velocity(second, first) == pytest.approx([2.4, 3.2])


def test_opposite_velocities_are_kept():
    assert child_velocity(np.array([1.0, -2.0]), np.array([-1.0, 2.0])).tolist() == [1.0, -2.0]
