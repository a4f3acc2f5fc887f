"""The real sets against their sources: single values are copied from the files, and the rest is published."""

import functools

import numpy as np
import pytest

import edmbench
from edmbench import EdmbenchError, Solution, data
from edmbench.geometry import pair_lengths

pytestmark = pytest.mark.filterwarnings("ignore::edmbench.DataWarning")

generate = functools.cache(edmbench.generate)


def readings_between(problem, first, second):
    ends = sorted(problem.labels.index(label) for label in (first, second))
    (row,) = np.flatnonzero((problem.pairs == ends).all(axis=1))
    readings = problem.readings
    return problem.distances[[row]] if readings is None else readings.values[readings.pair == row]


def place_of(instance, label):
    return instance.truth[instance.problem.labels.index(label)]


@pytest.mark.parametrize(
    ("name", "n", "dim", "anchors", "pairs", "readings"),
    [
        ("michigan", 8, 2, 0, 28, 28 * 1024),
        ("idlab", 14 + 19, 3, 19, 248, 17160),
        ("lund", 18 + 10, 2, 10, 95, 95),
        ("utah", 44, 2, 4, 946, 44 * 43),
        ("plaza", 310 + 4, 2, 4, 1240, 1240),
    ],
)
def test_a_ranging_set_keeps_every_reading_and_gives_away_the_anchors_alone(
    data_folder, name, n, dim, anchors, pairs, readings
):
    instance = generate(name)
    problem = instance.problem
    assert (problem.n, problem.dim, len(problem.anchor_indices), len(problem.pairs)) == (
        n,
        dim,
        anchors,
        pairs,
    )
    assert len(problem.distances if problem.readings is None else problem.readings.values) == readings
    np.testing.assert_array_equal(problem.anchor_points, instance.truth[problem.anchor_indices])
    assert not len(problem.partial_indices)
    assert problem.radio_range is None

    # A wrong unit, or a reading given to the wrong pair, would show here.
    lengths = pair_lengths(instance.truth, problem.pairs)
    measured = (problem.distances if problem.readings is None else problem.readings.medians())[lengths > 0]
    assert np.median(measured / lengths[lengths > 0]) == pytest.approx(1.05, abs=0.06)
    assert np.corrcoef(measured, lengths[lengths > 0])[0, 1] > 0.7


def test_michigan_is_in_metres_and_the_robot_has_no_true_place(data_folder):
    raw, instance = generate("michigan", raw=True), generate("michigan")
    assert readings_between(raw.problem, "12", "8")[0] == pytest.approx(0.5312093098958 * 299.702547)
    np.testing.assert_allclose(raw.problem.readings.values - instance.problem.readings.values, 154.6)
    np.testing.assert_allclose(place_of(instance, "12"), [4.572, 0.3048])  # (15, 1) feet
    assert np.isnan(place_of(instance, "16")).all()
    assert np.isnan(instance.truth).sum() == 2


def test_idlab_gives_the_heights_only_on_request(data_folder):
    instance = generate("idlab", heights=True)
    problem = instance.problem
    assert readings_between(problem, "tag 10", "anchor 10")[0] == pytest.approx(4.485)
    np.testing.assert_allclose(place_of(instance, "anchor 10"), [12.324, 1.611, 2.549])
    np.testing.assert_array_equal(problem.partial_points, [[np.nan, np.nan, 1.5]] * 14)
    np.testing.assert_allclose(instance.truth[problem.partial_indices, 2], 1.5, atol=0.0021)


def test_lund_has_ranges_their_errors_and_strengths(data_folder):
    ends = ("tag 110278427", "anchor 3c:28:6d:5f:b6:e6")
    ranges, strengths = generate("lund", sigma=True).problem, generate("lund", signal="strength").problem
    assert readings_between(ranges, *ends) == pytest.approx([23.358])
    assert ranges.sigma[np.isclose(ranges.distances, 23.358)] == pytest.approx([0.922])
    assert np.count_nonzero(ranges.distances < 0) == 1
    assert generate("lund").problem.sigma is None
    # The phone heard −82 dBm of a station that gives −45 dBm at one metre.
    assert readings_between(strengths, *ends) == pytest.approx([10 ** (37 / 27.92371295852583)])
    with pytest.raises(EdmbenchError, match="signal=range"):
        generate("lund", signal="strength", sigma=True)


def test_utah_has_both_directions_and_the_constants_that_fit_its_truth(data_folder):
    instance = generate("utah")
    problem = instance.problem
    assert [problem.label(index) for index in problem.anchor_indices] == ["3", "10", "35", "44"]
    assert -43.92 - 23.89 * np.log10(readings_between(problem, "1", "2")) == pytest.approx([-50.74, -50.19])
    lengths = pair_lengths(instance.truth, problem.pairs)[problem.readings.pair]
    assert np.polyfit(np.log(lengths), np.log(problem.readings.values), 1) == pytest.approx([1, 0], abs=0.01)


