"""Quick estimates, from one fit's residuals, of what a richer model would gain in log-likelihood.

They spare well-behaved data the cost of fitting each model in full.
"""

import dataclasses
from functools import cached_property

import numpy as np

from edmbench.arrays import Floats
from edmbench.geometry import pair_lengths

from .bias import Term
from .delays import Delays
from .estimation import leverages
from .firmness import Firmness
from .fitting import Fit, scoring_springs
from .laws import Student
from .learning import learn
from .network import Network, thinned
from .noise import Noise
from .springs import Springs, relax

#: A layout's response to a term is taken for a change this slight, so that it is linear.
_SLIGHT = 1e-4
#: An unfinished response still gives a valid test, if a weaker one.
_RESPONSE_STEPS = 12
_RESPONSE_TOLERANCE = 0.01
#: Pairs below about this share of the typical length have no say in the test of a term.
_SHORT = 0.4
#: Errors are cut off at this many spreads for their skewness, so that no single one decides it.
_CUT = 4.0
#: A skewed law is considered only if the errors lean to the long side by this many standard errors.
_SKEWED = 1.0
#: Errors below this share of the length are the same in logarithms.
_NARROW = 0.05
#: Laws are compared on a sample of this many residuals.
_SAMPLE = 500
#: A fit under one law hides the evidence for another, by about this much.
_HIDDEN = 8.0


@dataclasses.dataclass(frozen=True)
class Promise:
    #: With the fit's bias taken off.
    network: Network
    found: Fit
    lengths: Floats
    stiffness: Floats
    #: The derivative of each reading's log-likelihood by its length.
    pulls: Floats
    _effects: dict[Term, Floats] = dataclasses.field(default_factory=dict)

    @classmethod
    def of(cls, network: Network, found: Fit) -> "Promise":
        network, lengths = found.bias.corrected(network), pair_lengths(found.points, network.pairs)
        if found.sites is not None:
            verdict = found.verdict(network)
            return cls(network, found, lengths, verdict.stiffness, verdict.score)
        springs = scoring_springs(
            network.measured, lengths, found.noise, leverages(network, lengths, found.noise, found.spent)
        )
        return cls(
            network, found, lengths, springs.stiffness, springs.stiffness * (springs.shortest - lengths)
        )

    def of_delays(self) -> float:
        reach = self.found.bias.reach(self.lengths)
        firmness = Firmness.of(self.network, self.found.points, self.stiffness, reach)
        return Delays.likeliest(
            self.network.totals(reach * self.pulls), firmness.of_delays, self.network.pinned
        )[1]

    def of_shared(self, terms: frozenset[Term]) -> float:
        """Rao's score test, on the part of the terms' effect that no move of the points could mimic."""
        for term in (terms := terms | self.found.bias.terms - {"delays"}) - self._effects.keys():
            self._effects[term] = self._unmimicked(term)
        effects = np.array([self._effects[term] for term in sorted(terms)])
        scores = effects @ self.pulls
        return float(scores @ np.linalg.lstsq((effects * self.stiffness) @ effects.T, scores)[0] / 2)

    def of_law(self, law: type[Noise]) -> float:
        """What this skewed law would gain. A small network has no bound: its fit is cheap and tells more."""
        measured, noise = self.network.measured, self.found.noise
        if not self._leans_long or (law.logarithmic and noise.spread(1.0) < _NARROW):
            return -np.inf
        if len(self.lengths) <= _SAMPLE:
            return np.inf
        lengths, distances = thinned(self.lengths, _SAMPLE), thinned(measured.distances, _SAMPLE)
        weights = np.ones(len(lengths)) if measured.weights is None else thinned(measured.weights, _SAMPLE)

        def cost(start: Noise) -> float:
            learned = learn(start.suited_to(measured.distances), lengths, distances, weights, 0.0)
            verdict, spread = learned.judge(lengths, distances, weights), learned.spread(lengths)
            # The lengths were fitted under another law, so they may all shift together.
            return verdict.cost.sum() - (verdict.score @ spread) ** 2 / (2 * verdict.stiffness @ spread**2)

        gain = cost(Student.unlearned() if self.found.plain else noise) - cost(law.unlearned())
        return gain * len(self.lengths) / len(lengths) + _HIDDEN

    @cached_property
    def _leans_long(self) -> bool:
        """Whether the errors are skewed, or the large ones are mostly long."""
        measured, lengths = self.network.measured, thinned(self.lengths)
        weights = None if measured.weights is None else thinned(measured.weights)
        errors = (thinned(measured.distances) - lengths) / self.found.noise.spread(lengths, weights)
        long, short = np.count_nonzero(errors > _CUT), np.count_nonzero(errors < -_CUT)
        errors = np.clip(errors, -_CUT, _CUT)
        errors -= errors.mean()
        skewed = np.sum(errors**3) > _SKEWED * np.sqrt(6 * len(errors) * errors.var() ** 3)
        return bool(skewed or long - short > _SKEWED * np.sqrt(long + short))

    def _unmimicked(self, term: Term) -> Floats:
        network, points, bias = self.network, self.found.points, self.found.bias
        effect = bias.with_terms(frozenset([term]), bias.logarithmic).shared_columns(self.lengths)[:, 0]
        # Short pairs weigh most, and their fitted lengths are too long by their points' errors sideways.
        effect *= 1 - np.exp(-((self.lengths / (_SHORT * network.typical_length)) ** 2))
        # Most of it is mimicked by a dilation, which small steps would take long to find.
        dilation = _SLIGHT * (points - points.mean(axis=0)) * ~network.held
        stretch = pair_lengths(points + dilation, network.pairs) - self.lengths
        inner = (
            self.stiffness * (stretch > 0) * np.isclose(stretch, _SLIGHT * self.lengths, rtol=1e-3, atol=0)
        )
        start = points + dilation * (inner @ (effect * self.lengths)) / (inner @ self.lengths**2 + 1e-300)
        targets = self.lengths + _SLIGHT * effect
        springs = Springs(network.pairs, self.stiffness, targets, targets)
        moved = relax(
            [springs], start, network.held, steps=_RESPONSE_STEPS, tolerance=_RESPONSE_TOLERANCE
        ).points
        return (targets - pair_lengths(moved, network.pairs)) / _SLIGHT
