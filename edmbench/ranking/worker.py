"""What happens in a worker process. It is sent problems alone, so no truth is within a solver's reach."""

import contextlib
import dataclasses
import io
import warnings
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist

from .. import packages
from ..arrays import Floats
from ..errors import EdmbenchError
from ..measurements import all_pairs
from ..problem import Problem
from ..runs.provenance import provenance
from ..solving import SOLVERS, solve
from ..text import one_line
from .results import Outcome
from .timing import Allowance, machine_speed

#: Two answers differ if a point moves by more than this in the unit square.
_MOVED = 1e-9


@dataclasses.dataclass(frozen=True)
class Contender:
    #: A name, or the absolute path of a file.
    reference: str
    options: dict[str, Any] = dataclasses.field(default_factory=dict)

    def points(self, problem: Problem) -> Floats:
        with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
            return solve(problem, self.reference, **self.options).points


@dataclasses.dataclass(frozen=True)
class Attempt:
    outcome: Outcome
    reason: str = ""
    points: Floats | None = None
    #: CPU seconds on this machine.
    time: float = np.nan


_warmed_up: set[str] = set()


def describe_machine() -> dict[str, Any]:
    return provenance() | {"speed": float(f"{machine_speed():.3g}")}


def attempt(contender: Contender, problem: Problem, limit: float) -> Attempt:
    _warm_up(contender, limit)
    allowance = Allowance(limit)
    try:
        with allowance.running():
            points = contender.points(problem)
    except EdmbenchError as error:
        return Attempt(Outcome.REFUSED, one_line(error))
    except (Exception, SystemExit) as error:
        return Attempt(Outcome.FAILED, one_line(f"{type(error).__name__}: {error}"))
    if allowance.spent > limit:
        return Attempt(Outcome.TIMED_OUT)
    return Attempt(Outcome.SOLVED, points=points, time=allowance.spent)


def _warm_up(contender: Contender, limit: float) -> None:
    """Imports, and whatever else a first call pays for, should not count against the first instance."""
    if contender.reference in _warmed_up:
        return
    _warmed_up.add(contender.reference)
    with contextlib.suppress(Exception, SystemExit), contextlib.redirect_stdout(io.StringIO()):
        entry = SOLVERS.get(contender.reference)
        packages.load(entry.needs, entry.name)
        with Allowance(limit).running():
            contender.points(_small_network(12, reach=None))


def uses_radio_range(contender: Contender, limit: float) -> bool:
    """No solver declares this, so it is tried on one network with the range and without."""
    _warm_up(contender, limit)
    told = _small_network(30, reach=0.35)
    with contextlib.suppress(Exception, SystemExit), Allowance(limit).running():
        moves = contender.points(told) - contender.points(dataclasses.replace(told, radio_range=None))
        return bool(np.abs(moves).max() > _MOVED)
    return False


def _small_network(n: int, reach: float | None) -> Problem:
    """Noisy enough that a plain fit would put some unmeasured pair within reach."""
    rng = np.random.default_rng(0)
    points = rng.random((n, 2))
    lengths = pdist(points)
    near = lengths < (reach or np.inf)
    distances = (lengths * rng.lognormal(0, 0.2, len(lengths)))[near]
    anchors = dict(enumerate(points[:4]))
    return Problem.from_pairs(n, all_pairs(n)[near], distances, anchors=anchors, radio_range=reach)
