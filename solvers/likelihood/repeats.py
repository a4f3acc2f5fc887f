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
    counts = np.bincount(pair)
    gaps = np.abs(readings.values - readings.medians()[pair]) * np.sqrt(weights)
    # A median sits on one reading or between two, so the gaps fall short of the errors.
    gaps *= np.sqrt(counts / np.maximum(counts - 1, 1))[pair]
    rough = MEDIAN_TO_SPREAD * Readings(pair, gaps).medians()
    # Coarsely rounded readings can be mostly equal, and a neighbouring value is then no spike.
    grain = np.min(gaps[gaps > 0], initial=_COARSEST * np.sqrt(np.median(weights)))
    rough, dof = _blended(np.maximum(rough, grain / 2) ** 2, (counts - 1) / 2, lengths, logarithmic)
    spikes = (gaps > (-stdtrit(dof, _SPIKE_CHANCE / 2) * np.sqrt(rough))[pair]) & (counts > 2)[pair]
    spikes &= (np.bincount(pair, spikes) < counts / 2)[pair]

    weights = np.where(spikes, 0.0, weights)
    kept, dof = np.bincount(pair, weights).astype(float), np.bincount(pair, ~spikes) - 1.0
    means = np.bincount(pair, weights * readings.values) / kept
    scatter = np.bincount(pair, weights * (readings.values - means[pair]) ** 2) / np.maximum(dof, 1)
    return means, _blended(scatter, dof, lengths, logarithmic)[0] / kept, kept, spikes


def _blended(variances: Floats, dof: Floats, lengths: Floats, logarithmic: bool) -> tuple[Floats, Floats]:
    """Each pair's variance drawn toward the usual one at its length, and the degrees of freedom of that."""
    shown = (dof > 0) & (variances > 0) & np.isfinite(variances)
    if not shown.any():
        return np.full(len(dof), LEAST_SPREAD**2), dof + _BORROWED
    logs, sizes = np.log(variances[shown]), np.log(softened(lengths))
    centred = sizes[shown] - sizes[shown].mean()
    # The variance goes with a power of the length, from additive errors to multiplicative ones.
    power = 0.0 if logarithmic else np.clip(centred @ logs / (centred @ centred + 1), 0.0, 2.0)
    trend = np.exp(power * sizes)
    usual = trend * np.median((variances / trend)[shown] * dof[shown] / chdtri(dof[shown], 0.5))
    return (np.where(shown, dof * variances, 0.0) + _BORROWED * usual) / (dof + _BORROWED), dof + _BORROWED
