"""Redrawing a folder of tables from its runs.csv, and replacing some of its columns."""

import json
import shutil
from pathlib import Path

import pytest

from tests.commands import rows_of, run, write_experiment

REFERENCE = Path(__file__).parents[2] / "results/reference"


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """`tables` holds two columns on two seeds, and the store `new` one of them on another seed."""
    folder = tmp_path_factory.mktemp("made")
    columns = "{plain: {solver: cmds}, refined: {solver: cmds, refine: true}}"
    command = [write_experiment(folder, columns, "figures: [{layout: maps}]", "[20]"), "workers=1"]
    assert run(*command, "instances=2", f"results_dir={folder}/old").status == 0
    assert (
        run(*command, "instances=1", "seed=5", "solvers=[refined]", f"results_dir={folder}/new").status == 0
    )
    assert (
        run("report", folder / "old", "--tables", folder / "tables", "--output", folder / "page").status == 0
    )
    return folder


@pytest.fixture
def tables(made, tmp_path):
    return shutil.copytree(made / "tables", tmp_path / "tables")


def test_runs_csv_alone_gives_back_the_same_tables(tables):
    names = ["runs.csv", "comparison.csv", "table.md", "table.tex", "provenance.json", "small.csv"]
    before = [(tables / "small" / name).read_text("utf-8") for name in names]
    (tables / "small/table.md").unlink()
    assert run("report", tables, "--update", tables).status == 0
    assert [(tables / "small" / name).read_text("utf-8") for name in names] == before


def test_a_new_column_replaces_the_old_one_and_says_what_made_it(made, tables):
    before, drawn = rows_of(tables / "small/runs.csv"), rows_of(tables / "small/small.csv")
    ran = run("report", made / "new", "--update", tables)
    assert "1 cells of refined have fewer instances" in ran.out
    assert rows_of(tables / "small/runs.csv") == before[:2] + rows_of(made / "new/small/runs.csv")
    assert rows_of(tables / "small/small.csv") == drawn[:20] + rows_of(made / "new/small/small.csv")
    columns = json.loads((tables / "small/provenance.json").read_text("utf-8"))["columns"]
    assert [(found["solver"], found["seeds"], "seed=5" in found["command"]) for found in columns] == [
        ("plain", [0, 1], False),
        ("refined", [5], True),
    ]


def test_the_display_options_need_no_new_runs(made, tmp_path):
    shutil.copytree(made / "old/store", tmp_path / "store")
    ran = run(f"+experiment={made}/small.yaml", "instances=2", "stderr=true", f"results_dir={tmp_path}")
    assert "Means ± standard errors" in ran.out

    folder = shutil.copytree(REFERENCE / "qi2016/table1", tmp_path / "paper/qi2016/table1")
    assert run("report", folder, "--update", tmp_path / "paper", "--no-published", "--stderr").status == 0
    text = (folder / "table.md").read_text("utf-8")
    assert ("±" in text, "✓" in text, "*paper*" in text) == (True, False, False)


def test_a_damaged_record_is_named_and_the_rest_are_reported(made, tmp_path):
    store = shutil.copytree(made / "old/store", tmp_path / "store")
    damaged = min((store / "runs").iterdir())
    damaged.write_bytes(damaged.read_bytes()[:100])
    ran = run("report", tmp_path)
    assert (ran.status, f"skipped the damaged record {damaged}" in ran.out) == (0, True)
    assert "unfinished: 3 of 4 runs" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("runs.csv", lambda text: text.rpartition(",solved")[0], "is damaged"),
        ("runs.csv", lambda text: text.replace("solved", "soled"), "line 2"),
        ("runs.csv", lambda text: text + text.splitlines()[1], "repeats a case"),
        ("runs.csv", lambda text: "", "has no column case"),
        ("provenance.json", lambda text: text[:50], "is damaged"),
    ],
)
def test_a_damaged_file_is_named_and_nothing_is_overwritten(tables, name, damage, message):
    path = tables / "small" / name
    path.write_text(text := damage(path.read_text("utf-8")), "utf-8")
    ran = run("report", tables, "--update", tables)
    assert (ran.status, message in ran.err, str(path) in ran.err) == (2, True, True)
    assert path.read_text("utf-8") == text


def test_a_papers_folder_is_judged_without_its_provenance(tmp_path):
    folder = tmp_path / "qi2016/table1"
    folder.mkdir(parents=True)
    shutil.copy(REFERENCE / "qi2016/table1/runs.csv", folder)
    assert run("report", tmp_path, "--update", tmp_path).status == 0
    assert rows_of(folder / "comparison.csv") == rows_of(REFERENCE / "qi2016/table1/comparison.csv")


def test_runs_that_the_experiment_lacks_stay_until_they_are_pruned(tmp_path):
    folder = shutil.copytree(REFERENCE / "qi2016/table1", tmp_path / "qi2016/table1")
    text = (folder / "runs.csv").read_text("utf-8")
    (folder / "runs.csv").write_text(text + text.splitlines()[1].replace("n=200", "n=7") + "\n", "utf-8")
    run("report", tmp_path, "--update", tmp_path)
    assert "n=7" in (folder / "table.md").read_text("utf-8")
    assert "dropped 1 runs" in run("report", tmp_path, "--update", tmp_path, "--prune").out
    assert (folder / "runs.csv").read_text("utf-8") == text
