"""The graph work of SFSDP: thinning the pairs, the cliques of a chordal extension, and completion on them."""

import dataclasses

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import minimum_spanning_tree, reverse_cuthill_mckee

from edmbench.arrays import Bools, Floats, Ints

from .network import adjacency


def thinned(pairs: Ints, distances: Floats, is_anchor: Bools, anchor_edges: int, degree: int) -> Bools:
    """Which pairs stay: each sensor's nearest `anchor_edges` anchors, then the pairs of sensors in order,
    unless both ends have more than `degree` pairs by then. Last come any that connectedness needs."""
    n, anchored_ends = len(is_anchor), is_anchor[pairs].sum(axis=1)
    kept = np.zeros(len(pairs), dtype=bool)
    rows = np.flatnonzero(anchored_ends == 1)
    sensors = pairs[rows][~is_anchor[pairs[rows]]]
    order = np.lexsort((distances[rows], sensors))
    rows, sensors = rows[order], sensors[order]
    kept[rows] = np.arange(len(rows)) - np.searchsorted(sensors, sensors) < anchor_edges

    degrees = np.bincount(pairs[kept].ravel(), minlength=n)
    rows = np.flatnonzero(anchored_ends == 0)
    # The pairs are sorted, so each point meets all its later neighbours in one run.
    for i, own in enumerate(np.split(rows, np.searchsorted(pairs[rows, 0], np.arange(1, n)))):
        own = own[(degrees[i] + np.arange(len(own)) <= degree) | (degrees[pairs[own, 1]] <= degree)]
        kept[own] = True
        degrees[pairs[own, 1]] += 1
    return kept | _spanning(pairs, kept, is_anchor)


def thinned_by_number(pairs: Ints, is_anchor: Bools, dim: int, degree: int) -> Bools:
    """Which pairs stay under the rule of the authors' program, in the best of its five orders of the points.

    A sensor keeps its first dim + 1 anchors, of which dim count towards `degree`, and its first other
    sensors make up the rest. The best order is the one whose chordal extension has the fewest pairs.
    """
    n, anchored_ends = len(is_anchor), is_anchor[pairs].sum(axis=1)
    to_anchors = np.zeros(len(pairs), dtype=bool)
    rows = np.flatnonzero(anchored_ends == 1)
    sensors = pairs[rows][~is_anchor[pairs[rows]]]
    # The pairs are sorted, so a stable sort leaves each sensor's anchors in order.
    order = np.argsort(sensors, kind="stable")
    rows, sensors = rows[order], sensors[order]
    to_anchors[rows] = np.arange(len(rows)) - np.searchsorted(sensors, sensors) <= dim
    wanted = degree - np.minimum(np.bincount(sensors, minlength=n), dim)

    rows = np.flatnonzero(anchored_ends == 0)
    graph = adjacency(n, pairs[rows], rows + 1)
    degrees = np.diff(graph.indptr)
    orders = (
        np.arange(n),
        np.argsort(degrees, kind="stable"),
        np.argsort(-degrees, kind="stable"),
        reverse_cuthill_mckee(graph, symmetric_mode=True),
        np.random.default_rng(0).permutation(n),
    )

    def kept_in(order: Ints) -> Bools:
        # Converting to rows again sorts each point's neighbours by their place in the order.
        ordered, kept = graph[order].T.tocsr(), to_anchors.copy()
        for place in range(wanted.max()):
            kept[ordered.data[ordered.indptr[:-1][place < np.minimum(wanted, degrees)] + place] - 1] = True
        return kept

    def extension(kept: Bools) -> int:
        cliques = chordal_cliques(n, pairs[kept & (anchored_ends == 0)])
        return sum(len(clique.members) ** 2 - len(clique.shared) ** 2 for clique in cliques)

    kept = min(map(kept_in, orders), key=extension)
    return kept | _spanning(pairs, kept, is_anchor)


def _spanning(pairs: Ints, preferred: Bools, is_anchor: Bools) -> Bools:
    """A spanning tree, with all anchors as one point, that has as few pairs as can be outside `preferred`."""
    n, count = len(is_anchor), len(pairs)
    anchors = np.flatnonzero(is_anchor)
    # A cost names its pair: 1 + row if preferred, 1 + count + row if not, and ½ for a link between anchors.
    costs = 1.0 + np.arange(count) + count * ~preferred
    usable = ~is_anchor[pairs].all(axis=1)
    edges = np.concatenate([pairs[usable], np.column_stack([anchors[:-1], anchors[1:]]).astype(pairs.dtype)])
    costs = np.concatenate([costs[usable], np.full(len(anchors[1:]), 0.5)])
    chosen = minimum_spanning_tree(scipy.sparse.csr_array((costs, tuple(edges.T)), shape=(n, n))).data
    return np.isin(np.arange(count), (chosen[chosen >= 1] - 1) % count)


@dataclasses.dataclass(frozen=True)
class Clique:
    """A maximal clique: the points that it shares with the cliques before it, and those new in it."""

    shared: Ints
    new: Ints

    @property
    def members(self) -> Ints:
        return np.concatenate([self.shared, self.new])


def chordal_cliques(n: int, pairs: Ints) -> list[Clique]:
    """The maximal cliques of the extension that elimination by least degree gives, roots first."""
    linked = np.zeros((n, n), dtype=bool)
    linked[pairs[:, 0], pairs[:, 1]] = linked[pairs[:, 1], pairs[:, 0]] = True
    degrees, eliminated = linked.sum(axis=1), []
    for _ in range(n):
        point = int(degrees.argmin())
        later = np.flatnonzero(linked[point])
        linked[np.ix_(later, later)] = True
        linked[later, later] = linked[later, point] = False
        degrees[later], degrees[point] = linked[later].sum(axis=1), n
        eliminated.append((point, later))

    cliques: list[Clique] = []
    numbers: dict[frozenset[int], int] = {}
    for point, later in reversed(eliminated):
        # If its later neighbours make up a whole clique, the point joins that one.
        number = numbers.pop(frozenset(later), len(cliques))
        if number == len(cliques):
            cliques.append(Clique(later, np.array([point])))
        else:
            cliques[number] = Clique(cliques[number].shared, np.append(cliques[number].new, point))
        numbers[frozenset(cliques[number].members)] = number
    return cliques


def completed(partial: Floats, cliques: list[Clique]) -> Floats:
    """The positive semidefinite matrix of largest determinant that agrees with `partial` on the cliques.

    If a solver has left some block slightly indefinite, the diagonal is raised first.
    """
    least = min(np.linalg.eigvalsh(partial[np.ix_(c.members, c.members)])[0] for c in cliques)
    partial = partial + 2 * max(-least, 0.0) * np.eye(len(partial))
    full, placed = np.zeros_like(partial), np.empty(0, dtype=int)
    for clique in cliques:
        shared, new = clique.shared, clique.new
        inverse = np.linalg.pinv(partial[np.ix_(shared, shared)], rtol=1e-9, hermitian=True)
        block = partial[np.ix_(new, shared)] @ inverse @ full[np.ix_(shared, placed)]
        full[np.ix_(new, placed)], full[np.ix_(placed, new)] = block, block.T
        full[np.ix_(new, new)] = partial[np.ix_(new, new)]
        placed = np.concatenate([placed, new])
    return full
