"""A table as Markdown."""

from collections.abc import Iterable, Sequence

from ..text import markdown_text
from .panels import Line, Panel, panel
from .table import Table


def markdown(table: Table) -> str:
    lines = [f"# {markdown_text(table.title)}", ""]
    if table.fields:
        lines += [*markdown_lines(panel(table, table.fields)), ""]
    lines += [f"- {markdown_text(note)}" for note in table.footnotes]
    if table.claims:
        rows = ([found.says, found.outcome, found.evidence] for found in table.claims)
        lines += ["", "## Claims", "", *plain_table(["claim", "outcome", "evidence"], rows)]
    return "\n".join([*lines, ""])


def markdown_lines(whole: Panel) -> list[str]:
    """Markdown has one line of headings, so each number's heading names its solver too."""
    headings = list(whole.headings)
    for span in (span for tier in reversed(whole.tiers) for span in tier):
        for index in range(max(span.start, whole.stubs), span.stop):
            if whole.fields[index - whole.stubs].group != ("", ""):
                headings[index] = f"{span.text} {headings[index]}"
    rules = ["---"] * whole.stubs + ["--:"] * len(whole.fields)
    return [row(map(markdown_text, headings)), row(rules), *(row(_cells(line)) for line in whole.lines)]


def _cells(line: Line) -> Iterable[str]:
    for text in line.texts:
        emphasis = "**" if text.bold else "*" if line.published and text.text else ""
        mark = markdown_text(text.mark) if text.verdict else f"({text.mark})"
        yield f"{emphasis}{markdown_text(text.text)}{emphasis}" + f" {mark}" * bool(text.mark)


def plain_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    lines = [headings, ["---"] * len(headings), *rows]
    return [row(markdown_text(str(value)) for value in line) for line in lines]


def row(cells: Iterable[str]) -> str:
    return "| " + " | ".join(cells) + " |"
