"""A start for ranges whose scale is wrong by far more than their noise, as when they are in another unit.

No small step leads there: a precise layout would sooner give up its anchors than shrink. So the layout is
found without them, and then scaled to suit them.
"""

import dataclasses

import numpy as np

from edmbench.arrays import Floats
from edmbench.geometry import pair_lengths, procrustes

from .bias import Bias
from .fitting import Fit
from .network import Network
from .noise import Noise
from .resection import placed_anew
from .search import Doubt, search

#: The anchors' pairs are at odds with the layout if this share more of them than of the other pairs is far
#: off, or errs to one side, each by so many spreads. Chance is allowed for by so many standard errors.
_EXCESS, _FAR_OFF, _ASIDE, _CHANCE = 0.15, 4.0, 0.3, 2.5


def strains_its_anchors(network: Network, found: Fit) -> bool:
    """The `network` has the bias taken off."""
    if not network.has_scale or found.noise.logarithmic:
        return False
    if network.radio_range is not None and network.typical_length > network.radio_range:
        return True  # The walls at that range have crushed all pairs alike.
    anchored = np.zeros(len(network.pairs), dtype=bool)
    anchored[network.links(np.flatnonzero(network.pinned))[2]] = True
    own = np.flatnonzero(anchored)
    usual = np.arange(0, len(network.pairs), max(1, len(network.pairs) // (4 * len(own) + 1)))
    if not len(own) or not len(usual := usual[~anchored[usual]]):
        return False

    def shares(rows: np.ndarray) -> Floats:
        measured = network.measured.select(rows)
        lengths = pair_lengths(found.points, measured.pairs)
        errors = found.noise.in_spreads(lengths, measured.distances, measured.weights)
        return np.mean([np.abs(errors) > _FAR_OFF, errors > _ASIDE, errors < -_ASIDE], axis=1)

    error = np.sqrt(1 / len(own) + 1 / len(usual)) / 2
    return bool(np.max(shares(own) - shares(usual)) > max(_EXCESS, _CHANCE * error))


def rescaled(network: Network, known: Floats) -> tuple[Floats, Noise, Bias, tuple[Doubt, ...]]:
    """The points, noise and doubts of that search, and their scale as a bias."""
    free = dataclasses.replace(network.unpinned(), radio_range=None)
    points, noise, doubts = search(free, np.empty((0, network.dim)))
    points, factor = _onto_anchors(network, points, known)
    return points, noise, Bias().stretched(factor), doubts


def refastened(network: Network, found: Fit, known: Floats) -> tuple[Floats, Bias]:
    """The same for a fit that has the right shape already, but has given up its anchors to keep it."""
    anchors = np.flatnonzero(network.pinned & (network.degrees > network.dim))
    points = placed_anew(network.unpinned(), found.points, found.noise, anchors)
    points, factor = _onto_anchors(network, points, known)
    return points, found.bias.stretched(factor)


def _onto_anchors(network: Network, points: Floats, known: Floats) -> tuple[Floats, float]:
    """The points in the anchors' frame, and how many times too large they were."""
    anchors = np.flatnonzero(network.pinned)
    fitted = procrustes(points, known[anchors], on=anchors, scale=True)
    factor = float(np.sqrt(points.var(axis=0).sum() / (fitted.var(axis=0).sum() or 1.0))) or 1.0
    return np.where(np.isnan(known), fitted, known), factor
