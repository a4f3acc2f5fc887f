"""What the linear covariances miss of a point with few ranges, whose likelihood is no normal bell.

Its ranges may curve within its ellipse, as under a ceiling of anchors, or one may be blocked or wild.
So the likelihood is summed over places round the point, with its neighbours held (importance sampling).
"""

import numpy as np
from scipy.special import softmax

from edmbench.arrays import Floats, Ints

from ..blocks.draws import fixed_normals
from .network import Network
from .noise import Noise

#: With more ranges than this for each coordinate, the likelihood is as good as normal.
_MANY = 12
#: The places are normal draws with these multiples of the point's own errors, so many of each.
_WIDTHS, _DRAWS = np.array([1.0, 2.0, 4.0, 8.0]), 64
#: The places' pairs are judged in batches of about this many.
_BATCH = 200_000


def missed_covariances(network: Network, points: Floats, noise: Noise, information: Floats) -> Floats:
    """(n, dim, dim): by how much the mean squares of those places exceed the linear ones, where they do."""
    missed = np.zeros((network.n, network.dim, network.dim))
    few = (network.degrees > network.freedoms) & (network.degrees <= _MANY * network.freedoms)
    which = np.flatnonzero(few)
    batches = 1 + int(network.degrees[which].sum()) * len(_WIDTHS) * _DRAWS // _BATCH
    for batch in filter(len, np.array_split(which, batches)):
        missed[batch] = _missed(network, points, noise, information, batch)
    return missed


def _missed(network: Network, points: Floats, noise: Noise, information: Floats, which: Ints) -> Floats:
    owners, neighbours, rows = network.links(which)
    starts, free = np.searchsorted(owners, np.arange(len(which))), ~network.held[which]
    arms = points[which][owners] - points[neighbours]
    slopes = arms * free[owners] / (np.linalg.norm(arms, axis=1, keepdims=True) + 1e-100)
    own = np.add.reduceat(information[rows, None, None] * slopes[:, :, None] * slopes[:, None, :], starts)
    # No place is sought much farther off than a range is long.
    stiffness, axes = np.linalg.eigh(own + np.eye(network.dim) * (_WIDTHS[-1] / network.typical_length) ** 2)
    roots = free[:, :, None] * (axes / np.sqrt(stiffness)[:, None, :]) @ axes.transpose(0, 2, 1)

    draws, log_density = _draws(network.dim)
    steps = draws @ roots.transpose(0, 2, 1)
    lengths = np.linalg.norm(arms[:, None] + steps[owners], axis=2)
    measured = network.measured.select(np.repeat(rows, len(draws)))
    costs = noise.judge(lengths.ravel(), measured.distances, measured.weights).cost.reshape(lengths.shape)
    # The same sum under the linear model errs in the same way, so the difference is free of that error.
    linear = np.einsum("nka,nab,nkb->nk", steps, own, steps, optimize=True) / 2
    # A draw along a held axis moves nothing, and so counts as it would under any normal law.
    idle = np.einsum("ka,na->nk", draws**2, ~free) / 2 + log_density
    weights = softmax(-np.add.reduceat(costs, starts) - idle, axis=1) - softmax(-linear - idle, axis=1)
    sizes, axes = np.linalg.eigh((steps * weights[:, :, None]).transpose(0, 2, 1) @ steps)
    return (axes * np.maximum(sizes, 0.0)[:, None, :]) @ axes.transpose(0, 2, 1)


def _draws(dim: int) -> tuple[Floats, Floats]:
    """Pairs of opposite draws of each width, and the log of the density that they are drawn from."""
    half = fixed_normals(len(_WIDTHS) * _DRAWS // 2, dim) * np.repeat(_WIDTHS, _DRAWS // 2)[:, None]
    draws = np.vstack([half, -half])
    squares = np.sum(draws**2, axis=1, keepdims=True)
    return draws, np.logaddexp.reduce(-squares / (2 * _WIDTHS**2) - dim * np.log(_WIDTHS), axis=1)
