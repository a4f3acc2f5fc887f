"""`edmbench rank`, on the stored results and on a small track of the tests' own."""

import shutil
import sys
from pathlib import Path

import pytest

from edmbench.packages import Package
from edmbench.ranking import results, tracks
from edmbench.solving import SOLVERS
from tests.commands import rows_of, run, write_solver

SAMPLE = Path(__file__).parents[1] / "samples" / "leaderboard1"

MOODS = """\
if problem.n == 21: raise edmbench.Unsupported("no odd numbers")
if problem.n == 22: return 1 / 0
if problem.n == 23: os._exit(3)
while problem.n == 24: pass
if problem.n == 25: time.sleep(600)
if problem.n == 26: return edmbench.Solution(np.ones((26, 3)), info={"dimension": 3})
print("chatter")"""


@pytest.fixture(autouse=True)
def forgetful(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(SOLVERS, "_entries", SOLVERS.all())
    monkeypatch.setattr(sys, "path", list(sys.path))


@pytest.fixture
def cases(monkeypatch):
    """The cases of the track `trial`, for which the folder `stored` has results."""
    cases = {f"n={n}": {"options": {"n": n, "anchors": 0, "radio_range": None}} for n in range(20, 27)}
    trial = {"version": 1, "title": "A trial", "defaults": {"problem": "snlb"}, "cases": cases}
    monkeypatch.setattr(
        tracks, "_defined", lambda: {"time_limit": 0.5, "left_off": {}, "tracks": {"trial": trial}}
    )
    shutil.copytree(SAMPLE, "stored")
    return cases


def rank(*arguments):
    return run("rank", "--workers=1", *arguments)


def test_with_no_argument_it_shows_the_stored_ranking_and_writes_nothing(tmp_path):
    ran = run("rank")
    assert ran.status == 0
    assert all(f"\n{name}: " in "\n" + ran.out for name in tracks.all_tracks())
    assert max(map(len, ran.out.splitlines())) <= 100
    assert not list(tmp_path.iterdir())


def test_a_copy_of_a_stored_solver_ties_with_it_without_any_outside_library(tmp_path, monkeypatch):
    monkeypatch.setattr(Package, "installed", False)
    ran = rank(write_solver(tmp_path, "copy"), "--tracks", "networks", "--out", "board")
    assert ran.status == 0, ran.err
    rows = {row["solver"]: row for row in rows_of(tmp_path / "board" / "leaderboard.csv")}
    assert set(rows) == {"copy", *results.load(results.SHIPPED, "networks").entrants}
    assert float(rows["copy"]["score"]) == pytest.approx(float(rows["cmds"]["score"]), rel=1e-4)
    assert rows["copy"]["rank"] == rows["cmds"]["rank"]
    assert f"copy on networks: rank {rows['cmds']['rank']}=" in ran.out


@pytest.mark.skipif(sys.platform == "win32", reason="the exit status differs")
def test_every_way_of_giving_no_answer_is_told_apart_and_stored(cases, tmp_path):
    before = results.load(Path("stored"), "trial").entrants
    ran = rank(write_solver(tmp_path, "moody", MOODS), "--remake", "--stored", "stored")
    after = results.load(Path("stored"), "trial").entrants
    assert [(str(each.outcome), each.reason) for each in after["moody"].runs] == [
        ("solved", ""),
        ("refused", "no odd numbers"),
        ("failed", "ZeroDivisionError: division by zero"),
        ("failed", "the worker crashed (exit status 3)"),
        ("timed out", ""),
        ("timed out", ""),
        ("failed", "answered in 3 dimensions, not 2"),
    ]
    assert "1 refused, 3 failed, 2 timed out" in ran.out
    assert after["cmds"] == before["cmds"]
    assert after["moody"].made["finished"] > before["moody"].made["finished"]


def test_all_are_compared_on_the_instances_that_match_and_no_truth_reaches_the_solver(cases, tmp_path):
    cases["n=21"]["options"]["noise"] = 0.2
    cases["n=22"] |= {"problem": "molecule", "options": {"source": "9ZZZ"}}
    body = """\
assert not any(isinstance(each, edmbench.Instance) for each in gc.get_objects())
assert {pool["num_threads"] for pool in threadpoolctl.threadpool_info()} == {1}
if problem.radio_range: return edmbench.Solution(np.eye(problem.n, 2))"""
    ran = rank(write_solver(tmp_path, "nosy", body, "import gc, threadpoolctl"), "--stored", "stored")
    said = " ".join(ran.out.split())
    assert "the same 5 of 7 instances" in said
    assert "n=21 (not the instance of the stored results" in said
    assert "n=22 (no data" in said
    rows = {row["solver"]: row for row in rows_of(Path("results/local/leaderboard/leaderboard.csv"))}
    assert {(row["instances"], row["track_instances"]) for row in rows.values()} == {("5", "7")}
    assert (rows["moody"]["refused"], rows["nosy"]["failed"], rows["nosy"]["uses"]) == (
        "0",
        "0",
        "radio range",
    )


def test_with_nothing_to_compare_on_it_says_so_and_fails(cases):
    for case in cases.values():
        case["options"]["noise"] = 0.2
    ran = rank("cmds", "--stored", "stored", "--out", "board")
    assert ran.status == 1
    assert "None of the instances could be made here" in ran.out

    ran = rank("cmds", "--remake", "--stored", "stored")
    assert (ran.status, "all solvers must run again" in ran.err) == (2, True)
    assert Path("stored/trial.json").read_bytes() == (SAMPLE / "trial.json").read_bytes()


def test_a_solver_without_its_package_is_skipped_with_the_install_command(monkeypatch):
    monkeypatch.setattr(Package, "installed", False)
    ran = rank("sgd2_gtsam")
    assert (ran.status, "run `pip install s_gd2 gtsam`" in ran.out) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--tracks", "network"], "did you mean networks?"),
        (["absent.py"], "there is no solver file"),
        (["embed", "--option", "colour=red"], "colour"),
        (["embed", "--option", "colour"], "write NAME=VALUE"),
        (["--option", "a=1"], "needs a solver"),
        (["--workers", "0"], "at least 1"),
        (["--stored", "nowhere"], "no stored results"),
        (["cmds", "--out", "mine.py/board"], "choose another --out"),
        (["mine.py", "--remake"], "rank it without --remake"),
    ],
)
def test_a_mistake_gets_one_line_before_any_run(arguments, message, tmp_path):
    write_solver(tmp_path, "mine")
    ran = run("rank", *arguments)
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert message in ran.err
