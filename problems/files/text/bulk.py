"""A large text file through pandas' parser, once its first rows have shown how it is written.

Anything irregular further on sends the file to the careful reader, which knows comments and names faults.
"""

import codecs
import re
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from edmbench.arrays import Floats

from ..cells import PLAIN, WRITTEN_WITH
from ..numbers import decimal_mark
from ..opening import File
from ..packing import head_rows, pack
from ..source import Source
from ..table import SAMPLE_ROWS, Packing, Table
from .delimited import DELIMITERS, split_text
from .framing import FOOTER, framed

_GAPS = ["NA", "NaN", "nan", "N/A", "null", "-", "?"]
#: The rows are parsed in blocks of about this many cells, so that the table is never held twice.
_BLOCK_CELLS = 600_000
#: Room for the titles and comments above the table.
_OPENING_LINES = 30
#: Every cell of a column takes the room of its longest, in bytes.
_LONGEST_CELL = 256


def read_in_bulk(file: File, header: list[str] | None) -> Table | None:
    if file.options.encoding not in (None, "utf-8", "utf8") or b"\0" in file.start:
        return None
    try:
        with warnings.catch_warnings(action="error", category=UserWarning):
            return _read(file, header)
    except (ValueError, UserWarning):
        return None


def _read(file: File, header: list[str] | None) -> Table:
    source = Source(file.source.name, ["UTF-8 text"])
    raw = split_text(_head(file), file.options, source).changed(header=header)
    head = framed(raw, file.options)
    if head.separator not in (*DELIMITERS, "space") or head.lengths is None or raw.lengths is None:
        raise ValueError("pandas cannot split it")
    first = int(head.rows[0])
    if len(head) != len(raw) - first + 1 or np.ptp(raw.lengths[first - 1 :]):
        raise ValueError("the rows are uneven")
    width, delimiter = int(raw.lengths[-1]), DELIMITERS.get(head.separator or "")
    body = raw.take(slice(first - 1, None)).between(0, width)
    decimal = file.options.decimal or decimal_mark(
        head, [c for c in range(head.width) if c not in head.text_columns]
    )
    sizes = _text_sizes(body, decimal)
    count = _count_rows(file, first - 1, delimiter, width)
    settings = {
        "sep": delimiter or r"\s+",
        "header": None,
        "skiprows": first - 1,
        "skipinitialspace": True,
        "decimal": "," if decimal == "comma" else ".",
        "keep_default_na": False,
    }
    while True:
        try:
            cells, words = pack(_blocks(file, width, sizes, settings), (count, width))
            break
        except _Cramped as cramped:
            sizes[cramped.args[0]] *= 4
    # A short line between spaces ends in a blank, and a comment or a row of totals shows in its first cell.
    if (delimiter is None and (words == "").any()) or (0 in sizes and _has_remarks(cells[:, 0], words)):
        raise ValueError("not every line is a row")
    if decimal == "comma":
        source.form.append("decimal commas")
    file.source.form.extend(source.form)

    def spelled(column: int) -> np.ndarray:
        import pandas as pd

        with file.open() as stream:
            texts = pd.read_csv(stream, usecols=[column - 1], dtype=object, **settings).iloc[:, 0]
        return np.strings.strip(texts.to_numpy().astype("T"))

    packing = Packing(raw.cells, frozenset(place + 1 for place in sizes), words, spelled)
    return head.changed(
        source=file.source,
        cells=cells[:, head.columns[0] - 1 : head.columns[-1]],
        rows=np.arange(first, first + count, dtype=np.int32),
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
    if "\r" in text or text.lstrip().startswith("["):
        raise ValueError("the lines are not the rows")
    return text


def _text_sizes(body: Table, decimal: str) -> dict[int, int]:
    """The columns to keep as text, each with room for its longest cell in bytes.

    Whole numbers are among them unless the table is wide, because 007 and 7 are two labels.
    """
    plain = PLAIN if decimal == "point" else WRITTEN_WITH[decimal]
    sizes = {}
    for place, cells in enumerate(zip(*body.sample, strict=True)):
        given = [cell for cell in cells if cell and cell not in _GAPS]
        may_label = body.width <= SAMPLE_ROWS or place == 0
        if not all(map(plain.fullmatch, given)) or (may_label and given and "".join(given).isdecimal()):
            longest = max(len(cell.encode()) for cell in given)
            sizes[place] = (longest + longest // 4) // 8 * 8 + 8
    return sizes


def _count_rows(file: File, skipped: int, delimiter: str | None, width: int) -> int:
    """The lines below the header. pandas would pad a short one, which shows in the count of delimiters."""
    lines = marks = 0
    with file.open() as stream:
        for _ in range(skipped):
            stream.readline()
        ending = b""
        while block := stream.read(2**18):
            codes = np.frombuffer(block, np.uint8)
            lines += np.count_nonzero(codes == ord("\n"))
            marks += np.count_nonzero(codes == ord(delimiter)) if delimiter else 0
            ending = (ending + block[-100:])[-100:]
    lines += 1 - ending[len(ending.rstrip(b"\r\n")) :].count(b"\n")
    if delimiter and marks != lines * (width - 1):
        raise ValueError("the rows are uneven")
    return lines


def _blocks(
    file: File, width: int, sizes: dict[int, int], settings: dict[str, Any]
) -> Iterator[tuple[Floats, dict[int, np.ndarray]]]:
    import pandas as pd

    kinds = {place: f"S{sizes[place]}" if place in sizes else "float64" for place in range(width)}
    gaps = _GAPS + [""] * (settings["sep"] in DELIMITERS.values())
    numeric = [place for place in range(width) if place not in sizes]
    rows = max(_BLOCK_CELLS // width, 1)
    with file.open() as stream:
        for frame in pd.read_csv(
            stream, dtype=kinds, na_values=gaps, chunksize=rows, low_memory=False, **settings
        ):
            if frame.shape[1] != width:
                raise ValueError("the rows are uneven")
            texts = {place: np.asarray(frame[place], dtype=kinds[place]) for place in sizes}
            for place, text in texts.items():
                if np.ascontiguousarray(text).view(np.uint8)[text.itemsize - 1 :: text.itemsize].any():
                    raise _Cramped(place) if text.itemsize < _LONGEST_CELL else ValueError("a long cell")
            yield (frame[numeric] if sizes else frame).to_numpy(dtype=float), texts


class _Cramped(ValueError):
    """A cell filled all of its column's room, and may have been cut short."""


def _has_remarks(codes: Floats, words: np.ndarray) -> bool:
    marked = any(np.strings.startswith(words, mark).any() for mark in ("#", "%", "//"))
    return marked or bool(FOOTER.fullmatch(words[int(codes[-1])]))
