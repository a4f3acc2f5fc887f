"""Ranges from signal strength: log(reading + c) = log(d + c) + σ·ε, with ε normal and σ = multiplicative/√w.

The near field c is the length below which errors stop shrinking.
"""

import dataclasses
from typing import Self

import numpy as np

from edmbench.arrays import Floats

from ..noise import LEAST_LOG, Errors, Noise, Parameter

#: The near field lies between these shares of the median distance. A longer one leaves hardly any skew.
_NEAREST, _FARTHEST = 0.02, 1.0


def softened(lengths: Floats | float) -> Floats:
    """The lengths, with those near or below zero raised so that their logarithms are finite."""
    return np.hypot(np.maximum(lengths, 0.0), _NEAREST)


@dataclasses.dataclass(frozen=True)
class LogNormal(Noise):
    near_field: float = _NEAREST

    name = "log_normal"
    logarithmic = True

    def shape(self, absorbed: float, count: int) -> tuple[Parameter, ...]:
        return (Parameter("near_field", 0.1, _NEAREST, _FARTHEST),)

    def spread(self, lengths: Floats | float, weights: Floats | None = None) -> Floats:
        # At unit length it is `multiplicative` whatever the near field, so the two are learned apart.
        spread = self.multiplicative * np.add(lengths, self.near_field) / (1 + self.near_field)
        return spread if weights is None else spread / np.sqrt(weights)

    def floored(self, additive: float) -> Self:
        return dataclasses.replace(self, additive=0.0, multiplicative=max(self.multiplicative, additive))

    def errors(self, lengths: Floats, distances: Floats, spread: Floats) -> Errors:
        length, reading = lengths + self.near_field, np.maximum(distances + self.near_field, 1e-100)
        sigma = spread / length
        error = np.log(reading / length) / sigma
        density = np.exp(np.maximum(-(error**2) / 2 - np.log(reading), LEAST_LOG)) / (
            np.sqrt(2 * np.pi) * sigma
        )
        # A pair far shorter than its reading pulls harder than a spring of the mean stiffness would.
        stiffness = (1 + np.maximum(sigma * error, 0.0)) / spread**2
        return Errors(density, error / spread, error**2 - 1, stiffness)

    def information(self, lengths: Floats, weights: Floats | None) -> Floats:
        return self.spread(lengths, weights) ** -2
