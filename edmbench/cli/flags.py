"""The flags of `solve`, and their spelling in messages that were written for the `key=value` form.

Each option of the problem `file` is a flag, so a new option needs no change here.
"""

import argparse
import dataclasses
import re
import shlex
import typing
from collections.abc import Iterator, Sequence
from typing import NoReturn

from ..errors import EdmbenchError, unknown_name
from ..instance import PROBLEMS
from ..solving import DEFAULT_SOLVER, SOLVERS

#: The other settings that messages name.
_RESPELLED = {
    "the option largest_component": "--largest-component",
    "largest_component=true": "--largest-component",
    "solver.uncertainty=true": "--uncertainty",
    "results_dir": "--out folder",
    "; raise memory_limit or lower workers": "",
}
#: A setting with its value, if that is true or false. A file may be called problem.dim.csv or solver.py.
_SETTING = re.compile(r"(?<![\w/\\.-])(problem|solver)\.(\w+)\b(?!\.\w)(=true\b|=false\b|=)?")
#: A list, quoted whole for the shell, as in 'problem.columns=[from,to,distance]'.
_LIST = re.compile(r"""(['"]?)(problem\.\w+=)\[(.*?)\]\1""")
#: The library names a setting as a Python caller gives it, as in "set offset=false" or "needs dim=2".
_KEYWORD = re.compile(r"(?<![\w-])(?:set (\w+)=|(?<= )dim=(?=\d))")


def file_options() -> dict[str, str]:
    """The options of the problem `file` with their descriptions."""
    fields = dataclasses.fields(PROBLEMS.get("file").options_type)
    return {field.name: field.metadata["doc"] for field in fields}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def switches() -> list[str]:
    """The options of the problem `file` that are true or false, whose flags need no value."""
    hints = typing.get_type_hints(PROBLEMS.get("file").options_type)
    return [name for name, hint in hints.items() if hint in (bool, bool | None)]


def with_flags(message: str) -> str:
    """The message with `problem.layout=pairs` spelled as `--layout pairs`, and so on."""
    for key, spelling in _RESPELLED.items():
        message = re.sub(rf"{re.escape(key)}(?![\w/]|\.\w)", spelling, message)
    message = _LIST.sub(lambda found: found[2] + shlex.quote(found[3]), message)
    message = _KEYWORD.sub(lambda found: _qualified(found[1] or "dim", found[0]), message)
    return _SETTING.sub(_as_flag, message)


def _qualified(name: str, phrase: str) -> str:
    """The phrase with the setting's name as the `key=value` form has it."""
    if name in {field.name for field in dataclasses.fields(SOLVERS.get(DEFAULT_SOLVER).options_type)}:
        return f"give solver.{name}="
    return phrase.replace(f"{name}=", f"problem.{name}=") if name in file_options() else phrase


def _as_flag(found: re.Match[str]) -> str:
    group, name, value = found.groups("")
    if group == "solver" and value:
        return f"--set {name}{value}"
    if group == "solver" or name not in file_options():
        return found[0]
    if name in switches() and value in ("=true", "=false"):
        return flag(name if value == "=true" else f"no_{name}")
    return "FILE" if name == "path" else flag(name) + value.replace("=", " ")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise EdmbenchError(f"{message}; see `edmbench solve --help`")


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """The options of the problem `file` come back as text, or as None if they were not given."""
    parser = _Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("path", metavar="FILE")
    actions = [
        parser.add_argument("--out", "-o"),
        parser.add_argument("--solver", default=DEFAULT_SOLVER),
        parser.add_argument("--uncertainty", action="store_true"),
        parser.add_argument("--set", action="append", default=[]),
        parser.add_argument("--refine", action=argparse.BooleanOptionalAction),
        parser.add_argument("--largest-component", action="store_true"),
        parser.add_argument("--threads", type=int, default=1),
        *(parser.add_argument(flag(name)) for name in file_options() if name != "path"),
    ]
    known = [action.option_strings[0] for action in actions]
    given, strays = parser.parse_known_args(list(_with_values(arguments)))
    if mistyped := [stray.partition("=")[0] for stray in strays if stray.startswith("-")]:
        raise unknown_name("flag", mistyped[0], known)
    if strays and "=" in strays[0]:
        parser.error(f"this command takes flags, so write {_respelled(strays[0])} for {strays[0]}")
    if strays:
        parser.error(f"give one file of distances; if {strays[0]} holds anchors, put --anchors before it")
    if empty := [name for name, value in vars(given).items() if value == ""]:
        parser.error(f"{'FILE' if empty[0] == 'path' else flag(empty[0])} is empty")
    if given.threads < 1:
        parser.error("--threads must be at least 1")
    return given


def _with_values(arguments: Sequence[str]) -> Iterator[str]:
    """`--header` and `--no-header` get their values, and `--missing -1e9` is not taken for two flags."""
    on, off = ({flag(start + name): flag(name) for name in switches()} for start in ("", "no_"))
    rest = list(arguments)
    while rest:
        argument, following = rest.pop(0), rest[0].lower() if rest else ""
        if argument in on:
            yield f"{argument}={rest.pop(0) if following in ('true', 'false') else 'true'}"
        elif argument in off:
            yield f"{off[argument]}=false"
        elif re.fullmatch(r"--[\w-]+", argument) and re.match(r"-(\.?\d|inf)", following):
            yield f"{argument}={rest.pop(0)}"
        else:
            yield argument


def _respelled(override: str) -> str:
    key, _, value = override.partition("=")
    if (respelled := with_flags(override)).startswith("--") and key != "results_dir":
        return respelled
    return f"{flag(key.replace('results_dir', 'out'))} {value}"
