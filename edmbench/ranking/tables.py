"""The tables of a ranking. The terminal, Markdown, LaTeX and the page all show these."""

import collections
import math
import statistics
from collections.abc import Sequence

from ..text import markdown_text, number
from . import sheets
from .results import Outcome, Run
from .sheets import Sheet
from .standings import NEGLIGIBLE, WORST_RATIO, Board, Standing

RULE = (
    "A score is the geometric mean of a solver's error over the best stored error on each instance, so lower "
    f"is better. A run without an answer counts as {WORST_RATIO:g}. Near ties share a rank, marked =."
)
MEASURES = {"rrmsd": "RMSD", "misplaced": "share of points misplaced"}


def rank_text(standing: Standing) -> str:
    return f"{standing.rank}{'=' * standing.tied}"


def score_text(score: float) -> str:
    # Stresses differ by fractions of a percent.
    return f"{score:.3f}" if score < 1.0995 else f"{score:.2f}" if score < 9.995 else f"{score:.1f}"


def unsolved_text(standing: Standing) -> str:
    return ", ".join(f"{count} {outcome}" for outcome, count in standing.unsolved.items())


def error_text(run: Run) -> str:
    return str(run.outcome) if run.error is None else number(run.error, 4)


def track_table(board: Board) -> Sheet:
    results = board.results
    rows = [
        [
            rank_text(standing),
            standing.solver,
            score_text(standing.score),
            f"{score_text(standing.low)}–{score_text(standing.high)}",
            "–" if math.isnan(standing.time) else f"{standing.time:.3f}",
            unsolved_text(standing),
        ]
        for standing in board.standings
    ]
    count = f"{len(results.items)} of {board.full_size}" if board.is_partial else len(results.items)
    return Sheet(
        f"{results.track}: {results.title} (version {results.version}, {count} instances)",
        ["rank", "solver", "score", "95% interval", "seconds", "no answer"],
        "llrrrl",
        rows,
        frozenset(index for index, standing in enumerate(board.standings) if standing.is_newcomer),
        caveats(board),
    )


def caveats(board: Board) -> list[str]:
    """What a reader must know if some instances were left out."""
    if not board.left_out:
        return []
    by_reason = collections.defaultdict(list)
    for item, reason in board.left_out.items():
        by_reason[reason].append(item.case)
    if board.is_partial:
        head = (
            f"This is a partial ranking: every solver is scored on the same {len(board.results.items)} of "
            f"{board.full_size} instances, so the scores are not those of the full track."
        )
    else:
        head = "None of the instances could be made here, so this is the stored ranking alone."
    return [head] + [
        f"Left out: {'; '.join(dict.fromkeys(cases))} ({reason})." for reason, cases in by_reason.items()
    ]


def overview(boards: Sequence[Board], most: int | None = None) -> Sheet:
    """A row for each solver by its mean rank, or for the first `most` and any other that heads a track."""
    found: dict[str, dict[str, Standing]] = collections.defaultdict(dict)
    for board in boards:
        for standing in board.standings:
            found[standing.solver][board.results.track] = standing
    ranks = {name: [standing.rank for standing in found[name].values()] for name in found}
    names = sorted(found, key=lambda name: (statistics.mean(ranks[name]), name))
    heads = {board.standings[0].solver for board in boards}
    names = [name for name in names if name in heads or name in names[:most]]

    def cell(standing: Standing | None) -> str:
        if standing is None:
            return "not run"
        return f"{score_text(standing.score)}{'†' * bool(standing.unsolved)} ({rank_text(standing)})"

    rows = [[name, *(cell(found[name].get(board.results.track)) for board in boards)] for name in names]
    notes = ["† Some runs were refused, failed or timed out."] * any("†" in "".join(row[1:]) for row in rows)
    notes += ["* On a part of the track's instances."] * any(board.is_partial for board in boards)
    newcomers = {standing.solver for board in boards for standing in board.newcomers}
    return Sheet(
        "Score and rank on each track",
        ["solver", *(board.results.track + "*" * board.is_partial for board in boards)],
        "l" + "r" * len(boards),
        rows,
        frozenset(index for index, name in enumerate(names) if name in newcomers),
        notes,
    )


