"""scikit-learn's metric MDS as a solver."""

import dataclasses

import numpy as np

from edmbench import Handles, Problem, Solution, Status, option, register_solver
from edmbench.packages import Package
from edmbench.transforms import normalised, with_anchor_pairs

from .blocks.paths import completed_squares
from .blocks.scaling import classical_scaling


@dataclasses.dataclass(frozen=True)
class Options:
    max_iterations: int = option(300, "the most Guttman transforms", at_least=1)


@register_solver(
    Handles(weights="ignored", bounds="ignored", max_points=6000),
    needs=[Package("scikit-learn", "sklearn.manifold")],
)
def sklearn_mds(problem: Problem, options: Options) -> Solution:
    """scikit-learn's MDS from classical scaling. Shortest paths stand in for missing distances."""
    # `MDS` runs this function, whose arguments have not been renamed between releases as the class's have.
    from sklearn.manifold import smacof

    problem, frame = normalised(with_anchor_pairs(problem))
    squared = completed_squares(problem)
    start = classical_scaling(squared, problem.dim)
    if not squared.any():  # Its test of convergence would divide by zero.
        return Solution(frame.restore(start), info={"iterations": 0})
    points, _, steps = smacof(
        np.sqrt(squared), init=start, n_init=1, max_iter=options.max_iterations, return_n_iter=True
    )
    status = Status.ITERATION_LIMIT if steps >= options.max_iterations else Status.CONVERGED
    return Solution(frame.restore(points), status, {"iterations": steps})
