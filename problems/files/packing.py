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


def pack(blocks: Iterable[list[np.ndarray]], shape: tuple[int, int]) -> tuple[Floats, np.ndarray]:
    """The cells and the words of a table. Each block of rows comes as its columns: numbers, or bytes."""
    cells, vocabulary, start = np.empty(shape, order="F"), _Vocabulary(), 0
    coded: list[int] = []
    for columns in blocks:
        rows = slice(start, start := start + len(columns[0]))
        coded = [place for place, column in enumerate(columns) if column.dtype.kind == "S"]
        for place, column in enumerate(columns):
            cells[rows, place] = vocabulary.numbers(column) if column.dtype.kind == "S" else column
    if start != shape[0]:
        raise ValueError("some lines are no rows")
    written = vocabulary.words.tobytes()
    written.decode()  # The cast would let bytes through that are not UTF-8.
    words = vocabulary.words.astype("T")
    if b" \0" in written or b"\t" in written:
        words, merged = np.unique(np.strings.strip(words), return_inverse=True)
        cells[:, coded] = merged[cells[:, coded].astype(np.intp)]
    return cells, words


class _Vocabulary:
    """Numbers the distinct texts. Hashed as integers, they need no Python strings."""

    def __init__(self) -> None:
        import pandas as pd

        self.words = np.empty(0, "S8")
        self._hashes = pd.Index(np.empty(0, np.int64))

    def numbers(self, texts: np.ndarray) -> Ints:
        import pandas as pd

        size = max(-(-texts.itemsize // 8) * 8, self.words.itemsize)
        texts, self.words = (np.ascontiguousarray(part, f"S{size}") for part in (texts, self.words))
        pieces = texts.view(np.uint64).reshape(len(texts), -1)
        hashes = pieces[:, -1] * _MIX
        for piece in pieces.T[-2::-1]:  # From the end, so that padding changes nothing.
            hashes = (hashes ^ (hashes >> np.uint64(29)) ^ piece) * _MIX
        hashes = hashes.view(np.int64)
        codes = self._hashes.get_indexer(hashes)
        if len(new := np.flatnonzero(codes < 0)):
            own, distinct = pd.factorize(hashes[new])
            codes[new] = own + len(self.words)
            examples = np.empty(len(distinct), dtype=np.intp)
            examples[own] = new
            self.words = np.concatenate([self.words, texts[examples]])
            self._hashes = self._hashes.append(pd.Index(distinct))
        if size > 8 and not np.array_equal(self.words.take(codes).view(np.uint64), pieces.ravel()):
            raise ValueError("two texts share a hash")
        return codes


def packed_frame(frame: Any, source: Source) -> Table:
    """A DataFrame as a table. Floats hold whole numbers exactly only up to 2⁵³, and ids go beyond that."""
    columns = [frame.iloc[:, place] for place in range(frame.shape[1])]
    is_number = [
        c.dtype.kind == "f" or (c.dtype.kind in "iu" and len(columns) > SAMPLE_ROWS) for c in columns
    ]
    texts = [place for place in range(len(columns)) if not is_number[place]]
    arrays = [
        column.to_numpy(dtype=float, na_value=np.nan) if numeric else _encoded(column)
        for column, numeric in zip(columns, is_number, strict=True)
    ]
    cells, words = pack([arrays], frame.shape)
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
    return np.array([*(str(value).strip().encode() for value in distinct), b""])[codes]
