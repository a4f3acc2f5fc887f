"""A layout at a local optimum, and the one rule by which two are compared."""

import dataclasses
from functools import cached_property

import numpy as np

from edmbench.arrays import Bools, Floats
from edmbench.geometry import pair_lengths, procrustes

from ..fitting import fit, judged
from ..limits import Crowding, unmeasured_cost
from ..network import Network
from ..noise import Noise
from .strain import seams, strains

#: Rounds of fitting that bring a start near enough to its optimum to be compared, with one more to learn the
#: noise afresh; and those that follow a repair.
_ROUNDS, _MENDING_ROUNDS = 3, 2
#: A shape is the same if no more than this share of its points is elsewhere.
SHAPE = 0.1
#: A passing fit to exact data leaves no misfit above this share of the typical pair.
_EXACT = 1e-4
#: A point or a part is moved for this gain in log-likelihood. Less is within the slack of a passing fit.
WORTHWHILE = 0.3
#: Seams through a smaller share of the points are local faults, which the repairs mend.
_FOLDED = 5e-4
#: The most that openness counts for, in units of log-likelihood: about as much as one outlier in clean data.
_OPENNESS = 20.0
#: Two layouts give a point the same place within this share of the typical pair or of their own radius,
#: whichever is less, and a spread. A mirror image lies farther off, and a slight bend nearer.
_SAME_OF_PAIR, _SAME_OF_RADIUS = 0.5, 0.1
#: Precise data allow no bend of more than this many spreads.
_SAME_SPREADS = 15.0


@dataclasses.dataclass(frozen=True, eq=False)
class Layout:
    """Points in the anchors' frame, with what they show of the noise and of their own faults."""

    network: Network
    points: Floats
    noise: Noise

    @classmethod
    def settled(cls, network: Network, points: Floats, noise: Noise | None) -> "Layout":
        found = fit(network, points, noise, _ROUNDS + (noise is None), final=False)
        return cls(network, found.points, found.noise)

    def mended(self, points: Floats) -> "Layout":
        """The layout after a repair that has moved a few of its points to these places."""
        found = fit(self.network, points, self.noise, _MENDING_ROUNDS, final=False)
        return Layout(self.network, found.points, found.noise)

    @property
    def anchors(self) -> Floats:
        return self.points[self.network.pinned]

    @cached_property
    def crowding(self) -> Crowding:
        return Crowding.of(self.network, self.points, self.noise)

    @cached_property
    def strained(self) -> Bools:
        return strains(self.network, self.points, self.noise, self.crowding)

    @cached_property
    def seams(self) -> Bools:
        return seams(self.network, self.strained)

    @property
    def is_folded(self) -> bool:
        return bool(self.seams.mean() > _FOLDED)

    @cached_property
    def is_exact(self) -> bool:
        """Whether every pair is met, so that no layout can fit better."""
        network = self.network
        misfits = np.abs(pair_lengths(self.points, network.pairs) - network.measured.distances)
        return bool(misfits.max() < _EXACT * network.typical_length)

    def cost_of(self, points: Floats) -> float:
        """Minus the log-likelihood of any points, under this layout's noise."""
        costs, _ = judged(self.network.measured, pair_lengths(points, self.network.pairs), self.noise)
        crowded = self.crowding.totals(points).sum() / 2
        return float(costs.sum() + crowded) + unmeasured_cost(self.network, points, self.noise)

    def lead_over(self, other: "Layout") -> float:
        """The gain in log-likelihood, under the sharper of the two noise models."""
        judge = min(self, other, key=lambda layout: float(layout.noise.spread(1.0)))
        # Some folds cost nothing, as across a flat hinge. Then the more open layout is the likelier.
        sizes = [np.log(layout.points.var(axis=0).sum() + 1e-30) for layout in (self, other)]
        openness = np.clip(self.network.n * (sizes[0] - sizes[1]), -_OPENNESS, _OPENNESS)
        return judge.cost_of(other.points) - judge.cost_of(self.points) + float(openness)

    def agrees_with(self, other: "Layout") -> bool:
        return self.share_moved_in(other) <= SHAPE

    def share_moved_in(self, other: "Layout") -> float:
        """The share of the free points to which the other layout gives another place."""
        network, free = self.network, ~self.network.pinned
        radius, typical = float(np.sqrt(self.points.var(axis=0).sum())), network.typical_length
        near = min(_SAME_OF_PAIR * typical, _SAME_OF_RADIUS * radius)
        spread = float(self.noise.spread(typical))
        near = min(near + spread, _SAME_SPREADS * spread)

        def gaps(points: Floats) -> Floats:
            return np.linalg.norm(points - self.points, axis=1)

        points = other.points
        if np.count_nonzero(network.pinned) <= network.dim:
            # A second rigid fit, to the half that agrees best, is not drawn off by the rest.
            closest = np.argsort(gaps(procrustes(points, self.points)))[: network.n // 2 + network.dim]
            points = procrustes(points, self.points[closest], on=closest)
        return float(np.mean(gaps(points)[free] > near))
