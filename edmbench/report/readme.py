"""The blocks of a README that are generated from results: the scoreboard, and some rows of a table."""

import re
from collections.abc import Sequence
from pathlib import Path

from ..errors import EdmbenchError, unknown_name
from ..experiment.comparison import compare
from ..experiment.markdown import markdown_lines
from ..experiment.panels import panel
from ..experiment.results import Results
from ..experiment.table import build_table
from ..text import markdown_text
from ..writing import write_text
from . import scoreboard

_BLOCK = re.compile(
    r"^(?P<start><!-- (?P<kind>scoreboard|rows)(?P<request> [^\n]*)? -->)$"
    r"(?:(?!^<!-- (?:scoreboard|rows)).)*?^(?P<end><!-- /(?P=kind) -->)",
    re.DOTALL | re.MULTILINE,
)


def rewritten(text: str, experiments: Sequence[Results]) -> str:
    def block(found: re.Match[str]) -> str:
        if found["kind"] == "rows":
            lines = _rows(found["request"] or "", experiments)
        else:
            lines = scoreboard.markdown(experiments, "docs/papers")
        return "\n".join([found["start"], "", *lines, "", found["end"]])

    return _BLOCK.sub(block, text)


def rewrite(path: Path, experiments: Sequence[Results]) -> None:
    text = path.read_text("utf-8")
    if not _BLOCK.search(text):
        raise EdmbenchError(
            f"{path} has no place for the scoreboard; add lines <!-- scoreboard --> and <!-- /scoreboard -->"
        )
    write_text(path, rewritten(text, experiments))


def _rows(request: str, experiments: Sequence[Results]) -> list[str]:
    """`request` is an experiment's name, a colon, and whole labels with commas between them."""
    name, _, listed = (part.strip() for part in request.partition(":"))
    by_name = {results.experiment.name: results for results in experiments}
    if name not in by_name:
        raise unknown_name("experiment among these results", name, by_name)
    results, labels = by_name[name], [label.strip() for label in listed.split(",")]
    known = [case.label for case in results.cases if not results.lacking(case)]
    for label in labels:
        if label not in known:
            raise unknown_name(f"case with data in {name}", label, known)
    table = build_table(results, [row for row in compare(results) if row.case in labels])
    below = " ".join([table.key, *table.cell_notes]).strip()
    return [*markdown_lines(panel(table, table.fields)), *["", markdown_text(below)] * bool(below)]
