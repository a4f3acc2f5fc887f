"""A full disk, and a machine with nowhere to cache compiled code."""

import subprocess
import sys

import pytest

pytest.importorskip("resource")

LIMIT = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))\n"
KERNEL = """
from edmbench.compiled import kernel

@kernel
def double(x):
    return 2 * x

print(double(21))
"""


def python(folder, code):
    (folder / "script.py").write_text(code)
    return subprocess.run([sys.executable, "-B", folder / "script.py"], capture_output=True, text=True)


def test_a_full_disk_is_named_with_the_file_and_the_old_file_stays(tmp_path):
    target = tmp_path / "points.csv"
    target.write_text("old")
    code = f"import pathlib, edmbench.writing as w; w.write_text(pathlib.Path({str(target)!r}), 'x' * 999)"
    last_line = python(tmp_path, LIMIT + code).stderr.splitlines()[-1]
    assert f"cannot write {target}: File too large; " in last_line
    assert "free some space" in last_line
    assert sorted(path.name for path in tmp_path.iterdir()) == ["points.csv", "script.py"]
    assert target.read_text() == "old"


def test_kernels_run_when_their_cache_cannot_be_saved(tmp_path):
    assert python(tmp_path, LIMIT + KERNEL).stdout == "42\n"


def test_kernels_run_with_no_folder_for_their_cache(tmp_path, monkeypatch):
    # A file where each folder would be stops the superuser too.
    (tmp_path / "__pycache__").touch()
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "__pycache__"))
    assert python(tmp_path, KERNEL).stdout == "42\n"
