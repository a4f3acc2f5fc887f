"""The options under which the rivals do as their authors' programs do, each against the rule as stated."""

import itertools

import numpy as np
import pytest
import scipy.linalg
import scipy.optimize
from scipy.spatial.distance import pdist

import edmbench
from edmbench import Problem, Status
from edmbench.solvers import evedm, ppas
from edmbench.solvers.blocks.alignment import aligned
from edmbench.solvers.rivals import cliques
from edmbench.solvers.rivals.chordal import thinned_by_number
from edmbench.solvers.rivals.network import links_of
from edmbench.solvers.rivals.patches import majorise
from edmbench.solvers.rivals.rounds import Rounds
from edmbench.transforms import anchor_mask
from tests.plain import rivals as plain


def network(seed=0, **options):
    return edmbench.generate("snlb", seed, **{"n": 30, "anchors": 5, "radio_range": 0.6} | options)


@pytest.mark.parametrize("solver", ["admmsnl", "arap", "evedm", "sfsdp"])
@pytest.mark.parametrize("anchors", [0, 6])
def test_each_locates_a_small_exact_network(solver, anchors):
    instance = network(n=40, anchors=anchors, noise=0, radio_range=0.8)
    solution = edmbench.solve(instance.problem, solver, original=True)
    assert edmbench.score(instance, solution)["rmsd"] < 0.03


def test_enlargement_about_the_centroid_and_about_the_origin():
    truth = np.array([[1.0, 0], [3, 0], [2, 3], [2, 2]])
    pairs = [(0, 3), (1, 3), (2, 3)]
    problem = Problem.from_pairs(4, pairs, [5**0.5, 5**0.5, 1], anchors=dict(enumerate(truth[:3])))
    # Halved about their centroid (2, 1), the anchors lie at (1.5, 0.5), (2.5, 0.5) and (2, 2).
    np.testing.assert_allclose(aligned(problem, truth / 2, "none")[3], [2, 1.5])
    np.testing.assert_allclose(aligned(problem, truth / 2, "centroid")[3], [2, 2])
    np.testing.assert_allclose(aligned(problem, truth / 2, "origin")[3], np.array([2, 1.5]) * 19 / 17)
    np.testing.assert_allclose(aligned(problem, truth * 2, "origin")[3], [2, 3])  # It never shrinks.
    np.testing.assert_allclose(aligned(problem, truth / 1e9, "centroid")[3], [2, 1])  # Nor enlarges one spot.


def test_numbered_cliques_gain_the_highest_point_adjacent_to_all(monkeypatch):
    monkeypatch.setattr(cliques, "LARGEST_CLIQUE", 7)
    squared, expected = network(radio_range=0.4).problem.squared_matrix(), set()
    for start in range(30):
        members = [start]
        while len(members) < 7 and len(adjacent := np.flatnonzero((squared[members] > 0).all(axis=0))):
            members.append(adjacent[-1])
        if len(members) > 3:
            expected.add(tuple(sorted(members)))
    found = cliques.numbered_cliques(squared, np.ones(30, dtype=bool), 2)
    assert sorted(map(tuple, found)) == sorted(expected)


def test_evedm_numbers_the_anchors_last_wherever_they_stand():
    instance = network(n=60, radio_range=0.4)
    problem, place = instance.problem, np.roll(np.arange(60), 5)  # The five anchors go from first to last.
    anchors = dict(zip(place[:5].tolist(), problem.anchor_points, strict=True))
    renumbered = Problem.from_pairs(60, place[problem.pairs], problem.distances, anchors=anchors)
    first, last = (edmbench.solve(given, "evedm", original=True).points for given in (problem, renumbered))
    np.testing.assert_allclose(first, last[place], atol=1e-6)


def test_evedm_finds_its_face_when_lapacks_default_driver_gives_up(monkeypatch):
    eigh = scipy.linalg.eigh

    def fussy(matrix, **options):
        if "driver" not in options:
            raise np.linalg.LinAlgError("Internal Error.")
        return eigh(matrix, **options)

    monkeypatch.setattr(scipy.linalg, "eigh", fussy)
    path = np.array([[1.0, -1, 0], [-1, 2, -1], [0, -1, 1]])
    basis = evedm._exposed_face(path, np.ones(3, dtype=bool), 1)
    np.testing.assert_allclose(np.abs(basis.ravel()), [0.5**0.5, 0, 0.5**0.5], atol=1e-12)


def test_evedm_says_when_the_programs_cliques_are_too_small():
    ring = Problem.from_pairs(6, [(k, (k + 1) % 6) for k in range(6)], np.ones(6))
    with pytest.raises(edmbench.Unsupported, match="no clique of 4 points"):
        edmbench.solve(ring, "evedm", original=True)


