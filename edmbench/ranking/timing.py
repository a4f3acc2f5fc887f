"""CPU time, which other work on the machine hardly changes, and its conversion between machines."""

import contextlib
import os
import signal
import threading
import time
from collections.abc import Iterator

import numpy as np
import scipy.sparse

from .. import clock

#: A standard second is a second on a machine that runs the yardstick in this time. The stored results' does.
_STANDARD_YARDSTICK = 0.035
_YARDSTICK_ROUNDS = 15
#: The exit status of a worker whose time is up, and the signal that the system ends one with, if it can.
OUT_OF_TIME = 75
CPU_ALARM: int | None = getattr(signal, "SIGPROF", None)
#: A process that gets less than this share of a core is waiting for something, and not merely crowded out.
_IDLE = 0.005


def machine_speed() -> float:
    """Standard seconds for each CPU second here: the best of a few rounds of the work that solvers do."""
    rng = np.random.default_rng(0)
    dense, points = rng.random((250, 250)), rng.random((2000, 3))
    i, j = rng.integers(2000, size=(2, 20_000))
    sparse = scipy.sparse.csr_array((rng.random(len(i)), (i, j)), shape=(2000, 2000))
    best = np.inf
    for _ in range(_YARDSTICK_ROUNDS):
        started = time.process_time()
        np.linalg.eigh(dense + dense.T)
        for _ in range(10):
            np.bincount(i, np.linalg.norm(points[i] - points[j], axis=1))
            sparse @ (sparse @ points)
        sum(number * number % 7 for number in range(150_000))
        best = min(best, time.process_time() - started)
    return _STANDARD_YARDSTICK / best


def _cpu_time() -> float:
    """Of all this process's threads, and of the programs that it has run."""
    spent = os.times()
    return time.process_time() + spent.children_user + spent.children_system


class Allowance:
    """`with allowance.running(): ...` adds the block's CPU time, compilation aside, to `spent`.

    The process ends if that passes the limit, or if the block sits idle for as long.
    """

    def __init__(self, limit: float) -> None:
        self.limit, self.spent = limit, 0.0
        self._started: float | None = None

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        finished = threading.Event()
        threading.Thread(target=self._watch, args=[finished], daemon=True).start()
        try:
            with clock.running(self._resume, self._pause):
                yield
        finally:
            finished.set()

    def _resume(self) -> None:
        self._started = _cpu_time()
        if CPU_ALARM:  # Its default action stops compiled code too, which no Python thread can.
            signal.setitimer(signal.ITIMER_PROF, max(self.limit - self.spent, 1e-6))

    def _pause(self) -> None:
        if CPU_ALARM:
            signal.setitimer(signal.ITIMER_PROF, 0)
        assert self._started is not None
        self.spent, self._started = self.spent + _cpu_time() - self._started, None

    def _watch(self, finished: threading.Event) -> None:
        before = _cpu_time()
        while not finished.wait(self.limit):
            now, started = _cpu_time(), self._started
            is_idle = now - before < _IDLE * self.limit
            if started is not None and (is_idle or self.spent + now - started > self.limit):
                os._exit(OUT_OF_TIME)
            before = now
