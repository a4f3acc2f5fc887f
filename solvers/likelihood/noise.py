"""What every law of errors has in common. The laws themselves lie in laws/.

A pair of length d and weight w has the spread s, where s² = (additive² + multiplicative²·d²)/w. Its reading
follows the law, or with probability `outliers` is uniform up to the longest reading.
"""

import dataclasses
from typing import ClassVar, NamedTuple, Self

import numpy as np

from edmbench.arrays import Floats
from edmbench.compiled import kernel

#: The least spread, in units of the median distance. Data that fit more closely are exact.
LEAST_SPREAD = 1e-10
#: The least share of outliers. Even clean data leave room for one, beyond about six spreads.
RAREST = 1e-7
#: A log-density is cut off here, clear of the subnormal numbers, which are slow.
LEAST_LOG = -200.0
#: An outlier keeps this share of a reading's stiffness, so that no point is left without any.
_SLACK = 1e-9
#: The errors, in spreads, over which the information is summed: fine at the centre and far into the tails.
_GRID = np.sinh(np.linspace(-9.0, 9.0, 721)) / 2
#: The information varies slowly with the length, so it is interpolated between this many.
_NODES = 20


class Errors(NamedTuple):
    """What a law makes of each reading, were it no outlier."""

    density: Floats
    #: The derivatives of the log-density: by the length at a fixed spread, and by the log of the spread.
    by_length: Floats
    by_spread: Floats
    #: The curvature in the length that a scoring step may assume. It is never negative.
    stiffness: Floats


class Verdict(NamedTuple):
    """What the whole model makes of each reading, given its pair's length."""

    #: Minus the log-likelihood.
    cost: Floats
    #: The probability of not being an outlier.
    inlier: Floats
    #: The derivative of the log-likelihood by the length.
    score: Floats
    stiffness: Floats


class Parameter(NamedTuple):
    """A field of a law that is learned, with the value to start from and the range to keep to."""

    name: str
    start: float
    lowest: float
    highest: float
    #: What a unit of it costs in log-likelihood, so that a handful of pairs is not explained away.
    price: float = 0.0


@dataclasses.dataclass(frozen=True)
class Noise:
    """A law of errors with its parameters. A subclass gives `errors`, and `shape` if it has parameters."""

    additive: float
    multiplicative: float
    #: Outliers are uniform on [0, longest].
    longest: float
    _: dataclasses.KW_ONLY
    outliers: float = RAREST

    name: ClassVar[str]
    #: Whether errors, and so biases too, add to the logarithm of a length.
    logarithmic: ClassVar[bool] = False
    #: Whether a fit should average over the likely layouts. The law must be a normal blur of some other.
    averaged: ClassVar[bool] = False
    #: About what share of the readings is shorter than the true length.
    falls_short: ClassVar[float] = 0.5

    @classmethod
    def unlearned(cls) -> Self:
        """The law with no spread yet, for a fit to learn from the start."""
        return cls(0.0, 0.0, 1.0)

    def errors(self, lengths: Floats, distances: Floats, spread: Floats) -> Errors:
        raise NotImplementedError

    def shape(self, absorbed: float, count: int) -> tuple[Parameter, ...]:
        """The law's own parameters, for a fit with `absorbed` unknowns to each of `count` pairs."""
        return ()

    def first_guesses(self, errors: Floats) -> dict[str, float]:
        """Starts for parameters that these errors, in spreads, suggest better than `shape` can."""
        return {}

    @property
    def surcharge(self) -> float:
        """What it pays in log-likelihood, beyond the price of its law, for a shape that mimics others."""
        return 0.0

    def suited_to(self, distances: Floats) -> Self:
        """The law, told what it must know of the readings as a whole."""
        return dataclasses.replace(self, longest=max(float(distances.max()), 1.0))

    def spread(self, lengths: Floats | float, weights: Floats | None = None) -> Floats:
        variance = self.additive**2 + self.multiplicative**2 * np.square(lengths)
        return np.sqrt(variance if weights is None else variance / weights)

    def in_spreads(self, lengths: Floats, distances: Floats, weights: Floats | None) -> Floats:
        """By how many spreads each reading is too long."""
        return (distances - lengths) / self.spread(lengths, weights)

    def floored(self, additive: float) -> Self:
        return self if self.additive >= additive else dataclasses.replace(self, additive=additive)

    def widened(self, factor: float) -> Self:
        return dataclasses.replace(
            self, additive=self.additive * factor, multiplicative=self.multiplicative * factor
        )

    def judge(
        self, lengths: Floats, distances: Floats, weights: Floats | None, leverage: Floats | None = None
    ) -> Verdict:
        """`leverage` is the share of each pair's variance that the fit has absorbed."""
        lengths, spread = standard(lengths), self.spread(lengths, weights)
        errors = self.errors(lengths, distances, spread)
        leverage = np.zeros(len(lengths)) if leverage is None else leverage
        # A law of logarithms has the growth of its spread built in.
        growth = 0.0 if self.logarithmic else (self.multiplicative / max(self.additive, 1e-100)) ** 2
        density, *rest = _with_outliers(
            *errors, lengths, spread, leverage, growth, self.outliers, self.longest
        )
        return Verdict(-np.log(density), *rest)  # NumPy's logarithm is vectorised, and numba's is not.

    def information(self, lengths: Floats, weights: Floats | None) -> Floats:
        """The Fisher information of an inlier about its length: its mean squared score, by quadrature."""
        nodes = np.unique(np.quantile(lengths, np.linspace(0, 1, _NODES)))
        true = np.repeat(nodes, len(_GRID))
        spread = self.spread(true)
        readings = true + spread * np.tile(_GRID, len(nodes))
        mass = self.errors(true, readings, spread).density.reshape(len(nodes), -1) * np.gradient(_GRID)
        scores = (self.judge(true, readings, None).score * spread).reshape(mass.shape)
        per_variance = np.average(scores**2, axis=1, weights=mass)
        return np.interp(lengths, nodes, per_variance) / self.spread(lengths, weights) ** 2


def standard(values: Floats) -> Floats:
    """Contiguous and writable. A kernel would be compiled anew for each other kind of array."""
    return values if values.flags.carray else values.copy()


@kernel
def _with_outliers(
    density: Floats,
    by_length: Floats,
    by_spread: Floats,
    stiffness: Floats,
    lengths: Floats,
    spread: Floats,
    leverage: Floats,
    ratio: float,
    outliers: float,
    longest: float,
) -> tuple[Floats, Floats, Floats, Floats]:
    """The density and the other fields of a `Verdict`. `ratio` is (multiplicative/additive)².

    They are written over the `Errors`, in loops that each touch few enough arrays to be vectorised.
    """
    inlier, growth = np.empty(len(lengths)), np.empty(len(lengths))
    for k in range(len(lengths)):
        regular = (1 - outliers) * density[k]
        density[k] = regular + outliers / longest
        inlier[k] = regular / density[k]
    # The length sets the spread too, at this logarithmic rate. What the fit has absorbed of a pair's
    # variance must not pass for evidence of a shorter pair.
    for k in range(len(lengths)):
        growth[k] = ratio * lengths[k] / (1 + ratio * lengths[k] ** 2)
        by_spread[k] += leverage[k]
    for k in range(len(lengths)):
        by_length[k] = inlier[k] * (by_length[k] + growth[k] * by_spread[k])
    for k in range(len(lengths)):
        curvature = stiffness[k] + growth[k] ** 2 * max(2.0, by_spread[k])
        stiffness[k] = inlier[k] * curvature + _SLACK / spread[k] ** 2
    return density, inlier, by_length, stiffness
