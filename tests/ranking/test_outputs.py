"""The files of a ranking hold the same numbers, and a solver's name stays text in each."""

import base64
import re
import shutil
import subprocess

import pytest
from rich.cells import cell_len

from edmbench.ranking import sheets, tables
from edmbench.ranking.outputs import write_all
from edmbench.ranking.results import Outcome
from edmbench.ranking.standings import board_of
from tests.commands import rows_of
from tests.ranking.made_up import entrant, track

NAME = "=my_<b>$求解&%|solver"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    stored = track({"a": [1, 1, 1], "b": [2, 2, 2], "never": [Outcome.REFUSED] * 3}, ["x_1", "x_1", "<i>"])
    folder = tmp_path_factory.mktemp("board")
    write_all([board_of(stored, {NAME: entrant([1, 10, Outcome.TIMED_OUT])})], folder)
    return folder


def test_the_csv_files(folder):
    columns = ("track", "solver", "rank", "score", "timed_out", "refused")
    assert [tuple(row[column] for column in columns) for row in rows_of(folder / "leaderboard.csv")] == [
        ("trial", "a", "1", "1.0", "0", "0"),
        ("trial", "b", "2", "2.0", "0", "0"),
        ("trial", "'" + NAME, "3", "10.0", "1", "0"),
        ("trial", "never", "4", "100.0", "0", "3"),
    ]
    runs = [row for row in rows_of(folder / "leaderboard_runs.csv") if NAME in row["solver"]]
    assert [(row["error"], row["outcome"]) for row in runs[1:]] == [("10.0", "solved"), ("", "timed out")]


def test_the_markdown(folder):
    row = next(
        line for line in (folder / "leaderboard.md").read_text("utf-8").splitlines() if "**3**" in line
    )
    assert row.startswith(r"| **3** | **=my\_\<b\>\$求解\&%\|solver** | **10.0** |")
    assert row.endswith("| **1 timed out** |")


def test_the_page_needs_nothing_beside_it(folder):
    page = (folder / "leaderboard.html").read_text("utf-8")
    assert not re.search("<b>|<i>|<script", page)
    assert re.search("Where =my_&lt;b&gt;.* loses most.*on 2 of 3 instances", page)
    assert {address[:1] for address in re.findall('(?:src|href)="(?!data:)(.*?)"', page)} == {"#"}
    chart, standings, _ = map(base64.b64decode, re.findall('base64,(.*?)"', page))
    assert ">=my_&lt;b&gt;$求解" in chart.decode()
    assert standings == (folder / "leaderboard.csv").read_bytes()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles(folder):
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "leaderboard.tex"]
    ran = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert ran.returncode == 0, ran.stdout
    assert "Overfull" not in ran.stdout


def test_a_long_name_is_cut_to_the_terminal():
    lines = sheets.plain(tables.track_table(board_of(track({"解" * 80: [1, 1], "b": [2, 2]}))), 100)
    assert max(map(cell_len, lines)) == 100
    assert "… 1.000" in lines[1]