def test_plaza_interpolates_the_other_beacons_in_time(data_folder):
    instance = generate("plaza")
    problem = instance.problem
    # Beacon 5 had not yet answered at the first reading of beacon 0, so the first point is at the second.
    assert readings_between(problem, "tag 0", "anchor 0") == pytest.approx([19.7657711])
    between = np.interp(3153.29112, [3152.68574, 3153.52300], [67.1041987, 67.4013349])
    assert readings_between(problem, "tag 0", "anchor 5") == pytest.approx([between])
    slope, _ = np.polyfit(pair_lengths(instance.truth, problem.pairs), problem.distances, 1)
    assert slope == pytest.approx(1.07, abs=0.005)


@pytest.mark.parametrize(("source", "n", "pairs", "anchors"), [("hoepke", 8, 27, 0), ("weiss", 9, 24, 4)])
def test_weighted_least_squares_gives_a_surveys_published_adjustment(data_folder, source, n, pairs, anchors):
    instance = generate("survey", source=source)
    problem, reference = instance.problem, instance.info["reference"]
    assert (problem.n, len(problem.pairs), len(problem.anchor_indices)) == (n, pairs, anchors)
    assert instance.truth is None

    free = np.setdiff1d(np.arange(n), problem.anchor_indices)
    points = reference.copy()
    points[free] += np.random.default_rng(0).normal(0, 0.05, (len(free), 2))
    assert edmbench.score(instance, Solution(points))["gap_mm"] > 50
    for _ in range(3):  # Gauss–Newton
        lengths = pair_lengths(points, problem.pairs)
        design = np.zeros((pairs, n, 2))
        for row, (i, j) in enumerate(problem.pairs):
            design[row, i] = (points[i] - points[j]) / lengths[row] / problem.sigma[row]
            design[row, j] = -design[row, i]
        design, misfit = design[:, free].reshape(pairs, -1), (problem.distances - lengths) / problem.sigma
        inverse = np.linalg.pinv(design, rcond=1e-8)
        points[free] += (inverse @ misfit).reshape(-1, 2)
    variance = misfit @ misfit / (pairs - round(np.trace(inverse @ design)))
    errors = np.zeros(n)
    errors[free] = np.sqrt(variance * np.sum(inverse**2, axis=1).reshape(-1, 2).sum(axis=1))

    scores = edmbench.score(instance, Solution(points, info={"standard_errors": errors}))
    assert scores["gap_mm"] < 0.08  # The published coordinates are rounded to 0.1 mm.
    assert scores["error_ratio"] == pytest.approx(1, abs=0.003)
    errors[free[2]] *= 0.5
    scores = edmbench.score(instance, Solution(points, info={"standard_errors": errors}))
    assert scores["error_ratio"] == pytest.approx(0.5, abs=0.003)


def test_the_published_antigenic_map_has_its_published_stress(data_folder):
    instance = generate("h3n2")
    problem = instance.problem
    assert (problem.n, len(problem.bounds_only.pairs), instance.truth) == (273 + 79, 937, None)
    assert np.isinf(problem.bounds_only.upper).all()
    assert problem.distances.min() == 0
    stress = edmbench.score(instance, Solution(instance.info["reference"]))["titre_stress"]
    assert stress == pytest.approx(3524, abs=0.5)


@pytest.mark.parametrize(
    ("name", "n", "ends", "distance"),
    [
        ("morse", 36, (".-", "-..."), 0.95),
        ("kinship", 15, ("Aunt", "Brother"), 79),
        ("wish", 12, ("BRAZIL", "CUBA"), 7 - 5.28),
    ],
)
def test_the_classic_dissimilarities_are_complete(data_folder, name, n, ends, distance):
    problem = generate(name, dim=3).problem
    assert (problem.n, problem.dim, len(problem.pairs)) == (n, 3, n * (n - 1) // 2)
    assert readings_between(problem, *ends) == pytest.approx([distance])


@pytest.mark.parametrize("name", ["michigan", "idlab", "lund", "utah", "plaza", "survey", "h3n2", "morse"])
def test_a_set_says_where_to_get_it_and_refuses_a_damaged_copy(tmp_path, monkeypatch, name):
    monkeypatch.setenv("EDMBENCH_DATA", str(tmp_path))
    pinned = r"save https://raw\.githubusercontent\.com/[^/]+/[^/]+/[0-9a-f]{40}/\S+ as \$EDMBENCH_DATA/"
    with pytest.raises(edmbench.errors.NoData, match=pinned):
        edmbench.generate(name)
    for file in data.catalogue():
        (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / file).write_text("<html>Not found</html>")
    with pytest.raises(EdmbenchError, match="replace your copy with the original"):
        edmbench.generate(name)
