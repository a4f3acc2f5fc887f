"""The mean of each pair's repeated readings without their spikes, and the variance of that mean."""

import numpy as np
from scipy.special import chdtri, stdtrit

from edmbench.arrays import Bools, Floats
from edmbench.measurements import Readings, precisions

from .laws.log_normal import softened
from .learning import MEDIAN_TO_SPREAD
from .noise import LEAST_SPREAD

#: A repeat is a spike if chance would put one so far from its pair's median less often than this.
_SPIKE_CHANCE = 1e-4
#: Two readings are at odds if their scatter is this many times the usual one.
_AT_ODDS = 6.0
#: Readings are taken to be rounded to no more than this share of the median distance.
_COARSEST = 0.03
#: A pair's scatter is blended with that of all pairs of its length, which counts for this many repeats.
_BORROWED = 4.0


def show_nothing(readings: Readings) -> bool:
    """Whether the repeats are too few to show either a spike or their own scatter."""
    counts = np.bincount(readings.pair)
    return bool(counts.max() <= 2 and len(readings.pair) - len(counts) < _BORROWED)


def merged(readings: Readings, lengths: Floats, *, logarithmic: bool) -> tuple[Floats, Floats, Floats, Bools]:
    """Each pair's mean without its spikes, that mean's variance and total weight; and the spikes."""
    pair, weights = readings.pair, precisions(readings.weights, readings.sigma, len(readings.pair))
    counts, medians = np.bincount(pair), readings.medians()
    gaps = np.abs(readings.values - medians[pair]) * np.sqrt(weights)
    # A median sits on one reading or between two, so the gaps fall short of the errors.
    gaps *= np.sqrt(counts / np.maximum(counts - 1, 1))[pair]
    rough = MEDIAN_TO_SPREAD * Readings(pair, gaps).medians()
    # Coarsely rounded readings can be mostly equal, and a neighbouring value is then no spike.
    grain = np.min(gaps[gaps > 0], initial=_COARSEST * np.sqrt(np.median(weights)))
    variances, dof = np.maximum(rough, grain / 2) ** 2, (counts - 1) / 2
    usual = _usual(variances, dof, lengths, logarithmic)
    limits = -stdtrit(dof + _BORROWED, _SPIKE_CHANCE / 2) * np.sqrt(_blended(variances, dof, usual))
    spikes = (gaps > limits[pair]) & (counts > 2)[pair]
    spikes &= (np.bincount(pair, spikes) < counts / 2)[pair]
    # Of two readings at odds the shorter is kept, unless it is a dropout: most faults lengthen a range.
    at_odds = (counts == 2) & (variances > _AT_ODDS**2 * usual) & (rough > 0)
    dropout = (np.bincount(pair, readings.values <= 0) == 1) & (not logarithmic)
    spikes |= at_odds[pair] & ((readings.values > medians[pair]) != dropout[pair])

    weights = np.where(spikes, 0.0, weights)
    kept, dof = np.bincount(pair, weights).astype(float), np.bincount(pair, ~spikes).astype(float) - 1
    means = np.bincount(pair, weights * readings.values) / kept
    scatter = np.bincount(pair, weights * (readings.values - means[pair]) ** 2) / np.maximum(dof, 1)
    return means, _blended(scatter, dof, _usual(scatter, dof, lengths, logarithmic)) / kept, kept, spikes


def _blended(variances: Floats, dof: Floats, usual: Floats) -> Floats:
    """Each pair's variance drawn toward the usual one."""
    return (dof * variances + _BORROWED * usual) / (dof + _BORROWED)


def _usual(variances: Floats, dof: Floats, lengths: Floats, logarithmic: bool) -> Floats:
    """The variance that is usual at each pair's length."""
    shown = (dof > 0) & (variances > 0)
    if not shown.any():
        return np.full(len(dof), LEAST_SPREAD**2)
    logs, sizes = np.log(variances[shown]), np.log(softened(lengths))
    centred = sizes[shown] - sizes[shown].mean()
    # The variance goes with a power of the length, from additive errors to multiplicative ones.
    power = 0.0 if logarithmic else np.clip(centred @ logs / (centred @ centred + 1), 0.0, 2.0)
    trend = np.exp(power * sizes)
    return trend * np.median((variances / trend)[shown] * dof[shown] / chdtri(dof[shown], 0.5))
