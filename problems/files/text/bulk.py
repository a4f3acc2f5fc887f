"""A large text file through pandas' parser, once its first rows have shown how it is written.

Anything irregular further on sends the file to the careful reader, which knows comments and names faults.
"""

import codecs
import re
import warnings

import numpy as np

from ..numbers import decimal_mark
from ..opening import File
from ..packing import head_rows
from ..source import Source
from ..table import SAMPLE_ROWS, Table
from .delimited import DELIMITERS, split_text
from .framing import FOOTER, framed
from .parsing import Body, parse_long, parse_wide

#: Room for the titles and comments above the table.
_OPENING_LINES = 30


def read_in_bulk(file: File) -> Table | None:
    if file.options.encoding not in (None, "utf-8", "utf8") or b"\0" in file.start:
        return None
    try:
        with warnings.catch_warnings(action="error", category=UserWarning):
            warnings.filterwarnings("error", "Columns .* have mixed types")
            return _read(file)
    except (ValueError, Warning):
        return None


def _read(file: File) -> Table:
    source = Source(file.source.name, ["UTF-8 text"])
    raw = split_text(_head(file), file.options, source)
    head = framed(raw, file.options)
    if head.separator not in (*DELIMITERS, "space") or head.lengths is None or raw.lengths is None:
        raise ValueError("pandas cannot split it")
    first = int(head.rows[0])
    if len(head) != len(raw) - first + 1 or np.ptp(raw.lengths[first - 1 :]):
        raise ValueError("the rows are uneven")
    width = int(raw.lengths[-1])
    # A column that is blank so far may be filled further on, unless a delimiter merely ends each line.
    if head.columns[0] > 1 or head.columns[-1] < width - 1:
        raise ValueError("some columns are blank at first")
    numeric = [column for column in range(head.width) if column not in head.text_columns]
    decimal = file.options.decimal or decimal_mark(head, numeric)
    body = Body(file, raw, first - 1, width, DELIMITERS.get(head.separator or ""), decimal)
    cells, packing = (parse_wide if width > SAMPLE_ROWS else parse_long)(body)
    if head.width < width and not np.isnan(cells[:, -1]).all():
        raise ValueError("the last column is not blank")
    # A short line between spaces ends in a blank, and a comment or a row of totals shows in its first cell.
    words = packing.words
    if (body.delimiter is None and (words == "").any()) or (
        1 in packing.coded and _has_remarks(cells, words)
    ):
        raise ValueError("not every line is a row")
    file.source.form.extend(source.form + ["decimal commas"] * (decimal == "comma"))
    return head.changed(
        source=file.source,
        cells=cells[:, : head.width],
        rows=np.arange(first, first + len(cells), dtype=np.int32),
        lengths=None,
        packing=packing,
        header=_full_header(head),
    )


def _full_header(head: Table) -> list[str] | None:
    """R gives the column of row names no cell in the header."""
    if head.header is not None and len(head.header) == head.width - 1 and head.separator != "comma":
        return ["", *head.header]
    if head.header is not None and len(head.header) != head.width:
        raise ValueError("the header does not fit the rows")
    return head.header


def _head(file: File) -> str:
    with file.open() as stream:
        lines = [stream.readline() for _ in range(_OPENING_LINES)]
        width = len(re.split(rb" *[\t,;| ] *", lines[-1]))
        titles = sum(len(line) < len(lines[-1]) / 4 or line.startswith((b"#", b"%")) for line in lines)
        wanted = head_rows(width) + titles + 1
        lines = lines[:wanted] + [stream.readline() for _ in range(wanted - len(lines))]
    text = b"".join(lines).removeprefix(codecs.BOM_UTF8).decode().replace("\r\n", "\n")
    if "\r" in text or re.match(r"\s*([\w.]+\()?\[", text):
        raise ValueError("the lines are not the rows")
    return text


def _has_remarks(cells: np.ndarray, words: np.ndarray) -> bool:
    marked = any(np.strings.startswith(words, mark).any() for mark in ("#", "%", "//"))
    return marked or bool(FOOTER.fullmatch(words[int(cells[-1, 0])]))
