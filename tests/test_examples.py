"""The commands and code of your-data.md and your-solver.md, run as written in a copy of examples/."""

import re
import shlex
import shutil
import sys
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares
from scipy.spatial.distance import pdist, squareform

import edmbench
from edmbench.instance import PROBLEMS
from edmbench.solving import SOLVERS
from tests.commands import rows_of, run

ROOT = Path(__file__).parents[1]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)


def commands(page):
    lines = "".join(blocks(page, "sh")).splitlines()
    return [shlex.split(line.removeprefix("python -m ").removeprefix("edmbench ")) for line in lines]


def succeed(arguments):
    ran = run(*arguments, *["workers=1"] * ("=" in arguments[0]))
    assert ran.status == 0, ran.out + ran.err
    return ran.out


@pytest.fixture(autouse=True)
def in_examples(tmp_path, monkeypatch):
    """Whatever the test registers or imports from the examples is forgotten after it."""
    # Folders in examples/ hold the results of a user who followed the README, and must not count as ours.
    outputs = shutil.ignore_patterns(*(path.name for path in (ROOT / "examples").iterdir() if path.is_dir()))
    monkeypatch.chdir(shutil.copytree(ROOT / "examples", tmp_path / "examples", ignore=outputs))
    monkeypatch.setattr(sys, "path", list(sys.path))
    for registry in (SOLVERS, PROBLEMS):
        monkeypatch.setattr(registry, "_entries", registry.all())
    yield
    for module in ("my_solver", "my_problem"):
        sys.modules.pop(module, None)


def example(word):
    """Runs the command of your-data.md that has this word, and gives its summary."""
    (arguments,) = (arguments for arguments in commands("your-data.md") if word in arguments)
    return succeed(arguments)


def test_the_matrix():
    example("distances.csv")
    given = pd.read_csv("distances.csv", index_col=0)
    cities = pd.read_csv("distances-map/points.csv", index_col=0).loc[given.index]
    np.testing.assert_allclose(pdist(cities), squareform(given), rtol=0.01)


def test_the_log_gives_up_its_offset_and_its_spikes():
    summary = example("log.csv")
    assert float(re.search(r"found: +every range is ([\d.]+)", summary)[1]) == pytest.approx(0.3, abs=0.03)
    assert len(rows_of(Path("log-map/outliers.csv"))) == 4
    tags = pd.read_csv("log-map/points.csv", index_col=0)
    np.testing.assert_allclose(tags.loc[["cart", "crane", "trolley"]], [[4, 3], [14, 11], [27, 6]], atol=0.1)


def test_the_survey_is_the_weighted_adjustment():
    example("survey.csv")
    survey, points = pd.read_csv("survey.csv"), pd.read_csv("survey-map/points.csv", index_col=0)
    new = [f"P{number}" for number in range(1, 7)]
    points = points.loc[[*new, "Church", "Mast", "Quarry"]]
    first, second = (points.index.get_indexer(survey[end]) for end in ("from", "to"))
    start = (points - points.mean()).to_numpy()

    def misfits(shifts):
        moved = start + np.vstack([shifts.reshape(6, 2), np.zeros((3, 2))])
        lengths = np.linalg.norm(moved[first] - moved[second], axis=1)
        return ((lengths - survey["distance_m"]) * 1000 / survey["sigma_mm"]).to_numpy()

    adjusted = least_squares(misfits, np.zeros(12), jac="3-point")
    assert np.abs(adjusted.x).max() < 2e-4
    errors = np.sqrt(np.diag(np.linalg.inv(adjusted.jac.T @ adjusted.jac))).reshape(6, 2)
    stated = pd.read_csv("survey-map/ellipses.csv", index_col=0).loc[new, ["error_x1", "error_x2"]]
    np.testing.assert_allclose(stated, errors * np.sqrt(2 * adjusted.cost / (24 - 12)), rtol=0.05)


def test_the_form_with_keys():
    example("problem=file")
    tags, ranges = pd.read_csv("tags/points.csv", index_col=0), pd.read_csv("ranges.csv")
    fitted = np.linalg.norm(tags.loc[ranges["from"]].to_numpy() - tags.loc[ranges["to"]].to_numpy(), axis=1)
    np.testing.assert_allclose(fitted, ranges["distance"], rtol=0.1)
    assert tags.loc["NE"].tolist() == [60, 40]
    assert len(rows_of(Path("tags/uncertainty.csv"))) == len(tags)


def test_the_python_on_both_pages():
    names = {"__name__": "page"}
    exec("\n".join(blocks("your-data.md", "python") + blocks("your-solver.md", "python")), names)
    np.testing.assert_allclose(pdist(names["points"]), squareform(names["matrix"]), rtol=0.02)
    np.testing.assert_allclose(names["located"].points[3], [4, 3], atol=0.03)
    assert names["unrolled"].shape == (10, 2)
    assert (
        edmbench.score(names["instance"], edmbench.solve(names["instance"].problem, "refined_cmds"))["stress"]
        < 0.03
    )


def test_a_solver_a_problem_and_an_experiment_of_ones_own():
    def stored():
        return {path: path.stat().st_mtime_ns for path in Path("results").rglob("*.npz")}

    for arguments in commands("your-solver.md"):
        if "+experiment=table4" in arguments:
            succeed([argument for argument in arguments if "my_solver" not in argument])
            before = stored()
            assert "soft_l1" in succeed(arguments)
            assert before.items() < stored().items()
            assert len(stored()) == len(before) + 1
        else:
            succeed(arguments)
    table = rows_of(Path("results/local/qiyuan2014/table4/comparison.csv"))
    assert {row["solver"] for row in table if row["published"]} >= {"embed"}
    assert "soft_l1" in {row["solver"] for row in table if row["ours"]}
    runs = pd.read_csv("results/local/my_experiment/runs.csv").groupby("solver")["rmsd"].mean()
    assert runs["soft_l1"] < runs["cmds"]
    assert Path("results/local/my_experiment/my_experiment.png").exists()


def test_entry_points_give_the_examples_their_names(monkeypatch):
    declared = tomllib.loads(Path("pyproject.toml").read_text())["project"]["entry-points"]
    assert tomllib.loads(blocks("your-solver.md", "toml")[0])["project"]["entry-points"] == declared
    # What pip writes when it installs that project.
    Path("mine-0.1.dist-info").mkdir()
    Path("mine-0.1.dist-info/METADATA").write_text("Name: mine\nVersion: 0.1\n")
    sections = [
        f"[{group}]\n{name} = {module}\n" for group in declared for name, module in declared[group].items()
    ]
    Path("mine-0.1.dist-info/entry_points.txt").write_text("".join(sections))
    monkeypatch.syspath_prepend(Path.cwd())
    instance = edmbench.generate("ring")
    ours, start = (edmbench.solve(instance.problem, solver) for solver in ("soft_l1", "cmds"))
    assert edmbench.score(instance, ours)["stress"] < edmbench.score(instance, start)["stress"]
