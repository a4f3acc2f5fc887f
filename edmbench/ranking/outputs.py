"""The files of a ranking."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ..text import latex_text
from ..writing import write_csv, write_text
from . import sheets, tables
from .page import page
from .results import Outcome
from .standings import Board

_UNSOLVED = (Outcome.REFUSED, Outcome.TIMED_OUT, Outcome.FAILED)
STANDING_COLUMNS = (
    *("track", "solver", "rank", "score", "low", "high", "seconds", "refused", "timed_out", "failed"),
    *("instances", "track_instances", "track_version", "newcomer", "uses"),
)
RUN_COLUMNS = ("track", "solver", "case", "seed", "measure", "error", "ratio", "seconds", "outcome", "reason")


def write_all(boards: Sequence[Board], folder: Path) -> None:
    numbers = {
        "leaderboard.csv": (STANDING_COLUMNS, list(_standing_rows(boards))),
        "leaderboard_runs.csv": (RUN_COLUMNS, list(_run_rows(boards))),
    }
    for name, (header, rows) in numbers.items():
        write_csv(folder / name, header, rows)
    write_text(folder / "leaderboard.md", tables.markdown_page(boards))
    write_text(folder / "leaderboard.tex", _latex_document(tables.all_tables(boards)))
    write_text(folder / "leaderboard.html", page(boards, numbers))


def _latex_document(shown: list[sheets.Sheet]) -> str:
    """It compiles as it is, and each table can be copied into a paper."""
    preamble = [
        r"\documentclass{article}",
        r"\usepackage[a4paper,margin=2cm]{geometry}",
        r"\usepackage{booktabs}",
        r"\begin{document}",
        rf"\noindent {latex_text(tables.RULE)}",
    ]
    return "\n".join([*preamble, "", *map(sheets.latex, shown), r"\end{document}", ""])


def _standing_rows(boards: Sequence[Board]) -> Iterator[list[Any]]:
    for board in boards:
        results = board.results
        for each in board.standings:
            figures = [float(f"{value:.6g}") for value in (each.score, each.low, each.high, each.time)]
            yield [
                *(results.track, each.solver, each.rank, *figures),
                *(each.unsolved.get(outcome, 0) for outcome in _UNSOLVED),
                *(len(results.items), board.full_size, results.version, each.is_newcomer),
                "; ".join(results.entrants[each.solver].uses),
            ]


def _run_rows(boards: Sequence[Board]) -> Iterator[list[Any]]:
    for board in boards:
        for name, entrant in board.results.entrants.items():
            for item, run, ratio in zip(board.results.items, entrant.runs, board.ratios[name], strict=True):
                figures = (run.error, float(f"{ratio:.6g}"), run.time)
                instance = (item.case, item.seed, item.measure)
                yield [board.results.track, name, *instance, *figures, str(run.outcome), run.reason]
