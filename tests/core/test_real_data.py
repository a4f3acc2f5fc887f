"""What a Problem holds of real data, and the plain version that other solvers get."""

import warnings

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import pdist

from edmbench import DataWarning, EdmbenchError, Handles, Problem, solve
from edmbench.measurements import all_pairs
from edmbench.plain import plain_version
from edmbench.refinement import refine
from edmbench.transforms import components, normalised, restricted

pytestmark = pytest.mark.filterwarnings("error")

NAN = np.nan
POINTS = np.random.default_rng(0).uniform(0, 10, (8, 2))
PAIRS, EXACT = all_pairs(8), pdist(POINTS)
EVERYTHING = Handles(weights=True, readings=True, sigma=True, bounds_only=True, partial_anchors=True)


def survey():
    """Two sides of a triangle, one read three times, a bound on the third, and a point that hangs loose."""
    return Problem.from_pairs(
        5,
        [[2, 1], [1, 2], [1, 3], [1, 2], [2, 3], [0, 4]],
        [3.0, 3.3, 4.0, 9.0, NAN, 1.0],
        sigma=[0.1, 0.1, 0.2, 0.1, NAN, 0.3],
        upper=[NAN, NAN, NAN, NAN, 6.0, NAN],
        anchors={1: (2, 2), 3: (NAN, 6), 4: (NAN, NAN)},
    )


def test_the_old_attributes_keep_their_meaning_beside_the_new():
    problem = survey()
    assert problem.pairs.tolist() == [[0, 4], [1, 2], [1, 3]]
    np.testing.assert_allclose(problem.distances, [1, 5.1, 4])
    np.testing.assert_allclose(problem.sigma, [0.3, 0.1 / np.sqrt(3), 0.2])
    assert problem.weights is problem.lower is None
    assert (problem.readings.pair.tolist(), problem.readings.values.tolist()) == (
        [0, 1, 1, 1, 2],
        [1, 3, 3.3, 9, 4],
    )
    assert (problem.bounds_only.pairs.tolist(), problem.bounds_only.upper.tolist()) == ([[2, 3]], [6])
    assert (problem.anchor_indices.tolist(), problem.partial_indices.tolist()) == ([1], [3])


def test_a_part_in_other_units_carries_everything():
    part, _ = normalised(restricted(survey(), np.array([False, True, True, True, False])), unit=2.0)
    assert (part.readings.pair.tolist(), part.readings.values.tolist()) == ([0, 0, 0, 1], [1.5, 1.65, 4.5, 2])
    assert part.readings.sigma.tolist() == [0.05, 0.05, 0.05, 0.1]
    assert (part.bounds_only.pairs.tolist(), part.bounds_only.upper.tolist()) == ([[1, 2]], [3])
    np.testing.assert_array_equal(part.partial_points, [[NAN, 2]])
    assert part.partial_indices.tolist() == [2]


def test_a_solver_that_declares_everything_gets_the_problem_itself():
    problem = survey()
    assert plain_version(problem, EVERYTHING) == (problem, [])


def test_a_bound_on_a_row_of_its_own_joins_the_pairs_distance():
    problem = Problem.from_pairs(2, [[0, 1], [1, 0]], [2, NAN], upper=[NAN, 3])
    assert (problem.bounds_only, problem.upper.tolist(), problem.distances.tolist()) == (None, [3], [2])


@given(st.lists(st.tuples(st.integers(1, 4), st.integers(0, 9), st.integers(1, 3)), min_size=1, max_size=30))
def test_other_solvers_get_the_weighted_medians_of_repeats(rows):
    table = pd.DataFrame(rows, columns=["j", "d", "w"])
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        problem = Problem.from_pairs(5, [(0, j) for j in table.j], table.d, weights=table.w)
    expected = [
        np.median(np.repeat(group.d, group.w)) if len(group) > 2 else np.average(group.d, weights=group.w)
        for _, group in table.groupby("j")
    ]
    np.testing.assert_allclose(plain_version(problem, Handles())[0].distances, expected)


def test_one_spike_in_ten_repeats_does_not_move_a_plain_solver():
    readings = np.tile(EXACT, 10)
    readings[:5] += 30
    found = solve(Problem.from_pairs(8, np.tile(PAIRS, (10, 1)), readings), "cmds").points
    np.testing.assert_allclose(pdist(found), EXACT)


