"""The measures of a solution. This is the only place where the truth meets a solver's answer."""

import numpy as np

from .arrays import Bools, Floats
from .geometry import pair_lengths, procrustes, with_columns
from .instance import Instance
from .problem import Problem
from .solution import Solution
from .transforms import anchor_mask

_ROUND_OFF = 1e-6


def score(instance: Instance | Problem, solution: Solution, *, fit_scale: bool = False) -> dict[str, float]:
    """The measures that apply, by name. Those that need the truth are left out if there is none.

    `rmsd` is of the solver's own points and every other measure of the final ones, so `rrmsd` equals
    `rmsd` without refinement. `fit_scale` lets the Procrustes fit behind an anchor-free `rmsd` scale too.
    """
    if isinstance(instance, Problem):
        instance = Instance(instance)
    problem = instance.problem
    scores = _misfit(problem, solution.points) | {"time": solution.time, "refine_time": solution.refine_time}
    if instance.truth is not None:
        own = solution.points if solution.unrefined_points is None else solution.unrefined_points
        scores["rmsd"] = rmsd(problem, own, instance.truth, fit_scale=fit_scale)
        scores["rrmsd"] = rmsd(problem, solution.points, instance.truth)
        if "ellipses" in solution.info:
            scores["cover"] = cover(problem, solution, instance.truth)
    if instance.extra_scores is not None:
        scores |= instance.extra_scores(solution)
    return {name: float(value) for name, value in scores.items()}


def rmsd(problem: Problem, points: Floats, truth: Floats, *, fit_scale: bool = False) -> float:
    """With anchors, over the other points as they stand. Without, after a Procrustes fit that may reflect."""
    columns, scored = max(points.shape[1], truth.shape[1]), _scored(problem, points, truth)
    if not scored.any():
        return np.nan
    points, truth = with_columns(points[scored], columns), with_columns(truth[scored], columns)
    if not len(problem.anchor_indices):
        points = procrustes(points, truth, scale=fit_scale)
    return float(np.sqrt(np.sum((points - truth) ** 2) / len(points)))


def cover(problem: Problem, solution: Solution, truth: Floats) -> float:
    """The share of the scored points whose true position lies inside the solver's 95% ellipse about it.

    `info["ellipses"]` holds each point's semi-axes as rows. A coordinate that was given is not tested.
    """
    points, scored = solution.points, _scored(problem, solution.points, truth)
    rows, stated = solution.info.get("component", np.arange(problem.n)), np.asarray(solution.info["ellipses"])
    dim = problem.dim
    if not scored.any() or points.shape != truth.shape or stated.shape != (len(rows), dim, dim):
        return np.nan
    axes = np.zeros((problem.n, dim, dim))
    axes[rows] = np.nan_to_num(stated, posinf=0, neginf=0)
    errors = np.zeros_like(points)
    # The truth is moved and not the points, because the ellipses turn with the points.
    anchored = len(problem.anchor_indices)
    errors[scored] = (truth[scored] if anchored else procrustes(truth[scored], points[scored])) - points[
        scored
    ]
    errors[problem.partial_indices] *= np.isnan(problem.partial_points)
    steps = np.einsum("na,nak->nk", errors, np.linalg.pinv(axes))
    # A flat ellipse holds nothing that lies off its plane.
    beside = np.linalg.norm(np.einsum("nk,nka->na", steps, axes) - errors, axis=1)
    inside = (np.sum(steps**2, axis=1) <= 1) & (beside <= _ROUND_OFF * np.linalg.norm(errors, axis=1))
    return float(inside[scored].mean())


def _scored(problem: Problem, points: Floats, truth: Floats) -> Bools:
    """The points that were sought, were placed and have a known position."""
    return ~anchor_mask(problem) & np.isfinite(points).all(axis=1) & np.isfinite(truth).all(axis=1)


def _misfit(problem: Problem, points: Floats) -> dict[str, float]:
    """Qi & Yuan's stress (Section 6.2) and obj (Section 6.3), over the pairs whose points were placed."""
    fitted = pair_lengths(points, problem.pairs)
    placed = ~np.isnan(fitted)
    # One wild reading can put the mean of a pair's repeats anywhere.
    measured = problem.distances if problem.readings is None else problem.readings.medians()
    fitted, measured = fitted[placed], measured[placed]
    weights = 1.0 if problem.weights is None else problem.weights[placed]
    return {
        "stress": np.sqrt(
            np.sum(weights * (fitted - measured) ** 2) / (np.sum(weights * measured**2) or 1.0)
        ),
        # ‖H∘(D(X) − D)‖ counts both triangles.
        "obj": np.sqrt(2 * np.sum(weights * (fitted**2 - measured * np.abs(measured)) ** 2)),
        "density": len(problem.pairs) / (problem.n * (problem.n - 1) / 2),
    }
