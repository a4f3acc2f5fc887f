"""The search of `mle`: the layouts that it must find, and what it says when it cannot."""

import warnings

import numpy as np
import pytest
from scipy.optimize import least_squares
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree
from threadpoolctl import threadpool_limits

import edmbench
from edmbench.measurements import all_pairs
from edmbench.scoring import rmsd
from edmbench.solvers.likelihood import search, threads
from edmbench.solvers.likelihood.limits import strangers
from edmbench.solvers.likelihood.network import network_of
from edmbench.solvers.likelihood.search.paths import nearest_by_path, paths_from
from tests.plain.mle import lengths_of

pytestmark = pytest.mark.filterwarnings("error::edmbench.DataWarning")


def ranged(truth, pairs, anchors=0, spread=0.0, seed=0):
    pairs = np.array(pairs)
    distances = lengths_of(truth, pairs) + spread * np.random.default_rng(seed).standard_normal(len(pairs))
    known = dict(enumerate(truth[:anchors]))
    return edmbench.Problem.from_pairs(len(truth), pairs, abs(distances), truth.shape[1], anchors=known)


def across(anchors, n):
    return [(anchor, tag) for anchor in range(anchors) for tag in range(anchors, n)]


def solved_quietly(problem, **options):
    with warnings.catch_warnings(action="ignore"):
        return edmbench.solve(problem, **options)


def without(monkeypatch, name):
    monkeypatch.setattr(search, "STARTS", [start for start in search.STARTS if start.name != name])


def test_lifting_completes_few_random_pairs_and_a_failure_says_so(monkeypatch):
    instance = edmbench.generate("completion", n=300, dim=3, oversampling=1.5)
    solution = edmbench.solve(instance.problem)
    assert edmbench.score(instance, solution)["success"]
    assert solution.status is edmbench.Status.CONVERGED

    without(monkeypatch, "lifting")
    with pytest.warns(edmbench.DataWarning, match="starts disagree"):
        failed = edmbench.solve(instance.problem)
    assert not edmbench.score(instance, failed)["success"]
    assert failed.status is not edmbench.Status.CONVERGED
    assert not len(failed.info["outliers"])


def test_small_networks_without_anchors_are_searched_until_they_fit():
    for seed in range(10):
        truth = np.random.default_rng(seed).random((13, 2)) * [30, 20]
        problem = ranged(truth, across(5, 13))
        assert rmsd(problem, edmbench.solve(problem).points, truth) < 1e-6


def test_annealing_holds_a_lattice_open_under_heavy_tails():
    for seed in range(3):
        instance = edmbench.generate("lattice", seed, side=5, noise=0.06, student_dof=1)
        assert edmbench.score(instance, solved_quietly(instance.problem))["rmsd"] < 0.3  # A fold is 0.7.


@pytest.mark.parametrize("seed", [1037, 1058])
def test_regrowth_keeps_no_fold_over_a_flat_hinge(seed):
    """On these instances the folded layer happens to fit a little better."""
    instance = edmbench.generate("lattice", seed, side=5, noise=0.01, student_dof=1)
    assert edmbench.score(instance, solved_quietly(instance.problem))["rmsd"] < 0.3


def test_a_fold_under_heavy_noise_gets_another_start():
    """The first start folds this instance, and too few of the strained points are neighbours for a seam."""
    instance = edmbench.generate("word", 4026, n=200, radio_range=0.3, noise=0.7)
    assert edmbench.score(instance, solved_quietly(instance.problem))["rmsd"] < 0.05  # The fold is 0.11.


def test_a_fold_that_is_left_is_named(monkeypatch):
    instance = edmbench.generate("shape", region="comb", n=500, radio_range=0.1, anchors=0, noise=0.03)
    assert edmbench.score(instance, edmbench.solve(instance.problem))["rmsd"] < 0.05
    monkeypatch.setattr(search, "STARTS", ())
    monkeypatch.setattr(search, "SLOW_REPAIRS", ())
    with pytest.warns(edmbench.DataWarning, match="may be folded") as caught:
        solution = edmbench.solve(instance.problem)
    assert edmbench.score(instance, solution)["rmsd"] > 0.2
    assert solution.info["doubts"] == [str(warning.message) for warning in caught]


def test_a_thin_graph_is_named_and_its_exact_fit_has_converged():
    truth = np.random.default_rng(0).random((12, 2))
    for pairs, fault in [
        ([(point - 1, point) for point in range(1, 12)], "11 pairs cannot fix 21 unknown"),
        ([*all_pairs(7), *(all_pairs(7)[1:] + 5)], "5 of 12 points could move or flip"),
    ]:
        with pytest.warns(edmbench.DataWarning, match=f"too thin to fix a layout: {fault}"):
            assert edmbench.solve(ranged(truth, pairs)).status is edmbench.Status.CONVERGED


def test_two_far_clusters_are_not_mirrored():
    for seed in range(3):
        truth = np.random.default_rng(seed).standard_normal((40, 2)) + np.repeat(
            [[0, 0], [30, 0]], 20, axis=0
        )
        problem = ranged(truth, all_pairs(40), spread=0.01, seed=seed + 10)
        assert rmsd(problem, edmbench.solve(problem).points, truth) < 0.02


