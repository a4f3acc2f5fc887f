"""One task, start to finish, inside a worker process."""

import traceback
import warnings
from contextlib import AbstractContextManager
from pathlib import Path

from threadpoolctl import threadpool_limits

from ..errors import EdmbenchError, NoData, Unsupported
from ..instance import Instance
from ..text import one_line
from . import limits
from .measure import measure
from .narration import STAGES
from .provenance import provenance
from .record import Outcome, Record
from .task import Task


def work(task: Task, time_limit: float, path: Path) -> None:
    """The worker stores the record itself, so that a finished run outlives a killed command."""
    record, _ = attempt(task, limits.deadline(time_limit))
    record.time_limit, record.provenance = time_limit, provenance()
    record.save(path)


def attempt(task: Task, deadline: AbstractContextManager[None]) -> tuple[Record, Instance | None]:
    """The record, whatever the outcome, and the instance if it could be made."""
    record, instance = Record(task, Outcome.SOLVED), None
    with warnings.catch_warnings(record=True) as caught, threadpool_limits(task.threads):
        warnings.simplefilter("default", UserWarning)
        try:
            STAGES.info("reading")
            instance = record.instance()
            STAGES.info("solving for %s points", f"{instance.problem.n:,}")
            _fill(record, instance, deadline)
        except (Exception, SystemExit) as error:
            record.outcome, record.reason = _diagnose(error)
            record.traceback = traceback.format_exc() if record.outcome is Outcome.FAILED else ""
    record.warnings = list(dict.fromkeys(one_line(warning.message) for warning in caught))
    return record, instance


def _fill(record: Record, instance: Instance, deadline: AbstractContextManager[None]) -> None:
    record.stand_in = instance.stand_in
    record.metrics = _sizes(instance)
    if record.task.solver is None:
        from .measure_bound import measure_bound

        record.metrics |= measure_bound(instance)
    else:
        solution, metrics = measure(record.task, instance, deadline)
        record.metrics = metrics | record.metrics
        record.keep(solution, instance.truth)


def _sizes(instance: Instance) -> dict[str, float]:
    problem = instance.problem
    sizes: dict[str, float] = {"n": problem.n, "anchors": len(problem.anchor_indices)}
    if problem.features is None:
        sizes["pairs"] = len(problem.pairs)
    if problem.radio_range is not None:
        sizes["radio_range"] = problem.radio_range
    return sizes


def _diagnose(error: BaseException) -> tuple[Outcome, str]:
    for kind, outcome in (
        (Unsupported, Outcome.SKIPPED),
        (NoData, Outcome.NO_DATA),
        (EdmbenchError, Outcome.BAD_INPUT),
    ):
        if isinstance(error, kind):
            return outcome, one_line(error)
    if isinstance(error, MemoryError):
        return Outcome.FAILED, "out of memory; raise memory_limit or lower workers"
    return Outcome.FAILED, one_line(f"{type(error).__name__}: {error}")
