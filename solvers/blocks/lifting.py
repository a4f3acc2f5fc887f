"""A layout from a random start: fit the squared distances in extra dimensions, then squeeze those out.

Spare dimensions let a fold open, where in `dim` dimensions it would be a local minimum (Criscitiello, McRae,
Rebjock & Boumal, arXiv:2507.15662). With few pairs the points then stay spread over all of them, so we

    minimise log det(XᵀX + εI)  subject to  ‖xᵢ − xⱼ‖² = dᵢⱼ² for each pair,

which favours few dimensions. Each round replaces the logarithm by its tangent, a trace that weights each
principal axis by 1/(variance + ε), and takes one step of the method of multipliers.
"""

from typing import NamedTuple

import numpy as np

from edmbench.arrays import Floats, Ints
from edmbench.geometry import pair_lengths

from .quartic import descend

EXTRA_DIMENSIONS = 3
ROUNDS = 100
#: Steps in a round. The multipliers need a fair minimum to work from: with 8, fewer shapes are found.
_STEPS = 30
#: A round ends early at a step that gains less than this share of the cost.
_ROUND_TOLERANCE = 1e-7
#: The trace's weight against a point's pairs. Anything from 0.03 to 0.5 does about as well.
_PENALTY = 0.1
#: ε over the variance of a kept axis, in the first round and the last. At first all axes are squeezed alike,
#: so that none is chosen before the shape has formed.
_SMOOTHING = (1.0, 0.01)
#: Misfits of squares are weighted by 1/(d² + this), which makes them nearly misfits of lengths.
_SHORT_SQUARE = 0.05
#: The rounds use about this many of a point's pairs for each dimension; more only cost time.
_PAIRS_PER_DIMENSION = 20
#: The last fit ends at a step that gains less than this share of the cost, or at a root mean square misfit
#: that is round-off.
_FINAL_TOLERANCE, _EXACT = 1e-9, 1e-14


class Lifted(NamedTuple):
    points: Floats
    #: The share of the variance that lay in the extra dimensions when they were dropped.
    leftover: float
    #: Steps of the last fit, which is in `dim` dimensions, and whether it came to rest within its limit.
    steps: int
    converged: bool


def lift(
    n: int,
    pairs: Ints,
    distances: Floats,
    dim: int,
    rng: np.random.Generator,
    weights: Floats | None = None,
    *,
    extra: int = EXTRA_DIMENSIONS,
    rounds: int = ROUNDS,
    final_steps: int = 200,
) -> Lifted:
    """Centred points in the distances' unit. Time and memory are linear in the pairs."""
    unit = float(np.sqrt(np.mean(distances**2))) or 1.0
    pairs, squares = np.ascontiguousarray(pairs, dtype=np.int32), (distances / unit) ** 2
    weights = (1.0 if weights is None else weights) / (squares + _SHORT_SQUARE)
    weights /= weights.mean()

    used = _thinned(n, pairs, _PAIRS_PER_DIMENSION * dim, rng)
    start = rng.standard_normal((n, dim + extra)) / np.sqrt(2 * (dim + extra))  # Mean squared distance 1.
    wide, shares = _on_axes(_squeezed(start, pairs[used], squares[used], weights[used], dim, rounds))

    points, untethered = np.ascontiguousarray(wide[:, :dim]), np.zeros((n, dim))
    mobility = 1 / (_stiffness(n, pairs, squares, weights, dim) + untethered)
    enough = _EXACT**2 * len(pairs)
    steps = descend(
        points, pairs, squares, weights, untethered, mobility, final_steps, _FINAL_TOLERANCE, enough
    )
    return Lifted(unit * points, float(shares[dim:].sum()), steps, steps < final_steps)


def _squeezed(points: Floats, pairs: Ints, squares: Floats, weights: Floats, dim: int, rounds: int) -> Floats:
    n = len(points)
    stiffness, mean_degree = _stiffness(n, pairs, squares, weights, dim), 2 * len(pairs) / n
    # The multipliers are kept as shifts of the targets. Without them the penalty would shrink the layout.
    targets = squares.copy()
    for smoothing in np.geomspace(*_SMOOTHING, rounds):
        points, shares = _on_axes(points)
        tether = np.tile(_PENALTY * mean_degree * smoothing / (dim * shares + smoothing), (n, 1))
        descend(
            points, pairs, targets, weights, tether, 1 / (stiffness + tether), _STEPS, _ROUND_TOLERANCE, 0.0
        )
        targets += squares - pair_lengths(points, pairs) ** 2
    return points


def _on_axes(points: Floats) -> tuple[Floats, Floats]:
    """The centred points on their principal axes, widest first, and each axis's share of the variance."""
    centred = points - points.mean(axis=0)
    variances, axes = np.linalg.eigh(centred.T @ centred)
    variances = np.maximum(variances[::-1], 0)
    return centred @ axes[:, ::-1], variances / (variances.sum() or 1.0)


def _stiffness(n: int, pairs: Ints, squares: Floats, weights: Floats, dim: int) -> Floats:
    """(n, 1): half the cost's curvature for each point, averaged over directions. It is never zero."""
    of_pairs = 4 * weights * (squares + _SHORT_SQUARE) / dim
    totals = np.bincount(pairs.ravel(), np.repeat(of_pairs, 2), n)
    return np.where(totals > 0, totals, 1.0)[:, None]


def _thinned(n: int, pairs: Ints, degree: int, rng: np.random.Generator) -> Ints:
    """Random rows of the pairs, among them all those of a point with at most `degree` pairs."""
    fewer = np.bincount(pairs.ravel(), minlength=n)[pairs].min(axis=1)
    return np.flatnonzero(rng.random(len(pairs)) * fewer < degree)
