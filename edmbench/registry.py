"""Finding solvers, problems and figure layouts by name, without a list to keep."""

import dataclasses
import functools
import hashlib
import importlib
import importlib.metadata
import importlib.util
import inspect
import pkgutil
import sys
import typing
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Generic, TypeVar

from .errors import EdmbenchError, unknown_name
from .options import NoOptions, build_options

_FILE_MODULE_PREFIX = "edmbench_file_"


@dataclasses.dataclass(frozen=True)
class Entry:
    """A function of one argument and, optionally, a frozen options dataclass."""

    function: Callable[..., Any]

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def module(self) -> str:
        return self.function.__module__

    @property
    def summary(self) -> str:
        return (inspect.getdoc(self.function) or "").partition("\n")[0]

    @property
    def file(self) -> Path:
        return Path(inspect.getfile(inspect.unwrap(self.function)))

    @property
    def reference(self) -> str:
        """What another process passes to `Registry.get` to find this entry."""
        return str(self.file) if self.module.startswith(_FILE_MODULE_PREFIX) else self.name

    @functools.cached_property
    def options_type(self) -> type:
        parameters = list(inspect.signature(self.function).parameters)
        if len(parameters) == 1:
            return NoOptions
        kind = typing.get_type_hints(self.function).get(parameters[1]) if len(parameters) == 2 else None
        if not (isinstance(kind, type) and dataclasses.is_dataclass(kind)):
            raise EdmbenchError(
                f"{self.name} in {self.file} must take one argument, or two with the second annotated "
                "as its options dataclass"
            )
        return kind

    def options(self, values: Mapping[str, Any]) -> Any:
        return build_options(self.options_type, values, self.name)

    def call(self, argument: Any, options: Any) -> Any:
        return self.function(argument) if isinstance(options, NoOptions) else self.function(argument, options)


E = TypeVar("E", bound=Entry)


class Registry(Generic[E]):
    """The entries defined in `package`, in the entry-point group of that name, or in a user's file.

    A user's entry may not take one of the `reserved` names. Under any other it hides a built-in one, so that
    adding to the package breaks no plug-in. For the same reason the reserved names never grow.
    """

    def __init__(self, kind: str, package: str, reserved: str = "") -> None:
        self.kind = kind
        self.package = package
        self.reserved = frozenset(reserved.split())
        self._entries: dict[str, E] = {}
        self._plug_ins_loaded = False

    def add(self, entry: E) -> None:
        earlier = self._entries.get(entry.name)
        rival = earlier is not None and not self._is_built_in(earlier) and earlier.module != entry.module
        if self._is_built_in(entry):
            if not rival:
                self._entries[entry.name] = entry
            return
        if rival or entry.name in self.reserved:
            raise EdmbenchError(
                f"there is a {self.kind} {entry.name} already; rename the one in {entry.file}"
            )
        self._entries[entry.name] = entry

    def get(self, name: str) -> E:
        """The entry of this name, or the one that the Python file at this path defines."""
        if not isinstance(name, str):
            raise EdmbenchError(f"give the {self.kind} by name, not as {name!r}")
        if name.endswith(".py"):
            return self._from_file(Path(name).expanduser().resolve())
        if not self._plug_ins_loaded and name not in self.reserved:
            self._load_plug_ins()
        # Most entries live in a file of their own name, which spares importing the others.
        if name not in self._entries and name in self._modules():
            importlib.import_module(f"{self.package}.{name}")
        if name not in self._entries and name not in self.all():
            raise unknown_name(self.kind, name, self._entries)
        return self._entries[name]

    def all(self) -> dict[str, E]:
        for module in self._modules():
            importlib.import_module(f"{self.package}.{module}")
        self._load_plug_ins()
        return dict(sorted(self._entries.items()))

    def _is_built_in(self, entry: E) -> bool:
        return entry.module.startswith(f"{self.package}.")

    def _load_plug_ins(self) -> None:
        for point in importlib.metadata.entry_points(group=self.package):
            try:
                point.load()
            except Exception as error:
                raise EdmbenchError(
                    f"the {self.kind} plug-in {point.value} failed to load ({error!r}); mend or uninstall it"
                ) from error
        self._plug_ins_loaded = True

    def _modules(self) -> list[str]:
        return [
            module.name for module in pkgutil.iter_modules(importlib.import_module(self.package).__path__)
        ]

    def _from_file(self, path: Path) -> E:
        if not path.is_file():
            raise EdmbenchError(f"there is no {self.kind} file {path}; check the path")
        module = _import_file(path)
        defined = [entry for entry in self._entries.values() if entry.module == module]
        if len(defined) != 1:
            raise EdmbenchError(
                f"{path} defines {len(defined)} {self.kind}s; mark exactly one function with "
                f"@edmbench.register_{self.kind}()"
            )
        return defined[0]


def _import_file(path: Path) -> str:
    """Import a user's file once, so that it can import the modules beside it, and give its module name."""
    name = _FILE_MODULE_PREFIX + hashlib.sha256(bytes(path)).hexdigest()[:12]
    if name not in sys.modules:
        spec = importlib.util.spec_from_file_location(name, path)
        assert spec is not None
        assert spec.loader is not None
        sys.path.append(str(path.parent))
        sys.modules[name] = importlib.util.module_from_spec(spec)
        try:
            spec.loader.exec_module(sys.modules[name])
        except Exception as error:
            del sys.modules[name]
            raise EdmbenchError(f"{path} failed to load: {type(error).__name__}: {error}") from error
    return name
