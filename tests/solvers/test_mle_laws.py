"""The laws of errors, and the approximations that stand in for dense algebra."""

import dataclasses

import numpy as np
import pytest
import scipy.optimize
from scipy.sparse.linalg import spsolve
from scipy.spatial import KDTree

import edmbench
from edmbench.solvers.likelihood.bias import Bias
from edmbench.solvers.likelihood.estimation import leverages
from edmbench.solvers.likelihood.firmness import blurs
from edmbench.solvers.likelihood.fitting import fit
from edmbench.solvers.likelihood.joint import System
from edmbench.solvers.likelihood.laws import LogNormal, Normal, OneSided, Student
from edmbench.solvers.likelihood.learning import learn
from edmbench.solvers.likelihood.network import network_of
from edmbench.solvers.likelihood.resection import resected
from edmbench.solvers.likelihood.tails import missed_covariances
from tests.plain.laws import drawn, plain_density
from tests.plain.mle import lengths_of

LAWS = {
    "additive": Student(0.05, 0.0, 4.0),
    "folded": Student(0.0, 0.7, 4.0),
    "heavy tails": Student(0.03, 0.05, 4.0, tail=1 / 3),
    "outliers": Student(0.0, 0.1, 4.0, outliers=0.3),
    "one-sided": OneSided(0.03, 0.0, 4.0, blocked=0.4, log_detour=-1.5, proportional=0.3),
    "peaked": OneSided(0.03, 0.0, 4.0, blocked=0.6, log_detour=-1.0, proportional=0.3, peaked=0.7),
    "log-normal": LogNormal(0.0, 0.3, 4.0, near_field=0.2),
}


def tags(places, anchors, errors=0.0):
    """A network in which each place ranges to every anchor, and all its points."""
    points = np.vstack([anchors, places]).astype(float)
    pairs = np.argwhere(np.ones((len(anchors), len(places)))) + np.array([0, len(anchors)])
    ranges = lengths_of(points, pairs) + errors
    problem = edmbench.Problem.from_pairs(len(points), pairs, ranges, anchors=dict(enumerate(anchors)))
    return network_of(problem)[0], points


def grid(centre, reach, count=201):
    return centre + np.stack(np.meshgrid(*[np.linspace(-reach, reach, count)] * 2), axis=-1).reshape(-1, 2)


def likelihood(network, points, noise, places):
    """Of the last point at each of the places."""
    lengths = np.linalg.norm(places[:, None] - points[:-1], axis=2)
    return plain_density(noise, lengths, network.measured.distances).prod(axis=1)


def posterior(*arguments):
    chances = likelihood(*arguments)
    return chances / chances.sum()


@pytest.mark.parametrize(
    "noise",
    [
        Normal(0.3, 0.0, 1.0),
        # Wide enough for the fold to count everywhere. Beyond eight spreads the kernel leaves it out.
        Student(0.6, 0.5, 4.0, tail=0.2, outliers=0.1),
        OneSided(0.1, 0.1, 4.0, proportional=0.0, outliers=0.05),
        LogNormal(0.0, 0.4, 4.0, near_field=0.2, outliers=0.05),
    ],
    ids=lambda noise: noise.name,
)
def test_a_law_matches_scipy_and_its_score_matches_finite_differences(noise):
    rng = np.random.default_rng(0)
    lengths, readings = rng.uniform(0.05, 2, 50), rng.uniform(0, 3, 50)
    verdict = noise.judge(lengths, readings, None)
    logs = [np.log(plain_density(noise, lengths + step, readings)) for step in (-1e-6, 0, 1e-6)]
    np.testing.assert_allclose(verdict.cost, -logs[1], atol=1e-5)
    np.testing.assert_allclose(verdict.score, (logs[2] - logs[0]) / 2e-6, atol=1e-4)
    assert (verdict.stiffness > 0).all()


def test_the_information_of_slight_normal_noise_has_its_closed_form():
    lengths = np.linspace(0.5, 2, 7)
    information = Student(1e-9, 0.1, longest=4.0).information(lengths, None)
    np.testing.assert_allclose(information, (1 / 0.1**2 + 2) / lengths**2, rtol=0.02)


@pytest.mark.parametrize("true", LAWS.values(), ids=LAWS)
def test_a_law_is_learned_from_its_own_draws(true):
    rng, probes = np.random.default_rng(0), np.array([0.5, 2])
    lengths = rng.uniform(0.1, 2, 8000)
    start = dataclasses.replace(true.unlearned(), longest=true.longest)
    found = learn(start, lengths, drawn(rng, true, lengths), np.ones(8000), 0.0)
    np.testing.assert_allclose(found.spread(probes), true.spread(probes), rtol=0.08)
    assert found.outliers == pytest.approx(true.outliers, abs=0.02)
    for parameter in true.shape(0.0, 8000):
        assert getattr(found, parameter.name) == pytest.approx(getattr(true, parameter.name), abs=0.08)


