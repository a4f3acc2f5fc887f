"""The points of a list, from the columns that name them."""

import collections
import itertools
import re

import numpy as np

from edmbench.arrays import Ints

from ..cells import clean_label, loose_label, whole_labels
from ..table import Table

#: Work by blocks needs little memory, and stays in the cache.
_BLOCK_ROWS, _BLOCK_CELLS = 2**12, 2**16
#: Longer numbers do not fit 64 bits.
_MOST_DIGITS = 18


def read_points(table: Table, columns: list[int]) -> tuple[list[str], Ints, bool]:
    """The labels, each cell's point, and whether the labels are numbers, which puts them in order.

    Other labels are in the order in which they first occur.
    """
    if numbered := _numbered(table, columns):
        return *numbered, True
    words, codes = _coded(table, columns)
    if np.strings.isdecimal(words).all() and np.strings.str_len(words).max() <= _MOST_DIGITS:
        order = np.argsort(words.astype(np.int64), kind="stable")
        return words[order].tolist(), _renumbered(codes, _inverse(order)), True
    written = spellings = words.tolist()
    if not re.fullmatch(r"[!-~]*", "".join(spellings)):
        spellings = list(map(clean_label, spellings))
    spellings = whole_labels(spellings)
    plain = spellings is written

    def refuse(spelling: str, message: str) -> None:
        row, end = np.argwhere(codes == spellings.index(spelling))[0]
        raise table.error(message, row, columns[end])

    if "" in spellings:
        refuse("", "the point's label is blank; name it or delete the row")
    labels = spellings if plain else list(dict.fromkeys(spellings))
    odd = list(itertools.filterfalse(str.isdecimal, labels))
    if odd and re.fullmatch(r"-\d+|\d+\.\d+|nan", odd[0]):
        stray = len(odd) < len(labels) / 2 and np.count_nonzero(codes == spellings.index(odd[0])) == 1
        if stray or not (table.holds_text or table.packing):
            refuse(
                odd[0], f"{odd[0]} is no point number; correct it, or set problem.columns or problem.layout"
            )
    if not odd:
        labels = sorted(labels, key=int)
    _warn_of_slips(table, odd)
    if labels is spellings:
        return labels, codes, not odd
    places = {label: place for place, label in enumerate(labels)}
    return labels, _renumbered(codes, np.array([places[spelling] for spelling in spellings])), not odd


def _numbered(table: Table, columns: list[int]) -> tuple[list[str], Ints] | None:
    """The quick way, for columns of integers that are not far above the number of rows."""
    if not table.packing or not table.packing.whole.issuperset(table.columns[columns].tolist()):
        return None
    ends = [table.cells[:, column] for column in columns]
    largest = int(max(end.max() for end in ends))
    if min(end.min() for end in ends) < 0 or largest > 2 * len(table):
        return None
    codes, used = np.empty((len(table), len(columns)), dtype=np.int32), np.zeros(largest + 1, dtype=bool)
    for place, end in enumerate(ends):
        codes[:, place] = end
    for start in range(0, codes.size, _BLOCK_CELLS):
        used[codes.ravel()[start : start + _BLOCK_CELLS].astype(np.intp)] = True
    labels = [f"{number}" for number in np.flatnonzero(used).tolist()]
    return labels, codes if used.all() else _renumbered(codes, np.cumsum(used) - 1)


def _coded(table: Table, columns: list[int]) -> tuple[np.ndarray, Ints]:
    """The distinct cells in the order in which they first occur, and each cell's place among them."""
    codes = np.empty((len(table), len(columns)), dtype=np.int32)
    if table.packing and all(map(table.is_coded, columns)):
        for end, column in enumerate(columns):
            codes[:, end] = table.cells[:, column]
        first = np.full(len(table.packing.words), codes.size, dtype=np.int32)
        for start in range(0, codes.size, _BLOCK_CELLS):
            block = codes.ravel()[start : start + _BLOCK_CELLS]
            np.minimum.at(first, block, np.arange(start, start + len(block), dtype=np.int32))
        order = np.argsort(first)
        used = order[: np.count_nonzero(first < codes.size)]
        return table.packing.words[used], _renumbered(codes, _inverse(order))
    cells = np.column_stack([table.texts(c) for c in columns]) if table.packing else table.cells[:, columns]
    numbers: dict[object, int] = collections.defaultdict(itertools.count().__next__)
    for start in range(0, len(table), _BLOCK_ROWS):
        ends = cells[start : start + _BLOCK_ROWS].ravel().tolist()
        found = np.fromiter(map(numbers.__getitem__, ends), np.int32, len(ends))
        codes[start : start + _BLOCK_ROWS] = found.reshape(-1, len(columns))
    return np.array(list(map(str, numbers)), dtype="T"), codes


def _inverse(order: Ints) -> Ints:
    places = np.empty_like(order)
    places[order] = np.arange(len(order))
    return places


def _renumbered(codes: Ints, numbers: Ints) -> Ints:
    """In place and by blocks, because indexing first widens the indices to 64 bits."""
    numbers = numbers.astype(np.int32)
    for start in range(0, codes.size, _BLOCK_CELLS):
        block = codes.ravel()[start : start + _BLOCK_CELLS]
        block[:] = numbers.take(block)
    return codes


def _warn_of_slips(table: Table, labels: list[str]) -> None:
    seen: dict[str, str] = {}
    for label in re.findall(r"\n([^\d\n]++)(?=\n)", "\n".join(["", *labels, ""])):
        if (other := seen.setdefault(loose_label(label), label)) != label:
            table.source.warn(
                f"{other!r} and {label!r} were read as two points; if they are one, spell them alike"
            )
            return


def set_apart(labels: list[str], pairs: Ints, kind: str, end: int = 0) -> tuple[list[str], Ints]:
    """Tag 0 is not anchor 0. The points at that `end` become others, with their `kind` in their labels."""
    own, own_codes = np.unique(pairs[:, end], return_inverse=True)
    others, other_codes = np.unique(pairs[:, 1 - end], return_inverse=True)
    apart = np.empty_like(pairs)
    apart[:, end], apart[:, 1 - end] = own_codes + len(others), other_codes
    return [labels[point] for point in others] + [f"{kind} {labels[point]}" for point in own], apart
