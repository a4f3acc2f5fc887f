import dataclasses
import html.parser
import math
import re

import pytest
from rich.cells import cell_len

from edmbench import EdmbenchError
from edmbench.experiment import catalogue, notation
from edmbench.experiment.latex import latex
from edmbench.experiment.markdown import markdown
from edmbench.experiment.panels import panel
from edmbench.experiment.table import Shown
from edmbench.experiment.terminal import terminal_lines
from edmbench.report.gather import Gathered
from edmbench.report.page import page
from tests.made import experiment_of, latex_faults, needs_latex, results_of, table_of

SMALL = """
solvers: [a, b]
metrics: [rrmsd, time]
cases: [{label: 'n={n} k={k}', problem: snla, grid: {n: [10, 20], tags.k: [1, 2]}}]
"""


def small(extra="", **keys):
    experiment = experiment_of(SMALL + extra)
    runs = {
        (case.label, solver): {"rrmsd": [error * case.tags["k"]] * 2, "time": [1.0, 2.0]}
        for case in experiment.cases
        for solver, error in (("a", 0.25), ("b", 0.125))
    }
    return results_of(experiment, runs, **keys)


def words(table, width=100):
    return [line.plain.split() for line in terminal_lines(table, width) if line.plain.strip("─ ")]


def helix_and_molecules():
    experiment = catalogue.load("qiyuan2014/table4")
    kept = [case for case in experiment.cases if case.label.startswith(("helix", "1PBM", "1AU6"))]
    size = {"density": [0.238] * 2, "radio_range": [5, 5]}
    runs = {
        ("helix n=501", "mbo"): {"time": [0.3, 0.38], "obj": [500.0, 502], "rmsd": [4.5, 4.7]} | size,
        ("helix n=501", "embed"): {"time": [0.13] * 2, "obj": [750.0, 752], "rrmsd": [0.156, 0.158]},
    }
    experiment = dataclasses.replace(experiment, cases=tuple(kept), columns=experiment.columns[:2])
    return results_of(experiment, runs, lacking=["1PBM n=388", "1AU6 n=506"])


def test_the_default_has_a_row_for_each_case_and_a_group_for_each_solver():
    assert words(table_of(small()))[:3] == [
        ["a", "b"],
        ["case", "rrmsd", "time", "rrmsd", "time"],
        ["n=10", "k=1", "0.250", "1.5", "0.125", "1.5"],
    ]


def test_a_papers_table_has_its_headings_and_its_numbers_under_ours():
    table = table_of(helix_and_molecules())
    assert [" ".join(line) for line in words(table)] == [
        "Problems MBO EMBED",
        "Name n Density R cpu obj rmsd cpu obj rmsd",
        "helix 501 23.80% 5.0 0.34 501.00 ↓ 4.60 ✓ 0.13 751.00 ✓ 1.57e-1 ✓",
        "paper 23.79% 5 8 988.92 5.31 7 753.91 1.64e-1",
    ]
    assert table.key == "✓ matches, ↓ better, bold: the lowest error."
    assert [note for note in table.footnotes if "1PBM" in note or "1AU6" in note] == [
        "No data: 1PBM, 1AU6. `edmbench data` says how to get them."
    ]


def test_the_options_hide_the_paper_and_add_standard_errors():
    lines = words(table_of(helix_and_molecules(), published=False, stderr=True), 200)
    assert len(lines) == 3
    assert "501.00 ± 1.00 4.60 ± 0.10" in " ".join(lines[2])


def test_the_metrics_can_run_down_under_grouped_rows():
    layout = "table: {rows: {n: '{n}', k: '{k}'}, grouped: true, metrics: down, headings: {rrmsd: RMSD}}"
    assert [" ".join(line) for line in words(table_of(small(layout)))[:6]] == [
        "n k a b",
        "10 1 RMSD 0.250 0.125",
        "time 1.5 1.5",
        "2 RMSD 0.500 0.250",
        "time 1.5 1.5",
        "20 1 RMSD 0.250 0.125",
    ]


def test_cases_can_stand_side_by_side():
    lines = words(table_of(small("table: {rows: {n: ['{atoms}', '{n}']}, columns: 'k={k}'}")))
    assert lines[0] == ["k=1", "k=2"]
    assert [line[:1] + line[1::2] for line in lines[3:]] == [
        [n, "0.250", "0.125", "0.500", "0.250"] for n in ("10", "20")
    ]


@pytest.mark.parametrize("text", ["{n}", "{absent}", "{n:%Y}"])
def test_rows_that_cannot_tell_the_cases_apart_give_way_to_the_labels(text):
    assert words(table_of(small(f"table: {{rows: {{n: '{text}'}}}}"))) == words(table_of(small()))


def test_two_metrics_of_a_solver_never_share_a_heading():
    table = table_of(small("table: {headings: {rrmsd: x, time: x}}"))
    assert words(table)[1] == ["case", "rrmsd", "time", "rrmsd", "time"]


def test_the_lowest_error_is_bold_unless_some_of_its_runs_failed():
    def bold(errors):
        experiment = experiment_of("solvers: [a, b, c]\nmetrics: [rrmsd]\ncases: [{label: x, problem: snla}]")
        runs = {("x", name): {"rrmsd": values} for name, values in zip("abc", errors, strict=True)}
        (row,) = table_of(results_of(experiment, runs)).rows
        return [field.group[1] for field, text in row.ours.items() if text.bold]

    assert bold([[3.0], [1.0], [2.0]]) == ["b"]
    assert bold([[1.0001], [1.0], [2.0]]) == ["a", "b"]
    assert bold([[3.0], [1.0, math.nan], [2.0]]) == ["c"]


