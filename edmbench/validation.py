"""Turning a caller's containers into plain arrays, or refusing them with the place at fault."""

import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import scipy.sparse

from .arrays import Floats, Ints
from .errors import EdmbenchError, unknown_name

#: The stress of squared distances is a fourth power, which overflows beyond this.
LARGEST = 1e70
#: Fifty times the largest network that has been tried. More is a mistyped size, and would exhaust memory.
MAX_POINTS = 50_000_000
#: n points span n − 1 dimensions at most. Up to this many, a problem may ask for more and get empty axes.
MAX_SPARE_DIM = 100
#: Each pair of rows of features has a distance, and so many rows make 450 million pairs, or 7 GB.
MAX_FEATURE_ROWS = 30_000
#: The kernels number the coordinates with 32 bits.
MAX_COORDINATES = 2**31 - 1


def as_floats(values: Any, what: str) -> Floats:
    """A float64 copy, with NaN for masked and null entries."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("complex entries")
        if hasattr(values, "to_numpy"):
            plain = values.to_numpy()
            values = plain if plain.dtype != object else values.astype(object).to_numpy(na_value=np.nan)
        return np.array(np.ma.filled(np.ma.asarray(values, dtype=float), np.nan), order="C")
    except (TypeError, ValueError) as error:
        raise EdmbenchError(f"{what} must be a regular array of real numbers ({error})") from None


def as_count(value: Any, what: str, at_least: int) -> int:
    if not isinstance(value, numbers.Integral) or isinstance(value, bool) or int(value) < at_least:
        raise EdmbenchError(f"{what} must be a whole number of at least {at_least}, not {value!r}")
    return int(value)


def as_size(n: Any, dim: Any) -> tuple[int, int]:
    n, dim = as_count(n, "the number of points", 2), as_count(dim, "dim", 1)
    if n > MAX_POINTS:
        raise EdmbenchError(f"{n:,} points are more than the limit of {MAX_POINTS:,}; split the problem")
    most = min(max(n - 1, MAX_SPARE_DIM), MAX_COORDINATES // n)
    if dim > most:
        raise EdmbenchError(f"dim is {dim}, above the limit of {most} for {n} points; a map needs dim=2 or 3")
    return n, dim


def as_labels(labels: Sequence[Any] | None, n: int) -> tuple[str, ...] | None:
    if labels is not None and len(labels) != n:
        raise EdmbenchError(f"there are {len(labels)} labels for {n} points; give one for each")
    return None if labels is None else tuple(map(str, labels))


def as_pairs(pairs: Any, n: int) -> Ints:
    """Narrow integers come back as they are, and not as a copy."""
    whole = type(pairs) is np.ndarray and pairs.dtype.kind in "iu"
    indices = pairs if whole else as_floats(pairs, "pairs")
    if indices.size == 0:
        return np.empty((0, 2), dtype=np.int32)
    if indices.ndim != 2 or indices.shape[1] != 2:
        raise EdmbenchError(f"pairs must be point numbers of shape (k, 2), not {indices.shape}")
    if not (indices.min() >= 0 and indices.max() < n and (whole or np.all(indices == np.floor(indices)))):
        bad = (indices < 0) | (indices >= n) | (indices != np.floor(indices))
        row = int(bad.argmax()) // 2
        raise EdmbenchError(f"pair {row} is {indices[row].tolist()}; number the points from 0 to {n - 1}")
    return pairs if whole and pairs.dtype in (np.int16, np.int32) else indices.astype(np.int32)


def as_anchors(
    anchors: Mapping[Any, Any] | None, n: int, dim: int, labels: tuple[str, ...] | None
) -> tuple[Ints, Floats]:
    """The anchors' numbers in ascending order, and their positions, NaN where a coordinate is unknown."""
    if anchors is not None and not isinstance(anchors, Mapping):
        raise EdmbenchError("anchors must map point numbers to positions, as in {0: (0.2, 0.2)}")
    numbers_by_label = {label: index for index, label in enumerate(labels or ())} if anchors else {}
    positions = {}
    for key, position in (anchors or {}).items():
        if isinstance(key, str) and key not in numbers_by_label:
            raise unknown_name("anchor label", key, numbers_by_label)
        if labels and len(numbers_by_label) < n and labels.count(key) > 1:
            raise EdmbenchError(f"several points have the label {key!r}; give that anchor by its number")
        index = numbers_by_label[key] if isinstance(key, str) else key
        if not isinstance(index, numbers.Integral) or not 0 <= int(index) < n:
            raise EdmbenchError(f"anchor {key!r} is no point; number the points from 0 to {n - 1}")
        point = np.atleast_1d(as_floats(position, f"anchor {key!r}"))
        if point.shape != (dim,) or np.isinf(point).any():
            raise EdmbenchError(
                f"anchor {key!r} is at {point.tolist()}; give it {dim} finite coordinates, "
                "with NaN for any that is unknown"
            )
        positions[int(index)] = point
    indices = sorted(positions)
    return np.array(indices, dtype=np.int64), np.array([positions[i] for i in indices]).reshape(-1, dim)


def matrix_entries(matrix: Any) -> tuple[int, Ints, Floats, Sequence[Any] | None]:
    """The size, the known entries (row, column and value) and the labels of a square matrix."""
    labels = None
    if hasattr(matrix, "columns"):
        matrix, labels = _aligned(matrix)
    if not scipy.sparse.issparse(matrix):
        matrix = as_floats(matrix, "the matrix")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise EdmbenchError(
            f"the matrix has shape {matrix.shape}; give a square one, or use Problem.from_features for rows "
            "of features and scipy.spatial.distance.squareform for a condensed vector"
        )
    if scipy.sparse.issparse(matrix):
        stored = matrix.tocoo()
        pairs, values = np.column_stack([stored.row, stored.col]), as_floats(stored.data, "the matrix")
        # The block format stores zeros of its own to fill its blocks.
        given = values != 0 if matrix.format == "bsr" else slice(None)
        return matrix.shape[0], pairs[given], values[given], labels
    known = ~np.isnan(matrix)
    if np.array_equal(matrix, matrix.T, equal_nan=True):
        known = np.triu(known)  # This spares sorting and merging the two triangles.
    return len(matrix), np.argwhere(known).astype(np.int32), matrix[known], labels


def _aligned(frame: Any) -> tuple[Any, list[str]]:
    """A DataFrame with its columns in the order of its rows, and the points' labels."""
    rows, columns = list(map(str, frame.index)), list(map(str, frame.columns))
    places = {name: place for place, name in enumerate(columns)}
    if len(places) == len(columns) == len(rows) and set(rows) == set(places):
        return frame.iloc[:, [places[name] for name in rows]], rows
    unnamed_rows = rows == list(map(str, range(len(rows))))
    return frame, columns if unnamed_rows else rows
