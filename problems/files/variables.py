"""The named arrays of NumPy, MATLAB and R files, as tables."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import scipy.sparse

from edmbench import EdmbenchError
from edmbench.validation import as_floats, matrix_entries

from .cells import clean_label
from .entries import Entries, numbered, require_size
from .opening import File
from .source import Source
from .table import Table

#: Variables that go with the chosen one, by their names.
LABELS = ("labels", "names")
PAIR_COLUMNS = ("distances", "distance", "weights", "weight", "sigma", "lower", "upper")


def from_variables(variables: Mapping[Any, Any], file: File) -> Table | Entries:
    variables, source = dict(_flattened(variables)), file.source
    name = file.choose("variable", variables, _likeliest(variables))
    value = variables[name]
    labels = next((_texts(variables[key]) for key in LABELS if key in variables and key != name), None)
    if scipy.sparse.issparse(value):
        return from_sparse(value, labels, file)
    try:
        if name == "pairs" and np.shape(value)[1:] == (2,):
            return _listed_entries(variables, labels, source)
        table = _frame(value, source) if hasattr(value, "columns") else _array(value, source)
    except EdmbenchError as error:
        raise source.error(str(error)) from None
    # A condensed vector has fewer points than entries, which the matrix reader checks.
    if labels and table.labels is None and (len(labels) == len(table) or table.width == 1):
        return table.changed(labels=labels)
    return table


def from_sparse(matrix: Any, labels: list[str] | None, file: File, first: int = 0) -> Entries:
    """The stored entries. Without labels, the points are numbered from `first`."""
    source, (rows, columns) = file.source, matrix.shape
    require_size(max(rows, columns), matrix.nnz, source)
    shift = 0
    if file.options.layout == "rectangular":
        stored, shift = matrix.tocoo(), rows
        labels = [f"row {name}" for name in numbered(rows, first)] + numbered(columns, first)
        matrix = scipy.sparse.coo_array((stored.data, (stored.row, stored.col + shift)), (len(labels),) * 2)
    elif rows != columns:
        raise source.error(
            f"the matrix has {rows} rows and {columns} columns; "
            "if those are different points, set problem.layout=rectangular"
        )
    try:
        n, pairs, values, _ = matrix_entries(matrix)
    except EdmbenchError as error:
        raise source.error(str(error)) from None
    source.notes.append(f"a sparse {rows}×{columns} matrix, whose unstored entries are missing")
    return Entries(
        labels or numbered(n, first),
        pairs,
        {"distance": values},
        lambda message, index, _: source.error(message, pairs[index, 0] + 1, pairs[index, 1] + 1 - shift),
        triangles=True,
    )


def _likeliest(variables: Mapping[str, Any]) -> list[str]:
    """A list of pairs with its distances, else what is square, else any table of numbers."""
    if "pairs" in variables and any(name in variables for name in PAIR_COLUMNS):
        return ["pairs"]
    tables = {
        name: value.shape
        for name, value in variables.items()
        if hasattr(value, "shape")
        and np.prod(value.shape) > 1
        and (name not in LABELS or len(variables) == 1)
    }
    square = [name for name, shape in tables.items() if len(shape) == 2 and shape[0] == shape[1]]
    return square or list(tables)


def _flattened(variables: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The fields of structs and lists get dotted names."""
    for name, value in variables.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{name}.")
        elif not str(name).startswith("__"):
            yield f"{prefix}{name}", value


def _texts(values: Any) -> list[str]:
    return [clean_label(text.decode() if isinstance(text, bytes) else str(text)) for text in np.ravel(values)]


def _array(value: Any, source: Source) -> Table:
    if getattr(value, "ndim", 0) not in (1, 2):
        raise EdmbenchError(f"the array has shape {np.shape(value)}; save a table or a condensed vector")
    if value.dtype.names:
        import pandas as pd

        return _frame(pd.DataFrame(value), source)
    if value.dtype.kind in "USTO":
        return Table.of(source, np.array(_texts(value), dtype="T").reshape(len(value), -1))
    # An R matrix with dimnames.
    names = [
        _texts(value.coords[axis]) if axis in value.coords else None for axis in getattr(value, "dims", ())
    ]
    labels, header = names if len(names) == 2 else (None, None)
    cells = as_floats(getattr(value, "values", value), "the array").reshape(len(value), -1)
    return Table.of(source, cells, labels=labels, header=header)


def _frame(frame: Any, source: Source) -> Table:
    header, labels = _texts(frame.columns), _texts(frame.index)
    if all(dtype.kind in "iuf" for dtype in frame.dtypes):
        return Table.of(source, as_floats(frame, "the table"), header=header, labels=labels)
    cells = np.array(_texts(frame.astype(object).to_numpy(na_value="")), dtype="T").reshape(frame.shape)
    return Table.of(source, cells, header=header, labels=None if frame.index.dtype.kind in "iu" else labels)


def _listed_entries(
    variables: Mapping[str, Any], labels: list[str] | None, source: Source
) -> Entries | Table:
    """The arguments of Problem.from_pairs, saved under their names."""
    pairs = np.asarray(variables["pairs"])
    names = [name for name in PAIR_COLUMNS if name in variables]
    if any(np.size(variables[name]) != len(pairs) for name in names):
        raise EdmbenchError(f"{', '.join(names)} must each have one value for each of the {len(pairs)} pairs")
    cells = np.column_stack([pairs, *(np.ravel(variables[name]) for name in names)])
    table = _array(cells, source).changed(header=["from", "to", *names])
    if labels is None or table.holds_text:
        return table
    first = int(pairs.min() == 1 and pairs.max() == len(labels))  # MATLAB and R count from 1.
    source.notes.append(f"a list of {len(pairs)} pairs, with points numbered from {first}")
    values = {name.removesuffix("s"): table.cells[:, 2 + place] for place, name in enumerate(names)}
    return Entries(
        labels,
        pairs - first,
        values,
        lambda message, row, key: table.error(message, row, 2 + list(values).index(key)),
    )
