"""One tag with a few ranges to anchors, for which every account of the errors can be tried outright.

An account sets up to two ranges aside, and gives the rest normal errors that are alike or grow with the
length. With ν ranges to spare, weights w and a spread that is unknown on a logarithmic scale, it has the

    evidence  Γ(ν/2)·(π·Σ w·misfit²)^(−ν/2)·√(Πw / (Σw)^dim) · Π (the chance of each range set aside).
"""

import functools
import itertools
import math

import numpy as np

from edmbench import Problem
from edmbench.arrays import Floats
from edmbench.compiled import kernel
from edmbench.measurements import PairList
from edmbench.transforms import Frame, anchor_mask

from .fitting import Fit
from .laws import Normal, Student
from .network import Network
from .noise import LEAST_SPREAD, Noise
from .pooling import Pooled
from .search import MIRRORED, Doubt
from .search.mirror import flat_normal
from .selection import Selection
from .survey import Survey

#: With more spare ranges than this the general method can learn a bias, and beyond three dimensions the
#: starts below might miss a place.
_MOST_SPARE, _MOST_DIMENSIONS = 7, 3
_MOST_ASIDE = 2
#: Before the data, a range is an outlier at these odds, and then off by a Cauchy error of this width.
#: Lengths are in units of the median range.
_ODDS, _WIDTH = 0.05, 0.3
#: Errors that grow with the length stop shrinking at about this length.
_SHORT = 0.3
#: A second place is ruled out by this much log-evidence, and is the same place within this many spreads.
_RULED_OUT, _SAME_PLACE = 3.0, 10.0
#: Gauss–Newton steps end at a move of this share of the misfit, which is then far below the error.
_STEPS, _SETTLED = 60, 1e-3

_SECOND_PLACE = Doubt(
    "the starts disagree: a second place fits the ranges about as well; add an anchor", False
)


def is_lone_tag(problem: Problem) -> bool:
    """Whether the problem is one point with a few plain ranges, and nothing else."""
    extras = (problem.readings, problem.lower, problem.bounds_only, problem.sigma, problem.radio_range)
    return (
        len(problem.anchor_indices) == problem.n - 1
        and 1 <= len(problem.pairs) - problem.dim <= _MOST_SPARE
        and problem.dim <= _MOST_DIMENSIONS
        and all(extra is None for extra in extras)
        and not len(problem.partial_indices)
        and not anchor_mask(problem)[problem.pairs].all(axis=1).any()
        and problem.distances.min() > 0
    )


