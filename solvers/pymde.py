"""PyMDE, of Agrawal, Ali & Boyd's Minimum-Distortion Embedding (2021), as a solver."""

import dataclasses
from typing import Any

from edmbench import Handles, Problem, Solution, Status, option, register_solver
from edmbench.arrays import Floats
from edmbench.packages import Package
from edmbench.transforms import normalised

from .blocks.scaling import MAX_DENSE_POINTS
from .outside import reweighting
from .rivals.network import path_start

#: PyMDE's default for the norm of the gradient at which it stops.
_TOLERANCE = 1e-5


@dataclasses.dataclass(frozen=True)
class Options(reweighting.Options):
    max_iterations: int = option(300, "the most steps of each fit", at_least=1)


@register_solver(
    Handles(weights=True, bounds="ignored", max_points=MAX_DENSE_POINTS), needs=[Package("pymde", "pymde")]
)
def pymde(problem: Problem, options: Options) -> Solution:
    """PyMDE's projected L-BFGS: from shortest paths, with a quadratic and then a robust distortion."""
    problem, frame = normalised(problem)
    fit = reweighting.robust_fit(problem, path_start(problem), _embed, options)
    return Solution(frame.restore(fit.points), fit.status, {"iterations": fit.iterations})


def _embed(
    problem: Problem, start: Floats, weights: Floats, width: float | None, max_iterations: int
) -> reweighting.Fit:
    import pymde
    import torch

    def tensor(array: Floats) -> Any:
        return torch.tensor(array, dtype=torch.float32)

    quadratic = pymde.losses.WeightedQuadratic(tensor(problem.distances), tensor(weights))

    def distortion(lengths: Any) -> Any:
        return quadratic(lengths) if width is None else width**2 * torch.log1p(quadratic(lengths) / width**2)

    if len(problem.anchor_indices):
        constraint = pymde.Anchored(torch.tensor(problem.anchor_indices), tensor(problem.anchor_points))
    else:
        constraint, start = pymde.Centered(), start - start.mean(axis=0)
    edges = torch.tensor(problem.pairs, dtype=torch.int64)
    task = pymde.MDE(problem.n, problem.dim, edges, distortion, constraint)
    points = task.embed(tensor(start), eps=_TOLERANCE, max_iter=max_iterations).double().numpy()
    points[problem.anchor_indices] = problem.anchor_points
    status = Status.CONVERGED if task.residual_norm <= _TOLERANCE else Status.ITERATION_LIMIT
    return reweighting.Fit(points, status, task.solve_stats.iterations)
