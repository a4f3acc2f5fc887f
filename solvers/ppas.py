"""Semidefinite least squares by a partial proximal point algorithm: Jiang, Sun & Toh (2013).

    minimise  ½ Σ w (Gii + Gjj − 2Gij − δ²)²/δ² − λ·trace G   over centred G ⪰ 0.

The trace pulls the points apart, which flattens them. Only G has a proximal term; the misfits have none.
"""

import dataclasses

import numpy as np

from edmbench import Handles, Problem, Solution, Status, option, register_solver
from edmbench.arrays import Floats, Ints
from edmbench.geometry import with_columns
from edmbench.transforms import normalised, with_anchor_pairs

from .rivals.network import path_scaling, relative_weights
from .rivals.pairs import LeastSquares, gram_distance, outer_products
from .rivals.proximal import ProximalStep
from .rivals.splitting import split

#: In the weights, no distance counts as shorter than this share of the RMS distance.
SHORTEST = 0.1
#: Steps of ADMM that give the first multipliers. From zero, Newton's method would begin at full rank.
WARM_UP_STEPS = 100
SIGMA_GROWTH = 5.0


@dataclasses.dataclass(frozen=True)
class Options:
    stretch: float = option(
        0.05, "sets λ: the most that it would add to a squared length by a linear map, as a share", at_least=0
    )
    tolerance: float = option(1e-3, "stop once the relative primal and dual residuals are below it", above=0)
    max_iterations: int = option(20, "the most proximal steps", at_least=1)


@register_solver(Handles(weights=True, bounds="ignored", max_points=950))
def ppas(problem: Problem, options: Options) -> Solution:
    """Semidefinite least squares with a reward for spread, by proximal points and Newton-CG."""
    problem, frame = normalised(with_anchor_pairs(problem))
    weights = relative_weights(problem) / np.maximum(problem.distances, SHORTEST) ** 2
    misfit = LeastSquares(problem.pairs, problem.distances**2, weights)
    start = path_scaling(problem)
    reward = options.stretch / _compliance(problem.pairs, weights, start)
    data_size = np.sqrt(weights @ misfit.squares**2) or 1.0

    warm = split(misfit, lambda vectors: -reward * vectors, start, options.tolerance, WARM_UP_STEPS)
    factor, multipliers = warm.factor, warm.multipliers
    sigma = 10 * problem.n**2 / weights.sum()

    def objective(factor: Floats) -> float:
        return misfit.value(factor) - reward * float(np.sum(factor**2))

    status, iterations, newton_steps = Status.ITERATION_LIMIT, 0, 0
    while iterations < options.max_iterations and status is not Status.CONVERGED:
        step = ProximalStep(misfit, reward, factor, sigma)
        point = step.solve(multipliers, options.tolerance * data_size)
        iterations, newton_steps = iterations + 1, newton_steps + step.newton_steps
        primal = step.residual(point) / data_size
        if primal > options.tolerance and objective(point.factor) > objective(factor):
            # An exact step always descends. This one was too long for Newton's method, so try a shorter.
            sigma /= SIGMA_GROWTH
            continue
        dual = gram_distance(point.factor, factor) / sigma / (reward * np.sqrt(problem.n) + 1e-6)
        factor, multipliers = point.factor, point.multipliers
        if max(primal, dual) <= options.tolerance:
            status = Status.CONVERGED
        elif primal <= options.tolerance:
            sigma *= SIGMA_GROWTH

    info = {
        "iterations": iterations,
        "newton_steps": newton_steps,
        "reward": reward,
        "objective": objective(factor) * frame.unit**2,
        "eigenvalues": np.sum(factor**2, axis=0) * frame.unit**2,
    }
    return Solution(frame.restore(with_columns(factor[:, : problem.dim], problem.dim)), status, info)


def _compliance(pairs: Ints, weights: Floats, points: Floats) -> float:
    """‖M‖ per unit of λ, if the points X fitted the data and G could only be X(I + M)Xᵀ."""
    products = outer_products(points, pairs)
    strain = np.linalg.lstsq((products.T * weights) @ products, (points.T @ points).ravel(), rcond=1e-6)[0]
    return float(np.linalg.norm(strain.reshape(points.shape[1], -1), 2)) or np.inf
