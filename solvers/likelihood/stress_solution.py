"""The answer of mle on dissimilarities: the map of least stress, with the `info` of its other answers."""

from typing import Any

import numpy as np

from edmbench import Problem, Solution, Unsupported
from edmbench.errors import warn
from edmbench.geometry import pair_lengths
from edmbench.transforms import normalised

from ..blocks.scaling import MAX_DENSE_POINTS
from ..blocks.stress import stress_map
from .laws.student import NORMAL_DOF


def stress_solution(problem: Problem, *, asked: bool, uncertainty: bool) -> Solution:
    if len(problem.anchor_indices) + len(problem.partial_indices) or problem.n > MAX_DENSE_POINTS:
        raise Unsupported(
            f"mle maps dissimilarities only without anchors and up to {MAX_DENSE_POINTS:,} points; "
            "leave dissimilarities unset"
        )
    if not asked:
        warn(
            f"the data look like dissimilarities and not noisy distances in {problem.dim} dimensions, so mle "
            "minimised the usual stress; if they are measured lengths, set dissimilarities=false"
        )
    scaled, frame = normalised(problem)
    points, status = stress_map(scaled)
    points = frame.restore(points)
    misfits = problem.distances - pair_lengths(points, problem.pairs)
    info: dict[str, Any] = {
        "iterations": 1,
        "error_model": "dissimilarities",
        "findings": ["dissimilarities have no errors to model, so there are no outliers or ellipses"],
        "doubts": [],
        "offset": 0.0,
        "scale": 1.0,
        "exponent": 1.0,
        "noise_additive": float(np.sqrt(np.mean(misfits**2))),
        "noise_multiplicative": 0.0,
        "noise_dof": NORMAL_DOF,
        "outlier_share": 0.0,
        "blocked_share": 0.0,
        "outliers": np.empty((0, 2), dtype=int),
    }
    if uncertainty:
        n, dim = points.shape
        info |= {
            "standard_errors": np.full(n, np.nan),
            "covariances": np.full((n, dim, dim), np.nan),
            "ellipses": np.full((n, dim, dim), np.nan),
            "unfixed": np.empty(0, dtype=int),
        }
    return Solution(points, status, info)
