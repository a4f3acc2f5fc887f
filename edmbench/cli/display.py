"""What the command line prints."""

import sys
import textwrap
from collections.abc import Sequence

import rich.box
import rich.console
import rich.table

from ..experiment.claims import Standing
from ..experiment.comparison import Comparison, tally, tally_text
from ..experiment.results import Results
from ..experiment.table import Table
from ..experiment.terminal import MOST_COLUMNS, terminal_lines
from ..text import one_line

#: Output to a file or a pipe has no width of its own.
_PLAIN_WIDTH = 170


def _console(stderr: bool = False) -> rich.console.Console:
    stream = sys.stderr if stderr else sys.stdout
    if hasattr(stream, "reconfigure"):
        stream.reconfigure(errors="replace")  # Some consoles lack the papers' symbols.
    width = None if stream.isatty() else _PLAIN_WIDTH
    return rich.console.Console(stderr=stderr, width=width, markup=False, highlight=False, emoji=False)


def say(text: str, style: str | None = None) -> None:
    _console().print(text, style=style, soft_wrap=True)


def complain(text: str) -> None:
    _console(stderr=True).print(text, style="red", soft_wrap=True)


def _grid() -> rich.table.Table:
    return rich.table.Table(box=rich.box.SIMPLE_HEAD, padding=(0, 1, 0, 0), show_edge=False, pad_edge=False)


def show_list(headings: Sequence[str], lines: Sequence[Sequence[str]]) -> None:
    grid = _grid()
    for heading in headings:
        grid.add_column(heading, overflow="fold")
    for line in lines:
        grid.add_row(*map(one_line, line))
    _console().print(grid, "")


def show_experiment(table: Table, counted: Sequence[Comparison]) -> None:
    console = _console()
    width = min(console.width, MOST_COLUMNS)

    def paragraph(text: str, style: str = "", indent: str = "") -> None:
        for line in textwrap.wrap(one_line(text), width, subsequent_indent=indent, break_on_hyphens=False):
            console.print(line, style=style, width=width)

    paragraph(table.title, "bold")
    console.print()
    for line in terminal_lines(table, width):
        console.print(line, width=width)
    for note in table.footnotes:
        paragraph(note, "yellow" if note == table.lacking else "dim", "  ")
    if checked := [found for found in table.claims if found.outcome is not Standing.NOT_CHECKED]:
        console.print()
    for found in checked:
        style = "green" if found.outcome is Standing.HOLDS else "red"
        paragraph(f"{found.outcome}: {found.says.rstrip('.')} ({found.evidence}).", style, " " * 7)
    if unchecked := len(table.claims) - len(checked):
        paragraph(f"Claims not checked: {unchecked}; claims.csv says why.", "dim")
    if counts := tally(counted):
        paragraph(f"Published numbers, times aside: {tally_text(counts)}")


def show_failures(results: Results) -> None:
    seeds: dict[tuple[str, str, str], list[str]] = {}
    for case, column, record in results.failures():
        seeds.setdefault((column.name, case.label, record.reason), []).append(str(record.task.seed))
    for (solver, label, reason), failed in seeds.items():
        complain(one_line(f"failed: {solver} on {label}, seed {', '.join(failed)}: {reason}"))
    if trace := next((record.traceback for *_, record in results.failures() if record.traceback), None):
        # The last frames show where a solver under development broke.
        complain("\n".join(trace.splitlines()[-4:]))
