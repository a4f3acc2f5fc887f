"""The command `solve`: one file, one solver and ordinary flags.

It runs in this process and keeps no store, so that a small file takes little longer than the imports.
"""

import argparse
import contextlib
import dataclasses
import re
import sys
import textwrap
from pathlib import Path

from ..errors import EdmbenchError
from ..instance import PROBLEMS
from ..options import from_text
from ..runs.keys import input_files
from ..runs.narration import STAGES, narrated
from ..runs.record import Outcome
from ..runs.rows import run_row
from ..runs.task import Task
from ..runs.worker import attempt
from ..single import write_runs, write_single
from ..single.folder import require_safe
from ..solving import DEFAULT_SOLVER, SOLVERS
from ..text import one_line
from .flags import file_options, flag, parse, switches, with_flags

HELP = """\
usage: edmbench solve FILE [--anchors FILE] [--dim N] [--out FOLDER] ...

Turn the distances in FILE (a matrix, a list of pairs or a ranging log) into
coordinates: points.csv, with fit.png, fit.html and summary.txt beside it.

  --anchors FILE       known positions: a label and its coordinates in each row
  --dim N              dimensions (default: the anchors', or else 2)
  --out FOLDER         for the results (default: NAME-map, for a file NAME.csv)
  --uncertainty        add each point's standard error and 95% ellipse
  --solver NAME        default: {solver}; `edmbench list solvers` has the others
  --set OPTION=VALUE   an option of the solver; see `edmbench list {solver}`
  --[no-]refine        end with least squares (default: as the solver declares)
  --largest-component  if the points fall into groups, solve the largest
  --threads N          threads to compute with (default: 1)

The file's layout is worked out, and a message names the flag if one is needed.
`edmbench solve --help-file` explains these flags:
{file_flags}"""

_WIDTH = 79
#: The options of the problem `file` that HELP explains itself.
_EXPLAINED = ("path", "anchors", "dim")


def main(arguments: list[str]) -> int:
    if not arguments or {"-h", "--help", "--help-file"} & set(arguments):
        print(_file_help() if "--help-file" in arguments else _help())
        return 0 if arguments else 2
    given = parse(arguments)
    try:
        with narrated():
            lines = _solve(_task(given), Path(given.out or _default_folder(given.path)).expanduser())
    except EdmbenchError as error:
        raise EdmbenchError(with_flags(str(error))) from None
    except _Failure as failure:
        print(failure, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # Some consoles lack the labels' letters.
    print("\n".join(lines))
    return 0


class _Failure(Exception):
    """The fault is the solver's or the machine's, and not the input's."""


def _solve(task: Task, folder: Path) -> list[str]:
    assert task.solver is not None
    solver = SOLVERS.get(task.solver).name
    require_safe(folder, input_files(task))
    record, instance = attempt(task, contextlib.nullcontext())
    if record.outcome is Outcome.FAILED:
        raise _Failure(f"{record.traceback}error: the run failed: {with_flags(record.reason)}")
    if not record.solved:
        raise EdmbenchError(record.reason)
    STAGES.info("writing the results")
    write_runs(folder, [run_row(record, case=task.problem, problem=task.problem, solver=solver)])
    lines = write_single(record, folder, instance, reword=with_flags)
    return [*lines, one_line(f"Written to {folder}; open {folder / 'fit.html'} to see the map.")]


def _help() -> str:
    flags = " ".join(flag(name) for name in file_options() if name not in _EXPLAINED)
    listed = textwrap.fill(flags, _WIDTH, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
    return HELP.format(solver=DEFAULT_SOLVER, file_flags=listed)


def _file_help() -> str:
    lines = []
    for name, doc in file_options().items():
        typed = "FILE" if name == "path" else f"--[no-]{name}" if name in switches() else flag(name)
        start = f"  {typed:14} "
        text = with_flags(doc.replace("null:", "default:"))
        lines.append(textwrap.fill(text, _WIDTH, initial_indent=start, subsequent_indent=" " * len(start)))
    return "\n".join(lines)


def _task(given: argparse.Namespace) -> Task:
    """Every option is checked here, before a large file is read."""
    problem, solver = PROBLEMS.get("file"), SOLVERS.get(given.solver)
    file_texts = {name: text for name in file_options() if (text := getattr(given, name)) is not None}
    settled = from_text(problem.options_type, file_texts)
    try:
        problem.options(settled)
    except EdmbenchError as error:
        message = re.sub(r"option (\w+) of file", r"problem.\1", str(error))
        raise EdmbenchError(message.replace(" or null", "")) from None

    if bare := [setting for setting in given.set if "=" not in setting]:
        raise EdmbenchError(f"give --set an option and its value, as in --set {bare[0]}=…")
    settings = (setting.partition("=") for setting in given.set)
    texts = {name.replace("-", "_"): text for name, _, text in settings}
    if given.uncertainty:
        if "uncertainty" not in {field.name for field in dataclasses.fields(solver.options_type)}:
            raise EdmbenchError(
                f"{solver.name} gives no uncertainty; drop --uncertainty or use --solver {DEFAULT_SOLVER}"
            )
        texts["uncertainty"] = "true"
    solver_options = from_text(solver.options_type, texts)
    solver.options(solver_options)
    return Task(
        problem.name,
        settled,
        solver.reference,
        solver_options,
        refine=given.refine,
        largest_component=given.largest_component,
        threads=given.threads,
    )


def _default_folder(path: str) -> str:
    """In the working folder, and named after the file, so that two files do not share their results."""
    name, _, part = Path(path).name.partition(":")
    return "-".join(filter(None, [Path(name.removesuffix(".gz")).stem, re.sub(r"\W", "_", part), "map"]))
