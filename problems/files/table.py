"""A rectangle of cells, each of which knows its place in the file."""

import dataclasses
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from edmbench import EdmbenchError
from edmbench.arrays import Bools, Floats, Ints

from .cells import GLUED, Kind, clean_label, kinds_of, parts_of, rough_value
from .source import Source

#: The layout is worked out from this many rows.
SAMPLE_ROWS = 100


@dataclasses.dataclass(frozen=True, eq=False)
class Packing:
    """How floats stand for the cells of a long table, whose text would take too much time and memory."""

    #: The text of the first rows, with all of the file's columns.
    head: np.ndarray
    #: In the `coded` columns, which go by the file's own numbers, a cell is an index into `words`.
    coded: frozenset[int]
    words: np.ndarray
    #: The text of any other column, by the file's own number, since 1.10 and 1.1 are two labels.
    spelled: Callable[[int], np.ndarray]
    #: The columns that are known to hold integers in their plain spelling.
    whole: frozenset[int] = frozenset()


@dataclasses.dataclass(frozen=True, eq=False)
class Table:
    """A rectangle of cells: text, or floats if the file stores numbers alone or the table is packed."""

    source: Source
    cells: np.ndarray
    #: The file's own numbers for the rows and the columns, counted from 1.
    rows: Ints
    columns: Ints
    #: How many cells each row really has, in formats where that can differ.
    lengths: Ints | None = None
    separator: str | None = None
    header: list[str] | None = None
    labels: list[str] | None = None
    #: The cells of the title or comment just above the table, which may turn out to belong to it.
    above: list[str] = dataclasses.field(default_factory=list)
    #: What a row of units under the header says of each column, by the file's own numbers.
    units: dict[int, str] = dataclasses.field(default_factory=dict)
    packing: Packing | None = None

    @classmethod
    def of(cls, source: Source, cells: np.ndarray, **known: Any) -> "Table":
        rows, columns = (np.arange(1, size + 1, dtype=np.int32) for size in cells.shape)
        return cls(source, cells, rows, columns, **known)

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def width(self) -> int:
        return self.cells.shape[1]

    @property
    def holds_text(self) -> bool:
        return self.cells.dtype.kind == "T"

    @property
    def names(self) -> list[str]:
        """The header, or a blank for each column."""
        return self.header or [""] * self.width

    @cached_property
    def sample(self) -> list[list[str]]:
        if self.packing is None:
            return self.cells[:SAMPLE_ROWS].astype("T").tolist()
        rows = self.rows[:SAMPLE_ROWS]
        return self.packing.head[np.ix_(rows[rows <= len(self.packing.head)] - 1, self.columns - 1)].tolist()

    def sampled(self, column: int) -> list[str]:
        return [row[column] for row in self.sample]

    def rough(self, column: int) -> Floats:
        """A column of the sample as numbers, NaN where it has none. Good for telling layouts apart."""
        return np.array(list(map(rough_value, self.sampled(column))))

    @cached_property
    def corner(self) -> Floats:
        """The same for the sample's first columns."""
        return np.column_stack([self.rough(column) for column in range(min(self.width, SAMPLE_ROWS))])

    def filled(self) -> Bools:
        return self.cells != "" if self.holds_text else ~np.isnan(self.cells)

    def is_coded(self, column: int) -> bool:
        return self.packing is not None and self.columns[column] in self.packing.coded

    def texts(self, column: int) -> np.ndarray:
        """A whole column as it is written."""
        if self.packing is None:
            return self.cells[:, column].astype("T")
        if self.is_coded(column):
            return self.packing.words[self.cells[:, column].astype(np.intp)]
        return self.packing.spelled(self.columns[column])[self.rows - self.rows[-1] - 1]

    @cached_property
    def kinds(self) -> np.ndarray:
        """The Kind of each cell of the sample."""
        kinds = np.array(list(map(kinds_of, self.sample)), dtype=np.int8).reshape(-1, self.width)
        if not any(GLUED.fullmatch(self.sample[r][c]) for r, c in np.argwhere(kinds == Kind.TEXT).tolist()):
            return kinds
        # 5m is a quantity beside 5.5m, or where no plain number follows that it could label.
        with_unit = np.array([[bool(parts_of(cell)[2]) for cell in row] for row in self.sample])
        plain = (kinds == Kind.NUMBER) & ~with_unit & (np.array(self.sample) != "0")
        certain = (with_unit & (kinds == Kind.NUMBER)).any(axis=0)
        last_plain = np.flatnonzero(plain.any(axis=0)).max(initial=-1)
        mostly = 2 * with_unit.sum(axis=0) > len(kinds) / 2 + 1
        kinds[with_unit & (certain | (mostly & (np.arange(self.width) > last_plain)))] = Kind.NUMBER
        return kinds

    @cached_property
    def text_columns(self) -> list[int]:
        """The columns in which words outnumber numbers."""
        words, numbers = ((self.kinds == kind).sum(axis=0) for kind in (Kind.TEXT, Kind.NUMBER))
        # Labels are at home in the first column, where 007 is one and a tie is enough.
        padded = sum(row[0].isdecimal() and row[0] != str(int(row[0])) for row in self.sample)
        words[0] += 2 * padded + bool(words[0])
        return np.flatnonzero(words > numbers).tolist()

    def changed(self, **changes: Any) -> "Table":
        return dataclasses.replace(self, **changes)

    def take(self, rows: slice | np.ndarray) -> "Table":
        lengths = None if self.lengths is None else self.lengths[rows]
        return self.changed(cells=self.cells[rows], rows=self.rows[rows], lengths=lengths)

    def between(self, start: int, stop: int | None = None) -> "Table":
        """The columns from `start` to `stop`."""
        cells = self.cells[:, start:stop]
        lengths = None if self.lengths is None else np.clip(self.lengths - start, 0, cells.shape[1])
        return self.changed(cells=cells, columns=self.columns[start:stop], lengths=lengths)

    def only(self, columns: list[int]) -> "Table":
        """These columns of a rectangle, in this order."""
        header = self.header and [self.header[column] for column in columns]
        return self.changed(
            cells=self.cells[:, columns], columns=self.columns[columns], header=header, lengths=None
        )

    def with_header(self, row: int = 0) -> "Table":
        """That row becomes the header, and the rows below it the table."""
        length = self.width if self.lengths is None else self.lengths[row]
        header = list(map(clean_label, self.sample[row][:length]))
        return self.take(slice(row + 1, None)).changed(header=header)

    def with_labels(self) -> "Table":
        """The first column becomes the labels, which must be there and differ."""
        rows: dict[str, int] = {}
        for row, label in enumerate(map(clean_label, self.texts(0).tolist())):
            if not label:
                raise self.error("the label is blank; name the point or delete the row", row, 0)
            if rows.setdefault(label, row) != row:
                raise self.error(f"{label!r} is in row {self.rows[rows[label]]} too; rename one", row, 0)
        return self.between(1).changed(labels=list(rows))

    def require_rectangle(self, width: int) -> None:
        """Refuse a row that has fewer cells than `width`, or fills more."""
        if self.lengths is None:
            return
        ragged = (self.lengths < width) | (self.cells[:, width:] != "").any(axis=1)
        if ragged.any():
            row, before = int(ragged.argmax()), self.columns[0] - 1
            raise self.error(
                f"the row has {self.lengths[row] + before} cells where {width + before} are expected; "
                "write NA for a missing value, and put quotes round a cell that holds the separator",
                row,
                min(self.lengths[row], width),
            )

    def usual_length(self) -> int:
        """The commonest length of a row; of several, the one that comes first."""
        if self.lengths is None:
            return self.width
        return int(self.lengths[np.bincount(self.lengths)[self.lengths].argmax()])

    def places(self) -> "Table":
        """The table without its cells, for errors that are raised when those need no longer take memory."""
        unbroken = range(self.rows[0], self.rows[-1] + 1)
        rows: Any = (
            unbroken if len(unbroken) == len(self) and np.all(self.rows[1:] > self.rows[:-1]) else self.rows
        )
        return Table(self.source, np.empty((0, 0)), rows, self.columns)

    def error(self, message: str, row: int, column: int) -> EdmbenchError:
        """The error at a cell, which is given by its indices in `cells`."""
        return self.source.error(
            message, int(self.rows[row]), int(self.columns[min(column, len(self.columns) - 1)])
        )
