"""Systematic errors: g(reading) = intercept + slope·g(d) + delay_i + delay_j, apart from the noise.

Usually g is the identity, the intercept an offset and the slope a scale. Under a law of logarithms g is the
logarithm: the intercept is then the log of a scale, the slope an exponent, and a delay the log of a gain.
"""

import dataclasses
from collections.abc import Iterator
from typing import Literal

import numpy as np

from edmbench.arrays import Floats, Ints

from .delays import Delays
from .laws.log_normal import softened
from .network import Network

Term = Literal["offset", "scale", "exponent", "delays"]


@dataclasses.dataclass(frozen=True, eq=False)
class Bias:
    """The coefficients of the `terms` are learned, and the others stay neutral."""

    terms: frozenset[Term] = frozenset()
    logarithmic: bool = False
    intercept: float = 0.0
    slope: float = 1.0
    delays: Delays | None = None

    @property
    def possible(self) -> tuple[Term, Term, Term]:
        """The terms that stand for the intercept, the slope and the delays."""
        return ("scale", "exponent", "delays") if self.logarithmic else ("offset", "scale", "delays")

    def with_terms(self, terms: frozenset[Term], logarithmic: bool) -> "Bias":
        """The bias with those of the terms that it can have, which keep their values where they have any."""
        old = self if logarithmic == self.logarithmic else Bias(logarithmic=logarithmic)
        intercept, slope, delays = (term in terms for term in old.possible)
        return Bias(
            terms & set(old.possible),
            logarithmic,
            old.intercept if intercept else 0.0,
            old.slope if slope else 1.0,
            old.delays if delays else None,
        )

    def stretched(self, factor: float) -> "Bias":
        """With a scale that is `factor` times its own. It is not for a law of logarithms."""
        return dataclasses.replace(self, terms=self.terms | {"scale"}, slope=self.slope * factor)

    def linked(self, lengths: Floats) -> Floats:
        """g of the lengths."""
        return np.log(softened(lengths)) if self.logarithmic else lengths

    def reach(self, lengths: Floats) -> Floats:
        """The change in each length that would have the same effect as a unit of the intercept."""
        return (softened(lengths) if self.logarithmic else np.ones(len(lengths))) / self.slope

    def corrected(self, network: Network) -> Network:
        """The network with the bias taken off its distances."""
        if not self.terms:
            return network
        linked = self.linked(network.measured.distances) - self.intercept
        if self.delays is not None:
            linked -= self.delays.values[network.pairs[:, 0]] + self.delays.values[network.pairs[:, 1]]
        linked /= self.slope
        return network.with_distances(np.exp(linked) if self.logarithmic else linked)

    def log_stretch(self, readings: Floats, corrected: Floats) -> float:
        """Σ log(∂reading/∂corrected), by which the readings are less likely than their corrected values."""
        ratios = self.linked(readings) - self.linked(corrected) if self.logarithmic else 0.0
        return float(len(readings) * np.log(self.slope) + np.sum(ratios))

    def effect_of(self, term: Term, lengths: Floats) -> Floats:
        """The `reach` of the intercept or of the slope."""
        return self.reach(lengths) if term == self.possible[0] else self.reach(lengths) * self.linked(lengths)

    def derivatives(self, pairs: Ints, lengths: Floats) -> Iterator[tuple[Ints | int, Floats]]:
        """For each coefficient that a pair feels, its number and its reach. The shared ones come first."""
        shared = [term for term in self.possible[:2] if term in self.terms]
        yield from ((number, self.effect_of(term, lengths)) for number, term in enumerate(shared))
        if self.delays is not None:
            yield from ((len(shared) + end, self.reach(lengths)) for end in pairs.T)

    def lengthening(self, pairs: Ints, lengths: Floats, step: Floats) -> Floats:
        """The change in each length that would have the same effect as this step of the coefficients."""
        parts = (step[numbers] * reach for numbers, reach in self.derivatives(pairs, lengths))
        return sum(parts, np.zeros(len(lengths)))

    def prior(self) -> tuple[Floats, Floats]:
        """For each coefficient: how stiffly it is held to zero, and how far off that is."""
        free = np.zeros(len(self.terms - {"delays"}))
        if self.delays is None:
            return free, free
        return np.append(free, 1 / self.delays.variances), np.append(free, self.delays.values)

    def shared_steps(self, step: Floats) -> Floats:
        """The changes of the intercept and the slope in a step of the coefficients."""
        both, learned = np.zeros(2), [term in self.terms for term in self.possible[:2]]
        both[learned] = step[: sum(learned)]
        return both

    def moved(self, step: Floats) -> "Bias":
        intercept, slope = np.array([self.intercept, self.slope]) + self.shared_steps(step)
        if (delays := self.delays) is not None:
            delays = delays._replace(values=delays.values + step[-len(delays.values) :])
        return dataclasses.replace(self, intercept=float(intercept), slope=float(slope), delays=delays)
