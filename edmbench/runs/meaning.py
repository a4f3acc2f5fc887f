"""Whether two tasks ask for the same run, however each spells out its defaults."""

import dataclasses
from typing import Any

from ..errors import EdmbenchError
from ..instance import PROBLEMS
from ..registry import Registry
from ..solving import SOLVERS
from .task import Task


def instances_of(task: Task) -> Any:
    """Equal for two tasks that meet the same instances, seed for seed."""
    return _resolved(PROBLEMS, task.problem, task.problem_options)


def asks_the_same(first: Task, second: Task) -> bool:
    return first.settings() == second.settings() or _meaning(first) == _meaning(second)


def _meaning(task: Task) -> tuple[Any, ...]:
    if task.solver is None:
        return (instances_of(task),)
    refine = task.refine
    if refine is None and (solver := _entry(SOLVERS, task.solver)):
        refine = solver.refine
    return instances_of(task), _resolved(SOLVERS, task.solver, task.solver_options), refine, task.fit_scale


def _resolved(registry: Registry[Any], name: str, options: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    try:
        entry = _entry(registry, name)
        return name, dataclasses.asdict(entry.options(options)) if entry else options
    except EdmbenchError:
        return name, options


def _entry(registry: Registry[Any], name: str) -> Any:
    """None for a user's file, since a report must not run code that someone else's results name."""
    try:
        return None if name.endswith(".py") else registry.get(name)
    except EdmbenchError:
        return None
