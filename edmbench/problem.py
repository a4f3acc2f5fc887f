"""What a solver is given: distances between some pairs of points, and nothing of the truth."""

import dataclasses
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import scipy.sparse

from . import validation
from .arrays import Floats, Ints
from .cleaning import clean
from .errors import EdmbenchError
from .measurements import FeatureTable, PairBounds, PairList, Readings, symmetric_matrix


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """Place `n` points in `dim` dimensions. Build one with `from_pairs`, `from_matrix` or `from_features`."""

    n: int
    dim: int
    _measured: PairList | FeatureTable
    #: The points whose positions are known, in ascending order, and those positions.
    anchor_indices: Ints
    anchor_points: Floats
    #: If given, every pair nearer than this was measured and no other was.
    radio_range: float | None = None
    labels: tuple[str, ...] | None = None
    _: dataclasses.KW_ONLY
    #: The points of which only some coordinates are known, and those coordinates, with NaN for the rest.
    partial_indices: Ints
    partial_points: Floats
    #: The single readings, if some pair was given different ones. `distances` has their weighted means.
    readings: Readings | None = None
    #: The pairs that have bounds and no distance, if there are any. They are not among `pairs`.
    bounds_only: PairBounds | None = None
    #: Whether a negative distance −√s stands for a squared one of −s. Otherwise it is a noisy reading.
    comparative: bool = False

    def __post_init__(self) -> None:
        for known in (self.anchor_indices, self.anchor_points, self.partial_indices, self.partial_points):
            known.setflags(write=False)

    @classmethod
    def from_pairs(
        cls,
        n: int,
        pairs: Any,
        distances: Any,
        dim: int = 2,
        *,
        anchors: Mapping[Any, Any] | None = None,
        weights: Any = None,
        sigma: Any = None,
        lower: Any = None,
        upper: Any = None,
        radio_range: float | None = None,
        labels: Sequence[Any] | None = None,
    ) -> "Problem":
        """`pairs` is (k, 2) point numbers; the distances, weights, `sigma` and bounds have one value per row.

        A weight multiplies the row's misfit, and `sigma` is its stated standard error. Pairs may repeat.
        A zero weight drops the row, and so does a NaN distance unless the row has a bound.
        An anchor may have NaN for the coordinates that are unknown.
        """
        frame = _without_distances(n, dim, anchors, radio_range, labels)
        columns = {"distances": distances, "weights": weights, "sigma": sigma, "lower": lower, "upper": upper}
        indices = validation.as_pairs(pairs, frame.n)
        return frame._holding(*clean(frame.n, indices, columns, frame.label))

    @classmethod
    def from_matrix(
        cls,
        matrix: Any,
        dim: int = 2,
        *,
        squared: bool = False,
        anchors: Mapping[Any, Any] | None = None,
        radio_range: float | None = None,
        labels: Sequence[Any] | None = None,
    ) -> "Problem":
        """NaN, masked and unstored entries are missing, and 0 is a distance. The triangles are averaged.

        With `squared`, entries may be negative (comparative distances); −s becomes the distance −√s.
        """
        n, pairs, values, own_labels = validation.matrix_entries(matrix)
        frame = _without_distances(n, dim, anchors, radio_range, own_labels if labels is None else labels)
        columns = {"distances": np.sign(values) * np.sqrt(np.abs(values)) if squared else values}
        measured = clean(n, pairs, columns, frame.label, signed=squared).measured
        return dataclasses.replace(frame, comparative=squared)._holding(measured)

    @classmethod
    def from_features(cls, rows: Any, dim: int = 2, *, labels: Sequence[Any] | None = None) -> "Problem":
        """One row per point, NaN where missing. Two rows are compared on the features that both have."""
        table = validation.as_floats(rows.toarray() if scipy.sparse.issparse(rows) else rows, "the features")
        if table.ndim != 2:
            raise EdmbenchError(f"the features have shape {table.shape}; give a table with one row per point")
        if labels is None and hasattr(rows, "columns"):
            labels = list(rows.index)
        frame = _without_distances(len(table), dim, None, None, labels)
        for bad, fault in ((np.isinf(table).any(axis=1), "an infinite"), (np.isnan(table).all(axis=1), "no")):
            if bad.any():
                raise EdmbenchError(
                    f"row {frame.label(int(bad.argmax()))} has {fault} value; mend or drop it"
                )
        return frame._holding(FeatureTable(table))

    @property
    def pairs(self) -> Ints:
        """(k, 2) distinct point numbers i < j, in ascending order."""
        return self._pair_list.pairs

    @property
    def distances(self) -> Floats:
        return self._pair_list.distances

    @property
    def weights(self) -> Floats | None:
        return self._measured.weights if isinstance(self._measured, PairList) else None

    @property
    def sigma(self) -> Floats | None:
        """The stated standard errors of the distances. That of a mean takes its readings as independent."""
        return self._measured.sigma if isinstance(self._measured, PairList) else None

    @property
    def lower(self) -> Floats | None:
        """Lower bounds on the pairs' distances, 0 where there is none. None if and only if `upper` is."""
        return self._measured.lower if isinstance(self._measured, PairList) else None

    @property
    def upper(self) -> Floats | None:
        """Upper bounds on the pairs' distances, infinite where there is none."""
        return self._measured.upper if isinstance(self._measured, PairList) else None

    @property
    def features(self) -> Floats | None:
        """The rows that the distances come from, if the problem was built from features."""
        return self._measured.rows if isinstance(self._measured, FeatureTable) else None

    def label(self, index: int) -> str:
        return self.labels[index] if self.labels else str(index)

    def squared_matrix(self) -> Floats:
        """A new n×n matrix of the squared distances, NaN where missing. For dense methods only."""
        if isinstance(self._measured, FeatureTable):
            return self._measured.squared_matrix()
        return symmetric_matrix(self.n, self.pairs, self.distances * np.abs(self.distances), np.nan)

    def __repr__(self) -> str:
        held = f"{len(self.pairs)} pairs" if self.features is None else f"{self.features.shape[1]} features"
        return (
            f"<Problem: {self.n} points in {self.dim} dimensions, {held}, {len(self.anchor_indices)} anchors>"
        )

    @property
    def _pair_list(self) -> PairList:
        return self._measured if isinstance(self._measured, PairList) else self._measured.pair_list

    def _holding(
        self,
        measured: PairList | FeatureTable,
        readings: Readings | None = None,
        bounds_only: PairBounds | None = None,
    ) -> "Problem":
        held_together = bounds_only is not None and np.isfinite(bounds_only.upper).any()
        if isinstance(measured, PairList) and not len(measured.pairs) and not held_together:
            raise EdmbenchError("no distance between two points is given; supply at least one")
        return dataclasses.replace(self, _measured=measured, readings=readings, bounds_only=bounds_only)


def _without_distances(
    n: int, dim: int, anchors: Mapping[Any, Any] | None, radio_range: Any, labels: Sequence[Any] | None
) -> Problem:
    """All of a problem but its distances, checked first so that errors in those can name the points."""
    n, dim = validation.as_size(n, dim)
    if radio_range is not None and not (
        isinstance(radio_range, numbers.Real) and 0 < float(radio_range) < np.inf
    ):
        raise EdmbenchError(f"radio_range must be a positive number or None, not {radio_range!r}")
    names = validation.as_labels(labels, n)
    nothing = PairList(np.empty((0, 2), dtype=np.int32), np.empty(0))
    reach = None if radio_range is None else float(radio_range)
    indices, points = validation.as_anchors(anchors, n, dim, names)
    unknown = np.isnan(points).sum(axis=1)
    whole, partial = unknown == 0, (unknown > 0) & (unknown < dim)
    return Problem(
        n,
        dim,
        nothing,
        indices[whole],
        points[whole],
        reach,
        names,
        partial_indices=indices[partial],
        partial_points=points[partial],
    )
