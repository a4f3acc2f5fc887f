"""From rows as a caller gives them to distinct pairs, their single readings, and pairs with bounds alone."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .arrays import Bools, Floats, Ints
from .errors import EdmbenchError, warn
from .measurements import PairBounds, PairList, Readings, precisions
from .negatives import negative_fault
from .validation import LARGEST, as_floats

#: Repeats that differ by less than this share of the largest distance differ by round-off (float32's).
ROUND_OFF = 1e-6
#: So many rows' indices fit the cache.
_BLOCK = 2**15


class Cleaned(NamedTuple):
    measured: PairList
    readings: Readings | None
    bounds_only: PairBounds | None


@dataclasses.dataclass(frozen=True)
class _Rows:
    """A caller's rows: the pairs, whichever columns were given, and the way to name a point."""

    pairs: Ints
    columns: dict[str, Floats]
    name: Callable[[int], str]

    def select(self, rows: np.ndarray) -> "_Rows":
        return _Rows(self.pairs[rows], {key: column[rows] for key, column in self.columns.items()}, self.name)

    def between(self, row: int) -> str:
        return "between {} and {}".format(*map(self.name, self.pairs[row]))

    def fault(self, row: int, key: str, remedy: str) -> EdmbenchError:
        return EdmbenchError(f"{key} has {self.columns[key][row]:g} {self.between(row)}; {remedy}")

    def refuse(self, bad: Bools, key: str, remedy: str) -> None:
        if bad.any():
            raise self.fault(int(bad.argmax()), key, remedy)


def clean(
    n: int, pairs: Ints, given: Mapping[str, Any], name: Callable[[int], str], *, signed: bool = False
) -> Cleaned:
    """Check the columns, drop what says nothing, and gather the rows of each pair.

    `given` holds distances, weights, sigma, lower and upper, None where absent. `name` labels a point.
    With `signed`, negative distances are comparative ones and no readings.
    """
    columns = {key: _column(column, key, len(pairs)) for key, column in given.items() if column is not None}
    rows = _Rows(pairs, columns, name)
    measured = _measured_rows(rows)
    bounded = _bounded_rows(rows) & ~measured if "lower" in columns or "upper" in columns else False
    tolerance = ROUND_OFF * _largest(
        columns["distances"] if measured.all() else columns["distances"][measured]
    )
    keep = (measured | bounded) & _between_two_points(rows, measured, tolerance)
    if not keep.all():
        rows = rows.select(keep)
    if not signed:
        _check_negatives(rows)
    return _gathered(*_by_pair(n, rows), tolerance)


def _largest(values: Floats) -> float:
    return max(values.max(initial=0.0), -values.min(initial=0.0))


def _column(column: Any, key: str, length: int) -> Floats:
    """Floats stay the caller's own until they are sorted, which copies them."""
    values = column if type(column) is np.ndarray and column.dtype == float else as_floats(column, key)
    if key == "sigma" and values.ndim == 0:
        return np.full(length, values)
    if values.shape != (length,):
        raise EdmbenchError(f"{key} has shape {values.shape}; give one value for each of the {length} pairs")
    return values


def _measured_rows(rows: _Rows) -> Bools:
    distances = rows.columns["distances"]
    rows.refuse(np.isinf(distances), "distances", "write NaN for a missing distance")
    too_large = (distances > LARGEST) | (distances < -LARGEST)
    rows.refuse(too_large, "distances", "write NaN if it is missing, or use a larger unit")
    measured = ~np.isnan(distances)
    if (weights := rows.columns.get("weights")) is not None:
        usable = np.isfinite(weights) & (weights >= 0)
        rows.refuse(measured & ~usable, "weights", "give finite weights of 0 or more")
        measured &= weights > 0
    if (sigma := rows.columns.get("sigma")) is not None:
        usable = np.isfinite(sigma) & (sigma > 0)
        rows.refuse(measured & ~usable, "sigma", "give every distance a finite standard error above 0")
    return measured


def _bounded_rows(rows: _Rows) -> Bools:
    """Complete the two columns of bounds, and mark the rows that have one and are not weighted out."""
    for key, unbounded in (("lower", 0.0), ("upper", np.inf)):
        given = rows.columns.get(key, np.full(len(rows.pairs), np.nan))
        rows.columns[key] = np.where(np.isnan(given), unbounded, given)
    lower, upper = rows.columns["lower"], rows.columns["upper"]
    rows.refuse((lower < 0) | (lower > LARGEST), "lower", "give a finite bound of 0 or more")
    rows.refuse(upper < 0, "upper", "give a bound of 0 or more, or NaN for none")
    rows.refuse(lower > upper, "lower", "that is above its upper bound, so correct one")
    return ((lower > 0) | np.isfinite(upper)) & (rows.columns.get("weights", 1.0) != 0)


def _between_two_points(rows: _Rows, measured: Bools, tolerance: float) -> Bools:
    distances, to_itself = rows.columns["distances"], rows.pairs[:, 0] == rows.pairs[:, 1]
    # Squared distances carry their round-off into the root.
    limit = tolerance / np.sqrt(ROUND_OFF)
    if (suspect := measured & to_itself & ((distances > limit) | (distances < -limit))).any():
        row = int(suspect.argmax())
        warn(
            f"{suspect.sum()} distances from a point to itself are not zero and were ignored, such as "
            f"{distances[row]:g} at {rows.name(rows.pairs[row, 0])}; "
            "if these are similarities, convert them first"
        )
    return ~to_itself


