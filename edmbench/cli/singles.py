"""Runs of one solver on one problem, alone or as the points of a sweep."""

import dataclasses
from pathlib import Path
from typing import Any

from ..errors import EdmbenchError
from ..experiment.selection import Selection
from ..instance import PROBLEMS
from ..runs.keys import Keys, input_files
from ..runs.record import Outcome, Record
from ..runs.rows import run_row
from ..runs.runner import DEFAULT_TIME_LIMIT, Job
from ..runs.store import Store
from ..runs.task import Task
from ..single import write_runs, write_single
from ..single.folder import RESULTS_DIR_FILES, require_safe
from ..solving import SOLVERS
from ..text import number
from . import display
from .overrides import NAME

_SHOWN = ("rmsd", "rrmsd", "stress", "time")


@dataclasses.dataclass(frozen=True)
class Single:
    job: Job
    root: Path
    #: Empty unless it is one of several.
    swept: str

    @property
    def folder(self) -> Path:
        return self.root / "sweep" / self.swept if self.swept else self.root


def plan(config: dict[str, Any], selection: Selection, root: Path, swept: str, keys: Keys) -> list[Single]:
    problem, solver = dict(config["problem"]), dict(config["solver"])
    task = Task(
        problem.pop(NAME),
        problem,
        solver.pop(NAME),
        solver,
        refine=selection.refine,
        largest_component=selection.largest_component,
        threads=selection.threads,
    )
    key, inputs = keys.of(task), input_files(task)
    seeds = range(selection.seed, selection.seed + (selection.instances or 1))
    planned = []
    for seed in seeds:
        name = ",".join(filter(None, [swept, f"seed={seed}" * (len(seeds) > 1)]))
        limit = selection.time_limit or DEFAULT_TIME_LIMIT
        job = Job(dataclasses.replace(task, seed=seed), Store(root).path(key, seed), limit, name)
        planned.append(Single(job, root, name))
        require_safe(root, inputs, ["runs.csv"], claimed=RESULTS_DIR_FILES)
        require_safe(planned[-1].folder, inputs, claimed=RESULTS_DIR_FILES)
    return planned


def finish(singles: list[Single]) -> int:
    """Write and show the results, and give the exit status."""
    if len(singles) == 1 and not singles[0].swept:
        return _finish_alone(singles[0])
    rows, status = [], 0
    for single in singles:
        record, row = _load(single)
        if record.solved:
            write_single(record, single.folder)
        write_runs(single.folder, [row])
        rows.append(row)
        status |= record.outcome not in (Outcome.SOLVED, Outcome.SKIPPED)
    if len(singles) > 1:
        write_runs(singles[0].root, rows)
    if rows:
        lines = [
            [row["case"], row["status"] or row["outcome"]]
            + [number(row[name]) if name in row else "" for name in _SHOWN]
            for row in rows
        ]
        display.show_list(["run", "status", *_SHOWN], lines)
        for row in rows:
            if row["reason"]:
                display.say(f"{row['case']}: {row['reason']}", "yellow")
        display.say(f"Written to {singles[0].root}")
    return status


def _finish_alone(single: Single) -> int:
    record, row = _load(single)
    if record.outcome in (Outcome.SKIPPED, Outcome.NO_DATA, Outcome.BAD_INPUT):
        raise EdmbenchError(record.reason)
    write_runs(single.folder, [row])
    if not record.solved:
        display.complain(f"{record.traceback}error: {row['solver']} {record.outcome.value}: {record.reason}")
        return 1
    for line in write_single(record, single.folder):
        display.say(line)
    display.say(f"Written to {single.folder}")
    return 0


def _load(single: Single) -> tuple[Record, dict[str, Any]]:
    task = single.job.task
    record = Record.load(single.job.path)
    assert record is not None
    assert task.solver is not None
    # An earlier run may have read the same data from a path that is gone.
    record.task = task
    problem, solver = PROBLEMS.get(task.problem).name, SOLVERS.get(task.solver).name
    return record, run_row(record, case=single.swept or problem, problem=problem, solver=solver)
