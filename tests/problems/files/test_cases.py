"""Small invented files in the forms that the field's tools write. Each has its true points beside it."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist

import edmbench
from edmbench import DataWarning, EdmbenchError

FOLDER = Path(__file__).parents[2] / "samples" / "inputs"

pytestmark = pytest.mark.filterwarnings("error")

SILENT = """
    decimal_ids_matrix.tsv decimal_ids_pairs.txt uwb_numeric_ids.csv uwb_iso_time.csv units_extra_column.csv
    mash_dist.tsv rectangular.csv rectangular_square.csv uwb_wide.csv uwb_mm.csv uwb_spike.csv sigma.csv
    bounds_only.csv pandas_stack.csv uwb_shared_ids.csv phylip_wrapped.dist phylip_numeric_names.dist
    phylip_strict_names.dist mega.meg nexus.nex tsplib.tsp mtx_array.mtx mtx_coordinate.mtx
    r_print_wrapped.txt json_lines.jsonl qza.qza mixed_ids.csv units.csv hash_label.csv cjk_picture.csv
    unknown_anchors.csv
"""


def read(name, **options):
    anchors = FOLDER / f"{Path(name).stem}.anchors.csv"
    return edmbench.generate(
        "file", path=FOLDER / name, anchors=anchors if anchors.exists() else None, **options
    )


def truth_of(name, problem):
    truth = pd.read_csv(FOLDER / f"{Path(name).stem}.truth.csv", dtype={"label": str}).set_index("label")
    assert sorted(problem.labels) == sorted(truth.index)
    return truth.loc[list(problem.labels)].to_numpy()


def assert_true_points(name, problem, tolerance=1e-4):
    with warnings.catch_warnings(action="ignore", category=DataWarning):  # The solver's doubts are its own.
        truth, points = truth_of(name, problem), edmbench.solve(problem).points
    size = pdist(truth).max()
    if len(problem.anchor_indices):
        np.testing.assert_allclose(points, truth, atol=tolerance * size)
    np.testing.assert_allclose(pdist(points), pdist(truth), atol=tolerance * size)


@pytest.mark.parametrize("name", SILENT.split())
def test_a_file_gives_its_true_points_without_a_warning(name):
    assert_true_points(name, read(name).problem)


@pytest.mark.parametrize(
    ("name", "warning", "tolerance"),
    [
        ("uwb_negative.csv", "2 of 40 readings are negative", 1e-4),
        ("mdjeep.nmr", "problem.dim=3", 1e-4),
        ("bounds_unnamed.txt", "look like a lower and an upper bound", 0.05),
    ],
)
def test_a_file_gives_its_true_points_and_a_warning(name, warning, tolerance):
    with pytest.warns(DataWarning, match=warning):
        problem = read(name).problem
    assert_true_points(name, problem, tolerance)


@pytest.mark.parametrize(
    ("name", "given", "option", "value"),
    [
        ("rectangular_no_anchors.csv", {}, "layout", "rectangular"),
        ("ani_percent.matrix", {"entries": "similarities"}, "entries", "percent"),
        ("ani_percent.matrix", {}, "entries", "percent"),
        ("uwb_moving.csv", {}, "moving", True),
    ],
)
def test_a_warning_names_the_option_that_gives_the_true_points(name, given, option, value):
    with pytest.warns(DataWarning, match=f"problem.{option}={str(value).lower()}"):
        read(name, **given)
    assert_true_points(name, read(name, **{option: value}).problem)


def test_what_is_not_a_distance_is_kept_apart():
    assert read("mash_dist.tsv").problem.weights is None
    assert set(read("sigma.csv").problem.sigma) == {0.001, 0.5}
    assert len(read("bounds_only.csv").problem.bounds_only.pairs) == 21
    assert read("uwb_mm.csv").info["unit"] == "m"


def test_one_query_is_a_star():
    with pytest.warns(DataWarning, match="to Arvel.fna, and such a star fixes no map"):
        problem = read("mash_one_query.tsv").problem
    assert (problem.n, len(problem.pairs), problem.weights) == (6, 5, None)


def test_tags_under_a_ceiling_of_anchors_are_on_one_side():
    problem = read("ceiling_anchors.csv").problem
    with pytest.warns(DataWarning, match="mirror|reflection"):
        points = edmbench.solve(problem).points
    truth = truth_of("ceiling_anchors.csv", problem)
    np.testing.assert_allclose(pdist(points), pdist(truth), atol=1e-3)


def test_a_huge_dimension_is_refused():
    with pytest.raises(EdmbenchError, match=r"^[^\n]*dim is 10000, above the limit of 100[^\n]*$"):
        read("big_dim.csv", dim=10000)
    assert_true_points("big_dim.csv", read("big_dim.csv").problem)


def test_damage_to_any_of_them_is_read_or_refused_in_one_line(tmp_path):
    rng, path, refusals = np.random.default_rng(0), tmp_path / "d.txt", []
    for name in SILENT.split() * 8:
        content = (FOLDER / name).read_bytes()
        start, inserted = rng.integers(len(content)), rng.choice(list(',\n x-"0>[;')).encode()
        path.write_bytes(content[:start] + inserted + content[start + rng.choice([0, 3, 40, 9999]) :])
        anchors = FOLDER / f"{Path(name).stem}.anchors.csv"
        try:
            with warnings.catch_warnings(action="ignore", category=DataWarning):
                edmbench.generate("file", path=path, anchors=anchors if anchors.exists() else None)
        except EdmbenchError as error:
            refusals.append(str(error))
    assert refusals
    assert not [message for message in refusals if "\n" in message]
