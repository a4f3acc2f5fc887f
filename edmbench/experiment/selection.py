"""The part of an experiment that the command line asks for."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from ..errors import EdmbenchError, unknown_name
from ..options import option
from ..solving import SOLVERS
from .definition import BOUND, Case, Column, Experiment


@dataclasses.dataclass(frozen=True, kw_only=True)
class Selection:
    """The keys of conf/config.yaml that decide which runs are made."""

    cases: tuple[str, ...] | None = None
    solvers: tuple[str, ...] | None = None
    extra_solvers: tuple[str, ...] = ()
    options: dict[str, Any] = dataclasses.field(default_factory=dict)
    seed: int = option(0, at_least=0)
    instances: int | None = option(None, at_least=1)
    max_instances: int | None = option(None, at_least=1)
    smoke: bool = False
    refine: bool | None = None
    largest_component: bool = False
    time_limit: float | None = option(None, above=0, at_most=1e6)
    threads: int = option(1, at_least=1)

    def instances_of(self, experiment: Experiment, case: Case, column: Column) -> int:
        """`instances` replaces the preset's count and a column's cap. A case's own count always holds."""
        own = case.solver_instances.get(column.name, column.instances)
        caps = [self.instances] if self.instances else [experiment.instances, self.max_instances, own]
        return min(cap for cap in (*caps, case.instances) if cap)


def narrow(experiments: Sequence[Experiment], selection: Selection) -> list[Experiment]:
    """The experiments with the selected cases and columns. Of a set, those left empty drop out."""
    _require_matches(experiments, selection)
    narrowed = [
        dataclasses.replace(
            experiment,
            cases=_cases(experiment, selection),
            columns=_columns(experiment, selection, _strangers(experiments, selection)),
            smoke=(),
        )
        for experiment in experiments
    ]
    columns = {column.name for experiment in narrowed for column in experiment.columns}
    for name, options in selection.options.items():
        if name not in columns:
            raise unknown_name("solver among the columns", name, columns)
        if not isinstance(options, dict):
            raise EdmbenchError(f"options.{name} needs an option's name, as in options.{name}.<option>=…")
    kept = [
        experiment
        for experiment in narrowed
        if any(column.name not in case.without for case in experiment.cases for column in experiment.columns)
    ]
    if not kept:
        raise EdmbenchError("none of the selected solvers runs on the selected cases; widen cases or solvers")
    return kept


def _require_matches(experiments: Sequence[Experiment], selection: Selection) -> None:
    for key in ("cases", "solvers"):
        if getattr(selection, key) == ():
            raise EdmbenchError(f"{key}=[] selects nothing; name some, or leave it out to take all")
    labels = {case.label for experiment in experiments for case in _candidates(experiment, selection)}
    for word in selection.cases or ():
        if not any(word in label for label in labels):
            raise unknown_name("case", word, labels | {label.split()[0] for label in labels if label.strip()})


def _candidates(experiment: Experiment, selection: Selection) -> tuple[Case, ...]:
    if not selection.smoke:
        return experiment.cases
    if selection.cases is None:
        return experiment.smoke
    return tuple({case.label: case for case in experiment.cases + experiment.smoke}.values())


def _cases(experiment: Experiment, selection: Selection) -> tuple[Case, ...]:
    words = selection.cases or ("",)
    return tuple(
        case for case in _candidates(experiment, selection) if any(word in case.label for word in words)
    )


def _strangers(experiments: Sequence[Experiment], selection: Selection) -> list[str]:
    """The solvers that are asked for but are no column of any of the experiments."""
    known = {BOUND} | {column.name for experiment in experiments for column in experiment.columns}
    return [name for name in selection.solvers or () if name not in known]


def _columns(experiment: Experiment, selection: Selection, strangers: list[str]) -> tuple[Column, ...]:
    columns = list(experiment.columns)
    if selection.solvers is not None:
        columns = [column for column in columns if column.name in selection.solvers]
    for reference in (*strangers, *selection.extra_solvers):
        entry = SOLVERS.get(reference)
        if all(column.name != entry.name for column in columns):
            columns.append(Column(name=entry.name, solver=entry.reference, apart=True))
    if experiment.bound if selection.solvers is None else BOUND in selection.solvers:
        columns.append(bound_column(experiment))
    return tuple(columns)


def bound_column(experiment: Experiment) -> Column:
    shown = next((metric for metric in ("rrmsd", "rmsd") if metric in experiment.metrics), "rmsd")
    return Column(name=BOUND, solver=BOUND, metrics=(shown,), apart=True)
