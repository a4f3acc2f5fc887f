"""Zheng, Pawar & Goodman's (2019) stochastic gradient descent on the stress, by their package s_gd2."""

import numpy as np
from scipy.spatial.distance import squareform

from edmbench import Problem
from edmbench.arrays import Floats
from edmbench.packages import Package
from edmbench.transforms import with_anchor_pairs

from ..blocks.paths import completed_squares

S_GD2 = Package("s_gd2", "s_gd2")
#: In its weight, no pair counts as shorter than this share of the RMS distance: 1/0² is no weight.
_SHORTEST = 1e-2


def stochastic_layout(problem: Problem, epochs: int) -> Floats:
    """The layout of a normalised problem, in a frame of its own."""
    import s_gd2

    problem = with_anchor_pairs(problem)
    distances = np.sqrt(squareform(completed_squares(problem), checks=False))
    if not distances.any():  # The package divides by the distance between two points.
        return np.zeros((problem.n, problem.dim))
    # The authors weight a graph's paths by 1/d², since long ones are least true, and a full matrix evenly.
    is_complete = len(problem.pairs) == len(distances)
    weights = np.ones(len(distances)) if is_complete else np.maximum(distances, _SHORTEST) ** -2
    # The package's own start, drawn here because it would reseed NumPy's global generator.
    start = np.random.default_rng(0).random((problem.n, problem.dim))
    steps = s_gd2.default_schedule(np.array([weights.min(), weights.max()]), t_max=epochs)
    return s_gd2.mds_direct(problem.n, distances, weights, steps, problem.dim, random_seed=0, init=start)
