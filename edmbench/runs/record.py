"""What a run leaves behind: one .npz file with a JSON header and arrays, and nothing pickled."""

import dataclasses
import enum
import json
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import EdmbenchError
from ..instance import Instance, generate
from ..solution import Solution, Status
from ..writing import replacing
from .task import Task

FORMAT = 1
_ARRAY = "__array__"
_DAMAGE = (OSError, EOFError, KeyError, ValueError, zipfile.BadZipFile)


class Outcome(enum.Enum):
    SOLVED = "solved"
    #: The solver does not take this problem.
    SKIPPED = "skipped"
    NO_DATA = "no data"
    #: The problem or the solver refused its input.
    BAD_INPUT = "bad input"
    TIMED_OUT = "timed out"
    FAILED = "failed"


class NoCoordinates(Exception):
    """The record has its metrics alone, as when it was read from runs.csv."""


@dataclasses.dataclass(eq=False)
class Record:
    task: Task
    outcome: Outcome
    reason: str = ""
    #: The solver's `Status`, as text.
    status: str = ""
    #: The scores, the problem's sizes and the numbers among the solver's `info`.
    metrics: dict[str, float] = dataclasses.field(default_factory=dict)
    stand_in: str | None = None
    warnings: list[str] = dataclasses.field(default_factory=list)
    traceback: str = ""
    time_limit: float | None = None
    provenance: dict[str, Any] = dataclasses.field(default_factory=dict)
    #: The points and the like, or the file that holds them: tables need the header alone.
    _content: dict[str, Any] | Path | None = dataclasses.field(default_factory=dict, repr=False)

    @property
    def solved(self) -> bool:
        return self.outcome is Outcome.SOLVED

    @property
    def truth(self) -> Floats | None:
        return self._loaded().get("truth")

    def solution(self) -> Solution:
        content = self._loaded()
        return Solution(
            content["points"],
            Status(self.status),
            content["info"],
            unrefined_points=content["unrefined_points"],
            time=self.metrics["time"],
            refine_time=self.metrics["refine_time"],
        )

    def instance(self) -> Instance:
        """The instance, generated again: a record does not hold the distances."""
        return generate(self.task.problem, self.task.seed, **self.task.problem_options)

    def keep(self, solution: Solution, truth: Floats | None) -> None:
        self.status = solution.status.value
        # An n×n array for each run would fill the disk.
        n = len(solution.points)
        info = {
            name: value
            for name, value in solution.info.items()
            if n <= 100 or getattr(value, "shape", None) != (n, n)
        }
        self._content = {
            "points": solution.points,
            "unrefined_points": solution.unrefined_points,
            "info": info,
            "truth": truth,
        }

    def save(self, path: Path) -> None:
        arrays: dict[str, Any] = {}
        header = {name: value for name, value in vars(self).items() if name != "_content"}
        header |= {"format": FORMAT, "task": vars(self.task), "outcome": self.outcome.value}
        documents = {"header": json.dumps(header), "content": json.dumps(_encode(self._loaded(), arrays))}
        arrays |= {name: np.frombuffer(text.encode(), np.uint8) for name, text in documents.items()}
        with replacing(path, "wb") as stream:
            np.savez(stream, **arrays)

    @classmethod
    def load(cls, path: Path) -> "Record | None":
        """None if the file is absent or damaged, so that the run is made again."""
        try:
            with path.open("rb") as stream, np.load(stream, allow_pickle=False) as archive:
                header = json.loads(archive["header"].tobytes())
        except _DAMAGE:
            return None
        require_known_format(header.pop("format"), FORMAT, path)
        header |= {"task": Task(**header["task"]), "outcome": Outcome(header["outcome"])}
        return cls(**header, _content=path)

    def _loaded(self) -> dict[str, Any]:
        if isinstance(self._content, dict):
            return self._content
        if self._content is None:
            raise NoCoordinates("it needs coordinates, which runs.csv does not hold")
        try:
            with np.load(self._content, allow_pickle=False) as archive:
                return json.loads(
                    archive["content"].tobytes(),
                    object_hook=lambda found: archive[found[_ARRAY]] if _ARRAY in found else found,
                )
        except _DAMAGE:
            raise NoCoordinates(f"{self._content} is damaged; delete it and run again") from None


def require_known_format(found: int, newest: int, path: Path) -> None:
    if found > newest:
        raise EdmbenchError(f"{path} has format {found} and this release reads {newest}; upgrade edmbench")


def _encode(value: Any, arrays: dict[str, Any]) -> Any:
    """The value as JSON can hold it, with its arrays moved to `arrays`."""
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        name = f"array{len(arrays)}"
        arrays[name] = value
        return {_ARRAY: name}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _encode(item, arrays) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_encode(item, arrays) for item in value]
    return value if isinstance(value, str | int | float | None) else repr(value)
