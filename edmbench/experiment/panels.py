"""A table as lines of text under tiers of headings, whole or split by solver to fit a width."""

import dataclasses
import itertools
from collections.abc import Callable, Sequence

from .notation import ABSENT
from .table import Field, Table, Text

PAPER = "paper"


@dataclasses.dataclass(frozen=True)
class Span:
    """A heading over the columns from `start` to just before `stop`."""

    text: str
    start: int
    stop: int


@dataclasses.dataclass(frozen=True)
class Line:
    texts: list[Text]
    #: It holds the published numbers of the line above.
    published: bool = False
    #: It begins a case, or a group of cases, that is set off from the one before.
    begins: bool = False


@dataclasses.dataclass(frozen=True)
class Panel:
    #: How many leading columns hold words.
    stubs: int
    fields: Sequence[Field]
    #: The headings above `headings`, from the top.
    tiers: list[list[Span]]
    headings: list[str]
    lines: list[Line]

    def column(self, index: int) -> list[Text]:
        return [line.texts[index] for line in self.lines]

    def begins_group(self, index: int) -> bool:
        at = index - self.stubs
        return at >= 0 and (self.fields[at].group != self.fields[at - 1].group if at else True)

    def is_marked(self, index: int) -> bool:
        return any(line.texts[index].mark for line in self.lines)

    def is_apart(self, index: int) -> bool:
        return index >= self.stubs and self.fields[index - self.stubs].apart


def panel(table: Table, fields: Sequence[Field]) -> Panel:
    layout = table.layout
    stubs = [*map(str, layout.rows), *[""] * (layout.metrics == "down")]
    paths = [(layout.heading, stub) for stub in stubs] + [field.headings for field in fields]
    paths = [(*filter(None, path[:-1]), path[-1]) for path in paths]
    depth = max(map(len, paths))
    paths = [("",) * (depth - len(path)) + path for path in paths]
    tiers = [_spans([path[: tier + 1] for path in paths]) for tier in range(depth - 1)]
    return Panel(len(stubs), fields, tiers, [path[-1] for path in paths], _lines(table, fields))


def _spans(paths: list[tuple[str, ...]]) -> list[Span]:
    spans, start = [], 0
    for path, run in itertools.groupby(paths):
        spans.append(Span(path[-1], start, start := start + len(list(run))))
    return spans


def _lines(table: Table, fields: Sequence[Field]) -> list[Line]:
    down, grouped = table.layout.metrics == "down", table.layout.grouped
    lines: list[Line] = []
    before: tuple[str, ...] = ()
    for row in table.rows:
        if not any(field in row.ours for field in fields):
            continue
        same_case, same_group = row.stubs == before, grouped and row.stubs[:1] == before[:1]
        hidden = len(row.stubs) if same_case else int(same_group)
        stubs = [*[""] * hidden, *row.stubs[hidden:], *[row.metric] * down]
        # A dash says that the solver is left out of this case, and a blank that it has no such metric.
        ours = [
            row.ours.get(field, Text("" if down and _has(table, row.stubs, field) else ABSENT))
            for field in fields
        ]
        begins = not same_case if down else grouped and not same_group
        lines.append(Line([*map(Text, stubs), *ours], begins=begins and bool(lines)))
        if any(field in row.published for field in fields):
            words = [Text()] * len(stubs)
            words[-1 if down else 0] = Text(PAPER)
            lines.append(Line(words + [row.published.get(field, Text()) for field in fields], published=True))
        before = row.stubs
    return lines


def _has(table: Table, stubs: tuple[str, ...], field: Field) -> bool:
    return any(field in row.ours for row in table.rows if row.stubs == stubs)


def split(table: Table, fits: Callable[[Panel], bool]) -> list[Panel]:
    """The table whole if it fits, or else cut where that harms it least. Every part repeats the stubs."""
    cuts: list[Callable[[Field], object]] = [
        lambda field: field.group[0],
        lambda field: field.apart,
        lambda field: field.group,
        lambda field: field,
    ]

    def parts(fields: list[Field], level: int) -> list[list[Field]]:
        if level == len(cuts) or fits(panel(table, fields)):
            return [fields]
        packed: list[list[Field]] = []
        for _, run in itertools.groupby(fields, cuts[level]):
            first, *rest = parts(list(run), level + 1)
            if packed and fits(panel(table, packed[-1] + first)):
                first = packed.pop() + first
            packed += [first, *rest]
        return packed

    return [panel(table, fields) for fields in parts(table.fields, 0)] if table.fields else []
