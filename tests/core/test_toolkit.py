"""edmbench.toolkit, against SciPy and scikit-learn."""

import numpy as np
import pytest
from scipy.optimize import least_squares
from scipy.sparse.csgraph import floyd_warshall
from scipy.spatial.distance import pdist, squareform
from scipy.stats import ortho_group
from sklearn.decomposition import PCA

from edmbench import EdmbenchError, Problem, generate, toolkit

POINTS = np.random.default_rng(0).normal(size=(9, 3))


def test_gaps_are_shortest_paths_and_measured_distances_stay():
    problem = generate("snlb", n=40, anchors=0, radio_range=0.4).problem
    given = np.sqrt(np.nan_to_num(problem.squared_matrix()))
    expected = np.where(given > 0, given, floyd_warshall(given))
    np.testing.assert_allclose(toolkit.completed_distances(problem), expected)


def test_two_anchors_are_as_far_apart_as_their_positions():
    problem = Problem.from_pairs(3, [(0, 2), (1, 2)], [3, 4], anchors={0: (0, 0), 1: (5, 0)})
    assert toolkit.completed_distances(problem)[0, 1] == pytest.approx(5)


def test_classical_scaling_is_pca():
    found = toolkit.classical_scaling(squareform(pdist(POINTS)).tolist(), 2)
    np.testing.assert_allclose(np.abs(found), np.abs(PCA(2).fit_transform(POINTS)), atol=1e-9)


def test_pair_lengths():
    pairs = np.column_stack(np.triu_indices(9, 1)).tolist()
    np.testing.assert_allclose(toolkit.pair_lengths(POINTS, pairs), pdist(POINTS))


def test_procrustes_undoes_a_motion_from_some_rows():
    moved = POINTS @ ortho_group.rvs(3, random_state=0) + 7
    np.testing.assert_allclose(toolkit.procrustes(moved, POINTS[:4], on=[0, 1, 2, 3]), POINTS)
    np.testing.assert_allclose(toolkit.procrustes(3 * moved, POINTS, scale=True), POINTS)
    np.testing.assert_array_equal(toolkit.procrustes(moved, [], on=[]), moved)


def test_refinement_ends_where_scipy_does_from_any_frame():
    instance = generate("snlb", n=20, anchors=4, radio_range=0.7)
    problem, truth = instance.problem, instance.truth

    def misfits(flat):
        points = np.vstack([truth[:4], flat.reshape(-1, 2)])
        return squareform(pdist(points))[tuple(problem.pairs.T)] - problem.distances

    expected = least_squares(misfits, truth[4:].ravel(), ftol=1e-12).x.reshape(-1, 2)
    found = toolkit.refine(problem, 5 - truth)
    np.testing.assert_allclose(found, np.vstack([truth[:4], expected]), atol=1e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: toolkit.classical_scaling([1, 2, 3], 2), "square matrix"),
        (lambda: toolkit.classical_scaling([[0, np.nan], [np.nan, 0]], 1), "completed_distances"),
        (lambda: toolkit.classical_scaling([[0, 1], [2, 0]], 1), "not symmetric"),
        (lambda: toolkit.pair_lengths(POINTS, [(0, 9)]), "9"),
        (lambda: toolkit.procrustes(POINTS, POINTS[:3]), r"give \(9, 3\)"),
        (lambda: toolkit.procrustes(POINTS * np.nan, POINTS), "not finite"),
        (lambda: toolkit.refine(Problem.from_pairs(2, [(0, 1)], [1]), POINTS), r"give \(2, 2\)"),
        (
            lambda: toolkit.completed_distances(Problem.from_pairs(4, [(0, 1), (2, 3)], [1, 1])),
            "disconnected",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(EdmbenchError, match=message):
        call()
