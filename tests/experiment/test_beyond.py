import numpy as np
import pytest
from matplotlib.path import Path

from edmbench.experiment.figures import requests
from edmbench.report.gather import gather
from tests.commands import run

FIGURES = "figures: [{layout: ellipses, name: maps}, {layout: ratios, name: ratios}]"


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    folder = tmp_path_factory.mktemp("beyond")
    (folder / "mine.yaml").write_text(
        "metrics: [rrmsd, stress]\n"
        "table: {metrics: down}\n"
        "solvers: {mle: {options: {uncertainty: true}}, cmds: {}}\n"
        "cases:\n"
        "  - {label: free, problem: snlb, options: {n: 40, anchors: 0, radio_range: 0.6}}\n"
        "  - {label: tree, problem: tree, options: {n: 10}}\n" + FIGURES
    )
    out = run(f"+experiment={folder}/mine.yaml", "instances=1", "workers=1", f"results_dir={folder}").out
    (results,) = gather([folder]).experiments
    return out, results, [request.draw(results, [])[0] for request in requests(results.experiment)]


def test_a_metric_that_a_case_lacks_takes_no_line(ran):
    assert (ran[0].count(" rrmsd "), ran[0].count(" stress ")) == (1, 2)


def test_the_drawn_ellipses_hold_the_share_that_the_score_gives(ran):
    _, results, (maps, _) = ran
    (axes,) = maps.figure.axes
    truth = next(line for line in axes.lines if line.get_label() == "true or published").get_xydata()
    outlines = axes.collections[0].get_segments()
    inside = [Path(outline).contains_point(place) for outline, place in zip(outlines, truth, strict=True)]
    assert np.mean(inside) == pytest.approx(results.first("free", "mle").metrics["cover"], abs=0.03)
    ellipses = results.first("free", "mle").solution().info["ellipses"]
    longest = np.linalg.norm(ellipses, axis=2).max(axis=1)
    np.testing.assert_allclose([row["radius"] for row in maps.numbers], longest, rtol=1e-4)


def test_ratios_are_to_the_lowest_of_a_case(ran):
    _, results, (_, ratios) = ran
    errors = {solver: results.estimate("free", solver, "rrmsd").mean for solver in ("mle", "cmds")}
    assert {(row["case"], row["solver"]): row["ratio"] for row in ratios.numbers} == pytest.approx(
        {("free", "mle"): 1, ("free", "cmds"): errors["cmds"] / errors["mle"]}
    )
