"""The pages of a checkout that show the stored results: their folder's README, and a part of the main one."""

import re
from collections.abc import Sequence
from pathlib import Path

from ..solving import DEFAULT_SOLVER
from ..writing import write_text
from . import results, sheets, tables
from .standings import Board, board_of
from .tracks import all_tracks

START, END = "<!-- leaderboard -->", "<!-- /leaderboard -->"
_SOLVERS_SHOWN = 8


def pages(stored: Path) -> dict[Path, str]:
    """What each page should say. An installed copy has no main README."""
    boards = [board_of(results.load(stored, track)) for track in all_tracks()]
    texts = {stored / "README.md": tables.markdown_page(boards)}
    readme = stored.parents[1] / "README.md"
    if readme.is_file():
        block = "\n".join([START, summary(boards), END])
        texts[readme] = re.sub(
            f"{START}.*?{END}", lambda _: block, readme.read_text("utf-8"), flags=re.DOTALL
        )
    return texts


def rewrite_pages(stored: Path) -> None:
    for path, text in pages(stored).items():
        write_text(path, text)


def summary(boards: Sequence[Board]) -> str:
    solvers = {name for board in boards for name in board.results.entrants}
    leaders, losses = (
        tables.overview(boards, _SOLVERS_SHOWN),
        tables.worst_losses_table(boards, DEFAULT_SOLVER),
    )
    return "\n".join(
        [
            f"These are the leading {len(leaders.rows)} of {len(solvers)} solvers, with each one's score "
            f"and, in brackets, its rank. {tables.RULE}\n",
            sheets.markdown(leaders),
            f"{losses.title}:\n",
            sheets.markdown(losses),
        ]
    )
