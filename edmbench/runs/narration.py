"""What a lone run says on standard error while the user waits. A short run says nothing."""

import contextlib
import logging
import shutil
import sys
import threading
import time
from collections.abc import Iterator

from numba.core import event

from ..text import one_line

#: Any module may log its stage here, at level INFO. The latest one is shown.
STAGES = logging.getLogger("edmbench")

#: Seconds before the first report and between reports. A terminal redraws one line; a log gains lines.
ON_A_TERMINAL = (1.5, 0.5)
IN_A_LOG = (5.0, 10.0)


@contextlib.contextmanager
def narrated() -> Iterator[None]:
    """Within the block, show the stage and the time spent, and say once that numba is compiling."""
    narrator, level = _Narrator(), STAGES.level
    reporter = threading.Thread(target=narrator.report_until_finished, daemon=True)
    STAGES.setLevel(logging.INFO)
    STAGES.addHandler(narrator)
    reporter.start()
    try:
        # This event marks a real compilation, and not a load from numba's cache.
        with event.install_listener("numba:compile", narrator):
            yield
    finally:
        narrator.finished.set()
        reporter.join()
        STAGES.removeHandler(narrator)
        STAGES.setLevel(level)


class _Narrator(logging.Handler, event.Listener):
    def __init__(self) -> None:
        super().__init__()
        self.finished = threading.Event()
        self._terminal = sys.stderr.isatty()
        self._stage = "starting"
        self._compilations, self._has_explained = 0, False
        self._width_drawn = 0

    def emit(self, record: logging.LogRecord) -> None:
        self._stage = one_line(record.getMessage())

    def on_start(self, started: event.Event) -> None:
        self._compilations += 1
        # Another package's loops may be compiled anew in every run.
        ours = str(started.data["dispatcher"].py_func.__module__).startswith("edmbench.")
        if ours and not self._has_explained:
            self._has_explained = True
            self._write("Compiling the solver's loops, which can take a minute. Later runs reuse them.")

    def on_end(self, _: event.Event) -> None:
        self._compilations -= 1

    def report_until_finished(self) -> None:
        pause, interval = ON_A_TERMINAL if self._terminal else IN_A_LOG
        started = time.monotonic()
        while not self.finished.wait(pause):
            minutes, seconds = divmod(int(time.monotonic() - started), 60)
            stage = "compiling" if self._compilations else self._stage
            self._write(f"[{minutes}:{seconds:02}] {stage}", passing=self._terminal)
            pause = interval
        if self._width_drawn:
            self._write("", passing=True)

    def _write(self, text: str, *, passing: bool = False) -> None:
        """The next write replaces a passing line, which therefore must not wrap."""
        wipe = f"\r{' ' * self._width_drawn}\r" if self._width_drawn else ""
        text = text[: shutil.get_terminal_size().columns - 1] if passing else text + "\n"
        self._width_drawn = len(text) if passing else 0
        print(wipe + text, end="", file=sys.stderr, flush=True)
