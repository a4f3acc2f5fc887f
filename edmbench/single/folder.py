"""The files of a single run, and the check that writing them loses none of the user's."""

import os
from collections.abc import Sequence
from pathlib import Path

from ..errors import EdmbenchError

#: Each file that a run may write or remove, and how such a file begins.
OUTPUTS = {
    "points.csv": (b"label,x1",),
    "fit.png": (b"\x89PNG",),
    "fit.html": (b"<!doctype html>\n<!-- edmbench -->",),
    "summary.txt": (b"read:  ", b"problem:  "),
    "uncertainty.csv": (b"label,standard_error,fixed",),
    "ellipses.csv": (b"label,error_x1,",),
    "outliers.csv": (b"from,to,measured,fitted",),
    "runs.csv": (b"case,problem,solver,seed,",),
}
#: The `key=value` form has always taken these names in `results_dir` as its own, and scripts rely on that.
RESULTS_DIR_FILES = ("points.csv", "fit.png", "summary.txt", "uncertainty.csv", "outliers.csv", "runs.csv")
#: A user's own table or picture can begin like ours. These two show that a run has been here.
_WITNESSES = ("summary.txt", "runs.csv")


def require_safe(
    folder: Path, inputs: Sequence[Path], names: Sequence[str] = tuple(OUTPUTS), claimed: Sequence[str] = ()
) -> None:
    """Refuse a folder where the files `names` would replace an input, or what no earlier run wrote.

    The names `claimed` may replace anything but an input.
    """
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        fault = "is read-only" if nearest.is_dir() else "is no folder"
        raise EdmbenchError(f"cannot write to {folder} ({nearest} {fault}); choose another results_dir")
    present = [folder / name for name in names if (folder / name).exists()]
    for output in present:
        if any(file.exists() and file.samefile(output) for file in inputs):
            raise EdmbenchError(f"the results would overwrite the input {output}; choose another results_dir")
    was_used = any(_begins_like_ours(folder / name) for name in _WITNESSES)
    for output in present:
        if output.name not in claimed and not (was_used and _begins_like_ours(output)):
            raise EdmbenchError(
                f"the results would replace {output}, which no earlier run wrote; "
                "move it, or choose another results_dir"
            )


def _begins_like_ours(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return stream.read(64).startswith(OUTPUTS[path.name])
