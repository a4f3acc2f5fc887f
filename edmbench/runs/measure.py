"""The part of a run that decides its numbers. Every record's key covers this file and its imports."""

import contextlib
import numbers

from ..instance import Instance
from ..scoring import score
from ..solution import Solution
from ..solving import solve
from .task import Task


def measure(
    task: Task, instance: Instance, deadline: contextlib.AbstractContextManager[None]
) -> tuple[Solution, dict[str, float]]:
    assert task.solver is not None
    with deadline:
        solution = solve(
            instance.problem,
            task.solver,
            refine=task.refine,
            largest_component=task.largest_component,
            **task.solver_options,
        )
    reported = {
        str(name): float(value) for name, value in solution.info.items() if isinstance(value, numbers.Real)
    }
    # Scores come last, so that no solver can report its own.
    for name in ("rmsd", "rrmsd", "cover"):
        reported.pop(name, None)
    return solution, reported | score(instance, solution, fit_scale=task.fit_scale)
