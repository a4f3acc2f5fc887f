"""The step that follows the papers' solvers: minimise Σ w(‖xi − xj‖ − δ)² with the anchors fixed.

Biswas et al. (2006, Section V) do this by steepest descent. The cost here is theirs; the minimiser
is L-BFGS, run to convergence.
"""

import functools
from collections.abc import Callable

import numpy as np
import scipy.optimize

from .arrays import Floats, Ints
from .compiled import kernel
from .problem import Problem
from .transforms import anchor_mask, normalised

MAX_ITERATIONS = 2000
#: Stop once an iteration lowers the cost by less than this share.
TOLERANCE = 1e-8
#: A mean squared misfit below this, in units of the RMS distance, is an exact fit.
EXACT = 1e-22


@functools.cache
def _stress_kernel(dim: int) -> Callable[[Floats, Ints, Floats, Floats | None], tuple[float, Floats]]:
    """The cost and its gradient in one pass, compiled for one dimension so that the inner loops unroll."""

    @kernel
    def stress(
        points: Floats, pairs: Ints, distances: Floats, weights: Floats | None
    ) -> tuple[float, Floats]:
        gradient = np.zeros(len(points))
        step = np.empty(dim)
        cost = 0.0
        for k in range(len(pairs)):
            i, j = np.uint32(pairs[k, 0] * dim), np.uint32(pairs[k, 1] * dim)
            squared = 1e-300  # Coincident points pull on each other with no force.
            for axis in range(dim):
                step[axis] = points[i + np.uint32(axis)] - points[j + np.uint32(axis)]
                squared += step[axis] * step[axis]
            length = np.sqrt(squared)
            misfit = length - distances[k]
            weighted = misfit if weights is None else weights[k] * misfit
            cost += weighted * misfit
            force = 2.0 * weighted / length
            for axis in range(dim):
                gradient[i + np.uint32(axis)] += force * step[axis]
                gradient[j + np.uint32(axis)] -= force * step[axis]
        return cost, gradient

    return stress


def stress_and_gradient(problem: Problem, points: Floats) -> tuple[float, Floats]:
    stress = _stress_kernel(points.shape[1])
    cost, gradient = stress(points.ravel(), problem.pairs, problem.distances, problem.weights)
    return cost, gradient.reshape(points.shape)


def refine(problem: Problem, points: Floats) -> Floats:
    """The local minimiser of the stress that `points` lead to. Their anchors must be in place already."""
    problem, frame = normalised(problem)
    start = (points - frame.origin) / frame.unit
    weights = None if problem.weights is None else np.repeat(problem.weights, 2)
    degrees = np.bincount(problem.pairs.ravel(), weights, problem.n)
    # Scaling each point by its degree evens out the Hessian's diagonal; a zero scale pins an anchor.
    mobility = np.divide(degrees.mean(), degrees, out=np.zeros(problem.n), where=~anchor_mask(problem))
    scaling = np.repeat(np.sqrt(mobility)[:, None], start.shape[1], axis=1)
    if len(problem.partial_indices):
        scaling[problem.partial_indices] *= np.isnan(problem.partial_points)
    total_weight = degrees.sum() / 2

    def objective(moves: Floats) -> tuple[float, Floats]:
        cost, gradient = stress_and_gradient(problem, start + scaling * moves.reshape(start.shape))
        # SciPy's test of progress is relative only for costs above 1, which here means above an exact fit.
        factor = 1 / (EXACT * total_weight)
        return cost * factor, (factor * scaling * gradient).ravel()

    def stop_if_exact(intermediate_result: scipy.optimize.OptimizeResult) -> None:
        if intermediate_result.fun < 1:
            raise StopIteration

    result = scipy.optimize.minimize(
        objective,
        np.zeros(start.size),
        jac=True,
        method="L-BFGS-B",
        callback=stop_if_exact,
        options={"maxiter": MAX_ITERATIONS, "ftol": TOLERANCE, "gtol": 0.0, "maxcor": 6},
    )
    return points + frame.unit * scaling * result.x.reshape(start.shape)
