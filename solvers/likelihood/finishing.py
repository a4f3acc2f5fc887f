"""The last touches to a fit: keeping to the bounds, and second thoughts on points with few ranges."""

import dataclasses

import numpy as np

from edmbench.arrays import Bools, Floats
from edmbench.geometry import pair_lengths

from .fitting import Fit
from .laws import Normal
from .limits import Crowding, apart_springs, bound_springs, range_springs
from .network import Network
from .noise import Noise
from .placement import batches, places
from .springs import Springs, energy, relax

#: The walls grow this much stiffer than a reading, in stages, since stiff walls from the start would stall.
_FIRMNESS = (1e2, 1e3, 1e4)
_STEPS, _TOLERANCE = 150, 1e-6
#: Keeping to a true bound costs the readings half a unit of log-likelihood on average, and seldom this much.
_AFFORDABLE = 1.0
_CHANCE = 5.0
#: A point has few ranges if at most this many are spare. Without one, the others can hardly be checked.
_FEW_SPARE = 2
#: A range that is off by this many spreads has little say in a robust fit.
_SET_ASIDE = 3.0
#: It stays aside only if least squares on all of the point's ranges leaves a χ² above this: p < 1e-6.
_STRONG = 28.0
#: Ranges are looked at through a spread this much wider, so that the search for a place gives up on none.
_LENIENT = 10.0


def within_bounds(network: Network, found: Fit) -> Floats:
    """Stiffen the walls at the bounds step by step, until the points keep to them where they can.

    Lower bounds alone that the readings speak against are thresholds of a noisy instrument, and stay soft.
    """
    if network.measured.lower is None and network.apart is None:
        return found.points
    noise, verdict = found.noise, found.verdict(network)
    targets = pair_lengths(found.points, network.pairs) + verdict.score / verdict.stiffness
    springs = Springs(network.pairs, verdict.stiffness, targets, targets)
    ranges = range_springs(network, found.points, noise)

    def stiffened(*, apart: bool) -> Floats:
        points = found.points
        for firmness in _FIRMNESS:
            walls = bound_springs(network.measured, noise, firmness)
            walls += apart_springs(network, noise, firmness if apart else 1.0)
            everything = [springs, *walls, *ranges]
            points = relax(everything, points, network.held, steps=_STEPS, tolerance=_TOLERANCE).points
        return points

    soft = found.points if network.measured.lower is None else stiffened(apart=False)
    if network.apart is None:
        return soft
    firm = stiffened(apart=True)
    breached = np.count_nonzero(pair_lengths(soft, network.apart.pairs) < network.apart.lower)
    rise = energy([springs], firm)[0] - energy([springs], soft)[0]
    return firm if rise < _AFFORDABLE * breached + _CHANCE else soft


def with_few_ranges_kept(network: Network, points: Floats, noise: Noise) -> tuple[Floats, Bools]:
    """The points, with least squares for those that set one of few ranges aside lightly; and their pairs.

    Any dim + 1 of a point's ranges may meet by chance in a wrong place, far from where all of them agree.
    """
    measured, kept = network.measured, np.zeros(len(network.pairs), dtype=bool)
    few = (network.degrees <= network.freedoms + _FEW_SPARE) & (network.freedoms > 0)
    if isinstance(noise, Normal) or noise.averaged or measured.lower is not None or not few.any():
        return points, kept
    lengths = pair_lengths(points, network.pairs)
    errors = np.abs(noise.in_spreads(lengths, measured.distances, measured.weights))
    doubtful = few & (network.totals(1.0 * (errors > _SET_ASIDE)) > 0)
    if not doubtful.any():
        return points, kept

    trial, everyone = points.copy(), np.ones(network.n, dtype=bool)
    lenient = Normal(_LENIENT * float(noise.spread(network.typical_length)), 0.0, 1.0)
    positive = network.with_distances(np.maximum(measured.distances, 0.0))
    crowding = Crowding.of(network, points, noise)
    crowding = crowding if network.radio_range else dataclasses.replace(crowding, price=0.0)
    for batch in batches(network, doubtful):
        trial[batch] = places(positive, points, batch, everyone, lenient, crowding).best()
    held = network.held | ~doubtful[:, None]
    trial[held] = points[held]
    rows = np.flatnonzero(doubtful[network.pairs].any(axis=1))
    own = measured.select(rows)
    stiffness, targets = noise.spread(own.distances, own.weights) ** -2, own.distances.copy()
    springs = Springs(own.pairs, stiffness, targets, targets)
    trial = relax([springs], trial, held, steps=_STEPS, tolerance=_TOLERANCE).points

    squares = np.zeros(len(network.pairs))
    squares[rows] = stiffness * (pair_lengths(trial, own.pairs) - targets) ** 2
    restored = doubtful & (network.totals(squares) < _STRONG)
    return np.where(restored[:, None], trial, points), np.asarray(restored[network.pairs].any(axis=1))
