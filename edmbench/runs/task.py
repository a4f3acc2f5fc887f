"""One run, in plain values that travel to a worker process and into its record."""

import dataclasses
from typing import Any, Literal


@dataclasses.dataclass(frozen=True)
class Task:
    #: Problems and solvers are given by name or by the absolute path of their file.
    problem: str
    problem_options: dict[str, Any]
    #: None asks for the instance's Cramér–Rao bound in place of a solution.
    solver: str | None
    solver_options: dict[str, Any] = dataclasses.field(default_factory=dict)
    seed: int = 0
    refine: bool | Literal["descent"] | None = None
    largest_component: bool = False
    fit_scale: bool = False
    threads: int = 1
