"""A start: stochastic descent on the stress of shortest paths (Zheng, Pawar & Goodman 2019).

Paths to unmeasured points hold a sparse network open, where its pairs alone would let it crumple. Each point
keeps those to its nearest points and to a few landmarks, so the cost is linear. An extra dimension, which
shrinks away, lets a twist pass.
"""

import numpy as np

from edmbench.arrays import Bools, Floats, Ints
from edmbench.compiled import kernel

from ..fitting import rough_fit
from .landmarks import landmark_paths, onto_anchors, scaled
from .layout import Layout
from .paths import nearest_by_path, step_lengths

#: The nearest points that each one keeps its paths to. They must reach across the network's holes.
_NEAR = 100
#: These spread well over any outline. One counts where it is farther than this share of the near points.
_LANDMARKS, _FAR = 30, 0.9
#: The landmarks together weigh this share of all the far points, since long paths are the least straight.
_FAR_WEIGHT = 0.1
#: For the pass with the landmarks and for the one without: the lengths, in typical pairs, up to which a
#: path is met in full in the first sweep and in the last, and what is left of the extra dimension after each.
_PASSES = ((10.0, 0.3, 0.7), (2.0, 0.15, 0.6))
#: Sweeps in a pass. The fit that follows does the fine work.
_SWEEPS = 12
#: The terms take about 10 kB a point, which is several times what the rest of the solver needs.
_MOST_POINTS = 50_000


def suits(first: Layout) -> bool:
    return first.network.n <= _MOST_POINTS


def annealed(best: Layout, turn: int, rng: np.random.Generator) -> Floats:
    network, typical = best.network, best.network.typical_length
    n, dim = network.n, network.dim
    steps = np.minimum(step_lengths(network), np.maximum(network.plausible_distances(), typical))
    graph = network.graph(steps)
    near, near_paths = nearest_by_path(graph.indptr, graph.indices, graph.data, min(_NEAR, n - 1))
    unmeasured = ~network.is_measured(near)
    # A straight line between two anchors would fold a region that bends round, so it is a last resort.
    in_pieces = network.pieces(np.ones(n, dtype=bool)).any()
    ties = best.anchors if in_pieces else best.anchors[:0]
    landmarks, paths = landmark_paths(network, ties, _LANDMARKS, int(rng.integers(n)))
    far = np.argwhere(paths > np.quantile(near_paths, _FAR))

    pairs = np.vstack([network.pairs, network.pairs[:, ::-1], near[unmeasured]])
    local = len(pairs)
    pairs = np.vstack([pairs, np.column_stack([far[:, 1], landmarks[far[:, 0]]])]).astype(np.int32)
    targets = np.concatenate([steps, steps, near_paths[unmeasured], paths[tuple(far.T)]])
    weights = (typical / targets) ** 2
    weights[local:] *= _FAR_WEIGHT * n / len(landmarks)

    points = np.column_stack([scaled(network, landmarks, paths), typical * rng.standard_normal(n)])
    for count, (first, last, left) in zip((len(pairs), local), _PASSES, strict=True):
        order = rng.permutation(count)
        rates = np.geomspace(first, last, _SWEEPS) ** 2
        _sweep(points, pairs[order], targets[order], weights[order], order < local, rates, left)
    points = rough_fit(network.unpinned(), points[:, :dim].copy(), best.noise)
    return onto_anchors(points, np.flatnonzero(network.pinned), best.anchors)


@kernel
def _sweep(
    points: Floats, pairs: Ints, targets: Floats, weights: Floats, mutual: Bools, rates: Floats, left: float
) -> None:
    """For each rate, meet each target in turn by the share rate·weight, and shrink the last coordinate.

    A term that is not `mutual` moves its first point alone, so that a landmark is not tossed about.
    """
    for rate in rates:
        for k in range(len(pairs)):
            i, j, squared = np.uint64(pairs[k, 0]), np.uint64(pairs[k, 1]), 1e-200
            for axis in range(points.shape[1]):
                squared += (points[i, axis] - points[j, axis]) ** 2
            pull = min(rate * weights[k], 1.0) * (1 - targets[k] / np.sqrt(squared)) / 2
            for axis in range(points.shape[1]):
                move = pull * (points[i, axis] - points[j, axis])
                points[i, axis] -= move
                points[j, axis] += move * mutual[k]
        for point in range(len(points)):
            points[point, -1] *= left
