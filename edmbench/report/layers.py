"""Several sets of results of one experiment as one, in which later cells replace earlier ones."""

import dataclasses
from collections.abc import Callable, Sequence

from ..experiment import catalogue
from ..experiment.definition import Experiment
from ..experiment.plan import Cell, Plan
from ..experiment.results import Results
from ..experiment.selection import bound_column
from ..runs.record import Record


def layered(layers: Sequence[Results], tell: Callable[[str], None], prune: bool = False) -> Results:
    """A built-in experiment follows its file; `prune` drops the runs for which that has no cell."""
    if 0 < len(full := [layer for layer in layers if not layer.plan.smoke]) < len(layers):
        tell(f"{full[0].experiment.name}: left out the runs of preset=smoke")
        layers = full
    name, smoke = layers[-1].experiment.name, layers[-1].plan.smoke
    chosen: dict[tuple[str, str], tuple[Results, Cell]] = {}
    shrunk = []
    for layer in layers:
        for cell in layer.plan.cells:
            place = cell.case, cell.column
            before = len(chosen[place][0].attempts(*place)) if place in chosen else 0
            count = 0 if layer.lacking(cell.case) else len(layer.attempts(*place))
            if count or not before:
                chosen[place] = layer, cell
                shrunk += [cell.column] * (count < before)
    if shrunk:
        columns = ", ".join(dict.fromkeys(shrunk))
        tell(f"{name}: {len(shrunk)} cells of {columns} have fewer instances than those that they replace")

    stated = catalogue.load(name) if name in catalogue.names() else layers[-1].experiment
    if prune and not smoke and name in catalogue.names():
        dropped = chosen.keys() - _places(stated)
        if runs := sum(len(chosen[place][0].attempts(*place)) for place in dropped):
            tell(f"{name}: dropped {runs} runs, for which the experiment has no cell")
        chosen = {place: found for place, found in chosen.items() if place not in dropped}
    experiment = _joined(stated, layers, set(chosen))

    # A case with runs in one layer has data, whatever another machine lacked.
    with_runs = {place[0] for place, (layer, _) in chosen.items() if not layer.lacking(place[0])}
    chosen = {
        (label, name): (layer, cell)
        for (label, name), (layer, cell) in chosen.items()
        if not (label in with_runs and layer.lacking(label))
    }
    cells: list[Cell] = []
    records: dict[tuple[str | None, int], Record] = {}
    for case in experiment.cases:
        for column in experiment.columns:
            if (place := (case.label, column.name)) in chosen:
                layer, cell = chosen[place]
                key = cell.key and str(len(cells))
                cells.append(dataclasses.replace(cell, key=key, command=cell.command or layer.plan.command))
                records |= {(key, record.task.seed): record for record in layer.attempts(*place)}
            elif column.name not in case.without:
                cells.append(Cell(*place, [], None))
    folders = {place: layer.folders[place] for place, (layer, _) in chosen.items() if place in layer.folders}
    return Results(Plan(experiment, cells, smoke), lambda key, seed: records.get((key, seed)), folders)


def _places(experiment: Experiment) -> set[tuple[str, str]]:
    columns = (*experiment.columns, *[bound_column(experiment)] * experiment.bound)
    return {
        (case.label, column.name)
        for case in experiment.cases
        for column in columns
        if column.name not in case.without
    }


def _joined(stated: Experiment, layers: Sequence[Results], places: set[tuple[str, str]]) -> Experiment:
    """`stated` with the cases and columns of these places: its own in its order, and then the others."""
    is_built_in = stated.name in catalogue.names()
    # A user's experiment may have been narrowed in its last layer, so the earliest sets the order.
    parts = [*[stated] * is_built_in, *(layer.experiment for layer in layers), stated]
    cases = {case.label: case for part in parts for case in part.cases}
    columns = {column.name: column for part in parts for column in part.columns}
    labels, names = {label for label, _ in places}, {name for _, name in places}
    return dataclasses.replace(
        stated,
        cases=tuple(case for label, case in cases.items() if label in labels),
        columns=tuple(column for name, column in columns.items() if name in names),
        smoke=(),
    )
