"""A long table as floats, with each word of its text columns stored once. pandas does the work."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from edmbench.arrays import Floats, Ints

from .cells import clean_label
from .source import Source
from .table import SAMPLE_ROWS, Packing, Table

#: An odd constant that spreads bits well: 2⁶⁴ over the golden ratio.
_MIX = np.uint64(0x9E3779B97F4A7C15)
#: A wide table is judged from fewer rows: about this many cells, within these limits.
_HEAD_CELLS, _FEWEST_ROWS = 10_000, 12


def head_rows(width: int) -> int:
    return min(max(_HEAD_CELLS // width, _FEWEST_ROWS), SAMPLE_ROWS) + 2


def pack(
    blocks: Iterable[tuple[Floats, dict[int, np.ndarray]]], shape: tuple[int, int]
) -> tuple[Floats, np.ndarray]:
    """The cells and the words of a table.

    Each block of rows comes as its columns of numbers, and its other columns as bytes, by their places.
    """
    cells, start = np.empty(shape, order="F"), 0
    found: list[tuple[slice, int, np.ndarray]] = []
    for numbers, texts in blocks:
        rows = slice(start, start + len(numbers))
        cells[rows, [place for place in range(shape[1]) if place not in texts]] = numbers
        for place, column in texts.items():
            cells[rows, place], words = _distinct(column)
            found.append((rows, place, words))
        start = rows.stop
    if start != shape[0]:
        raise ValueError("some lines are no rows")
    codes, words = _distinct(np.concatenate([np.empty(0, "S8"), *(words for _, _, words in found)]))
    for rows, place, own in found:
        cells[rows, place], codes = codes[cells[rows, place].astype(np.intp)], codes[len(own) :]
    words.tobytes().decode()  # The cast would let bytes through that are not UTF-8.
    return cells, np.strings.strip(words.astype("T"))


def _distinct(texts: np.ndarray) -> tuple[Ints, np.ndarray]:
    """Each text's number, and the distinct texts. Hashed as integers, they need no Python strings."""
    import pandas as pd

    texts = np.ascontiguousarray(texts, f"S{-(-texts.itemsize // 8) * 8}")
    pieces = texts.view(np.uint64).reshape(len(texts), texts.itemsize // 8)
    keys = pieces[:, 0] * _MIX
    for piece in pieces.T[1:]:
        keys = (keys ^ (keys >> np.uint64(29)) ^ piece) * _MIX
    codes, distinct = pd.factorize(keys)
    examples = np.empty(len(distinct), dtype=np.intp)
    examples[codes] = np.arange(len(codes))
    if pieces.shape[1] > 1 and not np.array_equal(pieces[examples][codes], pieces):  # Two share a hash.
        words, codes = np.unique(texts, return_inverse=True)
        return codes, words
    return codes, texts[examples]


def packed_frame(frame: Any, source: Source) -> Table:
    """A DataFrame as a table. Floats hold whole numbers exactly only up to 2⁵³, and ids go beyond that."""
    columns = [frame.iloc[:, place] for place in range(frame.shape[1])]
    is_number = [
        c.dtype.kind == "f" or (c.dtype.kind in "iu" and len(columns) > SAMPLE_ROWS) for c in columns
    ]
    texts = {place: _encoded(column) for place, column in enumerate(columns) if not is_number[place]}
    numbers = frame.iloc[:, np.flatnonzero(is_number)].to_numpy(dtype=float, na_value=np.nan)
    cells, words = pack([(numbers, texts)], frame.shape)
    head = cells[: head_rows(len(columns))].astype("T")
    for place in texts:
        head[:, place] = words[cells[: len(head), place].astype(np.intp)]
    coded = frozenset(place + 1 for place in texts)
    packing = Packing(head, coded, words, lambda column: cells[:, column - 1].astype("T"))
    return Table.of(source, cells, header=[clean_label(str(name)) for name in frame.columns], packing=packing)


def _encoded(column: Any) -> np.ndarray:
    codes, distinct = (
        (column.astype(str) if column.dtype == object else column).where(column.notna()).factorize()
    )
    return np.array([*(str(value).encode() for value in distinct), b""])[codes]
