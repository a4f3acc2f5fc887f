"""MATLAB's .mat files up to -v7, through SciPy."""

import math

from ..entries import Entries
from ..opening import File, require_bytes
from ..table import Table
from ..variables import from_variables


def recognises(file: File) -> bool:
    # Some programs give the name .mat to a matrix in text. Version 4 has no signature, but is binary.
    return file.start.startswith(b"MATLAB 5.0") or (file.suffix == ".mat" and b"\0" in file.start[:20])


def read(file: File) -> Table | Entries:
    import scipy.io

    with file.guarded(), file.open() as stream:
        dense = [math.prod(shape) for _, shape, kind in scipy.io.whosmat(stream) if kind != "sparse"]
        require_bytes(8 * sum(dense), file.source)
        variables = scipy.io.loadmat(stream, simplify_cells=True)
    return from_variables(variables, file)
