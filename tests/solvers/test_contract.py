"""Every registered solver keeps the contract, and each check catches a solver that does not."""

import sys

import pytest

from edmbench.cli.main import main
from edmbench.contract import Mark, run_contract
from edmbench.packages import lacking
from edmbench.solving import SOLVERS


def breaches(solver):
    return {finding.check: finding.reason for finding in run_contract(solver) if finding.mark is Mark.FAILED}


@pytest.mark.parametrize("solver", SOLVERS.all())
def test_every_solver_keeps_the_contract(solver):
    if reason := lacking(SOLVERS.get(solver).needs):
        pytest.skip(reason)
    assert breaches(solver) == {}


TEMPLATE = """
import dataclasses
import numpy as np
from edmbench import *
from edmbench.solvers.cmds import cmds

@dataclasses.dataclass(frozen=True)
class Options:
    max_iterations: int = 9

@register_solver(Handles({handles}))
def flawed(problem, options: Options):
    points, info = cmds(problem).points, {{"iterations": options.max_iterations}}
    status = Status.ITERATION_LIMIT if options.max_iterations == 1 else Status.CONVERGED
    {flaw}
    return Solution(points, status, info)
"""


@pytest.fixture
def flawed(tmp_path, monkeypatch):
    """Saves classical scaling with one more line in it as a solver, which is forgotten after the test."""
    monkeypatch.setattr(SOLVERS, "_entries", SOLVERS.all())
    monkeypatch.setattr(sys, "path", list(sys.path))

    def save(flaw, handles=""):
        (tmp_path / "flawed.py").write_text(TEMPLATE.format(flaw=flaw, handles=handles))
        return str(tmp_path / "flawed.py")

    return save


ZEROS_DROPPED = (
    "points = cmds(Problem.from_pairs(problem.n, problem.pairs, "
    "np.where(problem.distances > 0, problem.distances, np.nan), problem.dim)).points"
)


@pytest.mark.parametrize(
    ("flaw", "handles", "caught_by"),
    [
        ("points = 0 * points", "", {"ordinary_problem"}),
        ("raise Unsupported('never')", "", {"ordinary_problem"}),
        ("points += np.random.default_rng().normal(size=points.shape)", "", {"determinism"}),
        (
            "points += 1e-9 * np.eye(*points.shape); info['all'] = problem.squared_matrix()",
            "",
            {"units", "plain_info"},
        ),
        ("status = Status.CONVERGED", "weights=True, bounds=True", {"iteration_limit", "weights", "bounds"}),
        (
            "points += np.float32(problem.anchor_points).sum() * 1e-6 * np.eye(*points.shape)",
            "",
            {"map_coordinates"},
        ),
        (
            "pass",
            "readings=True, sigma=True, bounds_only=True, partial_anchors=True",
            {"readings", "stated_errors", "bounds_alone", "partial_anchors"},
        ),
        (ZEROS_DROPPED + "; problem.pairs[3]", "", {"zero_distances", "few_points"}),
        (
            "points[:, 1] /= np.sqrt(problem.distances.min())",
            "negative=True",
            {"one_dimension", "coincident_points", "comparative_distances"},
        ),
    ],
)
def test_a_flaw_is_caught(flawed, flaw, handles, caught_by):
    assert caught_by <= set(breaches(flawed(flaw, handles)))


def test_the_command_names_the_line_at_fault(flawed, capsys):
    assert main(["contract", flawed("problem.pairs[3]")]) == 1
    printed = capsys.readouterr().out
    assert "FAILED  few_points" in printed
    assert "(flawed.py, line 15)" in printed
    assert "1 FAILED" in printed