def all_tables(boards: Sequence[Board]) -> list[Sheet]:
    return [overview(boards), *map(track_table, boards)]


def markdown_page(boards: Sequence[Board]) -> str:
    sections = [f"## {markdown_text(each.title)}\n\n{sheets.markdown(each)}" for each in all_tables(boards)]
    return "\n".join([f"# Leaderboard\n\n{RULE}\n", *sections])


def losses_table(board: Board, solver: str, most: int) -> Sheet:
    losses = board.losses(solver)
    rows = [
        [
            loss.item.case,
            str(loss.item.seed),
            error_text(loss.run),
            number(loss.rival_error, 4),
            loss.rival,
            score_text(loss.ratio),
        ]
        for loss in losses[:most]
    ]
    return Sheet(
        f"Where {solver} loses most: another solver is better on {len(losses)} of "
        f"{len(board.results.items)} instances",
        ["case", "seed", "its error", "best error", "by", "ratio"],
        "lrrrlr",
        rows,
    )


def worst_losses_table(boards: Sequence[Board], solver: str) -> Sheet:
    rows = []
    for board in boards:
        if solver in board.ratios:
            losses = board.losses(solver)
            worst = (
                [losses[0].item.case, losses[0].rival, score_text(losses[0].ratio)] if losses else [""] * 3
            )
            rows.append([board.results.track, f"{len(losses)} of {len(board.results.items)}", *worst])
    return Sheet(
        f"Where {solver} loses, with an error more than {NEGLIGIBLE - 1:.1%} above another solver's",
        ["track", "instances lost", "worst loss", "to", "ratio of errors"],
        "lrllr",
        rows,
    )


def unsolved_table(board: Board, solvers: Sequence[str]) -> Sheet:
    cases = collections.defaultdict(list)
    for name in solvers:
        for item, run in zip(board.results.items, board.results.entrants[name].runs, strict=True):
            if run.outcome is not Outcome.SOLVED:
                reason = run.reason or f"the limit is {board.results.time_limit:g} s"
                cases[name, f"{run.outcome}: {reason}"].append(item.case)
    rows = [
        [name, str(len(labels)), "; ".join(dict.fromkeys(labels)), reason]
        for (name, reason), labels in cases.items()
    ]
    return Sheet("Runs without an answer", ["solver", "runs", "cases", "reason"], "lrll", rows)


def errors_table(board: Board) -> Sheet:
    names, entrants = [standing.solver for standing in board.standings], board.results.entrants
    rows = [
        [item.case, str(item.seed), *(error_text(entrants[name].runs[row]) for name in names)]
        for row, item in enumerate(board.results.items)
    ]
    measures = dict.fromkeys(MEASURES.get(item.measure, item.measure) for item in board.results.items)
    return Sheet(
        f"Every error ({', '.join(measures)})", ["case", "seed", *names], "lr" + "r" * len(names), rows
    )


def makers_table(boards: Sequence[Board]) -> Sheet:
    """A solver has a further row if its results on some tracks were made otherwise."""
    rows = set()
    for board in boards:
        for name, entrant in board.results.entrants.items():
            made = entrant.made
            rows.add(
                (
                    name,
                    ", ".join(entrant.uses),
                    " ".join(f"{key}={value}" for key, value in made["options"].items()),
                    " ".join(filter(None, [made["code"], made["commit"] and f"at {made['commit']}"])),
                    ", ".join(f"{package} {version}" for package, version in made["versions"].items()),
                    f"{made['cpu']}, speed {made['speed']:g}",
                )
            )
    headings = ["solver", "also uses", "options", "code", "libraries", "machine"]
    return Sheet(
        "What each solver uses, and what made its results", headings, "l" * 6, list(map(list, sorted(rows)))
    )
