from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

import edmbench
from edmbench import Handles, Problem, Solution, Status, option, toolkit


@dataclass(frozen=True)
class Options:
    softness: float = option(0.05, "misfits above this share of the RMS distance count less", above=0)
    max_iterations: int = option(1000, "the most L-BFGS steps", at_least=1)


@edmbench.register_solver(Handles(weights=True, bounds="ignored", max_points=5000))
def soft_l1(problem: Problem, options: Options) -> Solution:
    """Minimise a smoothed sum of absolute misfits, from a least-squares fit."""
    # Working about the origin and in RMS distances gives the same answer in any units.
    problem, frame = toolkit.normalised(problem)
    rough = toolkit.classical_scaling(toolkit.completed_distances(problem), problem.dim)
    start = toolkit.refine(problem, rough)
    weights = 1.0 if problem.weights is None else problem.weights / problem.weights.mean()
    i, j = problem.pairs.T

    def cost(flat):
        points = flat.reshape(start.shape)
        lengths = toolkit.pair_lengths(points, problem.pairs) + 1e-12
        misfits = lengths - problem.distances
        losses = np.hypot(misfits, options.softness)
        forces = (points[i] - points[j]) * (weights * misfits / losses / lengths)[:, None]
        gradient = np.zeros_like(points)
        np.add.at(gradient, i, forces)
        np.add.at(gradient, j, -forces)
        gradient[problem.anchor_indices] = 0  # The anchors stay where `refine` put them.
        return np.sum(weights * losses), gradient.ravel()

    limit = {"maxiter": options.max_iterations}
    result = minimize(cost, start.ravel(), jac=True, method="L-BFGS-B", options=limit)
    status = [Status.CONVERGED, Status.ITERATION_LIMIT, Status.STALLED][result.status]
    return Solution(frame.restore(result.x.reshape(start.shape)), status, {"iterations": result.nit})
