"""The measured pairs as a graph, so that a point's own pairs are found without a search."""

import dataclasses
from collections.abc import Callable
from functools import cached_property
from typing import TypeVar

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee

from edmbench import Problem
from edmbench.arrays import Bools, Floats, Ints
from edmbench.bound import rigid_basis
from edmbench.compiled import kernel
from edmbench.measurements import PairBounds, PairList
from edmbench.transforms import anchor_mask

from ..blocks.draws import fixed_normals
from .threads import in_parallel, parts

Listed = TypeVar("Listed", PairList, PairBounds)

#: From this size on the points outgrow the processor's cache, and neighbours should lie together in memory.
_LARGE = 5000
_CHUNK = 16_384
#: With this many pairs for each coordinate of a point, a fit absorbs about 2% of an error.
_RIGID = 100
#: What a network remembers that does not depend on its distances.
_OF_THE_GRAPH = ("adjacency", "degrees", "held", "freedoms", "unknowns")


@dataclasses.dataclass(frozen=True, eq=False)
class Network:
    n: int
    dim: int
    measured: PairList
    #: The points that a fit must not move.
    pinned: Bools
    radio_range: float | None = None
    _: dataclasses.KW_ONLY
    #: (n, dim): the coordinates of other points that a fit must not move either, if there are any.
    known: Bools | None = None
    #: Pairs with a lower bound and nothing else.
    apart: PairBounds | None = None
    #: The standard error that was stated for a pair of weight 1, if any was.
    stated_spread: float | None = None

    @property
    def pairs(self) -> Ints:
        return self.measured.pairs

    @cached_property
    def adjacency(self) -> tuple[Ints, Ints, Ints]:
        """Point i's neighbours, and the rows of those pairs, lie from starts[i] to starts[i + 1]."""
        return _adjacency(self.pairs, np.concatenate([[0], np.cumsum(self.degrees)]))

    @cached_property
    def degrees(self) -> Ints:
        return self.totals(np.ones(len(self.pairs))).astype(np.int64)

    @cached_property
    def held(self) -> Bools:
        """(n, dim): the coordinates that a fit must not move."""
        whole = np.repeat(self.pinned[:, None], self.dim, axis=1)
        return whole if self.known is None else whole | self.known

    @cached_property
    def freedoms(self) -> Floats:
        """How many free coordinates each point has."""
        return self.dim - self.held @ np.ones(self.dim)

    @cached_property
    def unknowns(self) -> int:
        """The free coordinates, less the rigid motions that the held ones leave."""
        if not self.held.any():
            dim = min(self.dim, self.n - 1)
            return self.n * dim - dim * (dim + 1) // 2
        loose = 0
        if np.count_nonzero(self.pinned) < self.dim:
            loose = free_motions(fixed_normals(self.n, self.dim), self.held).shape[1]
        return max(1, int(self.freedoms.sum()) - loose)

    @property
    def spare(self) -> int:
        """How many pairs there are beyond those that the unknowns take."""
        return len(self.pairs) - self.unknowns

    @cached_property
    def is_rigid(self) -> bool:
        """Whether every point is tied to most others, so that no motion is soft and no one pair matters."""
        return bool(self.degrees.min() > max(_RIGID * self.dim, self.n / 2))

    @property
    def has_scale(self) -> bool:
        """Whether two anchors give a length that is known apart from the readings."""
        return bool(np.count_nonzero(self.pinned) > 1)

    @cached_property
    def typical_length(self) -> float:
        return float(np.median(thinned(self.measured.distances))) or 1.0

    def plausible_distances(self) -> Floats:
        """The distances, each cut down to a few times what is usual at its two points.

        A start by least squares would not survive one wild value, such as 9999 for a failed reading.
        """
        distances = self.measured.distances
        logs = self.totals(np.log(np.maximum(distances, 0.1 * self.typical_length)))
        usual = np.exp(logs / np.maximum(self.degrees, 1))
        return np.minimum(distances, 2.5 * (usual[self.pairs[:, 0]] + usual[self.pairs[:, 1]]))

    def totals(self, values: Floats) -> Floats:
        """For each point, the sum of the values of its pairs."""
        return point_totals(self.pairs, values, self.n)

    def graph(self, values: np.ndarray) -> scipy.sparse.csr_array:
        """The symmetric sparse matrix with one value for each pair."""
        starts, neighbours, rows = self.adjacency
        return scipy.sparse.csr_array((values[rows], neighbours, starts.astype(np.int32)), (self.n, self.n))

    def links(self, points: Ints, among: Bools | None = None) -> tuple[Ints, Ints, Ints]:
        """For each pair of one of `points`: that point's place in `points`, the neighbour and the row."""
        starts, neighbours, rows = self.adjacency
        counts = self.degrees[points]
        owners = np.repeat(np.arange(len(points)), counts)
        slots = np.arange(len(owners)) + (starts[points] - np.cumsum(counts) + counts)[owners]
        if among is not None:
            kept = among[neighbours[slots]]
            owners, slots = owners[kept], slots[kept]
        return owners, neighbours[slots], rows[slots]

    def widened(self, points: Ints, among: Bools | None = None) -> Ints:
        """The points together with their neighbours."""
        member = np.zeros(self.n, dtype=bool)
        member[points] = member[self.links(points, among)[1]] = True
        return np.flatnonzero(member)

    def around(self, points: Ints, among: Bools | None = None) -> tuple["Network", Ints]:
        """The network of the pairs of `points`, in which their neighbours are pinned; and its members."""
        owners, neighbours, rows = self.links(points, among)
        inside = np.zeros(self.n, dtype=bool)
        inside[points] = True
        members = self.widened(points, among)
        numbers = np.empty(self.n, dtype=np.int32)
        numbers[members] = np.arange(len(members))
        kept = self.measured.select(rows[~inside[neighbours] | (points[owners] < neighbours)])
        measured = dataclasses.replace(kept, pairs=numbers[kept.pairs])
        return Network(len(members), self.dim, measured, self.pinned[members] | ~inside[members]), members

    def vicinity(self, points: Ints) -> Ints:
        """Where to look for points that lie near `points`: in a large network, only a few pairs away."""
        return np.arange(self.n) if self.n < _LARGE else self.widened(self.widened(points))

    def pieces(self, among: Bools) -> Ints:
        """The number of each point's connected piece within `among`, and −1 for the other points."""
        graph = self.graph(among[self.pairs[:, 0]] & among[self.pairs[:, 1]]).copy()
        graph.eliminate_zeros()
        return np.where(among, connected_components(graph, connection="strong")[1], -1)

    def with_distances(self, distances: Floats) -> "Network":
        other = dataclasses.replace(self, measured=dataclasses.replace(self.measured, distances=distances))
        vars(other).update({name: value for name, value in vars(self).items() if name in _OF_THE_GRAPH})
        return other

    def unpinned(self) -> "Network":
        """The same pairs with every point free, as in a frame that is not yet the anchors'."""
        free = dataclasses.replace(self, pinned=np.zeros(self.n, dtype=bool), known=None)
        vars(free).update(adjacency=self.adjacency, degrees=self.degrees)
        return free

    def sketch(self, degree: int) -> "Network":
        """The network with so many pairs dropped at random that crowded points keep about `degree`.

        It is the network itself if that is sparse already, or would fall apart.
        """
        if self.degrees.mean() < 1.5 * degree:
            return self
        draws = np.random.default_rng(0).random(len(self.pairs))
        kept = np.flatnonzero(_drawn(self.pairs, self.degrees, draws, degree))
        # A dropped pair may be near, so the radio range no longer holds.
        sketch = dataclasses.replace(self, measured=self.measured.select(kept), radio_range=None)
        return self if sketch.pieces(np.ones(self.n, dtype=bool)).any() else sketch

    def is_measured(self, pairs: Ints) -> Bools:
        return _contains(*self.adjacency[:2], pairs)


