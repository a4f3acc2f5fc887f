import numpy as np
import pytest
import scipy.optimize
import scipy.stats

import edmbench
from edmbench import Solution
from edmbench.bound import cramer_rao
from edmbench.geometry import pair_lengths
from edmbench.problems.parts.noise import Noise
from edmbench.problems.parts.oracle import oracle_fit


def measured_and_true(**options):
    instance = edmbench.generate("snlb", **{"n": 150, "noise": 0.0} | options)
    problem = instance.problem
    return problem.distances, pair_lengths(instance.truth, problem.pairs), problem.pairs


@pytest.mark.parametrize(
    ("name", "options", "pairs", "fingerprint"),
    [
        ("comparative", {}, 19900, -19.8651798772),
        ("gaussian", {}, 18712, 16.8442334777),
        ("helix", {}, 29806, -71.1557350568),
        ("lattice", {}, 7110, -35.821180805),
        ("shape", {}, 16960, -2.99473421954),
        ("snla", {}, 42412, 2.22154819757),
        (
            "snla",
            {"outliers": 0.1, "student_dof": 3, "noise_model": "additive", "fraction": 0.5},
            21206,
            11.5554604283,
        ),
        ("snlb", {}, 41687, 4.95485100994),
        ("sphere", {}, 4950, -12.4556379879),
        ("word", {}, 8194, -2.82503602361),
    ],
)
def test_a_seed_gives_the_instance_that_stored_results_were_made_on(name, options, pairs, fingerprint):
    distances = edmbench.generate(name, 5, **options).problem.distances
    assert len(distances) == pairs
    assert distances @ np.cos(np.arange(pairs)) == pytest.approx(fingerprint, rel=1e-9)


def test_scale_and_offset_act_on_the_same_noisy_distances():
    plain, *_ = measured_and_true(noise=0.1)
    np.testing.assert_allclose(measured_and_true(noise=0.1, scale=1.07, offset=0.2)[0], 1.07 * plain + 0.2)


@pytest.mark.parametrize("name", ["lattice", "helix", "gaussian", "shape"])
def test_other_geometries_take_an_offset(name):
    plain, moved = (edmbench.generate(name, offset=offset).problem.distances for offset in (0, 0.5))
    np.testing.assert_allclose(moved, plain + 0.5)


@pytest.mark.filterwarnings("ignore::edmbench.DataWarning")
def test_each_point_adds_one_delay_to_all_of_its_distances():
    measured, true, pairs = measured_and_true(delays=0.01)
    ends = np.eye(150)[pairs].sum(axis=1)
    delays = np.linalg.lstsq(ends, measured - true)[0]
    np.testing.assert_allclose(ends @ delays, measured - true, atol=1e-12)
    assert scipy.stats.kstest(delays / 0.01, "norm").pvalue > 0.01


def test_a_blocked_path_is_longer_by_an_exponential_detour():
    measured, true, _ = measured_and_true(n=500, blocked=0.4, detour=0.5)
    excess = (measured - true)[measured != true]
    assert len(excess) == round(0.4 * len(true))
    assert scipy.stats.kstest(excess / (0.5 * true.mean()), "expon").statistic < 0.02


def test_log_normal_noise_is_normal_in_the_logarithm():
    measured, true, _ = measured_and_true(noise=0.5, noise_model="lognormal")
    assert scipy.stats.kstest(np.log(measured / true) / 0.5, "norm").pvalue > 0.01


@pytest.mark.parametrize("model", ["multiplicative", "additive", "lognormal"])
def test_the_oracle_is_scipys_fit_with_numerical_derivatives(model):
    options = {"noise": 0.03, "noise_model": model, "scale": 1.1, "offset": 0.1, "delays": 0.01}
    instance = edmbench.generate("snlb", n=16, anchors=5, radio_range=None, **options)
    problem, truth = instance.problem, instance.truth
    true_lengths, blocked = pair_lengths(truth, problem.pairs), np.arange(0, len(problem.pairs), 7)

    def misfits(values):
        points, delays = np.vstack([truth[:5], values[:22].reshape(11, 2)]), values[22:38]
        expected = values[38] * pair_lengths(points, problem.pairs)
        rest = problem.distances - values[39] - delays[problem.pairs].sum(axis=1)
        if model == "lognormal":
            errors = np.log(rest / expected)
        else:
            errors = (rest - expected) / (1.1 * (true_lengths.std() if model == "additive" else true_lengths))
        return np.concatenate([np.delete(errors, blocked) / 0.03, delays / 0.01])

    fit = scipy.optimize.least_squares(misfits, np.concatenate([truth[5:].ravel(), np.zeros(16), [1.1, 0.1]]))
    found = oracle_fit(problem, truth, Noise(**options), blocked)
    np.testing.assert_allclose(found[5:].ravel(), fit.x[:22], atol=1e-4)
    assert np.abs(found - truth).max() > 3e-3


def test_the_oracle_takes_the_place_of_the_bound_and_comes_near_it():
    plain, long = (edmbench.generate("snlb", n=150, noise=0.03, scale=scale) for scale in (1, 1.2))
    scores = edmbench.score(long, Solution(long.truth + np.array([0.03, 0.04])))
    assert scores["oracle_rmsd"] == pytest.approx(cramer_rao(plain), rel=0.2)
    assert scores["oracle_ratio"] == pytest.approx(0.05 / scores["oracle_rmsd"])
    assert cramer_rao(long) is None
    assert "oracle_rmsd" not in edmbench.score(plain, Solution(plain.truth))
