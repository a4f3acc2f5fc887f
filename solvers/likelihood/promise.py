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
from .firmness import Firmness
from .fitting import Fit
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
#: The response is found from about this many pairs for each coordinate.
_RESPONSE_PAIRS = 10
#: A rigid network is tested on this many pairs for each coordinate. What needs more hardly moves a point.
_TESTED_PAIRS = 50
#: The lengthening by errors sideways is known only roughly, so a term must stand out at each such multiple.
_SIDEWAYS = np.linspace(0.0, 2.0, 9)
#: Errors are cut off at this many spreads for their skewness, so that no single one decides it.
_CUT = 4.0
#: A skewed law is considered only if the errors lean to the long side by this many standard errors.
_SKEWED = 1.0
#: Errors are plainly lopsided if their skew and their excess of short ones are each so many standard errors.
_LOPSIDED = 2.0
#: Errors below this share of the length are the same in logarithms.
_NARROW = 0.05
#: Laws are compared on a sample of this many residuals.
_SAMPLE = 500
#: A fit under one law hides the evidence for another, by about this much.
_HIDDEN = 8.0
#: With 30 to 80% of the paths blocked, the mean detour is between these multiples of the errors' spread.
_DETOURS = (0.3, 2.5)


@dataclasses.dataclass(frozen=True)
class Promise:
    #: With the fit's bias taken off.
    network: Network
    found: Fit
    lengths: Floats
    stiffness: Floats
    #: The derivative of each reading's log-likelihood by its length.
    pulls: Floats
    #: Whether these are a sample of the pairs that were fitted.
    sampled: bool
    _effects: dict[Term, Floats] = dataclasses.field(default_factory=dict)

    @classmethod
    def of(cls, network: Network, found: Fit) -> "Promise":
        assert found.springs is not None
        network, (_, stiffness, targets, _) = found.bias.corrected(network), found.springs
        if sampled := network.is_rigid:
            rows = np.arange(0, len(targets), network.degrees.min() // (_TESTED_PAIRS * network.dim))
            network = dataclasses.replace(network, measured=network.measured.select(rows))
            stiffness, targets = stiffness[rows], targets[rows]
        lengths = pair_lengths(found.points, network.pairs)
        return cls(network, found, lengths, stiffness, stiffness * (targets - lengths), sampled)

    def of_delays(self) -> float:
        network, reach = self.network, self.found.bias.reach(self.lengths)
        return min(
            Delays.likeliest(network.totals(reach * pulls), self._firmness_of_delays, network.pinned)[1]
            for pulls in (self.pulls, self.pulls + self._sideways_pulls)
        )

    def of_shared(self, terms: frozenset[Term]) -> float:
        """Rao's score test, on the part of the terms' effect that no move of the points could mimic."""
        for term in (terms := terms | self.found.bias.terms - {"delays"}) - self._effects.keys():
            self._effects[term] = self._unmimicked(term)
        effects = np.array([self._effects[term] for term in sorted(terms)])
        inverse = np.linalg.pinv((effects * self.stiffness) @ effects.T)
        scores = effects @ self.pulls + np.outer(_SIDEWAYS, effects @ self._sideways_pulls)
        return float(np.min(np.sum(scores @ inverse * scores, axis=1)) / 2)

    def of_law(self, law: type[Noise]) -> float:
        """What this skewed law would gain. A small network has no bound: its fit is cheap and tells more."""
        measured, noise = self.network.measured, self.found.noise
        if law.logarithmic and noise.spread(1.0) < _NARROW:
            return -np.inf
        if law.logarithmic and noise.averaged:
            return np.inf  # Detours can mimic its skew, and leave residuals that no longer show it.
        if not self._leans_long:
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

    def may_be_detours(self, given: Network) -> bool:
        """Whether the bias lengthens the `given` readings by about as much as they scatter."""
        if not self.found.bias.terms - {"delays"}:
            return False
        corrected = self.found.bias.corrected(given).measured.distances
        excess = np.mean(thinned(given.measured.distances) - thinned(corrected))
        spreads = excess / self.found.noise.spread(thinned(self.lengths)).mean()
        return bool(_DETOURS[0] < spreads < _DETOURS[1])

    @property
    def may_be_centred_detours(self) -> bool:
        """Whether most readings fall short and the rest are far too long, as after a calibration."""
        short = -np.sum(np.sign(self._errors)) / np.sqrt(len(self._errors))
        return bool(min(short, self._skew) > _LOPSIDED)

    @cached_property
    def _leans_long(self) -> bool:
        """Whether the errors are skewed, or the large ones are mostly long."""
        long, short = np.count_nonzero(self._errors > _CUT), np.count_nonzero(self._errors < -_CUT)
        # The fit of a small network absorbs most of a skew.
        least = _SKEWED * (len(self._errors) > _SAMPLE)
        return bool(self._skew > least or long - short > _SKEWED * np.sqrt(long + short))

    @cached_property
    def _errors(self) -> Floats:
        """A sample of them, in spreads."""
        measured, lengths = self.network.measured, thinned(self.lengths)
        weights = None if measured.weights is None else thinned(measured.weights)
        return self.found.noise.in_spreads(lengths, thinned(measured.distances), weights)

    @cached_property
    def _skew(self) -> float:
        """The errors' skewness, in its standard errors."""
        errors = np.clip(self._errors, -_CUT, _CUT)
        errors -= errors.mean()
        return float(np.sum(errors**3) / (np.sqrt(6 * len(errors) * errors.var() ** 3) or 1.0))

    @property
    def _firmness_of_delays(self) -> Floats:
        """The points have not moved to suit a sample, so none of its pulls is explained away."""
        reach = self.found.bias.reach(self.lengths)
        return self.network.totals(reach**2 * self.stiffness) if self.sampled else self._firmness.of_delays

    @cached_property
    def _firmness(self) -> Firmness:
        return Firmness.of(
            self.network, self.found.points, self.stiffness, self.found.bias.reach(self.lengths)
        )

    @cached_property
    def _sideways_pulls(self) -> Floats:
        """Errors of its points across a pair make its fitted length too long, which no term should mend."""
        variances, pairs = self._firmness.variances, self.network.pairs
        across = variances[pairs[:, 0]] + variances[pairs[:, 1]]
        lengthening = np.sqrt(self.lengths**2 + across) - self.lengths
        return np.minimum(self.stiffness * lengthening, np.sqrt(self.stiffness))

    def _unmimicked(self, term: Term) -> Floats:
        network, points, bias = self.network, self.found.points, self.found.bias
        effect = bias.with_terms(frozenset([term]), bias.logarithmic).effect_of(term, self.lengths)
        # A sample of a crowded point's pairs shows how it would move.
        rows = slice(None, None, max(1, len(effect) // (_RESPONSE_PAIRS * network.n * network.dim)))
        pairs, stiffness = network.pairs[rows].copy(), self.stiffness[rows].copy()
        pairs.setflags(write=False)
        lengths, targets = self.lengths[rows], self.lengths[rows] + _SLIGHT * effect[rows]
        # Most of it is mimicked by a dilation, which small steps would take long to find.
        free = network.freedoms == network.dim
        inner = stiffness * (free[pairs[:, 0]] & free[pairs[:, 1]])
        growth = inner @ (effect[rows] * lengths) / (inner @ lengths**2 + 1e-300)
        start = points + _SLIGHT * growth * (points - points.mean(axis=0)) * ~network.held
        springs = Springs(pairs, stiffness, targets, targets)
        moved = relax([springs], start, network.held, steps=_RESPONSE_STEPS, tolerance=_RESPONSE_TOLERANCE)
        return effect - (pair_lengths(moved.points, network.pairs) - self.lengths) / _SLIGHT
