"""The command `list`."""

import argparse
import dataclasses
import inspect

from ..errors import unknown_name
from ..experiment import catalogue
from ..instance import PROBLEMS
from ..packages import lacking
from ..registry import Entry
from ..solving import SOLVERS, SolverEntry
from .display import say, show_list

_KINDS = ("experiments", "solvers", "problems")


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser("edmbench list", description="What there is to run.")
    parser.add_argument("name", nargs="?", help=f"{', '.join(_KINDS)}, or one of them for its details")
    name = parser.parse_args(arguments).name
    if name in (None, "experiments"):
        show_list(["experiment", ""], [[item, catalogue.load(item).title] for item in catalogue.names()])
    if name in (None, "solvers"):
        lines = [[entry.name, entry.summary, _limits(entry)] for entry in SOLVERS.all().values()]
        show_list(["solver", "", "limits"], lines)
    if name in (None, "problems"):
        show_list(["problem", ""], [[entry.name, entry.summary] for entry in PROBLEMS.all().values()])
    if name is None:
        say("`list <name>` shows the options of a solver or a problem, or the cases of an experiment.")
        say("`solve FILE --solver <name>` runs a solver on your own distances.")
        say("`rank` shows which solver does best on each kind of problem.")
    elif name not in _KINDS:
        _show_one(name)
    return 0


def _limits(entry: SolverEntry) -> str:
    handles, absent = entry.handles, lacking(entry.needs)
    limits = {
        "complete data": not handles.missing,
        "no anchors": not handles.anchors,
        f"dim {handles.dims}": handles.dims,
        f"n ≤ {handles.max_points}": handles.max_points,
        str(absent): absent,
    }
    return ", ".join(limit for limit, applies in limits.items() if applies)


def _show_one(name: str) -> None:
    entries: dict[str, Entry] = {**PROBLEMS.all(), **SOLVERS.all()}
    experiments = catalogue.names()
    if name in entries:
        _show_options(entries[name])
    elif name in experiments or f"{catalogue.MAIN_PAPER}/{name}" in experiments or catalogue.is_file(name):
        experiment = catalogue.load(catalogue.members(name)[0])
        say(f"{experiment.title}\nsolvers: {', '.join(column.name for column in experiment.columns)}\n")
        lines = [
            [case.label, case.problem, " ".join(f"{key}={value}" for key, value in case.options.items())]
            for case in experiment.cases
        ]
        show_list(["case", "problem", "options"], lines)
    else:
        raise unknown_name("name", name, [*_KINDS, *entries, *experiments])


def _show_options(entry: Entry) -> None:
    say(f"{entry.name}: {inspect.getdoc(entry.function) or ''}\n")
    if absent := lacking(getattr(entry, "needs", ())):
        say(f"{entry.name} {absent}\n", "yellow")
    if handles := getattr(entry, "handles", None):
        words = {True: "yes", False: "no", None: "any"}
        taken = [
            f"{key}: {value if type(value) is int else words.get(value, value)}"
            for key, value in vars(handles).items()
        ]
        say(f"takes {', '.join(taken)}\nrefined by default: {words[getattr(entry, 'refine', False)]}\n")
    lines = [
        [
            field.name,
            "required" if field.default is dataclasses.MISSING else _typed(field.default),
            field.metadata.get("doc", ""),
        ]
        for field in dataclasses.fields(entry.options_type)
    ]
    if lines:
        show_list(["option", "default", ""], lines)


def _typed(value: object) -> str:
    """The value as one would type it on the command line."""
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    return str(list(value) if isinstance(value, tuple) else value)