def network_of(problem: Problem, order: Ints | None = None) -> tuple[Network, Ints]:
    """The problem's network, and the problem's number for each of its points."""
    # The weights are relative, and the noise model states the spread of a pair with the median one.
    weights, stated = problem.weights, None
    if problem.sigma is not None:
        weights = (1.0 if weights is None else weights / np.median(weights)) / problem.sigma**2
        stated = float(np.median(weights)) ** -0.5
    weights = None if weights is None else weights / np.median(weights)
    measured = PairList(problem.pairs, problem.distances, weights, problem.lower, problem.upper)
    network = Network(problem.n, problem.dim, measured, anchor_mask(problem), problem.radio_range)
    network = dataclasses.replace(network, apart=problem.bounds_only, stated_spread=stated)
    if problem.n < _LARGE:
        return network, np.arange(problem.n)
    if order is None:
        order = reverse_cuthill_mckee(
            network.graph(np.ones(len(problem.pairs), dtype=bool)), symmetric_mode=True
        )
    apart = network.apart and _renumbered(network.apart, order)
    return dataclasses.replace(
        network, measured=_renumbered(measured, order), pinned=network.pinned[order], apart=apart
    ), order


def _renumbered(listed: Listed, order: Ints) -> Listed:
    ends = np.argsort(order).astype(np.int32).take(listed.pairs)
    pairs = np.column_stack([np.minimum(*ends.T), np.maximum(*ends.T)])
    rows = np.argsort(pairs[:, 0].astype(np.int64) * len(order) + pairs[:, 1])
    return dataclasses.replace(listed, pairs=pairs).select(rows)


