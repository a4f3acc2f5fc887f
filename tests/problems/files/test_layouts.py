"""Each way of laying out the same distances gives the same problem."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform

from edmbench import DataWarning
from tests.problems.files.example import (
    CONDENSED,
    LABELS,
    MATRIX,
    PAIRS,
    assert_is_example,
    matrix_frame,
    pair_frame,
)

pytestmark = pytest.mark.filterwarnings("error")

PARTS = {
    "full": lambda i, j: True,
    "hollow": lambda i, j: i != j,
    "lower": lambda i, j: i >= j,
    "upper": lambda i, j: i <= j,
    "strictly lower": lambda i, j: i > j,
    "strictly upper": lambda i, j: i < j,
}


def matrix_text(matrix, labels, part, separator, gap, header, side):
    """`gap` fills the cells outside the part; None leaves them out."""
    rows = [
        [label] * side + [f"{value:.17g}" if PARTS[part](i, j) else gap for j, value in enumerate(row)]
        for i, (label, row) in enumerate(zip(labels, matrix, strict=True))
    ]
    corner = [""] * (side and separator != " ")
    rows = [corner + labels] * header + rows
    return "".join(separator.join(cell for cell in row if cell is not None) + "\n" for row in rows)


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize(("header", "side"), [(0, 0), (0, 1), (1, 0), (1, 1)])
def test_a_matrix_in_any_shape(read, part, header, side):
    for n, whole in ((3, False), (4, True), (7, False)):
        distances = pdist(np.random.default_rng(n).uniform(0, 90, (n, 2))).round(0 if whole else 5)
        labels = ["Oslo", "Rome", "B", "d", "Lima", "to", "S7"][:n]
        for separator, gap in ((",", ""), ("\t", "NA"), (" ", "-"), (";", "0"), (",", None), (" ", None)):
            if gap is None and part == "hollow":
                continue
            text = matrix_text(squareform(distances), labels, part, separator, gap, header, side)
            problem = read(text).problem
            assert problem.distances.tolist() == distances.tolist(), text
            assert list(problem.labels) == (labels if header or side else list(map(str, range(n)))), text


@pytest.mark.parametrize(
    "labels", [LABELS, [0, 1, 2, 3], [1, 2, 3, 4], [434, 445, 465, 472], ["#1", "#2", "#3", "#4"]]
)
def test_what_pandas_writes(read, labels):
    for separator in ",\t":
        assert_is_example(read(matrix_frame(labels).to_csv(sep=separator)), labels)
        assert_is_example(read(matrix_frame(labels).to_csv(sep=separator, index_label="name")), labels)
        assert_is_example(read(matrix_frame(labels).to_csv(sep=separator, index=False)), labels)
        assert_is_example(read(matrix_frame(labels).to_csv(sep=separator, header=False)), labels)
        assert_is_example(read(matrix_frame(labels).iloc[:, ::-1].to_csv(sep=separator)), labels)
        for keywords in ({}, {"index": False}, {"index": False, "header": False}):
            assert_is_example(read(pair_frame(labels).to_csv(sep=separator, **keywords)), labels)
        assert_is_example(read(matrix_frame(labels).stack().to_csv(sep=separator)), labels)


def test_a_matrix_with_its_labels_last_or_a_column_of_remarks(read):
    frame = matrix_frame().assign(remark=["old", "new", "old", "old"])
    assert_is_example(read(frame.to_csv()))
    assert_is_example(read(frame.reset_index().iloc[:, ::-1].to_csv(index=False)))


def test_a_triangle_with_its_columns_in_another_order(read):
    assert_is_example(read(matrix_frame().where(~np.tri(4, dtype=bool)).iloc[:, ::-1].to_csv()))


def test_a_blank_corner_alone_makes_no_labels(read):
    assert_is_example(read(matrix_frame().to_csv(header=False, index=False).removeprefix("0.0")), range(4))


def test_what_numpy_writes(read):
    for array, header in ((np.c_[PAIRS, CONDENSED], ""), (np.c_[CONDENSED, PAIRS], "d i j"), (CONDENSED, "")):
        np.savetxt(text := io.StringIO(), array, header=header)
        assert_is_example(read(text.getvalue()), range(4))


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("  a b c\nb 1305.25\nc 838.5 870.125\nd 5900 12 5012.75\n", "abcd"),
        ("  1 2 3\n2 1305.25\n3 838.5 870.125\n4 5900 12 5012.75\n", "1234"),
        ("4\na\nb 1305.25\nc 838.5 870.125\nd 5900 12 5012.75\n", "abcd"),
        (
            "4\na 0 1305.25 838.5 5900\nb 1305.25 0 870.125 12\n"
            "c 838.5 870.125 0 5012.75\nd 5900 12 5012.75 0",
            "abcd",
        ),
        (
            "La Paz  0 1305.25 838.5 5900\nb  0 870.125 12\nc  0 5012.75\nSt. Louis 0",
            ["La Paz", *"bc", "St. Louis"],
        ),
        (matrix_frame().to_csv(sep=" ", quoting=2, index_label=False), LABELS),
        (matrix_frame().rename(columns={"New York": "New.York", "007": "X007"}).to_csv(), LABELS),
        (pair_frame().set_axis(range(1, 7)).to_csv(sep=" ", quoting=2, index_label=False), LABELS),
    ],
    ids=[
        "R",
        "R unnamed",
        "PHYLIP lower",
        "PHYLIP",
        "spaced",
        "write.table",
        "make.names",
        "row names",
    ],
)
def test_what_other_programs_write(read, text, labels):
    assert_is_example(read(text), labels)


@pytest.mark.parametrize(
    "names",
    [
        "i,j,d",
        "Source,Target,Distance (km)",
        "city1,city2,miles",
        "A,B,dist",
        "u,v,length",
        "von,nach,Strecke",
    ],
)
@pytest.mark.parametrize("labels", [LABELS, [10, 20, 30, 40]])
def test_the_names_of_a_lists_columns(read, names, labels):
    assert_is_example(read(pair_frame(labels).to_csv(header=names.split(","), index=False)), labels)


def test_weights_and_bounds_are_found_by_name_and_other_columns_left(read):
    instance = read("UB,max_speed,to,w,from,d,lower bound\n9,1,b,2,a,5,1\n,1,c,3,a,6,-\n")
    problem = instance.problem
    columns = [problem.distances, problem.weights, problem.lower, problem.upper]
    assert np.array(columns).tolist() == [[5, 6], [2, 3], [1, 0], [9, np.inf]]
    assert "d.csv: columns not used: max_speed" in instance.info["reading"]


def test_unnamed_columns_follow_a_stated_rule_or_an_option(read):
    with pytest.warns(DataWarning, match="read as lower, upper.*problem.columns"):
        assert read("a b 5 4 7\nb c 3 1 9\n").problem.upper.tolist() == [7, 9]
    problem = read(columns=["from", "to", "skip", "weight", "distance"]).problem
    assert (problem.distances.tolist(), problem.weights.tolist(), problem.upper) == ([7, 9], [4, 1], None)


def test_three_numbered_pairs_are_no_matrix_and_three_points_no_list(read):
    assert read("0,1,3\n0,2,4\n1,2,5\n").problem.distances.tolist() == [3, 4, 5]
    assert read("0,3,4\n3,0,5\n4,5,0\n").problem.distances.tolist() == [3, 4, 5]
    assert read("1 2 3.5\n2 3 4\n3 4 5\n").problem.distances.tolist() == [3.5, 4, 5]
    assert read("0,1,2\n1,0,1\n2,1,0\n").problem.distances.tolist() == [1, 2, 1]


def test_a_printed_array_and_a_mileage_chart(read):
    for text in (repr(MATRIX.tolist()), np.array2string(MATRIX, max_line_width=20)):
        assert_is_example(read(text), range(4))
    assert_is_example(read(matrix_frame().to_csv().replace(",0.0", ",x")))


def test_named_whole_numbers_that_make_no_graph_are_features(read):
    assert read("length,mass,age\n170,60,30\n180,80,40\n160,55,20\n150,50,33\n").problem.features.shape == (
        4,
        3,
    )


@pytest.mark.parametrize(
    "labels",
    [
        ["0h", "6h", "24h", "48h"],
        ["1m", "5m", "10m", "20m"],
        ["2031-03-04", "2031-03-05", "2031-03-06", "2031-03-07"],
        ["1.10", "1.1", "2.5", "1.2"],
        ["BM1", "BM2", "101", "102"],
    ],
)
def test_labels_that_look_like_values(read, labels):
    assert_is_example(read(matrix_frame(labels).to_csv()), labels)
    assert_is_example(read(matrix_frame(labels).to_csv(header=False)), labels)
    for header in (True, False):
        assert_is_example(read(pair_frame(labels).to_csv(index=False, header=header)), labels)


def test_two_points_are_enough(read):
    for text in ("a,b,5", "0,5\n5,0", ",a,b\na,0,5\nb,5,0", "from,to,distance\n1,2,5", "5"):
        assert read(text).problem.distances.tolist() == [5], text


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(4, 30), st.integers(0, 99), st.booleans(), st.sampled_from(",;\t "))
def test_any_gappy_matrix_and_its_list_agree(read, n, seed, labelled, separator):
    rng = np.random.default_rng(seed)
    matrix = squareform(
        np.where(rng.random(n * (n - 1) // 2) < 0.5, rng.uniform(0, 9, n * (n - 1) // 2), np.nan)
    )
    matrix[0, 1:] = matrix[1:, 0] = rng.uniform(0, 9, n - 1)
    frame = pd.DataFrame(matrix, *[[f"p{i}" for i in range(n)] if labelled else None] * 2)
    keywords = {"sep": separator, "na_rep": "NA", "header": labelled, "index": labelled}
    listed = frame.stack().dropna().to_csv(sep=separator, header=False)
    for text in (frame.to_csv(**keywords), listed):
        np.testing.assert_allclose(read(text).problem.squared_matrix(), matrix**2)


FEATURES = np.array([[1.5, 2, 7], [3, np.nan, 1], [0.5, 4, np.nan], [2, 2.5, 8], [9, 1, 1]])


@pytest.mark.parametrize("labels", [list("abcde"), range(5), ["007", "NA", "x", "12", "y"]])
def test_a_table_of_features_with_gaps(read, labels):
    frame = pd.DataFrame(FEATURES, labels)
    named = frame.set_axis(["height", "age", "mass"], axis=1)
    years = frame.set_axis([2019, 2020, 2021], axis=1)
    classed = named.assign(species=list("uuvvv"))
    texts = [
        frame.to_csv(),
        named.to_csv(index_label="ID"),
        years.to_csv(index_label="name"),
        classed.to_csv(),
    ]
    for text in texts:
        problem = read(text).problem
        np.testing.assert_array_equal(problem.features, FEATURES, text)
        assert problem.labels == tuple(map(str, labels))


def test_features_without_labels(read):
    for header in (True, False, ["x", "y", "z"]):
        text = pd.DataFrame(FEATURES).to_csv(index=False, header=header)
        np.testing.assert_array_equal(read(text).problem.features, FEATURES)