def wide():
    """Twelve solvers, and texts that would break each format."""
    experiment = experiment_of(
        r"""
        title: 100% of $x_1 & {y}
        solvers: [s_0, s_1, s_2, s_3, s_4, s_5, s_6, s_7, s_8, s_9, '<b>', 距離]
        notes: [/a/path/that/is/far/too/long/to/fit/on/any/one/line/of/a/page/as/narrow/as/this/one.csv]
        cases:
          - {label: '[a] \x | #1 ~ ^ 測定', problem: snla}
          - {label: a label that goes on and on and on and on and on and on and on and on, problem: snla}
        """
    )
    runs = {
        (case.label, column.name): {"rmsd": [100.0 + index], "rrmsd": [1e-5 * (index + 1)], "time": [1234.0]}
        for case in experiment.cases
        for index, column in enumerate(experiment.columns)
    }
    return results_of(experiment, runs)


@pytest.mark.parametrize("width", [100, 60])
def test_a_wide_table_is_split_by_solver_with_nothing_cut(width):
    lines = [line.plain for line in terminal_lines(table_of(wide()), width)]
    assert max(map(cell_len, lines)) <= width
    headings = [line.split()[1:] for line in lines if line.startswith("case")]
    assert len(headings) > 1
    assert all(found == ["rmsd", "rrmsd", "time"] * (len(found) // 3) for found in headings)
    assert sorted(re.findall(r" (1[01]\d) ", "\n".join(lines))) == sorted(map(str, [*range(100, 112)] * 2))


def test_every_format_shows_the_same_numbers():
    results = helix_and_molecules()
    table = table_of(results)
    expected = [
        text.text for line in panel(table, table.fields).lines for text in line.texts[2:] if text.text
    ]
    cells = []
    parser = html.parser.HTMLParser()
    parser.handle_data = cells.append
    parser.feed(
        re.search(r'class="numbers">.*?</table>', page(Gathered([results], [], []), Shown()), re.S)[0]
    )
    drawn = [
        " ".join(line.plain for line in terminal_lines(table, 100)),
        markdown(table).partition("\n- ")[0],
        latex(table).partition(r"\midrule")[2].partition(r"\bottomrule")[0].replace(r"\%", "%"),
        " ".join(cells),
    ]
    for text in drawn:
        assert re.findall(r"\d[\d.]*(?:e-\d|%)?", text.partition("helix")[2])[1:] == expected


@needs_latex
def test_latex_fits_its_page_however_wide_tall_or_odd_the_table(tmp_path):
    tall = experiment_of(SMALL.replace("[10, 20]", str(list(range(10, 60)))))
    runs = {(case.label, "a"): {"rrmsd": [0.1, 0.2], "time": [1.0, math.nan]} for case in tall.cases}
    tables = [
        table_of(wide()),
        table_of(results_of(tall, runs)),
        table_of(helix_and_molecules(), stderr=True),
    ]
    tables.append(table_of(small(lacking=[case.label for case in small().cases])))
    assert latex_faults(map(latex, tables), tmp_path) == []
    assert latex_faults([latex(tables[0]).replace("119 mm", "60 mm")], tmp_path)


@pytest.mark.parametrize(
    ("value", "text"), [(0.00123, "0.0012"), (0.0996, "0.10"), (9.96, "10"), (123.4, "123"), (12345, "12300")]
)
def test_a_time_has_two_or_three_digits(value, text):
    assert notation.shown(value, notation.SECONDS) == text


@pytest.mark.parametrize(
    ("printed", "form", "text"),
    [("19.6", "seconds", "19.6"), ("8", "seconds", "8"), ("3", ".4f", "3"), ("5.31", ".2e", "5.31e+0")],
)
def test_a_published_number_gains_no_decimals(printed, form, text):
    assert notation.shown_published(printed, form) == text


@pytest.mark.parametrize(
    ("values", "form"),
    [([0.157, 4.52], ".3f"), ([501, 2015], ".0f"), ([0.002, 1.0], ".2e"), ([math.nan], ".0f")],
)
def test_a_column_has_one_format_that_suits_all_its_numbers(values, form):
    assert notation.common_format(values) == form


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        ("{formats: {rmsd: '%d'}}", "such as .2e"),
        ("{rows: {}}", "needs a heading"),
        ("{row: x}", "did you mean rows"),
    ],
)
def test_a_faulty_layout_gets_its_remedy(layout, message):
    with pytest.raises(EdmbenchError, match=message):
        experiment_of(f"{SMALL}table: {layout}")


@pytest.mark.parametrize(
    ("changes", "remarked"),
    [
        ({"problem_options": {"n": 10, "noise": 0.1}, "refine": True}, False),  # The defaults, spelled out.
        ({"problem_options": {"n": 10, "noise": 0.2}}, True),
        ({"solver_options": {"max_iterations": 1}}, True),
        ({"refine": False}, True),
    ],
)
def test_a_table_says_when_its_runs_had_other_options(changes, remarked):
    experiment = experiment_of("solvers: [embed]\ncases: [{label: x, problem: snla, options: {n: 10}}]")
    results = results_of(experiment, {("x", "embed"): {"rrmsd": [1.0]}})
    record = results.first("x", "embed")
    record.task = dataclasses.replace(record.task, **changes)
    assert any("other options" in remark for remark in table_of(results).remarks) == remarked
