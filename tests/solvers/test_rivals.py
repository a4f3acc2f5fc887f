"""What all the rivals owe, and the defining property of the four that move points."""

import numpy as np
import pytest
import scipy.linalg
import scipy.optimize
import sklearn.manifold
from scipy.spatial.distance import cdist, pdist

import edmbench
from edmbench import Problem, Status
from edmbench.solvers.rivals.consensus import Consensus
from edmbench.solvers.rivals.medians import place_and_recentre
from edmbench.solvers.rivals.network import links_of
from edmbench.solvers.rivals.patches import embed_patches, majorise, two_hop_bounds
from edmbench.transforms import anchor_mask
from tests.plain import rivals as plain

RIVALS = ["smacof", "pc", "arap", "admmsnl", "evedm", "dingqi", "ppas", "sfsdp"]


def network(seed=0, **options):
    return edmbench.generate("snlb", seed, **{"n": 30, "anchors": 5, "radio_range": 0.6} | options)


def weighted(problem):
    weights = np.random.default_rng(0).uniform(0.2, 5, len(problem.pairs))
    anchors = dict(zip(problem.anchor_indices, problem.anchor_points, strict=True))
    return Problem.from_pairs(problem.n, problem.pairs, problem.distances, anchors=anchors, weights=weights)


def misfits(problem, points):
    return (
        np.linalg.norm(points[problem.pairs[:, 0]] - points[problem.pairs[:, 1]], axis=1) - problem.distances
    )


def stress_slope(problem, points):
    """The largest derivative of the stress in a sensor's coordinate, by finite differences."""
    slopes = scipy.optimize.approx_fprime(
        points.ravel(), lambda flat: problem.weights @ misfits(problem, flat.reshape(points.shape)) ** 2
    )
    return np.abs(slopes.reshape(points.shape)[~anchor_mask(problem)]).max()


@pytest.mark.parametrize("solver", RIVALS)
@pytest.mark.parametrize("anchors", [0, 6])
def test_locates_a_small_network_without_refinement(solver, anchors):
    instance = network(n=50, anchors=anchors, noise=0.01)
    solution = edmbench.solve(instance.problem, solver)
    assert solution.unrefined_points is None
    assert solution.status is Status.CONVERGED
    assert edmbench.score(instance, solution)["rmsd"] < 0.05


@pytest.mark.parametrize("solver", [name for name in RIVALS if name != "evedm"])
def test_reports_its_iteration_limit(solver):
    solution = edmbench.solve(network().problem, solver, max_iterations=1, tolerance=1e-12)
    assert (solution.status, solution.info["iterations"]) == (Status.ITERATION_LIMIT, 1)


@pytest.mark.parametrize("solver", ["smacof", "pc", "arap"])
@pytest.mark.parametrize("anchors", [0, 5])
def test_descends(solver, anchors):
    history = edmbench.solve(network(anchors=anchors, noise=0.2).problem, solver).info["history"]
    assert len(history) > 3
    assert (np.diff(history) <= 1e-12).all()
    assert history[-1] < 0.999 * history[0]


@pytest.mark.parametrize(("solver", "power"), [("smacof", 2), ("pc", 1)])
def test_the_history_ends_at_the_weighted_cost(solver, power):
    problem = weighted(network().problem)
    solution = edmbench.solve(problem, solver)
    cost = problem.weights @ np.abs(misfits(problem, solution.points)) ** power
    assert solution.info["history"][-1] == pytest.approx(cost)


@pytest.mark.parametrize("steps", [1, 25])
def test_smacof_takes_the_steps_of_scikit_learn(steps):
    problem = network(anchors=0, radio_range=None, noise=0.3).problem
    start = edmbench.solve(problem, "cmds").points
    theirs, _ = sklearn.manifold.smacof(
        np.sqrt(problem.squared_matrix()), init=start, n_init=1, max_iter=steps, eps=0.0
    )
    ours = edmbench.solve(problem, "smacof", max_iterations=steps, tolerance=0).points
    np.testing.assert_allclose(pdist(ours), pdist(theirs), atol=1e-10)


def test_smacof_is_stationary_with_weights_missing_pairs_and_anchors():
    problem = weighted(network().problem)
    assert stress_slope(problem, edmbench.solve(problem, "smacof", tolerance=1e-14).points) < 1e-5


def test_pc_shrugs_off_the_outliers_that_mislead_smacof():
    instance = network(n=80, anchors=0, radio_range=None, noise=0, outliers=0.02)
    errors = [
        edmbench.score(instance, edmbench.solve(instance.problem, name))["rmsd"] for name in ("pc", "smacof")
    ]
    assert errors[0] < errors[1] / 20


