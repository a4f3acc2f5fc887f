"""The registry of problems. An instance is a problem with what only the scoring may know."""

import dataclasses
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from .arrays import Floats
from .errors import EdmbenchError
from .problem import Problem
from .registry import Entry, Registry
from .solution import Solution
from .validation import as_count, as_floats


@dataclasses.dataclass(frozen=True, eq=False)
class Instance:
    problem: Problem
    #: The true positions, if they are known. A row of NaN leaves that point out of the scores.
    truth: Floats | None = None
    _: dataclasses.KW_ONLY
    #: If other data stands in for the data that was asked for, how it differs.
    stand_in: str | None = None
    #: What figures need besides the points (classes, colours): numbers, text, lists and arrays.
    info: dict[str, Any] = dataclasses.field(default_factory=dict)
    #: Further measures of a solution that suit this family.
    extra_scores: Callable[[Solution], dict[str, float]] | None = None
    #: The Fisher information that a measurement holds about its true distance, given those distances.
    information: Callable[[Floats], Floats] | None = None

    def __post_init__(self) -> None:
        if self.truth is not None:
            truth = as_floats(self.truth, "the truth")
            if truth.ndim != 2 or len(truth) != self.problem.n:
                raise EdmbenchError(f"the truth has shape {truth.shape}; give one row for each point")
            object.__setattr__(self, "truth", truth)


Generator = TypeVar("Generator", bound=Callable[..., Instance])


@dataclasses.dataclass(frozen=True)
class ProblemEntry(Entry):
    files: Callable[[Any], Sequence[Path | str]] | None


PROBLEMS: Registry[ProblemEntry] = Registry(
    "problem",
    "edmbench.problems",
    reserved="cities comparative file gaussian helix latency lattice molecule nmr shape snla snlb word",
)


def register_problem(
    *, files: Callable[[Any], Sequence[Path | str]] | None = None
) -> Callable[[Generator], Generator]:
    """Make `function(rng[, options]) -> Instance` a problem of its own name.

    `files(options)` gives the data files that it reads, so that stored runs follow their content.
    """

    def register(function: Generator) -> Generator:
        PROBLEMS.add(ProblemEntry(function, files))
        return function

    return register


def generate(problem: str, seed: int = 0, **options: Any) -> Instance:
    """The instance of a problem, given by name or by the path of its file, for this seed and options."""
    entry = PROBLEMS.get(problem)
    instance = entry.call(np.random.default_rng(as_count(seed, "seed", 0)), entry.options(options))
    if not isinstance(instance, Instance):
        raise TypeError(f"{entry.name} must return an edmbench.Instance")
    return instance
