"""Finding experiments by name, and reading their files."""

import importlib.resources
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from ..errors import EdmbenchError, unknown_name
from ..text import one_line
from .definition import Experiment
from .parsing import parse

#: `table4` is short for this paper's.
MAIN_PAPER = "qiyuan2014"
_FOLDER = Path(str(importlib.resources.files("edmbench.conf"))) / "experiment"


def names() -> list[str]:
    """The built-in experiments: by paper, tables before figures, in the order of their numbers."""
    files = [file for file in _FOLDER.glob("*/*.yaml") if not file.name.startswith("_")]
    files.sort(key=lambda file: (file.parent.name, not file.stem.startswith("table"), len(file.stem), file))
    return [f"{file.parent.name}/{file.stem}" for file in files]


def is_file(reference: str) -> bool:
    return reference.endswith((".yaml", ".yml"))


def members(reference: str) -> list[str]:
    """The full names of the experiments that a name, a set such as `zhou2020/all` or a path stands for."""
    if is_file(reference):
        return [str(Path(reference).expanduser().resolve())]
    known = {name: [name] for name in names()}
    for name in names():
        known.setdefault(f"{name.partition('/')[0]}/all", []).append(name)
    known["all"] = names()
    short = {name.removeprefix(f"{MAIN_PAPER}/"): found for name, found in known.items()}
    if reference not in known | short:
        raise unknown_name("experiment", reference, known | short)
    return (short | known)[reference]


def content(member: str) -> dict[str, Any]:
    """The experiment's file, laid over the one that it `extends`."""
    return _read(_file(member), ())


def load(member: str, fields: Mapping[str, Any] | None = None) -> Experiment:
    """`fields` replace the file's content, once the command line has had its say."""
    file = _file(member)
    name = file.stem if is_file(member) else member
    return parse(name, content(member) if fields is None else fields, file.parent)


def _file(member: str) -> Path:
    return Path(member) if is_file(member) else _FOLDER / f"{member}.yaml"


def _read(file: Path, extended_by: tuple[Path, ...]) -> dict[str, Any]:
    if file in extended_by:
        raise EdmbenchError(f"{file} extends itself; remove one extends")
    try:
        fields = OmegaConf.to_container(OmegaConf.load(file))
    except (OSError, UnicodeError, yaml.YAMLError, OmegaConfBaseException) as error:
        raise EdmbenchError(f"cannot read the experiment {file}; mend it: {one_line(error)}") from None
    if not isinstance(fields, dict):
        raise EdmbenchError(f"{file} must hold keys such as solvers and cases; see docs/experiments.md")
    own = {str(key): value for key, value in fields.items()}
    if (base := own.pop("extends", None)) is None:
        return own
    beside = file.parent / (base if is_file(str(base)) else f"{base}.yaml")
    # A user's table4.yaml that extends `table4` means the built-in one.
    is_beside = is_file(str(base)) or (beside.is_file() and beside != file)
    parent = beside if is_beside else _file(members(str(base))[0])
    inherited = _read(parent.resolve(), (*extended_by, file))
    # A claim is about one table or figure, whereas a paper's tables share most of their layout.
    inherited.pop("claims", None)
    if isinstance(own.get("table"), dict):
        own["table"] = (inherited.get("table") or {}) | own["table"]
    return inherited | own
