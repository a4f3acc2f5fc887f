"""The forms in which a problem holds what was measured: pairs, single readings, bounds and features."""

import dataclasses
from functools import cached_property
from typing import Self

import numpy as np
from scipy.linalg.blas import dsyrk
from scipy.spatial.distance import squareform

from .arrays import Bools, Floats, Ints
from .compiled import kernel
from .errors import EdmbenchError
from .validation import MAX_FEATURE_ROWS

#: A squared distance below this share of ‖x‖² + ‖y‖² has lost too many digits, and is summed again.
_CANCELLED = 1e-5
#: The side of the squares in which a matrix is mirrored, so that both halves stay in the cache.
_TILE = 64
#: Shares of a pair's weight that differ by less are tied; a running sum over millions of pairs loses less.
_TIED_SHARE = 1e-6


def all_pairs(n: int) -> Ints:
    """Every (i, j) with i < j, in the order of SciPy's condensed distance vectors."""
    pairs = np.empty((n * (n - 1) // 2, 2), dtype=np.int32)
    indices = np.arange(n, dtype=np.int32)
    pairs[:, 0] = np.repeat(indices, n - 1 - indices)
    np.concatenate([indices[row + 1 :] for row in range(n)], out=pairs[:, 1])
    return pairs


def symmetric_matrix(n: int, pairs: Ints, values: Floats | float, missing: float) -> Floats:
    """The n×n matrix with `values` at the pairs, zeros on the diagonal and `missing` elsewhere."""
    matrix = np.full((n, n), missing, dtype=float)
    matrix[pairs[:, 0], pairs[:, 1]] = values
    matrix[pairs[:, 1], pairs[:, 0]] = values
    np.fill_diagonal(matrix, 0.0)
    return matrix


class _Columns:
    """A dataclass of arrays of one length, some of which may be None."""

    #: The columns that are no lengths, and so stay as they are in another unit.
    _UNITLESS = ("pairs", "pair", "weights")

    def __post_init__(self) -> None:
        # Several solvers meet the same problem, so none may change it.
        for column in self.columns().values():
            column.setflags(write=False)

    def columns(self) -> dict[str, np.ndarray]:
        return {name: column for name, column in vars(self).items() if column is not None}

    def select(self, rows: np.ndarray) -> Self:
        rows = np.flatnonzero(rows) if rows.dtype == bool else rows
        # `take` copies the rows of a narrow table several times faster than indexing does.
        return type(self)(**{name: column.take(rows, axis=0) for name, column in self.columns().items()})

    def scaled(self, factor: float) -> Self:
        columns = self.columns().items()
        return type(self)(**{name: old if name in self._UNITLESS else old * factor for name, old in columns})


@dataclasses.dataclass(frozen=True, eq=False)
class PairList(_Columns):
    """Distinct pairs (i, j) with i < j in ascending order, and what is known of each."""

    pairs: Ints
    distances: Floats
    weights: Floats | None = None
    lower: Floats | None = None
    upper: Floats | None = None
    sigma: Floats | None = None


@dataclasses.dataclass(frozen=True, eq=False)
class PairBounds(_Columns):
    """Pairs with bounds and no distance, ordered as in a `PairList`. 0 and infinity stand for no bound."""

    pairs: Ints
    lower: Floats
    upper: Floats


@dataclasses.dataclass(frozen=True, eq=False)
class Readings(_Columns):
    """Every reading of every pair, pair by pair and otherwise in the order given."""

    #: The row of the problem's `pairs` that each reading belongs to.
    pair: Ints
    values: Floats
    weights: Floats | None = None
    sigma: Floats | None = None

    def of_pairs(self, keep: Bools) -> "Readings":
        """The readings of the pairs in `keep`, numbered as those pairs are once the others are gone."""
        kept = self.select(keep[self.pair])
        return dataclasses.replace(kept, pair=(np.cumsum(keep) - 1)[kept.pair])

    def medians(self) -> Floats:
        """The weighted median of each pair's readings."""
        order = np.lexsort((self.values, self.pair))
        shares = precisions(self.weights, self.sigma, len(order))[order]
        shares /= np.bincount(self.pair, shares)[self.pair]
        # Each pair's shares add up to 1, so pair k has half of its weight below k + 1/2.
        below, halves = np.cumsum(shares), np.arange(self.pair[-1] + 1) + 0.5
        sides = (np.searchsorted(below, halves + nudge) for nudge in (-_TIED_SHARE, _TIED_SHARE))
        return np.mean([self.values[order[side]] for side in sides], axis=0)


def precisions(weights: Floats | None, sigma: Floats | None, count: int) -> Floats:
    """What each of `count` readings counts for in least squares: its weight over its relative variance."""
    given = np.ones(count) if weights is None else weights
    return given if sigma is None else given * (np.median(sigma) / sigma) ** 2


@dataclasses.dataclass(frozen=True, eq=False)
class FeatureTable:
    """One row of features per point, NaN where missing. Distances are computed only when asked for.

    The distance between two rows runs over the features that both have (Qi 2016, Algorithm 6.3).
    """

    rows: Floats

    def __post_init__(self) -> None:
        self.rows.setflags(write=False)

    def squared_matrix(self) -> Floats:
        """All squared distances, by matrix products. NaN where two rows share no feature."""
        if len(self.rows) > MAX_FEATURE_ROWS:
            raise EdmbenchError(
                f"{len(self.rows):,} rows of features are above the limit of {MAX_FEATURE_ROWS:,}; "
                "take a sample of them"
            )
        absent = np.isnan(self.rows)
        centred = np.where(absent, 0.0, self.rows)
        centred -= centred.sum(axis=0) / np.maximum(len(absent) - absent.sum(axis=0), 1)
        centred[absent] = 0.0
        gappy = absent.any(axis=1)
        # unshared[g, j] is the part of ‖x_j‖² on the features that the g-th row with gaps lacks.
        unshared = absent[gappy].astype(float) @ (centred**2).T
        squared = dsyrk(1.0, centred.T, trans=True, lower=True).T
        slots = np.where(gappy, np.cumsum(gappy) - 1, -1)
        _products_to_distances(squared, unshared, slots, np.ascontiguousarray(self.rows))
        return squared

    @cached_property
    def pair_list(self) -> PairList:
        distances = squareform(self.squared_matrix(), checks=False)
        listed = PairList(all_pairs(len(self.rows)), np.sqrt(distances, out=distances))
        unknown = np.isnan(distances)
        return listed.select(~unknown) if unknown.any() else listed


@kernel
def _products_to_distances(matrix: Floats, unshared: Floats, slots: Ints, rows: Floats) -> None:
    """Overwrite the inner products in the upper triangle with ‖x‖² + ‖y‖² − 2⟨x, y⟩ on shared features."""
    n = len(matrix)
    norms = np.empty(n)
    for i in range(n):
        norms[i], matrix[i, i] = matrix[i, i], 0.0
    for top in range(0, n, _TILE):
        for left in range(top, n, _TILE):
            for i in range(top, min(top + _TILE, n)):
                for j in range(max(left, i + 1), min(left + _TILE, n)):
                    size = norms[i] + norms[j]
                    value = size - 2.0 * matrix[i, j]
                    if slots[i] >= 0:
                        value -= unshared[slots[i], j]
                    if slots[j] >= 0:
                        value -= unshared[slots[j], i]
                    if value <= _CANCELLED * size:
                        value = _summed_directly(rows[i], rows[j])
                    matrix[i, j] = matrix[j, i] = value


@kernel
def _summed_directly(first: Floats, second: Floats) -> float:
    total, shared = 0.0, 0
    for k in range(len(first)):
        difference = first[k] - second[k]
        if not np.isnan(difference):
            total += difference**2
            shared += 1
    return total if shared else np.nan
