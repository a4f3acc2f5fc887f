"""How firmly its own pairs fix each point and its delay. It stands in for the inverse of a large matrix."""

import dataclasses
from typing import NamedTuple

import numpy as np

from edmbench.arrays import Bools, Floats, Ints
from edmbench.compiled import kernel

from .bias import Bias
from .network import Network

#: The spreads of the delays that are tried at first, in units of the error with which one is known.
_SPREADS = np.geomspace(0.1, 100, 25)
#: Below this share of that error, delays make no difference.
_LEAST_DELAY_SPREAD = 0.03


class Firmness(NamedTuple):
    #: The log of the factor by which the pairs shrink the room that the points could be in.
    log_shrinkage: float
    #: For each point, the information about its delay that a move of the point could not explain.
    of_delays: Floats

    @classmethod
    def of(cls, network: Network, points: Floats, stiffness: Floats, reach: Floats) -> "Firmness":
        """`reach` is the effect of a unit of delay on each pair."""
        totals, free = network.totals(stiffness), ~network.held
        blocks = _blocks(points, network.pairs, stiffness, reach, totals, network.freedoms, free)
        # Before any reading, a point could be anywhere in the layout.
        room = float(points.var(axis=0).mean()) + 1e-30
        own, across = np.eye(network.dim) + room * blocks[:, :-1, :-1], blocks[:, :-1, -1:]
        own += 1e-12 * room * totals[:, None, None] * np.eye(network.dim) * free[:, None, :]  # Round-off.
        explained = room * np.sum(across * np.linalg.solve(own, across), axis=(1, 2))
        shrinkage = np.linalg.slogdet(own)[1].sum() / 2 * network.unknowns / max(free.sum(), 1)
        return cls(float(shrinkage), np.maximum(blocks[:, -1, -1] - explained, 1e-9 * totals.mean()))

    def likeliest_delays(self, pulls: Floats) -> tuple[float, float]:
        """The spread of delays that best explains the summed pull at each point, and the evidence for it."""
        variances = _SPREADS**2 / np.median(self.of_delays)
        gains = [
            np.sum(pulls**2 / (self.of_delays + 1 / variance) - np.log1p(variance * self.of_delays)) / 2
            for variance in variances
        ]
        return float(np.sqrt(variances[np.argmax(gains)])), float(max(gains))

    def relearned(self, bias: Bias, pulls: Floats) -> tuple[Bias, float]:
        """The bias with the spread of its delays learned anew, and the unknowns that they amount to."""
        if bias.delays is None:
            delays, spread = np.zeros(len(pulls)), self.likeliest_delays(pulls)[0]
            return dataclasses.replace(bias, delays=delays, delay_spread=spread), 0.0
        # MacKay's rule: the squares are shared among as many delays as the data determine.
        determined = float(np.sum(1 - 1 / (1 + bias.delay_spread**2 * self.of_delays)))
        variance = max(
            bias.delays @ bias.delays / determined, _LEAST_DELAY_SPREAD**2 / np.median(self.of_delays)
        )
        return dataclasses.replace(bias, delay_spread=float(np.sqrt(variance))), determined

    def cost_of_delays(self, bias: Bias) -> float:
        if bias.delays is None:
            return 0.0
        variance = bias.delay_spread**2
        return float(np.sum(bias.delays**2 / variance + np.log1p(variance * self.of_delays)) / 2)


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
    """(n, dim + 1, dim + 1): the information about each point's coordinates and its delay."""
    n, dim = points.shape
    blocks, slope = np.zeros((n, dim + 1, dim + 1)), np.empty(dim + 1)
    for k in range(len(pairs)):
        squared = 1e-200
        for a in range(dim):
            squared += (points[pairs[k, 0], a] - points[pairs[k, 1], a]) ** 2
        for side in range(2):
            point, other = pairs[k, side], pairs[k, 1 - side]
            # The pair acts in series with the give of the point at its other end.
            firm = 1 / (
                1 / stiffness[k] + freedoms[other] / max(totals[other] - stiffness[k], 1e-9 * stiffness[k])
            )
            for a in range(dim):
                slope[a] = free[point, a] * (points[point, a] - points[other, a]) / np.sqrt(squared)
            slope[dim] = reach[k]
            for a in range(dim + 1):
                for b in range(dim + 1):
                    blocks[point, a, b] += firm * slope[a] * slope[b]
    return blocks
