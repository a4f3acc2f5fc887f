"""The solver `mle`: its speed beside its peers, its growth with size, and its error beside the limits."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import least_squares
from sklearn.manifold import MDS
from threadpoolctl import threadpool_limits

import edmbench
from edmbench import refinement
from edmbench.scoring import rmsd
from edmbench.solvers.likelihood.springs import Springs, energy
from tests.plain.mle import covered, informed_error, plain_energy


def thirty_neighbours(n):
    return edmbench.generate("snla", n=n, radio_range=np.sqrt(30 / np.pi / n))


def test_against_preeedm(race):
    instance = edmbench.generate("snla", n=2000, anchor_offset=0.2, radio_range=0.2)
    ours, theirs = race(
        "mle, n=2000, R=0.2, against preeedm",
        lambda: edmbench.solve(instance.problem, "mle"),
        lambda: edmbench.solve(instance.problem, "preeedm"),
        target=3,
        peer_rounds=3,
    )
    assert edmbench.score(instance, ours)["rrmsd"] < edmbench.score(instance, theirs)["rrmsd"]


def test_against_scikit_learn_on_complete_data(race, report):
    instance = edmbench.generate("snlb", n=1000, anchors=0, radio_range=None)
    matrix = np.sqrt(instance.problem.squared_matrix())
    pytest.importorskip("sklearn", "1.8")  # The first with the classical start, which is the quickest.
    ours, theirs = race(
        "mle, n=1000, all pairs, against scikit-learn's MDS",
        lambda: edmbench.solve(instance.problem, "mle").points,
        lambda: MDS(metric="precomputed", init="classical_mds", n_init=1).fit_transform(matrix),
        target=1.5,
        peer_rounds=3,
    )
    errors = [rmsd(instance.problem, points, instance.truth) for points in (ours, theirs)]
    report(f"mle, n=1000, all pairs: RMSD {errors[0]:.2e}, and {errors[1]:.2e} for scikit-learn's MDS")
    assert errors[0] < errors[1]


def test_against_scikit_learns_steps_from_our_own_start(race):
    """Most of the time of `MDS` goes to its start, and `sklearn_mds` has a quicker one."""
    problem = edmbench.generate("snlb", n=1000, anchors=0, radio_range=None).problem
    race(
        "mle, n=1000, all pairs, against scikit-learn's steps from our classical scaling",
        lambda: edmbench.solve(problem, "mle"),
        lambda: edmbench.solve(problem, "sklearn_mds"),
        target=1.5,
        peer_rounds=3,
    )


@pytest.mark.filterwarnings("ignore::edmbench.DataWarning")
@pytest.mark.parametrize("neighbours", [6, 8, 10])
def test_against_s_gd2_and_gtsam_on_sparse_networks(race, report, neighbours):
    pytest.importorskip("s_gd2")
    pytest.importorskip("gtsam")
    reach = np.sqrt(neighbours / np.pi / 1000)
    instances = [edmbench.generate("snlb", seed, n=1000, anchors=20, radio_range=reach) for seed in range(3)]

    def error_of(solver):
        solved = [(each, edmbench.solve(each.problem, solver, largest_component=True)) for each in instances]
        return np.mean([edmbench.score(*each)["rrmsd"] for each in solved])

    case = f"mle, n=1000, {neighbours} neighbours"
    ours, theirs = race(
        f"{case}, against s_gd2 and gtsam",
        lambda: error_of("mle"),
        lambda: error_of("sgd2_gtsam"),
        target=1,
        rounds=1,
    )
    report(f"{case}: RMSD {ours:.3g}, and {theirs:.3g} for s_gd2 and gtsam")
    assert ours < theirs


@pytest.mark.filterwarnings("ignore::edmbench.DataWarning")
@pytest.mark.parametrize("count", [4, 6, 8])
def test_against_scipy_on_one_tag(race, report, count):
    """The anchors stand round the tag, so that SciPy's start at their centre is a good one."""
    rng = np.random.default_rng(0)
    angles = 2 * np.pi * (np.arange(count) + rng.uniform(-0.3, 0.3, (200, count))) / count
    anchors, tags = 15 * np.stack([np.cos(angles), np.sin(angles)], axis=2), rng.uniform(-7, 7, (200, 2))
    ranges = np.linalg.norm(anchors - tags[:, None], axis=2) + 0.1 * rng.standard_normal((200, count))
    pairs = [(anchor, count) for anchor in range(count)]
    problems = [
        edmbench.Problem.from_pairs(count + 1, pairs, distances, anchors=dict(enumerate(places)))
        for places, distances in zip(anchors, ranges, strict=True)
    ]

    def by_scipy(places, distances):
        return least_squares(
            lambda tag: np.linalg.norm(tag - places, axis=1) - distances,
            places.mean(axis=0),
            lambda tag: (tag - places) / np.linalg.norm(tag - places, axis=1)[:, None],
            loss="cauchy",
        ).x

    ours, theirs = race(
        f"mle, one tag, {count} anchors, against SciPy's least_squares",
        lambda: [edmbench.solve(problem).points[-1] for problem in problems],
        lambda: list(map(by_scipy, anchors, ranges)),
        target=1,
        peer_rounds=3,
    )
    errors = [np.linalg.norm(found - tags, axis=1).mean() for found in (ours, theirs)]
    report(f"mle, one tag, {count} anchors: mean error {errors[0]:.3g}, and {errors[1]:.3g} for SciPy")
    # On clean additive noise SciPy's loss is the right one, and mle pays a little for not knowing that.
    assert errors[0] < 1.1 * errors[1]


