"""The summary and the tables of a single run."""

import numpy as np
import pytest

from edmbench import Problem
from edmbench.single.summary import summary
from edmbench.single.tables import TABLES
from tests.single.fits import all_pairs, exact, fit_of, lengths, record_of, scattered, with_errors

POINTS = scattered(6)
PAIRS = all_pairs(POINTS)
TRUE = lengths(POINTS, PAIRS)
OWN = np.linspace(0.9, 1.2, 6)


def said(fit):
    return dict(summary(record_of(fit), fit, [], str))


@pytest.mark.parametrize(
    ("readings", "info"),
    [
        (1.07 * TRUE + 0.3, {"scale": 1.07, "offset": 0.3}),
        (TRUE + OWN[PAIRS].sum(axis=1), {"delays": OWN}),
        (2 * TRUE**0.8 * OWN[PAIRS].prod(axis=1), {"scale": 2, "offset": 0, "exponent": 0.8, "gains": OWN}),
    ],
)
def test_misfits_are_taken_after_the_corrections_that_the_solver_found(readings, info):
    fit = fit_of(Problem.from_pairs(6, PAIRS, readings), POINTS, info | {"findings": ["ranges are long"]})
    np.testing.assert_allclose(fit.readings.misfits, 0, atol=1e-12)
    lines = said(fit)
    assert lines["found"] == "ranges are long"
    assert lines["fit"].endswith("after the corrections")
    assert not {"note", "details"} & set(lines)


def test_another_solvers_entries_of_the_same_names_are_passed_over():
    info = {
        "scale": 3.0,
        "delays": "none",
        "ellipses": np.ones(2),
        "outliers": np.array([[0, 99]]),
        "findings": 2,
    }
    lines = said(fit_of(Problem.from_pairs(6, PAIRS, TRUE + 0.5), POINTS, info))
    assert lines["fit"].endswith("RMS misfit 0.500")
    assert not {"found", "outliers", "errors"} & set(lines)


def test_one_spike_among_repeats_is_listed_alone():
    readings = np.repeat(TRUE, 3) + np.tile([-0.01, 0, 0.01], 15)
    readings[4] += 5
    problem = Problem.from_pairs(6, np.repeat(PAIRS, 3, axis=0), readings, labels=list("abcdef"))
    fit = fit_of(problem, POINTS, {"outlier_readings": np.array([4])}, unit="m")
    lines = said(fit)
    assert lines["problem"] == "6 points in 2-D, 15 of 15 distances in 45 readings"
    assert f"RMS misfit {0.01 * np.sqrt(30 / 44):.5f} m, without the outliers" in lines["fit"]
    assert lines["worst"].startswith("a to c")
    assert list(TABLES["outliers.csv"](fit)[1]) == [("a", "c", readings[4], pytest.approx(TRUE[1]))]


def test_with_stated_errors_the_worst_reading_is_the_one_most_beyond_its_own():
    misfits, sigma = np.zeros(15), np.full(15, 0.1)
    misfits[:2], sigma[1] = (0.2, 0.004), 0.001
    lines = said(fit_of(Problem.from_pairs(6, PAIRS, TRUE + misfits, sigma=sigma), POINTS))
    assert lines["worst"].startswith("0 to 2")
    assert lines["worst"].endswith("4.0 times its stated error")


def test_bounds_alone_and_known_coordinates():
    upper = TRUE + 1
    upper[2] = TRUE[2] - 0.25
    anchors = {0: POINTS[0], 1: (np.nan, POINTS[1, 1])}
    problem = Problem.from_pairs(6, PAIRS, TRUE * np.nan, lower=TRUE / 10, upper=upper, anchors=anchors)
    lines = said(fit_of(problem, POINTS))
    assert "1 anchor, 1 partly known" in lines["problem"]
    assert lines["bounds"] == "1 of 15 are broken, the worst 0 to 3 by 0.250"
    assert "fit" not in lines


def test_an_ellipse_is_given_by_its_semi_axes_and_the_angle_of_the_longer():
    header, rows = TABLES["ellipses.csv"](
        fit_of(exact(POINTS), POINTS, with_errors(POINTS, [[0, 4], [-2, 0]]))
    )
    expected = {"label": "0", "error_x1": 1, "error_x2": 2, "semi_axis1": 4, "semi_axis2": 2, "angle": 90}
    assert dict(zip(header, next(iter(rows)), strict=True)) == expected


def test_a_point_that_can_flip_is_named_unless_a_coordinate_of_it_is_known():
    kept = (PAIRS[:, 1] < 4) | (PAIRS[:, 0] < 2)  # Points 4 and 5 are tied to points 0 and 1 alone.
    anchors = {0: POINTS[0], 5: (POINTS[5, 0], np.nan)}
    lines = said(fit_of(Problem.from_pairs(6, PAIRS[kept], TRUE[kept], anchors=anchors), POINTS))
    assert lines["note"] == "too few distances to fix a position in 2-D: 4"
