"""How firmly its own pairs fix each point and its delay. It stands in for the inverse of a large matrix."""

from typing import NamedTuple

import numpy as np

from edmbench.arrays import Floats, Ints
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
    return _blurs(*_graph(network, points, stiffness, reach), _without_held(network, np.linalg.inv(blocks)))


def _information(network: Network, points: Floats, stiffness: Floats, reach: Floats) -> tuple[Floats, float]:
    """(n, dim + 1, dim + 1), on each point and its delay; and a coordinate's variance before any reading."""
    blocks = _without_held(network, _blocks(*_graph(network, points, stiffness, reach)))
    axes = np.arange(network.dim)
    room = float(points.var(axis=0).mean()) + LEAST_SPREAD**2
    blocks[:, axes, axes] += 1 / room + _ROUND_OFF * blocks[:, axes, axes].sum(axis=1, keepdims=True)
    return blocks, room


def _graph(
    network: Network, points: Floats, stiffness: Floats, reach: Floats
) -> tuple[Floats, Ints, Floats, Floats, Floats, Floats, tuple[int, ...]]:
    """The length of the last item has a kernel compiled for one dimension and unrolled."""
    totals = network.totals(stiffness)
    return points, network.pairs, stiffness, reach, totals, network.freedoms, (0,) * network.dim


def _without_held(network: Network, blocks: Floats) -> Floats:
    """In place: zero the rows and columns of the coordinates that cannot move."""
    points, axes = np.nonzero(network.held)
    blocks[points, axes, :] = blocks[points, :, axes] = 0.0
    return blocks


@kernel
def _blocks(
    points: Floats,
    pairs: Ints,
    stiffness: Floats,
    reach: Floats,
    totals: Floats,
    freedoms: Floats,
    axes: tuple[int, ...],
) -> Floats:
    dim = len(axes)
    blocks, slope = np.zeros((len(points), dim + 1, dim + 1)), np.empty(dim + 1)
    for k in range(len(pairs)):
        i, j = np.uint64(pairs[k, 0]), np.uint64(pairs[k, 1])
        _set_direction(slope, points, i, j, axes)
        # From the other end the slope is reversed, which in its square is as if only the reach were.
        for point, other, sign in ((i, j, 1.0), (j, i, -1.0)):
            slope[dim], firm = sign * reach[k], _in_series(stiffness[k], totals[other], freedoms[other])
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
    axes: tuple[int, ...],
    covariances: Floats,
) -> Floats:
    dim = len(axes)
    blur, slope = np.zeros(len(pairs)), np.empty(dim + 1)
    for k in range(len(pairs)):
        i, j = np.uint64(pairs[k, 0]), np.uint64(pairs[k, 1])
        _set_direction(slope, points, i, j, axes)
        for point, other, sign in ((i, j, 1.0), (j, i, -1.0)):
            slope[dim], variance = sign * reach[k], 0.0
            for a in range(covariances.shape[1]):
                for b in range(covariances.shape[1]):
                    variance += slope[a] * covariances[point, a, b] * slope[b]
            # The pair's own share is taken out again (Sherman & Morrison).
            firm = _in_series(stiffness[k], totals[other], freedoms[other])
            blur[k] += variance / max(1 - firm * variance, _ROUND_OFF)
    return blur


@kernel
def _set_direction(slope: Floats, points: Floats, i: np.uint64, j: np.uint64, axes: tuple[int, ...]) -> None:
    """Begin `slope` with the derivative of a pair's length by the coordinates of i."""
    squared = 1e-200
    for a in range(len(axes)):
        squared += (points[i, a] - points[j, a]) ** 2
    for a in range(len(axes)):
        slope[a] = (points[i, a] - points[j, a]) / np.sqrt(squared)


@kernel
def _in_series(stiffness: float, total: float, freedoms: float) -> float:
    """A pair's stiffness together with the give of the point at its far end, whose pairs have this total."""
    rest = max(total - stiffness, _ROUND_OFF * stiffness)
    return 1 / (1 / stiffness + freedoms / rest)
