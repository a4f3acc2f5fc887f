"""The mean of the likely layouts in place of the likeliest one, by expectation propagation (Minka 2001).

Where any path may be blocked, each guess at the clear ones has an optimum of its own, and the best of them
is too sure of itself. So each reading is judged against the length that all the others give its pair, with
the variance of that length added to the noise. Its spring is then set to pull as that blurred law does.
"""

import dataclasses
from typing import NamedTuple

import numpy as np

from edmbench.arrays import Bools, Floats
from edmbench.geometry import pair_lengths

from .bias import Bias
from .firmness import blurs
from .learning import learn
from .network import Network, thinned
from .noise import Noise, Verdict
from .springs import Springs, relax

#: A spring goes this share of the way to its new setting in a round. Whole steps swing to and fro.
_DAMPING = 0.5
#: No spring is softer than this share of a clear reading's, or it would throw its points too far.
_SOFTEST = 0.01
#: A length is blurred by at most this share of the typical one. Beyond that it is not linear in the points.
_VAGUEST = 0.25
#: The spread does not fall below this share of the typical blur.
_FINEST = 0.7
#: The springs hide how unsure it is which readings are clear, where most are not and a point has few.
#: This factor of that doubt was set on simulated networks, so that 95% ellipses hold about that share.
_UNSURE = 1.0
#: At the start each length is doubted by this many mean misfits, so that a wrong one is forgotten.
_DOUBT = 2.0
_START_ROUNDS, _START_STEPS, _START_TOLERANCE = 6, 30, 1e-3


class Sites(NamedTuple):
    """The spring that stands in for each reading."""

    stiffness: Floats
    #: Its length at rest less the reading, so that it follows a change of the bias.
    excess: Floats

    def at_rest(self, network: Network, points: Floats, noise: Noise, moved: Bools) -> "Sites":
        """Springs that take the `moved` points for right, and are stiff for the readings that agree.

        The others stay. Set anew, they would change the evidence of a large network more than the move does.
        """
        measured, lengths = network.measured, pair_lengths(points, network.pairs)
        stiffness = noise.judge(lengths, measured.distances, measured.weights).stiffness
        softest = _SOFTEST / noise.spread(lengths, measured.weights) ** 2
        fresh = Sites(np.maximum(stiffness, softest), lengths - measured.distances)
        return Sites(*np.where(moved[network.pairs].any(axis=1), fresh, self))


def undecided(network: Network, points: Floats, law: Noise, least: float) -> tuple[Floats, Sites]:
    """A start that has made up its mind about no reading: a fit of the law's quantile, and soft springs."""
    readings = network.plausible_distances()
    for _ in range(_START_ROUNDS):
        misfits = readings - pair_lengths(points, network.pairs)
        sizes = np.hypot(misfits, np.median(np.abs(thinned(misfits))) / 2 + least)
        stiffness = np.where(misfits > 0, law.falls_short, 1 - law.falls_short) / sizes
        springs = Springs(network.pairs, stiffness, readings, readings)
        points = relax([springs], points, network.held, steps=_START_STEPS, tolerance=_START_TOLERANCE).points
    lengths = pair_lengths(points, network.pairs)
    doubt = _DOUBT * max(float(np.mean(np.abs(readings - lengths))), least)
    return points, Sites(np.full(len(lengths), doubt**-2), lengths - network.measured.distances)


@dataclasses.dataclass(frozen=True)
class Cavities:
    """What all the other readings say of each pair: that its length is lengths − blur·pulls ± √blur."""

    network: Network
    lengths: Floats
    stiffness: Floats
    pulls: Floats
    blur: Floats

    @classmethod
    def of(cls, network: Network, points: Floats, bias: Bias, sites: Sites) -> "Cavities":
        """The `network` has the bias taken off."""
        lengths = pair_lengths(points, network.pairs)
        pulls = sites.stiffness * (network.measured.distances + sites.excess - lengths)
        blur = np.minimum(
            blurs(network, points, sites.stiffness, bias), (_VAGUEST * network.typical_length) ** 2
        )
        return cls(network, lengths, sites.stiffness, pulls, blur)

    def learned(self, law: Noise) -> Noise:
        """The law under which the other readings foretell each one best."""
        measured = self.network.measured
        lengths = thinned(self.lengths)
        weights = np.ones(len(lengths)) if measured.weights is None else thinned(measured.weights)
        law = law.suited_to(measured.distances)
        blur = thinned(self.blur)
        learned = learn(law, lengths, thinned(self._readings), weights, 0.0, blur)
        # Under the blur, errors far smaller than it cannot be told from none at all.
        least = min(_FINEST * float(np.sqrt(np.median(blur * weights))), float(law.spread(1.0)) or np.inf)
        return learned.widened(max(1.0, least / float(learned.spread(1.0))))

    def sites(self, noise: Noise) -> Sites:
        """The springs for the next round."""
        _, _, score, stiffness = self._blurred(noise)
        stiffness = np.maximum(stiffness, _SOFTEST / self._variances(noise))
        # The length that this reading and the others make likely. It lies no farther off than the reading.
        reach = np.abs(self.network.measured.distances - self.lengths) + np.sqrt(self._variances(noise))
        pulls = score + stiffness * np.clip(self.blur * (score - self.pulls), -reach, reach)
        stiffness = self.stiffness + _DAMPING * (stiffness - self.stiffness)
        pulls = self.pulls + _DAMPING * (pulls - self.pulls)
        return Sites(stiffness, self.lengths + pulls / stiffness - self.network.measured.distances)

    def verdict(self, noise: Noise) -> Verdict:
        """Its costs add up to the evidence as those of a likeliest layout do."""
        cost, inlier, score, _ = self._blurred(noise)
        cost -= (np.log1p(self.stiffness * self.blur) + self.blur * score**2) / 2
        return Verdict(cost, inlier, self.pulls, self.stiffness)

    def information(self, noise: Noise) -> Floats:
        """A reading that may be clear or not adds doubt. That is shared out, as no spring can be negative."""
        variances = self._variances(noise)
        worth = float(self._blurred(noise).stiffness @ variances / (self.stiffness @ variances))
        lost = 1 - float(np.mean(self.stiffness * variances))
        worth /= 1 + _UNSURE * lost**2 * min(float(np.median(self.blur / variances)), 1.0)
        return self.stiffness * np.clip(worth, _SOFTEST, 1.0)

    @property
    def _readings(self) -> Floats:
        """As far from `lengths` as the readings are from what the others foretell."""
        return self.network.measured.distances + self.blur * self.pulls

    def _variances(self, noise: Noise) -> Floats:
        return noise.spread(self.lengths, self.network.measured.weights) ** 2

    def _blurred(self, noise: Noise) -> Verdict:
        own = self._variances(noise)
        errors = noise.errors(self.lengths, self._readings, np.sqrt(own + self.blur))
        regular = (1 - noise.outliers) * errors.density
        density = regular + noise.outliers / noise.longest
        inlier = regular / density
        score = inlier * errors.by_length
        # Blurring obeys the heat equation, so the derivative by the spread gives the second by the length.
        curvature = score**2 - inlier * errors.by_spread / (own + self.blur)
        # The spring that has this curvature in series with the blur. None is stiffer than a clear reading.
        stiffness = curvature / np.maximum(1 - self.blur * curvature, own / (own + self.blur))
        return Verdict(-np.log(density), inlier, score, stiffness)
