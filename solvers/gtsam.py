"""The package gtsam as a solver."""

from edmbench import Handles, Problem, Solution, register_solver
from edmbench.transforms import normalised

from .blocks.scaling import MAX_DENSE_POINTS
from .outside.factor_graph import GTSAM, levenberg_marquardt
from .outside.reweighting import Options, robust_fit
from .rivals.network import path_start


@register_solver(
    Handles(weights=True, bounds="ignored", partial_anchors=True, dims=(2, 3), max_points=MAX_DENSE_POINTS),
    needs=[GTSAM],
)
def gtsam(problem: Problem, options: Options) -> Solution:
    """gtsam's Levenberg–Marquardt on range factors: from shortest paths, plain and then robust."""
    problem, frame = normalised(problem)
    fit = robust_fit(problem, path_start(problem), levenberg_marquardt, options)
    return Solution(frame.restore(fit.points), fit.status, {"iterations": fit.iterations})
