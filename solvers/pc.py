"""PlaceCenter for Σ w|‖xi − xj‖ − δ|: Agarwal, Phillips & Venkatasubramanian (2010).

The stopping rule and the start `zeros` are those of Zhou, Xiu & Qi (2020), Section 6.2.
"""

import dataclasses
from typing import Literal

import numpy as np

from edmbench import Handles, Problem, Solution, Status, option, register_solver
from edmbench.arrays import Floats
from edmbench.geometry import pair_lengths
from edmbench.measurements import all_pairs
from edmbench.transforms import anchor_mask, normalised, with_anchor_pairs

from .blocks.alignment import ENLARGEMENT_DOC, Enlargement, aligned
from .blocks.scaling import classical_scaling
from .rivals.medians import place_and_recentre
from .rivals.network import links_of, onto_anchors, path_start, relative_weights


@dataclasses.dataclass(frozen=True)
class Options:
    start: Literal["paths", "zeros"] = option(
        "paths", "what stands in for a missing distance in the classical scaling that gives the start"
    )
    tolerance: float = option(1e-4, "stop once a sweep lowers the cost by less than this share", at_least=0)
    max_iterations: int = option(1000, "the most sweeps over the points", at_least=1)
    full_matrix: bool = option(
        False, "as plain MDS: fit a missing distance as zero, and let the anchors move"
    )
    enlargement: Enlargement = option("none", ENLARGEMENT_DOC)


@register_solver(Handles(weights=True, bounds="ignored", max_points=5000))
def pc(problem: Problem, options: Options) -> Solution:
    """PlaceCenter: least absolute misfit, by moving one point at a time to a geometric median."""
    given = problem
    problem, frame = normalised(problem)
    if options.full_matrix:
        problem = _zero_filled(problem)
    links, movable = links_of(problem), ~anchor_mask(problem)
    weights = relative_weights(problem)

    def cost(points: Floats) -> float:
        return float(weights @ np.abs(pair_lengths(points, problem.pairs) - problem.distances))

    points = path_start(problem) if options.start == "paths" else _zero_filled_start(problem)
    history, status = [cost(points)], Status.ITERATION_LIMIT
    for _ in range(options.max_iterations):
        place_and_recentre(points, movable, links.starts, links.ends, links.distances, links.weights)
        history.append(cost(points))
        if history[-2] - history[-1] <= options.tolerance * history[-1] + 1e-12 * len(weights):
            status = Status.CONVERGED
            break
    unit = frame.unit * (1.0 if problem.weights is None else problem.weights.mean())
    info = {"iterations": len(history) - 1, "history": np.array(history) * unit}
    return Solution(aligned(given, frame.restore(points), options.enlargement), status, info)


def _zero_filled(problem: Problem) -> Problem:
    """Zhou et al.'s Δ, with no weights to tell its zeros from measurements."""
    pairs = all_pairs(problem.n)
    squared = np.nan_to_num(with_anchor_pairs(problem).squared_matrix()[tuple(pairs.T)])
    return Problem.from_pairs(problem.n, pairs, np.sqrt(squared), problem.dim)


def _zero_filled_start(problem: Problem) -> Floats:
    squared = np.nan_to_num(with_anchor_pairs(problem).squared_matrix(), copy=False)
    return onto_anchors(problem, classical_scaling(squared, problem.dim))
