"""The entry point: a named command, or else Hydra overrides."""

import importlib
import os
import sys
from collections.abc import Sequence

from ..errors import EdmbenchError, unknown_name
from ..text import one_line

#: Each command's module has `main(arguments) -> exit status`.
COMMANDS = {
    "list": ("listing", "the experiments, solvers and problems, or the options of one"),
    "data": ("datasets", "show which data sets are present, and download the rest"),
    "report": ("report", "write one HTML page, or the tables, from runs that have been made"),
    "check": ("check", "compare small seeded runs with the committed baseline"),
    "contract": ("contract", "check that a solver, by name or file, does what every solver must"),
    "rank": ("rank", "rank a solver among the built-in and outside ones, track by track"),
}

USAGE = """\
usage: python -m edmbench key=value ...
       python -m edmbench <command> [--help]

  +experiment=table4                                  reproduce a table or a figure
  +experiment=zhou2020/all preset=smoke               a whole paper; presets: smoke, quick, paper
  +experiment=table4 'cases=[SNLa]' 'solvers=[embed,mle]' instances=5 results_dir=out
  problem=snla problem.n=504 solver=embed seed=0      one run
  problem=file problem.path=distances.csv problem.dim=2
  -m problem=snla,helix solver=embed,mle seed=0,1,2   a sweep

Add --cfg job to any of these to see every key and its value.

commands:
"""


def main(argv: Sequence[str] | None = None) -> int:
    """The exit status is 1 if a run or a check failed, 2 for bad input and 130 after Ctrl-C."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    try:
        return _dispatch(arguments)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (EdmbenchError, OSError) as error:
        print(f"error: {one_line(error)}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("interrupted; finished runs are stored, and the same command resumes", file=sys.stderr)
        return 130


def _dispatch(arguments: list[str]) -> int:
    first = arguments[0] if arguments else "help"
    if first == "help" or (first not in COMMANDS and {"-h", "--help"} & set(arguments)):
        print(USAGE + "\n".join(f"  {name:10}{summary}" for name, (_, summary) in COMMANDS.items()))
        return 0
    if first == "--version":
        from .. import __version__

        print(f"edmbench {__version__}")
        return 0
    if first in COMMANDS:
        return int(importlib.import_module(f".{COMMANDS[first][0]}", __package__).main(arguments[1:]))
    if "=" not in first and not first.startswith(("-", "~")):
        raise unknown_name("command", first, COMMANDS)
    from . import launch

    return launch.main(arguments)
