"""The rules of docs/architecture.md that no other test would miss."""

import ast
import importlib
import subprocess
import sys
from pathlib import Path

from numba.core.dispatcher import Dispatcher

ROOT = Path(__file__).parents[2]


def imports_of(folder):
    for file in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                yield from ((file, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module:
                yield file, "." * node.level + node.module


def test_imports_run_one_way():
    forbidden = {
        "edmbench": ("solvers", "problems", "experiments", "hydra"),
        "solvers": ("problems", "experiments", "hydra"),
        "problems": ("solvers", "experiments", "hydra"),
        "experiments": ("hydra",),
    }
    for folder, packages in forbidden.items():
        for file, module in imports_of(folder):
            if file == ROOT / "edmbench" / "toolkit.py":
                continue  # It hands the solvers' blocks to plug-ins, and the core does not import it.
            package = module.removeprefix("edmbench").lstrip(".").partition(".")[0]
            assert package not in packages or (package == "hydra" and file.parent.name == "cli"), (
                file,
                module,
            )


def test_a_kernel_calls_only_kernels_of_its_own_file():
    """numba's cache would miss an edit to a kernel in another file."""
    kernels = 0
    for file in [*(ROOT / "solvers").rglob("*.py"), *(ROOT / "edmbench").glob("[a-z]*.py")]:
        parts = file.relative_to(ROOT).with_suffix("").parts
        module = importlib.import_module("edmbench." + ".".join(parts).removeprefix("edmbench."))
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.FunctionDef) and "kernel" in map(ast.unparse, node.decorator_list):
                kernels += 1
                used = (vars(module).get(name.id) for name in ast.walk(node) if isinstance(name, ast.Name))
                homes = {found.py_func.__module__ for found in used if isinstance(found, Dispatcher)}
                assert homes <= {module.__name__}, (file, node.name)
    assert kernels > 5


def test_listing_the_registries_imports_no_heavy_library():
    code = (
        "import sys, edmbench; edmbench.solving.SOLVERS.all(); edmbench.instance.PROBLEMS.all();"
        "print(*{'cvxpy', 'sklearn', 'matplotlib', 'pandas', 'hydra', 'gemmi'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