def lone_survey(problem: Problem) -> Survey:
    pinned, count, dim = anchor_mask(problem), len(problem.pairs), problem.dim
    points, tag = np.zeros((problem.n, dim)), int(pinned.argmin())
    points[pinned] = problem.anchor_points
    ends = problem.pairs.sum(axis=1) - tag
    frame = Frame(float(np.sort(problem.distances)[count // 2]), points[ends].sum(axis=0) / count)
    points = (points - frame.origin) / frame.unit
    centres, ranges = points[ends], problem.distances / frame.unit
    weights = np.ones(count) if problem.weights is None else problem.weights / np.median(problem.weights)

    up = np.linalg.eigh(centres.T @ centres)[1][:, 0].copy()
    up *= np.sign(up[np.abs(up).argmax()])
    kept = _kept_ranges(count, min(_MOST_ASIDE, count - dim - 1))
    places, costs, spreads = _accounts(centres, ranges, weights, kept, up)
    account, growing, side = map(int, np.unravel_index(costs.argmin(), costs.shape))
    spread, places, costs = spreads[account, growing, side], places[account], costs[account]
    doubts: tuple[Doubt, ...] = ()
    apart = math.dist(*places[growing]) > _SAME_PLACE * spread
    if apart and np.ptp(costs[growing]) < _RULED_OUT:
        flat = flat_normal(centres) is not None
        side, doubts = (0, (MIRRORED,)) if flat else (side, (_SECOND_PLACE,))
    # A few misfits hardly tell the two kinds of error apart, so each has a say by its evidence.
    says = np.exp(costs[growing, side] - costs[:, side])
    says[np.linalg.norm(places[:, side] - places[growing, side], axis=1) > _SAME_PLACE * spread] = 0.0
    points[tag] = says @ places[:, side] / says.sum()

    measured = PairList(problem.pairs, ranges, None if problem.weights is None else weights)
    found = Fit(points, _noise(float(spread), bool(growing), 1 - kept[account].mean(), ranges), 1, True)
    selection = Selection(Network(problem.n, dim, measured, pinned), {}, 1)
    pooled = Pooled(problem, None, None, None)
    return Survey(selection, found, pooled, np.arange(problem.n), frame, 0.0, None, doubts)


def _noise(spread: float, growing: bool, outliers: float, ranges: Floats) -> Noise:
    if not (growing or outliers):
        return Normal(spread, 0.0, 1.0)
    sizes = (_SHORT * spread, spread) if growing else (spread, 0.0)
    law = Student(*sizes, max(float(ranges.max()), 1.0))
    return Student(*sizes, law.longest, outliers=outliers) if outliers else law


@functools.cache
def _kept_ranges(count: int, most_aside: int) -> Floats:
    """A row of ones and zeros for each way to set ranges aside. The first keeps all."""
    ways = [aside for size in range(most_aside + 1) for aside in itertools.combinations(range(count), size)]
    return np.array([[float(k not in aside) for k in range(count)] for aside in ways])


@kernel
def _accounts(
    centres: Floats, ranges: Floats, given: Floats, kept: Floats, up: Floats
) -> tuple[Floats, Floats, Floats]:
    """The place, minus the log-evidence and the spread, by row of `kept`, kind of error and side of `up`."""
    count, dim = centres.shape
    places = np.zeros((len(kept), 2, 2, dim))
    costs, spreads = np.empty((len(kept), 2, 2)), np.empty((len(kept), 2, 2))
    weights, system = np.empty(count), np.empty((dim + 2, dim + 2))
    for row in range(len(kept)):
        for growing in range(2):
            spare, log_weights, total = -dim, 0.0, 0.0
            for k in range(count):
                weights[k] = kept[row, k] * given[k] / (_SHORT**2 + ranges[k] ** 2 if growing else 1.0)
                if weights[k]:
                    spare, total = spare + 1, total + weights[k]
                    log_weights += math.log(weights[k])
            for side in range(2):
                place = places[row, growing, side]
                _first_guess(place, centres, ranges, weights, up, 2.0 * side - 1.0, system)
                squares = _descend(place, centres, ranges, weights, total, system) + spare * LEAST_SPREAD**2
                cost = spare / 2 * math.log(math.pi * squares) - math.lgamma(spare / 2) - log_weights / 2
                for k in range(count):
                    if not weights[k]:
                        error = (ranges[k] - _length(centres[k], place)) / _WIDTH
                        cost += math.log(math.pi * _WIDTH * (1 + error**2) / _ODDS)
                cost += dim / 2 * math.log(total)
                costs[row, growing, side], spreads[row, growing, side] = cost, math.sqrt(squares / spare)
    return places, costs, spreads


@kernel
def _first_guess(
    place: Floats, centres: Floats, ranges: Floats, weights: Floats, up: Floats, side: float, system: Floats
) -> None:
    """Squared ranges are linear in x and ‖x‖². That gives the place, and ‖x‖² its height on either side."""
    count, dim = centres.shape
    system.fill(0.0)
    row = system[dim + 1]
    for k in range(count):
        row[dim], row[dim + 1] = 1.0, ranges[k] ** 2
        for a in range(dim):
            row[a] = -2 * centres[k, a]
            row[dim + 1] -= centres[k, a] ** 2
        for a in range(dim + 1):
            for b in range(dim + 2):
                system[a, b] += weights[k] / (_SHORT**2 + ranges[k] ** 2) * row[a] * row[b]
    _solve(system, dim + 1, 1e-9)
    height, squared = 0.0, system[dim, dim + 1]
    for a in range(dim):
        height += system[a, dim + 1] * up[a]
    for a in range(dim):
        place[a] = system[a, dim + 1] - height * up[a]
        squared -= place[a] ** 2
    for a in range(dim):
        place[a] += side * math.sqrt(max(squared, _SHORT**4)) * up[a]


@kernel
def _descend(
    place: Floats, centres: Floats, ranges: Floats, weights: Floats, total: float, system: Floats
) -> float:
    """Levenberg–Marquardt steps, in place. Gives the weighted squares. `total` is that of the weights."""
    count, dim = centres.shape
    row, trial, damping = system[dim], system[dim + 1], 1e-3
    squares = _squares(place, centres, ranges, weights)
    for _ in range(_STEPS):
        system.fill(0.0)
        for k in range(count):
            length = _length(centres[k], place)
            row[dim] = ranges[k] - length
            for a in range(dim):
                row[a] = (place[a] - centres[k, a]) / length
            for a in range(dim):
                for b in range(dim + 1):
                    system[a, b] += weights[k] * row[a] * row[b]
        _solve(system, dim, damping)
        for a in range(dim):
            trial[a] = place[a] + system[a, dim]
        moved, new = _length(place, trial), _squares(trial, centres, ranges, weights)
        if new < squares:
            squares, damping = new, damping / 5
            for a in range(dim):
                place[a] = trial[a]
        else:
            damping = max(10 * damping, 1e-3)
        if moved < _SETTLED * math.sqrt(squares / total) + 1e-15:
            break
    return squares


@kernel
def _solve(system: Floats, size: int, damping: float) -> None:
    """Solve a positive definite system, damped by this share of its trace, into its column `size`."""
    trace = 0.0
    for a in range(size):
        trace += system[a, a]
    for a in range(size):
        system[a, a] += damping * trace
        for b in range(a + 1, size):
            factor = system[b, a] / system[a, a]
            for c in range(a, size + 1):
                system[b, c] -= factor * system[a, c]
    for a in range(size - 1, -1, -1):
        for b in range(a + 1, size):
            system[a, size] -= system[a, b] * system[b, size]
        system[a, size] /= system[a, a]


@kernel
def _squares(place: Floats, centres: Floats, ranges: Floats, weights: Floats) -> float:
    total = 0.0
    for k in range(len(ranges)):
        total += weights[k] * (ranges[k] - _length(centres[k], place)) ** 2
    return total


@kernel
def _length(one: Floats, other: Floats) -> float:
    squared = 1e-200
    for a in range(len(one)):
        squared += (one[a] - other[a]) ** 2
    return math.sqrt(squared)
