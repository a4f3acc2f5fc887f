"""Reading the files of public data sets, however an editor has saved them."""

import contextlib
import csv
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial.distance import squareform

from edmbench import EdmbenchError
from edmbench.arrays import Floats


def lines_of(content: bytes) -> list[str]:
    encoding = "utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    return content.decode(encoding, errors="replace").splitlines()


def read_lines(path: Path) -> list[str]:
    """The lines that are neither blank nor comments."""
    return [line for line in map(str.strip, lines_of(path.read_bytes())) if line and not line.startswith("#")]


def read_numbers(path: Path, shape: tuple[int, int]) -> Floats:
    try:
        return np.array(" ".join(read_lines(path)).split(), dtype=float).reshape(shape)
    except ValueError:
        raise EdmbenchError(
            f"{path} is not a table of {shape[0]}×{shape[1]} numbers; replace it with the original"
        ) from None


def read_records(path: Path) -> list[dict[str, str]]:
    """The rows of a CSV file, by its headings."""
    return list(csv.DictReader(read_lines(path), skipinitialspace=True))


def numbers_of(records: list[dict[str, str]], *headings: str) -> Floats:
    """(rows, headings)."""
    return np.asarray_chkfinite([[record[heading] for heading in headings] for record in records], float)


@contextlib.contextmanager
def expecting(content: str, *paths: Path) -> Iterator[None]:
    """A user's own copy is taken unchecked, so any failure to parse one is blamed on the files."""
    try:
        yield
    except Exception as error:  # SciPy and rdata raise half a dozen kinds on a damaged file.
        raise EdmbenchError(
            f"cannot read {content} from {' and '.join(map(str, paths))} ({type(error).__name__}: {error}); "
            "replace your copy with the original"
        ) from error


def read_r_matrix(path: Path) -> tuple[Floats, list[str]]:
    """The square matrix and its labels in an R data file that holds one `dist` object or one data frame."""
    import rdata

    def from_dist(triangle: Any, attributes: Any) -> dict[str, Floats]:
        return dict(zip(attributes["Labels"], squareform(triangle), strict=True))

    # With only this constructor a data frame stays a dictionary of its columns, and rdata warns of that.
    with expecting("a matrix of the R package smacof", path), warnings.catch_warnings(action="ignore"):
        (columns,) = rdata.read_rda(path, constructor_dict={"dist": from_dist}).values()
        return np.array(list(columns.values()), dtype=float), list(map(str, columns))
