"""The measured pairs as a network: neighbours, Laplacians, and a start in the anchors' frame."""

import dataclasses

import numpy as np
import scipy.linalg
import scipy.sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from edmbench import Problem
from edmbench.arrays import Bools, Floats, Ints
from edmbench.geometry import pair_lengths, procrustes
from edmbench.transforms import with_anchor_pairs

from ..blocks.paths import shortest_paths
from ..blocks.scaling import classical_scaling


@dataclasses.dataclass(frozen=True)
class Links:
    """Each pair once from either end. The links of point i are those from `starts[i]` to `starts[i + 1]`."""

    starts: Ints
    ends: Ints
    distances: Floats
    weights: Floats

    @property
    def degrees(self) -> Ints:
        return np.diff(self.starts)


def links_of(problem: Problem) -> Links:
    numbers = adjacency(problem.n, problem.pairs, np.arange(1, len(problem.pairs) + 1))
    rows = numbers.data - 1
    return Links(
        numbers.indptr.astype(np.int64),
        numbers.indices.astype(np.int32),
        problem.distances[rows],
        relative_weights(problem)[rows],
    )


def relative_weights(problem: Problem) -> Floats:
    """The pairs' weights with mean 1."""
    weights = problem.weights
    return np.ones(len(problem.pairs)) if weights is None else weights / weights.mean()


def adjacency(n: int, pairs: Ints, values: np.ndarray) -> scipy.sparse.csr_array:
    upper = scipy.sparse.csr_array((values, tuple(pairs.T)), shape=(n, n))
    return upper + upper.T


def laplacian(n: int, pairs: Ints, weights: Floats) -> scipy.sparse.csr_array:
    """Σ w (ei − ej)(ei − ej)ᵀ."""
    matrix = adjacency(n, pairs, weights)
    return (scipy.sparse.diags_array(matrix.sum(axis=1)) - matrix).tocsr()


class LaplacianSolver:
    """Solves LX = B on the points that may move, with X = 0 on the fixed ones, or on point 0 if none is.

    The factor is banded, so a geometric network is cheap and a complete one costs what a dense one does.
    """

    def __init__(self, matrix: scipy.sparse.csr_array, fixed: Bools) -> None:
        free = np.flatnonzero(~fixed)[0 if fixed.any() else 1 :]
        if len(free):
            free = free[reverse_cuthill_mckee(matrix[free][:, free], symmetric_mode=True)]
        lower = scipy.sparse.tril(matrix[free][:, free], format="coo")
        bands = np.zeros((np.max(lower.row - lower.col, initial=0) + 1, len(free)), order="F")
        bands[lower.row - lower.col, lower.col] = lower.data
        # Weights many orders of magnitude apart would otherwise round the matrix to a singular one.
        bands[0] *= 1 + 1e-13
        self._free = free
        self._factor = scipy.linalg.cholesky_banded(bands, overwrite_ab=True, lower=True)

    def __call__(self, right: Floats) -> Floats:
        solution = np.zeros_like(right)
        solution[self._free] = scipy.linalg.cho_solve_banded(
            (self._factor, True), right[self._free], check_finite=False
        )
        return solution


def anchors_span(problem: Problem) -> bool:
    """Whether the anchors fix the frame: dim + 1 of them lie in general position."""
    anchors = problem.anchor_points
    if len(anchors) <= problem.dim:
        return False
    return bool(np.linalg.matrix_rank(anchors - anchors.mean(axis=0), rtol=1e-6) == problem.dim)


def unanchored(problem: Problem) -> Problem:
    """The problem as Zhou et al. give it to a method that knows no anchors: their distances are measured."""
    return dataclasses.replace(
        with_anchor_pairs(problem),
        anchor_indices=problem.anchor_indices[:0],
        anchor_points=problem.anchor_points[:0],
    )


def onto_anchors(problem: Problem, points: Floats) -> Floats:
    """The points moved rigidly onto the anchors, which then take their known places."""
    if len(problem.anchor_indices):
        points = procrustes(points, problem.anchor_points, on=problem.anchor_indices)
        points[problem.anchor_indices] = problem.anchor_points
    return np.ascontiguousarray(points)


def path_scaling(problem: Problem) -> Floats:
    """Classical scaling of all shortest paths, or of the distances themselves if none is missing.

    Paths overshoot in a sparse network and take short cuts in a noisy one. So the measured pairs go by
    their paths too, which keeps the matrix consistent, and the points are rescaled to the mean distance.
    """
    joined = with_anchor_pairs(problem)
    if 2 * len(joined.pairs) == problem.n * (problem.n - 1):
        return classical_scaling(joined.squared_matrix(), problem.dim)
    paths = shortest_paths(problem.n, joined.pairs, joined.distances)
    points = classical_scaling(np.square(paths, out=paths), problem.dim)
    return points * joined.distances.sum() / (pair_lengths(points, joined.pairs).sum() or 1.0)


def path_start(problem: Problem) -> Floats:
    return onto_anchors(problem, path_scaling(problem))
