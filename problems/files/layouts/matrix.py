"""A matrix of distances: square or triangular, with or without labels, or condensed to a vector."""

import math

import numpy as np

from edmbench import EdmbenchError
from edmbench.arrays import Bools, Floats, Ints
from edmbench.measurements import all_pairs

from ..cells import loose_label
from ..entries import Entries, cells_of, given, numbered, require_distinct, without_mirror
from ..numbers import read_lengths
from ..options import FileOptions
from ..table import Table
from ..text.framing import trimmed
from ..units import unit_in
from .axes import extents, matched_labels, steps_down, with_axes, without_remarks

#: What a mileage chart has on its diagonal.
_CROSSES = {"x", "X", "×", "*"}


def read_matrix(table: Table, options: FileOptions) -> Entries:
    if (table.width == 1 or len(table) == 1) and not table.text_columns and table.cells.size != 1:
        return _condensed(table, options)
    corner = table.names[0]
    table = with_axes(without_remarks(table), options)
    if table.holds_text and len(marks := set(np.diagonal(table.cells).tolist())) == 1 and marks <= _CROSSES:
        table.cells[np.diag_indices(min(table.cells.shape))] = ""
    values, unit, bounds = read_lengths(table, range(table.width), options, headed=False)
    layers = {"distance": values, **bounds}
    known = given(layers)
    if not known.any():
        raise table.error("the matrix holds no distance; check the file", 0, 0)

    down, across, row_names, column_names = _placement(table, values, known)
    n = len(row_names)
    named = any(row_names) or any(column_names)
    labels, order = matched_labels(table, row_names, column_names) if named else (numbered(n), np.arange(n))
    require_distinct(labels, table.source)
    if values.shape != (n, n) or across.any() or (order != np.arange(n)).any():
        layers = {key: _in_square(layer, known, down, across, order) for key, layer in layers.items()}
        known = given(layers)
    sides = [side for side, part in (("lower", known), ("upper", known.T)) if _below(part)]
    shape = f"the {sides[0]} triangle of a" if len(sides) == 1 else "a"
    naming = "with labels" if named else "without labels, its points numbered from 0"
    table.source.notes.append(f"{shape} {n}×{n} matrix {naming}")

    known = known if bounds else without_mirror(layers["distance"])
    pairs, places = cells_of(known), table.places()

    def error(message: str, index: int, _: str) -> EdmbenchError:
        row = pairs[index, 0] - down
        return places.error(message, row, np.argsort(order)[pairs[index, 1]] - across[row])

    unit = unit or (None if corner in labels else unit_in(corner))
    listed = {key: layer[known] for key, layer in layers.items()}
    return Entries(labels, pairs, listed, error, triangles=True, unit=unit)


def _below(known: Bools) -> bool:
    return any(cells[:row].any() for row, cells in enumerate(known))


def _in_square(layer: Floats, known: Bools, down: int, across: Ints, order: Ints) -> Floats:
    square = np.full((len(order), len(order)), np.nan)
    for row, filled in enumerate(known):
        square[row + down, order[np.flatnonzero(filled) + across[row]]] = layer[row, filled]
    return square


def _placement(table: Table, values: Floats, known: Bools) -> tuple[int, Ints, list[str], list[str]]:
    """How far down the table lies in the whole square, how far across each row, and the square's names.

    A triangle without its diagonal may lack its empty row and its empty column. Their names are blank.
    """
    height, names = len(table), table.header or []
    width = max(len(names), int(extents(table).max()))
    width = table.width if table.packing and not names and table.width == height else width
    row_names, column_names = table.labels or [""] * height, names + [""] * (width - len(names))
    reordered = set(names) == set(row_names) and names != row_names
    pushed_left = steps_down(table) and not reordered
    across = width - extents(table) if pushed_left else np.zeros(height, dtype=int)
    diagonal_given = across[0] == 0 and _has_diagonal(
        values[:, 0] if pushed_left else np.diagonal(values), values
    )

    # How far each row's first and last entries are to the right of the diagonal.
    offsets, filled = across - np.arange(height), known.any(axis=1)
    leftmost = (known.argmax(axis=1) + offsets)[filled].min()
    rightmost = (table.width - 1 - known[:, ::-1].argmax(axis=1) + offsets)[filled].max()
    named_alike = bool(names) and set(map(loose_label, names)) == set(map(loose_label, row_names))
    if height == width and (diagonal_given or named_alike or leftmost < 0 < rightmost):
        return 0, across, row_names, column_names
    n = max(height, width) + (height == width)
    short, narrow = [""] * (n - height), [""] * (n - width)
    if abs(height - width) <= 1 and rightmost < len(short):
        # The label of the empty first row stands alone, like a title.
        if short and table.labels and not names and len(trimmed(table.above)) == 1:
            short = table.above[:1]
        return len(short), across, short + row_names, column_names + narrow
    if abs(height - width) <= 1 and leftmost + len(narrow) > 0:
        return 0, across + len(narrow), row_names + short, narrow + column_names
    raise table.error(
        f"the matrix has {height} rows and {width} columns; make it square or triangular, set problem.header "
        "or problem.labels, or set problem.layout=rectangular if the rows and columns are different points",
        min(height - 1, width),
        min(width - 1, height),
    )


def _has_diagonal(diagonal: Floats, values: Floats) -> bool:
    """Whether these entries are each point's own: mostly zeros or gaps, or all the largest similarity."""
    own = np.nan_to_num(diagonal)
    smallest, largest = np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)
    return bool(
        np.sum(np.abs(own) <= 1e-6 * largest) > len(own) / 2
        or (np.all(own == largest) and smallest < largest)
    )


def _condensed(table: Table, options: FileOptions) -> Entries:
    values, unit, bounds = read_lengths(table, range(table.width), options)
    n = (1 + math.isqrt(1 + 8 * values.size)) // 2
    if n * (n - 1) // 2 != values.size or (table.labels and len(table.labels) != n):
        raise table.error(
            f"one line of {values.size} numbers is no condensed matrix; check the file, "
            "or set problem.separator or problem.layout",
            -1,
            table.width - 1,
        )
    table.source.notes.append(
        f"the condensed distances of {n} points, in the order of SciPy's pdist and R's dist"
    )
    places, width = table.places(), table.width
    return Entries(
        table.labels or numbered(n),
        all_pairs(n),
        {key: layer.ravel() for key, layer in {"distance": values, **bounds}.items()},
        lambda message, index, _: places.error(message, *divmod(index, width)),
        unit=unit,
    )
