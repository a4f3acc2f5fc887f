"""Estimating the noise from a fit, whose residuals are smaller than the errors that it was given."""

import numpy as np

from edmbench.arrays import Floats, Ints
from edmbench.compiled import kernel

from .laws import Normal, Student
from .learning import learn
from .network import Network, in_chunks, thinned
from .noise import LEAST_SPREAD, Noise

#: With fewer pairs than this for each unknown, the residuals show neither the noise's form nor a culprit.
_LEAST_REDUNDANCY = 1.3
#: `leverages` is rough, so no residual is enlarged by more than this leverage would call for.
_MOST_LEVERAGE = 0.9
_RESCALINGS = 2
#: The share of the spare pairs that must lie within `_COVERING` spreads, as half of normal errors do.
_COVERED = 0.25
_COVERING = 0.7
#: The additive spread is at least this share of the multiplicative one of a point's shortest pair, whose
#: length is taken as no more than the lower quartile.
_SHORT_PAIR_FLOOR = 0.7
_QUARTILE = 0.25


def has_spare_pairs(network: Network) -> bool:
    # Without anchors the smallest networks have a spare pair or two that check next to nothing.
    return len(network.pairs) > _LEAST_REDUNDANCY * network.unknowns + (0 if network.pinned.any() else 2)


def leverages(network: Network, lengths: Floats, noise: Noise | None, spent: float = 0.0) -> Floats:
    """Roughly, the share of each pair's variance that the fit absorbs, from the other pairs at its ends.

    The `spent` unknowns of a bias are shared out among the points.
    """
    if network.is_rigid and network.measured.weights is None:
        return np.full(len(lengths), _absorbed(network, spent))
    precision, odds = np.empty(len(lengths)), np.empty(len(lengths))

    def weigh(rows: slice, weights: Floats | None) -> None:
        if noise is None or not noise.spread(1.0):
            precision[rows] = 1.0 if weights is None else weights
        else:
            precision[rows] = 1 / np.square(noise.spread(lengths[rows], weights))

    def compare(rows: slice, _: Floats | None) -> None:
        odds[rows] = _odds(network.pairs[rows], precision[rows], totals, freedoms)

    in_chunks(network.measured, weigh)
    totals, freedoms = network.totals(precision), network.freedoms + spent / network.n
    in_chunks(network.measured, compare)
    # True leverages add up to the unknowns. These fall short of that where a point has few pairs.
    sample, mean, factor = thinned(odds), _absorbed(network, spent), 1.0
    for _ in range(_RESCALINGS):
        kept = float(np.mean(1 / (1 + factor * sample)))
        factor *= mean / (1 - mean) * kept / max(1 - kept, 1e-9)
    return np.divide(odds, np.add(odds, 1 / factor, out=precision), out=odds)


def _absorbed(network: Network, spent: float) -> float:
    return min((network.unknowns + spent) / len(network.pairs), _MOST_LEVERAGE)


@kernel
def _odds(pairs: Ints, precision: Floats, totals: Floats, freedoms: Floats) -> Floats:
    """The variance that the other pairs leave each length, over the pair's own."""
    odds = np.zeros(len(pairs))
    for k in range(len(pairs)):
        for side in range(2):
            end = np.uint64(pairs[k, side])
            odds[k] += freedoms[end] * precision[k] / max(totals[end] - precision[k], 1e-9 * precision[k])
    return odds


def least_squares_noise(network: Network, lengths: Floats, spent: float = 0.0) -> Normal:
    """The surveyor's estimate: the weighted squares over the spare pairs, or else the stated error."""
    measured = network.measured
    squares = (lengths - measured.distances) ** 2
    total = float(squares.sum() if measured.weights is None else squares @ measured.weights)
    spare = network.spare - spent
    spread = network.stated_spread if spare < 1 and network.stated_spread else (total / max(spare, 1)) ** 0.5
    return Normal(max(spread, LEAST_SPREAD), 0.0, 1.0)


def learned_noise(
    network: Network, lengths: Floats, leverage: Floats, known: Noise | None, spent: float = 0.0
) -> Noise:
    """The noise that these lengths show, under the law of `known`. `spent` unknowns went into a bias."""
    if isinstance(known, Normal) or not has_spare_pairs(network):
        return least_squares_noise(network, lengths, spent)
    measured, law = network.measured, known or Student.unlearned()
    lengths, distances = thinned(lengths), thinned(measured.distances)
    given = None if measured.weights is None else thinned(measured.weights)
    # A residual has only the variance that the fit has left it.
    left = 1 - np.minimum(thinned(leverage), _MOST_LEVERAGE)
    weights = (1.0 if given is None else given) / left
    absorbed = _absorbed(network, spent)
    law = law.suited_to(measured.distances)
    noise = learn(law, lengths, distances, weights, absorbed)

    # A layout can always fit as many pairs exactly as it has unknowns, and call the rest outliers.
    errors = np.abs(noise.in_spreads(lengths, distances, given))
    covered = absorbed + _COVERED * (1 - absorbed)
    noise = noise.widened(max(1.0, _quantile(errors, covered) / _COVERING))
    # A pair far shorter than its points' errors adds no accuracy, only stiffness and local minima.
    short = _quantile(distances, min(_QUARTILE, network.n / (2 * len(network.pairs))))
    return noise.floored(_SHORT_PAIR_FLOOR * noise.multiplicative * short)


def _quantile(values: Floats, share: float) -> float:
    rank = round(share * (len(values) - 1))
    return float(np.partition(values, rank)[rank])
