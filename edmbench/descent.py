"""The papers' own refinement: steepest descent on the stress, after Biswas et al. (2006, Section V).

It minimises what `refinement.py` does, but often ends far short of the minimum, and the published refined
RMSDs show where. The constants are those of the routine in Zhou, Xiu & Qi's (2020) program.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .problem import Problem
from .refinement import stress_and_gradient
from .transforms import anchor_mask

MAX_STEPS = 500
#: A step is the longest of these multiples of the gradient that does not raise the cost.
LENGTHS = 0.1 * 0.5 ** np.arange(20)
#: Stop once a step gains less than this share of 1 + cost, in the problem's own units.
TOLERANCE = 1e-9
#: From this many free points on, the looser tolerance holds.
LARGE, LOOSE_TOLERANCE = 1000, 1e-7


class _Place(NamedTuple):
    points: Floats
    cost: float
    gradient: Floats


def descend(problem: Problem, points: Floats) -> Floats:
    """The points after at most MAX_STEPS steps. Their anchors must be in place already."""
    free = np.repeat(~anchor_mask(problem)[:, None], points.shape[1], axis=1)
    if len(problem.partial_indices):
        free[problem.partial_indices] = np.isnan(problem.partial_points)
    tolerance = LOOSE_TOLERANCE if problem.n - len(problem.anchor_indices) >= LARGE else TOLERANCE
    mean_weight = 1.0 if problem.weights is None else float(problem.weights.mean())

    def place(at: Floats) -> _Place:
        cost, gradient = stress_and_gradient(problem, at)
        return _Place(at, cost / mean_weight, gradient * (free / mean_weight))

    def step(start: _Place, rung: int) -> _Place | None:
        end = place(start.points - LENGTHS[rung] * start.gradient)
        return end if end.cost <= start.cost else None

    here, rung = place(points), 0
    for _ in range(MAX_STEPS):
        # Searching from the last step's length, and not from the longest, saves most of the work.
        there = step(here, rung)
        while there and rung and (farther := step(here, rung - 1)):
            there, rung = farther, rung - 1
        while not there and rung + 1 < len(LENGTHS):
            rung += 1
            there = step(here, rung)
        if not there:
            break
        gain, here = (here.cost - there.cost) / (1 + here.cost), there
        if gain < tolerance:
            break
    return here.points