def test_the_starts_of_pc_differ_only_if_pairs_are_missing():
    def first_costs(problem):
        return [edmbench.solve(problem, "pc", start=start).info["history"][0] for start in ("paths", "zeros")]

    paths, zeros = first_costs(network(radio_range=None).problem)
    assert paths == pytest.approx(zeros)
    paths, zeros = first_costs(network().problem)
    assert paths < zeros / 2


def test_arap_reports_the_energy_of_its_points():
    problem = network().problem
    links, solution = links_of(problem), edmbench.solve(problem, "arap")
    spokes, energy = embed_patches(problem, links, 20), 0.0
    for i, point in enumerate(solution.points):
        own = slice(links.starts[i], links.starts[i + 1])
        actual = solution.points[links.ends[own]] - point
        energy += np.sum(
            (spokes[own] @ scipy.linalg.orthogonal_procrustes(spokes[own], actual)[0] - actual) ** 2
        )
    assert solution.info["history"][-1] == pytest.approx(energy)


@pytest.mark.parametrize("start", ["paths", "centre"])
def test_admmsnl_reaches_consensus_at_a_stationary_point(start):
    problem = weighted(edmbench.generate("snla", n=30, radio_range=0.6, noise=0.05).problem)
    solution = edmbench.solve(problem, "admmsnl", start=start, tolerance=1e-9, max_iterations=10_000)
    assert solution.status is Status.CONVERGED
    assert solution.info["disagreement"] < 1e-8
    assert stress_slope(problem, solution.points) < 1e-5


def test_admmsnl_refuses_more_work_than_it_can_finish():
    with pytest.raises(edmbench.Unsupported, match="at most 50 pairs"):
        edmbench.solve(network().problem, "admmsnl", max_iterations=10**7)


def test_arap_refuses_a_thousand_patches_of_a_thousand_points():
    with pytest.raises(edmbench.Unsupported, match="patches of at most"):
        edmbench.solve(network(n=1200, radio_range=None, fraction=0.9).problem, "arap")


@pytest.fixture
def scattered():
    """A weighted network, its links, and points near the true ones."""
    instance = network()
    problem = weighted(instance.problem)
    return problem, links_of(problem), instance.truth + np.random.default_rng(1).normal(0, 0.05, (30, 2))


def test_the_sweep_of_pc_against_numpy(scattered):
    problem, links, points = scattered
    expected = plain.plain_sweep(points, ~anchor_mask(problem), plain.neighbours(problem))
    place_and_recentre(
        points, ~anchor_mask(problem), links.starts, links.ends, links.distances, links.weights
    )
    np.testing.assert_allclose(points, expected, atol=1e-9)


def test_patch_majorisation_against_numpy(scattered):
    problem, _, points = scattered
    axes = points.T.copy()
    majorise(axes, np.sqrt(problem.squared_matrix()), 3, 0.0, False)
    np.testing.assert_allclose(axes.T, plain.plain_majorise(points, plain.neighbours(problem), 3), atol=1e-12)


def test_two_hop_estimates_against_numpy_and_the_truth():
    instance = network(noise=0, radio_range=0.5)
    problem, links = instance.problem, links_of(instance.problem)
    estimates = np.mean(
        two_hop_bounds(links.starts, links.ends, links.distances, problem.radio_range), axis=0
    )
    missing = np.isnan(problem.squared_matrix())
    np.testing.assert_allclose(estimates[missing], plain.plain_two_hop(problem)[missing])
    reached = missing & np.isfinite(estimates) & ~anchor_mask(problem)
    assert (
        np.median(np.abs(estimates / np.maximum(cdist(instance.truth, instance.truth), 1e-9) - 1)[reached])
        < 0.2
    )


def test_rounds_of_consensus_against_numpy(scattered):
    problem, links, points = scattered
    rng = np.random.default_rng(2)
    penalties, convex, movable = rng.uniform(0.5, 2, 30), rng.random(30) < 0.5, ~anchor_mask(problem)
    nodes = Consensus(links, points, movable)
    for _ in range(5):
        nodes.minimise_locally(penalties, convex)
        nodes.exchange(penalties)
    expected_points, expected_copies = plain.plain_consensus(points, movable, links, penalties, convex, 5)
    np.testing.assert_allclose(nodes.points, expected_points, atol=1e-12)
    np.testing.assert_allclose(nodes.copies, expected_copies, atol=1e-12)
