"""Runs the tasks that a store lacks, on a pool of worker processes."""

import concurrent.futures
import contextlib
import dataclasses
import multiprocessing
import os
import signal
from collections.abc import Iterator, Sequence
from pathlib import Path

import pebble

from . import limits
from .progress import progress
from .provenance import provenance
from .record import Outcome, Record
from .task import Task
from .worker import work

DEFAULT_TIME_LIMIT = 1800.0
#: The worker's own alarm times the solver. The pool's limit also covers generating, compiling and scoring.
_GRACE = 300.0 if limits.ALARM else 30.0


@dataclasses.dataclass(frozen=True)
class Job:
    task: Task
    #: Where its record goes.
    path: Path
    time_limit: float
    label: str

    def is_done(self) -> bool:
        """A time-out stands until the limit is raised. Any other failure may pass, so it is retried."""
        record = Record.load(self.path)
        if record is not None and record.outcome is Outcome.TIMED_OUT:
            return self.time_limit <= (record.time_limit or 0)
        return record is not None and record.outcome in (Outcome.SOLVED, Outcome.SKIPPED)


def run(jobs: Sequence[Job], workers: int | None = None, memory_limit: float | None = None) -> None:
    """Leave a record for every job. `memory_limit` is in gigabytes for each worker."""
    distinct = {job.path: job for job in sorted(jobs, key=lambda job: job.time_limit)}
    waiting = [distinct[path] for path in dict.fromkeys(job.path for job in jobs)]
    waiting = [job for job in waiting if not job.is_done()]
    with progress(len(waiting), stored=len(distinct) - len(waiting)) as advance:
        if not waiting:
            return
        threads = max(job.task.threads for job in waiting)
        workers = min(workers or max(1, limits.usable_cores() // threads), len(waiting))
        memory = limits.memory_share(workers) if memory_limit is None else int(memory_limit * 1e9)
        with pool(workers, threads, memory) as processes:
            running: dict[concurrent.futures.Future[None], Job] = {
                processes.schedule(
                    work, [job.task, job.time_limit, job.path], timeout=job.time_limit + _GRACE
                ): job
                for job in waiting
            }
            for future in concurrent.futures.as_completed(running):
                if error := future.exception():
                    _record_death(running[future], error)
                advance(running[future].label)


@contextlib.contextmanager
def pool(workers: int, threads: int, memory: int) -> Iterator[pebble.ProcessPool]:
    # A child inherits its parent's start method, and cannot find the one that joblib's workers set.
    if multiprocessing.get_start_method(allow_none=True) == "loky":
        multiprocessing.set_start_method("spawn", force=True)
    # BLAS reads these once, as a worker starts.
    before = {name: os.environ[name] for name in limits.THREAD_VARIABLES if name in os.environ}
    os.environ.update(dict.fromkeys(limits.THREAD_VARIABLES, str(threads)))
    context = multiprocessing.get_context("spawn")
    processes = pebble.ProcessPool(workers, initializer=limits.confine, initargs=[memory], context=context)
    try:
        yield processes
    finally:
        processes.stop()
        processes.join()
        for name in limits.THREAD_VARIABLES:
            del os.environ[name]
        os.environ.update(before)


def _record_death(job: Job, error: BaseException) -> None:
    """The record of a run whose worker could not write one."""
    if isinstance(error, OSError) and not isinstance(error, TimeoutError | pebble.ProcessExpired):
        raise error  # The store cannot be written.
    code = getattr(error, "exitcode", None)
    if isinstance(error, TimeoutError) or (limits.ALARM and code == -limits.ALARM):
        outcome, reason = Outcome.TIMED_OUT, f"past the time limit of {job.time_limit:g} s"
    elif code is None:
        outcome, reason = Outcome.FAILED, f"{type(error).__name__}: {error}"
    elif code == -9:
        outcome, reason = Outcome.FAILED, "the worker was killed, most likely for running out of memory"
    else:
        cause = signal.strsignal(-code) if code < 0 else f"exit status {code}"
        outcome, reason = Outcome.FAILED, f"the worker crashed ({cause})"
    Record(job.task, outcome, reason, time_limit=job.time_limit, provenance=provenance()).save(job.path)