def free_motions(points: Floats, held: Bools) -> Floats:
    """An orthonormal basis of the rigid motions of the raveled points that move no held coordinate."""
    motions = rigid_basis(points)
    strengths, mixes = np.linalg.eigh(motions[held.ravel()].T @ motions[held.ravel()])
    return motions @ mixes[:, strengths < 1e-14]


def thinned(values: np.ndarray, count: int = 3000) -> np.ndarray:
    """Between `count` and twice as many of the values, evenly spaced; all if they are fewer."""
    return values[:: max(1, len(values) // count)]


def in_chunks(measured: PairList, work: Callable[[slice, Floats | None], None]) -> None:
    """Call `work` on the pairs' rows and weights, in runs short enough to stay in the cache."""

    def of_part(part: slice) -> None:
        for first in range(part.start, part.stop, _CHUNK):
            rows = slice(first, min(first + _CHUNK, part.stop))
            work(rows, None if measured.weights is None else measured.weights[rows])

    in_parallel(of_part, parts(len(measured.pairs)))


@kernel
def point_totals(pairs: Ints, values: Floats, n: int) -> Floats:
    """Pairs come in runs with one first point, whose sum is kept out of memory until the run ends."""
    totals, first, run = np.zeros(n), 0, 0.0
    for k in range(len(pairs)):
        if pairs[k, 0] != first:
            totals[first] += run
            first, run = pairs[k, 0], 0.0
        run += values[k]
        totals[np.uint64(pairs[k, 1])] += values[k]
    totals[first] += run
    return totals


@kernel
def _drawn(pairs: Ints, degrees: Ints, draws: Floats, degree: int) -> Bools:
    kept = np.empty(len(pairs), np.bool_)
    for k in range(len(pairs)):
        kept[k] = draws[k] * min(degrees[np.uint64(pairs[k, 0])], degrees[np.uint64(pairs[k, 1])]) < degree
    return kept


@kernel
def _adjacency(pairs: Ints, starts: Ints) -> tuple[Ints, Ints, Ints]:
    """Pairs in ascending order give each point its neighbours in ascending order."""
    neighbours, rows = np.empty(2 * len(pairs), np.int32), np.empty(2 * len(pairs), np.int32)
    ends = starts.copy()
    for k in range(len(pairs)):
        for side in range(2):
            point = pairs[k, side]
            neighbours[ends[point]], rows[ends[point]] = pairs[k, 1 - side], k
            ends[point] += 1
    return starts, neighbours, rows


@kernel
def _contains(starts: Ints, neighbours: Ints, pairs: Ints) -> Bools:
    """The pairs are chained by their first point, whose neighbours are then marked once for all of them."""
    n = len(starts) - 1
    latest, earlier = np.full(n, -1, np.int32), np.empty(len(pairs), np.int32)
    for k in range(len(pairs)):
        earlier[k], latest[pairs[k, 0]] = latest[pairs[k, 0]], k
    marks, found = np.full(n, -1, np.int32), np.empty(len(pairs), np.bool_)
    for point in np.flatnonzero(latest >= 0):
        for slot in range(starts[point], starts[point + 1]):
            marks[neighbours[slot]] = point
        k = latest[point]
        while k >= 0:
            found[k], k = marks[pairs[k, 1]] == point, earlier[k]
    return found
