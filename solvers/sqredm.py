"""SQREDM, the least-squares forerunner of PREEEDM: reference [56] of Zhou, Xiu & Qi (2020).

It minimises Σ w(√D − δ)² + ρ·g(D) over a box, on the loop of `blocks/majorisation.py`. The fixed penalty
and the stopping rule are those of the authors' program.
"""

import dataclasses
import math

from edmbench import Problem, Solution, Status, option, register_solver

from .blocks.cubic import squared_step
from .blocks.majorisation import HANDLES, Iterate, Loss, Progress, majorise, stalled

LOSS = Loss(power=2, step=squared_step)


@dataclasses.dataclass(frozen=True)
class Options:
    tolerance: float = option(1e-3, "Ktol, the share of ‖JDJ‖² that may lie outside dim dimensions", above=0)
    max_iterations: int = option(2000, "majorisation steps at most", at_least=1)


@register_solver(HANDLES, refine=True)
def sqredm(problem: Problem, options: Options) -> Solution:
    """The squared misfit of distances, by majorising a penalty on their matrix."""
    rho, ftol = math.sqrt(problem.n), 5e-4 * math.sqrt(problem.n)

    def next_rho(history: list[Progress]) -> float | Status:
        before, now = (progress.objective(rho) for progress in history[-2:])
        settled = history[-1].kprog < options.tolerance or stalled(history)
        return Status.CONVERGED if settled and abs(before - now) / (rho + before) < ftol else rho

    return majorise(Iterate(problem, LOSS), rho, next_rho, options.max_iterations, "centroid")
