"""Robust least squares with any optimiser: a plain fit first, then fits reweighted from its residuals.

A robust loss needs the size of the errors, and far from the answer it mistakes good distances for
outliers. The plain fit supplies both that size and a start.
"""

import dataclasses
from collections.abc import Callable

import numpy as np

from edmbench import Problem, Status, option
from edmbench.arrays import Floats
from edmbench.geometry import pair_lengths

#: The Cauchy loss at this many standard deviations is 95% efficient on normal errors (Holland & Welsch 1977).
_CAUCHY_WIDTH = 2.385
#: The standard deviation of a normal variable over the median of its size.
_MEDIAN_TO_DEVIATION = 1.4826
#: Residuals below this, in units of the RMS distance, are the optimiser's tolerance and not noise.
_EXACT = 1e-7
#: No pair counts as shorter than this share of the median, or one near-zero length would take all the weight.
_SHORTEST = 0.1
#: The median of fewer misfits says too little of their size.
_FEWEST_IN_HALF = 10


@dataclasses.dataclass(frozen=True)
class Options:
    rounds: int = option(2, "reweighted robust fits after the plain one", at_least=0)
    max_iterations: int = option(100, "the most steps of each fit", at_least=1)


@dataclasses.dataclass(frozen=True)
class Fit:
    points: Floats
    status: Status
    iterations: int


#: Given a normalised problem, a start, the pairs' weights w, a width c and a limit on its steps, it minimises
#: Σ c²·log(1 + w·r²/c²) over the residuals r with known coordinates fixed; Σ w·r² without a width.
Optimiser = Callable[[Problem, Floats, Floats, float | None, int], Fit]


def robust_fit(problem: Problem, start: Floats, optimise: Optimiser, options: Options) -> Fit:
    given = np.ones(len(problem.pairs)) if problem.weights is None else problem.weights
    fit = optimise(problem, start, given / given.mean(), None, options.max_iterations)
    for _ in range(options.rounds):
        weights, deviation = _error_model(problem, fit.points, given)
        if deviation < _EXACT:
            break
        better = optimise(problem, fit.points, weights, _CAUCHY_WIDTH * deviation, options.max_iterations)
        fit = dataclasses.replace(better, iterations=fit.iterations + better.iterations)
    return fit


def known_coordinates(problem: Problem) -> Floats:
    """The points, with NaN for each coordinate that is to be found."""
    known = np.full((problem.n, problem.dim), np.nan)
    known[problem.anchor_indices] = problem.anchor_points
    known[problem.partial_indices] = problem.partial_points
    return known


def _error_model(problem: Problem, points: Floats, given: Floats) -> tuple[Floats, float]:
    """The pairs' weights, with mean 1, and the standard deviation of an error at weight 1."""
    count, dim = len(problem.pairs), problem.dim
    free = np.isnan(known_coordinates(problem)).sum()
    free -= 0 if len(problem.anchor_indices) else dim * (dim + 1) // 2
    if count <= free:
        return given, 0.0
    lengths = pair_lengths(points, problem.pairs)
    misfits = np.abs(lengths - problem.distances)
    lengths = np.maximum(lengths, _SHORTEST * np.median(lengths) or 1.0)
    weights = given / lengths ** (2 * _growth(lengths, np.sqrt(given) * misfits))
    weights /= weights.mean()
    deviation = _MEDIAN_TO_DEVIATION * np.median(np.sqrt(weights) * misfits)
    # The fit has absorbed one residual's worth of error for each free coordinate.
    return weights, float(deviation * np.sqrt(count / (count - free)))


def _growth(lengths: Floats, misfits: Floats) -> float:
    """The power of its length, from 0 to 1, that a pair's error goes by: the longer half against the rest."""
    longer = lengths > np.median(lengths) * (1 + _EXACT)
    if min(longer.sum(), (~longer).sum()) < _FEWEST_IN_HALF:
        return 0.0
    rise, run = (
        np.log(np.median(values[longer]) / np.median(values[~longer]))
        for values in (misfits + _EXACT, lengths)
    )
    return float(np.clip(rise / run, 0, 1))
