"""The patches of ARAP: each point with its neighbours, embedded in a frame of its own."""

import numpy as np
import scipy.sparse

from edmbench import Problem
from edmbench.arrays import Floats, Ints
from edmbench.compiled import kernel
from edmbench.transforms import with_anchor_pairs

from ..blocks.scaling import classical_scaling
from .network import Links


def embed_patches(
    problem: Problem, links: Links, sweeps: int, tolerance: float = 0.0, *, original: bool = False
) -> Floats:
    """For each link from i to j, the vector qⁱj − qⁱi in the patch of i."""
    known = np.sqrt(with_anchor_pairs(problem).squared_matrix())
    lower, upper = two_hop_bounds(links.starts, links.ends, links.distances, problem.radio_range or 0.0)
    if original:  # An unmeasured pair is taken to be longer than any measured one at either of its ends.
        longest = np.nanmax(known, axis=1)
        np.maximum.outer(longest, longest, out=lower)
    estimated = np.add(lower, upper, out=lower)
    estimated /= 2
    np.copyto(estimated, known, where=~np.isnan(known))
    estimated **= 2
    spokes = np.empty((len(links.ends), problem.dim))
    embedded: dict[bytes, Floats] = {}  # In a dense network many points have the same patch.
    for i in np.flatnonzero(links.degrees):
        own = slice(links.starts[i], links.starts[i + 1])
        members = np.sort(np.append(links.ends[own], i))
        if (key := members.tobytes()) not in embedded:
            axes = classical_scaling(_block(estimated, members), problem.dim).T.copy()
            majorise(axes, _block(known, members), sweeps, tolerance, original)
            embedded[key] = axes.T
        patch = embedded[key]
        spokes[own] = patch[np.searchsorted(members, links.ends[own])] - patch[np.searchsorted(members, i)]
    return spokes


def covariance_operator(links: Links, spokes: Floats) -> scipy.sparse.csr_array:
    """The matrix Q for which block i of QX, dim rows high, is Σj (qⁱj − qⁱi)(xj − xi)ᵀ."""
    n, dim = len(links.degrees), spokes.shape[1]
    by_axis = [scipy.sparse.csr_array((column, links.ends, links.starts), (n, n)) for column in spokes.T]
    stacked = scipy.sparse.vstack([part - scipy.sparse.diags_array(part.sum(axis=1)) for part in by_axis])
    return stacked.tocsr()[np.arange(n * dim).reshape(dim, n).T.ravel()]


@kernel
def two_hop_bounds(starts: Ints, ends: Ints, distances: Floats, radio_range: float) -> tuple[Floats, Floats]:
    """Lower and upper bounds on each unmeasured distance, the upper infinite without a common neighbour.

    The triangle inequality gives both bounds, and an unmeasured pair is also beyond the radio range.
    """
    n = len(starts) - 1
    lowers, uppers = np.full((n, n), radio_range), np.full((n, n), np.inf)
    for i in range(n):
        lower, upper = lowers[i], uppers[i]
        if starts[i + 1] - starts[i] < n - 1:
            for first in range(starts[i], starts[i + 1]):
                middle, leg = ends[first], distances[first]
                for second in range(starts[middle], starts[middle + 1]):
                    j, other = np.uint32(ends[np.uint64(second)]), distances[np.uint64(second)]
                    lower[j] = max(lower[j], abs(leg - other))
                    upper[j] = min(upper[j], leg + other)
    return lowers, uppers


@kernel
def majorise(axes: Floats, distances: Floats, sweeps: int, tolerance: float, at_once: bool) -> None:
    """Lower the stress of a patch, held one axis to a row. NaN marks a pair that was not measured.

    Each point moves to the mean of xj + δ(xi − xj)/‖xi − xj‖ over its neighbours, in turn or all at once.
    The sweeps end early once one moves the patch by less than `tolerance`, in the Frobenius norm.
    """
    dim, count = axes.shape
    pulls = np.empty(count)
    for _ in range(sweeps):
        seen, moved = axes.copy() if at_once else axes, 0.0
        for i in range(count):
            pulls[:] = 0.0
            for axis in range(dim):
                own = seen[axis, i]
                for j in range(count):
                    pulls[j] += (seen[axis, j] - own) ** 2
            degree = -1
            for j in range(count):
                measured = distances[i, j] >= 0
                pull = 1 - distances[i, j] / np.sqrt(pulls[j] + 1e-24)
                pulls[j] = pull if measured else 0.0
                degree += measured
            for axis in range(dim):
                own, total = seen[axis, i], 0.0
                for j in range(count):
                    total += pulls[j] * (seen[axis, j] - own)
                axes[axis, i] += total / degree
                moved += (total / degree) ** 2
        if moved < tolerance**2:
            break


@kernel
def _block(matrix: Floats, members: Ints) -> Floats:
    block = np.empty((len(members), len(members)))
    for row in range(len(members)):
        for column in range(len(members)):
            block[row, column] = matrix[members[row], members[column]]
    return block
