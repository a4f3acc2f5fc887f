"""The building blocks of the built-in solvers that the author of another would have to rewrite.

The names in `__all__` are public. docs/your-solver.md shows them at work.
"""

from typing import Any

import numpy as np

from . import geometry, refinement
from .arrays import Floats
from .capabilities import Handles, require_connected
from .errors import EdmbenchError
from .plain import plain_version
from .problem import Problem
from .solvers.blocks import paths, scaling
from .transforms import normalised, with_anchor_pairs
from .validation import as_count, as_floats, as_pairs

__all__ = ["classical_scaling", "completed_distances", "normalised", "pair_lengths", "procrustes", "refine"]

#: A matrix is symmetric if its triangles differ by less than this share of its largest entry.
_SYMMETRIC = 1e-6


def completed_distances(problem: Problem) -> Floats:
    """All n×n distances: the measured ones, exact ones between anchors, and shortest paths for the rest."""
    problem, _ = plain_version(problem, Handles(weights=True))
    require_connected(problem)
    squared = paths.completed_squares(with_anchor_pairs(problem))
    return np.sqrt(np.maximum(squared, 0.0, out=squared), out=squared)


def classical_scaling(distances: Any, dim: int) -> Floats:
    """The n×dim points, centred on the origin, for a full matrix of distances."""
    matrix = as_floats(distances, "the distances")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.size:
        raise EdmbenchError(f"the distances have shape {matrix.shape}; give a square matrix")
    if not np.isfinite(matrix).all():
        raise EdmbenchError("the matrix of distances has gaps; fill them with completed_distances(problem)")
    if np.abs(matrix - matrix.T).max() > _SYMMETRIC * np.abs(matrix).max():
        raise EdmbenchError("the matrix of distances is not symmetric; average it with its transpose")
    return scaling.classical_scaling(matrix**2, as_count(dim, "dim", 1))


def pair_lengths(points: Any, pairs: Any) -> Floats:
    """The distance between the two points of each pair, for comparing with `problem.distances`."""
    points = _as_points(points, "the points")
    return geometry.pair_lengths(points, as_pairs(pairs, len(points)).astype(np.int32))


def procrustes(points: Any, target: Any, *, on: Any = None, scale: bool = False) -> Floats:
    """All `points`, shifted, rotated and reflected to bring the rows `on` (default: all) nearest to `target`.

    With `scale` they may grow or shrink too. If `on` is empty, as without anchors, they stay where they are.
    """
    points = _as_points(points, "the points")
    source = points if on is None else points[on]
    if not len(source):
        return points
    target = _as_points(target, "the target", source.shape)
    return geometry.procrustes(points, target, on=on, scale=scale)


def refine(problem: Problem, points: Any) -> Floats:
    """The nearest local minimum of Σ w(‖xi − xj‖ − δ)², after moving the points rigidly onto the anchors."""
    problem, _ = plain_version(problem, Handles(weights=True, negative=True, partial_anchors=True))
    points = _as_points(points, "the points", (problem.n, problem.dim))
    points = procrustes(points, problem.anchor_points, on=problem.anchor_indices)
    points[problem.anchor_indices] = problem.anchor_points
    known, rows = problem.partial_points, problem.partial_indices
    points[rows] = np.where(np.isnan(known), points[rows], known)
    return refinement.refine(problem, points)


def _as_points(values: Any, what: str, shape: tuple[int, ...] | None = None) -> Floats:
    points = np.array(as_floats(values, what), order="C")
    if points.ndim != 2 or points.shape != (shape or points.shape):
        raise EdmbenchError(
            f"the shape of {what} is {points.shape}; give {shape or 'one row for each point'}"
        )
    if not np.isfinite(points).all():
        raise EdmbenchError(f"some coordinates of {what} are not finite; give a number for each")
    return points
