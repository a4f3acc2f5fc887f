"""The command `rank`."""

import argparse
import contextlib
import textwrap
from pathlib import Path
from typing import Any

import yaml

from ..errors import EdmbenchError
from ..experiment.terminal import MOST_COLUMNS
from ..packages import lacking
from ..ranking import entering, front, results, sheets, tables
from ..ranking.running import open_arena
from ..ranking.standings import Board, board_of
from ..ranking.tracks import Track, all_tracks, chosen_tracks, field
from ..ranking.worker import Contender
from ..solving import SOLVERS
from ..text import one_line
from .display import complain, say

_DEFAULT_OUT = Path("results/local/leaderboard")
#: A message that holds a number can differ on every instance. The page has them all.
_REASONS_SHOWN = 3


def _parser() -> argparse.ArgumentParser:
    description = "Run a solver and set it among the stored results of the others. With none, show those."
    parser = argparse.ArgumentParser("edmbench rank", description=description)
    add = parser.add_argument
    add("solvers", nargs="*", metavar="solver", help="the path of a .py file, or a name")
    add("--tracks", default="", help=f"some of {','.join(all_tracks())} (default: all)")
    add("--out", type=Path, help=f"the folder for the tables and the page (with a solver: {_DEFAULT_OUT})")
    add("--option", action="append", default=[], metavar="NAME=VALUE", help="an option of the solver")
    add("--workers", type=int, help="processes (default: one for each core)")
    add("--stored", type=Path, default=results.SHIPPED, help="another folder of stored results")
    add("--remake", action="store_true", help="store new results of these solvers (default: of all)")
    return parser


def main(arguments: list[str]) -> int:
    """The status is 0 however the solver fares, and 1 if no instance could be compared."""
    given = _parser().parse_intermixed_args(arguments)
    tracks = chosen_tracks(given.tracks.replace(",", " ").split())
    if given.workers is not None and given.workers < 1:
        raise EdmbenchError(f"--workers must be at least 1, not {given.workers}")
    if given.option and (given.remake or not given.solvers):
        raise EdmbenchError("--option needs a solver to rank; stored results always have the default options")
    contenders = _contenders(given.solvers or (field() if given.remake else []), _options(given.option))
    if given.solvers and not contenders:
        return 1
    is_entry = bool(contenders) and not given.remake
    folder = _prepared(given.out or (_DEFAULT_OUT if is_entry else None))
    stored = given.stored.expanduser()
    if given.remake and stored == results.SHIPPED and (strangers := sorted(contenders.keys() - field())):
        raise EdmbenchError(
            f"{strangers[0]} is not one of the board's own solvers; rank it without --remake, or store it "
            f"in a copy of {stored} with --stored"
        )
    try:
        if given.remake:
            _remake(tracks, stored, contenders, given.workers, whole=not given.solvers)
            if stored == results.SHIPPED:
                front.rewrite_pages(stored)
        boards = _boards(tracks, stored, contenders if is_entry else {}, given.workers)
    except KeyboardInterrupt:
        complain("interrupted" + "; the solvers that finished a track are stored" * given.remake)
        return 130
    _show(boards)
    if folder:
        from ..ranking.outputs import write_all  # Its matplotlib is slow to import.

        write_all(boards, folder)
        say(f"Written to {folder / 'leaderboard.html'}, and as CSV, Markdown and LaTeX")
    return int(is_entry and not any(board.newcomers for board in boards))


def _options(assignments: list[str]) -> dict[str, Any]:
    options = {}
    for assignment in assignments:
        name, _, text = assignment.partition("=")
        try:
            value = yaml.safe_load(text)
        except yaml.YAMLError:
            text = ""
        if not text:
            raise EdmbenchError(f"cannot read --option {assignment}; write NAME=VALUE, as in softness=0.1")
        options[name] = value
        with contextlib.suppress(ValueError):  # YAML takes 1e-6 for text.
            options[name] = float(value) if isinstance(value, str) else value
    return options


def _contenders(solvers: list[str], options: dict[str, Any]) -> dict[str, Contender]:
    contenders = {}
    for entry in list(map(SOLVERS.get, solvers)):
        entry.options(options)  # A mistake should show once, and not as a failure on every instance.
        if reason := lacking(entry.needs):
            say(f"skipped: {entry.name} {reason}", "yellow")
        else:
            contenders[entry.name] = Contender(entry.reference, options)
    return contenders


def _prepared(folder: Path | None) -> Path | None:
    """A folder that cannot be made should show before the runs."""
    if folder is None:
        return None
    try:
        folder.expanduser().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise EdmbenchError(f"cannot write to {folder} ({error.strerror}); choose another --out") from None
    return folder.expanduser()


def _remake(
    tracks: list[Track], stored: Path, solvers: dict[str, Contender], workers: int | None, *, whole: bool
) -> None:
    with open_arena(workers) as arena:
        for track in tracks:
            if dropped := entering.remake(track, stored, solvers, arena, whole=whole):
                say(
                    f"{track.name} has changed, so the old results of {', '.join(dropped)} are gone", "yellow"
                )


def _boards(
    tracks: list[Track], stored: Path, newcomers: dict[str, Contender], workers: int | None
) -> list[Board]:
    loaded = [(results.load(stored, track.name), track) for track in tracks]
    if not newcomers:
        return [board_of(found) for found, _ in loaded]
    with open_arena(workers) as arena:
        return [entering.with_newcomers(found, track, newcomers, arena) for found, track in loaded]


def _show(boards: list[Board]) -> None:
    for board in boards:
        _show_sheet(tables.track_table(board), "yellow")
    if len(boards) > 1:
        _show_sheet(tables.overview(boards), "dim")
    _paragraph(tables.RULE, "dim")
    for board in boards:
        for standing in board.newcomers:
            place = f"rank {tables.rank_text(standing)} of {len(board.standings)}"
            where = board.results.track + " (partial)" * board.is_partial
            _paragraph(f"{standing.solver} on {where}: {place}, score {tables.score_text(standing.score)}")
            for _, count, _, reason in tables.unsolved_table(board, [standing.solver]).rows[:_REASONS_SHOWN]:
                _paragraph(f"{count} {reason}", "red", indent="  ")
                if "does not take bounds" in reason:
                    _paragraph('Handles(bounds="ignored") lets it run on the distances alone.', "dim", "  ")


def _show_sheet(sheet: sheets.Sheet, note_style: str) -> None:
    _paragraph(sheet.title)
    heading, *rows = sheets.plain(sheet, MOST_COLUMNS)
    say(heading, "underline")
    for index, row in enumerate(rows):
        say(row, "bold reverse" if index in sheet.marked else None)
    for note in sheet.notes:
        _paragraph(note, note_style)
    say("")


def _paragraph(text: str, style: str = "bold", indent: str = "") -> None:
    say(textwrap.fill(one_line(text), MOST_COLUMNS, initial_indent=indent, subsequent_indent=indent), style)
