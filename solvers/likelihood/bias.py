"""Systematic errors: g(reading) = intercept + slope·g(d) + delay_i + delay_j, apart from the noise.

Usually g is the identity, the intercept an offset and the slope a scale. Under a law of logarithms g is the
logarithm: the intercept is then the log of a scale, the slope an exponent, and a delay the log of a gain.
"""

import dataclasses
from typing import Literal

import numpy as np
import scipy.sparse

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
            linked -= self.delays.values[network.pairs].sum(axis=1)
        linked /= self.slope
        return network.with_distances(np.exp(linked) if self.logarithmic else linked)

    def log_stretch(self, readings: Floats, corrected: Floats) -> float:
        """Σ log(∂reading/∂corrected), by which the readings are less likely than their corrected values."""
        ratios = self.linked(readings) - self.linked(corrected) if self.logarithmic else 0.0
        return float(len(readings) * np.log(self.slope) + np.sum(ratios))

    def shared_columns(self, lengths: Floats) -> Floats:
        """(pairs, terms): the `reach` of the intercept and of the slope, of those that are learned."""
        reach = self.reach(lengths)
        both = np.column_stack([reach, reach * self.linked(lengths)])
        return both[:, [term in self.terms for term in self.possible[:2]]]

    def columns(self, pairs: Ints, lengths: Floats) -> scipy.sparse.csr_array:
        """The same for every coefficient that is learned: the shared ones, and then the delays."""
        shared = scipy.sparse.csr_array(self.shared_columns(lengths))
        if self.delays is None:
            return shared
        entries = np.repeat(self.reach(lengths), 2), pairs.ravel(), np.arange(0, pairs.size + 1, 2)
        ends = scipy.sparse.csr_array(entries, shape=(len(pairs), len(self.delays.values)))
        return scipy.sparse.hstack([shared, ends], format="csr")

    def prior(self) -> tuple[Floats, Floats]:
        """For each of the `columns`: how stiffly its coefficient is held to zero, and how far off that is."""
        free = np.zeros(len(self.terms - {"delays"}))
        if self.delays is None:
            return free, free
        return np.append(free, 1 / self.delays.variances), np.append(free, self.delays.values)

    def shared_steps(self, step: Floats) -> Floats:
        """The changes of the intercept and the slope in a step along the `columns`."""
        both, learned = np.zeros(2), [term in self.terms for term in self.possible[:2]]
        both[learned] = step[: sum(learned)]
        return both

    def moved(self, step: Floats) -> "Bias":
        intercept, slope = np.array([self.intercept, self.slope]) + self.shared_steps(step)
        if (delays := self.delays) is not None:
            delays = delays._replace(values=delays.values + step[-len(delays.values) :])
        return dataclasses.replace(self, intercept=float(intercept), slope=float(slope), delays=delays)
