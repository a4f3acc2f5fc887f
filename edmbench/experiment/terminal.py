"""A table as styled lines for a terminal."""

import textwrap
from collections.abc import Iterator

import rich.text
from rich.cells import cell_len

from ..text import one_line
from .panels import Line, Panel, split
from .table import Table, Text
from .verdicts import Verdict

MOST_COLUMNS = 100
_STYLES = {
    Verdict.MATCHES: "green",
    Verdict.BETTER: "cyan",
    Verdict.WORSE: "bold red",
    Verdict.DIFFERS: "bold red",
    Verdict.INCONCLUSIVE: "yellow",
}
#: Spaces within a solver's columns and before them, from roomy to tight.
_GAPS = ((2, 4), (2, 3), (1, 2))
#: Longer words than this share of the width are wrapped, to leave room for numbers.
_STUB_SHARE = 0.45


def terminal_lines(table: Table, width: int) -> Iterator[rich.text.Text]:
    for part in split(table, lambda part: _Grid(part, width, _GAPS[-1]).width <= width):
        grids = [_Grid(part, width, gaps) for gaps in _GAPS]
        yield from next((grid for grid in grids if grid.width <= width), grids[-1]).lines()
        yield rich.text.Text()


class _Grid:
    """The widths of a panel's columns. Marks hang to the right, so that the numbers line up."""

    def __init__(self, panel: Panel, limit: int, gaps: tuple[int, int]) -> None:
        self.panel = panel
        self.headings = list(map(one_line, panel.headings))
        columns = range(len(self.headings))
        self.gaps = [gaps[panel.begins_group(index)] * bool(index) for index in columns]
        self.marks = [max(len(_hung(text)) for text in panel.column(index)) for index in columns]
        self.widths = [
            max(cell_len(self.headings[index]), *(cell_len(_shown(line, index)) for line in panel.lines))
            for index in columns
        ]
        widest = max(range(panel.stubs), key=self.widths.__getitem__)
        self.widths[widest] = min(
            self.widths[widest], max(int(_STUB_SHARE * limit), cell_len(self.headings[widest]))
        )
        for span in (span for tier in reversed(panel.tiers) for span in tier):
            lack = cell_len(one_line(span.text)) - self._across(span.start, span.stop)
            self.widths[span.start] += max(lack, 0)
        self.width = self._across(0, len(columns))

    def _across(self, start: int, stop: int) -> int:
        return sum(self.widths[start:stop] + self.marks[start:stop] + self.gaps[start + 1 : stop])

    def lines(self) -> Iterator[rich.text.Text]:
        for tier in self.panel.tiers:
            texts = (
                " " * self.gaps[span.start]
                + _centred(one_line(span.text), self._across(span.start, span.stop))
                for span in tier
            )
            yield rich.text.Text("".join(texts).rstrip(), "bold")
        yield from self._drawn(Line(list(map(Text, self.headings))), "bold")
        yield rich.text.Text("─" * self.width, "dim")
        for line in self.panel.lines:
            if line.begins:
                yield rich.text.Text()
            yield from self._drawn(line, "dim" if line.published else "")

    def _drawn(self, line: Line, style: str) -> Iterator[rich.text.Text]:
        cells = [_wrapped(_shown(line, index), width) for index, width in enumerate(self.widths)]
        for depth in range(max(map(len, cells))):
            drawn = rich.text.Text(style=style)
            for index, (text, parts) in enumerate(zip(line.texts, cells, strict=True)):
                part = parts[depth] if depth < len(parts) else ""
                padding = " " * (self.widths[index] - cell_len(part))
                drawn.append(" " * self.gaps[index])
                drawn.append(
                    part + padding if index < self.panel.stubs else padding + part, "bold" * text.bold
                )
                mark = _hung(text) * (depth == 0)
                drawn.append(mark.ljust(self.marks[index]), _STYLES.get(text.verdict or Verdict.NOT_JUDGED))
            drawn.rstrip()
            yield drawn


def _shown(line: Line, index: int) -> str:
    text = one_line(line.texts[index].text)
    return f" {text}" if line.published and text.isalpha() else text


def _hung(text: Text) -> str:
    return f" {text.mark}" if text.mark else ""


def _wrapped(text: str, width: int) -> list[str]:
    if cell_len(text) <= width:
        return [text]
    # Some scripts take two columns for a character.
    return textwrap.wrap(text, width if cell_len(text) == len(text) else width // 2)


def _centred(text: str, width: int) -> str:
    return text.center(width + len(text) - cell_len(text))
