"""The package s_gd2 as a solver."""

import dataclasses

from edmbench import Handles, Problem, Solution, option, register_solver
from edmbench.transforms import normalised

from .blocks.scaling import MAX_DENSE_POINTS
from .outside.descent import S_GD2, stochastic_layout


@dataclasses.dataclass(frozen=True)
class Options:
    epochs: int = option(30, "passes over all pairs, with ever smaller steps", at_least=2)


@register_solver(
    Handles(weights="ignored", bounds="ignored", dims=(2, 3), max_points=MAX_DENSE_POINTS), needs=[S_GD2]
)
def sgd2(problem: Problem, options: Options) -> Solution:
    """Stochastic gradient descent on the stress by s_gd2. Shortest paths stand in for missing distances."""
    problem, frame = normalised(problem)
    return Solution(frame.restore(stochastic_layout(problem, options.epochs)))
