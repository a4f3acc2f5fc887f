"""Matrix Market's dense and sparse matrices, through SciPy. The points are numbered from 1."""

import io

import numpy as np

from ..entries import Entries, numbered
from ..opening import File
from ..table import Table
from ..variables import from_sparse


def recognises(file: File) -> bool:
    return file.opening[:14].lower() == "%%matrixmarket"


def read(file: File) -> Table | Entries:
    import scipy.io

    source = file.source
    source.form.append("Matrix Market")
    data = b"%%MatrixMarket" + file.text().strip()[14:].encode() + b"\n"
    with file.guarded():
        rows, columns, count, storage, field, symmetry = scipy.io.mminfo(io.BytesIO(data))
        if field in ("pattern", "complex") or symmetry == "skew-symmetric":
            kind = symmetry if symmetry == "skew-symmetric" else field
            raise source.error(f"a {kind} matrix holds no distances; save one of real numbers")
        # An entry takes two bytes or more, and a symmetric array stores half of them.
        if count > len(data) or (storage == "array" and rows * columns > len(data)):
            raise source.error(f"it claims {count:,} entries, more than it holds; check its header")
        matrix = scipy.io.mmread(io.BytesIO(data))
    if storage == "coordinate":
        return from_sparse(matrix, None, file, first=1)
    header = numbered(columns, 1) if rows == columns else None
    return Table.of(source, np.asarray(matrix, dtype=float), labels=numbered(rows, 1), header=header)
