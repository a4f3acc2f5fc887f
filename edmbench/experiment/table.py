"""An experiment's table in its layout, as the texts that every output format draws."""

import collections
import contextlib
import dataclasses
import math
import string
from collections.abc import Sequence
from typing import Any

from ..text import one_line
from . import notation
from .claims import Finding, findings
from .comparison import TIMES_NOT_JUDGED, UNPUBLISHED, Comparison
from .definition import BOUND, Case, Column, Layout
from .remarks import remarks
from .results import Results
from .verdicts import MARKS, Verdict, is_error, is_time


@dataclasses.dataclass(frozen=True, kw_only=True)
class Shown:
    """The keys of conf/config.yaml that decide what a table shows."""

    published: bool = True
    stderr: bool = False


@dataclasses.dataclass(frozen=True)
class Text:
    text: str = ""
    #: The sign of a verdict, or the letter of a note.
    mark: str = ""
    verdict: Verdict | None = None
    bold: bool = False


@dataclasses.dataclass(frozen=True)
class Field:
    """One column of numbers."""

    #: From the top. The last is its own, and it shares the others with its neighbours.
    headings: tuple[str, ...]
    #: The text that sets its cases apart from the others of a row, and its solver.
    group: tuple[str, str]
    #: Empty where the metrics run down.
    metric: str
    apart: bool


@dataclasses.dataclass(frozen=True)
class Row:
    stubs: tuple[str, ...]
    #: The heading of its metric, where the metrics run down.
    metric: str
    ours: dict[Field, Text] = dataclasses.field(default_factory=dict)
    published: dict[Field, Text] = dataclasses.field(default_factory=dict)


@dataclasses.dataclass(frozen=True)
class Table:
    title: str
    layout: Layout
    fields: list[Field]
    rows: list[Row]
    #: What the marks mean.
    key: str
    #: On the whole table.
    remarks: list[str]
    #: By letter, the notes on single cells.
    notes: dict[str, str]
    #: The one line about the cases that have no data.
    lacking: str
    claims: list[Finding]

    @property
    def cell_notes(self) -> list[str]:
        return [f"({letter}) {note.rstrip('.')}." for letter, note in self.notes.items()]

    @property
    def footnotes(self) -> list[str]:
        return [*filter(None, [self.lacking, self.key]), *self.cell_notes, *self.remarks]


def build_table(results: Results, comparisons: Sequence[Comparison], shown: Shown | None = None) -> Table:
    shown = shown or Shown()
    layout, places = _places(results)
    compared = [row for row in comparisons if not results.lacking(row.case)]
    columns = {column.name: column for column in sorted(results.columns, key=lambda column: column.apart)}
    order = list(
        dict.fromkeys([*results.experiment.metrics, *(row.metric for row in compared if row.solver)])
    )
    formats = _formats(layout, compared)
    letters: dict[str, str] = {}
    rows: dict[tuple[tuple[str, ...], str], Row] = {}
    fields: dict[Field, None] = {}
    headings = _headings(layout, columns, compared)
    best = _best(compared, headings)
    for row in compared:
        stubs, across = places[row.case]
        field = _field(layout, across, columns.get(row.solver), row.metric, headings[row.solver, row.metric])
        fields[field] = None
        # Where the metrics run down, what describes the problem stands in the line of the first.
        metric = "" if layout.metrics == "across" else row.metric if row.solver else order[0]
        line = rows.setdefault((stubs, metric), Row(stubs, str(layout.headings.get(metric, metric))))
        ours, published = _texts(row, formats[row.metric], shown, letters)
        line.ours[field] = dataclasses.replace(ours, bold=(row.case, row.solver, row.metric) in best)
        if published:
            line.published[field] = published

    stub_order = list(dict.fromkeys(stubs for stubs, _ in places.values()))
    across_order, solver_order = [across for _, across in places.values()], ["", *columns]
    # A metric that suits only some of the cases takes no line in the others.
    blank = {Text(notation.ABSENT)}
    kept = [
        key for key, row in rows.items() if not key[1] or row.published or set(row.ours.values()) != blank
    ]
    lines = sorted(kept, key=lambda key: (stub_order.index(key[0]), ["", *order].index(key[1])))
    names = _short_names(results, places)
    return Table(
        results.experiment.title or results.experiment.name,
        layout,
        sorted(
            fields,
            key=lambda field: (across_order.index(field.group[0]), solver_order.index(field.group[1])),
        ),
        [rows[key] for key in lines],
        _key(list(rows.values())),
        remarks(results, compared, names, shown.stderr),
        {letter: note for note, letter in letters.items()},
        _lacking(results, names),
        findings(results),
    )


def _places(results: Results) -> tuple[Layout, dict[str, tuple[tuple[str, ...], str]]]:
    """Each case's leading texts and its group of columns. Cases that do not fit the layout go by label."""

    def place(case: Case) -> tuple[tuple[str, ...], str]:
        values = {"label": case.label, "problem": case.problem} | case.values
        *stubs, across = (_filled(texts, values) for texts in (*layout.rows.values(), layout.columns))
        return tuple(stubs), across

    layout = results.experiment.table
    try:
        places = {case.label: place(case) for case in results.cases}
    except LookupError:
        places = {}
    if len(set(places.values())) == len(results.cases):
        return layout, places
    plain = dataclasses.replace(layout, rows=Layout().rows, heading="", grouped=False, columns="")
    return plain, {case.label: ((case.label,), "") for case in results.cases}


