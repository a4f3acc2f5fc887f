"""One distance and one weight for each pair, from its repeats or from its bounds.

A pair's error has a part of its own, which more repeats shrink, and a part that all its repeats share, such
as the detour round a wall. The shared part shows only in the residuals of a fit, so pairs are weighed twice.
"""

import dataclasses
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from edmbench import Problem
from edmbench.arrays import Bools, Floats
from edmbench.geometry import pair_lengths
from edmbench.measurements import PairBounds, PairList, Readings, precisions
from edmbench.transforms import with_midpoints

from .estimation import leverages
from .laws.log_normal import softened
from .learning import MEDIAN_TO_SPREAD
from .network import network_of
from .noise import LEAST_SPREAD, Noise
from .repeats import merged, show_nothing

#: The share of the residuals' variance that is put down to the shared part, at the least.
_LEAST_SHARED = 1e-3
#: Stated errors give way to a shared part only if the residuals would be so large with less than this chance.
_SHARED_CHANCE = 0.001
#: Before any fit, a reading of unknown quality is guessed to have this share of an interval's variance.
_GUESSED_SHARE = 0.25
#: Weights beyond this ratio would make the springs too unequal to relax.
_WIDEST_RATIO = 1e4


class Pooled(NamedTuple):
    #: With no repeats, and no bounds alone but lower ones.
    problem: Problem
    #: The variance of each pair's own part of the error. None if neither repeats nor sigma tell it.
    own: Floats | None
    #: The pairs that have no reading, and stand at the middle of their bounds.
    unread: Bools | None = None
    #: Which of the single readings were set aside.
    spikes: Bools | None = None

    @classmethod
    def of(cls, problem: Problem, points: Floats | None = None) -> "Pooled":
        """Given `points` of a fit under a law of logarithms, repeats give their geometric mean."""
        if (readings := problem.readings) is None or show_nothing(readings):
            own = None if problem.sigma is None else problem.sigma**2
            pooled = cls(problem if readings is None else dataclasses.replace(problem, readings=None), own)
        else:
            pooled = cls._of_repeats(problem, readings, points)
        bounded = problem.bounds_only
        return pooled if bounded is None or np.isinf(bounded.upper).all() else pooled._with_intervals(bounded)

    @classmethod
    def _of_repeats(cls, problem: Problem, readings: Readings, points: Floats | None) -> "Pooled":
        if points is not None:
            readings = dataclasses.replace(readings, values=np.log(softened(readings.values)))
        distances, own, kept, spikes = merged(readings, problem.distances, logarithmic=points is not None)
        if points is not None:
            # A variance in proportion to the reading itself would favour the pairs that read short.
            distances, own = np.exp(distances), own * softened(pair_lengths(points, problem.pairs)) ** 2
        if problem.sigma is not None:
            totals = np.bincount(readings.pair, precisions(readings.weights, readings.sigma, len(spikes)))
            problem = with_columns(problem, sigma=problem.sigma * np.sqrt(totals / kept))
        else:
            # Until a fit shows more, the shared part is taken to be as large as a single reading's own.
            single = kept / np.bincount(readings.pair, ~spikes)
            problem = with_columns(problem, weights=1 / (1 / kept + 1 / single))
        problem = dataclasses.replace(with_columns(problem, distances=distances), readings=None)
        return cls(problem, own, spikes=spikes)

    def _with_intervals(self, bounded: PairBounds) -> "Pooled":
        """With a reading at the middle of each interval."""
        problem, filled = self.problem, with_midpoints(self.problem)
        unread = ~np.isin(_keys(filled), _keys(problem))
        closed, apart = bounded.select(np.isfinite(bounded.upper)), bounded.select(np.isinf(bounded.upper))
        own, lower, upper = np.zeros(len(unread)), np.zeros(len(unread)), np.full(len(unread), np.inf)
        # A length that is uniform on an interval has the variance width²/12.
        own[unread], lower[unread], upper[unread] = (
            (closed.upper - closed.lower) ** 2 / 12,
            closed.lower,
            closed.upper,
        )
        if self.own is not None:
            own[~unread] = self.own
        if problem.lower is not None:
            lower[~unread], upper[~unread] = problem.lower, problem.upper
        filled = with_columns(filled, lower=lower, upper=upper)
        filled = dataclasses.replace(filled, bounds_only=apart if len(apart.pairs) else None)
        pooled = Pooled(filled, own, unread, self.spikes)
        guess = 0.0 if problem.sigma is not None else _GUESSED_SHARE * float(np.median(own[unread]))
        return pooled._replace(problem=pooled._weighed(np.ones(len(unread)), guess))

    def reweighed(self, lengths: Floats, noise: Noise, spare: int) -> Problem | None:
        """The problem weighed by what a first fit showed, or None if that would change nothing."""
        if self.own is None:
            return None
        if spare < 1:
            # No residual shows a shared part, so the repeats' own is all that can be stated.
            stated = self.problem.sigma is not None or self.unread is not None
            return None if stated else with_columns(self.problem, weights=None, sigma=np.sqrt(self.own))
        read = np.ones(len(lengths), dtype=bool) if self.unread is None else ~self.unread
        if not read.any():
            return None
        weights = self._weights()
        # The variance that the fit found for each pair, and how much of it the repeats account for.
        shown = noise.spread(lengths, weights / np.median(weights)) ** 2
        if self.unread is not None:
            shown *= self._excess_of_readings(lengths, noise, shown, read)
        explained = float(np.median(self.own[read] / shown[read]))
        stated = self.problem.sigma is not None and self.unread is None
        if stated and explained * chdtri(spare, _SHARED_CHANCE) > spare:
            return None
        shape = noise.spread(lengths) ** 2
        typical = float(np.median(shown[read] / shape[read]))
        return self._weighed(shape, typical * max(1 - explained, _LEAST_SHARED))

    def _excess_of_readings(self, lengths: Floats, noise: Noise, shown: Floats, read: Bools) -> float:
        """Their variance over the one `shown`, which was learned from them and the intervals together."""
        network, _ = network_of(self.problem, np.arange(self.problem.n))
        left = 1 - leverages(network, lengths, noise)
        errors = np.abs(self.problem.distances - lengths) / np.sqrt(shown * left + LEAST_SPREAD**2)
        return float(MEDIAN_TO_SPREAD * np.median(errors[read]) + LEAST_SPREAD) ** 2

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
        return with_columns(self.problem, weights=1 / (variance + LEAST_SPREAD**2), sigma=None)


def _keys(problem: Problem) -> np.ndarray:
    return problem.pairs[:, 0].astype(np.int64) * problem.n + problem.pairs[:, 1]


def with_columns(problem: Problem, **columns: Floats | None) -> Problem:
    measured: PairList = dataclasses.replace(problem._pair_list, **columns)  # type: ignore[arg-type]
    return dataclasses.replace(problem, _measured=measured)
