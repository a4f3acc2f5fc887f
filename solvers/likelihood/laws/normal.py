"""Least squares: reading = d + s·ε with ε normal, one spread at every length, and no outliers."""

import dataclasses

import numpy as np

from edmbench.arrays import Floats

from ..noise import Noise, Verdict


@dataclasses.dataclass(frozen=True)
class Normal(Noise):
    name = "normal"

    def judge(
        self, lengths: Floats, distances: Floats, weights: Floats | None, leverage: Floats | None = None
    ) -> Verdict:
        stiffness, misfit = self.information(lengths, weights), distances - lengths
        cost = (stiffness * misfit**2 - np.log(stiffness / (2 * np.pi))) / 2
        return Verdict(cost, np.ones(len(lengths)), stiffness * misfit, stiffness)

    def information(self, lengths: Floats, weights: Floats | None) -> Floats:
        return np.full(len(lengths), self.additive**-2) if weights is None else weights / self.additive**2
