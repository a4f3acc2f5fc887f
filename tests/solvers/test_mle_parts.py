import dataclasses

import numpy as np
import pytest

import edmbench
from edmbench.geometry import procrustes
from edmbench.measurements import all_pairs
from edmbench.solvers.likelihood import network as networks
from edmbench.solvers.likelihood.coarse import coarse_correction
from edmbench.solvers.likelihood.laws import Student
from edmbench.solvers.likelihood.limits import Crowding, strangers
from edmbench.solvers.likelihood.placement import places
from edmbench.solvers.likelihood.search.landmarks import landmark_start
from edmbench.solvers.likelihood.search.regrowth import regrow_parts
from edmbench.solvers.likelihood.search.relocation import move_points
from edmbench.solvers.likelihood.search.strain import seams, strains
from edmbench.solvers.likelihood.springs import Springs, energy, relax
from edmbench.transforms import normalised
from tests.plain.mle import lengths_of, plain_energy, plain_multilateration


def network_and_truth(name, **options):
    instance = edmbench.generate(name, **options)
    problem, frame = normalised(instance.problem)
    network, numbers = networks.network_of(problem)
    return network, (instance.truth[numbers] - frame.origin) / frame.unit


@pytest.mark.parametrize("dim", [2, 3])
def test_the_energy_kernel_matches_its_plain_version(dim):
    rng = np.random.default_rng(0)
    pairs = edmbench.generate("snla", n=40).problem.pairs
    points, shortest = rng.standard_normal((40, dim)), rng.uniform(0, 2, len(pairs))
    springs = Springs(pairs, rng.random(len(pairs)), shortest, shortest + rng.choice([0, 1], len(pairs)))
    for ours, plain in zip(energy([springs], points), plain_energy(points, *springs), strict=True):
        np.testing.assert_allclose(ours, plain, atol=1e-11)


def test_the_coarse_level_undoes_a_bend_that_plain_steps_barely_touch():
    network, truth = network_and_truth("shape", n=1500, region="bay", anchors=0, noise=0)
    targets = network.measured.distances.copy()
    springs = Springs(network.pairs, np.ones(len(targets)), targets, targets)
    bent = truth + 0.001 * truth[:, ::-1] ** 2
    left = [
        energy([springs], relax([springs], bent, network.pinned, steps=40, coarse=coarse).points)[0]
        for coarse in (None, coarse_correction(springs, bent, network.pinned))
    ]
    assert left[1] < 0.01 * left[0]


def test_the_graph_agrees_with_a_dense_table():
    network, truth = network_and_truth("snlb", n=80, anchors=0, fraction=0.5)
    table = np.zeros((80, 80), dtype=bool)
    table[tuple(network.pairs.T)] = table[tuple(network.pairs.T[::-1])] = True
    everyone = np.indices(table.shape, dtype=np.int32).reshape(2, -1).T.copy()
    np.testing.assert_array_equal(network.is_measured(everyone), table.ravel())
    np.testing.assert_array_equal(network.degrees, table.sum(axis=1))
    near = (lengths_of(truth, everyone) < 1) & ~table.ravel() & (everyone[:, 0] < everyone[:, 1])
    np.testing.assert_array_equal(np.unique(strangers(network, truth, 1.0), axis=0), everyone[near])


def test_placement_matches_robust_least_squares():
    network, truth = network_and_truth("snla", n=100, noise_model="additive", outliers=0.1)
    noise, which = Student(0.04, 0.0, 3.0, outliers=0.1), np.arange(10, 20)
    crowding = dataclasses.replace(Crowding.of(network, truth, noise), price=0.0)
    found = places(network, truth, which, ~np.isin(np.arange(100), which), noise, crowding).best()
    for point, place in zip(which, found, strict=True):
        _, neighbours, rows = network.links(np.array([point]), ~np.isin(np.arange(100), which))
        plain = plain_multilateration(truth[point], truth[neighbours], network.measured.distances[rows], 0.04)
        np.testing.assert_allclose(place, plain, atol=2e-3)


def test_a_stray_point_is_found_and_moved_back():
    network, truth = network_and_truth("snla", n=200, radio_range=0.2)
    noise, points = Student(0.01, 0.1, 3.0, outliers=0.01), truth.copy()
    points[50] += 1.5
    crowding = Crowding.of(network, truth, noise)
    strained = strains(network, points, noise, crowding)
    assert strained[50]
    assert np.abs(move_points(network, points, strained, noise, crowding) - truth).max() < 0.1


def test_a_folded_arm_is_found_and_regrown():
    network, truth = network_and_truth("shape", n=700, region="bay", anchors=0, radio_range=0.09, noise=0.03)
    noise, points = Student(0.003, 0.03, 3.0), truth.copy()
    tip = (truth[:, 0] > 4) & (truth[:, 1] > 0)
    points[tip, 0] = 8 - truth[tip, 0]
    crowding = Crowding.of(network, truth, noise)
    seam = seams(network, strains(network, points, noise, crowding))
    assert not seams(network, strains(network, truth, noise, crowding)).any()
    mended, gain = regrow_parts(
        network, points, seam, noise, crowding, np.random.default_rng(0), with_rim=True
    )
    assert gain > 100
    assert np.abs(mended - truth).max() < 0.1 * np.abs(points - truth).max()


def test_a_sketch_never_cuts_a_bridge():
    clique = all_pairs(100)
    pairs = np.vstack([clique, [[99, 100]], clique + 100])
    network, _ = networks.network_of(edmbench.Problem.from_pairs(200, pairs, np.ones(len(pairs)), 2))
    assert [99, 100] in network.sketch(5).pairs.tolist()


def test_the_quick_start_keeps_the_shape_under_heavy_noise():
    network, truth = network_and_truth("snla", n=1000, radio_range=0.3, noise=0.7)
    start = procrustes(landmark_start(network, truth[network.pinned]), truth, scale=True)
    assert np.linalg.norm(start - truth) < 0.4 * np.linalg.norm(truth - truth.mean(axis=0))
