"""The claims that an experiment states in words, each computed from its runs."""

import collections
import dataclasses
import enum
import itertools
import math
import statistics
from collections.abc import Iterator

from ..runs.record import Outcome
from ..text import number
from .definition import Case, Claim, as_tuple
from .results import Results
from .verdicts import BAND

HEADER = ("claim", "outcome", "evidence")
#: The share of pairs of cases that a trend must have in order. Noisy means rarely order every pair.
_IN_ORDER = 0.8


class Standing(enum.StrEnum):
    HOLDS = "holds"
    FAILS = "fails"
    NOT_CHECKED = "not checked"


@dataclasses.dataclass(frozen=True)
class Finding:
    says: str
    outcome: Standing
    evidence: str


@dataclasses.dataclass(frozen=True)
class _Check:
    """One solver on one case, or one curve."""

    holds: bool
    #: The solver's mean, its ratio to another's, or the share of a curve's pairs that are in order.
    value: float = math.nan
    #: The solver that did best.
    leader: str = ""


def findings(results: Results) -> list[Finding]:
    """The small cases of `preset=smoke` say nothing about a paper's claims."""
    return [] if results.plan.smoke else [_finding(results, claim) for claim in results.experiment.claims]


def _finding(results: Results, claim: Claim) -> Finding:
    wanted = [case for case in results.cases if case.label in as_tuple(claim.cases)]
    cases = [case for case in wanted if not results.lacking(case)]
    if obstacle := _obstacle(results, claim, wanted, cases):
        return Finding(claim.says, Standing.NOT_CHECKED, obstacle)
    is_trend = claim.relation[0] in ("grows", "falls")
    checks = [
        check
        for solver in as_tuple(claim.solver)
        for check in (_trends if is_trend else _comparisons)(results, claim, solver, cases)
    ]
    if not checks:
        return Finding(claim.says, Standing.NOT_CHECKED, f"the runs give no {claim.metric} to compare")
    held = sum(check.holds for check in checks)
    needed = {"all": len(checks), "most": len(checks) // 2 + 1}.get(str(claim.share))
    holds = held >= needed if needed else held / len(checks) >= float(claim.share)
    unit = "curve" if is_trend else "case" if len(as_tuple(claim.solver)) == 1 else "cell"
    detail = _detail(claim, checks)
    count = f"true in {held} of {len(checks)} {unit}{'s' * (len(checks) > 1)}"
    parts = [count * (len(checks) > 1 or not detail), detail]
    if stand_ins := sum(bool(results.stand_in(case)) for case in cases):
        parts.append(f"stand-in data in {stand_ins} of the cases")
    if len(wanted) > len(cases):
        parts.append(f"no data for {len(wanted) - len(cases)} more")
    return Finding(claim.says, Standing.HOLDS if holds else Standing.FAILS, "; ".join(filter(None, parts)))


def _obstacle(results: Results, claim: Claim, wanted: list[Case], cases: list[Case]) -> str:
    """Why the claim cannot be checked. A part of its cases or of its solvers could flatter it."""
    if not claim.cases:
        return "no label contains the words under its key cases"
    if len(wanted) < len(as_tuple(claim.cases)):
        return "some of its cases were not run"
    if not cases:
        return "its cases have no data"
    relation, other = claim.relation
    keys = [other, claim.by] if relation in ("grows", "falls") else []
    names = [*as_tuple(claim.solver), *(other if isinstance(other, tuple) else ())]
    if isinstance(other, str) and not keys:
        name, measure = _reference(results, other, claim.metric)
        (keys if name is None else names).append(name or measure)
    if absent := [key for key in keys if key and any(key not in case.values for case in cases)]:
        return f"its cases have no option or tag {absent[0]}"
    present = {column.name for column in results.columns}
    for name in names:
        planned = [case for case in cases if name not in case.without]
        if planned and not (name in present and all(results.attempts(case, name) for case in planned)):
            return f"{name} was not run on all its cases"
    return ""


def _reference(results: Results, other: str, metric: str) -> tuple[str | None, str]:
    """The column and metric that `column`, `column.metric` or `case.option` names; no column for the last."""
    if "." not in other or any(column.name == other for column in results.columns):
        return other, metric
    name, _, measure = other.rpartition(".")
    return None if name == "case" else name, measure


def _comparisons(results: Results, claim: Claim, solver: str, cases: list[Case]) -> Iterator[_Check]:
    relation, other = claim.relation
    for case in cases:
        ours = results.values(case, solver, claim.metric)
        if _has_failed(results, case, solver):
            yield _Check(False)
        elif ours and isinstance(other, tuple):
            yield from _ranking(results, claim, case, ours)
        elif ours:
            name, measure = _reference(results, other, claim.metric) if isinstance(other, str) else (None, "")
            limit = case.values[measure] if measure and name is None else other
            theirs = results.values(case, name, measure) if name else dict.fromkeys(ours, float(limit))
            if means := shared_means(ours, theirs):
                value = _ratio(*means) if measure else means[0]
                yield _Check(_relates(relation, *means, claim.factor), value)


def _has_failed(results: Results, case: Case, solver: str) -> bool:
    """A mean over the runs that happened to finish would flatter the solver."""
    return any(run.outcome not in (Outcome.SOLVED, Outcome.SKIPPED) for run in results.attempts(case, solver))


def _ranking(results: Results, claim: Claim, case: Case, ours: dict[int, float]) -> Iterator[_Check]:
    relation, rivals = claim.relation
    means = {
        rival: both
        for rival in rivals
        if rival not in as_tuple(claim.solver)
        and (both := shared_means(ours, results.values(case, rival, claim.metric)))
    }
    if means:
        closest = (max if relation == "lowest" else min)(means, key=lambda rival: _ratio(*means[rival]))
        holds = all(_relates(relation, *both, claim.factor) for both in means.values())
        yield _Check(holds, _ratio(*means[closest]), "" if holds else closest)


def shared_means(first: dict[int, float], second: dict[int, float]) -> tuple[float, float] | None:
    """The two means over the seeds that both have."""
    if not (seeds := first.keys() & second.keys()):
        return None
    return statistics.fmean(first[seed] for seed in seeds), statistics.fmean(second[seed] for seed in seeds)


def _ratio(ours: float, theirs: float) -> float:
    return ours / theirs if theirs else 1.0 if ours == theirs else math.copysign(math.inf, ours)


def _relates(relation: str, ours: float, theirs: float, factor: float | None) -> bool:
    if relation == "near":
        low, high = sorted(theirs * side for side in ((1 / factor, factor) if factor else BAND))
        return low <= ours <= high
    limit = theirs * (factor or 1)
    return ours <= limit if relation in ("lowest", "below") else ours >= limit


def _trends(results: Results, claim: Claim, solver: str, cases: list[Case]) -> Iterator[_Check]:
    relation, key = claim.relation
    curves = collections.defaultdict(list)
    for case in cases:
        mean, failed = results.estimate(case, solver, claim.metric), _has_failed(results, case, solver)
        if mean.count or failed:
            # NaN is in order with nothing.
            point = case.values[key], math.nan if failed else mean.mean
            curves[claim.by and str(case.values[claim.by])].append(point)
    for curve in curves.values():
        steps = [
            after - before for (x, before), (y, after) in itertools.combinations(sorted(curve), 2) if x != y
        ]
        if steps:
            share = statistics.fmean(step > 0 if relation == "grows" else step < 0 for step in steps)
            yield _Check(share >= _IN_ORDER, share)


def _detail(claim: Claim, checks: list[_Check]) -> str:
    relation, other = claim.relation
    if not (values := [check.value for check in checks if not math.isnan(check.value)]):
        return ""
    ends = (min(values), max(values))
    if relation in ("grows", "falls"):
        return (
            " to ".join(dict.fromkeys(f"{end:.0%}" for end in ends)) + " of the pairs of cases are in order"
        )
    span = " to ".join(dict.fromkeys(map(number, ends)))
    if isinstance(other, float):
        return f"{claim.metric} is {span}"
    if isinstance(other, str):
        return f"{span} times {other.removeprefix('case.')}"
    leaders = collections.Counter(check.leader for check in checks if check.leader).most_common()
    return ", ".join([f"{span} times the {relation} other", *(f"{name} leads in {n}" for name, n in leaders)])
