"""The regular rows of a large file as floats, through pandas. A ValueError says that they are not regular."""

import codecs
import contextlib
import dataclasses
import io
import re
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from edmbench.arrays import Floats

from ..cells import PLAIN, WRITTEN_WITH
from ..opening import File
from ..packing import pack
from ..table import Packing, Table

_GAPS = ["NA", "NaN", "nan", "N/A", "null", "-", "?"]
#: The rows are parsed by blocks, so that the table is never held twice.
_BLOCK_CELLS, _BLOCK_BYTES = 150_000, 2**20
#: A later block has one row for this many before it.
_GROWTH = 8
#: Every cell of a column takes the room of its longest, in bytes.
_LONGEST_CELL = 256
#: Integers with more digits are ids that count nothing, and are quicker to match as text.
_LONGEST_INDEX = 6


@dataclasses.dataclass(frozen=True)
class Body:
    """The rows below the titles and the header, and how the first of them are written."""

    file: File
    #: The file's first lines, with the `skipped` ones.
    head: Table
    skipped: int
    width: int
    #: None for spaces.
    delimiter: str | None
    decimal: str

    @contextlib.contextmanager
    def open(self) -> Iterator[BinaryIO]:
        with self.file.open() as stream:
            stream.read(3 * self.file.start.startswith(codecs.BOM_UTF8))
            for _ in range(self.skipped):
                stream.readline()
            yield stream

    def given(self, place: int) -> list[str]:
        """The first cells of a column, without its gaps."""
        return [
            cell for cell in self.head.cells[self.skipped :, place].tolist() if cell and cell not in _GAPS
        ]

    def are_numbers(self, cells: list[str]) -> bool:
        form = PLAIN if self.decimal == "point" else WRITTEN_WITH[self.decimal]
        return all(map(form.fullmatch, cells))

    def frames(self, stream: BinaryIO, **settings: Any) -> Any:
        import pandas as pd

        usual = {
            "sep": self.delimiter or r"\s+",
            "header": None,
            "skipinitialspace": True,
            "decimal": "," if self.decimal == "comma" else ".",
            "keep_default_na": False,
            "na_values": _GAPS + [""] * bool(self.delimiter),
        }
        return pd.read_csv(stream, **usual | settings)

    def spelled(self, column: int) -> np.ndarray:
        with self.open() as stream:
            texts = self.frames(stream, usecols=[column - 1], dtype=object, na_filter=False).iloc[:, 0]
        return np.strings.strip(texts.to_numpy().astype("T"))


def parse_wide(body: Body) -> tuple[Floats, Packing]:
    """A label perhaps, then numbers. pandas gets those as one column, since it spends time on each."""
    cells = np.empty((_survey(body, zeros=False)[0], body.width))
    firsts: list[bytes] = []
    labelled, mark = not body.are_numbers(body.given(0)), (body.delimiter or " ").encode()
    one_column = {
        "sep": "\x1f",
        "lineterminator": mark.decode(),
        "skip_blank_lines": False,
        "low_memory": False,
    }
    with body.open() as stream:
        while lines := stream.readlines(_BLOCK_BYTES):
            lines = [line.rstrip(b"\r\n") if body.delimiter else mark.join(line.split()) for line in lines]
            if not (lines := list(filter(None, lines))):
                continue
            if any(
                np.count_nonzero(np.frombuffer(line, "u1") == mark[0]) != body.width - 1 for line in lines
            ):
                raise ValueError("the rows are uneven")
            rows = slice(len(firsts), len(firsts) + len(lines))
            firsts += [line[: line.index(mark)] for line in lines]
            numbers = (line.partition(mark)[2] if labelled else line for line in lines)
            # The leading 0 is for pandas, which takes a blank first line for an empty file.
            column = io.BytesIO(mark.join([b"0", *numbers, b""]))
            frame = body.frames(column, dtype=float, **one_column)
            cells[rows, int(labelled) :] = frame.to_numpy()[1:].reshape(len(lines), -1)
    if len(firsts) != len(cells):
        raise ValueError("some lines are no rows")
    words = np.array([re.sub(r'^"([^"]*)"$', r"\1", first.decode().strip()) for first in firsts], dtype="T")
    if labelled:
        cells[:, 0] = np.arange(len(cells))
    coded = frozenset([1] * labelled)
    return cells, Packing(body.head.cells, coded, words, lambda c: words if c == 1 else body.spelled(c))


