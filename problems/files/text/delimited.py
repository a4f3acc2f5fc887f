"""From text to a table: drop the comments, find the separator, and split."""

import csv
import functools
import io
import itertools
import re
from collections.abc import Iterable, Iterator

import numpy as np

from ..cells import Kind, kind_of
from ..options import FileOptions
from ..source import Source
from ..table import SAMPLE_ROWS, Table
from .comments import without_comments

DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ","}
#: Spaces too, but a single one between two words lies within a label, as in "Buenos Aires  0  12".
_ALIGNED = "aligned"
_WORD = re.compile(r'"([^"]*)"|([^ \t\n]+)')
_WORDS = re.compile(r'"([^"]*)"|([^ \t\n]+(?:(?<!\d) (?!NA\b|NaN\b)[^\W\d][^ \t\n]*)*)')
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=(?:[mck]?m|ft)(?!\S))")
_BEFORE_CLOCK = re.compile(r"(?<=\d{4}-\d\d-\d\d) (?=\d\d:\d\d)")
_PLUS_MINUS = re.compile(r"\d ?(±|\+/-) ?\d")


#: The cells of a few rows, end to end, and those rows' lengths. Only one batch is held as Python strings.
Batch = tuple[list[str], Iterable[int]]


def split_text(text: str, options: FileOptions, source: Source) -> Table:
    separator: str | None = options.separator
    if hint := re.match(r'"?sep=([\t;|,])"?.*', text):  # Excel's way of naming it.
        separator = separator or next(name for name, mark in DELIMITERS.items() if mark == hint[1])
        text = text[hint.end() :]
    text, comment = without_comments(text, source)
    if re.match(r"\s*([\w.]+\()?\[\s*\[", text):  # Nested lists, as Python prints them.
        text = "\n".join(" ".join(row.split()) for row in re.findall(r"\[([^][]*)\]", text))
    sample = list(itertools.islice(filter(str.strip, _lines(text)), SAMPLE_ROWS))
    separator = separator or _find_separator(sample)
    if separator == "space":
        text, sample = _with_values_joined(text, sample, source)
    if separator == "space" and _labels_hold_spaces(sample):
        separator = _ALIGNED
    source.form.append(f"{'space' if separator == _ALIGNED else separator}s between cells")
    try:
        table = table_of(_batches(text, separator), source)
    except csv.Error:
        raise source.error("a quotation mark is never closed; close or remove it") from None
    if separator in DELIMITERS and len(table) < text.count("\n"):
        _refuse_open_quote(table, DELIMITERS[separator])
    above = [cell.strip() for cell in next(_split([comment.strip(" ")], separator), [])]
    return table.changed(separator=separator, above=above)


def batched(rows: Iterable[list[str]]) -> Iterator[Batch]:
    rows = iter(rows)
    while batch := list(itertools.islice(rows, 256)):
        yield list(map(str.strip, itertools.chain.from_iterable(batch))), map(len, batch)


def _batches(text: str, separator: str) -> Iterator[Batch]:
    """Without quotes, a block of text splits several times faster at once than by rows."""
    if separator not in DELIMITERS or '"' in text:
        yield from batched(_split(_lines(text), separator))
        return
    delimiter = DELIMITERS[separator]
    for block in _blocks(text):
        lines = block.removesuffix("\n").split("\n")
        cells = delimiter.join(lines).split(delimiter)
        padded = any(space in block for space in " \t\xa0" if space != delimiter)
        yield list(map(str.strip, cells)) if padded else cells, [line.count(delimiter) + 1 for line in lines]


def table_of(batches: Iterable[Batch], source: Source) -> Table:
    """Short rows are padded with blanks."""
    pieces, counts = [np.empty(0, dtype="T")], [np.empty(0, dtype=np.int32)]
    for cells, row_lengths in batches:
        pieces.append(np.array(cells, dtype="T"))
        counts.append(np.fromiter(row_lengths, np.int32))
    lengths = np.concatenate(counts)
    width = int(lengths.max(initial=0))
    if len(lengths) * width > 10 * lengths.sum() + 10_000_000:
        raise source.error("the row is far longer than the others; mend it", int(lengths.argmax()) + 1, width)
    grid, start = np.zeros((len(lengths), width), dtype="T"), 0
    pieces.reverse()
    for count in counts:
        piece, block = pieces.pop(), grid[start : start + len(count)]
        if piece.size == block.size:
            block[:] = piece.reshape(block.shape)
        else:
            block[np.arange(width) < count[:, None]] = piece
        start += len(count)
    return Table.of(source, grid, lengths=lengths)


