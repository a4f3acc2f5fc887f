"""Results that are made up, for testing what is drawn from them without solving anything."""

import dataclasses
import math
import re
import shutil
import subprocess

import pytest
import yaml

from edmbench.experiment.comparison import compare
from edmbench.experiment.parsing import parse
from edmbench.experiment.plan import Cell, Plan, task_of
from edmbench.experiment.results import Results
from edmbench.experiment.selection import Selection
from edmbench.experiment.table import Shown, build_table
from edmbench.runs.record import Outcome, Record

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def experiment_of(text, name="mine"):
    return parse(name, yaml.safe_load(text), None)


def results_of(experiment, runs, lacking=(), smoke=False):
    """`runs` gives, by case and column, the values of each metric by seed. NaN makes a failed run."""
    cells, records = [], {}
    for case in experiment.cases:
        for column in (column for column in experiment.columns if column.name not in case.without):
            place = case.label, column.name
            if case.label in lacking:
                cells.append(Cell(*place, [0], None, f"no copy of {case.label}"))
            elif place in runs:
                seeds = list(zip(*runs[place].values(), strict=True))
                cells.append(Cell(*place, list(range(len(seeds))), str(place)))
                for seed, values in enumerate(seeds):
                    task = task_of(experiment, case, column, Selection())
                    records[str(place), seed] = _record(
                        task, seed, dict(zip(runs[place], values, strict=True))
                    )
    return Results(Plan(experiment, cells, smoke), lambda key, seed: records[key, seed])


def _record(task, seed, metrics):
    task = dataclasses.replace(task, seed=seed)
    if any(map(math.isnan, metrics.values())):
        return Record(task, Outcome.FAILED, "it broke")
    return Record(task, Outcome.SOLVED, status="converged", metrics=metrics)


def table_of(results, **shown):
    return build_table(results, compare(results), Shown(**shown))


def latex_faults(tables, folder):
    """The errors and overfull boxes of these LaTeX tables, each on a page of the width that it asks for."""
    pages = [
        rf"\newgeometry{{textwidth={re.search(r'([0-9.]+) mm', table)[1]}mm,textheight=195mm}}"
        + f"\n{table}\n\\clearpage"
        for table in tables
    ]
    head = r"\documentclass{article}\usepackage{booktabs,longtable,geometry}\begin{document}"
    (folder / "all.tex").write_text("\n".join([head, *pages, r"\end{document}"]), "utf-8")
    for _ in range(2):  # A longtable settles its widths in the second pass.
        command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "all.tex"]
        subprocess.run(command, cwd=folder, capture_output=True, check=False)
    log = (folder / "all.log").read_text("latin-1")
    assert "Output written" in log
    return re.findall(
        r"^(?:!|Overfull|Missing character|LaTeX Warning: Float too large).*", log, re.MULTILINE
    )
