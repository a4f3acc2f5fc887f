"""The outputs of a single run: the points, a picture, a page and a summary of the fit."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..errors import DataWarning
from ..instance import Instance
from ..runs.record import Record
from ..runs.rows import tabulated
from ..writing import replacing, write_csv
from .fit import Fit
from .page import page
from .summary import summary
from .tables import TABLES
from .view import view_of


def write_single(
    record: Record, folder: Path, instance: Instance | None = None, *, reword: Callable[[str], str] = str
) -> list[str]:
    """Write the files of a solved run, and give the lines of its summary.

    Without `instance`, it is generated again. `reword` respells the options that the messages name.
    """
    from .picture import write_picture

    with warnings.catch_warnings(action="ignore", category=DataWarning):  # The record has them already.
        fit = Fit(instance or record.instance(), record.solution())
    for name, tabulate in TABLES.items():
        if table := tabulate(fit):
            write_csv(folder / name, *table)
        else:  # One left by an earlier run would belie the points beside it.
            (folder / name).unlink(missing_ok=True)
    view = view_of(fit)
    with replacing(folder / "fit.png", "wb") as stream:
        picture_notes = write_picture(fit, view, stream)
    topics = summary(record, fit, picture_notes, reword)
    lines = [f"{topic + ':':10}{text}" for topic, text in topics]
    _write(folder / "summary.txt", "\n".join(lines) + "\n")
    title = Path(record.task.problem_options.get("path") or record.task.problem).name
    _write(folder / "fit.html", page(fit, view, title, topics))
    return lines


def _write(path: Path, text: str) -> None:
    with replacing(path, "wb") as stream:
        stream.write(text.encode(errors="replace"))  # The name of a file need not be valid UTF-8.


def write_runs(folder: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    write_csv(folder / "runs.csv", *tabulated(rows))
