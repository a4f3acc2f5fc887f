"""Blocked paths: reading = d + s·ε, plus with probability `blocked` a detour of mean μ.

With r = reading − d and N the normal density of spread s, an exponential detour gives the density
G(r) = exp(s²/2μ² − r/μ)·Φ(r/s − s/μ)/μ, whose derivative is (N − G)/μ. A share `peaked` of the detours is
normal about μ instead, as behind walls of one kind.
"""

import dataclasses

import numpy as np
from scipy.special import log_ndtr

from edmbench.arrays import Floats

from ..noise import LEAST_LOG, Errors, Noise, Parameter

#: A mean detour below this many spreads would only mimic an offset, or any slight skew.
_SHORTEST_DETOUR = 2.0
#: A reading that is long by this many spreads has hardly come by a clear path.
_LATE = 4.0
#: Some paths must be clear, or nothing would show where the detours begin.
_MOST_BLOCKED = 0.9
#: With few pairs, a narrow error and more short detours would explain as much as a wider error.
_BLOCKED_PRICE = 5.0
#: With more than this share blocked, a shrunken layout can mimic any skewed law, so the excess pays this.
_MIMICS, _MIMIC_PRICE = 0.7, 100.0
#: Beyond this s/μ, G is N to within round-off of its formula.
_STEEPEST = 100.0
#: The peak's standard deviation as a share of μ. A wider one would reach below the true length.
_PEAK_WIDTH = 0.4
#: Some of the exponential always stays, for the long detours. A peak can mimic an offset, so it pays.
_MOST_PEAKED, _PEAKED_PRICE = 0.95, 6.0


@dataclasses.dataclass(frozen=True)
class OneSided(Noise):
    blocked: float = 0.4
    #: The log of μ at unit length, and the share of that μ which is in proportion to the length.
    log_detour: float = -1.0
    proportional: float = 0.3
    peaked: float = 0.0

    name = "one_sided"
    averaged = True
    falls_short = 0.15

    def shape(self, absorbed: float, count: int) -> tuple[Parameter, ...]:
        shortest = float(np.log(_SHORTEST_DETOUR * self.spread(1.0)))
        return (
            Parameter("blocked", 0.4, 0.01, _MOST_BLOCKED, _BLOCKED_PRICE),
            Parameter("log_detour", shortest + 0.5, shortest, max(shortest, 0.0) + 1),
            Parameter("proportional", 0.3, 0.0, 0.9),
            Parameter("peaked", 0.1, 0.0, _MOST_PEAKED, _PEAKED_PRICE),
        )

    def first_guesses(self, errors: Floats) -> dict[str, float]:
        """From too short a start, long detours would pass for outliers, and nothing would draw μ out."""
        late = errors[errors > _LATE] - _LATE
        if not len(late) or (usual := np.median(late)) < _LATE:
            return {}
        return {"log_detour": float(np.log(usual * self.spread(1.0)))}

    @property
    def surcharge(self) -> float:
        return _PEAKED_PRICE * self.peaked + _MIMIC_PRICE * max(self.blocked - _MIMICS, 0.0)

    def detour(self, lengths: Floats) -> Floats:
        return np.exp(self.log_detour) * (1 + self.proportional * (lengths - 1))

    def errors(self, lengths: Floats, distances: Floats, spread: Floats) -> Errors:
        error, rate = (distances - lengths) / spread, np.minimum(spread / self.detour(lengths), _STEEPEST)
        # N and G in units of the spread, and their first two derivatives by the error.
        normal = np.exp(np.maximum(-(error**2) / 2, LEAST_LOG)) / np.sqrt(2 * np.pi)
        late = rate * np.exp(np.maximum(rate * (rate / 2 - error) + log_ndtr(error - rate), LEAST_LOG))
        late_slope = rate * (normal - late)
        late_bend = -rate * (error * normal + late_slope)
        # The peak, which the noise widens.
        variance = 1 + (_PEAK_WIDTH / rate) ** 2
        off_peak = (error - 1 / rate) / variance
        peak = np.exp(np.maximum(-(off_peak**2) * variance / 2, LEAST_LOG)) / np.sqrt(2 * np.pi * variance)
        clear, peak = (1 - self.blocked) * normal, self.blocked * self.peaked * peak
        tailed = self.blocked * (1 - self.peaked)
        density = clear + tailed * late + peak
        slope = tailed * late_slope - error * clear - off_peak * peak
        bend = tailed * late_bend + (error**2 - 1) * clear + (off_peak**2 - 1 / variance) * peak
        # A long detour pulls with a constant force, as a spring would that is stretched by all of it.
        stiffness = (clear + tailed * late / (1 + np.maximum(error, 0.0) / rate) + peak / variance) / density
        return Errors(density / spread, -slope / (density * spread), bend / density, stiffness / spread**2)
