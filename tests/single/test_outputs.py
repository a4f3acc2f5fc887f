"""What a single run on a user's file writes and says."""

import csv
import itertools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform

from edmbench.cli.main import main
from edmbench.runs.record import Record
from edmbench.runs.task import Task
from edmbench.runs.worker import work
from edmbench.single import write_single
from edmbench.single.folder import OUTPUTS

pytestmark = pytest.mark.filterwarnings("error")

POINTS = np.random.default_rng(0).uniform(0, 10, (14, 2))


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Saves a frame, solves it in this process, writes the outputs and gives the summary."""
    monkeypatch.chdir(tmp_path)

    def run(frame, solver="cmds", dim=2, solver_options=None, **flags):
        frame.to_csv("d.csv")
        task = Task("file", {"path": "d.csv", "dim": dim}, solver, solver_options or {}, **flags)
        work(task, 600, Path("record.npz"))
        return "\n".join(write_single(Record.load(Path("record.npz")), tmp_path))

    return run


def frame(distances, labels=None):
    matrix = squareform(distances, checks=False)
    labels = labels or [f"p{index}" for index in range(len(matrix))]
    return pd.DataFrame(matrix, labels, labels)


def rows(name):
    return list(csv.reader(Path(name).read_text("utf-8").splitlines()))


def test_labels_stay_text_and_the_points_fit(run):
    labels = ["=1+1", "007", "NA", r"$\frac$", "Łódź", "a,b"]
    summary = run(frame(pdist(POINTS[:6]), labels))
    header, *body = rows("points.csv")
    assert [header, [row[0] for row in body]] == [["label", "x1", "x2"], ["'=1+1", *labels[1:]]]
    np.testing.assert_allclose(pdist(np.array([row[1:] for row in body], float)), pdist(POINTS[:6]))
    assert Path("fit.png").read_bytes().startswith(b"\x89PNG")
    assert Path("summary.txt").read_text("utf-8") == summary + "\n"
    assert "d.csv: a 6×6 matrix with labels" in summary
    assert "note:" not in summary


def test_non_euclidean_distances_and_spare_dimensions_are_reported(run):
    # These break the triangle inequality, and −JDJ/2 has the eigenvalues 9/2, 0 and −5/6.
    summary = run(frame(np.array([1.0, 1, 3])), dim=4)
    assert "negative eigenvalues are 15.6% of the spectrum" in summary
    assert "span only 1 of the 4 dimensions" in summary


def test_warnings_and_the_iteration_limit_are_reported(run):
    asymmetric = frame(pdist(POINTS))
    asymmetric.iloc[2, 5] += 1
    summary = run(asymmetric, "smacof", 1, {"max_iterations": 1})
    for part in ("status:   iteration limit", "last iterate", "the worst is p2 to p5", "the fit is poor"):
        assert summary.count(part) == 1


def test_outliers_and_unfixed_points_keep_their_labels_within_the_largest_component(run):
    distances = frame(pdist(POINTS) * np.random.default_rng(1).normal(1, 0.002, 91))
    distances.iloc[:2, 2:] = distances.iloc[2:, :2] = np.nan
    distances.iloc[13, 3:13] = distances.iloc[3:13, 13] = np.nan
    distances.iloc[4, 7] = distances.iloc[7, 4] = 30
    summary = run(distances, "mle", 2, {"uncertainty": True}, largest_component=True)
    assert rows("points.csv")[1] == ["p0", "", ""]
    assert [row[:3] for row in rows("outliers.csv")[1:]] == [["p4", "p7", "30.0"]]
    assert [row[0] for row in rows("uncertainty.csv") if row[2] == "no"] == ["p13"]
    assert "without coordinates: p0, p1" in summary
    assert "do not fix the position of p13" in summary

    run(frame(pdist(POINTS)))
    assert not Path("outliers.csv").exists()


@pytest.mark.parametrize(("name", "key"), list(zip(OUTPUTS, itertools.cycle(["path", "anchors", "truth"]))))
def test_no_input_is_overwritten(tmp_path, monkeypatch, capsys, name, key):
    monkeypatch.chdir(tmp_path)
    for file in ("d.csv", name):
        Path(file).write_text("a,1,2\n")
    overrides = {"problem.path": "d.csv", f"problem.{key}": tmp_path / name, "results_dir": "."}
    assert main(["problem=file", *(f"{key}={value}" for key, value in overrides.items())]) == 2
    assert "would overwrite the input" in capsys.readouterr().err
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == dict.fromkeys(
        ("d.csv", name), "a,1,2\n"
    )
