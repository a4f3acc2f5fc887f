"""NumPy's .npy and .npz, and SciPy's sparse matrices within the latter."""

import math
import zipfile
from typing import IO, Any

import numpy as np
import scipy.sparse

from ..entries import Entries
from ..opening import File, require_bytes
from ..table import Table
from ..variables import from_variables


def recognises(file: File) -> bool:
    packed = bool(file.members) and all(name.endswith(".npy") for name in file.members)
    return packed or file.start.startswith(b"\x93NUMPY") or file.suffix in (".npy", ".npz")


def read(file: File) -> Table | Entries:
    with file.guarded(), file.open() as stream:
        variables: dict[str, Any] = {}
        for name in file.members:
            with zipfile.ZipFile(stream).open(name) as member:
                variables[name.removesuffix(".npy")] = _array(member, file)
        if {"format", "shape", "data"} <= set(variables):
            stream.seek(0)
            variables = {"": scipy.sparse.load_npz(stream)}
        variables = variables or {"": _array(stream, file)}
    return from_variables(variables, file)


def _array(stream: IO[bytes], file: File) -> np.ndarray:
    npy = np.lib.format
    header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = header(stream)
    if dtype.hasobject:
        raise file.source.error(
            "it holds pickled objects, which can run code and are never read; "
            "save numbers with astype(float) and labels with astype(str)"
        )
    require_bytes(math.prod(shape) * dtype.itemsize, file.source)
    stream.seek(0)
    return npy.read_array(stream, allow_pickle=False)
