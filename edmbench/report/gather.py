"""Finds the stores and the runs.csv in some folders, and merges them. No solver or data set is needed."""

import collections
import dataclasses
import functools
from collections.abc import Callable, Sequence
from pathlib import Path

from ..errors import EdmbenchError
from ..experiment import catalogue
from ..experiment.plan import Cell, Plan
from ..experiment.results import Results
from ..runs.record import Record
from .folders import read_folder, stated_in
from .layers import layered

_RUNS, _PLANS = "runs/*-*.npz", "plans/*.json"


@dataclasses.dataclass(frozen=True)
class Gathered:
    experiments: list[Results]
    #: The runs that no experiment asked for.
    single_runs: list[Record]
    #: What was skipped or dropped on the way.
    warnings: list[str]


def gather(folders: Sequence[Path], base: Path | None = None, prune: bool = False) -> Gathered:
    """All that lies in or below the folders. The experiments found there are laid over those of `base`.

    The stores merge with one another, and count as part of the last folder that has a plan of the experiment.
    """
    warnings: list[str] = []
    stored, singles, last_planned = _stores(folders, warnings.append)
    layers: dict[str, list[Results]] = collections.defaultdict(list)
    for index, folder in enumerate(folders):
        tables = _tables(folder)
        if not (tables or any(folder.rglob(_RUNS)) or any(folder.rglob(_PLANS))):
            raise EdmbenchError(f"there are no runs in {folder}; run an experiment, or name its results_dir")
        for table in tables:
            stated = stated_in(table)
            layers[stated.experiment].append(read_folder(table, stated))
        for name in (name for name, last in last_planned.items() if last == index):
            layers[name].append(stored[name])
    for name, found in layers.items():
        if base and (base / name / "runs.csv").is_file():
            found.insert(0, read_folder(base / name, stated_in(base / name)))
    order = {name: index for index, name in enumerate(catalogue.names())}
    experiments = [
        # A store alone keeps the experiment as its plans state it, with any changes from the command line.
        stored[name]
        if layers[name] == [stored.get(name)] and not (base or prune)
        else layered(layers[name], warnings.append, prune)
        for name in sorted(layers, key=lambda name: (order.get(name, len(order)), name))
    ]
    return Gathered(experiments, singles, warnings)


def _tables(folder: Path) -> list[Path]:
    """The folders with a runs.csv. Those below a store's results_dir only repeat a part of that store."""
    with_store = {path.parent.parent for path in folder.rglob("store/runs") if any(path.iterdir())}
    return sorted(path.parent for path in folder.rglob("runs.csv") if with_store.isdisjoint(path.parents))


def _stores(
    folders: Sequence[Path], tell: Callable[[str], None]
) -> tuple[dict[str, Results], list[Record], dict[str, int]]:
    """By name, each experiment and the last folder that plans it; and between them the single runs."""
    copies: dict[tuple[str, int], list[Path]] = {}
    plans: list[Plan] = []
    last_planned = {}
    for index, folder in enumerate(folders):
        for path in sorted(folder.rglob(_RUNS)):
            key, _, seed = path.stem.rpartition("-")
            if seed.isdigit():
                copies.setdefault((key, int(seed)), []).append(path)
        for plan in map(Plan.load, sorted(folder.rglob(_PLANS))):
            plans.append(plan)
            last_planned[plan.experiment.name] = index

    @functools.cache
    def load(key: str, seed: int) -> Record | None:
        """Of a run that several stores hold, a solved copy counts, once."""
        records = {path: Record.load(path) for path in copies.get((key, seed), [])}
        for path in (path for path, record in records.items() if record is None):
            tell(f"skipped the damaged record {path}; the command that made it makes it again")
        return max(filter(None, records.values()), key=lambda record: record.solved, default=None)

    by_name: dict[str, list[Plan]] = {}
    for plan in sorted(plans, key=lambda plan: plan.made):
        by_name.setdefault(plan.experiment.name, []).append(plan)
    stored, asked = {key for key, _ in copies}, {cell.key for plan in plans for cell in plan.cells}
    return (
        {name: Results(_merged(found, stored), load) for name, found in by_name.items()},
        [record for key, seed in sorted(copies) if key not in asked and (record := load(key, seed))],
        last_planned,
    )


def _merged(plans: list[Plan], stored: set[str]) -> Plan:
    """The union of one experiment's plans, given oldest first.

    A cell takes the options and code of the last plan that has runs for it, and every seed asked of those.
    """
    plans = [plan for plan in plans if not plan.smoke] or plans
    candidates: dict[tuple[str, str], list[tuple[Cell, str]]] = {}
    for plan in plans:
        for cell in plan.cells:
            candidates.setdefault((cell.case, cell.column), []).append((cell, plan.command))
    cells = []
    for asked in candidates.values():
        latest = max(
            (cell for cell, _ in reversed(asked)), key=lambda cell: (cell.key in stored, bool(cell.key))
        )
        alike = [(cell, command) for cell, command in asked if cell.key == latest.key]
        seeds = sorted({seed for cell, _ in alike for seed in cell.seeds})
        command = max(reversed(alike), key=lambda found: len(found[0].seeds))[1]
        cells.append(dataclasses.replace(latest, seeds=seeds, command=command))
    # The widest plan sets the order, and the latest the content.
    experiments = [max(reversed(plans), key=lambda plan: len(plan.cells)).experiment]
    experiments += [plan.experiment for plan in plans]
    experiment = dataclasses.replace(
        experiments[-1],
        cases=tuple({case.label: case for part in experiments for case in part.cases}.values()),
        columns=tuple({column.name: column for part in experiments for column in part.columns}.values()),
    )
    return dataclasses.replace(plans[-1], experiment=experiment, cells=cells)
