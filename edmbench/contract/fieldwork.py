"""Checks on what real measurements add: repeats, stated errors, bounds alone and partly known points.

A solver that does not declare one of these is checked on the plain version that it gets instead.
"""

import warnings

import numpy as np

from ..arrays import Floats
from ..errors import DataWarning
from ..geometry import pair_lengths
from .promises import with_outlier
from .trial import NEAR, SAME, Data, NotApplicable, Trial, difference, extent, require, require_same, warned

#: A solver that uses a piece of information moves some point by more than this share of the extent.
_MOVED = 1e-6


def _points(trial: Trial, data: Data) -> Floats:
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        return trial.solve(data.problem()).points


def _in_other_units(trial: Trial, data: Data, what: str) -> None:
    for factor in (1e-12, 1e12):
        points = _points(trial, data.scaled(factor)) / factor
        require_same(
            points, _points(trial, data), f"with {what} in units of {factor:g}", rigid=not data.anchors
        )


def readings(trial: Trial) -> None:
    """Is not led astray by one spike among the repeated readings of a pair."""
    data, repeats = trial.plain, 9
    jitter = np.tile(np.linspace(-0.5, 0.5, repeats), len(data.pairs))
    clean = data.but(
        pairs=np.repeat(data.pairs, repeats, axis=0), distances=np.repeat(data.distances, repeats) + jitter
    )
    spiked = clean.but(distances=clean.distances.copy())
    spiked.distances[repeats - 1] += 10 * extent(data.truth)
    points = _points(trial, spiked)
    if not trial.handles.readings:
        require_same(points, _points(trial, data), "against the medians of the readings", rigid=True)
        return
    moved = difference(points, _points(trial, clean), rigid=True)
    require(moved < NEAR, f"one spike in {repeats} readings moved a point by {moved:.2g} times the extent")
    _in_other_units(trial, spiked, "repeated readings")


def negative_reading(trial: Trial) -> None:
    """Gives finite points if a reading between two near points is a little below zero."""
    truth = np.vstack([trial.plain.truth, trial.plain.truth[0] + 0.5])
    data = trial.survey(truth)
    data = data.but(distances=np.where(data.distances == data.distances.min(), -0.7, data.distances))
    with warned("negative"):
        problem = data.problem()
    trial.solve(problem)


def stated_errors(trial: Trial) -> None:
    """Gives way on a distance with a large sigma, or warns that it ignores sigma."""
    bare, is_outlier = with_outlier(trial)
    doubted, vouched = (bare.but(sigma=np.where(is_outlier, stated, 3.0)) for stated in (60.0, 1.0))
    if not (trial.handles.sigma or trial.handles.weights is True):
        with warned("ignores the stated standard errors"):
            points = trial.solve_afresh(doubted.problem()).points
        require_same(points, _points(trial, bare), "with a sigma that it does not take", rigid=True)
        return
    moved = difference(_points(trial, doubted), _points(trial, vouched), rigid=True)
    require(moved > _MOVED, "the stated standard errors change nothing; use them, or do not declare sigma")
    if trial.handles.sigma:
        _in_other_units(trial, doubted, "sigma")


def bounds_alone(trial: Trial) -> None:
    """Honours pairs that have bounds and no distance, or warns that it leaves them out."""
    if not trial.handles.missing:
        raise NotApplicable("needs every distance")
    plain = trial.plain.but(radio_range=None)
    row = int(np.argsort(plain.distances)[len(plain.pairs) // 2])
    is_bounded = np.arange(len(plain.pairs)) == row
    gap = plain.but(distances=np.where(is_bounded, np.nan, plain.distances))
    least = 1.1 * pair_lengths(_points(trial, gap), plain.pairs)[row]
    data = gap.but(lower=np.where(is_bounded, least, 0), upper=np.full(len(is_bounded), np.inf))
    if not trial.handles.bounds_only:
        with warned("leaves out the 1 pairs? that ha"):
            points = trial.solve_afresh(data.problem()).points
        require_same(points, _points(trial, gap), "with a bound that it leaves out", rigid=True)
        return
    before, after = (pair_lengths(_points(trial, each), plain.pairs)[row] for each in (gap, data))
    require(after > before * (1 + SAME), "a lower bound without a distance does not push its points apart")
    _in_other_units(trial, data, "a bound alone")

    lower, upper = 0.95 * plain.distances, 1.05 * plain.distances
    points = _points(trial, plain.but(distances=np.full(len(lower), np.nan), lower=lower, upper=upper))
    stray = np.median(np.abs(pair_lengths(points, plain.pairs) / plain.distances - 1))
    require(stray < 0.1, f"from bounds alone, the median pair is {stray:.0%} from the middle of its bounds")


def partial_anchors(trial: Trial) -> None:
    """Keeps a coordinate that is known alone in place, or warns that it ignores it."""
    if trial.dim == 1:
        raise NotApplicable("works in one dimension only")
    anchored = trial.anchored()
    data = anchored.but(levelled=(8, 9, 10))
    if not trial.handles.partial_anchors:
        with warned("ignores the coordinates of the 3 partly known"):
            points = trial.solve_afresh(data.problem()).points
        require_same(points, _points(trial, anchored), "with coordinates that it ignores")
        return
    for each in (data, data.but(anchors=()), data.but(truth=data.truth + 1e7)):
        points, levelled = _points(trial, each), list(each.levelled)
        moved = np.abs(points - each.truth)[levelled, -1].max() / extent(each.truth)
        require(moved < _MOVED, f"a known coordinate is off by {moved:.2g} times the extent")
    _in_other_units(trial, data, "partly known points")


CHECKS = (readings, negative_reading, stated_errors, bounds_alone, partial_anchors)
