"""What is known besides the distances: their bounds, and that unmeasured pairs tend to lie far apart."""

import dataclasses

import numpy as np
from scipy.spatial import KDTree

from edmbench.arrays import Floats, Ints
from edmbench.geometry import pair_lengths
from edmbench.measurements import PairList

from .network import Network, point_totals, thinned
from .noise import Noise
from .springs import Springs
from .threads import in_parallel, parts

#: How much stiffer than a measurement of the same length a bound or the radio range is.
WALL = 4.0
#: The most that one unmeasured pair within reach counts against a layout, in units of log-likelihood.
_SURPRISE = 3.0
#: A broken bound costs at most this much log-likelihood, about as much as an outlier in clean data.
_DEAREST_BREACH = 20.0
#: An interval fixes a length at best this share of the noise's variance, or its spring would be too stiff.
_NARROWEST = 0.05
#: A pair can come to touch the radio range from half a spread away, or from this share of the range.
_RANGE_MARGIN = 0.1
#: A layout with more near pairs than this many for each measured one, and a few, has collapsed. Listing them
#: would take quadratic time.
_MOST_STRANGERS, _FEW_STRANGERS = 4, 100_000


def bound_springs(measured: PairList, noise: Noise, firmness: float = WALL) -> list[Springs]:
    """A wall at each bound, and a pull to the middle of an interval that is narrower than the noise."""
    if measured.lower is None or measured.upper is None:
        return []
    lower, upper = measured.lower.copy(), measured.upper.copy()
    precision = noise.spread(measured.distances, measured.weights) ** -2
    # A length that is uniform on the interval has the variance width²/12.
    narrow = np.maximum(1 / ((upper - lower) ** 2 / 12 + _NARROWEST / precision) - precision, 0.0)
    middle = np.where(narrow > 0, (lower + upper) / 2, 0.0)
    return [
        Springs(measured.pairs, narrow, middle, middle),
        Springs(measured.pairs, firmness * (precision + narrow), lower, upper),
    ]


def apart_springs(network: Network, noise: Noise, firmness: float = 1.0) -> list[Springs]:
    """A wall for each pair with a lower bound alone, by default as stiff as a reading of that bound."""
    if (apart := network.apart) is None:
        return []
    stiffness = firmness / noise.spread(apart.lower) ** 2
    return [Springs(apart.pairs, stiffness, apart.lower.copy(), apart.upper.copy())]


def unmeasured_cost(network: Network, points: Floats, noise: Noise) -> float:
    """What the pairs with a lower bound alone count against a layout."""
    return sum(
        float(breach_costs(wall, pair_lengths(points, wall.pairs)).sum())
        for wall in apart_springs(network, noise)
    )


def breach_costs(wall: Springs, lengths: Floats) -> Floats:
    breach = lengths - np.clip(lengths, wall.shortest, wall.longest)
    return np.minimum(wall.stiffness * breach**2 / 2, _DEAREST_BREACH)


def range_springs(network: Network, points: Floats, noise: Noise) -> list[Springs]:
    """Walls that keep measured pairs within the radio range and the others beyond it."""
    if (reach := network.radio_range) is None:
        return []
    spread = float(noise.spread(reach))
    # Only the pairs near a wall can come to touch it.
    margin = min(spread / 2, _RANGE_MARGIN * reach)
    long = network.pairs.compress(pair_lengths(points, network.pairs) > reach - margin, axis=0)
    groups = [(long, 0.0, reach), (strangers(network, points, reach + margin), reach, np.inf)]
    springs = []
    for pairs, shortest, longest in groups:
        lengths = pair_lengths(points, pairs)
        # A wall yields to a gross breach, which is a fold for the repair to undo or a range that is untrue.
        breach = (lengths - np.clip(lengths, shortest, longest)) / spread
        stiffness = WALL / spread**2 / (1 + WALL * breach**2)
        pairs.setflags(write=False)
        springs.append(Springs(pairs, stiffness, np.full(len(pairs), shortest), np.full(len(pairs), longest)))
    return springs


