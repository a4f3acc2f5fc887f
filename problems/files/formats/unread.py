"""Formats that are known and not read, each with what to do instead."""

import re
from typing import NoReturn

from ..opening import File

#: The start of a file, its usual name, and the remedy. Many programs export text under the name .xls.
_UNREAD = [
    (rb"\x80[\x02-\x05]", ".pkl", "pickles can run code and are never read; save the data as CSV or .npy"),
    (
        rb"\xd0\xcf\x11\xe0",
        None,
        "this old or password-protected Excel format is not read; save it as .xlsx or CSV",
    ),
    (rb"PK.{28}mimetype.{0,40}opendocument", ".ods", "OpenDocument is not read; save it as .xlsx or CSV"),
    (
        rb"MATLAB 7\.3|\x89HDF",
        ".h5",
        "HDF5 files and MATLAB's -v7.3 are not read; save it with -v7, or as CSV or .npy",
    ),
    (rb"ARROW1|FEA1", None, "Feather is not read; save the table as Parquet or CSV"),
    (rb"\s*<(\?xml|!DOCTYPE|html|table|div)", None, "XML and HTML are not read; save the table as CSV"),
    (
        rb">[^\n]*\n[A-Za-z-]{10}|\s*\d+ +\d+\s*\n\S+\s+[ACGTUN?-]{10}",
        None,
        "it holds sequences and no distances; compute those first, as with mash or dnadist",
    ),
    (
        rb".{0,200}\n? *Columns 1 through \d",
        None,
        "MATLAB printed this matrix in blocks and rounded it; save it with writematrix or save",
    ),
]


def _remedies(file: File) -> list[str]:
    return [
        remedy
        for start, suffix, remedy in _UNREAD
        if file.suffix == suffix or re.match(start, file.start, re.DOTALL)
    ]


def recognises(file: File) -> bool:
    return bool(_remedies(file))


def read(file: File) -> NoReturn:
    raise file.source.error(_remedies(file)[0])