def _blocks(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        stop = text.find("\n", start + 50_000) + 1 or len(text)
        yield text[start:stop]
        start = stop


def _lines(text: str) -> Iterator[str]:
    """By blocks, because StringIO takes four bytes for each character."""
    return itertools.chain.from_iterable(map(io.StringIO, _blocks(text)))


def _split(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if separator in DELIMITERS:
        return csv.reader(lines, delimiter=DELIMITERS[separator], skipinitialspace=True)
    pattern = _WORDS if separator == _ALIGNED else _WORD
    return (
        line.split() if pattern is _WORD and '"' not in line else list(map("".join, pattern.findall(line)))
        for line in lines
    )


def _find_separator(sample: list[str]) -> str:
    """The delimiter that uncovers numbers on the most lines, unless spaces do much better."""
    sample = [line[:500] for line in sample]
    rows = {name: list(_split(sample, name)) for name in [*DELIMITERS, "space"]}

    @functools.cache
    def support(name: str) -> tuple[int, int]:
        numbers = [
            sum(kind_of(cell) == Kind.NUMBER for cell in row[:20]) for row in rows[name] if len(row) > 1
        ]
        return sum(map(bool, numbers)), sum(numbers)

    # Commas also split decimals, so any other delimiter that is on about as many lines comes first.
    best = max(
        DELIMITERS, key=lambda name: (support(name)[0] * (0.7 if name == "comma" else 1), support(name))
    )
    if not support("space")[0] and not support(best)[0]:
        return max(
            DELIMITERS, key=lambda name: (sum(DELIMITERS[name] in line for line in sample), name == "comma")
        )
    if support("space")[0] > 2 * support(best)[0]:
        return "space"
    if best == "comma" and support("space")[0]:
        with_commas = [word for row in rows["space"][-20:] for word in row[:20] if "," in word]
        if all(kind_of(word) == Kind.NUMBER and not word.endswith(",") for word in with_commas):
            return "space"
    if best == "tab":
        # Tabs that only line columns up, or that alternate with spaces.
        numbers_share_a_cell = any(re.fullmatch(r"\s*[\d.]+( +[\d.]+)+\s*", row[-1]) for row in rows["tab"])
        even = {name: len({len(row) for row in rows[name][1:]}) == 1 for name in ("tab", "space")}
        too_narrow = len(rows["tab"][-1]) == 2 and len(rows["space"][-1]) == 3
        if numbers_share_a_cell or (even["space"] and (too_narrow or not even["tab"])):
            return "space"
    return best


def _with_values_joined(text: str, sample: list[str], source: Source) -> tuple[str, list[str]]:
    """A space before a unit, or between a date and a time of day, lies within one cell."""

    def is_usual(pattern: re.Pattern[str]) -> bool:
        return 2 * sum(bool(pattern.search(line[:500])) for line in sample) > len(sample)

    if is_usual(_PLUS_MINUS):
        raise source.error("a value with ± is not read; give the errors a column of their own, headed sigma")
    for pattern, joint in ((_BEFORE_UNIT, ""), (_BEFORE_CLOCK, "T")):
        if is_usual(pattern):
            text, sample = pattern.sub(joint, text), [pattern.sub(joint, line) for line in sample]
    return text, sample


def _labels_hold_spaces(sample: list[str]) -> bool:
    """Whether joining words gives every row of data as many words as the others, as splitting does not."""

    def word_counts(separator: str) -> set[int]:
        kinds = ([kind_of(cell) for cell in row[:20]] for row in _split(sample, separator))
        return {row.count(Kind.TEXT) for row in kinds if row and row[-1] == Kind.NUMBER}

    lengths = {len(row) for row in _split(sample[len(sample) // 4 :], "space")}
    return len(lengths) > 1 and len(word_counts("space")) > 1 and len(word_counts(_ALIGNED)) == 1


def _refuse_open_quote(table: Table, delimiter: str) -> None:
    """A cell may hold a line break, but not whole rows."""
    swallowed = (np.strings.find(table.cells, "\n") >= 0) & (
        np.strings.count(table.cells, delimiter) >= max(table.usual_length() - 1, 2)
    )
    if swallowed.any():
        raise table.error("a quotation mark is never closed; close or remove it", *np.argwhere(swallowed)[0])