def _check_negatives(rows: _Rows) -> None:
    distances = rows.columns["distances"]
    if not (count := np.count_nonzero(distances < 0)):
        return
    if fault := negative_fault(distances):
        raise rows.fault(fault[0], "distances", fault[1])
    lowest = int(np.nanargmin(distances))
    warn(
        f"{count} of {np.count_nonzero(~np.isnan(distances))} readings {'is' if count == 1 else 'are'} "
        f"negative, down to {distances[lowest]:g} {rows.between(lowest)}; a negative reading is kept, "
        "and a solver that cannot use it takes it as 0"
    )


def _by_pair(n: int, rows: _Rows) -> tuple[_Rows, Bools]:
    """A copy of the rows in the order of their pairs (i < j), and which of them is its pair's first."""
    count, point_bits, row_bits = len(rows.pairs), n.bit_length(), len(rows.pairs).bit_length()
    keys = np.minimum(*rows.pairs.T, dtype=np.int64)
    keys <<= point_bits
    keys |= np.maximum(*rows.pairs.T)
    order = None
    if (keys[1:] < keys[:-1]).any():
        if 2 * point_bits + row_bits < 64:  # With the row in its low bits, a plain sort is stable and quick.
            keys <<= row_bits
            keys |= np.arange(count, dtype=np.uint32)
            keys.sort()
            order = np.bitwise_and(keys, 2**row_bits - 1, out=np.empty(count, np.uint32), casting="unsafe")
            keys >>= row_bits
        else:
            keys = keys[order := np.argsort(keys, kind="stable")]
    is_first, pairs = np.ones(count, dtype=bool), np.empty((count, 2), dtype=np.int32)
    np.not_equal(keys[1:], keys[:-1], out=is_first[1:])
    np.right_shift(keys, point_bits, out=pairs[:, 0], casting="unsafe")
    np.bitwise_and(keys, 2**point_bits - 1, out=pairs[:, 1], casting="unsafe")
    del keys
    columns = {
        key: column.copy() if order is None else _taken(column, order) for key, column in rows.columns.items()
    }
    return _Rows(pairs, columns, rows.name), is_first


def _taken(column: Floats, order: Ints) -> Floats:
    """column[order] by blocks, which is quicker and spares a copy of the indices in 64 bits."""
    taken = np.empty(len(order))
    for start in range(0, len(order), _BLOCK):
        column.take(order[start : start + _BLOCK], out=taken[start : start + _BLOCK], mode="clip")
    return taken


def _gathered(rows: _Rows, is_first: Bools, tolerance: float) -> Cleaned:
    """A pair gets its tightest bounds, whichever of its rows they stand on."""
    has_distance = ~np.isnan(rows.columns["distances"])
    if is_first.all() and has_distance.all():
        return Cleaned(PairList(rows.pairs, **rows.columns), None, None)
    if "lower" not in rows.columns:
        return Cleaned(*_merged(rows, is_first, tolerance), None)

    starts = np.flatnonzero(is_first)
    lower = np.maximum.reduceat(rows.columns["lower"], starts)
    upper = np.minimum.reduceat(rows.columns["upper"], starts)
    if (clash := lower > upper).any():
        raise EdmbenchError(
            f"the repeated bounds {rows.between(starts[clash.argmax()])} exclude each other; correct one"
        )
    read = np.logical_or.reduceat(has_distance, starts)
    opens = np.diff(np.cumsum(is_first)[has_distance], prepend=0) != 0
    measured, readings = _merged(rows.select(has_distance), opens, tolerance)
    if lower[read].any() or np.isfinite(upper[read]).any() or read.all():
        measured = dataclasses.replace(measured, lower=lower[read], upper=upper[read])
    alone = None if read.all() else PairBounds(rows.pairs[starts], lower, upper).select(~read)
    return Cleaned(measured, readings, alone)


def _merged(rows: _Rows, is_first: Bools, tolerance: float) -> tuple[PairList, Readings | None]:
    """Each pair's weighted mean, summed weight and standard error, and its readings if they say more."""
    values, weights, sigma = rows.columns["distances"], rows.columns.get("weights"), rows.columns.get("sigma")
    if not len(values):
        return PairList(rows.pairs, values), None
    if is_first.all():
        return PairList(rows.pairs, values, weights, sigma=sigma), None
    starts, shares = np.flatnonzero(is_first), precisions(weights, sigma, len(values))
    means = np.add.reduceat(shares * values, starts) / np.add.reduceat(shares, starts)
    errors = None if sigma is None else np.add.reduceat(sigma**-2.0, starts) ** -0.5
    summed = None if weights is None else np.add.reduceat(weights, starts)
    if weights is not None and sigma is not None and errors is not None:
        summed = np.add.reduceat(weights / sigma**2, starts) * errors**2  # weight / σ² is what adds up.
    merged = PairList(rows.pairs[starts], means, summed, sigma=errors)

    smallest, largest = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
    if not (disagreeing := np.count_nonzero(largest - smallest > tolerance)):
        return merged, None
    # A log has many readings of a pair, and they are expected to differ. Two may be a slip.
    if np.diff(starts, append=len(values)).max() == 2 and sigma is None:
        worst = int((largest - smallest).argmax())
        first, second = map(rows.name, merged.pairs[worst])
        warn(
            f"{disagreeing} of {len(starts)} pairs were given different distances (asymmetric or repeated), "
            f"which are kept as readings, or averaged for a solver that takes one; "
            f"the worst is {first} to {second}, "
            f"from {smallest[worst]:g} to {largest[worst]:g}"
        )
    return merged, Readings(np.cumsum(is_first) - 1, values, weights, sigma)
