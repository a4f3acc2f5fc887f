"""Options of solvers, problems and figures: frozen dataclasses, filled and checked from plain values."""

import contextlib
import dataclasses
import math
import numbers
import operator
import os
import types
import typing
from collections.abc import Mapping
from typing import Any, Literal, TypeVar

import numpy as np

from .errors import EdmbenchError, unknown_name

T = TypeVar("T")

_LIMITS = {"above": operator.gt, "at least": operator.ge, "at most": operator.le}
_TYPE_NAMES = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text",
    type(None): "null",
}


@dataclasses.dataclass(frozen=True)
class NoOptions:
    """The options of something that has none."""


def option(
    default: Any,
    doc: str = "",
    *,
    above: float | None = None,
    at_least: float | None = None,
    at_most: float | None = None,
) -> Any:
    """A dataclass field with the line that `list` shows for it, and the range that it must lie in."""
    limits = {"above": above, "at least": at_least, "at most": at_most}
    metadata = {"doc": doc, "limits": {word: limit for word, limit in limits.items() if limit is not None}}
    return dataclasses.field(default=default, metadata=metadata)


def build_options(kind: type[T], values: Mapping[str, Any], owner: str) -> T:
    """An instance of the dataclass `kind`, or an error that names the option of `owner` at fault."""
    fields = {field.name: field for field in dataclasses.fields(typing.cast(Any, kind))}
    hints = typing.get_type_hints(kind) if values else {}
    checked = {}
    for name, value in values.items():
        if name not in fields:
            raise unknown_name(f"option of {owner}", name, fields)
        try:
            checked[name] = _convert(value, hints[name])
        except TypeError:
            raise EdmbenchError(
                f"option {name} of {owner} must be {_describe(hints[name])}, not {value!r}"
            ) from None
        for word, limit in fields[name].metadata.get("limits", {}).items():
            if value is not None and not _LIMITS[word](checked[name], limit):
                raise EdmbenchError(f"option {name} of {owner} must be {word} {limit:g}, not {value!r}")
    for name, field in fields.items():
        if name not in checked and field.default is field.default_factory is dataclasses.MISSING:
            raise EdmbenchError(f"{owner} needs a value for its option {name}")
    return kind(**checked)


def from_text(kind: type, texts: Mapping[str, str]) -> dict[str, Any]:
    """Options of the dataclass `kind` as typed on a command line. `build_options` reports any misfit."""
    hints = typing.get_type_hints(kind)
    return {name: _parse(text, hints.get(name, str)) for name, text in texts.items()}


def _parse(text: str, hint: Any) -> Any:
    """The first meaning of the text that suits the option, so that a file named 2024 stays a name."""
    items = [item.strip() for item in text.removeprefix("[").removesuffix("]").split(",") if item.strip()]
    for meaning in (_scalar(text), text, list(map(_scalar, items)), items):
        with contextlib.suppress(TypeError):
            return _convert(meaning, hint)
    return text


def _scalar(text: str) -> Any:
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            return kind(text)
    return {"true": True, "false": False, "null": None}.get(text.lower(), text)


def _convert(value: Any, hint: Any) -> Any:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    is_flag = isinstance(value, bool | np.bool_)
    if origin in (typing.Union, types.UnionType):
        for alternative in arguments:
            try:
                return _convert(value, alternative)
            except TypeError:
                continue
    elif origin is Literal:
        if isinstance(value, str | int) and value in arguments:
            return value
    elif origin is tuple:
        if isinstance(value, list | tuple | np.ndarray):
            items = arguments[:1] * len(value) if arguments[-1] is Ellipsis else arguments
            if len(items) == len(value):
                return tuple(map(_convert, value, items))
    elif hint is bool and is_flag:
        return bool(value)
    elif hint in (int, float):
        is_number = isinstance(value, numbers.Real) and not is_flag and not math.isnan(value)
        if is_number and (hint is float or float(value).is_integer()):
            return hint(value)
    elif hint is str and isinstance(value, os.PathLike):
        return os.fspath(value)
    elif hint is Any or isinstance(value, origin or hint):
        return value
    raise TypeError


def _describe(hint: Any) -> str:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (typing.Union, types.UnionType):
        return " or ".join(map(_describe, arguments))
    if origin is Literal:
        return "one of " + ", ".join(map(str, arguments))
    if origin is tuple:
        return f"a list, each item {_describe(arguments[0])}"
    return _TYPE_NAMES.get(hint, f"of type {getattr(origin or hint, '__name__', hint)}")
