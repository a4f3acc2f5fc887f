import warnings

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.spatial.distance import pdist, squareform
from sklearn.manifold import smacof

import edmbench
from edmbench import DataWarning, Problem
from edmbench.measurements import all_pairs
from edmbench.solvers.blocks.stress import Terms, kernels
from edmbench.solvers.likelihood.dissimilarities import are_dissimilarities
from tests.plain.stress import plain_stress


@pytest.mark.parametrize("n", [8, 9])
def test_the_kernel_gives_the_plain_stress_and_its_gradient(n):
    rng = np.random.default_rng(0)
    pairs = all_pairs(n)[rng.random(n * (n - 1) // 2) < 0.8]
    lower, weights = rng.random((2, len(pairs))) + 0.5
    upper, state = lower + rng.choice([0, 0.3, np.inf], len(pairs)), rng.random((n, 4))
    terms = Terms.of(n, pairs, lower, upper, weights)

    def plain(flat):
        table = flat.reshape(n, 4)
        return plain_stress(table[:, :3], table[:, 3], pairs, lower, upper, weights)

    half = np.empty((4, n))
    value = kernels.stress_and_gradient(
        terms.to_rows(state), 3, terms.lower, terms.upper, terms.weights, half
    )
    assert value == pytest.approx(plain(state.ravel()))
    np.testing.assert_allclose(
        2 * terms.to_points(half).ravel(), approx_fprime(state.ravel(), plain), atol=1e-5
    )


@pytest.mark.parametrize("name", ["tree", "bray_curtis"])
def test_mle_says_so_names_no_outliers_and_reaches_scikit_learns_stress(name):
    problem = edmbench.generate(name, n=60).problem
    with pytest.warns(DataWarning, match="look like dissimilarities"):
        solution = edmbench.solve(problem, uncertainty=True)
    peer = smacof(squareform(problem.distances), n_init=4, eps=1e-9, random_state=0)[0]
    ours, theirs = (np.linalg.norm(pdist(points) - problem.distances) for points in (solution.points, peer))
    assert ours < 1.005 * theirs
    assert len(solution.info["outliers"]) == 0
    assert np.isnan(solution.info["ellipses"]).all()
    forbidden = edmbench.solve(problem, dissimilarities=False, uncertainty=True)
    assert forbidden.info["error_model"] != "dissimilarities"
    assert set(solution.info) <= set(forbidden.info)


def test_dissimilarities_can_be_asked_for_but_not_with_anchors():
    problem = Problem.from_matrix(squareform(pdist(np.random.default_rng(0).random((12, 2)))))
    with warnings.catch_warnings(action="error"):
        solution = edmbench.solve(problem, dissimilarities=True)
    assert solution.info["error_model"] == "dissimilarities"
    np.testing.assert_allclose(pdist(solution.points), problem.distances, atol=1e-8)
    with pytest.raises(edmbench.Unsupported, match="without anchors"):
        edmbench.solve(edmbench.generate("snla", n=30).problem, dissimilarities=True)


FAULTS = {
    "noise": lambda d, rng: d * (1 + 0.2 * rng.standard_normal(len(d))),
    "outliers": lambda d, rng: np.where(rng.random(len(d)) < 0.1, 2 * rng.random(len(d)), d),
    "blocked": lambda d, rng: d + (rng.random(len(d)) < 0.6) * rng.exponential(0.15, len(d)),
    "evenly blocked": lambda d, rng: d + (rng.random(len(d)) < 0.6) * rng.uniform(0, 0.2, len(d)),
    "offset": lambda d, rng: d + 0.3,
    "slight offset": lambda d, rng: d + 0.015,
    "delays": lambda d, rng: d + rng.normal(0.1, 0.04, 50)[all_pairs(50)].sum(axis=1),
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("dim", [2, 3])
def test_faulty_ranges_are_not_taken_for_dissimilarities(fault, dim):
    rng = np.random.default_rng(0)
    lengths = pdist(rng.random((50, dim)))
    ranges = np.abs(FAULTS[fault](lengths, rng) + 0.01 * rng.standard_normal(len(lengths)))
    assert not are_dissimilarities(Problem.from_pairs(50, all_pairs(50), ranges, dim))


@pytest.mark.parametrize(("name", "dim"), [("wish", 2), ("kinship", 2), ("kinship", 3), ("morse", 2)])
def test_the_classic_ratings_are_recognised(data_folder, name, dim):
    assert are_dissimilarities(edmbench.generate(name, dim=dim).problem)


def test_sparse_grades_are_dissimilarities_and_rounded_lengths_are_not():
    rng = np.random.default_rng(0)
    pairs = all_pairs(150)[chosen := rng.random(150 * 149 // 2) < 0.12]
    flat, deep = (np.round(8 * pdist(rng.random((150, dim)))[chosen]) for dim in (2, 6))
    assert are_dissimilarities(Problem.from_pairs(150, pairs, deep))
    assert not are_dissimilarities(Problem.from_pairs(150, pairs, flat))


def test_a_bound_counts_only_where_it_is_broken():
    pairs, distances = [(0, 1), (1, 2), (0, 2)], [1.0, 1.0, np.nan]
    for lower, lengths in ((1.5, None), (5.0, [2.0, 4.0, 2.0])):
        problem = Problem.from_pairs(3, pairs, distances, lower=[np.nan, np.nan, lower])
        found = pdist(edmbench.solve(problem, "stress").points)
        np.testing.assert_allclose(found, lengths or [1.0, max(found[1], lower), 1.0], atol=0.01)


@pytest.mark.filterwarnings("ignore::edmbench.DataWarning")
def test_the_titres_come_within_3_percent_of_the_published_map(data_folder):
    instance = edmbench.generate("h3n2")
    assert edmbench.score(instance, edmbench.solve(instance.problem))["titre_stress"] < 1.03 * 3524
