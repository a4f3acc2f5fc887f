"""provenance.json: what runs.csv does not say of an experiment's runs, such as the code that made them."""

import collections
import dataclasses
import json
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..errors import EdmbenchError
from ..runs.record import Record, require_known_format
from ..writing import write_text
from . import catalogue
from .plan import Cell
from .results import Results

FILE = "provenance.json"
FORMAT = 1
_MACHINE = ("cpu", "system", "blas", "versions")
#: These keys of a command say where it ran, and not what.
_LOCAL_KEYS = ("results_dir=", "workers=", "memory_limit=")


def origin(results: Results, cell: Cell, record: Record) -> dict[str, Any]:
    """The code, the machine and the command behind one run."""
    provenance = record.provenance
    words = shlex.split(cell.command or results.plan.command)
    return {
        "commit": provenance.get("commit"),
        "fingerprint": provenance.get("fingerprint", cell.fingerprint),
        "machine": {key: provenance[key] for key in _MACHINE if key in provenance}
        | {"threads": record.task.threads},
        "command": shlex.join(word for word in words if not word.lstrip("+").startswith(_LOCAL_KEYS)),
    }


def origins(results: Results) -> Iterator[tuple[Cell, Record, dict[str, Any]]]:
    for cell in results.plan.cells:
        for record in results.attempts(cell.case, cell.column):
            yield cell, record, origin(results, cell, record)


def commands(results: Results) -> list[str]:
    """Whole papers first, then the commands that reran a part."""
    return sorted(
        {found["command"] for *_, found in origins(results)} - {""}, key=lambda text: (len(text), text)
    )


def write(results: Results, folder: Path) -> None:
    machines: list[dict[str, Any]] = []
    seeds = collections.defaultdict(list)
    places = {
        (case.label, column.name): (case, column) for case in results.cases for column in results.columns
    }
    for cell, record, found in origins(results):
        if found["machine"] not in machines:
            machines.append(found["machine"])
        made = json.dumps({"solver": cell.column} | found | {"machine": machines.index(found["machine"])})
        seeds[made, cell.case, results.settings(*places[cell.case, cell.column], record)].append(
            record.task.seed
        )
    cases: dict[tuple[str, tuple[int, ...]], dict[str, str | None]] = collections.defaultdict(dict)
    for (made, label, settings), listed in seeds.items():
        cases[made, tuple(listed)][label] = settings
    experiment = results.experiment
    content = {
        "format": FORMAT,
        "experiment": experiment.name,
        "smoke": results.plan.smoke,
        "columns": [
            json.loads(made) | {"seeds": key, "cases": named} for (made, key), named in cases.items()
        ],
        "machines": machines,
        "stand_ins": {case.label: note for case in results.cases if (note := results.stand_in(case))},
        "no_data": {case.label: lack for case in results.cases if (lack := results.lacking(case))},
        # A built-in experiment is read from its file, so that a change of layout needs no run.
        "definition": None if experiment.name in catalogue.names() else dataclasses.asdict(experiment),
    }
    write_text(folder / FILE, _by_lines(content))


def _by_lines(content: dict[str, Any]) -> str:
    """JSON with a line for each item of a list, so that a rerun column is a small change to read."""

    def text(value: Any) -> str:
        if isinstance(value, list) and value:
            return "[\n" + ",\n".join(f"  {json.dumps(item, ensure_ascii=False)}" for item in value) + "\n ]"
        return json.dumps(value, ensure_ascii=False)

    return "{\n" + ",\n".join(f' "{key}": {text(value)}' for key, value in content.items()) + "\n}\n"


@dataclasses.dataclass(frozen=True)
class Stated:
    """The content of the file, as a reader wants it."""

    experiment: str
    smoke: bool = False
    #: By case, solver and seed: a record's provenance, with its command and threads.
    runs: dict[tuple[str, str, int], dict[str, Any]] = dataclasses.field(default_factory=dict)
    stand_ins: dict[str, str] = dataclasses.field(default_factory=dict)
    no_data: dict[str, str] = dataclasses.field(default_factory=dict)
    definition: dict[str, Any] | None = None


def read(path: Path) -> Stated:
    try:
        content = json.loads(path.read_bytes())
        require_known_format(content["format"], FORMAT, path)
        runs = {
            (label, column["solver"], seed): content["machines"][column["machine"]]
            | {key: column[key] for key in ("commit", "fingerprint", "command")}
            | {"settings": settings}
            for column in content["columns"]
            for label, settings in column["cases"].items()
            for seed in column["seeds"]
        }
        rest = (content[key] for key in ("stand_ins", "no_data", "definition"))
        return Stated(str(content["experiment"]), content["smoke"], runs, *rest)
    except EdmbenchError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError):
        raise EdmbenchError(
            f"{path} is damaged; copy it again, or delete it and lose the provenance"
        ) from None
