"""TSPLIB's explicit matrices (Reinelt 1991), which CVRPLIB shares. The points are numbered from 1."""

import re

import numpy as np

from ..entries import Entries, from_square, numbered
from ..opening import File
from ..table import Table
from . import triangles

_ORDER = re.compile(r"FULL_MATRIX|(UPPER|LOWER)(_DIAG)?_(ROW|COL)")


def recognises(file: File) -> bool:
    return bool(re.search(r"^\s*EDGE_WEIGHT_TYPE\s*[: ]", file.opening[:5000], re.MULTILINE))


def read(file: File) -> Entries | Table:
    text, source = file.text(), file.source
    source.form.append("TSPLIB")

    def field(name: str) -> str:
        found = re.search(rf"^\s*{name}[ \t:]+(\S+)", text[:5000], re.MULTILINE)
        return found[1].upper() if found else ""

    def section(name: str) -> np.ndarray:
        found = re.search(rf"^\s*{name}_SECTION\s*:?(.*?)(^\s*(\w+_SECTION|EOF)|\Z)", text, re.M | re.DOTALL)
        if not found:
            raise source.error(f"it has no {name}_SECTION; check that it is whole")
        return triangles.numbers(found[1].split(), source)

    kind, order = field("EDGE_WEIGHT_TYPE"), _ORDER.fullmatch(field("EDGE_WEIGHT_FORMAT"))
    if not field("DIMENSION").isdecimal():
        raise source.error("it states no DIMENSION; add the number of points")
    n = int(field("DIMENSION"))
    if kind in ("EUC_2D", "EUC_3D", "CEIL_2D"):
        values, width = section("NODE_COORD"), int(kind[-2]) + 1
        if len(values) != n * width:
            raise source.error(f"it does not hold the coordinates of {n:,} points; check its header")
        rows = values.reshape(n, width)
        labels = [f"{number:.0f}" for number in rows[:, 0]]
        return Table.of(source, rows[:, 1:], labels=labels, header=list("xyz"[: width - 1]))
    if kind != "EXPLICIT" or not order:
        raise source.error(
            f"weights of the type {kind} {field('EDGE_WEIGHT_FORMAT')} are not read; "
            "give an EXPLICIT matrix and its EDGE_WEIGHT_FORMAT"
        )
    # A triangle by columns is the other triangle by rows.
    side = "both" if not order[1] else "upper" if (order[1] == "UPPER") == (order[3] == "ROW") else "lower"
    values = section("EDGE_WEIGHT")
    if field("TYPE") == "SOP" and len(values) == n * n + 1:
        values = values[1:]  # These repeat the dimension.
    matrix = triangles.square(values, side, side == "both" or bool(order[2]), n, source)
    np.fill_diagonal(matrix, 0)  # Asymmetric instances keep a tour off the diagonal with a large number.
    return from_square(matrix, numbered(n, 1), source)
