"""The table in a text file."""

from ..opening import File
from ..table import Table
from .bulk import read_in_bulk
from .delimited import split_text
from .framing import framed

#: Below this size, importing pandas takes longer than its parser saves.
BULK_BYTES = 2**20


def read_table(file: File) -> Table:
    if file.size >= BULK_BYTES and (table := read_in_bulk(file)) is not None:
        return table
    return split_text(file.text(), file.options, file.source)


def read_with_header(file: File, header: list[str]) -> Table:
    """For a format that does not name its columns. A header that the user has added makes way."""
    return framed(read_table(file), file.options).changed(header=header)
