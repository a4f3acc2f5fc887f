import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import squareform
from scipy.stats import ortho_group

import edmbench
from edmbench import Solution
from edmbench.geometry import pair_lengths


@pytest.mark.parametrize(("dim", "oversampling", "pairs"), [(2, 2, 2 * 997), (3, 1.5, 1.5 * 1494)])
def test_oversampling_counts_exact_pairs_for_each_unknown(dim, oversampling, pairs):
    instance = edmbench.generate("completion", dim=dim, oversampling=oversampling)
    problem = instance.problem
    assert (len(problem.pairs), problem.dim, problem.radio_range) == (pairs, dim, None)
    np.testing.assert_array_equal(problem.distances, pair_lengths(instance.truth, problem.pairs))


def test_a_molecule_can_be_completed(data_folder):
    problem = edmbench.generate("completion", source="1AX8", oversampling=2).problem
    assert (problem.n, len(problem.pairs)) == (1003, 2 * 3003)


@pytest.mark.parametrize(("strays", "success"), [(0, 1), (10, 1), (11, 0), (30, 0)])
def test_stray_points_do_not_hide_the_ones_in_place(strays, success):
    instance = edmbench.generate("completion", n=100)
    points = instance.truth * [1, 1, -1] @ ortho_group.rvs(3, random_state=0) + 7
    points[:strays] += np.random.default_rng(0).normal(size=(strays, 3))
    scores = edmbench.score(instance, Solution(points))
    assert (scores["placed"], scores["success"]) == (pytest.approx(1 - strays / 100), success)


def test_a_shape_of_the_wrong_size_is_no_success():
    instance = edmbench.generate("completion", n=100)
    assert edmbench.score(instance, Solution(1.03 * instance.truth))["success"] == 0


def test_a_trees_distances_are_the_shortest_paths_along_its_edges():
    paths = squareform(edmbench.generate("tree", n=50).problem.distances)
    assert np.count_nonzero(paths == 1) == 2 * 49
    np.testing.assert_array_equal(shortest_path(paths == 1, unweighted=True), paths)


def test_bray_curtis_saturates_and_is_not_euclidean():
    distances = edmbench.generate("bray_curtis", n=60).problem.distances
    assert 0 < distances.min() < 0.3
    assert 0.95 < distances.max() <= 1
    centring = np.eye(60) - 1 / 60
    spectrum = np.linalg.eigvalsh(-centring @ squareform(distances**2) @ centring)
    assert spectrum[0] < -0.01 * spectrum[-1]


@pytest.mark.filterwarnings("ignore::edmbench.DataWarning")
def test_empty_sites_have_distances_too():
    distances = edmbench.generate("bray_curtis", n=30, species=2, niche=0.05).problem.distances
    assert len(distances) == 30 * 29 / 2
    assert distances.min() == 0
