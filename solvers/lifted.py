"""Completion from very few pairs, by way of extra dimensions. blocks/lifting.py has the method."""

import dataclasses

from edmbench import Handles, Problem, Solution, Status, option, register_solver
from edmbench.transforms import with_anchor_pairs

from .blocks import lifting
from .blocks.draws import fixed_stream


@dataclasses.dataclass(frozen=True, kw_only=True)
class Options:
    extra: int = option(lifting.EXTRA_DIMENSIONS, "dimensions added at the start", at_least=0)
    rounds: int = option(lifting.ROUNDS, "rounds over which they are squeezed out", at_least=1)
    max_iterations: int = option(5000, "the most steps of the last fit, without them", at_least=1)


@register_solver(Handles(weights=True, bounds="ignored"), refine=True)
def lifted(problem: Problem, options: Options) -> Solution:
    """A fit in extra dimensions that a reweighted trace squeezes out. For very few, accurate distances."""
    problem = with_anchor_pairs(problem)
    found = lifting.lift(
        problem.n,
        problem.pairs,
        problem.distances,
        problem.dim,
        fixed_stream(),
        problem.weights,
        extra=options.extra,
        rounds=options.rounds,
        final_steps=options.max_iterations,
    )
    status = Status.CONVERGED if found.converged else Status.ITERATION_LIMIT
    return Solution(found.points, status, {"iterations": found.steps, "leftover": found.leftover})
