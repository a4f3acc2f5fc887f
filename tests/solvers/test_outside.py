"""The adapters give their libraries a fair start and the right model. test_contract.py has the rest."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from edmbench import Unsupported, generate, score, solve
from edmbench.packages import Package, lacking
from edmbench.solving import SOLVERS
from tests.commands import run

FITTERS = ("scipy_lsq", "gtsam", "sgd2_gtsam", "pymde")


def measure(instance, solver, metric="rrmsd", **options):
    if reason := lacking(SOLVERS.get(solver).needs):
        pytest.skip(reason)
    return score(instance, solve(instance.problem, solver, **options))[metric]


@pytest.mark.parametrize("solver", FITTERS)
def test_the_plain_fit_is_least_squares(solver):
    instance = generate("snlb", n=40, anchors=5, radio_range=0.5)
    expected = measure(instance, "cmds", "stress", refine=True)
    assert measure(instance, solver, "stress", rounds=0) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("solver", FITTERS)
def test_the_robust_fits_set_outliers_aside(solver):
    network = {"n": 40, "anchors": 6, "radio_range": 0.6, "noise": 0.02}
    clean, spoilt = generate("snlb", **network), generate("snlb", outliers=0.05, **network)
    least_squares = [measure(instance, "cmds", refine=True) for instance in (clean, spoilt)]
    assert measure(spoilt, solver) < 1.5 * least_squares[0] < least_squares[1] / 4


@pytest.mark.parametrize("solver", ["sklearn_mds", "sgd2"])
def test_a_full_matrix_gets_the_least_stress(solver):
    instance = generate("ekman")
    assert measure(instance, solver, "stress") == pytest.approx(
        measure(instance, "smacof", "stress"), rel=0.005
    )


def test_pcoa_is_classical_scaling():
    pytest.importorskip("skbio")
    problem = generate("snlb", n=40, anchors=0, radio_range=0.5).problem
    np.testing.assert_allclose(*(pdist(solve(problem, name).points) for name in ("skbio_pcoa", "cmds")))


def test_without_its_package_a_solver_is_listed_and_skipped(monkeypatch):
    monkeypatch.setattr(Package, "installed", False)
    with pytest.raises(Unsupported, match="pip install scikit-bio"):
        solve(generate("ekman").problem, "skbio_pcoa")
    assert "pip install gtsam" in run("list", "gtsam").out
    assert "pip install scikit-bio" in run("list", "solvers").out
    ran = run("contract", "pymde")
    assert (ran.status, "pip install pymde" in ran.out) == (0, True)
