"""A small file, from a new interpreter to the last output, beside the imports that such a program needs."""

import resource
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
IMPORTS = ["-c", "import numba, pandas, scipy.optimize, matplotlib.pyplot"]
LIMIT, ROUNDS = 1.5, 5


def cpu_seconds(arguments):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, *arguments], cwd=EXAMPLES, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


@pytest.mark.parametrize(
    "command",
    [
        "distances.csv",
        "log.csv --anchors hall.csv --uncertainty",
        "survey.csv --anchors control.csv --uncertainty",
    ],
)
def test_a_small_file(command, tmp_path, report):
    solve = ["-m", "edmbench", "solve", *command.split(), "--out", str(tmp_path)]
    cpu_seconds(solve)  # This run compiles.
    # The two take turns, so that a busy spell of the machine slows both.
    ours, imports = map(
        min, zip(*((cpu_seconds(solve), cpu_seconds(IMPORTS)) for _ in range(ROUNDS)), strict=True)
    )
    assert (tmp_path / "fit.html").exists()
    verdict = "met" if ours <= LIMIT * imports else "MISSED"
    times = f"{ours:.2f} s / {imports:.2f} s = {ours / imports:.2f}×"
    report(f"solve {command}, over the imports: {times} (at most {LIMIT}×, {verdict})")