def strangers(network: Network, points: Floats, reach: float) -> Ints:
    """The unmeasured pairs within `reach`, but for those of two anchors; none if they are far too many."""
    n, count = network.n, len(network.pairs)
    none = np.empty((0, 2), dtype=np.int32)
    if count == n * (n - 1) // 2:
        return none
    # Slabs across the widest axis are searched side by side. Each overlaps the next by the reach.
    along = points[:, np.ptp(thinned(points), axis=0).argmax()]
    slabs = len(parts(count))
    inner = np.quantile(thinned(along), np.arange(1, slabs) / slabs) if slabs > 1 else ()
    cuts = [-np.inf, *inner, np.inf]

    def of_slab(slab: int) -> Ints | None:
        members = np.flatnonzero((along >= cuts[slab]) & (along < cuts[slab + 1] + reach)).astype(np.int32)
        if not len(members):
            return none
        tree = KDTree(points[members], balanced_tree=False, compact_nodes=False)
        if _mean_crowd(tree, tree.data, reach) * n / 2 > _MOST_STRANGERS * count + _FEW_STRANGERS:
            return None
        pairs = members.take(tree.query_pairs(reach, output_type="ndarray"))
        pairs = pairs.compress(~network.is_measured(pairs), axis=0)
        own = np.minimum(along[pairs[:, 0]], along[pairs[:, 1]]) < cuts[slab + 1]
        return pairs[own & ~(network.pinned[pairs[:, 0]] & network.pinned[pairs[:, 1]])]

    found = [pairs for pairs in in_parallel(of_slab, range(slabs)) if pairs is not None]
    return np.concatenate(found) if len(found) == slabs else none


def _mean_crowd(tree: KDTree, points: Floats, reach: float) -> float:
    return float(tree.query_ball_point(thinned(points, 100), reach, return_length=True).mean()) - 1


@dataclasses.dataclass(frozen=True)
class Crowding:
    """The evidence in pairs that were not measured. Of two mirror images, it favours the one in open space.

    If a share p of the pairs within `reach` is measured, each of the others costs −log(1 − p).
    """

    network: Network
    reach: float
    #: The cost sets in gradually, over this depth.
    ramp: float
    price: float

    @classmethod
    def of(cls, network: Network, points: Floats, noise: Noise) -> "Crowding":
        reach, price = network.radio_range, _SURPRISE
        if reach is None:
            lengths = pair_lengths(points, network.pairs)
            reach = float(np.quantile(thinned(lengths), 0.95))
            crowd = _mean_crowd(KDTree(points), points, reach)
            share = min(0.95 * network.degrees.mean() / max(crowd, 1e-9), 0.9)
            # Pairs that were drawn whatever their length, or very thinly, say nothing.
            price = -np.log1p(-share) if share > 0.25 and crowd < network.n / 3 else 0.0
        return cls(network, reach, max(float(noise.spread(reach)), 1e-3 * reach), price)

    def totals(self, points: Floats) -> Floats:
        """For each point, the cost of the strangers within its reach and the neighbours beyond."""
        if not self.price:
            return np.zeros(len(points))
        pairs = strangers(self.network, points, self.reach)
        pairs.setflags(write=False)
        near = point_totals(pairs, self._cost(pair_lengths(points, pairs)), len(points))
        return near + self.network.totals(self.overreach(pair_lengths(points, self.network.pairs)))

    def at(self, places: Floats, owners: Ints, points: Floats, others: Ints) -> Floats:
        """The cost of putting each of `owners` at its place, among the points `others`."""
        if not self.price:
            return np.zeros(len(places))
        tree = KDTree(points[others], balanced_tree=False, compact_nodes=False)
        near = KDTree(places).sparse_distance_matrix(tree, self.reach, output_type="ndarray")
        pairs = np.column_stack([owners[near["i"]], others[near["j"]]]).astype(np.int32)
        strange = ~self.network.is_measured(pairs) & (pairs[:, 0] != pairs[:, 1])
        strange &= ~(self.network.pinned[pairs[:, 0]] & self.network.pinned[pairs[:, 1]])
        return np.bincount(near["i"][strange], self._cost(near["v"][strange]), len(places)).astype(float)

    def overreach(self, lengths: Floats) -> Floats:
        """The cost of measured pairs beyond a radio range. Even an outlier was measured within it."""
        return self._cost(2 * self.reach - lengths) * (self.network.radio_range is not None)

    def _cost(self, lengths: Floats) -> Floats:
        return self.price * np.clip((self.reach - lengths) / (2 * self.ramp), 0.0, 1.0)
