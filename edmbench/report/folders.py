"""An experiment's runs read back from its runs.csv. They have their metrics, and no coordinates."""

import csv
import dataclasses
from collections.abc import Iterator
from pathlib import Path

from ..errors import EdmbenchError
from ..experiment import catalogue, origins
from ..experiment.definition import Case, Column, Experiment
from ..experiment.plan import Cell, Plan, task_of
from ..experiment.results import Results
from ..experiment.selection import Selection, bound_column
from ..experiment.verdicts import Verdict
from ..runs.record import Outcome, Record
from ..text import text_of_csv

_REQUIRED = ("case", "solver", "seed", "outcome")
_WORDS = (*_REQUIRED, "status", "reason")


def stated_in(folder: Path) -> origins.Stated:
    """Without provenance.json, the folder's name tells the experiment and comparison.csv what data it had."""
    if (folder / origins.FILE).is_file():
        return origins.read(folder / origins.FILE)
    parts = folder.resolve().parts
    # A sweep writes one folder further down.
    known = {"/".join(parts[-2:]), "/".join(parts[-3:-1])}.intersection(catalogue.names())
    compared = _compared(folder)
    stand_ins, no_data = (
        {row["case"]: row["reason"] for row in compared if row["verdict"] == verdict}
        for verdict in (Verdict.STAND_IN, Verdict.NO_DATA)
    )
    return origins.Stated(min(known, default=parts[-1]), stand_ins=stand_ins, no_data=no_data)


def read_folder(folder: Path, stated: origins.Stated) -> Results:
    path = folder / "runs.csv"
    rows = list(_rows(path, _REQUIRED))
    labels = dict.fromkeys([*(row["case"] for _, row in rows), *stated.no_data])
    names = dict.fromkeys(row["solver"] for _, row in rows)
    known = _definition(folder, stated)
    cases = {case.label: case for case in known.smoke + known.cases}
    columns = {column.name: column for column in (bound_column(known), *known.columns)}
    listed = set(columns)
    cases = {label: cases.get(label) or Case(label=label, problem="") for label in labels}
    columns = {
        name: columns.get(name) or Column(name=name, solver=name, apart=bool(known.columns))
        for name in names or [column.name for column in known.columns]
    }
    command = (
        (folder / "command.txt").read_text("utf-8").strip() if (folder / "command.txt").is_file() else ""
    )

    records: dict[tuple[str, str], dict[int, Record]] = {}
    for line, row in rows:
        place = row["case"], row["solver"]
        try:
            seed, outcome = int(row["seed"]), Outcome(row["outcome"])
            metrics = {key: _number(text) for key, text in row.items() if text and key not in _WORDS}
        except ValueError as error:
            raise EdmbenchError(
                f"line {line} of {path} is damaged ({error}); mend it or copy it again"
            ) from None
        if seed in records.setdefault(place, {}):
            raise EdmbenchError(
                f"line {line} of {path} repeats a case, solver and seed; delete one of the two"
            )
        provenance = stated.runs.get((*place, seed), {"settings": None, "command": command.split("\n")[0]})
        if not cases[place[0]].problem or place[1] not in listed:
            provenance = provenance | {"settings": None}  # No file states any to compare them with.
        task = task_of(known, cases[place[0]], columns[place[1]], Selection())
        records[place][seed] = Record(
            dataclasses.replace(task, seed=seed, threads=provenance.get("threads", 1)),
            outcome,
            row.get("reason", ""),
            row.get("status", ""),
            metrics,
            stated.stand_ins.get(place[0]),
            provenance=provenance,
            _content=None,
        )

    cells = [
        Cell(*place, sorted(runs), str(index), command=runs[min(runs)].provenance["command"])
        for index, (place, runs) in enumerate(records.items())
    ]
    cells += [
        Cell(label, name, [], None, lack)
        for label, lack in stated.no_data.items()
        for name in columns
        if (label, name) not in records and name not in cases[label].without
    ]
    experiment = dataclasses.replace(known, cases=tuple(cases.values()), columns=tuple(columns.values()))
    by_key = list(records.values())
    return Results(
        Plan(experiment, cells, stated.smoke),
        lambda key, seed: by_key[int(key)][seed],
        dict.fromkeys(records, folder),
    )


def _definition(folder: Path, stated: origins.Stated) -> Experiment:
    if stated.definition:
        return Experiment.from_stored(stated.definition)
    if stated.experiment in catalogue.names():
        return catalogue.load(stated.experiment)
    bare = Experiment(name=stated.experiment, columns=(), cases=())
    compared = _compared(folder)
    metrics, describe = (
        tuple(dict.fromkeys(row["metric"] for row in compared if bool(row["solver"]) == of_solver))
        for of_solver in (True, False)
    )
    return dataclasses.replace(bare, metrics=metrics or bare.metrics, describe=describe)


def _compared(folder: Path) -> list[dict[str, str]]:
    path = folder / "comparison.csv"
    required = ("case", "solver", "metric", "verdict", "reason")
    return [row for _, row in _rows(path, required)] if path.is_file() else []


def _rows(path: Path, required: tuple[str, ...]) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row of a CSV file that this package wrote, with its line number."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as stream:
            reader = csv.reader(stream, strict=True)
            header = list(map(text_of_csv, next(reader, [])))
            if lacking := [name for name in required if name not in header]:
                raise EdmbenchError(f"{path} has no column {lacking[0]}; give a file as edmbench wrote it")
            for fields in filter(None, reader):
                if len(fields) != len(header):
                    raise csv.Error(f"line {reader.line_num} has {len(fields)} of {len(header)} fields")
                yield reader.line_num, dict(zip(header, map(text_of_csv, fields), strict=True))
    except (UnicodeError, csv.Error) as error:
        raise EdmbenchError(f"{path} is damaged ({error}); mend it or copy it again") from None


def _number(text: str) -> float:
    """Counts stay whole numbers, so that the file is written back as it was."""
    return int(text) if text.lstrip("-").isdigit() else float(text)
