"""What a lone run says while the user waits."""

import io
import sys
import threading

import numba
import pytest

from edmbench.runs import narration
from edmbench.runs.narration import STAGES, narrated


class Stream(io.StringIO):
    def __init__(self, terminal):
        super().__init__()
        self.terminal, self.reported = terminal, threading.Event()

    def isatty(self):
        return self.terminal

    def write(self, text):
        count = super().write(text)
        if "placing" in text:
            self.reported.set()
        return count


def test_a_short_run_says_nothing(capsys):
    with narrated():
        STAGES.info("placing the points")
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(("terminal", "ending"), [(False, "placing the points\n"), (True, " \r")])
def test_a_long_run_shows_its_stage_and_a_terminal_is_left_clean(monkeypatch, terminal, ending):
    monkeypatch.setattr(narration, "ON_A_TERMINAL" if terminal else "IN_A_LOG", (0.01, 0.01))
    monkeypatch.setattr(sys, "stderr", stream := Stream(terminal))
    with narrated():
        STAGES.info("placing the points")
        assert stream.reported.wait(60)
    assert "] placing the points" in stream.getvalue()
    assert stream.getvalue().endswith(ending)


def test_compiling_is_announced_once_and_not_when_the_loop_is_at_hand(capsys):
    def loop(x):
        return x + 1

    loop.__module__ = "edmbench.runs.narration"
    compiled = numba.njit(loop)
    for announcements in (1, 0):
        with narrated():
            compiled(1), compiled(1.0)
        assert capsys.readouterr().err.count("Compiling") == announcements