def _filled(texts: object, values: dict[str, Any]) -> str:
    for text in texts if isinstance(texts, list | tuple) else [texts]:
        with contextlib.suppress(LookupError, ValueError, TypeError, AttributeError):
            return str(text).format_map(values)
    raise LookupError(texts)


def _headings(
    layout: Layout, columns: dict[str, Column], compared: Sequence[Comparison]
) -> dict[tuple[str, str], str]:
    """By solver and metric. Two metrics of one solver that would share a heading go by their names."""
    stated = {}
    for row in compared:
        own = columns[row.solver].headings if row.solver else {}
        stated[row.solver, row.metric] = str((layout.headings | own).get(row.metric, row.metric))
    uses = collections.Counter((solver, heading) for (solver, _), heading in stated.items())
    return {key: heading if uses[key[0], heading] == 1 else key[1] for key, heading in stated.items()}


def _field(layout: Layout, across: str, column: Column | None, metric: str, heading: str) -> Field:
    if column is None:
        return Field((across or layout.heading, heading), (across, ""), metric, False)
    solver = column.title + "†" * column.reimplemented
    own = (solver,) if layout.metrics == "down" else (solver, heading)
    metric = "" if layout.metrics == "down" else metric
    return Field((across, *own), (across, column.name), metric, column.apart)


def _formats(layout: Layout, compared: Sequence[Comparison]) -> dict[str, str]:
    values: dict[str, list[float]] = collections.defaultdict(list)
    for row in compared:
        values[row.metric] += [row.ours.mean, float(row.published or math.nan)]
    chosen = {
        metric: notation.SECONDS if is_time(metric) else notation.common_format(found)
        for metric, found in values.items()
    }
    return chosen | layout.formats


def _best(compared: Sequence[Comparison], headings: dict[tuple[str, str], str]) -> set[tuple[str, str, str]]:
    """Of the errors of a case that share a heading, the lowest. `obj` is a method's own aim, not a score."""
    contests = collections.defaultdict(list)
    for row in compared:
        is_score = is_error(row.metric) and row.metric != "obj" and row.solver not in ("", BOUND)
        if is_score and row.ours.count and not row.trouble:
            contests[row.case, headings[row.solver, row.metric]].append(row)
    return {
        (row.case, row.solver, row.metric)
        for rivals in contests.values()
        for row in rivals
        # A tie in three digits is a tie on the page.
        if len(rivals) > 1 and f"{row.ours.mean:.3g}" == f"{min(rival.ours.mean for rival in rivals):.3g}"
    }


def _texts(row: Comparison, form: str, shown: Shown, letters: dict[str, str]) -> tuple[Text, Text | None]:
    """Ours with its verdict, and the published number with the letter of any note on the verdict."""
    ours = notation.shown(row.ours.mean, form)
    if row.trouble in ("failed", "timed out") and not row.ours.count:
        ours = row.trouble
    if shown.stderr and row.ours.stderr > 0:
        ours += f" ± {notation.shown_error(row.ours.stderr, form)}"
    is_compared = shown.published and bool(row.published)
    is_noted = is_compared and row.verdict is not Verdict.STAND_IN
    letter = ""
    if (row.trouble or is_noted) and row.reason not in ("", TIMES_NOT_JUDGED, UNPUBLISHED):
        letter = letters.setdefault(row.reason, _letter(len(letters)))
    if not is_compared:
        return Text(ours, letter), None
    published = notation.shown_published(row.published, form)
    # What describes the problem is marked only where it is amiss.
    is_plain = not row.solver and row.verdict in (Verdict.MATCHES, Verdict.STAND_IN)
    if row.verdict in MARKS and not (is_time(row.metric) or is_plain):
        return Text(ours, MARKS[row.verdict], row.verdict), Text(published, letter)
    return Text(ours, letter), Text(published)


def _letter(index: int) -> str:
    rounds, rest = divmod(index, len(string.ascii_lowercase))
    return (_letter(rounds - 1) if rounds else "") + string.ascii_lowercase[rest]


def _key(rows: Sequence[Row]) -> str:
    texts = [text for row in rows for text in row.ours.values()]
    used = {text.verdict for text in texts}
    parts = [f"{mark} {verdict}" for verdict, mark in MARKS.items() if verdict in used]
    parts += ["bold: the lowest error"] * any(text.bold for text in texts)
    key = ", ".join(parts)
    return f"{key[0].upper()}{key[1:]}." if key else ""


def _short_names(results: Results, places: dict[str, tuple[tuple[str, ...], str]]) -> dict[str, str]:
    """A case goes by its first text, if the other cases with that text have the same data, or lack it too."""
    states = collections.defaultdict(set)
    for label, (stubs, _) in places.items():
        states[stubs[0]].add((results.lacking(label), results.stand_in(label)))
    return {label: stubs[0] if len(states[stubs[0]]) == 1 else label for label, (stubs, _) in places.items()}


def _lacking(results: Results, names: dict[str, str]) -> str:
    reasons = {names[case.label]: lack for case in results.cases if (lack := results.lacking(case))}
    if len(set(reasons.values())) == 1:
        return one_line(f"No data for {', '.join(reasons)}: {next(iter(reasons.values()))}")
    return f"No data: {', '.join(reasons)}. `edmbench data` says how to get them." if reasons else ""
