"""What a file says of pairs of points, before it is checked and given its meaning."""

import collections
import dataclasses
import functools
from collections.abc import Callable

import numpy as np

from edmbench import EdmbenchError
from edmbench.arrays import Bools, Floats, Ints
from edmbench.validation import MAX_POINTS

from .source import Source

#: Two triangles that were computed separately differ by less than this share.
_ROUND_OFF = 1e-12
#: The triangles are compared by strips of this many rows, which fit the cache.
_STRIP = 32


@dataclasses.dataclass(frozen=True, eq=False)
class Entries:
    labels: list[str]
    pairs: Ints
    #: The distance, and any of weight, sigma, lower and upper: one value for each pair, NaN for none.
    values: dict[str, Floats]
    #: The error at the cell of one value: `error(message, index of the pair, key of values)`.
    error: Callable[[str, int, str], EdmbenchError]
    _: dataclasses.KW_ONLY
    #: Whether the points have an order of their own, which a table of positions without labels can follow.
    ordered: bool = True
    #: Whether a pair's two entries are the triangles of a matrix, and so not separate readings.
    triangles: bool = False
    #: The unit of the lengths, and the heading of the distances, if the file names them.
    unit: str | None = None
    heading: str = ""
    #: Where tags range to stations, the stations' numbers.
    stations: Ints | None = None
    #: The known positions: one row for each point, with NaN for an unknown coordinate.
    positions: Floats | None = None
    #: Whether this is a log of readings, in which a tag might move.
    logged: bool = False
    #: Each pair's time as it is written, if tags are to have one point for each time.
    times: np.ndarray | None = None
    #: Whether the readings with one time are sure to be all of that moment's, as in a row of a wide log.
    simultaneous: bool = False
    #: The points of each moving tag, in the order of the log.
    tracks: list[Ints] | None = None

    def changed(self, **changes: object) -> "Entries":
        return dataclasses.replace(self, **changes)  # type: ignore[arg-type]


def numbered(n: int, first: int = 0) -> list[str]:
    return list(map(str, range(first, first + n)))


def require_size(n: int, entries: int, source: Source) -> None:
    """Refuse a number of points that a header claims, before anything of that size is made."""
    if n > MAX_POINTS:
        raise source.error(f"it claims {n:,} points, above the limit of {MAX_POINTS:,}; check its header")
    # Each entry ties in two points at most. A small matrix gets the message that names its loose points.
    if n > 2 * entries + 10_000:
        raise source.error(f"it claims {n:,} points but holds {entries:,} entries; check its header")


def given(values: dict[str, Floats]) -> Bools:
    """Where there is a distance or a bound."""
    layers = (~np.isnan(values[key]) for key in ("distance", "lower", "upper") if key in values)
    return functools.reduce(np.logical_or, layers)


def cells_of(known: Bools) -> Ints:
    """The row and column of each true cell, in an eighth of the memory that np.argwhere takes."""
    kind = np.int16 if max(known.shape) < 2**15 else np.int32
    pairs: Ints = np.empty((np.count_nonzero(known), 2), dtype=kind)
    pairs[:, 0] = np.repeat(np.arange(len(known), dtype=kind), np.count_nonzero(known, axis=1))
    pairs[:, 1] = np.broadcast_to(np.arange(known.shape[1], dtype=kind), known.shape)[known]
    return pairs


def without_mirror(values: Floats) -> Bools:
    """The entries of a square that say something: one triangle of a symmetric one, else all that are given.

    A whole triangle of zeros, as triu and tril leave, only fills the square.
    """
    known, below = np.ascontiguousarray(~np.isnan(values)), np.tri(len(values), k=-1, dtype=bool)
    known[np.diag_indices(len(values))] &= np.nan_to_num(np.diagonal(values)).any()
    strips = [slice(top, top + _STRIP) for top in range(0, len(values), _STRIP)]
    if all(_alike(values[strip, strip.start :], values[strip.start :, strip].T) for strip in strips):
        return known & ~below
    zeros = values == 0
    for side in (below.T, below):
        if zeros[side].all() and not zeros.all():
            return known & ~side
    return known


def _alike(first: Floats, second: Floats) -> bool:
    return np.array_equal(first, second) or np.allclose(
        first, second, rtol=_ROUND_OFF, atol=0, equal_nan=True
    )


def require_distinct(labels: list[str], source: Source) -> None:
    if len(set(labels)) < len(labels):
        repeated = collections.Counter(labels).most_common(1)[0][0]
        raise source.error(f"two points have the label {repeated!r}; rename one")


def from_square(values: Floats, labels: list[str], source: Source) -> Entries:
    """For the formats that state a matrix's shape. The matrix has NaN where the file has no entry."""
    require_distinct(labels, source)
    known = without_mirror(values)
    pairs = cells_of(known)
    source.notes.append(f"a {len(labels)}×{len(labels)} matrix")

    def error(message: str, index: int, _: str) -> EdmbenchError:
        return source.error(f"between {labels[pairs[index, 0]]} and {labels[pairs[index, 1]]}, {message}")

    return Entries(labels, pairs, {"distance": values[known]}, error, triangles=True)
