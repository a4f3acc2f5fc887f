import numpy as np
import pytest
import scipy.stats
from scipy.spatial.distance import pdist

from edmbench import EdmbenchError, generate


def test_torgersons_matrix_is_the_printed_one():
    printed = [[0, 0, 1, 0, -2], [0, 0, 0, 3, -1], [1, 0, 0, 0, -2], [0, 3, 0, 0, -1], [-2, -1, -2, -1, 0]]
    np.testing.assert_allclose(generate("torgerson").problem.squared_matrix(), printed, atol=1e-12)


def test_comparative_distances_lack_the_constant_and_carry_two_uniform_draws():
    instance = generate("comparative", n=150, constant=0.7, noise=0.05)
    distances = instance.problem.distances
    errors = distances * np.abs(distances) - pdist(instance.truth, "sqeuclidean")
    assert scipy.stats.kstest(errors, scipy.stats.triang(0.5, -0.75, 0.1).cdf).pvalue > 0.01


def test_points_on_a_cap_are_uniform():
    """By Archimedes' theorem, their heights are."""
    truth = generate("sphere", n=600, cap=60, radius=2, fraction=0.05).truth
    np.testing.assert_allclose(np.linalg.norm(truth, axis=1), 2)
    assert scipy.stats.kstest(truth[:, 2], scipy.stats.uniform(1, 1).cdf).pvalue > 0.01


def test_great_circle_distances_are_angles_times_the_radius():
    instance = generate("sphere", n=10, dim=4, radius=3, noise=0, great_circle=True)
    np.testing.assert_allclose(instance.problem.distances, 3 * np.arccos(1 - pdist(instance.truth, "cosine")))


@pytest.mark.usefixtures("data_folder")
def test_the_countries_are_named_in_the_order_of_the_file():
    problem = generate("trading").problem
    (alike,) = problem.pairs[problem.distances == 0]
    assert [problem.label(index) for index in alike] == ["Hungary", "Poland"]


def test_a_damaged_trading_file_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("EDMBENCH_DATA", str(tmp_path))
    (tmp_path / "classic").mkdir()
    (tmp_path / "classic" / "trading.rda").write_text("<html>Not found</html>")
    with pytest.raises(EdmbenchError, match=r"cannot read .* from .*trading\.rda.*replace your copy"):
        generate("trading")
