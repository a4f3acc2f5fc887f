"""Where the runs of a set of experiments were made, as the page and the exported tables both say it."""

import collections
from collections.abc import Iterable, Iterator

from ..experiment.results import Results
from ..runs.record import Record

PROVENANCE_HEADINGS = ("runs", "commit", "machine", "threads", "BLAS", "versions")


def all_attempts(results: Results) -> Iterator[Record]:
    for cell in results.plan.cells:
        yield from results.attempts(cell.case, cell.column)


def provenance_rows(records: Iterable[Record]) -> list[tuple[object, ...]]:
    """One row for each combination of code and machine, the most used first."""
    counts = collections.Counter(
        (
            record.provenance.get("commit") or "not known",
            ", ".join(record.provenance[key] for key in ("cpu", "system") if record.provenance.get(key)),
            record.task.threads,
            record.provenance.get("blas", ""),
            ", ".join(f"{name} {version}" for name, version in record.provenance.get("versions", {}).items()),
        )
        for record in set(records)
    )
    return [(count, *described) for described, count in counts.most_common()]