def test_on_complete_data_the_programs_thinning_leaves_three_anchors_and_two_hubs():
    problem = network(radio_range=None).problem
    kept = problem.pairs[thinned_by_number(problem.pairs, anchor_mask(problem), 2, 4)]
    expected = {*itertools.product(range(3), range(5, 30)), (5, 6), *itertools.product((5, 6), range(7, 30))}
    assert set(map(tuple, kept)) == expected


def test_the_first_simplex_passes_over_flat_cliques():
    points = np.array([[0.0, 0], [1, 0], [2, 0], [1, 1]])
    squared = Problem.from_pairs(4, list(itertools.combinations(range(4), 2)), pdist(points)).squared_matrix()
    members, places = cliques.first_simplex(squared, 2)
    assert members.tolist() == [0, 1, 3]
    np.testing.assert_allclose(pdist(places), pdist(points[members]))
    assert cliques.first_simplex(squared[:3, :3], 2) is None


def test_a_patch_moves_all_at_once_and_stops_early():
    instance = network()
    steps, neighbours = [instance.truth], plain.neighbours(instance.problem)
    for _ in range(3):
        at = steps[-1]
        places = (plain.on_spheres(at[i], at[ends], radii) for i, (ends, radii, _) in enumerate(neighbours))
        steps.append(np.array([own.mean(axis=0) for own in places]))
    axes, second_move = instance.truth.T.copy(), np.linalg.norm(steps[2] - steps[1])
    majorise(axes, np.sqrt(instance.problem.squared_matrix()), 20, 1.01 * second_move, True)
    np.testing.assert_allclose(axes.T, steps[2], atol=1e-12)


def test_rounds_against_a_general_minimiser_on_the_constraints_as_the_program_states_them():
    instance = network(n=8, anchors=3, radio_range=None)
    links, movable = links_of(instance.problem), ~anchor_mask(instance.problem)
    rng = np.random.default_rng(0)
    points = instance.truth + movable[:, None] * rng.normal(0, 0.02, (8, 2))
    penalties, convex = rng.uniform(0.5, 2, 8), np.arange(8) % 2 == 0
    owners = np.repeat(np.arange(8), links.degrees)
    back = [
        np.flatnonzero((owners == j) & (links.ends == i))[0] for i, j in zip(owners, links.ends, strict=True)
    ]
    nodes, c = Rounds(links, points, movable), penalties[owners, None]

    def unpacked(flat):
        x = np.where(movable[:, None], flat[:16].reshape(8, 2), points)
        y = np.where(movable[links.ends, None], flat[16:].reshape(-1, 2), points[links.ends])
        return x, np.array([x[owners] - y, x[owners] + y])

    def residuals(flat, targets):
        constraints = unpacked(flat)[1]
        misfits = np.linalg.norm(constraints[0], axis=1) - links.distances
        misfits[convex[owners]] = np.maximum(misfits[convex[owners]], 0)
        return np.append(misfits, np.sqrt(c) * (constraints - targets))

    flat = np.append(points, points[links.ends])
    agreed = unpacked(flat)[1]
    multipliers = np.zeros_like(agreed)
    for _ in range(3):
        flat = scipy.optimize.least_squares(residuals, flat, args=(agreed - multipliers / c,), ftol=1e-14).x
        expected, constraints = unpacked(flat)
        minus, plus = constraints + multipliers / c
        agreed = np.array([minus - minus[back], plus + plus[back]]) / 2
        multipliers += c * (constraints - agreed)
        nodes.minimise_locally(penalties, convex)
        gaps, _ = nodes.exchange(penalties)
    np.testing.assert_allclose(nodes.points, expected, atol=1e-4)
    largest = np.maximum.reduceat(np.abs(constraints - agreed).max(axis=(0, 2)), links.starts[:-1])
    np.testing.assert_allclose(gaps, largest, atol=1e-4)


def test_pc_on_the_full_matrix_collapses_a_sparse_network_and_not_a_complete_one():
    def spread(**options):
        instance = network(n=60, anchors=0, **options)
        points = edmbench.solve(instance.problem, "pc", full_matrix=True).points
        return np.median(pdist(points)) / np.median(pdist(instance.truth))

    assert spread(radio_range=0.3) < 0.1
    assert spread(radio_range=None) == pytest.approx(1, abs=0.05)


@pytest.mark.filterwarnings("ignore:ppas ignores the bounds")
def test_ppas_rejects_a_step_that_newtons_method_left_unsolved(monkeypatch):
    problem = edmbench.generate("lattice", side=3).problem
    expected = edmbench.solve(problem, "ppas")
    monkeypatch.setattr(ppas, "SIGMA_GROWTH", 1e4)  # The second step is then far too long.
    solution = edmbench.solve(problem, "ppas")
    assert solution.status is Status.CONVERGED
    assert solution.info["objective"] == pytest.approx(expected.info["objective"], rel=0.01)
