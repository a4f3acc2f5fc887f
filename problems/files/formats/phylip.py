"""PHYLIP's distance matrices: the number of taxa, then each one's name and its row, which may be wrapped.

The header says neither how a name ends nor which part of the matrix follows. Only one reading fits.
"""

import itertools
import re
from collections.abc import Callable

import numpy as np

from edmbench.arrays import Floats

from ..cells import Kind, clean_label, kind_of
from ..entries import Entries, from_square
from ..opening import File
from . import triangles

#: The ways to cut a line into a name and the rest: relaxed, at a tab or a wide gap, and strict.
_CUTS: list[Callable[[str], list[str]]] = [
    lambda line: line.split(None, 1),
    lambda line: re.split(r"\t|  ", line.strip(), maxsplit=1),
    lambda line: [line[:10], line[10:]],
]
_PARTS = [("both", True), ("lower", False), ("lower", True), ("upper", False), ("upper", True)]
#: A strict name of the full 10 characters, and the number that follows it without a gap.
_GLUED = re.compile(r".{10}\d\.\d{3,}")


def recognises(file: File) -> bool:
    stated = file.options.columns or file.options.header or file.options.labels is False
    return bool(re.match(r"[1-9]\d{0,17}[ \t]*\n", file.opening)) and not stated


def read(file: File) -> Entries | None:
    first, *lines = filter(str.strip, file.text().split("\n"))
    n = int(first)
    for cut, (side, diagonal) in itertools.product(_CUTS, _PARTS if 2 <= n <= len(lines) else []):
        if rows := _rows(lines, n, cut, side, diagonal):
            labels, values, rest = rows
            matrix = triangles.square(values, side, diagonal, n, file.source)
            if not _is_credible(labels, matrix, side, diagonal) or (rest and rest[0].split() != [str(n)]):
                continue
            file.source.form.append("PHYLIP")
            if rest:
                file.source.warn("it holds several matrices, and the first was read")
            return from_square(matrix, labels, file.source)
    if 2 < len(lines) < n and all(kind_of(line.split()[0]) == Kind.TEXT for line in lines):
        file.source.warn(
            f"its first line announces {n} taxa, but {len(lines)} rows follow; check that it is whole"
        )
    file.source.form.clear()
    return None  # Other tables begin with a count too, and a damaged matrix is refused there with its row.


def _rows(
    lines: list[str], n: int, cut: Callable[[str], list[str]], side: str, diagonal: bool
) -> tuple[list[str], Floats, list[str]] | None:
    """The names, the values and the lines left over, if each row ends where a line does."""
    labels, rows, remaining = [], [], iter(lines)
    try:
        for row in range(n):
            name, *rest = cut(next(remaining))
            words, length = "".join(rest).split(), len(triangles.span(side, diagonal, row, n))
            while len(words) < length:
                words += next(remaining).split()
            if len(words) > length:
                return None
            labels.append(clean_label(name))
            rows.append(
                np.array(["nan" if word in ("NA", "?", "-") else word for word in words], dtype=float)
            )
    except (StopIteration, ValueError):
        return None
    return labels, np.concatenate(rows), list(remaining)


def _is_credible(labels: list[str], matrix: Floats, side: str, diagonal: bool) -> bool:
    """Whether no number was taken for a name or for part of one, and no part of a name for a number."""
    numeric = all(kind_of(label) == Kind.NUMBER for label in labels)
    own = np.nan_to_num(np.diagonal(matrix))
    if not all(labels) or (not numeric and all(map(_GLUED.fullmatch, labels))):
        return False
    if diagonal and side != "both":
        return bool(np.all(own == own[0])) and (not numeric or own[0] == 0)
    # Without names, a triangle with its diagonal has the shape of one with names and without it.
    return not numeric or diagonal or (len(set(labels)) == len(labels) and any(np.diagonal(matrix, -1)))
