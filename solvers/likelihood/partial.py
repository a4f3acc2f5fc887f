"""Bringing a layout onto coordinates that are known alone, such as heights."""

import numpy as np
import scipy.linalg
import scipy.optimize

from edmbench.arrays import Floats

from ..blocks.draws import fixed_normals

#: Turns that the layout is tried from, each with its mirror image. The fit of a turn has local minima.
_TURNS = 4
#: Anchors fix the frame if their thinnest extent is at least this share of their widest.
_SOLID = 0.2


def onto_known(points: Floats, known: Floats) -> Floats:
    """The points, moved rigidly to suit the coordinates in `known` that are not NaN, and then given those."""
    given = ~np.isnan(known)
    rows = np.flatnonzero(given.any(axis=1))
    if not _fix_the_frame(known[given.all(axis=1)]):
        points = _rigidly_fitted(points, rows, known[rows])
    return np.where(given, known, points)


def _fix_the_frame(anchors: Floats) -> bool:
    if len(anchors) <= anchors.shape[1]:
        return False
    extents = np.linalg.svd(anchors - anchors.mean(axis=0), compute_uv=False)
    return bool(extents[-1] > _SOLID * extents[0])


def _rigidly_fitted(points: Floats, rows: np.ndarray, known: Floats) -> Floats:
    dim, given = points.shape[1], ~np.isnan(known)
    centred, above = points - points.mean(axis=0), np.triu_indices(points.shape[1], 1)

    def placed(angles: Floats, mirror: Floats, source: Floats) -> Floats:
        spin = np.zeros((dim, dim))
        spin[above] = angles
        turn = mirror[:, None] * scipy.linalg.expm(spin - spin.T)
        gaps = np.where(given, known - centred[rows] @ turn, 0.0)
        return source @ turn + gaps.sum(axis=0) / np.maximum(given.sum(axis=0), 1)

    def misfits(angles: Floats, mirror: Floats) -> Floats:
        return (placed(angles, mirror, centred[rows]) - known)[given]

    starts = np.vstack([np.zeros(len(above[0])), 2 * fixed_normals(_TURNS - 1, len(above[0]))])
    tries = [
        (scipy.optimize.least_squares(misfits, start, args=(mirror,)).x if dim > 1 else start, mirror)
        for start in starts
        for mirror in (np.ones(dim), np.append(np.ones(dim - 1), -1.0))
    ]
    costs = np.array([np.sum(misfits(*each) ** 2) for each in tries])
    # Of fits that are equal but for round-off, the first moves the layout least.
    angles, mirror = tries[int(np.argmax(costs <= 1.001 * costs.min() + 1e-12))]
    return placed(angles, mirror, centred)
