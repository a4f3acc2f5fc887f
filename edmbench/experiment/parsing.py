"""From the content of a YAML file to a checked experiment."""

import dataclasses
import itertools
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ..errors import EdmbenchError
from ..solving import SOLVERS
from .definition import RELATIONS, Case, Claim, Column, Experiment, Layout, Rule, as_tuple, build
from .notation import NUMBER_FORMAT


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
        build(Rule, rule, f"a verdict rule of {name}") for rule in fields.get("verdicts") or ()
    ]
    fields["table"] = _layout(fields.get("table") or {}, name)
    fields["claims"] = [
        _claim(entry, fields["columns"], labels, name) for entry in fields.get("claims") or ()
    ]
    return build(Experiment, {**fields, "name": name}, f"experiment {name}")


def _layout(entry: Any, name: str) -> Layout:
    layout = build(Layout, entry, f"the table of {name}")
    if not layout.rows:
        raise EdmbenchError(f"the table of {name} needs a heading in its rows; or leave rows out")
    for metric, form in layout.formats.items():
        if not (isinstance(form, str) and NUMBER_FORMAT.fullmatch(form)):
            raise EdmbenchError(
                f"the format of {metric} in {name} is {form!r}; write one such as .2e, .3f or .1%"
            )
    return layout


def _claim(entry: Any, columns: list[Column], labels: list[str], name: str) -> Claim:
    """The claim with its cases and rivals spelled out, so that a selection cannot narrow it unnoticed."""
    claim = build(Claim, entry, f"a claim of {name}")
    if sum(getattr(claim, key) is not None for key in RELATIONS) != 1:
        raise EdmbenchError(f"the claim {claim.says!r} in {name} needs exactly one of {', '.join(RELATIONS)}")
    if not isinstance(claim.share, str) and not 0 < claim.share <= 1:
        raise EdmbenchError(f"the share of the claim {claim.says!r} in {name} must be above 0 and at most 1")
    wanted, unwanted = as_tuple(claim.cases) or ("",), as_tuple(claim.without)
    changes: dict[str, Any] = {"without": ()}
    changes["cases"] = tuple(
        label
        for label in labels
        if any(word in label for word in wanted) and not any(word in label for word in unwanted)
    )
    relation, other = claim.relation
    if other is True:
        changes[relation] = tuple(column.name for column in columns if not column.apart)
    return dataclasses.replace(claim, **changes)


def _located(reference: str, folder: Path) -> str:
    return str((folder / Path(reference).expanduser()).resolve()) if reference.endswith(".py") else reference


def _column(key: str, entry: Any, name: str, folder: Path) -> Column:
    if isinstance(entry, Mapping):
        heading = SOLVERS.get(_located(key, folder)).name if key.endswith(".py") else key
        entry = {"name": heading, "solver": key, **entry}
    column = build(Column, entry, f"solver {key} of {name}")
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
    template = build(Case, fields, f"a case of {name}")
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
    solver_instances = dict(template.solver_instances)
    for key, value in values.items():
        owner, _, last = key.rpartition(".")
        if owner == "instances":
            solver_instances[last] = value
            continue
        tags[last] = value
        if not owner:
            options[key] = value
        elif owner != "tags":
            solver_options.setdefault(owner, {})[last] = value
    if not all(type(count) is int and count > 0 for count in solver_instances.values()):
        raise EdmbenchError(f"give {template.label!r} in {name} at least 1 whole instance for each solver")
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
        solver_instances=solver_instances,
        tags=tags,
    )
