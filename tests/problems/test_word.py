"""The authors' one set of points in the word network."""

import numpy as np
import pytest

import edmbench
from edmbench.problems.word import authors_points


@pytest.mark.parametrize("n", [2, 60, 300, 2000])
def test_there_are_n_distinct_points_in_a_box_of_width_one(n):
    points = authors_points(n)
    assert np.unique(points, axis=0).shape == (n, 2)
    assert points.min() >= 0
    assert points.max() == 1


def test_only_the_noise_is_redrawn():
    first, second = (edmbench.generate("word", seed, n=300, fixed_points=True) for seed in (0, 1))
    np.testing.assert_array_equal(first.truth, second.truth)
    assert (first.problem.distances != second.problem.distances).all()
