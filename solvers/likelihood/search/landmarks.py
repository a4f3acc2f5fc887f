"""The first start: landmark scaling (de Silva & Tenenbaum 2004) on shortest paths from a few points."""

import functools

import numpy as np
import scipy.sparse
from scipy.spatial import KDTree

from edmbench.arrays import Floats, Ints
from edmbench.geometry import pair_lengths, procrustes, with_columns

from ...blocks.draws import fixed_normals
from ...blocks.scaling import gram_matrix
from ..fitting import rough_fit
from ..network import Network, thinned
from ..threads import in_parallel, parts
from .paths import paths_from, step_lengths

#: Landmarks at the least, and for each dimension. More hardly change the start.
_LANDMARKS, _PER_DIMENSION = 16, 4
#: Pairs for each coordinate that are enough for the paths and the rough fit.
_SKETCH = 20
#: The points are shaken by this share of the typical pair.
_SHAKE = 1e-3
#: A point follows this many of its nearest anchors, as they are drawn to their places.
_FOLLOWED = 4
#: Each anchor is tied to this many others.
_TIES = 16


def from_landmarks(network: Network, anchors: Floats) -> Floats:
    sketch = network.sketch(_SKETCH * network.dim)
    points = rough_fit(sketch.unpinned(), landmark_start(network, anchors, sketch))
    return onto_anchors(points, np.flatnonzero(network.pinned), anchors)


def landmark_start(network: Network, anchors: Floats, sketch: Network | None = None) -> Floats:
    """A layout in a frame of its own. `anchors` are the positions of the pinned points.

    The paths run through `sketch`, which is quicker.
    """
    count = max(_LANDMARKS, _PER_DIMENSION * network.dim)
    # Heavy noise shrinks the paths, so measured distances must not be mixed in with them.
    sketch = network if network.degrees.min() == network.n - 1 else sketch or network
    return scaled(sketch, *landmark_paths(sketch, anchors, count))


def scaled(network: Network, landmarks: Ints, paths: Floats) -> Floats:
    """Classical scaling of the landmarks, with the other points placed by their paths to those."""
    among = (paths[:, landmarks] ** 2 + paths[:, landmarks].T ** 2) / 2
    values, vectors = np.linalg.eigh(gram_matrix(among))
    kept = np.flatnonzero(values > 1e-10 * max(values[-1], 1e-10))[::-1][: network.dim]
    axes = vectors[:, kept] / (-2 * np.sqrt(values[kept]))
    points = with_columns(np.square(paths).T @ axes - among.mean(axis=1) @ axes, network.dim)
    lengths = pair_lengths(points, thinned(network.pairs))
    points *= thinned(network.plausible_distances()).sum() / (lengths.sum() or 1.0)
    if len(network.pairs) < network.n * (network.n - 1) // 2:
        # No gradient would part points that the paths cannot tell apart, or lift a flat layout.
        points += _SHAKE * network.typical_length * fixed_normals(*points.shape)
    return points


def onto_anchors(points: Floats, indices: Ints, anchors: Floats) -> Floats:
    """Move the layout rigidly onto the anchors, then bend it so that none is torn from its neighbours."""
    if not len(indices):
        return points
    points = procrustes(points, anchors, on=indices)
    gaps, nearest = KDTree(points[indices]).query(points, k=range(1, min(len(indices), _FOLLOWED) + 1))
    shares = 1 / (gaps**2 + 1e-12)
    shares /= shares.sum(axis=1, keepdims=True)
    points += np.einsum("nk,nka->na", shares, (anchors - points[indices])[nearest])
    points[indices] = anchors
    return points


def landmark_paths(network: Network, anchors: Floats, count: int, first: int = 0) -> tuple[Ints, Floats]:
    """Landmarks, each the farthest from those before it, and their distances to every point."""
    count = min(network.n, count)
    landmarks, paths = np.zeros(count, dtype=int), np.zeros((count, network.n))
    complete = network.degrees.min() == network.n - 1
    graph = network.graph(network.plausible_distances()) if complete else _path_graph(network, anchors)

    def fill(number: int) -> None:
        if complete:
            own = slice(*graph.indptr[landmarks[number] : landmarks[number] + 2])
            paths[number, graph.indices[own]] = graph.data[own]
        else:
            paths[number] = paths_from(graph.indptr, graph.indices, graph.data, landmarks[number])

    landmarks[0] = first
    fill(0)
    # In a large network two are chosen at a time, for two threads.
    gaps, done, in_twos = paths[0].copy(), 1, len(parts(len(network.pairs))) > 1 and not complete
    while done < count:
        numbers = range(done, min(done + (2 if in_twos else 1), count))
        gaps[landmarks[:done]] = -1.0
        landmarks[done] = gaps.argmax()
        if len(numbers) > 1:
            # The paths from that one are not known yet, but the triangle inequality bounds them from below.
            bound = functools.reduce(np.maximum, (np.abs(row - row[landmarks[done]]) for row in paths[:done]))
            landmarks[done + 1] = np.minimum(gaps, bound).argmax()
        in_parallel(fill, numbers)
        np.minimum(gaps, paths[numbers].min(axis=0), out=gaps)
        done = numbers.stop
    return landmarks, paths


def _path_graph(network: Network, anchors: Floats) -> scipy.sparse.csr_array:
    graph = network.graph(step_lengths(network))
    if len(anchors) < 2:
        return graph
    # Ties among the anchors join parts that share no measured pair.
    ends = np.indices((len(anchors), min(len(anchors), _TIES))).reshape(2, -1)
    indices = np.flatnonzero(network.pinned).astype(np.int32)
    lengths = np.linalg.norm(anchors[ends[0]] - anchors[ends[1]], axis=1) + 1e-9
    ties = scipy.sparse.csr_array((lengths, tuple(indices[ends])), shape=graph.shape)
    return graph.maximum(ties.maximum(ties.T))
