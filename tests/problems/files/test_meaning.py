"""What the entries mean, and the files of anchors and true positions."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform
from sklearn.metrics.pairwise import haversine_distances

import edmbench
from edmbench import DataWarning, EdmbenchError
from edmbench.instance import PROBLEMS
from tests.problems.files.example import LABELS, assert_is_example, matrix_frame

pytestmark = pytest.mark.filterwarnings("error")

SQUARE = "a,b,3\na,c,4\nb,c,5\nb,d,4\nc,d,3\na,d,5\n"


def test_squared_entries_and_their_bounds(read):
    assert_is_example(read((matrix_frame() ** 2).to_csv(), entries="squared"))
    problem = read("i,j,d,lower,upper\n0,1,9,4,16\n", entries="squared").problem
    assert (problem.distances, problem.lower, problem.upper) == (3, 2, 4)


def test_similarities_are_taken_from_one_or_from_the_largest(read):
    for text in ("1,.5,-.25\n.5,1,0\n-.25,0,1\n", "1\n.5 1\n-.25 0 1\n", ".5\n-.25 0\n"):
        assert read(text, entries="similarities").problem.distances.tolist() == [0.5, 1.25, 1]
    assert read("9,7,2\n7,9,4\n2,4,9\n", entries="similarities").problem.distances.tolist() == [2, 7, 5]
    problem = read("i,j,d,lower\n0,1,.5,.25\n", entries="similarities").problem
    assert (problem.lower, problem.upper) == (0, 0.75)


def test_great_circles_put_the_points_on_their_sphere(read):
    places = pd.DataFrame([[60, 10], [41, -74], [-34, 151], [-23, -43]], LABELS, ["lat", "lon"])
    places.iloc[:, ::-1].to_csv("true.csv")
    arcs = pd.DataFrame(6371 * haversine_distances(np.radians(places)), LABELS, LABELS).to_csv()
    instance = read(arcs, entries="great_circle", radius=6371, truth="true.csv")
    assert instance.problem.dim == 3
    np.testing.assert_allclose(instance.problem.distances, pdist(instance.truth))
    for options, message in (
        ({"entries": "great_circle"}, "set problem.radius"),
        ({"entries": "great_circle", "radius": 3959}, "row 2, column 4: .* more than half way"),
        ({"truth": "true.csv"}, "problem.entries=great_circle"),
    ):
        with pytest.raises(EdmbenchError, match=message):
            read(**options)


def test_zero_is_a_distance_unless_it_is_said_to_be_missing(read):
    text = "0,0,2,0\n0,0,3,4\n2,3,0,5\n0,4,5,0\n"
    with pytest.warns(DataWarning, match="problem.missing=0"):
        assert read(text).problem.distances.tolist() == [0, 2, 0, 3, 4, 5]
    assert read(missing=0).problem.distances.tolist() == [2, 3, 4, 5]
    for mark in (-1, np.inf):
        assert read(f"a,b,{mark}\nb,c,0\n", missing=mark).problem.distances.tolist() == [0]


def test_asymmetry_is_named_by_label(read):
    with pytest.warns(DataWarning, match="worst is b to c, from 3 to 5"):
        assert read(",a,b,c\na,0,1,2\nb,1,0,3\nc,2,5,0\n").problem.distances.tolist() == [1, 2, 4]


@pytest.mark.parametrize(
    "anchors",
    [
        "a,1,1\nc,1,5\nb,4,1\n",
        "Y;Note;X;Name\n1,0;old;1;a\n1;old;4;B\n5;new;1;c\n",
        "# known\nid x y\na 1 1\nb 4 1\nc 1 5\nd NA NA\n",
    ],
)
def test_anchors_fix_the_frame(read, anchors):
    Path("a.txt").write_text(anchors)
    instance = read(SQUARE, anchors="a.txt")
    np.testing.assert_allclose(edmbench.solve(instance.problem, "cmds").points[3], [4, 5])
    assert "a.txt: 3 positions in 2 dimensions, matched by label" in instance.info["reading"]


def test_numbered_positions(read):
    points = np.array([[0, 0, 0], [1, 0, 0], [2, 5, 0], [3, 1, 4.5]])
    np.savetxt("d.txt", squareform(pdist(points)))
    np.savetxt("a.txt", np.c_[range(4), points][[3, 1]])
    for truth in (points, np.c_[range(4), points][::-1]):
        np.savetxt("t.txt", truth)
        instance = read(name="d.txt", anchors="a.txt", truth="t.txt")
        assert instance.problem.anchor_points.tolist() == points[[1, 3]].tolist()
        assert instance.truth.tolist() == points.tolist()


def test_a_partial_truth_scores_the_points_that_it_has(read):
    Path("t.csv").write_text("d,3,4\nb,3,0\nz,9,9\nc,0,4\n")
    with pytest.warns(DataWarning, match="left out, such as 'z'"):
        instance = read(SQUARE, truth="t.csv")
    assert edmbench.score(instance, edmbench.solve(instance.problem, "cmds"))["rmsd"] < 1e-9


def test_anchors_in_other_units_are_noticed(read):
    Path("a.csv").write_text("a,0,0\nb,3000,0\n")
    with pytest.warns(DataWarning, match="a and b lie 3000 apart but were measured at 3"):
        read(SQUARE, anchors="a.csv")


@pytest.mark.parametrize(
    ("anchors", "options", "message"),
    [
        ("a,0,0\nbb,3,0\n", {}, "row 2: unknown point: 'bb'; did you mean b"),
        ("a,0,0\na,3,0\n", {}, "row 2, column 1: 'a' is in row 1 too"),
        ("a,0,0\nb,3,>1\n", {}, "row 2, column 3: a bound is no coordinate"),
        ("0.5,0\n3.5,0\n", {}, "add a first column of labels"),
        ("0,0\n3,0\n0,4\n3,4\n", {}, "add a first column of labels"),
        ("a,0,0\nb,3,0\n", {"dim": 3}, "2 coordinates, not 3"),
    ],
)
def test_faults_in_the_anchors(read, anchors, options, message):
    Path("a.csv").write_text(anchors)
    with pytest.raises(EdmbenchError, match=f"^a.csv.*{message}"):
        read(SQUARE, anchors="a.csv", **options)


def test_every_file_that_is_read_is_declared():
    entry = PROBLEMS.get("file")
    options = entry.options({"path": "d.xlsx:Ranges", "anchors": "a.csv", "truth": "t.mat:X"})
    assert entry.files(options) == [Path("d.xlsx"), Path("a.csv"), Path("t.mat")]
