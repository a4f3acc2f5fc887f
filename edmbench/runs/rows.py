"""Records as the rows of runs.csv."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from .record import Record


def run_row(record: Record, **place: str) -> dict[str, Any]:
    """A line of runs.csv."""
    described = {"seed": record.task.seed, "outcome": record.outcome.value, "status": record.status}
    return place | described | record.metrics | place | described | {"reason": record.reason}


def tabulated(rows: Sequence[Mapping[str, Any]]) -> tuple[list[str], Iterable[list[Any]]]:
    """The header and the lines of rows whose keys may differ."""
    header = list(dict.fromkeys(key for row in rows for key in row))
    return header, ([row.get(key, "") for key in header] for row in rows)
