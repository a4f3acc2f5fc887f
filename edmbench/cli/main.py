"""The entry point: a named command, or else Hydra overrides."""

import atexit
import gc
import importlib
import os
import sys
from collections.abc import Sequence

from ..errors import EdmbenchError, unknown_name
from ..text import one_line

#: Each command's module has `main(arguments) -> exit status`.
COMMANDS = {
    "solve": ("solve", "turn a file of distances into coordinates, a map and a summary"),
    "rank": ("rank", "rank a solver among the built-in and outside ones, track by track"),
    "list": ("listing", "show the experiments, solvers and problems, or the options of one"),
    "data": ("datasets", "show which data sets are present, and download the rest"),
    "report": ("report", "write one HTML page, or the tables, from runs that have been made"),
    "contract": ("contract", "check that a solver, by name or file, does what every solver must"),
    "check": ("check", "compare small seeded runs with the committed baseline"),
}

USAGE = """\
usage: edmbench COMMAND ...        each command has its own --help
       edmbench key=value ...      --cfg job shows every key and its value

commands, as in `edmbench solve distances.csv` or `edmbench rank my_solver.py`:
{commands}

keys, for experiments and for runs on generated problems:
  +experiment=table4                      reproduce a table or a figure
  +experiment=zhou2020/all preset=smoke   a whole paper (smoke, quick or paper)
  +experiment=table4 'cases=[SNLa]' 'solvers=[embed,mle]' instances=5
  problem=snla problem.n=504 solver=embed seed=0 results_dir=out    one run
  -m problem=snla,helix solver=embed,mle seed=0,1,2                 a sweep"""


def main(argv: Sequence[str] | None = None) -> int:
    """The exit status is 1 if a run or a check failed, 2 for bad input and 130 after Ctrl-C."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    if argv is None:
        _spare_the_collector()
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


def _spare_the_collector() -> None:
    """Imports make some 300,000 objects that last. Sweeping them for cycles takes a sixth of a short run."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def _dispatch(arguments: list[str]) -> int:
    first = arguments[0] if arguments else "help"
    if first == "help" or (first not in COMMANDS and {"-h", "--help"} & set(arguments)):
        commands = "\n".join(f"  {name:10}{summary}" for name, (_, summary) in COMMANDS.items())
        print(USAGE.format(commands=commands))
        return 0
    if first == "--version":
        from .. import __version__

        print(f"edmbench {__version__}")
        return 0
    if first in COMMANDS:
        return int(importlib.import_module(f".{COMMANDS[first][0]}", __package__).main(arguments[1:]))
    if "=" not in first and os.path.isfile(first):
        raise EdmbenchError(f"{first} is a file and no command; run `edmbench solve {first}`")
    if "=" not in first and not first.startswith(("-", "~")):
        raise unknown_name("command", first, COMMANDS)
    from . import launch

    return launch.main(arguments)
