"""scikit-bio's principal coordinates analysis as a solver."""

import warnings

import numpy as np

from edmbench import Handles, Problem, Solution, register_solver
from edmbench.geometry import with_columns
from edmbench.packages import Package
from edmbench.transforms import normalised, with_anchor_pairs

from .blocks.paths import completed_squares
from .blocks.scaling import MAX_DENSE_POINTS


@register_solver(
    Handles(weights="ignored", bounds="ignored", max_points=MAX_DENSE_POINTS),
    needs=[Package("scikit-bio", "skbio.stats.ordination")],
)
def skbio_pcoa(problem: Problem) -> Solution:
    """scikit-bio's PCoA, which is classical scaling. Shortest paths stand in for missing distances."""
    from skbio import DistanceMatrix
    from skbio.stats.ordination import pcoa

    problem, frame = normalised(with_anchor_pairs(problem))
    matrix = DistanceMatrix(np.sqrt(completed_squares(problem)), validate=False)
    # It warns of negative eigenvalues, which any noise brings, and of shares of a variance that is zero.
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        ordination = pcoa(matrix, dimensions=min(problem.dim, problem.n))
    return Solution(frame.restore(with_columns(ordination.samples.to_numpy(), problem.dim)))
