"""Ranges from signal strength: log(reading) = log(d) + σ·ε, with ε normal and σ = multiplicative/√w."""

import dataclasses
from typing import Self

import numpy as np

from edmbench.arrays import Floats

from ..noise import LEAST_LOG, Errors, Noise

#: Lengths count as no shorter than about this share of the median, which keeps their logarithms finite.
NEAR_FIELD = 0.02


def softened(lengths: Floats | float) -> Floats:
    return np.hypot(np.maximum(lengths, 0.0), NEAR_FIELD)


@dataclasses.dataclass(frozen=True)
class LogNormal(Noise):
    name = "log_normal"
    logarithmic = True

    def spread(self, lengths: Floats | float, weights: Floats | None = None) -> Floats:
        return self.multiplicative * softened(lengths) / (1.0 if weights is None else np.sqrt(weights))

    def floored(self, additive: float) -> Self:
        return dataclasses.replace(self, additive=0.0, multiplicative=max(self.multiplicative, additive))

    def errors(self, lengths: Floats, distances: Floats, spread: Floats) -> Errors:
        length, reading = softened(lengths), softened(distances)
        sigma = spread / length
        error = np.log(reading / length) / sigma
        density = np.exp(np.maximum(-(error**2) / 2, LEAST_LOG)) / (np.sqrt(2 * np.pi) * sigma * reading)
        # A pair far shorter than its reading pulls harder than a spring of the mean stiffness would.
        stiffness = (1 + np.maximum(sigma * error, 0.0)) / spread**2
        return Errors(density, error * lengths / (length * spread), error**2 - 1, stiffness)

    def information(self, lengths: Floats, weights: Floats | None) -> Floats:
        return self.spread(lengths, weights) ** -2
