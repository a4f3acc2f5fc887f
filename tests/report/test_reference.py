"""The committed results, and the README, against the runs that they come from.

If they are out of step, run
python -m edmbench report results/reference --update results/reference --scoreboard README.md
"""

import collections
import re
from pathlib import Path

import pytest
from rich.cells import cell_len

from edmbench import EdmbenchError
from edmbench.experiment import catalogue
from edmbench.experiment.comparison import compare
from edmbench.experiment.outputs import write_tables
from edmbench.experiment.table import build_table
from edmbench.experiment.terminal import terminal_lines
from edmbench.report import readme, scoreboard
from edmbench.report.gather import gather
from tests.commands import rows_of
from tests.made import experiment_of, latex_faults, needs_latex, results_of

ROOT = Path(__file__).parents[2]
REFERENCE = ROOT / "results/reference"


@pytest.fixture(scope="module")
def experiments():
    return gather([REFERENCE]).experiments


def test_every_table_follows_from_its_runs_and_fits_the_terminal(experiments, tmp_path):
    assert [results.experiment.name for results in experiments] == catalogue.names()
    for results in experiments:
        name, comparisons = results.experiment.name, compare(results)
        table = build_table(results, comparisons)
        assert max(cell_len(line.plain) for line in terminal_lines(table, 100)) <= 100, name
        write_tables(results, comparisons, table, tmp_path / name)
        for file in (tmp_path / name).iterdir():
            assert file.read_text("utf-8") == (REFERENCE / name / file.name).read_text("utf-8"), file


def test_every_cell_was_run_as_its_experiment_states_by_a_known_commit(experiments):
    for results in experiments:
        columns = {column.name: column for column in results.columns}
        assert {column.name for column in catalogue.load(results.experiment.name).columns} <= set(columns)
        for case in (case for case in results.cases if not results.lacking(case)):
            for name in columns.keys() - set(case.without):
                where = results.experiment.name, case.label, name
                assert (records := results.attempts(case, name)), where
                assert results.is_as_stated(case, columns[name]), where
                assert all(re.fullmatch("[0-9a-f]{12}", run.provenance["commit"]) for run in records), where


def test_every_claim_with_data_is_checked():
    claims = [row for path in REFERENCE.glob("*/*/claims.csv") for row in rows_of(path)]
    assert {path.parts[-3] for path in REFERENCE.glob("*/*/claims.csv")} >= set(scoreboard.PAPERS)
    assert {row["evidence"] for row in claims if row["outcome"] == "not checked"} <= {
        "its cases have no data"
    }


@needs_latex
def test_every_table_compiles_on_its_papers_page(tmp_path):
    tables = [path.read_text("utf-8") for path in sorted(REFERENCE.glob("*/*/table.tex"))]
    assert latex_faults(tables, tmp_path) == []


def test_the_readme_is_in_step(experiments):
    text = (ROOT / "README.md").read_text("utf-8")
    assert "<!-- scoreboard -->" in text
    assert readme.rewritten(text, experiments) == text


@pytest.mark.parametrize("paper", scoreboard.PAPERS)
def test_the_readme_counts_each_published_number_once(paper):
    """Counted again from the CSV files alone."""
    counts = collections.Counter()
    for row in (row for path in REFERENCE.glob(f"{paper}/*/comparison.csv") for row in rows_of(path)):
        kind = "times" if row["metric"].endswith("time") else row["verdict"] if row["solver"] else "sizes"
        counts[kind] += bool(row["published"])
    groups = [["matches"], ["better"], ["worse", "differs", "inconclusive"], ["not judged"]]
    groups += [["no data", "stand-in"], ["times"], ["sizes"]]
    expected = [sum(counts[kind] for kind in group) for group in groups]
    total = len(rows_of(ROOT / f"experiments/published/{paper}.csv"))
    assert sum(expected) == total
    line = f"(docs/papers/{paper}.md) | " + " | ".join(map(str, [*expected, total]))
    assert line in (ROOT / "README.md").read_text("utf-8")


def test_the_lead_is_against_the_best_rival_on_shared_seeds_and_counts_a_repeated_case_once():
    def table(options, errors):
        text = f"solvers: [mle, a, b]\ncases: [{{label: x, problem: snla, options: {options}}}]"
        return results_of(
            experiment_of(text), {("x", name): {"rrmsd": found} for name, found in errors.items()}
        )

    first = table("{n: 50}", {"mle": [1.0, 9.0], "a": [2.0], "b": [20.0, 20.0]})
    again = table("{n: 50, noise: 0.1}", {"mle": [1.0], "a": [4.0]})
    other = table("{n: 60}", {"mle": [1.0], "a": [5.0]})
    assert scoreboard.leads([first, again, other]) == [0.5, 0.2]


def test_a_block_of_rows_shows_those_lines_of_the_table(experiments):
    text = "Before\n<!-- rows qiyuan2014/table4: helix n=501, 1PTQ n=402 -->\nstale\n<!-- /rows -->\nAfter"
    lines = readme.rewritten(text, experiments).splitlines()
    rows = [line for line in lines if line.startswith("|")]
    assert [row.split()[1] for row in rows[2:]] == ["helix", "*paper*", "1PTQ", "*paper*"]
    assert set(rows) <= set((REFERENCE / "qiyuan2014/table4/table.md").read_text("utf-8").splitlines())
    assert (lines[0], lines[-1], "stale" in lines) == ("Before", "After", False)
    with pytest.raises(EdmbenchError, match="did you mean helix n=501"):
        readme.rewritten(text.replace("501", "500"), experiments)
