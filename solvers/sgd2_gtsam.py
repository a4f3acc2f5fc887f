"""Two packages in turn: s_gd2 seldom folds a layout, and gtsam makes it accurate."""

import dataclasses

from edmbench import Handles, Problem, Solution, option, register_solver
from edmbench.transforms import normalised

from .blocks.scaling import MAX_DENSE_POINTS
from .outside import reweighting
from .outside.descent import S_GD2, stochastic_layout
from .outside.factor_graph import GTSAM, levenberg_marquardt
from .rivals.network import onto_anchors


@dataclasses.dataclass(frozen=True)
class Options(reweighting.Options):
    epochs: int = option(30, "s_gd2's passes over all pairs", at_least=2)


@register_solver(
    Handles(weights=True, bounds="ignored", partial_anchors=True, dims=(2, 3), max_points=MAX_DENSE_POINTS),
    needs=[S_GD2, GTSAM],
)
def sgd2_gtsam(problem: Problem, options: Options) -> Solution:
    """gtsam's plain and then robust fit, started from s_gd2's layout."""
    problem, frame = normalised(problem)
    start = onto_anchors(problem, stochastic_layout(problem, options.epochs))
    fit = reweighting.robust_fit(problem, start, levenberg_marquardt, options)
    return Solution(frame.restore(fit.points), fit.status, {"iterations": fit.iterations})