def test_sigma_becomes_inverse_variance_weights_or_is_said_to_be_ignored():
    sigma = np.linspace(0.1, 1, len(PAIRS))
    problem = Problem.from_pairs(8, PAIRS, EXACT, sigma=sigma)
    weighted, losses = plain_version(problem, Handles(weights=True))
    assert (weighted.sigma, losses) == (None, [])
    np.testing.assert_allclose(weighted.weights * sigma**2, np.median(sigma) ** 2)
    with pytest.warns(DataWarning, match="cmds ignores the stated standard errors"):
        solve(problem, "cmds")


def test_bounds_alone_are_left_out_with_a_word_where_the_distances_suffice():
    first = np.arange(len(PAIRS)) == 0
    problem = Problem.from_pairs(8, PAIRS, np.where(first, NAN, EXACT), upper=np.where(first, 99, NAN))
    with pytest.warns(DataWarning, match="leaves out the 1 pairs that have bounds and no distance"):
        found = solve(problem, "cmds", refine=True).points
    np.testing.assert_allclose(pdist(found), EXACT, rtol=1e-6)


def test_a_problem_of_bounds_alone_is_solved_from_their_middles():
    problem = Problem.from_pairs(8, PAIRS, EXACT * NAN, lower=0.9 * EXACT, upper=1.1 * EXACT)
    with pytest.warns(DataWarning, match="middle of the bounds for 28 pairs"):
        np.testing.assert_allclose(pdist(solve(problem, "cmds").points), EXACT)


def test_known_coordinates_are_said_to_be_ignored_and_refinement_keeps_them():
    anchors = dict(enumerate(POINTS[:3])) | {7: (NAN, POINTS[7, 1] + 1)}
    problem = Problem.from_pairs(8, PAIRS, EXACT, anchors=anchors)
    with pytest.warns(DataWarning, match="1 partly known"):
        solve(problem, "cmds")
    start = POINTS.copy()
    start[7, 1] += 1
    refined = refine(problem, start)
    assert refined[7, 1] == start[7, 1]
    assert refined[7, 0] != start[7, 0]


def with_negatives(negatives):
    return Problem.from_pairs(8, PAIRS, np.concatenate([negatives, EXACT[len(negatives) :]]))


@pytest.mark.parametrize("negatives", [[-0.2], [-0.01, -0.01, -0.01, -0.02], [-1, -17, -40], [-0.1, -731.2]])
def test_negative_readings_are_kept_and_counted_once(negatives):
    with pytest.warns(DataWarning, match=f"^{len(negatives)} of 28 readings") as caught:
        problem = with_negatives(negatives)
    assert len(caught) == 1
    assert problem.distances[: len(negatives)].tolist() == negatives
    assert plain_version(problem, Handles())[0].distances.min() == 0


@pytest.mark.parametrize(
    ("negatives", "reason"),
    [
        ([-1], "-1 between 0 and 1; .*marker"),
        ([-0.1, -999], "-999 between 0 and 2; .*marker"),
        ([-5, -5], "marker"),
        ([-2.5, -1, -1, -1, -1, -1], "-1 between .*marker"),
        (list(-EXACT[:15]), "most entries are negative"),
    ],
)
def test_markers_for_gaps_and_wrong_columns_are_refused(negatives, reason):
    with pytest.raises(EdmbenchError, match=reason):
        with_negatives(negatives)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"sigma": 0}, "sigma has 0 between 0 and 1"),
        ({"sigma": [NAN]}, "standard error above 0"),
        ({"anchors": {0: (np.inf, 0)}}, "finite coordinates"),
        ({"dim": 999}, "limit of 100 for 5 points"),
        ({"n": 10**10}, "limit of 50,000,000"),
        ({"distances": [NAN], "lower": [1]}, "no distance"),
    ],
)
def test_bad_input_is_refused(arguments, reason):
    with pytest.raises(EdmbenchError, match=reason):
        Problem.from_pairs(**({"n": 5, "pairs": [[0, 1]], "distances": [1]} | arguments))


@given(st.lists(st.tuples(st.integers(0, 14), st.integers(0, 14)), max_size=20))
def test_components_agree_with_scipy(edges):
    edges = np.array([(3, 9), *edges])
    found = components(Problem.from_pairs(15, edges, 1.0 * (edges[:, 0] != edges[:, 1])))
    expected = connected_components(scipy.sparse.coo_array((np.ones(len(edges)), edges.T), (15, 15)))[1]
    np.testing.assert_array_equal(found[:, None] == found, expected[:, None] == expected)
    assert (np.diff(np.bincount(found)) <= 0).all()
