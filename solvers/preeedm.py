"""PREEEDM: Zhou, Xiu & Qi (2020), Algorithm 1, with the penalty and stopping rule of Section 6.1.

It minimises Σ w|√D − δ| + ρ·g(D) over a box. Each step projects D onto the matrices that embed in `dim`
dimensions (`blocks/majorisation.py`), and then moves each entry by `dcroot` (`blocks/cubic.py`).
"""

import dataclasses
import math

from edmbench import Problem, Solution, Status, option, register_solver

from .blocks.alignment import ENLARGEMENT_DOC, Enlargement
from .blocks.cubic import absolute_step
from .blocks.majorisation import HANDLES, Iterate, Loss, Progress, majorise, stalled

LOSS = Loss(power=1, step=absolute_step)
#: As in the authors' program, this many steps are always taken, and ρ adapts faster during them.
WARM_UP = 5
#: If this multiple of ρ₀ does not bring D into `dim` dimensions, the box forbids it.
MAX_GROWTH = 1e20


@dataclasses.dataclass(frozen=True)
class Options:
    tolerance: float = option(1e-2, "Ktol, the share of ‖JDJ‖² that may lie outside dim dimensions", above=0)
    max_iterations: int = option(2000, "majorisation steps at most", at_least=1)
    enlargement: Enlargement = option("centroid", ENLARGEMENT_DOC)


@register_solver(HANDLES, refine=True)
def preeedm(problem: Problem, options: Options) -> Solution:
    """Robust embedding: the ℓ1 misfit of distances, by majorising a penalty on their matrix."""
    iterate = Iterate(problem, LOSS)
    kappa = 2 * len(iterate.problem.pairs)
    first_rho = kappa * float(iterate.problem.distances.max() or 1.0) / problem.n**1.5
    ftol, ktol = math.log(kappa) * 1e-4, options.tolerance

    def next_rho(history: list[Progress]) -> float | Status:
        before, now = history[-2:]
        rho, kprog, steps = now.rho, now.kprog, len(history) - 1
        fprog = (before.objective(rho) - now.objective(rho)) / (1 + rho + before.objective(rho))  # (57)
        if steps >= WARM_UP and fprog <= ftol and kprog <= ktol:
            return Status.CONVERGED
        # The printed rule may change ρ at every step. The authors' program waits, and is more accurate.
        if steps > WARM_UP and not stalled(history):
            return rho
        if kprog > ktol and fprog <= 0.2 * ftol:
            return 1.25 * rho if rho < MAX_GROWTH * first_rho else Status.STALLED
        if fprog > ftol and kprog <= 0.2 * ktol:
            return (0.5 if steps <= WARM_UP else 0.75) * rho
        return rho

    return majorise(iterate, first_rho, next_rho, options.max_iterations, options.enlargement)
