"""Running a solver on instances, each on one thread and within the time limit."""

import concurrent.futures
import contextlib
import functools
import hashlib
import math
import signal
from collections.abc import Callable, Iterator
from typing import Any

import pebble

from .. import packages
from ..instance import Instance
from ..runs import limits, runner
from ..runs.fingerprint import source_files
from ..scoring import score
from ..solution import Solution
from ..solving import SOLVERS, SolverEntry
from . import worker
from .results import Entrant, Item, Outcome, Run
from .timing import CPU_ALARM, OUT_OF_TIME
from .worker import Attempt, Contender

#: Wall seconds after which a worker that its own limit could not end is ended from outside.
_BACKSTOP = 900.0
#: What a solver may declare in its `Handles` that it uses, in the words of the tables.
_DECLARED = {
    "bounds": "bounds",
    "bounds_only": "bounds alone",
    "weights": "weights",
    "sigma": "sigma",
    "readings": "readings",
    "partial_anchors": "partly known points",
}


class Arena:
    """A pool of workers on this machine. `open_arena` gives one."""

    def __init__(self, pool: pebble.ProcessPool) -> None:
        self._pool = pool
        self._uses_range: dict[str, bool] = {}

    @functools.cached_property
    def _machine(self) -> dict[str, Any]:
        return self._pool.schedule(worker.describe_machine).result()

    def enter(
        self,
        contender: Contender,
        instances: list[tuple[Item, Instance]],
        limit: float,
        advance: Callable[[str], None],
    ) -> Entrant:
        """The contender's runs, with `limit` standard seconds for each."""
        entry, speed = SOLVERS.get(contender.reference), self._machine["speed"]
        futures: list[concurrent.futures.Future[Attempt]] = [
            self._pool.schedule(
                worker.attempt, [contender, instance.problem, limit / speed], timeout=_BACKSTOP
            )
            for _, instance in instances
        ]
        labels = {future: item.case for future, (item, _) in zip(futures, instances, strict=True)}
        for future in concurrent.futures.as_completed(futures):
            advance(f"{entry.name} on {labels[future]}")
        runs = [
            _scored(_attempt_of(future), item, instance, speed)
            for future, (item, instance) in zip(futures, instances, strict=True)
        ]
        versions = self._machine["versions"] | packages.versions(entry.needs)
        made = self._machine | {"code": _code(entry), "options": contender.options, "versions": versions}
        uses = ["radio range"] * self._uses_radio_range(contender, limit / speed)
        uses += [word for name, word in _DECLARED.items() if getattr(entry.handles, name) is True]
        return Entrant(runs, uses, made)

    def _uses_radio_range(self, contender: Contender, limit: float) -> bool:
        if contender.reference not in self._uses_range:
            probe = self._pool.schedule(worker.uses_radio_range, [contender, limit], timeout=_BACKSTOP)
            self._uses_range[contender.reference] = not probe.exception() and probe.result()
        return self._uses_range[contender.reference]


@contextlib.contextmanager
def open_arena(workers: int | None) -> Iterator[Arena]:
    workers = workers or limits.usable_cores()
    with runner.pool(workers, 1, limits.memory_share(workers)) as pool:
        yield Arena(pool)


def _attempt_of(future: concurrent.futures.Future[Attempt]) -> Attempt:
    if (error := future.exception()) is None:
        return future.result()
    code = getattr(error, "exitcode", None)
    if isinstance(error, TimeoutError) or code == OUT_OF_TIME or (CPU_ALARM and code == -CPU_ALARM):
        return Attempt(Outcome.TIMED_OUT)
    if code is None:
        return Attempt(Outcome.FAILED, f"{type(error).__name__}: {error}")
    cause = signal.strsignal(-code) if code < 0 else f"exit status {code}"
    return Attempt(Outcome.FAILED, f"the worker crashed ({cause})")


def _scored(attempt: Attempt, item: Item, instance: Instance, speed: float) -> Run:
    if attempt.points is None:
        return Run(attempt.outcome, reason=attempt.reason)
    # More dimensions than were asked for would buy a lower stress.
    if (dim := attempt.points.shape[1]) > instance.problem.dim:
        return Run(Outcome.FAILED, reason=f"answered in {dim} dimensions, not {instance.problem.dim}")
    scores = score(instance, Solution(attempt.points))
    error = 1 - scores["placed"] if item.measure == "misplaced" else scores[item.measure]
    if not math.isfinite(error):
        return Run(Outcome.FAILED, reason=f"its {item.measure} is not finite")
    return Run(Outcome.SOLVED, float(f"{error:.6g}"), float(f"{attempt.time * speed:.3g}"))


def _code(entry: SolverEntry) -> str:
    """A checksum of the solver's source and all that it imports, which an installed copy has too."""
    files = source_files(entry.file, entry.function.__module__.partition(".")[0])
    digests = sorted(hashlib.sha256(file.read_bytes()).digest() for file in files)
    return hashlib.sha256(b"".join(digests)).hexdigest()[:12]
