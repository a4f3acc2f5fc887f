"""The merged tables and figures as files, and a README that lists them."""

import collections
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..experiment import origins
from ..experiment.claims import Standing, findings
from ..experiment.comparison import compare, tally, tally_text
from ..experiment.markdown import plain_table, row
from ..experiment.outputs import write_figures, write_tables
from ..experiment.results import Results
from ..experiment.table import Shown, build_table
from ..text import markdown_text
from ..writing import write_text
from . import scoreboard
from .summary import PROVENANCE_HEADINGS, all_attempts, provenance_rows


def export(experiments: Sequence[Results], folder: Path, shown: Shown) -> list[str]:
    """Returns what there is to say of anything that could not be written or drawn."""
    remarks = []
    for results in experiments:
        name, comparisons = results.experiment.name, compare(results)
        if not _is_inside(folder, name):
            remarks.append(f"{name} is not written: its name leads out of {folder}")
            continue
        # The figures come first: one that fails then leaves the runs beside it as they were.
        remarks += [f"{name}: {remark}" for remark in write_figures(results, folder / name)]
        write_tables(results, comparisons, build_table(results, comparisons, shown), folder / name)
        write_text(folder / name / "command.txt", "\n".join(origins.commands(results)) + "\n")
    return remarks


def _is_inside(folder: Path, name: str) -> bool:
    return (folder / name).resolve().is_relative_to(folder.resolve())


def write_index(experiments: Sequence[Results], folder: Path) -> None:
    experiments = [results for results in experiments if _is_inside(folder, results.experiment.name)]
    records = (record for results in experiments for record in all_attempts(results))
    board = scoreboard.markdown(experiments)
    lines = [
        "# Results\n",
        "`python -m edmbench report` wrote this page. Each folder holds one experiment: its table, "
        "its figures, a verdict for each cell (`comparison.csv`), every run (`runs.csv`), the commands that "
        "make them (`command.txt`) and the commit and code fingerprint of each column "
        "(`provenance.json`).\n",
        *(["## Published numbers and claims\n", *board, ""] if board else []),
        "## Experiments\n",
        *plain_table(["experiment", "title", "figures", "verdicts, times aside", "claims"], []),
        *(_entry(results, folder) for results in experiments),
        "\n## The code behind each column\n",
        *plain_table(["commit", "columns", "experiments"], _commits(experiments)),
        "\n## Machines\n",
        "Compare times only between columns that one machine ran.\n",
        *plain_table(PROVENANCE_HEADINGS, provenance_rows(records)),
    ]
    write_text(folder / "README.md", "\n".join(lines) + "\n")


def _entry(results: Results, folder: Path) -> str:
    name = results.experiment.name
    pictures = sorted((folder / name).glob("*.png"))
    claims = collections.Counter(found.outcome for found in findings(results))
    return row(
        [
            f"[{markdown_text(name)}](<{name}/table.md>)",
            markdown_text(results.experiment.title),
            ", ".join(f"[{markdown_text(path.stem)}](<{name}/{path.name}>)" for path in pictures),
            tally_text(tally(compare(results))),
            ", ".join(f"{outcome}: {claims[outcome]}" for outcome in Standing if claims[outcome]),
        ]
    )


def _commits(experiments: Sequence[Results]) -> Iterator[list[str]]:
    """For each commit and paper, the columns that it made and where."""
    made: dict[tuple[str, str], tuple[dict[str, None], dict[str, None]]] = {}
    for results in experiments:
        name = results.experiment.name
        for cell in results.plan.cells:
            for record in results.attempts(cell.case, cell.column):
                commit = record.provenance.get("commit") or "not known"
                columns, names = made.setdefault((commit, name.partition("/")[0]), ({}, {}))
                columns[cell.column] = names[name] = None
    for (commit, paper), (columns, names) in made.items():
        parts = ", ".join(name.partition("/")[2] for name in names)
        yield [commit, ", ".join(columns), f"{paper}: {parts}" if parts else paper]
