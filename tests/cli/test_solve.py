"""The command `solve`: its flags, its messages and the folder that it writes."""

import dataclasses
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform

import edmbench
from edmbench.cli.flags import parse, with_flags
from edmbench.instance import PROBLEMS
from edmbench.solving import SOLVERS
from tests.commands import run, write_solver

POINTS = np.random.default_rng(0).uniform(0, 10, (6, 2))
NAMES = list("abcdef")


@pytest.fixture(autouse=True)
def with_a_matrix(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(SOLVERS, "_entries", SOLVERS.all())
    pd.DataFrame(squareform(pdist(POINTS)), NAMES, NAMES).to_csv("d.csv")


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_anchors_give_the_true_points_and_a_second_run_replaces_the_first():
    pd.DataFrame(POINTS[:3], NAMES[:3], ["x", "y"]).to_csv("a.csv")
    ran = run("solve", "d.csv", "--anchors", "a.csv", "--uncertainty")
    assert ran.status == 0
    np.testing.assert_allclose(pd.read_csv("d-map/points.csv", index_col=0).loc[NAMES], POINTS, atol=1e-6)
    assert ran.out.startswith(Path("d-map/summary.txt").read_text("utf-8"))
    assert Path("d-map/ellipses.csv").exists()

    assert run("solve", "d.csv", "--dim=3", "--solver", "cmds").status == 0
    written = {path.name for path in Path("d-map").iterdir()}
    assert written == {"points.csv", "fit.png", "fit.html", "summary.txt", "runs.csv"}
    assert list(pd.read_csv("d-map/points.csv")) == ["label", "x1", "x2", "x3"]


def test_both_forms_of_the_command_give_the_same_tables():
    assert run("solve", "d.csv", "--solver", "smacof", "--set", "max-iterations=2", "-o", "one").status == 0
    keys = ["problem=file", "problem.path=d.csv", "solver=smacof", "solver.max_iterations=2", "workers=1"]
    assert run(*keys, "results_dir=two").status == 0
    assert Path("one/points.csv").read_bytes() == Path("two/points.csv").read_bytes()
    one, two = (pd.read_csv(f"{name}/runs.csv").drop(columns="time") for name in ("one", "two"))
    pd.testing.assert_frame_equal(one, two, check_like=True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--dim 2", "required: FILE"),
        ("absent.csv", "absent.csv"),
        ("d.csv --anchors absent.csv", "absent.csv"),
        ("d.csv a.csv", "put --anchors before it"),
        ("d.csv --anchor a.csv", "did you mean --anchors"),
        ("d.csv --dim", "--dim: expected one argument"),
        ("d.csv --dim two", "--dim must be a whole number, not 'two'"),
        ("d.csv --dim 0", "--dim must be at least 1"),
        ("d.csv --out=", "--out is empty"),
        ("d.csv --layout list", "--layout must be one of matrix, pairs"),
        ("d.csv --radius 5", "set --entries great_circle"),
        ("d.csv problem.dim=3", "write --dim 3 for problem.dim=3"),
        ("d.csv results_dir=x", "write --out x for results_dir=x"),
        ("d.csv solver.offset=true", "write --set offset=true"),
        ("d.csv --solver embd", "did you mean embed"),
        ("d.csv --solver cmds --uncertainty", "cmds gives no uncertainty"),
        ("d.csv --set offset", "as in --set offset="),
        ("d.csv --set max_iteration=1", "did you mean max_iterations"),
        ("d.csv --set max_iterations=many", "must be a whole number"),
        ("d.csv --threads 0", "--threads must be at least 1"),
        ("d.csv --out d.csv/map", "d.csv is no folder"),
    ],
)
def test_a_mistake_gets_one_line_and_writes_nothing(arguments, message):
    before = contents()
    ran = run("solve", *arguments.split())
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert message in ran.err
    assert contents() == before


def test_a_file_without_the_command_is_pointed_to_it():
    assert "run `edmbench solve d.csv`" in run("d.csv").err


def test_a_solver_that_fails_gives_its_traceback_and_status_1(tmp_path):
    ran = run("solve", "d.csv", "--solver", write_solver(tmp_path, "broken", "1 / 0"))
    assert ran.status == 1
    assert "broken.py" in ran.err
    assert "the run failed: ZeroDivisionError" in ran.err


@pytest.mark.parametrize(
    ("name", "text"),
    [("points.csv", "label,x1\nmine,1\n"), ("summary.txt", "mine"), ("outliers.csv", "mine")],
)
def test_a_file_that_no_run_wrote_is_kept(name, text):
    Path(name).write_text(text)
    before = contents()
    ran = run("solve", "d.csv", "--out", ".")
    assert ran.status == 2
    assert f"would replace {name}" in ran.err
    assert contents() == before


def test_earlier_results_are_kept_while_they_are_an_input():
    assert run("solve", "d.csv", "--solver", "cmds").status == 0
    before = contents()
    assert "would overwrite the input" in run("solve", "d.csv", "--anchors", "d-map/points.csv").err
    assert contents() == before


def test_the_key_value_form_keeps_a_page_that_no_run_wrote():
    Path("fit.html").write_text("mine")
    assert "would replace fit.html" in run("problem=file", "problem.path=d.csv", "results_dir=.").err
    assert Path("fit.html").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "values"),
    [
        ("--header d.csv", {"header": "true", "path": "d.csv"}),
        ("d.csv --no-header --labels false", {"header": "false", "labels": "false"}),
        ("d.csv --missing -1e9", {"missing": "-1e9", "header": None}),
    ],
)
def test_switches_and_negative_numbers(arguments, values):
    assert values.items() <= vars(parse(arguments.split())).items()


@pytest.mark.parametrize(
    ("message", "respelled"),
    [
        ("set problem.layout=pairs or problem.radio_range.", "set --layout pairs or --radio-range."),
        (
            "'problem.columns=[to,from]' or 'problem.columns=[to:my id]'",
            "--columns to,from or --columns 'to:my id'",
        ),
        ("set offset=false, as a map needs dim=2", "give --set offset=false, as a map needs --dim 2"),
        ("problem.header=false or problem.labels=true", "--no-header or --labels"),
        (
            "solver.max_iterations=N or largest_component=true",
            "--set max_iterations=N or --largest-component",
        ),
        ("problem.dim.csv, my/problem.dim and solver.py", "problem.dim.csv, my/problem.dim and solver.py"),
    ],
)
def test_messages_name_flags(message, respelled):
    assert with_flags(message) == respelled


@pytest.mark.parametrize("arguments", [["--help"], ["solve", "--help"]])
def test_the_help_fits_a_screen(arguments):
    lines = run(*arguments).out.splitlines()
    assert 10 < len(lines) <= 23
    assert max(map(len, lines)) <= 80


def test_every_option_of_a_file_is_explained():
    explained = run("solve", "--help-file").out.replace("[no-]", "")
    for field in dataclasses.fields(PROBLEMS.get("file").options_type):
        assert field.name == "path" or f"  --{field.name.replace('_', '-')} " in explained


def test_the_help_waits_for_no_library_and_the_public_names_load_on_use():
    code = (
        "import sys; from edmbench.cli.main import main; main(['--help']); sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0
    assert all(getattr(edmbench, name).__name__ == name for name in edmbench.__all__)
