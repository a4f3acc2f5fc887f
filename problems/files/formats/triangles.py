"""The parts of a square matrix, as formats with a header list them row by row."""

from collections.abc import Sequence

import numpy as np

from edmbench.arrays import Floats

from ..cells import MISSING, PLAIN
from ..source import Source


def span(side: str, diagonal: bool, row: int, n: int) -> range:
    """The columns that a row lists of the "lower" or the "upper" triangle, or of "both" with the diagonal."""
    if side == "lower":
        return range(row + diagonal)
    return range(row + (not diagonal), n) if side == "upper" else range(n)


def count(side: str, diagonal: bool, n: int) -> int:
    return (n * (n - 1) if side == "both" else n * (n - 1) // 2) + n * diagonal


def square(values: Floats, side: str, diagonal: bool, n: int, source: Source) -> Floats:
    """The n×n matrix with these values in that part, and NaN elsewhere."""
    if len(values) != count(side, diagonal, n) or n < 2:
        part = "a square" if side == "both" else f"the {side} triangle"
        raise source.error(
            f"it holds {len(values):,} entries, but {part} of {n:,} points "
            f"{'with' if diagonal else 'without'} the diagonal has {count(side, diagonal, n):,}; "
            "check its header, and that it is whole"
        )
    below = np.tri(n, k=-1, dtype=bool)
    listed = {"lower": below, "upper": below.T, "both": below | below.T}[side]
    np.fill_diagonal(listed, diagonal)
    matrix = np.full((n, n), np.nan)
    matrix[listed] = values
    return matrix


def numbers(words: Sequence[str], source: Source, gap: str = "?") -> Floats:
    """The words as numbers, with NaN for the format's own mark of a `gap` and for the usual ones."""
    gaps = {*MISSING, gap.lower()}
    cleaned = ["nan" if word in gaps else word.replace(",", ".") for word in map(str.lower, words)]
    try:
        return np.array(cleaned, dtype=float)
    except ValueError:
        place = next(k for k, word in enumerate(cleaned) if word != "nan" and not PLAIN.fullmatch(word))
        raise source.error(f"{words[place][:40]!r} is not a number; correct it, or write {gap}") from None
