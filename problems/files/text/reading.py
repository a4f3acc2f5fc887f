"""The table in a text file."""

from ..opening import File
from ..table import Table
from .bulk import read_in_bulk
from .delimited import split_text

#: Below this size, importing pandas takes longer than its parser saves.
BULK_BYTES = 2**20


def read_table(file: File, header: list[str] | None = None) -> Table:
    """A format without a header of its own gives the names of its columns."""
    if file.size >= BULK_BYTES and (table := read_in_bulk(file, header)) is not None:
        return table
    return split_text(file.text(), file.options, file.source).changed(header=header)