@pytest.mark.parametrize("tags", [1, 12])
def test_tags_go_below_a_ceiling_of_anchors_with_a_warning(tags):
    truth = np.random.default_rng(0).random((6 + tags, 3)) * [12, 9, 1]
    truth[:6, 2] = 3
    problem = ranged(truth, across(6, 6 + tags), anchors=6, spread=0.01)
    with pytest.warns(edmbench.DataWarning) as caught:
        solution = edmbench.solve(problem)
    assert any("each may be mirrored" in str(warning.message) for warning in caught)
    np.testing.assert_allclose(solution.points, truth, atol=0.1)


def test_nearly_flat_anchors_tell_the_sides_apart_if_the_ranges_are_good():
    truth = np.random.default_rng(0).random((18, 3)) * [12, 9, 1] + [0, 0, 3]
    truth[:6, 2] = [0, 0.5, 0.1, 0.6, 0.4, 0]
    solution = edmbench.solve(ranged(truth, across(6, 18), anchors=6, spread=1e-3))
    np.testing.assert_allclose(solution.points, truth, atol=0.05)


@pytest.mark.parametrize(("dim", "count"), [(1, 3), (2, 4), (2, 8), (3, 6)])
def test_one_tag_is_as_good_as_least_squares_from_the_truth(dim, count):
    errors = []
    for seed in range(100):
        truth = 20 * np.random.default_rng(seed).random((count + 1, dim))
        problem = ranged(truth, across(count, count + 1), anchors=count, spread=0.02, seed=seed + 100)
        informed = least_squares(
            lambda tag, problem=problem: (
                np.linalg.norm(problem.anchor_points - tag, axis=1) - problem.distances
            ),
            truth[-1],
        ).x
        errors.append(np.linalg.norm([solved_quietly(problem).points[-1], informed] - truth[-1], axis=1))
    ours, theirs = np.mean(errors, axis=0)
    assert ours < 1.15 * theirs


def test_one_tag_names_its_wild_ranges_in_any_numbering_and_has_an_ellipse():
    truth = 20 * np.random.default_rng(0).random((9, 2)) + 5e6
    others = np.delete(np.arange(9), 3)
    pairs = np.column_stack([others, np.full(8, 3)])
    distances = lengths_of(truth, pairs) + np.array([0.01, 4, -0.01, 0.02, 0, -0.02, 1e6, 0.01])
    problem = edmbench.Problem.from_pairs(9, pairs, distances, anchors={k: truth[k] for k in others})
    solution = edmbench.solve(problem, uncertainty=True)
    assert solution.info["outliers"].tolist() == [[1, 3], [3, 7]]
    assert np.linalg.norm(solution.points[3] - truth[3]) < 3 * solution.info["standard_errors"][3] < 0.1
    np.testing.assert_array_equal(edmbench.solve(problem).points, solution.points)


def test_a_few_points_in_many_dimensions_keep_their_distances():
    problem = ranged(np.random.default_rng(0).random((5, 12)), all_pairs(5))
    solution = edmbench.solve(problem)
    np.testing.assert_allclose(lengths_of(solution.points, problem.pairs), problem.distances, atol=1e-8)


def test_paths_match_scipy():
    network, _ = network_of(edmbench.generate("snlb", n=80, anchors=0, radio_range=0.25).problem)
    graph = network.graph(network.measured.distances)
    arrays, plain = (graph.indptr, graph.indices, graph.data), dijkstra(graph)
    np.testing.assert_allclose([paths_from(*arrays, source) for source in range(80)], plain)
    pairs, lengths = nearest_by_path(*arrays, 20)
    np.testing.assert_allclose(lengths, plain[tuple(pairs.T)])
    np.testing.assert_allclose(np.sort(lengths.reshape(80, 20)), np.sort(plain)[:, 1:21])


def test_work_in_parts_finds_the_same_strangers_and_the_same_answer_on_any_threads(monkeypatch):
    monkeypatch.setattr(threads, "_LEAST_PART", 500)
    instance = edmbench.generate("snlb", n=600, anchors=10, radio_range=0.13)
    network, _ = network_of(instance.problem)
    assert len(threads.parts(len(network.pairs))) == 4
    near = KDTree(instance.truth).query_pairs(0.16) - set(map(tuple, network.pairs))
    near = sorted(pair for pair in near if pair[1] >= 10)
    assert sorted(map(tuple, strangers(network, instance.truth, 0.16))) == near

    answers = []
    for count in (1, 2):
        with threadpool_limits(count):
            answers.append(edmbench.solve(instance.problem).points)
    np.testing.assert_array_equal(*answers)
    assert rmsd(instance.problem, answers[0], instance.truth) < 0.01


def test_known_heights_settle_the_side_of_a_ceiling():
    truth = np.random.default_rng(0).random((11, 3)) * [12, 9, 1] + [0, 0, 5]
    truth[:6, 2] = 3
    known = {k: place if k < 6 else (np.nan, np.nan, place[2]) for k, place in enumerate(truth)}
    plain = ranged(truth, across(6, 11), spread=0.01)
    problem = edmbench.Problem.from_pairs(11, plain.pairs, plain.distances, 3, anchors=known)
    solution = edmbench.solve(problem, uncertainty=True)
    np.testing.assert_allclose(solution.points, truth, atol=0.1)
    assert not len(solution.info["unfixed"])


def test_misfits_with_too_few_spare_pairs_are_not_taken_on_trust():
    """Two starts agree here on a shape that is bent, and whose misfits pass for slight noise."""
    instance = edmbench.generate("completion", 7, n=200, dim=3, oversampling=1.25)
    solution = solved_quietly(instance.problem)
    assert edmbench.score(instance, solution)["success"] or "too thin" in solution.info["doubts"][0]
