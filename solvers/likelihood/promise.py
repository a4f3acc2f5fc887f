"""Quick estimates, from one fit's residuals, of what a richer model would gain in log-likelihood.

They spare well-behaved data the cost of fitting each model in full.
"""

import dataclasses
from functools import cached_property

import numpy as np

from edmbench.arrays import Floats
from edmbench.geometry import pair_lengths

from .bias import Term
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
#: Errors are cut off at this many spreads for their skewness, so that no single one decides it.
_CUT = 4.0
#: A skewed law is considered only if the skewness exceeds this many of its standard errors,
_SKEWED = 1.5
#: and fitted only if, on a sample of this many residuals, it falls at most this far short of the present law.
_SAMPLE = 500
_SHORTFALL = 4.0


@dataclasses.dataclass(frozen=True)
class Promise:
    #: With the fit's bias taken off.
    network: Network
    found: Fit
    lengths: Floats
    stiffness: Floats
    #: The derivative of each reading's log-likelihood by its length.
    pulls: Floats

    @classmethod
    def of(cls, network: Network, found: Fit) -> "Promise":
        network, lengths = found.bias.corrected(network), pair_lengths(found.points, network.pairs)
        springs = scoring_springs(
            network.measured, lengths, found.noise, leverages(network, lengths, found.noise)
        )
        return cls(
            network, found, lengths, springs.stiffness, springs.stiffness * (springs.shortest - lengths)
        )

    def of_term(self, term: Term) -> float:
        """Rao's score test, on the part of the term's effect that no move of the points could mimic."""
        bias = self.found.bias
        if term == "delays":
            reach = bias.reach(self.lengths)
            firmness = Firmness.of(self.network, self.found.points, self.stiffness, reach)
            return firmness.likeliest_delays(self.network.totals(reach * self.pulls))[1]
        effect = self._unmimicked(term)
        for other in bias.terms - {"delays"}:
            effect = self._without(effect, self._unmimicked(other))
        return float((effect @ self.pulls) ** 2 / (2 * self.stiffness @ effect**2 + 1e-300))

    def of_law(self, law: type[Noise]) -> bool:
        """Whether this skewed law might suit the readings better."""
        if not self._is_skewed:
            return False
        measured, noise = self.network.measured, self.found.noise
        lengths, distances = thinned(self.lengths, _SAMPLE), thinned(measured.distances, _SAMPLE)
        weights = np.ones(len(lengths)) if measured.weights is None else thinned(measured.weights, _SAMPLE)

        def cost(start: Noise) -> float:
            learned = learn(start.suited_to(measured.distances), lengths, distances, weights, 0.0)
            verdict, spread = learned.judge(lengths, distances, weights), learned.spread(lengths)
            # The lengths were fitted under another law, so they may all shift together.
            return verdict.cost.sum() - (verdict.score @ spread) ** 2 / (2 * verdict.stiffness @ spread**2)

        return cost(law.unlearned()) < cost(Student.unlearned() if self.found.plain else noise) + _SHORTFALL

    @cached_property
    def _is_skewed(self) -> bool:
        measured, lengths = self.network.measured, thinned(self.lengths)
        weights = None if measured.weights is None else thinned(measured.weights)
        errors = (thinned(measured.distances) - lengths) / self.found.noise.spread(lengths, weights)
        errors = np.clip(errors, -_CUT, _CUT)
        errors -= errors.mean()
        # The second part takes out what the error of the mean adds to the third moment.
        cubes = errors**3 - 3 * errors * errors.var()
        return bool(cubes.sum() > _SKEWED * np.sqrt(6 * len(errors) * errors.var() ** 3))

    def _unmimicked(self, term: Term) -> Floats:
        network, points, bias = self.network, self.found.points, self.found.bias
        effect = bias.with_terms(frozenset([term]), bias.logarithmic).shared_columns(self.lengths)[:, 0]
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

    def _without(self, effect: Floats, other: Floats) -> Floats:
        return effect - other * (self.stiffness @ (effect * other)) / (self.stiffness @ other**2 + 1e-300)
