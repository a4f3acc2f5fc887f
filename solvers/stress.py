"""The usual stress Σ w(‖xi − xj‖ − δ)², minimised by a search. A pair with bounds alone adds its excess."""

from edmbench import Handles, Problem, Solution, register_solver
from edmbench.transforms import normalised

from .blocks.scaling import MAX_DENSE_POINTS
from .blocks.stress import stress_map


@register_solver(
    Handles(anchors=False, weights=True, bounds="ignored", bounds_only=True, max_points=MAX_DENSE_POINTS)
)
def stress(problem: Problem) -> Solution:
    """The least stress that repeated annealing finds. For dissimilarities, some of them only bounds."""
    problem, frame = normalised(problem)
    points, status = stress_map(problem)
    return Solution(frame.restore(points), status)
