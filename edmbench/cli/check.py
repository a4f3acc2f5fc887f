"""The command `check`: the gate against drifts in accuracy."""

import argparse
import csv
import importlib.resources
import math
import tempfile
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from ..errors import EdmbenchError
from ..packages import lacking
from ..runs import runner
from ..runs.record import Outcome, Record
from ..runs.task import Task
from ..solving import SOLVERS
from ..writing import write_csv
from .display import complain, say

#: Other BLAS kernels move a result far less than this share, and a damaged method far more.
TOLERANCE = 0.02
METRICS = ("rmsd", "rrmsd")
_CONF = Path(str(importlib.resources.files("edmbench.conf")))
_BASELINE = _CONF.parent / "results" / "reference" / "baseline.csv"
_HEADER = ("case", "solver", "metric", "value")

Figures = dict[tuple[str, str, str], float]


def main(arguments: list[str]) -> int:
    description = "Rerun small seeded cases, and fail if an RMSD has drifted from the baseline."
    parser = argparse.ArgumentParser("edmbench check", description=description)
    parser.add_argument("solvers", nargs="*", help="names or files (default: every built-in solver)")
    parser.add_argument("--update", action="store_true", help="write these runs' figures to the baseline")
    parser.add_argument("--baseline", type=Path, default=_BASELINE, help="another baseline file")
    given = parser.parse_args(arguments)
    built_in = [
        name for name, entry in SOLVERS.all().items() if entry.file.is_relative_to(_CONF.parent / "solvers")
    ]
    entries = list(map(SOLVERS.get, given.solvers or built_in))
    skipped = {entry.name: reason for entry in entries if (reason := lacking(entry.needs))}
    for name, reason in skipped.items():
        say(f"skipped: {name} {reason}")
    solvers = {entry.name: entry.reference for entry in entries if entry.name not in skipped}
    baseline = {} if given.update and not given.baseline.exists() else _read(given.baseline)
    others = {
        place: value
        for place, value in baseline.items()
        if place[1] in skipped or (given.solvers and place[1] not in solvers)
    }

    cases: Any = OmegaConf.to_container(OmegaConf.load(_CONF / "check.yaml"))
    measured, faults = _measure(solvers, cases)
    if not given.update:
        expected = {place: value for place, value in baseline.items() if place not in others}
        faults += _drifts(expected, measured, cases)
    for fault in faults:
        complain(fault)
    if faults:
        complain("check failed" + "; if the change is meant, run `check --update`" * (not given.update))
        return 1
    if given.update:
        rows = [(*place, float(f"{value:.6g}")) for place, value in sorted((others | measured).items())]
        write_csv(given.baseline, _HEADER, rows)
    outcome = f"written to {given.baseline}" if given.update else "agree with the baseline"
    say(f"{len(measured)} figures of {len(solvers)} solvers {outcome}")
    return 0


def _read(path: Path) -> Figures:
    try:
        rows = csv.DictReader(path.read_text("utf-8-sig").splitlines())
        return {(row["case"], row["solver"], row["metric"]): float(row["value"]) for row in rows}
    except (OSError, KeyError, TypeError, ValueError):
        raise EdmbenchError(
            f"cannot read the baseline {path}; restore it, or make a new one with --update"
        ) from None


def _measure(solvers: dict[str, str], cases: dict[str, Any]) -> tuple[Figures, list[str]]:
    """Every run is made afresh: a stored one would hide a change in a library."""
    measured: Figures = {}
    faults = []
    with tempfile.TemporaryDirectory() as folder:
        jobs = {
            (label, name): runner.Job(
                Task(case["problem"], case["options"], reference),
                Path(folder, f"{name}-{label}.npz"),
                120.0,
                name,
            )
            for name, reference in solvers.items()
            for label, case in cases.items()
            if name in case.get("solvers", [name])
        }
        runner.run(list(jobs.values()))
        for (label, name), job in jobs.items():
            record = Record.load(job.path)
            assert record is not None
            if record.solved:
                measured |= {(label, name, metric): record.metrics[metric] for metric in METRICS}
            elif record.outcome is not Outcome.SKIPPED:
                faults.append(f"{name} on {label}: {record.outcome.value}: {record.reason}")
    idle = set(solvers).difference(name for _, name, _ in measured)
    return measured, faults + [f"{name} solved none of the cases of conf/check.yaml" for name in sorted(idle)]


def _drifts(baseline: Figures, measured: Figures, cases: dict[str, Any]) -> list[str]:
    drifts = []
    for place in sorted(baseline | measured):
        label, name, metric = place
        was, now = baseline.get(place, math.nan), measured.get(place, math.nan)
        if not math.isclose(was, now, rel_tol=cases.get(label, {}).get("tolerance", TOLERANCE)):
            old, new = (f"{value:.4g}".replace("nan", "missing") for value in (was, now))
            drifts.append(f"{name} on {label}: {metric} is {new}, and in the baseline {old}")
    return drifts
