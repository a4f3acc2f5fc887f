"""Coordinates from noisy, incomplete distances.

The names in `__all__` are the public interface. Every module below this package is internal.
"""

import importlib as _importlib
import typing as _typing
from pathlib import Path as _Path

from .errors import DataWarning, EdmbenchError, NoData, Unsupported

if _typing.TYPE_CHECKING:
    from .capabilities import Handles
    from .instance import Instance, generate, register_problem
    from .options import option
    from .problem import Problem
    from .scoring import score
    from .solution import Solution, Status
    from .solving import register_solver, solve

__version__ = "0.1.0"

__all__ = [
    "DataWarning",
    "EdmbenchError",
    "Handles",
    "Instance",
    "NoData",
    "Problem",
    "Solution",
    "Status",
    "Unsupported",
    "generate",
    "option",
    "register_problem",
    "register_solver",
    "score",
    "solve",
]

#: These load NumPy, SciPy and numba, which `edmbench --help` should not wait for.
_LOADED_ON_USE = {
    "capabilities": ("Handles",),
    "instance": ("Instance", "generate", "register_problem"),
    "options": ("option",),
    "problem": ("Problem",),
    "scoring": ("score",),
    "solution": ("Solution", "Status"),
    "solving": ("register_solver", "solve"),
}

# In a checkout, solvers/, problems/, experiments/ and conf/ lie beside this package, not inside it.
_package = _Path(__file__).resolve().parent
if not (_package / "conf").is_dir():
    __path__.append(str(_package.parent))

if not _typing.TYPE_CHECKING:  # A type checker would take any mistyped name for one of these.

    def __getattr__(name: str) -> _typing.Any:
        homes = [module for module, names in _LOADED_ON_USE.items() if name in names]
        if homes:
            globals()[name] = getattr(_importlib.import_module(f".{homes[0]}", __name__), name)
            return globals()[name]
        if not name.startswith("_") and (_package / f"{name}.py").is_file():
            return _importlib.import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
