"""The HTML page of a ranking: one file, with its charts and numbers inside and no script."""

import base64
import io
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2

from ..writing import write_rows
from . import tables
from .chart import accuracy_against_time
from .standings import Board

_LOSSES_SHOWN = 5


def page(boards: Sequence[Board], numbers: Mapping[str, tuple[Sequence[str], list[list[Any]]]]) -> str:
    """`numbers` has the header and rows of each CSV file that the page offers."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    downloads = {}
    for name, (header, rows) in numbers.items():
        write_rows(stream := io.StringIO(), header, rows)
        downloads[name] = _address("text/csv;charset=utf-8", stream.getvalue().encode())
    return environment.get_template("page.html").render(
        rule=tables.RULE,
        overview=tables.overview(boards),
        tracks={board.results.track: _section(board) for board in boards},
        makers=tables.makers_table(boards),
        downloads=downloads,
    )


def _section(board: Board) -> dict[str, Any]:
    # Without a newcomer, the question is where the leader can still be beaten.
    in_question = board.newcomers or board.standings[:1]
    return {
        "ranking": tables.track_table(board),
        "chart": _address("image/svg+xml", accuracy_against_time(board)),
        "losses": [tables.losses_table(board, standing.solver, _LOSSES_SHOWN) for standing in in_question],
        "unsolved": tables.unsolved_table(board, [standing.solver for standing in board.standings]),
        "newcomer_unsolved": any(standing.unsolved for standing in board.newcomers),
        "errors": tables.errors_table(board),
    }


def _address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"
