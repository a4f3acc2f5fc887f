"""Solved runs made without a solver, so that a test knows what the outputs must say."""

import numpy as np

import edmbench
from edmbench import Instance, Problem, Solution, Status
from edmbench.runs.record import Outcome, Record
from edmbench.runs.task import Task
from edmbench.single.fit import Fit

MARKUP = ["</script><b>x</b>", '<a href="x">link</a>', "$x^2$", "a&amp;b", "%{x}", "<!--", "$name"]


def scattered(n, dim=2):
    return np.random.default_rng(0).uniform(0, 10, (n, dim))


def lengths(points, pairs):
    return np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1)


def all_pairs(points):
    return np.column_stack(np.triu_indices(len(points), 1))


def exact(points, **more):
    pairs = all_pairs(points)
    return Problem.from_pairs(len(points), pairs, lengths(points, pairs), points.shape[1], **more)


def with_errors(points, semi_axes):
    """The `info` of a solver that gives every point these semi-axes, as rows."""
    ellipses = np.tile(np.asarray(semi_axes, float), (len(points), 1, 1))
    covariances = ellipses.swapaxes(1, 2) @ ellipses / 4
    errors = np.sqrt(np.einsum("naa->n", covariances))
    return {"ellipses": ellipses, "covariances": covariances, "standard_errors": errors}


def fit_of(problem, points, info=None, **about):
    return Fit(Instance(problem, info=about), Solution(points, Status.CONVERGED, info or {}))


def record_of(fit):
    metrics = edmbench.score(fit.instance, fit.solution)
    record = Record(Task("file", {"path": "<d>.csv"}, "mle"), Outcome.SOLVED, metrics=metrics)
    record.keep(fit.solution, None)
    return record
