"""The outside packages that a solver needs. They are imported only when it runs."""

import dataclasses
import importlib
import importlib.metadata
import importlib.util
from collections.abc import Sequence

from .errors import Unsupported


@dataclasses.dataclass(frozen=True)
class Package:
    #: As pip knows it.
    name: str
    #: What the solver imports from it.
    module: str

    @property
    def installed(self) -> bool:
        return importlib.util.find_spec(self.module.partition(".")[0]) is not None


def lacking(needs: Sequence[Package]) -> str | None:
    """What is absent and the command that installs it, or None if nothing is."""
    absent = [package.name for package in needs if not package.installed]
    return f"needs {' and '.join(absent)}; run `pip install {' '.join(absent)}`" if absent else None


def versions(needs: Sequence[Package]) -> dict[str, str | None]:
    return {
        package.name: importlib.metadata.version(package.name) if package.installed else None
        for package in needs
    }


def load(needs: Sequence[Package], solver: str) -> None:
    """Import the packages ahead of the solver, so that its time does not include that."""
    if reason := lacking(needs):
        raise Unsupported(f"{solver} {reason}")
    for package in needs:
        importlib.import_module(package.module)