def test_leverages_and_blurs_follow_the_hat_matrix():
    instance = edmbench.generate("snlb", n=80, anchors=8, radio_range=0.35)
    network, points = network_of(instance.problem)[0], instance.truth
    lengths, rows = lengths_of(points, network.pairs), np.arange(len(network.pairs))
    design = np.zeros((len(rows), network.n, 2))
    design[rows, network.pairs[:, 0]] = -np.diff(points[network.pairs], axis=1)[:, 0] / lengths[:, None]
    design[rows, network.pairs[:, 1]] = -design[rows, network.pairs[:, 0]]
    exact = np.sum(np.linalg.qr(design[:, 8:].reshape(len(rows), -1))[0] ** 2, axis=1)

    rough = leverages(network, lengths, None)
    assert rough.sum() == pytest.approx(network.unknowns, rel=0.01)
    assert np.corrcoef(rough, exact)[0, 1] > 0.7
    blur = 1e6 * blurs(network, points, np.full(len(rows), 1e6), Bias())
    assert np.median(np.abs(blur / (exact / (1 - exact)) - 1)) < 0.1


def test_the_joint_system_of_a_long_network_is_solved_as_a_direct_method_does():
    """Without a coarse level, its bending would not have settled at the limit of iterations."""
    rng = np.random.default_rng(0)
    points = rng.random((4000, 2)) * [12, 3]
    pairs = KDTree(points).query_pairs(0.25, output_type="ndarray")
    problem = edmbench.Problem.from_pairs(
        4000, pairs, lengths_of(points, pairs), anchors=dict(enumerate(points[:4]))
    )
    network = network_of(problem)[0]
    groups = [(network.pairs, rng.uniform(1, 2, len(pairs)))]
    system = System.of(network, points, Bias(frozenset(["offset", "scale"])), groups)
    design = system.design[:, 8:]
    misfits = rng.standard_normal(design.shape[0])
    exact = design @ spsolve((design.T @ design).tocsc(), design.T @ misfits)
    # No motion is off by more than a tenth of its standard error.
    assert np.sum((system.design @ system.solve(misfits) - exact) ** 2) < 0.1**2


def gaps_from_the_posterior_mean(seed):
    """For each tag of a hall, that of our answer and that of the likeliest place."""
    rng, angles = np.random.default_rng(seed), np.linspace(0, 2 * np.pi, 14, endpoint=False)
    anchors = np.column_stack([np.cos(angles), np.sin(angles)])
    places = rng.uniform(-0.4, 0.4, (20, 2))
    errors = drawn(rng, LAWS["one-sided"], np.ones(280)) - 1
    network, truth = tags(places, anchors, errors)
    found = fit(network, truth, OneSided.unlearned(), 50, final=True)
    gaps = []
    for tag, point in enumerate(found.points[14:]):
        alone, points = tags(places[[tag]], anchors, errors.reshape(14, 20)[:, tag])
        near = grid(point, 0.1, 41)
        chances = posterior(alone, points, found.noise, near)
        mode = scipy.optimize.minimize(
            lambda place, alone=alone, points=points: (
                -np.log(likelihood(alone, points, found.noise, place[None])[0])
            ),
            point,
        ).x
        gaps.append(np.linalg.norm(chances @ near - [point, mode], axis=1))
    return gaps


def test_averaging_finds_the_posterior_mean():
    gaps = [gap for seed in range(8) for gap in gaps_from_the_posterior_mean(seed)]
    ours, of_the_mode = np.median(gaps, axis=0)
    assert ours < 0.4 * of_the_mode


@pytest.mark.parametrize(("height", "curved"), [(1.0, False), (0.2, True)])
def test_the_tails_add_what_a_curved_likelihood_holds_and_nothing_to_a_normal_one(height, curved):
    network, points = tags([[0.0, height]], [[-1, 0], [-0.7, 0], [0.8, 0], [1, 0]])
    noise, near = Normal(0.02, 0.0, 1.0), grid(points[-1], 0.7)
    slopes = (points[-1] - points[:-1]) / network.measured.distances[:, None]
    linear = 0.02**2 * np.linalg.inv(slopes.T @ slopes)[1, 1]
    exact = posterior(network, points, noise, near) @ (near[:, 1] - height) ** 2
    missed = missed_covariances(network, points, noise, np.full(4, 0.02**-2))[-1, 1, 1]
    assert (exact > 2 * linear) == curved
    assert linear + missed == pytest.approx(exact, rel=0.4 if curved else 0.02)


def test_a_point_that_settled_on_the_wrong_ranges_is_placed_anew():
    anchors = [[-1, 0], [1, 0], [0, 1], [0.7, 0.8], [-0.7, 0.9], [0.1, -1]]
    network, truth = tags([[0.1, 0.3]], anchors, np.array([0, 0, 0.6, 0, 0, 0]))
    noise, points = OneSided(0.01, 0.0, 4.0), truth.copy()
    assert resected(network, truth, noise) is None
    points[-1] = 0.1, -0.3  # It suits the first three ranges.
    np.testing.assert_allclose(resected(network, points, noise), truth, atol=0.01)
