"""How firmly its own pairs fix each point and its delay. It stands in for the inverse of a large matrix."""

from typing import NamedTuple

import numpy as np

from edmbench.arrays import Bools, Floats, Ints
from edmbench.compiled import kernel
from edmbench.geometry import pair_lengths

from .bias import Bias
from .network import Network
from .noise import LEAST_SPREAD

_ROUND_OFF = 1e-9


class Firmness(NamedTuple):
    #: The log of the factor by which the pairs shrink the room that the points could be in.
    log_shrinkage: float
    #: For each point, the information about its delay that a move of the point could not explain.
    of_delays: Floats
    #: For each point, its mean squared error among its neighbours.
    variances: Floats

    @classmethod
    def of(cls, network: Network, points: Floats, stiffness: Floats, reach: Floats) -> "Firmness":
        """`reach` is the effect of a unit of delay on each pair."""
        blocks, room = _information(network, points, stiffness, reach)
        own, across = room * blocks[:, :-1, :-1], blocks[:, :-1, -1:]
        covariances = room * np.linalg.inv(own)
        explained = np.sum(across * (covariances @ across), axis=(1, 2))
        shrinkage = np.linalg.slogdet(own)[1].sum() / 2 * network.unknowns / max(network.freedoms.sum(), 1)
        of_delays = np.maximum(blocks[:, -1, -1] - explained, _ROUND_OFF * stiffness.mean())
        return cls(float(shrinkage), of_delays, np.einsum("naa,na->n", covariances, ~network.held))


def blurs(network: Network, points: Floats, stiffness: Floats, bias: Bias) -> Floats:
    """The variance with which the other pairs at its two ends fix each pair's length."""
    reach = bias.reach(pair_lengths(points, network.pairs))
    blocks, _ = _information(network, points, stiffness, reach)
    if bias.delays is None:
        blocks, reach = blocks[:, :-1, :-1], 0 * reach
    else:
        blocks[:, -1, -1] += bias.delays.variances**-1
    return _blurs(*_graph(network, points, stiffness, reach), np.linalg.inv(blocks))


def _information(network: Network, points: Floats, stiffness: Floats, reach: Floats) -> tuple[Floats, float]:
    """(n, dim + 1, dim + 1), on each point and its delay; and a coordinate's variance before any reading."""
    blocks, axes = _blocks(*_graph(network, points, stiffness, reach)), np.arange(network.dim)
    room = float(points.var(axis=0).mean()) + LEAST_SPREAD**2
    blocks[:, axes, axes] += 1 / room + _ROUND_OFF * blocks[:, axes, axes].sum(axis=1, keepdims=True)
    return blocks, room


def _graph(
    network: Network, points: Floats, stiffness: Floats, reach: Floats
) -> tuple[Floats, Ints, Floats, Floats, Floats, Floats, Bools]:
    return points, network.pairs, stiffness, reach, network.totals(stiffness), network.freedoms, ~network.held


@kernel
def _blocks(
    points: Floats,
    pairs: Ints,
    stiffness: Floats,
    reach: Floats,
    totals: Floats,
    freedoms: Floats,
    free: Bools,
) -> Floats:
    n, dim = points.shape
    blocks, slope = np.zeros((n, dim + 1, dim + 1)), np.empty(dim + 1)
    for k in range(len(pairs)):
        for side in range(2):
            point, other = pairs[k, side], pairs[k, 1 - side]
            firm = _in_series(stiffness[k], totals[other], freedoms[other])
            _set_slope(slope, points, point, other, free, reach[k])
            for a in range(dim + 1):
                for b in range(dim + 1):
                    blocks[point, a, b] += firm * slope[a] * slope[b]
    return blocks


@kernel
def _blurs(
    points: Floats,
    pairs: Ints,
    stiffness: Floats,
    reach: Floats,
    totals: Floats,
    freedoms: Floats,
    free: Bools,
    covariances: Floats,
) -> Floats:
    blur, slope = np.zeros(len(pairs)), np.empty(points.shape[1] + 1)
    for k in range(len(pairs)):
        for side in range(2):
            point, other = pairs[k, side], pairs[k, 1 - side]
            _set_slope(slope, points, point, other, free, reach[k])
            variance = 0.0
            for a in range(covariances.shape[1]):
                for b in range(covariances.shape[1]):
                    variance += slope[a] * covariances[point, a, b] * slope[b]
            # The pair's own share is taken out again (Sherman & Morrison).
            firm = _in_series(stiffness[k], totals[other], freedoms[other])
            blur[k] += variance / max(1 - firm * variance, _ROUND_OFF)
    return blur


@kernel
def _in_series(stiffness: float, total: float, freedoms: float) -> float:
    """A pair's stiffness together with the give of the point at its far end, whose pairs have this total."""
    return 1 / (1 / stiffness + freedoms / max(total - stiffness, _ROUND_OFF * stiffness))


@kernel
def _set_slope(slope: Floats, points: Floats, point: int, other: int, free: Bools, reach: float) -> None:
    """The derivative of a pair's length by the free coordinates of one end, and by that end's delay."""
    squared = 1e-200
    for a in range(points.shape[1]):
        slope[a] = points[point, a] - points[other, a]
        squared += slope[a] ** 2
    shrink = 1 / np.sqrt(squared)
    for a in range(points.shape[1]):
        slope[a] *= shrink * free[point, a]
    slope[-1] = reach
