"""The registry of formats. A format is a module with `recognises(file)` and `read(file)`.

Nothing in a file is ever unpickled or run.
"""

from typing import Protocol

from ..entries import Entries
from ..opening import File
from ..table import Table
from ..text.reading import read_table
from . import (
    archive,
    decawave,
    excel,
    fastani,
    json,
    mash,
    matlab,
    matrix_market,
    mdjeep,
    mega,
    nexus,
    numpy,
    parquet,
    phylip,
    r_data,
    r_print,
    tsplib,
    unread,
)


class Format(Protocol):
    def recognises(self, file: File) -> bool:
        """A quick look at the file's start, which says more than its name does."""

    def read(self, file: File) -> Table | Entries | File | None:
        """A table for the layouts, the entries themselves, a file within this one, or None to pass."""


#: The first to recognise a file reads it: signatures, then first words, then the patterns of lines.
FORMATS: list[Format] = [
    *(unread, excel, numpy, matlab, parquet, archive, r_data),
    *(nexus, mega, matrix_market, tsplib, json),
    *(mash, fastani, mdjeep, decawave, phylip, r_print),
]


def read(file: File) -> Table | Entries:
    for candidate in FORMATS:
        if candidate.recognises(file) and (content := candidate.read(file)) is not None:
            return read(content) if isinstance(content, File) else content
    return read_table(file)
