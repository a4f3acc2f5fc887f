"""Every published number and claim counted once, and the lead of `mle`, for a page or a README."""

import collections
import json
from collections.abc import Iterator, Sequence

from ..experiment.claims import Standing, findings, shared_means
from ..experiment.comparison import Comparison, compare, tally
from ..experiment.definition import BOUND, Case
from ..experiment.markdown import row
from ..experiment.results import Results
from ..experiment.verdicts import Verdict, is_time
from ..runs.meaning import instances_of
from ..runs.task import Task
from ..solving import DEFAULT_SOLVER

_COUNTS = ("matches", "better", "misses", "not judged", "no data", "times", "sizes")
HEADINGS = ("paper", *_COUNTS, "all", "claims that hold")
KEY = (
    "Better means a lower error than published, which is not a reproduction. Misses are worse, different or "
    "inconclusive. No data includes the cases that ran on stand-in data. Times depend on the machine, and "
    "sizes (densities and radio ranges) describe the instances, so neither counts towards a method."
)
_COUNTED_AS = {
    Verdict.WORSE: "misses",
    Verdict.DIFFERS: "misses",
    Verdict.INCONCLUSIVE: "misses",
    Verdict.STAND_IN: "no data",
}
PAPERS = {
    "qiyuan2014": "Qi & Yuan 2014",
    "zhou2020": "Zhou, Xiu & Qi 2020",
    "qi2016": "Qi 2016",
    "bai2015": "Bai, Qi & Xiu 2015",
    "mishra2011": "Mishra et al. 2011",
}
#: The papers' tables of noisy distances, in two sets because the lead differs so much between them.
_LEADS = {
    "Qi & Yuan's Table 4 and Zhou's Tables 1–6, where the noise grows with the distance": (
        "qiyuan2014/table4",
        *(f"zhou2020/table{number}" for number in range(1, 7)),
    ),
    "Qi & Yuan's Tables 2 and 3, where it is additive": ("qiyuan2014/table2", "qiyuan2014/table3"),
}


def _by_paper(experiments: Sequence[Results]) -> Iterator[tuple[str, list[Results]]]:
    for paper in PAPERS:
        if found := [results for results in experiments if results.experiment.name.startswith(f"{paper}/")]:
            yield paper, found


def tallies(experiments: Sequence[Results]) -> dict[str, collections.Counter[Verdict]]:
    """The verdicts of each paper on its solvers' numbers, times aside."""
    counts = {
        paper: tally(compared for results in found for compared in compare(results))
        for paper, found in _by_paper(experiments)
    }
    return {paper: found for paper, found in counts.items() if found}


def _counted_as(compared: Comparison) -> str:
    if is_time(compared.metric):
        return "times"
    return _COUNTED_AS.get(compared.verdict, compared.verdict.value) if compared.solver else "sizes"


def rows(experiments: Sequence[Results]) -> list[list[object]]:
    """Under `HEADINGS`: a row for each paper, and their sum."""
    counts: dict[str, collections.Counter[str]] = {}
    for paper, found in _by_paper(experiments):
        counts[paper] = collections.Counter(
            _counted_as(compared) for results in found for compared in compare(results) if compared.published
        )
        counts[paper].update(claim.outcome for results in found for claim in findings(results))
    if len(counts) > 1:
        counts["all"] = sum(counts.values(), collections.Counter())
    return [
        [
            paper,
            *(found[heading] for heading in _COUNTS),
            sum(found[heading] for heading in _COUNTS),
            f"{found[Standing.HOLDS]} of {found[Standing.HOLDS] + found[Standing.FAILS]}",
        ]
        for paper, found in counts.items()
    ]


def leads(experiments: Sequence[Results]) -> list[float]:
    """For each distinct case, the error of `mle` over that of the best other column on the same instances."""
    ratios: dict[str, float] = {}
    for results in experiments:
        for case in results.cases:
            if found := list(_ratios(results, case)):
                instances = json.dumps(instances_of(Task(case.problem, case.options, None)), default=repr)
                ratios[instances] = max(*found, ratios.get(instances, 0.0))
    return list(ratios.values())


def _ratios(results: Results, case: Case) -> Iterator[float]:
    # Runs with other options than today's may have met other instances.
    errors = {
        column.name: results.values(case, column, "rrmsd")
        for column in results.columns
        if column.name != BOUND and results.is_as_stated(case, column)
    }
    ours = errors.pop(DEFAULT_SOLVER, {})
    for theirs in errors.values():
        if means := shared_means(ours, theirs):
            yield means[0] / means[1]


def markdown(experiments: Sequence[Results], docs: str | None = None) -> list[str]:
    """`docs` is the folder of the papers' pages, to link to."""
    if not (counted := rows(experiments)):
        return []
    lines = [row(HEADINGS), row(["---", *["--:"] * (len(HEADINGS) - 1)])]
    for paper, *counts in counted:
        name = PAPERS.get(str(paper), "**all**")
        lines.append(
            row([f"[{name}]({docs}/{paper}.md)" if docs and paper in PAPERS else name, *map(str, counts)])
        )
    lines += ["", KEY]
    spans = [
        f"{_span(found)} times in the {len(found)} distinct cases of {where}"
        for where, names in _LEADS.items()
        if (found := leads([results for results in experiments if results.experiment.name in names]))
    ]
    if spans:
        lead = f"Against the best other method, rerun on the same instances, the error of `{DEFAULT_SOLVER}`"
        lines += ["", f"{lead} is {'. It is '.join(spans)}."]
    return lines


def _span(ratios: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(f"{end:.2f}" for end in (min(ratios), max(ratios))))
