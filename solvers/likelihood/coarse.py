"""The second level of the preconditioner, which keeps the number of steps from growing with the network.

A gradient step carries a correction only from a point to its neighbours. Here clusters of points move as
rigid bodies, and one sparse factorisation balances all clusters at once (Nicolaides' coarse space).
"""

from collections.abc import Callable

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree

from edmbench.arrays import Bools, Floats, Ints
from edmbench.bound import rigid_motions
from edmbench.compiled import kernel

from .network import point_totals, thinned
from .springs import Springs
from .threads import in_parallel, parts

#: Fewer points settle in fewer plain steps than the factorisation costs.
_FROM_POINTS = 100
#: A network that is fewer pairs across than this moves as one body.
_FROM_WIDTH = 8
#: Points in a planar cluster, of a small network and of a large one, where the factors grow dear.
_CLUSTER, _LARGE_CLUSTER, _LARGE = 24, 64, 5000
#: So many pairs for each point give the stiffness between clusters well enough.
_SAMPLED = 12


def coarse_correction(springs: Springs, points: Floats, pinned: Bools) -> Callable[[Floats], Floats] | None:
    """Raveled gradient ↦ P(PᵀHP)⁻¹Pᵀ·gradient, or None where the plain steps do as well."""
    n, dim = points.shape
    # Beyond three dimensions no network is many pairs across.
    if n < _FROM_POINTS or dim > 3 or pinned.all():
        return None
    count = _cluster_count(springs, points)
    if count == 1 and not pinned.any():
        return None
    # A balanced k-d tree halves the points at each level, so equal runs of its order are compact clusters.
    cluster = np.empty(n, dtype=np.int32)
    cluster[KDTree(points, leafsize=n // count // 2 + 1, compact_nodes=False).indices] = (
        np.arange(n) * count // n
    )
    centres = (
        np.column_stack([np.bincount(cluster, axis) for axis in points.T]) / np.bincount(cluster)[:, None]
    )
    motions = rigid_motions(points - centres[cluster]) * ~pinned.reshape(n, -1, 1)
    solve = splu(
        _stiffness(springs, points, cluster, motions),
        "MMD_AT_PLUS_A",
        diag_pivot_thresh=0.0,
        options={"SymmetricMode": True},
    ).solve
    shape = _shape(motions)
    return lambda gradient: _spread(
        solve(_gathered(gradient, cluster, motions, count, *shape)), cluster, motions, *shape
    )


def _shape(motions: Floats) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """A tuple's length is part of its type, so these have a kernel compiled for one shape and unrolled."""
    return (0,) * motions.shape[1], (0,) * motions.shape[2]


def _cluster_count(springs: Springs, points: Floats) -> int:
    """A power of two. A network that is few pairs across is one body, which only its anchors hold."""
    n, dim = points.shape
    if np.ptp(thinned(points), axis=0).max() < _FROM_WIDTH * thinned(springs.longest, 1000).mean():
        return 1
    size = max(_CLUSTER if n < _LARGE else _LARGE_CLUSTER, len(springs.pairs) / n) * (3 if dim == 3 else 1)
    return 2 ** max(0, int(np.ceil(np.log2(n / size))))


def _stiffness(springs: Springs, points: Floats, cluster: Ints, motions: Floats) -> scipy.sparse.csc_array:
    """PᵀHP, from a sample of the springs."""
    n, count, width = len(points), int(cluster.max()) + 1, motions.shape[2]
    stride, shape = max(1, len(springs.pairs) // (_SAMPLED * n)), _shape(motions)

    def of_part(rows: slice) -> tuple[Ints, Floats]:
        return _blocks(points, springs.pairs[rows], springs.stiffness[rows], stride, cluster, motions, *shape)

    ends, blocks = map(np.concatenate, zip(*in_parallel(of_part, parts(len(springs.pairs))), strict=True))
    # Slight damping, well below the softest bending of a solid network, tames motions that nothing resists.
    held = point_totals(springs.pairs, springs.stiffness, n)
    damping = (0.01 / n) * _gathered(np.repeat(held, points.shape[1]), cluster, motions**2, count, *shape)
    places = ends.T[:, :, None, None] * width + np.indices((width, width))[:, None]
    places = np.hstack([places.reshape(2, -1), np.tile(np.arange(len(damping)), (2, 1))])
    entries = np.concatenate([blocks.ravel(), damping + 1e-9 * damping.mean()])
    return scipy.sparse.csc_array((entries, tuple(places)), shape=(count * width, count * width))


@kernel
def _blocks(
    points: Floats,
    pairs: Ints,
    stiffness: Floats,
    stride: int,
    cluster: Ints,
    motions: Floats,
    axes: tuple[int, ...],
    kinds: tuple[int, ...],
) -> tuple[Ints, Floats]:
    """The two clusters of each block of PᵀHP, and the block. Those of one cluster are chained together."""
    dim, width = len(axes), len(kinds)
    room, used = 64, 0
    latest = np.full(cluster.max() + 1, -1)
    ends, blocks = np.empty((room, 3), np.int64), np.zeros((room, width, width))
    rates = np.empty((2, width))
    for k in range(0, len(pairs), stride):
        i, j = np.uint64(pairs[k, 0]), np.uint64(pairs[k, 1])
        # A rigid motion strains no pair within a cluster, unless an end is pinned.
        if cluster[i] == cluster[j] and motions[i, dim - 1, dim - 1] == motions[j, dim - 1, dim - 1]:
            continue
        if used + 4 > room:
            ends, blocks, room = np.concatenate((ends, ends)), np.concatenate((blocks, 0 * blocks)), 2 * room
        squared = 1e-200
        rates[:] = 0.0
        for axis in range(dim):
            step = points[i, axis] - points[j, axis]
            squared += step * step
            for m in range(width):
                rates[0, m] += step * motions[i, axis, m]
                rates[1, m] -= step * motions[j, axis, m]
        weight = stride * stiffness[k] / squared
        for side in range(2):
            for other in range(2):
                row, column = cluster[pairs[k, side]], cluster[pairs[k, other]]
                slot = latest[row]
                while slot >= 0 and ends[slot, 1] != column:
                    slot = ends[slot, 2]
                if slot < 0:
                    slot, used = used, used + 1
                    ends[slot, 0], ends[slot, 1], ends[slot, 2], latest[row] = row, column, latest[row], slot
                for a in range(width):
                    for b in range(width):
                        blocks[slot, a, b] += weight * rates[side, a] * rates[other, b]
    return ends[:used, :2], blocks[:used]


@kernel
def _gathered(
    gradient: Floats,
    cluster: Ints,
    motions: Floats,
    count: int,
    axes: tuple[int, ...],
    kinds: tuple[int, ...],
) -> Floats:
    """Pᵀ·gradient."""
    dim, width = len(axes), len(kinds)
    loads = np.zeros(count * width)
    for point in range(len(cluster)):
        for m in range(width):
            load = 0.0
            for axis in range(dim):
                load += motions[point, axis, m] * gradient[point * dim + axis]
            loads[np.uint64(cluster[point] * width + m)] += load
    return loads


@kernel
def _spread(
    amounts: Floats, cluster: Ints, motions: Floats, axes: tuple[int, ...], kinds: tuple[int, ...]
) -> Floats:
    """P·amounts."""
    dim, width = len(axes), len(kinds)
    move = np.empty(len(cluster) * dim)
    for point in range(len(cluster)):
        for axis in range(dim):
            total = 0.0
            for m in range(width):
                total += motions[point, axis, m] * amounts[np.uint64(cluster[point] * width + m)]
            move[point * dim + axis] = total
    return move
