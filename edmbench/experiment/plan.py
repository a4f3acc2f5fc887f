"""Which runs an experiment needs. A plan is stored before they start, so a report needs only the store."""

import dataclasses
import hashlib
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ..errors import EdmbenchError, NoData
from ..runs.keys import Keys
from ..runs.provenance import now
from ..runs.record import require_known_format
from ..runs.runner import DEFAULT_TIME_LIMIT, Job
from ..runs.store import Store
from ..runs.task import Task
from ..writing import write_text
from .definition import BOUND, Case, Column, Experiment
from .selection import Selection

#: Format 2 adds the layout, the claims and each cell's fingerprint, all of which have defaults.
FORMAT = 2


@dataclasses.dataclass(frozen=True)
class Cell:
    """The runs of one solver on one case."""

    case: str
    column: str
    seeds: list[int]
    #: The key of its records, or else why its data is lacking.
    key: str | None
    no_data: str = ""
    #: Of the source files that make its runs.
    fingerprint: str | None = None
    #: The command that asked for it, where several plans have been merged.
    command: str = ""


@dataclasses.dataclass(frozen=True)
class Plan:
    #: With the selected cases and columns only.
    experiment: Experiment
    cells: list[Cell]
    smoke: bool = False
    command: str = ""
    made: str = ""

    def save(self, store: Store) -> None:
        fields = dataclasses.asdict(self)
        # Asking for the same again renews the one file.
        identity = json.dumps([fields["experiment"], fields["cells"]], sort_keys=True)
        name = hashlib.sha256(identity.encode()).hexdigest()[:24]
        write_text(store.plans / f"{name}.json", json.dumps({"format": FORMAT} | fields))

    @classmethod
    def load(cls, path: Path) -> "Plan":
        try:
            fields = json.loads(path.read_bytes())
        except ValueError:
            raise EdmbenchError(f"{path} is damaged; copy it again or delete it") from None
        require_known_format(fields.pop("format"), FORMAT, path)
        fields["experiment"] = Experiment.from_stored(fields["experiment"])
        fields["cells"] = [Cell(**cell) for cell in fields["cells"]]
        return cls(**fields)


def make_plan(
    experiment: Experiment, selection: Selection, store: Store, keys: Keys, command: str = ""
) -> tuple[Plan, list[Job]]:
    """`experiment` has been narrowed by `selection` already."""
    cells, jobs = [], []
    for case, column in _grid(experiment):
        count = selection.instances_of(experiment, case, column)
        seeds = list(range(selection.seed, selection.seed + count))
        task = task_of(experiment, case, column, selection)
        try:
            key = keys.of(task)
        except NoData as lack:
            cells.append(Cell(case.label, column.name, seeds, None, str(lack)))
            continue
        cells.append(Cell(case.label, column.name, seeds, key, fingerprint=keys.fingerprint(task)))
        limit = selection.time_limit or column.time_limit or experiment.time_limit or DEFAULT_TIME_LIMIT
        for seed in seeds:
            label = f"{experiment.name} {case.label} {column.name} seed {seed}"
            jobs.append(Job(dataclasses.replace(task, seed=seed), store.path(key, seed), limit, label))
    # Seed by seed, so that an interrupted experiment has something in every cell.
    jobs.sort(key=lambda job: job.task.seed)
    return Plan(experiment, cells, selection.smoke, command, now()), jobs


def _grid(experiment: Experiment) -> Iterator[tuple[Case, Column]]:
    for case in experiment.cases:
        yield from ((case, column) for column in experiment.columns if column.name not in case.without)


def task_of(experiment: Experiment, case: Case, column: Column, selection: Selection) -> Task:
    if column.solver == BOUND:
        return Task(case.problem, case.options, None, threads=selection.threads)
    layers: list[Mapping[str, Any]] = [
        column.options,
        case.solver_options.get(column.name, {}),
        selection.options.get(column.name, {}),
    ]
    return Task(
        case.problem,
        case.options,
        column.solver,
        {name: value for layer in layers for name, value in layer.items()},
        refine=column.refine if selection.refine is None else selection.refine,
        largest_component=selection.largest_component,
        fit_scale=experiment.fit_scale,
        threads=selection.threads,
    )
