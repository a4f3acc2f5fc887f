"""What every solver must do, as checks that run on any of them. They need no test framework."""

import dataclasses
import enum
import tempfile
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path

from ..errors import Unsupported
from ..solving import SOLVERS, SolverEntry
from ..text import one_line
from . import awkward, fieldwork, promises
from .trial import Breach, NotApplicable, Trial

CHECKS: tuple[Callable[[Trial], None], ...] = (*promises.CHECKS, *awkward.CHECKS, *fieldwork.CHECKS)


class Mark(enum.StrEnum):
    PASSED = "passed"
    FAILED = "FAILED"
    #: The solver declares that it does not take such input, or has no such option.
    NOT_APPLICABLE = "n/a"
    #: The solver's `Handles` let the input in, but it raised `Unsupported`, as it may.
    REFUSED = "refused"


@dataclasses.dataclass(frozen=True)
class Finding:
    check: str
    requirement: str
    mark: Mark
    reason: str = ""


def run_contract(solver: str) -> Iterator[Finding]:
    """The finding of each check on a solver, which is given by name or by the path of its file."""
    entry = SOLVERS.get(solver)
    SOLVERS.all()  # Refusals name other solvers, and a broken plug-in is no fault of this one.
    with tempfile.TemporaryDirectory() as folder:
        trial = Trial(entry, Path(folder))
        for check in CHECKS:
            yield Finding(check.__name__, check.__doc__ or "", *_attempt(check, trial))


def _attempt(check: Callable[[Trial], None], trial: Trial) -> tuple[Mark, str]:
    try:
        check(trial)
    except NotApplicable as reason:
        return Mark.NOT_APPLICABLE, str(reason)
    except Unsupported as reason:
        return Mark.REFUSED, one_line(reason)
    except Breach as breach:
        return Mark.FAILED, str(breach)
    except Exception as error:
        return Mark.FAILED, one_line(f"{type(error).__name__}: {error}{_place(error, trial.entry)}")
    return Mark.PASSED, ""


def _place(error: Exception, entry: SolverEntry) -> str:
    """The last line of the solver's own file on the way to the error."""
    lines = [
        frame.lineno
        for frame in traceback.extract_tb(error.__traceback__)
        if Path(frame.filename) == entry.file
    ]
    return f" ({entry.file.name}, line {lines[-1]})" if lines else ""
