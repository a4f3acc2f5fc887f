"""The key of a task: a hash of all that decides its result, the seed aside."""

import dataclasses
import hashlib
import json
from pathlib import Path
from typing import Any

from .. import data, packages
from ..instance import PROBLEMS
from ..registry import Entry
from ..solving import SOLVERS
from .fingerprint import source_files
from .task import Task

_HERE = Path(__file__).parent


class Keys:
    """Checks tasks and gives their keys. One instance reads each file once."""

    def __init__(self) -> None:
        self._checksums: dict[Path, str] = {}

    def of(self, task: Task) -> str:
        """Raises EdmbenchError for a bad name or option, and NoData if a data file is lacking."""
        problem = PROBLEMS.get(task.problem)
        described: dict[str, Any] = {
            "problem": self._describe(problem, task.problem_options),
            "threads": task.threads,
        }
        if task.solver is None:
            described["bound"] = self._sources(_HERE / "measure_bound.py", "edmbench")
        else:
            solver = SOLVERS.get(task.solver)
            described |= {
                "solver": self._describe(solver, task.solver_options),
                "core": self._sources(_HERE / "measure.py", "edmbench"),
                "refine": solver.refine if task.refine is None else task.refine,
                "largest_component": task.largest_component,
                "fit_scale": task.fit_scale,
            }
            # A run that was skipped for lack of a package is made again once that is installed.
            if solver.needs:
                described["packages"] = packages.versions(solver.needs)
        described["data"] = [self._checksum(path) for path in input_files(task)]
        return hashlib.sha256(json.dumps(described, sort_keys=True, default=repr).encode()).hexdigest()[:24]

    def fingerprint(self, task: Task) -> str:
        """A hash of the source files alone: those of the problem, the solver and the scoring."""
        sources = self._sources_of(PROBLEMS.get(task.problem))
        if task.solver is None:
            sources += self._sources(_HERE / "measure_bound.py", "edmbench")
        else:
            sources += self._sources_of(SOLVERS.get(task.solver))
            sources += self._sources(_HERE / "measure.py", "edmbench")
        return hashlib.sha256(" ".join(sorted(set(sources))).encode()).hexdigest()[:12]

    def _describe(self, entry: Entry, options: dict[str, Any]) -> list[Any]:
        return [entry.name, dataclasses.asdict(entry.options(options)), self._sources_of(entry)]

    def _sources_of(self, entry: Entry) -> list[str]:
        return self._sources(entry.file, entry.function.__module__.partition(".")[0])

    def _sources(self, file: Path, package: str) -> list[str]:
        # Contents alone, so that a checkout, a wheel and another machine agree.
        return sorted(map(self._checksum, source_files(file, package)))

    def _checksum(self, path: Path) -> str:
        if path not in self._checksums:
            # The problem itself says best what is wrong with a path that is no file.
            self._checksums[path] = data.checksum(path) if path.is_file() else "absent"
        return self._checksums[path]


def input_files(task: Task) -> list[Path]:
    """The data files that the task's problem reads, downloaded if need be."""
    problem = PROBLEMS.get(task.problem)
    files = problem.files(problem.options(task.problem_options)) if problem.files else ()
    return [Path(file).expanduser() for file in files]