def parse_long(body: Body) -> tuple[Floats, Packing]:
    """A few columns. Those of words are coded, and those of integers too where 007 and 7 may both occur."""
    sizes, whole = {}, set()
    for place in range(body.width):
        given = body.given(place)
        longest, digits = max((len(cell.encode()) for cell in given), default=0), "".join(given).isdecimal()
        if digits or not body.are_numbers(given):
            sizes[place] = (longest + longest // 5) // 8 * 8 + 8
        if digits and longest <= _LONGEST_INDEX:
            whole.add(place)
    count, padded = _survey(body, zeros=bool(whole))
    whole = set() if padded else whole
    while True:
        texts = {place: size for place, size in sizes.items() if place not in whole}
        try:
            cells, words = pack(_blocks(body, texts, whole), (count, body.width))
        except _Misjudged as misjudged:
            sizes[misjudged.args[0]] *= 4
            whole.discard(misjudged.args[0])
        else:
            coded, integers = (frozenset(place + 1 for place in places) for places in (texts, whole))
            return cells, Packing(body.head.cells, coded, words, body.spelled, integers)


class _Misjudged(ValueError):
    """A column of integers holds something else, or a cell filled its room and may have been cut short."""


def _blocks(body: Body, sizes: dict[int, int], whole: set[int]) -> Iterator[list[np.ndarray]]:
    kinds = {place: f"S{size}" for place, size in sizes.items()}
    settings = {"dtype": kinds or None, "iterator": True, "low_memory": False}
    with body.open() as stream, body.frames(stream, **settings) as reader:
        for frame in _growing(reader, body):
            columns = [np.asarray(column, dtype=kinds.get(place)) for place, column in frame.items()]
            if len(columns) != body.width:
                raise ValueError("the rows are uneven")
            for place, column in enumerate(columns):
                if place in whole and column.dtype.kind != "i":
                    raise _Misjudged(place)
                if column.dtype.kind not in "Sif":
                    raise ValueError("there are words among the numbers")
            for place, size in sizes.items():
                if np.ascontiguousarray(columns[place]).view(np.uint8)[size - 1 :: size].any():
                    raise _Misjudged(place) if size < _LONGEST_CELL else ValueError("a long cell")
            yield columns


def _growing(reader: Any, body: Body) -> Iterator[Any]:
    """Each block with new words has all the old ones indexed again, so the blocks grow with the table."""
    done = 0
    with contextlib.suppress(StopIteration):
        while True:
            frame = reader.get_chunk(max(_BLOCK_CELLS // body.width, done // _GROWTH))
            done += len(frame)
            yield frame


def _survey(body: Body, *, zeros: bool) -> tuple[int, bool]:
    """The number of rows and, if `zeros` are sought, whether some number begins with one, as 007 does.

    pandas would fill up a short line, which shows in the count of delimiters.
    """
    lines, marks, padded, ending = 0, 0, False, b""
    with body.open() as stream:
        while block := stream.read(2**17) + stream.readline():
            codes = np.frombuffer(block, np.uint8)
            lines += int(np.count_nonzero(codes == ord("\n")))
            marks += int(np.count_nonzero(codes == ord(body.delimiter))) if body.delimiter else 0
            if zeros and not padded:
                within = (codes - np.uint8(ord("."))) <= ord("9") - ord(".")  # A point, a slash or a digit.
                opens = (codes[1:-1] == ord("0")) & ~within[:-2] & within[2:] & (codes[2:] != ord("."))
                padded = bool(opens.any() or re.match(rb"0\d", block))
            ending = (ending + block[-100:])[-100:]
    lines += 1 - ending[len(ending.rstrip(b"\r\n")) :].count(b"\n")
    if body.delimiter and marks != lines * (body.width - 1):
        raise ValueError("the rows are uneven")
    return lines, padded
