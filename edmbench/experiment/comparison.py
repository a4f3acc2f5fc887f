"""Each measured figure of an experiment beside the published one, with its verdict."""

import collections
import csv
import dataclasses
import functools
import importlib.resources
from collections.abc import Iterable, Iterator
from importlib.resources.abc import Traversable
from typing import Any

from ..runs.record import Outcome
from .definition import Case, Column, Rule
from .results import Estimate, Results
from .verdicts import Verdict, is_time, judge

HEADER = ("case", "solver", "metric", "published", "ours", "stderr", "instances", "verdict", "reason")
TIMES_NOT_JUDGED = "times depend on the machine"
UNPUBLISHED = "nothing is published to compare with"


@dataclasses.dataclass(frozen=True)
class Comparison:
    case: str
    #: Empty for a figure that describes the problem.
    solver: str
    metric: str
    #: As printed, or empty.
    published: str
    ours: Estimate
    verdict: Verdict
    reason: str = ""
    #: What became of the runs, if some gave no solution: "failed", "timed out", "skipped", "not run".
    trouble: str = ""

    def fields(self) -> tuple[object, ...]:
        ours = (self.ours.mean, self.ours.stderr, self.ours.count)
        return (self.case, self.solver, self.metric, self.published, *ours, self.verdict.value, self.reason)


def _published_file(experiment: str) -> Traversable:
    paper = experiment.partition("/")[0]
    return importlib.resources.files("edmbench.experiments") / "published" / f"{paper}.csv"


def is_from_a_paper(experiment: str) -> bool:
    return "/" in experiment and _published_file(experiment).is_file()


@functools.cache
def published_numbers(experiment: str) -> dict[tuple[str, str, str], str]:
    """By case, solver and metric."""
    part, table = experiment.partition("/")[2], _published_file(experiment)
    rows = csv.DictReader(table.read_text("utf-8").splitlines()) if table.is_file() else []
    return {
        (row["case"], row["solver"], row["metric"]): row["value"] for row in rows if row["experiment"] == part
    }


def compare(results: Results) -> list[Comparison]:
    return [comparison for case in results.cases for comparison in _compare_case(results, case)]


def _compare_case(results: Results, case: Case) -> Iterator[Comparison]:
    experiment = results.experiment
    published = published_numbers(experiment.name)
    for column in (None, *results.columns):
        if column is not None and results.cell(case, column) is None:
            continue
        solver = column.name if column else ""
        metrics = experiment.metrics_of(column) if column else experiment.describe
        # A published number is never left out, whichever metrics the file lists.
        printed = [metric for label, name, metric in published if (label, name) == (case.label, solver)]
        trouble, cause = _trouble(results, case, column) if column else ("", "")
        for metric in dict.fromkeys((*metrics, *printed)):
            ours = results.estimate(case, column, metric) if column else results.description(case, metric)
            figure = published.get((case.label, solver, metric), "")
            row = Comparison(case.label, solver, metric, figure, ours, Verdict.NOT_JUDGED, cause, trouble)
            verdict, reason = _verdict(results, row)
            yield dataclasses.replace(row, verdict=verdict, reason=reason)


def _trouble(results: Results, case: Case, column: Column) -> tuple[str, str]:
    attempts = results.attempts(case, column)
    if results.lacking(case):
        return "", ""
    if not attempts:
        return "not run", "not run yet"
    if not (unsolved := [record for record in attempts if not record.solved]):
        return "", ""
    worst = next((record for record in unsolved if record.outcome is not Outcome.SKIPPED), unsolved[0])
    trouble = "failed" if worst.outcome is Outcome.BAD_INPUT else worst.outcome.value
    share = f" in {len(unsolved)} of {len(attempts)} runs" * (len(unsolved) < len(attempts))
    return trouble, f"{trouble}{share}: {worst.reason}"


def _verdict(results: Results, row: Comparison) -> tuple[Verdict, str]:
    if lack := results.lacking(row.case):
        return Verdict.NO_DATA, lack
    if row.trouble:
        # A mean over the runs that happened to finish would flatter the solver.
        return Verdict.NOT_JUDGED, row.reason
    if not row.published:
        return Verdict.NOT_JUDGED, UNPUBLISHED
    if stand_in := results.stand_in(row.case):
        return Verdict.STAND_IN, stand_in
    if is_time(row.metric):
        return Verdict.NOT_JUDGED, TIMES_NOT_JUDGED
    rules = [rule for rule in results.experiment.verdicts if rule.covers(row.case, row.solver, row.metric)]
    if excuse := next((rule.not_judged for rule in rules if rule.not_judged), None):
        return Verdict.NOT_JUDGED, excuse
    if not row.ours.count:
        return Verdict.NOT_JUDGED, "the runs do not measure this"
    verdict = judge(row.ours, row.published, row.metric, _first(rules, "tolerance"))
    if verdict is Verdict.MATCHES:
        return verdict, ""
    limit = _first(rules, "fails_above")
    if limit is not None and min(row.ours.mean, float(row.published)) > limit:
        return Verdict.MATCHES, f"Both fail, with a value above {limit:g}."
    if (reason := _first(rules, "differs")) and verdict is not Verdict.INCONCLUSIVE:
        return Verdict.DIFFERS, reason
    return verdict, _first(rules, "note") or ""


def _first(rules: list[Rule], key: str) -> Any:
    return next((getattr(rule, key) for rule in rules if getattr(rule, key) is not None), None)


def tally(comparisons: Iterable[Comparison]) -> collections.Counter[Verdict]:
    """The verdicts on the solvers' published figures, times aside."""
    counted = (row for row in comparisons if row.published and row.solver and not is_time(row.metric))
    return collections.Counter(row.verdict for row in counted)


def tally_text(counts: collections.Counter[Verdict]) -> str:
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])
