import numpy as np
import pytest
import scipy.spatial
from scipy.spatial.distance import pdist, squareform
from scipy.stats import ortho_group

import edmbench
from edmbench import Instance, Problem, Solution

RNG = np.random.default_rng(0)
TRUTH = RNG.standard_normal((12, 3))
FOUND = TRUTH + 0.1 * RNG.standard_normal((12, 3))
FREE = Instance(Problem.from_matrix(squareform(pdist(TRUTH)), dim=3), TRUTH)


def test_an_anchor_free_rmsd_ignores_rigid_motion_and_reflection():
    moved = FOUND * [1, 1, -1] @ ortho_group.rvs(3, random_state=1) + 5
    assert edmbench.score(FREE, Solution(moved)) == pytest.approx(edmbench.score(FREE, Solution(FOUND)))


def test_a_fit_with_scale_is_scipys_and_applies_to_the_unrefined_points_only():
    scores = edmbench.score(FREE, Solution(3 * FOUND), fit_scale=True)
    disparity = scipy.spatial.procrustes(TRUTH, FOUND)[2]
    assert scores["rmsd"] == pytest.approx(np.sqrt(disparity * TRUTH.var(axis=0).sum()))
    assert scores["rrmsd"] > 2


def test_an_anchored_rmsd_covers_the_sensors_as_they_stand():
    problem = Problem.from_matrix(squareform(pdist(TRUTH)), dim=3, anchors=dict(enumerate(TRUTH[:4])))
    shifted = TRUTH + np.outer(np.arange(12) >= 4, [0.3, 0.4, 0.0])
    scores = edmbench.score(Instance(problem, TRUTH), Solution(TRUTH, unrefined_points=shifted))
    assert (scores["rmsd"], scores["rrmsd"]) == pytest.approx((0.5, 0.0))


def test_obj_stress_and_density_follow_their_dense_formulas():
    distances, fitted = squareform(pdist(TRUTH)), squareform(pdist(FOUND))
    known = distances < 2
    scores = edmbench.score(Problem.from_matrix(np.where(known, distances, np.nan), dim=3), Solution(FOUND))
    assert scores["obj"] == pytest.approx(np.linalg.norm(known * (fitted**2 - distances**2)))
    assert scores["stress"] == pytest.approx(
        np.linalg.norm(known * (fitted - distances)) / np.linalg.norm(known * distances)
    )
    assert scores["density"] == pytest.approx((known.sum() - 12) / (12 * 11))
    assert "rmsd" not in scores


def cover_of(errors, semi_axes, anchors):
    """Points 1 to 11 are off by `errors`, and each has the same ellipsoid."""
    problem = Problem.from_matrix(squareform(pdist(TRUTH)), dim=3, anchors={0: TRUTH[0]} | anchors)
    points = TRUTH + np.vstack([np.zeros(3), errors])
    solution = Solution(points, info={"ellipses": np.tile(semi_axes, (12, 1, 1))})
    return edmbench.score(Instance(problem, TRUTH), solution)["cover"]


def test_cover_is_the_share_within_a_mahalanobis_distance_of_one():
    semi_axes = np.diag([0.4, 0.2, 0.1]) @ ortho_group.rvs(3, random_state=2)
    errors = (FOUND - TRUTH)[1:]
    inside = [error @ np.linalg.inv(semi_axes.T @ semi_axes) @ error <= 1 for error in errors]
    assert 0 < np.mean(inside) < 1
    assert cover_of(errors, semi_axes, {}) == pytest.approx(np.mean(inside))


def test_a_flat_ellipse_covers_only_where_its_third_coordinate_was_given():
    errors, flat = np.full((11, 3), 0.01), np.diag([1.0, 1.0, 0.0])
    heights = {index: (np.nan, np.nan, TRUTH[index, 2]) for index in (1, 2, 3)}
    assert cover_of(errors, flat, heights) == pytest.approx(3 / 11)


def test_an_endless_ellipse_covers_nothing():
    assert cover_of(np.full((11, 3), 0.01), np.diag([np.inf] * 3), {}) == 0


def test_anchor_free_ellipses_turn_with_the_points():
    turn, semi_axes = ortho_group.rvs(3, random_state=1), np.tile(np.diag([0.5, 0.1, 0.2]), (12, 1, 1))
    cover = edmbench.score(FREE, Solution(FOUND, info={"ellipses": semi_axes}))["cover"]
    turned = Solution(FOUND @ turn + 5, info={"ellipses": semi_axes @ turn})
    assert 0 < cover < 1
    assert edmbench.score(FREE, turned)["cover"] == cover
