"""The HTML report: one file, with its pictures and numbers inside and no script."""

import base64
import io
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import jinja2

from ..experiment import figures, origins
from ..experiment.comparison import HEADER, compare, tally
from ..experiment.outputs import run_rows
from ..experiment.panels import panel
from ..experiment.results import Results
from ..experiment.table import Shown, build_table
from ..experiment.verdicts import Verdict
from ..options import NoOptions
from ..runs.record import Outcome, Record
from ..runs.rows import run_row, tabulated
from ..text import number, one_line
from ..writing import write_rows
from . import scoreboard
from .gather import Gathered
from .rankings import paired
from .summary import PROVENANCE_HEADINGS, all_attempts, provenance_rows


def page(gathered: Gathered, shown: Shown) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["number"] = number
    experiments = gathered.experiments
    singles = [_single_row(record) for record in gathered.single_runs]
    runs = [{"experiment": found.experiment.name} | row for found in experiments for row in run_rows(found)]
    comparisons = [(found.experiment.name, *row.fields()) for found in experiments for row in compare(found)]
    records = [record for results in experiments for record in all_attempts(results)] + gathered.single_runs
    return environment.get_template("page.html").render(
        verdicts=list(Verdict),
        scoreboard=scoreboard.tallies(experiments),
        counted=scoreboard.rows(experiments),
        counted_headings=scoreboard.HEADINGS,
        counted_key=scoreboard.KEY,
        experiments=[_section(results, shown) for results in experiments],
        singles=singles,
        provenance=(PROVENANCE_HEADINGS, provenance_rows(records)),
        downloads={
            "runs.csv": _csv_address(*tabulated(runs + singles)),
            "comparison.csv": _csv_address(("experiment", *HEADER), comparisons),
        },
    )


def _single_row(record: Record) -> dict[str, Any]:
    task = record.task
    problem = Path(task.problem).stem
    case = f"{problem} {Path(task.problem_options.get('path') or '').name}".strip()
    return run_row(record, case=case, solver=Path(task.solver or "").stem)


def _section(results: Results, shown: Shown) -> dict[str, Any]:
    comparisons = compare(results)
    table = build_table(results, comparisons, shown)
    pictures, undrawn = _pictures(results)
    return {
        "name": results.experiment.name,
        "table": table,
        "panel": panel(table, table.fields) if table.fields else None,
        "counts": tally(comparisons),
        "smoke": results.plan.smoke,
        "command": "\n".join(origins.commands(results)),
        "planned": sum(len(cell.seeds) for cell in results.plan.cells if cell.key),
        "finished": sum(1 for _ in all_attempts(results)),
        "pictures": pictures,
        "undrawn": undrawn,
        "profiles": _profiles(results),
        "paired": paired(results, "rrmsd"),
        "unsolved": _unsolved(results),
    }


def _pictures(results: Results) -> tuple[dict[str, str], list[str]]:
    pictures, remarks = {}, []
    try:
        for request in figures.requests(results.experiment):
            files, remark = figures.files(request, results, ["png"])
            if files:
                pictures[request.name] = _address("image/png", files["png"])
            remarks += [remark] * bool(remark)
    except Exception as error:
        # Runs from another machine or release may lack what a figure needs. The tables still stand.
        remarks.append(f"A figure is not drawn: {one_line(error)}")
    return pictures, remarks


def _profiles(results: Results) -> str | None:
    request = figures.Request("profiles", figures.LAYOUTS.get("profiles"), NoOptions())
    try:
        return _address("image/png", request.draw(results, ["png"])[1]["png"])
    except figures.NothingToDraw:
        return None


def _unsolved(results: Results) -> dict[tuple[str, str, str, str], list[int]]:
    seeds: dict[tuple[str, str, str, str], list[int]] = {}
    for cell in results.plan.cells:
        for record in results.attempts(cell.case, cell.column):
            if record.outcome not in (Outcome.SOLVED, Outcome.NO_DATA):
                seeds.setdefault((cell.column, cell.case, record.outcome.value, record.reason), []).append(
                    record.task.seed
                )
    return seeds


def _csv_address(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    stream = io.StringIO()
    write_rows(stream, header, rows)
    return _address("text/csv;charset=utf-8", stream.getvalue().encode())


def _address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"
