"""One run, in plain values that travel to a worker process and into its record."""

import dataclasses
import hashlib
import json
from pathlib import PurePath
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

    def settings(self) -> str:
        """A short hash of what an experiment's file decides of this run."""
        problem, solver = (PurePath(name or "").name for name in (self.problem, self.solver))
        stated = [problem, self.problem_options, solver, self.solver_options, self.refine, self.fit_scale]
        return hashlib.sha256(json.dumps(stated, sort_keys=True, default=repr).encode()).hexdigest()[:8]
