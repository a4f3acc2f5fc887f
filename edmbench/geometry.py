"""Lengths of pairs, and the fit of one set of points onto another."""

import numpy as np

from .arrays import Floats, Ints
from .compiled import kernel


@kernel
def pair_lengths(points: Floats, pairs: Ints) -> Floats:
    lengths = np.empty(len(pairs))
    for k in range(len(pairs)):
        i, j, total = np.uint64(pairs[k, 0]), np.uint64(pairs[k, 1]), 0.0
        for axis in range(points.shape[1]):
            total += (points[i, axis] - points[j, axis]) ** 2
        lengths[k] = total
    for k in range(len(pairs)):  # In a loop of their own the roots are vectorised.
        lengths[k] = np.sqrt(lengths[k])
    return lengths


def with_columns(points: Floats, count: int) -> Floats:
    """The points with zero coordinates added to make `count`."""
    return np.pad(points, ((0, 0), (0, count - points.shape[1])))


def procrustes(points: Floats, target: Floats, *, on: Ints | None = None, scale: bool = False) -> Floats:
    """Shift, rotate and reflect all `points` to bring the rows `on` (default: all) nearest to `target`."""
    source = points if on is None else points[on]
    source_mean, target_mean = source.mean(axis=0), target.mean(axis=0)
    left, singular_values, right = np.linalg.svd((source - source_mean).T @ (target - target_mean))
    size = np.sum((source - source_mean) ** 2)
    factor = singular_values.sum() / size if scale and size > 0 else 1.0
    return factor * (points - source_mean) @ (left @ right) + target_mean
