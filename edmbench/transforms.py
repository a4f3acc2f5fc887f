"""The same problem in another form: other units, the anchors' own distances added, or a part of it."""

import dataclasses

import numpy as np
from scipy.spatial.distance import pdist

from .arrays import Bools, Floats, Ints
from .compiled import kernel
from .measurements import PairList, all_pairs
from .problem import Problem


@dataclasses.dataclass(frozen=True)
class Frame:
    """The way back from a normalised problem to the caller's coordinates."""

    unit: float
    origin: Floats | float

    def restore(self, points: Floats) -> Floats:
        return points * self.unit + self.origin


def normalised(problem: Problem, unit: float | None = None) -> tuple[Problem, Frame]:
    """The problem with its anchors centred and lengths in multiples of `unit`, by default the RMS distance.

    A solver that works on this gives the same answer in any units and at any map offset.
    """
    if unit is None:
        lengths = problem.distances if len(problem.pairs) else with_midpoints(problem).distances
        unit = float(np.sqrt(np.mean(lengths**2)))
    unit = unit or 1.0
    origin = problem.anchor_points.mean(axis=0) if len(problem.anchor_indices) else 0.0
    rescaled = dataclasses.replace(
        problem,
        _measured=problem._pair_list.scaled(1 / unit),
        anchor_points=(problem.anchor_points - origin) / unit,
        radio_range=problem.radio_range and problem.radio_range / unit,
        partial_points=(problem.partial_points - origin) / unit,
        readings=problem.readings and problem.readings.scaled(1 / unit),
        bounds_only=problem.bounds_only and problem.bounds_only.scaled(1 / unit),
    )
    return rescaled, Frame(unit, origin)


def anchor_mask(problem: Problem) -> Bools:
    mask = np.zeros(problem.n, dtype=bool)
    mask[problem.anchor_indices] = True
    return mask


def _both_ends(marked: Bools, pairs: Ints) -> Bools:
    return marked[pairs[:, 0]] & marked[pairs[:, 1]]


def with_anchor_pairs(problem: Problem) -> Problem:
    """The problem with the exact distance between every two anchors, in place of any measured one."""
    if len(problem.anchor_indices) < 2:
        return problem
    exact = pdist(problem.anchor_points)
    pairs = problem.anchor_indices[all_pairs(len(problem.anchor_indices))].astype(np.int32)
    weight = 1.0 if problem.weights is None else problem.weights.max()
    sigma = 1.0 if problem.sigma is None else problem.sigma.min()
    added = PairList(pairs, exact, np.full(len(exact), weight), exact, exact, np.full(len(exact), sigma))
    kept = problem._pair_list.select(~_both_ends(anchor_mask(problem), problem.pairs))
    return _joined(problem, kept, added)


def with_midpoints(problem: Problem) -> Problem:
    """The problem with each pair that has an upper bound and no distance measured halfway between its bounds.

    Such a pair gets the least weight of any. The bounds themselves stay in `bounds_only`.
    """
    if problem.bounds_only is None:
        return problem
    closed = problem.bounds_only.select(np.isfinite(problem.bounds_only.upper))
    count = len(closed.pairs)
    weight = 1.0 if problem.weights is None else problem.weights.min()
    sigma = 1.0 if problem.sigma is None else problem.sigma.max()
    middle = (closed.lower + closed.upper) / 2
    added = PairList(
        closed.pairs, middle, np.full(count, weight), closed.lower, closed.upper, np.full(count, sigma)
    )
    return _joined(problem, problem._pair_list, added)


def _joined(problem: Problem, kept: PairList, added: PairList) -> Problem:
    """The problem on the pairs of both lists, with the columns of the first and no single readings."""
    joined = PairList(
        **{name: np.concatenate([column, getattr(added, name)]) for name, column in kept.columns().items()}
    )
    order = np.argsort(joined.pairs[:, 0].astype(np.int64) * problem.n + joined.pairs[:, 1], kind="stable")
    return dataclasses.replace(problem, _measured=joined.select(order), readings=None)


def components(problem: Problem) -> Ints:
    """For each point, the number of its connected component, largest first.

    Distances and upper bounds connect two points, and all anchors are connected.
    """
    if problem.features is not None and not np.isnan(problem.features).any(axis=1).all():
        return np.zeros(problem.n, dtype=np.int64)  # A complete row shares a feature with every other.
    found = np.arange(problem.n)
    found[problem.anchor_indices] = problem.anchor_indices[:1]
    _connect(found, problem.pairs)
    if (bounded := problem.bounds_only) is not None:
        _connect(found, bounded.select(np.isfinite(bounded.upper)).pairs)
    if not found.any():
        return found
    return np.argsort(np.argsort(-np.bincount(found), kind="stable"))[found]


@kernel
def _connect(parents: Ints, pairs: Ints) -> None:
    """Union–find, after which each point's parent is the first point of its component."""
    for k in range(len(pairs)):
        i, j = np.int64(pairs[k, 0]), np.int64(pairs[k, 1])
        while parents[i] != parents[j]:
            if parents[i] < parents[j]:
                i, j = j, i
            # Rem's splicing: hang i under the smaller parent, and go on from its old one.
            above, parents[i] = parents[i], parents[j]
            i = above
    for point in range(len(parents)):
        parents[point] = parents[parents[point]]


def restricted(problem: Problem, keep: Bools) -> Problem:
    """The problem on the points in `keep`, which retain their labels."""
    numbers = (np.cumsum(keep) - 1).astype(np.int32)
    inside = _both_ends(keep, problem.pairs)
    kept = problem._pair_list.select(inside)
    bounded = problem.bounds_only and problem.bounds_only.select(_both_ends(keep, problem.bounds_only.pairs))
    anchors, partial = keep[problem.anchor_indices], keep[problem.partial_indices]
    return dataclasses.replace(
        problem,
        n=int(keep.sum()),
        _measured=dataclasses.replace(kept, pairs=numbers[kept.pairs]),
        anchor_indices=numbers[problem.anchor_indices[anchors]].astype(np.int64),
        anchor_points=problem.anchor_points[anchors],
        labels=tuple(problem.label(int(index)) for index in np.flatnonzero(keep)),
        partial_indices=numbers[problem.partial_indices[partial]].astype(np.int64),
        partial_points=problem.partial_points[partial],
        readings=problem.readings.of_pairs(inside) if problem.readings and inside.any() else None,
        bounds_only=dataclasses.replace(bounded, pairs=numbers[bounded.pairs])
        if bounded and len(bounded.pairs)
        else None,
    )
