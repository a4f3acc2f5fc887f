"""The papers' refinement against a plain version that searches from the longest step every time."""

import numpy as np
import pytest

import edmbench
from edmbench import descent


def plain_descent(problem, points, steps):
    incidence = np.eye(problem.n)[problem.pairs[:, 0]] - np.eye(problem.n)[problem.pairs[:, 1]]

    def cost(at):
        return np.sum((np.linalg.norm(incidence @ at, axis=1) - problem.distances) ** 2)

    for _ in range(steps):
        spans = incidence @ points
        gradient = (
            2 * incidence.T @ (spans * (1 - problem.distances / np.linalg.norm(spans, axis=1))[:, None])
        )
        gradient[problem.anchor_indices] = 0
        length = 0.1
        while cost(points - length * gradient) > cost(points):
            length /= 2
        points = points - length * gradient
    return points


@pytest.mark.parametrize("radio_range", [0.3, None])
def test_takes_the_steps_of_plain_backtracking(monkeypatch, radio_range):
    monkeypatch.setattr(descent, "MAX_STEPS", 12)
    problem = edmbench.generate("snlb", n=60, anchors=4, radio_range=radio_range).problem
    solution = edmbench.solve(problem, "preeedm", refine="descent")
    expected = plain_descent(problem, solution.unrefined_points, 12)
    np.testing.assert_allclose(solution.points, expected, atol=1e-10)


def test_heads_for_the_minimum_that_the_converged_refinement_finds():
    problem = edmbench.generate("snlb", n=40, anchors=8, radio_range=0.6).problem
    short, full = (edmbench.solve(problem, "preeedm", refine=how).points for how in ("descent", True))
    np.testing.assert_allclose(short, full, atol=1e-3)
