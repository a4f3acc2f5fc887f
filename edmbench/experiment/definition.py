"""An experiment as its YAML file states it: cases × solvers, and how to judge and draw the results."""

import dataclasses
import itertools
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Literal, TypeVar

from ..errors import EdmbenchError
from ..options import build_options, option
from ..solving import SOLVERS

T = TypeVar("T")

#: The name of the column that shows the Cramér–Rao bound.
BOUND = "bound"


@dataclasses.dataclass(frozen=True, kw_only=True)
class Column:
    name: str
    solver: str
    options: dict[str, Any] = dataclasses.field(default_factory=dict)
    refine: bool | Literal["descent"] | None = None
    metrics: tuple[str, ...] | None = None
    apart: bool = False
    reimplemented: bool = False
    instances: int | None = option(None, at_least=1)
    time_limit: float | None = option(None, above=0)


@dataclasses.dataclass(frozen=True, kw_only=True)
class Case:
    label: str
    problem: str
    options: dict[str, Any] = dataclasses.field(default_factory=dict)
    solver_options: dict[str, Any] = dataclasses.field(default_factory=dict)
    #: The values that the grid gave this case, and any others that figures group it by.
    tags: dict[str, Any] = dataclasses.field(default_factory=dict)
    without: tuple[str, ...] = ()
    instances: int | None = option(None, at_least=1)


@dataclasses.dataclass(frozen=True, kw_only=True)
class Rule:
    """An exception to the usual verdict, for the cells that it names."""

    case: str | tuple[str, ...] = ()
    solver: str | tuple[str, ...] = ()
    metric: str | tuple[str, ...] = ()
    not_judged: str | None = None
    tolerance: float | Literal["printed"] | None = None
    note: str | None = None

    def covers(self, case: str, solver: str, metric: str) -> bool:
        words, solvers, metrics = map(as_tuple, (self.case, self.solver, self.metric))
        return (
            (not words or any(word in case for word in words))
            and (not solvers or solver in solvers)
            and (not metrics or metric in metrics)
        )


@dataclasses.dataclass(frozen=True, kw_only=True)
class Experiment:
    name: str
    title: str = ""
    columns: tuple[Column, ...]
    cases: tuple[Case, ...]
    smoke: tuple[Case, ...] = ()
    instances: int = option(20, at_least=1)
    metrics: tuple[str, ...] = ("rmsd", "rrmsd", "time")
    describe: tuple[str, ...] = ()
    bound: bool = False
    fit_scale: bool = False
    time_limit: float | None = option(None, above=0)
    notes: tuple[str, ...] = ()
    verdicts: tuple[Rule, ...] = ()
    figures: tuple[dict[str, Any], ...] = ()

    def metrics_of(self, column: Column) -> tuple[str, ...]:
        return self.metrics if column.metrics is None else column.metrics

    @classmethod
    def from_stored(cls, fields: Mapping[str, Any]) -> "Experiment":
        """The inverse of `dataclasses.asdict`."""
        parts: dict[str, type[Any]] = {"columns": Column, "cases": Case, "smoke": Case, "verdicts": Rule}
        built = {key: [_build(kind, item, "a plan") for item in fields[key]] for key, kind in parts.items()}
        return _build(cls, {**fields, **built}, "a plan")


def as_tuple(value: T | tuple[T, ...]) -> tuple[T, ...]:
    return value if isinstance(value, tuple) else (value,)


