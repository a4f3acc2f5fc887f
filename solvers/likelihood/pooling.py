"""One distance and one weight for each pair, from its repeats or from its bounds.

A pair's error has a part of its own, which more repeats shrink, and a part that all its repeats share, such
as the detour round a wall. The shared part shows only in the residuals of a fit, so pairs are weighed twice.
"""

import dataclasses
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri, stdtrit

from edmbench import Problem
from edmbench.arrays import Bools, Floats
from edmbench.geometry import pair_lengths
from edmbench.measurements import PairList, Readings, precisions
from edmbench.transforms import with_midpoints

from .laws.log_normal import softened
from .learning import MEDIAN_TO_SPREAD
from .noise import LEAST_SPREAD, Noise

#: A repeat is a spike if chance would put one so far from its pair's median less often than this.
_SPIKE_CHANCE = 1e-4
#: Readings are taken to be rounded to no more than this share of the median distance.
_COARSEST = 0.03
#: A pair's scatter is blended with that of all pairs of its length, which counts for this many repeats.
_BORROWED = 4.0
#: The share of the residuals' variance that is put down to the shared part, at the least.
_LEAST_SHARED = 1e-3
#: Stated errors give way to a shared part only if the residuals would be so large with less than this chance.
_SHARED_CHANCE = 0.001
#: Before any fit, a reading is guessed to be good to this share of the median distance.
_GUESSED_SPREAD = 0.05
#: Weights beyond this ratio would make the springs too unequal to relax.
_WIDEST_RATIO = 1e4


class Pooled(NamedTuple):
    #: With no repeats, and no bounds alone but lower ones.
    problem: Problem
    #: The variance of each pair's own part of the error. None if neither repeats nor sigma tell it.
    own: Floats | None
    #: The pairs that have no reading, and stand at the middle of their bounds.
    unread: Bools | None
    #: Which of the single readings were set aside.
    spikes: Bools | None

    @classmethod
    def of(cls, problem: Problem, points: Floats | None = None) -> "Pooled":
        """Given `points` of a fit under a law of logarithms, repeats give their geometric mean."""
        own = unread = spikes = None
        logarithmic = points is not None
        if (readings := problem.readings) is not None:
            if logarithmic:
                readings = dataclasses.replace(readings, values=np.log(softened(readings.values)))
            distances, own, kept, spikes = _pooled_repeats(readings, problem.distances, logarithmic)
            if points is not None:
                # A variance in proportion to the reading itself would favour the pairs that read short.
                distances, own = np.exp(distances), own * softened(pair_lengths(points, problem.pairs)) ** 2
            if problem.sigma is not None:
                totals = np.bincount(readings.pair, _precisions(readings))
                problem = _with_columns(problem, sigma=problem.sigma * np.sqrt(totals / kept))
            else:
                # Until a fit shows more, the shared part is taken to be as large as a single reading's own.
                single = kept / np.bincount(readings.pair, ~spikes)
                problem = _with_columns(problem, weights=1 / (1 / kept + 1 / single))
            problem = dataclasses.replace(_with_columns(problem, distances=distances), readings=None)
        elif problem.sigma is not None:
            own = problem.sigma**2
        if (bounded := problem.bounds_only) is None or np.isinf(bounded.upper).all():
            return cls(problem, own, unread, spikes)

        filled = with_midpoints(problem)
        unread = ~np.isin(_keys(filled), _keys(problem))
        closed = bounded.select(np.isfinite(bounded.upper))
        variances, lower, upper = np.zeros(len(unread)), np.zeros(len(unread)), np.full(len(unread), np.inf)
        # A length that is uniform on an interval has the variance width²/12.
        variances[unread], variances[~unread] = (
            (closed.upper - closed.lower) ** 2 / 12,
            0 if own is None else own,
        )
        lower[unread], upper[unread] = closed.lower, closed.upper
        if problem.lower is not None:
            lower[~unread], upper[~unread] = problem.lower, problem.upper
        apart = bounded.select(np.isinf(bounded.upper))
        filled = _with_columns(filled, lower=lower, upper=upper)
        filled = dataclasses.replace(filled, bounds_only=apart if len(apart.pairs) else None)
        pooled = cls(filled, variances, unread, spikes)
        return pooled._replace(problem=pooled._weighed(np.full(len(unread), _GUESSED_SPREAD**2), 1.0))

    def reweighed(self, lengths: Floats, noise: Noise, spare: int) -> Problem | None:
        """The problem weighed by what a first fit showed, or None if that would change nothing."""
        if self.own is None:
            return None
        if spare < 1:
            # No residual shows a shared part, so the repeats' own is all that can be stated.
            stated = self.problem.sigma is not None or self.unread is not None
            return None if stated else _with_columns(self.problem, weights=None, sigma=np.sqrt(self.own))
        read = np.ones(len(lengths), dtype=bool) if self.unread is None else ~self.unread
        if not read.any():
            return None
        weights = self._weights()
        # The variance that the fit found for each pair, and how much of it the repeats account for.
        shown = noise.spread(lengths, weights / np.median(weights)) ** 2
        explained = float(np.median(self.own[read] / shown[read]))
        stated = self.problem.sigma is not None and self.unread is None
        if stated and explained * chdtri(spare, _SHARED_CHANCE) > spare:
            return None
        shape = noise.spread(lengths) ** 2
        typical = float(np.median(shown[read] / shape[read]))
        return self._weighed(shape, typical * max(1 - explained, _LEAST_SHARED))

    def interval_variance(self) -> float:
        """That of a length in a typical interval if intervals are all that there is, and else 0."""
        only_intervals = self.unread is not None and self.unread.all()
        return float(np.median(self.own)) if only_intervals and self.own is not None else 0.0

    def _weights(self) -> Floats:
        return precisions(self.problem.weights, self.problem.sigma, len(self.problem.pairs))

    def _weighed(self, shape: Floats, shared: float) -> Problem:
        """The shared part has the variance shared·shape, and the weights are relative to that shape."""
        assert self.own is not None
        relative = np.full(len(shape), shared)
        if self.unread is not None and not self.unread.all():
            # Single readings beside intervals keep the weights that they were given.
            given = self._weights()
            relative *= np.median(given[~self.unread]) / given if self.spikes is None else 1.0
            relative[self.unread] = 0.0
        variance = relative + self.own / shape
        if self.unread is not None:
            variance = np.maximum(variance, np.median(variance[self.unread]) / _WIDEST_RATIO)
        return _with_columns(self.problem, weights=1 / (variance + LEAST_SPREAD**2), sigma=None)


def _pooled_repeats(
    readings: Readings, lengths: Floats, logarithmic: bool
) -> tuple[Floats, Floats, Floats, Bools]:
    """Each pair's mean without its spikes, that mean's variance and total weight; and the spikes."""
    pair, weights = readings.pair, _precisions(readings)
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
    kept, dof = np.bincount(pair, weights), np.bincount(pair, ~spikes) - 1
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


def _precisions(readings: Readings) -> Floats:
    return precisions(readings.weights, readings.sigma, len(readings.pair))


def _keys(problem: Problem) -> np.ndarray:
    return problem.pairs[:, 0].astype(np.int64) * problem.n + problem.pairs[:, 1]


def _with_columns(problem: Problem, **columns: Floats | None) -> Problem:
    measured: PairList = dataclasses.replace(problem._pair_list, **columns)  # type: ignore[arg-type]
    return dataclasses.replace(problem, _measured=measured)
