import math

import numpy as np
import pytest
import scipy.stats

import edmbench
from edmbench.experiment import catalogue
from edmbench.experiment.comparison import compare
from edmbench.experiment.plan import Cell, Plan
from edmbench.experiment.results import Estimate, Results, estimate
from edmbench.experiment.verdicts import half_width, judge
from edmbench.runs.record import Outcome, Record
from edmbench.runs.task import Task
from tests.made import results_of


@pytest.mark.parametrize(
    ("mean", "stderr", "metric", "verdict"),
    [
        (0.8, 0.0, "rrmsd", "matches"),
        (1.25, 0.5, "rrmsd", "matches"),
        (0.79, 0.001, "rrmsd", "better"),
        (1.26, 0.001, "edm_error", "worse"),
        (1.26, 0.001, "constant", "differs"),
        (0.5, 0.001, "constant", "differs"),
        (1.45, 0.1, "rrmsd", "inconclusive"),
        (1.47, 0.1, "rrmsd", "worse"),
        (0.7, 0.05, "rrmsd", "inconclusive"),
        (1.3, math.nan, "rrmsd", "worse"),
    ],
)
def test_the_band_around_a_mean(mean, stderr, metric, verdict):
    assert judge(Estimate(mean, stderr, 20), "1.00", metric) == verdict


@pytest.mark.parametrize(
    ("mean", "published", "tolerance", "verdict"),
    [
        (12.58124, "12.5812", "printed", "matches"),
        (12.58126, "12.5812", "printed", "differs"),
        (0.00124, "1.2e-3", "printed", "matches"),
        (0.5357, "0.5354", 3.1e-4, "matches"),
        (0.5358, "0.5354", 3.1e-4, "differs"),
        (-2.2, "-2", None, "matches"),
    ],
)
def test_the_tolerance_around_an_exact_value(mean, published, tolerance, verdict):
    assert judge(Estimate(mean, math.nan, 1), published, "radius", tolerance) == verdict


def test_the_interval_is_scipys():
    values = [1.0, 1.4, 0.7, 1.1]
    low, high = scipy.stats.ttest_1samp(values, 0).confidence_interval()
    assert half_width(estimate(values)) == pytest.approx((high - low) / 2)


def verdict_on(case, outcomes, rrmsd, stand_in=None, no_data=""):
    task = Task("molecule", {}, "embed")
    records = [
        Record(task, outcome, "why", metrics={"rrmsd": rrmsd}, stand_in=stand_in) for outcome in outcomes
    ]
    cell = Cell(case, "embed", list(range(len(records))), None if no_data else "key", no_data)
    results = Results(Plan(catalogue.load("qiyuan2014/table4"), [cell]), lambda key, seed: records[seed])
    return next(row for row in compare(results) if (row.solver, row.metric) == ("embed", "rrmsd"))


def test_only_whole_runs_on_the_papers_data_can_match():
    solved = [Outcome.SOLVED] * 3
    assert verdict_on("1PTQ n=402", solved, 0.375).verdict == "matches"
    assert verdict_on("1PTQ n=402", solved, 0.375, stand_in="other atoms").verdict == "stand-in"
    assert verdict_on("1PTQ n=402", [], 0.375, no_data="no copy").verdict == "no data"
    assert verdict_on("1HOE n=558", solved, 0.0316).verdict == "not judged"
    partly = verdict_on("1PTQ n=402", [*solved, Outcome.FAILED], 0.375)
    assert (partly.verdict, partly.reason) == ("not judged", "failed in 1 of 4 runs: why")


@pytest.mark.parametrize(
    ("name", "place", "ours", "verdict"),
    [
        ("qiyuan2014/table4", ("1PTQ n=402", "mbo", "rmsd"), 3.0, "matches"),  # Published: 8.07, a failure.
        ("qiyuan2014/table4", ("1PTQ n=402", "mbo", "rmsd"), 0.4, "better"),
        ("qiyuan2014/table5", ("1AU6 n=506", "mbo", "rmsd"), 9.0, "worse"),  # Published: 1.97, a success.
        ("qiyuan2014/table4", ("SNLa n=504", "embed", "obj"), 5.0, "differs"),
        ("qiyuan2014/table4", ("SNLa n=504", "embed", "obj"), 27.0, "matches"),
        ("bai2015/figure4", ("circle n=6", "fits", "circle_error"), 3.3, "differs"),
    ],
)
def test_two_failures_match_and_a_number_that_is_not_comparable_differs(name, place, ours, verdict):
    results = results_of(catalogue.load(name), {place[:2]: {place[2]: [ours]}})
    assert next(row.verdict for row in compare(results) if row.fields()[:3] == place) == verdict


def test_the_obj_printed_for_table_3s_networks_is_the_sum_of_squared_errors():
    instance = edmbench.generate("snla", n=504, radio_range=None, fraction=0.15, noise_model="additive")
    problem = instance.problem
    points = edmbench.solve(problem, "cmds", refine=True).points
    lengths = np.linalg.norm(points[problem.pairs[:, 0]] - points[problem.pairs[:, 1]], axis=1)
    assert np.sum((lengths - problem.distances) ** 2) == pytest.approx(11.12, rel=0.05)