def parse(name: str, content: Mapping[str, Any], folder: Path) -> Experiment:
    """`folder` holds the YAML file; the paths of Python files start from there."""
    fields = {key: value for key, value in content.items() if not str(key).startswith("_")}
    solvers, cases, smoke = (fields.pop(key, None) for key in ("solvers", "cases", "smoke"))
    if not solvers or not isinstance(solvers, dict | list) or not cases or not isinstance(cases, list):
        raise EdmbenchError(f"experiment {name} needs its solvers and a list of cases; add them to its file")
    if isinstance(solvers, list):
        solvers = dict.fromkeys(map(str, solvers))
    fields["columns"] = [_column(str(key), entry or {}, name, folder) for key, entry in solvers.items()]
    fields["cases"] = [case for entry in cases for case in _expand(entry, name, folder)]
    labels = [case.label for case in fields["cases"]]
    if repeated := next((label for label in labels if labels.count(label) > 1), None):
        raise EdmbenchError(f"experiment {name} has two cases labelled {repeated!r}; make the labels differ")
    fields["smoke"] = [
        case for entry in smoke or labels[:1] for case in _smoke(entry, fields["cases"], name, folder)
    ]
    fields["verdicts"] = [
        _build(Rule, rule, f"a verdict rule of {name}") for rule in fields.get("verdicts", ())
    ]
    return _build(Experiment, {**fields, "name": name}, f"experiment {name}")


def _build(kind: type[T], fields: Any, owner: str) -> T:
    if not isinstance(fields, Mapping):
        raise EdmbenchError(f"{owner} must be a mapping of keys to values, not {fields!r}")
    return build_options(kind, fields, owner)


def _located(reference: str, folder: Path) -> str:
    return str((folder / Path(reference).expanduser()).resolve()) if reference.endswith(".py") else reference


def _column(key: str, entry: Any, name: str, folder: Path) -> Column:
    if isinstance(entry, Mapping):
        heading = SOLVERS.get(_located(key, folder)).name if key.endswith(".py") else key
        entry = {"name": heading, "solver": key, **entry}
    column = _build(Column, entry, f"solver {key} of {name}")
    return dataclasses.replace(column, solver=_located(column.solver, folder))


def _smoke(entry: Any, cases: list[Case], name: str, folder: Path) -> list[Case]:
    if not isinstance(entry, str):
        return list(_expand(entry, name, folder))
    if not (found := [case for case in cases if case.label == entry]):
        raise EdmbenchError(f"the smoke case {entry!r} is no case of {name}; give a whole label")
    return found


def _expand(entry: Any, name: str, folder: Path) -> Iterator[Case]:
    """One case for each combination of the values in the entry's `grid`, and for each item of its `each`."""
    fields = dict(entry) if isinstance(entry, Mapping) else entry
    grid, each = (fields.pop("grid", {}), fields.pop("each", [{}])) if isinstance(fields, dict) else ({}, [])
    template = _build(Case, fields, f"a case of {name}")
    if not (isinstance(grid, dict) and all(isinstance(values, list) for values in grid.values())):
        raise EdmbenchError(f"the grid of {template.label!r} in {name} must give a list for each key")
    if not (isinstance(each, list) and all(isinstance(item, dict) for item in each)):
        raise EdmbenchError(f"the key each of {template.label!r} in {name} must be a list of mappings")
    for item, combination in itertools.product(each, itertools.product(*grid.values())):
        values = item | dict(zip(grid, combination, strict=True))
        yield _filled(template, values, name, folder)


def _filled(template: Case, values: dict[str, Any], name: str, folder: Path) -> Case:
    options, tags = dict(template.options), dict(template.tags)
    solver_options = {column: dict(given) for column, given in template.solver_options.items()}
    for key, value in values.items():
        owner, _, last = key.rpartition(".")
        tags[last] = value
        if not owner:
            options[key] = value
        elif owner != "tags":
            solver_options.setdefault(owner, {})[last] = value
    try:
        label = template.label.format_map(options | tags)
    except (KeyError, IndexError, ValueError) as error:
        raise EdmbenchError(
            f"the label {template.label!r} in {name} cannot be filled in ({error}); name only its own options"
        ) from None
    return dataclasses.replace(
        template,
        label=label,
        problem=_located(template.problem, folder),
        options=options,
        solver_options=solver_options,
        tags=tags,
    )
