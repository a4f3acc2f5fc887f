import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from omegaconf import OmegaConf

import edmbench
from edmbench import refinement
from edmbench.cli import check
from edmbench.solvers.likelihood import search
from edmbench.solving import SOLVERS
from tests.commands import rows_of, run

ROOT = Path(__file__).parents[2]
BASELINE = ROOT / "results/reference/baseline.csv"


def test_every_solver_is_in_the_baseline():
    built_in = {name for name, entry in SOLVERS.all().items() if entry.file.parent == ROOT / "solvers"}
    assert {row["solver"] for row in rows_of(BASELINE)} == built_in
    assert len(built_in) >= 24


def test_a_damaged_solver_trips_the_gate(tmp_path):
    assert run("check", "cmds").status == 0
    for folder in ("edmbench", "solvers", "problems", "experiments", "conf"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    scaling = tmp_path / "solvers/blocks/scaling.py"
    source = scaling.read_text()
    assert "*= -0.5" in source
    scaling.write_text(source.replace("*= -0.5", "*= -0.45"))

    command = [sys.executable, "-m", "edmbench", "check", "cmds", "--baseline", BASELINE]
    damaged = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert damaged.returncode == 1
    assert "cmds on complete helix: rmsd is" in damaged.stderr


def faults_on(label, solver):
    """What the gate says of this process's answer, which a test may have damaged."""
    cases = OmegaConf.to_container(OmegaConf.load(ROOT / "conf/check.yaml"))
    instance = edmbench.generate(cases[label]["problem"], **cases[label]["options"])
    place = (label, solver, "rrmsd")
    measured = edmbench.score(instance, edmbench.solve(instance.problem, solver))["rrmsd"]
    return check._drifts({place: check._read(BASELINE)[place]}, {place: measured}, cases)


@pytest.mark.filterwarnings("ignore::edmbench.DataWarning")
def test_mle_without_growth_trips_the_gate(monkeypatch):
    assert not faults_on("spiral", "mle")
    monkeypatch.setattr(search, "STARTS", [start for start in search.STARTS if start.name != "growth"])
    monkeypatch.setattr(search, "SLOW_REPAIRS", ())
    assert faults_on("spiral", "mle")


def test_a_refinement_of_25_steps_trips_the_gate(monkeypatch):
    assert not faults_on("folded spiral", "embed")
    monkeypatch.setattr(refinement, "MAX_ITERATIONS", 25)
    assert faults_on("folded spiral", "embed")


def test_update_rewrites_only_the_named_solver(tmp_path):
    baseline = tmp_path / "baseline.csv"
    baseline.write_text("case,solver,metric,value\ngone,cmds,rmsd,1\nnetwork,other,rmsd,2\n")
    assert run("check", "cmds", "--update", "--baseline", baseline).status == 0
    kept = {(row["case"], row["solver"]) for row in rows_of(baseline)}
    assert {("network", "other"), ("network", "cmds")} <= kept
    assert ("gone", "cmds") not in kept
