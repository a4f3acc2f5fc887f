"""The records of one experiment, as tables and figures read them."""

import dataclasses
import math
import statistics
from collections.abc import Callable, Mapping
from pathlib import Path

from ..runs.meaning import asks_the_same
from ..runs.record import Outcome, Record
from ..runs.task import Task
from .definition import Case, Column, Experiment
from .plan import Cell, Plan, task_of
from .selection import Selection


@dataclasses.dataclass(frozen=True)
class Estimate:
    """A mean over `count` instances. The standard error of one instance is NaN."""

    mean: float = math.nan
    stderr: float = math.nan
    count: int = 0


class Results:
    """Cases and columns may be given as objects, or by their label and name."""

    def __init__(
        self,
        plan: Plan,
        load: Callable[[str, int], Record | None],
        folders: Mapping[tuple[str, str], Path] | None = None,
    ) -> None:
        self.plan = plan
        #: By case and column, the folder of each cell that was read from a runs.csv.
        self.folders = dict(folders or {})
        self.experiment: Experiment = plan.experiment
        self.cases: tuple[Case, ...] = plan.experiment.cases
        self.columns: tuple[Column, ...] = plan.experiment.columns
        self._cells = {(cell.case, cell.column): cell for cell in plan.cells}
        self._records = {
            place: [record for seed in cell.seeds if cell.key and (record := load(cell.key, seed))]
            for place, cell in self._cells.items()
        }

    def cell(self, case: Case | str, column: Column | str) -> Cell | None:
        """None if the experiment does not run this solver on this case."""
        return self._cells.get(_place(case, column))

    def attempts(self, case: Case | str, column: Column | str) -> list[Record]:
        """Every stored run of a cell, in the order of the seeds."""
        return self._records.get(_place(case, column), [])

    def records(self, case: Case | str, column: Column | str) -> list[Record]:
        """The runs of a cell that gave a solution."""
        return [record for record in self.attempts(case, column) if record.solved]

    def first(self, case: Case | str, column: Column | str) -> Record | None:
        return next(iter(self.records(case, column)), None)

    def values(self, case: Case | str, column: Column | str, metric: str) -> dict[int, float]:
        """By seed, for comparing two solvers on the instances that both solved."""
        found = {
            record.task.seed: record.metrics.get(metric, math.nan) for record in self.records(case, column)
        }
        return {seed: value for seed, value in found.items() if not math.isnan(value)}

    def is_as_stated(self, case: Case, column: Column) -> bool:
        """False if the cell's runs had other options than the experiment gives it."""
        stated = self.stated_task(case, column).settings()
        return all(self.settings(case, column, run) in (stated, None) for run in self.attempts(case, column))

    def stated_task(self, case: Case, column: Column) -> Task:
        return task_of(self.experiment, case, column, Selection())

    def settings(self, case: Case, column: Column, record: Record) -> str | None:
        """The hash of a run's options. A run from runs.csv has it in its provenance, if anywhere."""
        if "settings" in record.provenance:
            return record.provenance["settings"]
        # Another experiment may have made this run, and spelled its options otherwise.
        stated = self.stated_task(case, column)
        return (stated if asks_the_same(stated, record.task) else record.task).settings()

    def estimate(self, case: Case | str, column: Column | str, metric: str) -> Estimate:
        return estimate([record.metrics.get(metric, math.nan) for record in self.records(case, column)])

    def description(self, case: Case, metric: str) -> Estimate:
        """A measure of the instances themselves, from whichever solver met each."""
        by_seed = {
            record.task.seed: record.metrics[metric]
            for column in self.columns
            for record in self.attempts(case, column)
            if metric in record.metrics
        }
        return estimate(list(by_seed.values()))

    def stand_in(self, case: Case | str) -> str | None:
        notes = (record.stand_in for column in self.columns for record in self.attempts(case, column))
        return next(filter(None, notes), None)

    def lacking(self, case: Case | str) -> str | None:
        """Why there is no data for this case, and how to supply it."""
        for column in self.columns:
            if (cell := self.cell(case, column)) and cell.no_data:
                return cell.no_data
            for record in self.attempts(case, column):
                if record.outcome is Outcome.NO_DATA:
                    return record.reason
        return None

    def failures(self) -> list[tuple[Case, Column, Record]]:
        """The runs that went wrong. A time limit that a column declares for itself is expected to bite."""
        return [
            (case, column, record)
            for case in self.cases
            for column in self.columns
            for record in self.attempts(case, column)
            if record.outcome in (Outcome.FAILED, Outcome.BAD_INPUT)
            or (record.outcome is Outcome.TIMED_OUT and record.time_limit != column.time_limit)
        ]


def estimate(values: list[float]) -> Estimate:
    values = [value for value in values if not math.isnan(value)]
    if not values:
        return Estimate()
    has_spread = len(values) > 1 and all(map(math.isfinite, values))
    stderr = statistics.stdev(values) / math.sqrt(len(values)) if has_spread else math.nan
    return Estimate(statistics.mean(values), stderr, len(values))


def _place(case: Case | str, column: Column | str) -> tuple[str, str]:
    return (case if isinstance(case, str) else case.label, column if isinstance(column, str) else column.name)
