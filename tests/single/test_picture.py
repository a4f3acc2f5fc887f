"""fit.png, measured as Matplotlib lays it out."""

import itertools

import numpy as np
import pytest

from edmbench import Problem
from edmbench.single.picture import picture
from edmbench.single.view import view_of
from tests.single.fits import MARKUP, all_pairs, exact, fit_of, lengths, scattered, with_errors


def drawn(fit):
    return picture(fit, view_of(fit))


@pytest.mark.parametrize(("n", "dim"), [(10, 1), (60, 2), (30, 3), (20, 5)])
def test_every_label_is_drawn_as_typed_and_none_overlaps_another(n, dim):
    points, labels = scattered(n, dim), [*MARKUP, *(f"station {index}" for index in range(len(MARKUP), n))]
    points[1:4] = points[0]
    figure, notes = drawn(fit_of(exact(points, labels=labels), points, with_errors(points, np.eye(dim) / 50)))
    assert (sorted(text.get_text() for text in figure.texts), notes) == (sorted(labels), [])
    assert not any(text.get_parse_math() for text in figure.texts)
    boxes = [text.get_window_extent() for text in figure.texts]
    assert not any(first.overlaps(second) for first, second in itertools.combinations(boxes, 2))


def test_labels_without_room_or_without_a_font_are_reported():
    points = np.vstack([[[0, 0], [10, 10]], np.full((70, 2), 5.0)])
    labels = ["\U0010fffd", *(f"a rather long label {index}" for index in range(71))]  # A private letter.
    figure, notes = drawn(fit_of(exact(points, labels=labels), points))
    assert figure.texts[0].get_text() == "row 2"
    assert "letters of 1 of the labels" in notes[0]
    assert f"no room for {72 - len(figure.texts)} of the labels" in notes[1]


@pytest.mark.parametrize(("size", "times"), [(0.2, 1), (0.0002, 1000)])
def test_ellipses_have_their_true_shape_and_the_legend_gives_their_magnification(size, times):
    points, semi_axes = scattered(8), size * np.array([[0.6, 0.8], [-0.4, 0.3]])
    figure, _ = drawn(fit_of(exact(points), points, with_errors(points, semi_axes)))
    rings = figure.axes[0].collections[-1]
    assert rings.get_label() == "95% ellipse" + f", drawn {times:,} times as large" * (times > 1)
    assert len(rings.get_segments()) == 8
    for ring in rings.get_segments():
        centre = points[np.linalg.norm(points - ring.mean(axis=0), axis=1).argmin()]
        np.testing.assert_allclose(np.linalg.norm((ring - centre) @ np.linalg.inv(semi_axes), axis=1), times)


def test_a_moving_tag_is_a_path_with_a_label_at_each_end():
    points, track = scattered(100), np.arange(99, 2, -1)
    figure, _ = drawn(fit_of(exact(points), points, tracks=[track]))
    np.testing.assert_array_equal(figure.axes[0].lines[0].get_xydata(), points[track])
    assert {text.get_text() for text in figure.texts} == {"0", "1", "2", "3", "99"}


def test_grid_coordinates_are_drawn_from_a_near_origin_that_the_axes_name():
    points = scattered(5) + np.array([412_000, -5_630_000])
    view = view_of(fit_of(exact(points), points, unit="m"))
    assert view.axes == ["x1 − 412000 (m)", "x2 + 5630000 (m)"]
    np.testing.assert_allclose(view.points, scattered(5), atol=1e-8)


def test_a_wild_outlier_does_not_flatten_the_plot_of_the_misfits():
    points = scattered(6)
    pairs = all_pairs(points)
    readings = lengths(points, pairs) + 1e6 * np.eye(15)[0]
    figure, _ = drawn(fit_of(Problem.from_pairs(6, pairs, readings), points, {"outliers": pairs[:1]}))
    assert figure.axes[2].get_ylim()[1] < 20
    assert "drawn at the edge" in figure.legends[0].get_texts()[-1].get_text()
