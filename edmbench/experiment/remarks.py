"""What a table says of itself underneath: its instances, its methods and anything amiss with its runs."""

import collections
from collections.abc import Iterable, Iterator, Mapping, Sequence

from ..solution import Status
from .comparison import Comparison, is_from_a_paper
from .definition import BOUND
from .results import Results
from .verdicts import is_time


def remarks(
    results: Results, compared: Sequence[Comparison], names: Mapping[str, str], stderr: bool
) -> list[str]:
    """`names` gives the short name of each case."""
    experiment = results.experiment
    found = [
        _instances(results, compared, stderr),
        " ".join(_methods(results)),
        *_stand_ins(results, names),
        " ".join(_statuses(results)),
    ]
    if experiment.fit_scale:
        found.append("The unrefined RMSD of an anchor-free case follows a fit to the truth with scale.")
    altered = [
        column.title
        for column in results.columns
        if not all(results.is_as_stated(case, column) for case in results.cases)
    ]
    if altered:
        found.append(f"Run with other options than the experiment's file states: {', '.join(altered)}.")
    return [*filter(None, found), *experiment.notes]


def _instances(results: Results, compared: Sequence[Comparison], stderr: bool) -> str:
    solvers = collections.defaultdict(list)
    for column in results.columns:
        if counts := {row.ours.count for row in compared if row.solver == column.name} - {0}:
            solvers[min(counts), max(counts)].append(column.title)
    if not solvers:
        return ""
    usual, *others = sorted(solvers, key=lambda span: (len(solvers[span]), span), reverse=True)
    means = "Means ± standard errors" if stderr else "Means"
    text = "One instance of each case" if usual == (1, 1) else f"{means} over {_span(usual)} instances"
    text += "".join(f"; {_span(span)} for {_listed(solvers[span])}" for span in others)
    if not any(is_time(row.metric) for row in compared):
        return f"{text}."
    records = (record for cell in results.plan.cells for record in results.records(cell.case, cell.column))
    machines = len({record.provenance.get("cpu") for record in records})
    return f"{text}. Times are in seconds" + f", from {machines} machines" * (machines > 1) + "."


def _span(counts: tuple[int, int]) -> str:
    return " to ".join(map(str, dict.fromkeys(counts)))


def _listed(names: Iterable[str]) -> str:
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last


def _methods(results: Results) -> Iterator[str]:
    if any(column.reimplemented for column in results.columns):
        yield "† Rebuilt from the published mathematics."
    if any(column.name == BOUND for column in results.columns):
        yield "The column bound is the Cramér–Rao bound."
    apart = [column.title for column in results.columns if column.apart and column.name != BOUND]
    if apart and is_from_a_paper(results.experiment.name):
        yield f"Not among the paper's methods: {', '.join(apart)}."


def _stand_ins(results: Results, names: Mapping[str, str]) -> Iterator[str]:
    cases: dict[str, dict[str, None]] = collections.defaultdict(dict)
    for case in results.cases:
        if reason := results.stand_in(case):
            cases[reason][names[case.label]] = None
    for reason, named in cases.items():
        yield f"Stand-in data for {_listed(named)}: {reason}."


def _statuses(results: Results) -> Iterator[str]:
    for column in results.columns:
        records = [record for case in results.cases for record in results.records(case, column)]
        counts = collections.Counter(record.status for record in records)
        for status in (status.value for status in Status if status is not Status.CONVERGED):
            if counts[status]:
                yield f"{column.title} ended as '{status}' in {counts[status]} of {len(records)} runs."