def test_two_threads_on_100_000_points(race):
    problem = thirty_neighbours(100_000).problem

    def solved_on(threads):
        with threadpool_limits(threads):
            return edmbench.solve(problem, "mle").points

    two, one = race(
        "mle, 100,000 points, two threads against one",
        lambda: solved_on(2),
        lambda: solved_on(1),
        target=1.5,
        rounds=2,
        peer_rounds=2,
    )
    np.testing.assert_array_equal(two, one)


def test_what_two_threads_can_gain_on_this_machine(race):
    """A control for the last one. On a shared machine even independent work may gain far less than twice."""
    instance = thirty_neighbours(10_000)
    targets = instance.problem.distances.copy()
    springs = Springs(instance.problem.pairs, np.ones(len(targets)), targets, targets)

    def work(_):
        return [energy([springs], instance.truth)[0] for _ in range(500)]

    with ThreadPoolExecutor(2) as pool:
        two, one = race(
            "two independent runs of mle's energy, two threads against one",
            lambda: list(pool.map(work, range(2))),
            lambda: list(map(work, range(2))),
            target=1.5,
            peer_rounds=3,
        )
    assert two == one


def test_the_energy_kernel_against_numpy(race):
    instance = thirty_neighbours(10_000)
    targets = instance.problem.distances.copy()
    springs = Springs(instance.problem.pairs, np.ones(len(targets)), targets, targets)
    ours, plain = race(
        "mle's energy and gradient, n=10,000, against NumPy",
        lambda: energy([springs], instance.truth),
        lambda: plain_energy(instance.truth, *springs),
        target=5,
        peer_rounds=3,
    )
    np.testing.assert_allclose(ours[1], plain[1], atol=1e-12)


def test_growth_from_10_000_to_100_000_points(report):
    edmbench.solve(thirty_neighbours(5000).problem, "mle")
    seconds = []
    for n in (10_000, 100_000):
        instance, started = thirty_neighbours(n), time.process_time()
        solution = edmbench.solve(instance.problem, "mle")
        seconds.append(time.process_time() - started)
        assert edmbench.score(instance, solution)["rmsd"] < 0.1 * instance.problem.radio_range
    report(
        f"mle, 100,000 over 10,000 points: {seconds[1]:.3g} s / {seconds[0]:.3g} s "
        f"= {seconds[1] / seconds[0]:.3g}× (target at most 13×)"
    )


MILLION = """
import math, resource, sys, edmbench
instance = edmbench.generate("snla", n=10**6, radio_range=math.sqrt(30 / math.pi / 10**6))
solution = edmbench.solve(instance.problem, "mle")
error = edmbench.score(instance, solution)["rmsd"] / instance.problem.radio_range
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(peak / 1e9, solution.time, error)
"""


def test_a_million_points(report):
    """In a process of its own, whose peak includes the instance and its generation."""
    output = subprocess.run([sys.executable, "-c", MILLION], capture_output=True, text=True, check=True)
    gigabytes, seconds, error = map(float, output.stdout.split())
    report(f"mle, a million points: {gigabytes:.2f} GB (target 3), {seconds:.0f} s, RMSD {error:.2f}·R")
    assert gigabytes <= 3
    assert error < 0.2


def against_informed_least_squares(name, **options):
    """Over the papers' 20 instances: one loose chain end can double the RMSD of a single one."""
    instances = [edmbench.generate(name, seed, **options) for seed in range(20)]
    ours = [edmbench.score(each, edmbench.solve(each.problem, "mle"))["rmsd"] for each in instances]
    with pytest.MonkeyPatch.context() as patch:
        # The usual tolerance would leave the soft motions where they start, at the truth.
        patch.setattr(refinement, "TOLERANCE", 1e-12)
        return np.mean(ours) / np.mean([informed_error(each) for each in instances])


@pytest.mark.parametrize("region", ["ring", "holes", "bay", "comb", "spiral"])
def test_error_on_the_shapes(report, region):
    ratio = against_informed_least_squares("shape", region=region)
    report(f"mle, {region}: {ratio:.2f}× the RMSD of informed least squares (target 1.2)")
    assert ratio <= 1.2


@pytest.mark.parametrize("name", ["molecule", "nmr"])
@pytest.mark.parametrize("source", ["1PTQ", "1PHT", "1AX8"])
def test_error_on_the_molecules(report, data_folder, name, source):
    ratio = against_informed_least_squares(name, source=source)
    report(f"mle, {name} {source}: {ratio:.2f}× the RMSD of informed least squares (target 1.2)")
    assert ratio <= 1.2


@pytest.mark.parametrize("name", ["snla", "snlb"])
def test_coverage_of_the_ellipses(report, name):
    instances = [edmbench.generate(name, seed) for seed in range(10)]
    share = np.mean([covered(each, edmbench.solve(each.problem, uncertainty=True)) for each in instances])
    report(f"mle, {name}, 10 instances: the 95% ellipses cover {share:.1%} (target 90–98%)")
    assert 0.90 <= share <= 0.98
