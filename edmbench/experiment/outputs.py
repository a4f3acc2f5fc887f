"""The files of an experiment's folder."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..runs.rows import run_row, tabulated
from ..writing import replacing, write_csv, write_text
from . import claims, figures, origins
from .comparison import HEADER, Comparison
from .latex import latex
from .markdown import markdown
from .results import Results
from .table import Table


def run_rows(results: Results) -> list[dict[str, Any]]:
    return [
        run_row(record, case=case.label, solver=column.name)
        for case in results.cases
        for column in results.columns
        for record in results.attempts(case, column)
    ]


def write_tables(results: Results, comparisons: Sequence[Comparison], table: Table, folder: Path) -> None:
    header, lines = tabulated(run_rows(results))
    write_csv(folder / "runs.csv", header or ["case", "solver", "seed", "outcome"], lines)
    write_csv(folder / "comparison.csv", HEADER, (row.fields() for row in comparisons))
    write_text(folder / "table.md", markdown(table))
    write_text(folder / "table.tex", latex(table))
    origins.write(results, folder)
    if table.claims:
        write_csv(folder / "claims.csv", claims.HEADER, map(dataclasses.astuple, table.claims))
    else:
        (folder / "claims.csv").unlink(missing_ok=True)


def write_figures(results: Results, folder: Path) -> list[str]:
    """Returns what there is to say of the figures that could not be drawn from these runs."""
    remarks = []
    for request in figures.requests(results.experiment):
        files, remark = figures.files(request, results, ("png", "pdf", "csv"))
        remarks += [remark] * bool(remark)
        for suffix in ("png", "pdf", "csv"):
            path = folder / f"{request.name}.{suffix}"
            if suffix not in files:
                # A picture from other runs would belie the tables beside it.
                path.unlink(missing_ok=True)
                continue
            with replacing(path, "wb") as stream:
                stream.write(files[suffix])
    return remarks
