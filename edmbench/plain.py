"""The best plain version of a problem, for a solver that does not use all that real data say."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from .capabilities import Handles
from .measurements import precisions
from .problem import Problem
from .transforms import components, with_midpoints

#: The median of fewer readings resists no spike, so their weighted mean is the better summary.
_FEWEST_FOR_MEDIAN = 3

#: A problem with one thing made plain, and what the solver is thereby said to do, if that loses anything.
_Step = tuple[Problem, str | None]


def plain_version(problem: Problem, handles: Handles) -> tuple[Problem, list[str]]:
    """The problem as a solver with these `handles` takes it, and a clause for each thing that it loses."""
    steps: list[tuple[bool, Callable[[Problem, Handles], _Step]]] = [
        (handles.readings or problem.readings is None, _medians),
        (handles.readings or handles.negative or problem.comparative, _no_negatives),
        (handles.bounds_only or problem.bounds_only is None, _no_bounds_alone),
        (handles.sigma or problem.sigma is None, _sigma_as_weights),
        (handles.partial_anchors or not len(problem.partial_indices), _no_partial_anchors),
    ]
    losses = []
    for needless, step in steps:
        if not needless:
            problem, loss = step(problem, handles)
            losses += [loss] if loss else []
    return problem, losses


def _with_columns(problem: Problem, **columns: Any) -> Problem:
    return dataclasses.replace(problem, _measured=dataclasses.replace(problem._pair_list, **columns))


def _medians(problem: Problem, handles: Handles) -> _Step:
    assert problem.readings is not None
    enough = np.bincount(problem.readings.pair) >= _FEWEST_FOR_MEDIAN
    distances = np.where(enough, problem.readings.medians(), problem.distances)
    return dataclasses.replace(_with_columns(problem, distances=distances), readings=None), None


def _no_negatives(problem: Problem, handles: Handles) -> _Step:
    # The warning that counted the negative readings has said so already.
    if problem.features is None and problem.distances.min(initial=0.0) < 0:
        problem = _with_columns(problem, distances=np.maximum(problem.distances, 0.0))
    return problem, None


def _no_bounds_alone(problem: Problem, handles: Handles) -> _Step:
    """A midpoint is a poor distance, so they stand in only where the distances alone fix no layout."""
    assert problem.bounds_only is not None
    count = len(problem.bounds_only.pairs)
    closed = np.count_nonzero(np.isfinite(problem.bounds_only.upper))
    without = dataclasses.replace(problem, bounds_only=None)
    degrees = np.delete(np.bincount(problem.pairs.ravel(), minlength=problem.n), problem.anchor_indices)
    enough = len(problem.pairs) and (degrees > problem.dim).all() and not components(without).any()
    if enough or not closed:
        return without, f"leaves out the {count} pairs that have bounds and no distance"
    rest = f", and leaves out the {count - closed} that have no upper bound" if count > closed else ""
    filled = dataclasses.replace(with_midpoints(problem), bounds_only=None)
    return filled, f"takes the middle of the bounds for {closed} pairs that have no distance{rest}"


def _sigma_as_weights(problem: Problem, handles: Handles) -> _Step:
    if (readings := problem.readings) is not None:
        weights = precisions(readings.weights, readings.sigma, len(readings.pair))
        plain = dataclasses.replace(
            readings, weights=weights if handles.weights is True else None, sigma=None
        )
        problem = dataclasses.replace(problem, readings=plain)
    assert problem.sigma is not None
    if problem.sigma.min() == problem.sigma.max():
        return _with_columns(problem, sigma=None), None
    if handles.weights is not True:
        return _with_columns(problem, sigma=None), "ignores the stated standard errors (sigma)"
    weights = precisions(problem.weights, problem.sigma, len(problem.pairs))
    return _with_columns(problem, weights=weights, sigma=None), None


def _no_partial_anchors(problem: Problem, handles: Handles) -> _Step:
    without = dataclasses.replace(
        problem, partial_indices=problem.partial_indices[:0], partial_points=problem.partial_points[:0]
    )
    return without, f"ignores the coordinates of the {len(problem.partial_indices)} partly known points"
