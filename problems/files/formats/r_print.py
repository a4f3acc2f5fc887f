"""A matrix as R or pandas prints it: right-aligned under its labels, and in blocks if it is wide."""

import itertools
import re

import numpy as np

from ..cells import Kind, clean_label, kind_of
from ..opening import File
from ..table import Table

_WORD = re.compile(r"\S+")


def recognises(file: File) -> bool:
    """Each block begins with an indented line, and the second repeats the first's row labels."""
    blocks = _blocks(file.start[:50_000].decode("utf-8", "replace"))
    if len(blocks) > 1 and len(blocks[0]) > 1 and len(blocks[1]) > 1:
        return (
            blocks[0][1].split()[0] == blocks[1][1].split()[0] and "," not in blocks[0][1].split(" ", 1)[-1]
        )
    return file.opening.startswith("[,1]")


def read(file: File) -> Table | None:
    header: list[str] = []
    rows: dict[str, list[str]] = {}
    for heading, *lines in _blocks(file.text()):
        label_ends = {word.end() for word in _WORD.finditer(heading)}
        # A column ends where a heading and a number both do, since headings may hold spaces.
        ends = sorted({end for line in lines for end in _number_ends(line)} & label_ends)
        if not ends:
            return None
        start = min(word.start() for line in lines for word in _WORD.finditer(line) if word.end() == ends[0])
        start = min(start, len(heading) - len(heading.lstrip()))
        cuts = list(itertools.pairwise([start, *ends]))
        if any(line[ends[-1] :].strip() for line in [heading, *lines]):
            return None
        for line in lines:
            rows.setdefault(_label(line[:start]), []).extend(line[a:b].strip() for a, b in cuts)
        header += [_label(heading[a:b]) for a, b in cuts]
    if any(len(row) != len(header) for row in rows.values()):
        raise file.source.error("the table is printed in blocks, and is cut short; save it as CSV")
    file.source.form.append("a printed table")
    cells = np.array([[label, *row] for label, row in rows.items()], dtype="T")
    return Table.of(file.source, cells, header=["", *header])


def _blocks(text: str) -> list[list[str]]:
    blocks: list[list[str]] = []
    for line in text.splitlines():
        line = line.rstrip(" \\")  # pandas marks a block that goes on.
        if not line or line.startswith(">"):
            continue
        if line.startswith(" ") and not re.match(r" +\[\d+,\]", line):
            blocks.append([line])
        elif blocks:
            blocks[-1].append(line)
        else:
            return []
    return blocks


def _number_ends(line: str) -> list[int]:
    return [word.end() for word in _WORD.finditer(line) if kind_of(word[0]) != Kind.TEXT]


def _label(cell: str) -> str:
    """R heads a matrix without names by [,1] and [1,]."""
    return clean_label(re.sub(r"^\s*\[,?(\d+),?\]\s*$", r"\1", cell))
