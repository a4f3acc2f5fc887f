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
    tolerance = ROUND_OFF * np.abs(columns["distances"][measured]).max(initial=0.0)
    keep = (measured | bounded) & _between_two_points(rows, measured, tolerance)
    if not keep.all():
        rows = rows.select(keep)
    if not signed:
        _check_negatives(rows)
    return _gathered(n, rows, tolerance)


def _column(column: Any, key: str, length: int) -> Floats:
    values = as_floats(column, key)
    if key == "sigma" and values.ndim == 0:
        return np.full(length, values)
    if values.shape != (length,):
        raise EdmbenchError(f"{key} has shape {values.shape}; give one value for each of the {length} pairs")
    return values


def _measured_rows(rows: _Rows) -> Bools:
    distances = rows.columns["distances"]
    rows.refuse(np.isinf(distances), "distances", "write NaN for a missing distance")
    rows.refuse(np.abs(distances) > LARGEST, "distances", "write NaN if it is missing, or use a larger unit")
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
    if (suspect := measured & to_itself & (np.abs(distances) > tolerance / np.sqrt(ROUND_OFF))).any():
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


def _gathered(n: int, rows: _Rows, tolerance: float) -> Cleaned:
    """Sort the rows by pair. A pair gets its tightest bounds, whichever of its rows they stand on."""
    pairs = np.column_stack([np.minimum(*rows.pairs.T), np.maximum(*rows.pairs.T)])
    rows = dataclasses.replace(rows, pairs=pairs.astype(np.int32, copy=False))
    keys = pairs[:, 0].astype(np.int64) * n + pairs[:, 1]
    if not (keys[1:] >= keys[:-1]).all():
        order = np.argsort(keys, kind="stable")
        rows, keys = rows.select(order), keys[order]
    is_first, has_distance = np.diff(keys, prepend=-1) != 0, ~np.isnan(rows.columns["distances"])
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
    measured, readings = _merged(
        rows.select(has_distance), np.diff(keys[has_distance], prepend=-1) != 0, tolerance
    )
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
