"""Second thoughts on single points, under what the search did not know: a skewed law, or known heights.

A point with few ranges may have settled on a wrong few. So it is placed anew from many random sets of just
enough of them (Fischler & Bolles 1981), and the law judges each place by all of its ranges.
"""

import numpy as np

from edmbench.arrays import Floats, Ints
from edmbench.geometry import pair_lengths

from ..blocks.draws import fixed_stream
from .network import Network
from .noise import Noise

#: With more ranges than this for each coordinate, a wrong place is too unlikely to be worth the search.
_MANY = 10
#: If 60% of the ranges are wrong, one of this many sets of three is sound 19 times in 20.
_SETS = 48
#: A point with at most one spare range that fits to so many spreads is in doubt, and gets this many sets.
#: They are as sure for sets of four of which 70% are wrong.
_FITS, _SETS_IN_DOUBT = 3.0, 384
#: Scoring steps bring a place from its own ranges' optimum to that of all.
_STEPS = 2
#: A new place must gain this much log-likelihood, and lie this many spreads from the old.
_GAIN, _APART = 1.0, 4.0
#: The places' pairs are judged in batches of about this many.
_BATCH = 200_000
_RIDGE = 1e-9


def resected(network: Network, points: Floats, noise: Noise) -> Floats | None:
    """The points with those moved that have a better place, or None if none has."""
    few = (network.degrees > network.freedoms + 1) & (network.degrees <= _MANY * network.freedoms)
    measured, lengths = network.measured, pair_lengths(points, network.pairs)
    fitting = np.abs(noise.in_spreads(lengths, measured.distances, measured.weights)) < _FITS
    in_doubt = network.totals(1.0 * fitting) <= network.freedoms + 1
    moved = placed_anew(network, points, noise, np.flatnonzero(few & ~in_doubt))
    moved = placed_anew(network, moved, noise, np.flatnonzero(few & in_doubt), _SETS_IN_DOUBT)
    return None if (moved == points).all() else moved


def placed_anew(network: Network, points: Floats, noise: Noise, which: Ints, count: int = _SETS) -> Floats:
    """The points with each of `which` at its best place from `count` sets, given the others."""
    moved = points.copy()
    batches = 1 + int(network.degrees[which].sum()) * count // _BATCH
    for batch in filter(len, np.array_split(which, batches)):
        places, costs = _places(network, points, noise, batch, count)
        best = places[np.arange(len(batch)), costs.argmin(axis=1)]
        better = costs.min(axis=1) < costs[:, 0] - _GAIN
        better &= np.linalg.norm(best - points[batch], axis=1) > _APART * noise.spread(network.typical_length)
        moved[batch[better]] = best[better]
    return moved


def _places(network: Network, points: Floats, noise: Noise, which: Ints, count: int) -> tuple[Floats, Floats]:
    """(points, sets, dim) and their costs. The first place of each is the optimum at which it stands."""
    owners, neighbours, rows = network.links(which)
    starts, free = np.searchsorted(owners, np.arange(len(which))), ~network.held[which]
    centres, ranges = points[neighbours] - points[which][owners], network.measured.distances[rows]
    measured = network.measured.select(np.repeat(rows, count))

    # The spheres |x − c|² = r² of a set, less their mean, are linear in x.
    order = np.argsort(owners[:, None] + fixed_stream().random((len(rows), count)), axis=0)
    # A point with fewer free coordinates than `dim` takes its last range again.
    sets = order[starts[:, None] + np.minimum(np.arange(network.dim + 1), free.sum(axis=1)[:, None])]
    sets = sets.transpose(0, 2, 1)
    arms = (centres[sets] - centres[sets].mean(axis=2, keepdims=True)) * free[:, None, None]
    sides = (np.sum(centres**2, axis=1) - ranges**2)[sets] / 2
    moves = _solved(np.einsum("nska,nskb->nsab", arms, arms), np.einsum("nska,nsk->nsa", arms, sides))
    moves[:, 0] = 0.0

    for step in range(_STEPS + 1):
        arms = moves[owners] - centres[:, None]
        lengths = np.linalg.norm(arms, axis=2) + _RIDGE
        verdict = noise.judge(lengths.ravel(), measured.distances, measured.weights)
        costs, _, scores, stiffness = (column.reshape(lengths.shape) for column in verdict)
        if step < _STEPS:
            slopes = arms * free[owners, None] / lengths[:, :, None]
            bends = (stiffness[:, :, None] * slopes)[:, :, :, None] * slopes[:, :, None]
            moves += _solved(
                *(np.add.reduceat(each, starts) for each in (bends, scores[:, :, None] * slopes))
            )
    return points[which, None] + moves, np.add.reduceat(costs, starts)


def _solved(matrices: Floats, sides: Floats) -> Floats:
    """Many small systems, of which the singular ones get their shortest solution."""
    ridge = _RIDGE * (1 + np.einsum("...aa", matrices))[..., None, None] * np.eye(sides.shape[-1])
    return np.linalg.solve(matrices + ridge, sides[..., None])[..., 0]
