"""Blocked paths: reading = d + s·ε, plus with probability `blocked` an exponential detour of mean μ.

With r = reading − d and N the normal density of spread s, a blocked path has the density
G(r) = exp(s²/2μ² − r/μ)·Φ(r/s − s/μ)/μ, whose derivative is (N − G)/μ.
"""

import dataclasses

import numpy as np
from scipy.special import log_ndtr

from edmbench.arrays import Floats

from ..noise import LEAST_LOG, Errors, Noise, Parameter

#: A mean detour below this many spreads could not be told from an offset.
_SHORTEST_DETOUR = 1.0
#: Some paths must be clear, or nothing would show where the detours begin.
_MOST_BLOCKED = 0.9
#: A blocked path still says that its pair is no longer than read, which is worth about this much.
_BLOCKED_WORTH = 0.15


@dataclasses.dataclass(frozen=True)
class OneSided(Noise):
    blocked: float = 0.3
    #: The log of μ at unit length, and the share of that μ which is in proportion to the length.
    log_detour: float = -2.0
    proportional: float = 0.5

    name = "one_sided"

    def shape(self, absorbed: float) -> tuple[Parameter, ...]:
        shortest = float(np.log(_SHORTEST_DETOUR * self.spread(1.0)))
        return (
            Parameter("blocked", 0.4, 0.01, _MOST_BLOCKED),
            Parameter("log_detour", shortest + 1, shortest, max(shortest, 0.0) + 1),
            Parameter("proportional", 0.3, 0.0, 0.9),
        )

    def sharp_share(self) -> float:
        return 1 - (1 - _BLOCKED_WORTH) * self.blocked

    def detour(self, lengths: Floats) -> Floats:
        return np.exp(self.log_detour) * (1 + self.proportional * (lengths - 1))

    def errors(self, lengths: Floats, distances: Floats, spread: Floats) -> Errors:
        error = (distances - lengths) / spread
        rate = np.minimum(spread / self.detour(lengths), 1 / _SHORTEST_DETOUR)
        # N and G in units of the spread, and their first two derivatives by the error.
        normal = np.exp(np.maximum(-(error**2) / 2, LEAST_LOG)) / np.sqrt(2 * np.pi)
        late = rate * np.exp(np.maximum(rate * (rate / 2 - error) + log_ndtr(error - rate), LEAST_LOG))
        late_slope = rate * (normal - late)
        late_bend = -rate * (error * normal + late_slope)
        clear = (1 - self.blocked) * normal
        density = clear + self.blocked * late
        slope = self.blocked * late_slope - error * clear
        # Blurring obeys the heat equation, so the derivative by the log of the spread is the second one.
        bend = self.blocked * late_bend + (error**2 - 1) * clear
        # A long detour pulls with a constant force, as a spring would that is stretched by all of it.
        late_stiffness = np.maximum(
            late_slope**2 / late - late_bend, late * rate / (np.abs(error) + 1 / rate)
        )
        stiffness = (clear + self.blocked * np.minimum(late_stiffness, late)) / density
        return Errors(density / spread, -slope / (density * spread), bend / density, stiffness / spread**2)
