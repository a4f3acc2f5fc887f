"""From composed configs to runs, and from their records to files and printed results."""

import dataclasses
from pathlib import Path
from typing import Any

from ..experiment import catalogue, figures
from ..experiment.comparison import compare
from ..experiment.outputs import write_figures, write_tables
from ..experiment.plan import Plan, make_plan
from ..experiment.results import Results
from ..experiment.selection import Selection, narrow
from ..experiment.table import Shown, build_table
from ..options import build_options, option
from ..runs import runner
from ..runs.keys import Keys
from ..runs.store import Store
from . import display, singles
from .overrides import NAME


@dataclasses.dataclass(frozen=True)
class Order:
    """One composed config."""

    config: dict[str, Any]
    command: str
    #: The folder that sets it apart within a sweep; empty outside one.
    swept: str = ""


@dataclasses.dataclass(frozen=True, kw_only=True)
class Resources:
    results_dir: str
    workers: int | None = option(None, at_least=1)
    memory_limit: float | None = option(None, above=0)


def execute(orders: list[Order]) -> int:
    """Check and plan every order, make the runs that are lacking, and show the results."""
    keys = Keys()
    jobs: list[runner.Job] = []
    plans: list[tuple[Plan, Path, str, Shown]] = []
    single_runs: list[singles.Single] = []
    roots = set()
    for order in orders:
        resources, selection = _part(Resources, order.config), _part(Selection, order.config)
        roots.add(root := Path(resources.results_dir).expanduser())
        if "experiment" not in order.config:
            single_runs += singles.plan(order.config, selection, root, order.swept, keys)
            continue
        fields = dict(order.config["experiment"])
        members = fields.pop(NAME)
        loaded = [
            catalogue.load(member, fields if len(members) == 1 else catalogue.content(member) | fields)
            for member in members
        ]
        for experiment in narrow(loaded, selection):
            figures.requests(experiment)  # A mistake in them should show before the runs, not after.
            plan, needed = make_plan(experiment, selection, Store(root), keys, order.command)
            plans.append((plan, root, order.swept, _part(Shown, order.config)))
            jobs += needed
    if not orders:
        return 0
    for root in roots:
        Store(root).create()
    for plan, root, *_ in plans:
        plan.save(Store(root))
    runner.run(jobs + [single.job for single in single_runs], resources.workers, resources.memory_limit)
    statuses = [_finish(*planned) for planned in plans]
    return max([*statuses, singles.finish(single_runs)])


def _part(kind: Any, config: dict[str, Any]) -> Any:
    return build_options(
        kind, {field.name: config[field.name] for field in dataclasses.fields(kind)}, "edmbench"
    )


def _finish(plan: Plan, root: Path, swept: str, shown: Shown) -> int:
    results = Results(plan, Store(root).load)
    folder = root / plan.experiment.name / swept
    comparisons = compare(results)
    table = build_table(results, comparisons, shown)
    write_tables(results, comparisons, table, folder)
    display.show_experiment(table, comparisons if shown.published else [])
    for reason in write_figures(results, folder):
        display.say(reason, "yellow")
    display.say(f"Written to {folder}\n")
    display.show_failures(results)
    return 1 if results.failures() else 0
