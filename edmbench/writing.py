"""Files that appear whole or not at all."""

import contextlib
import csv
import errno
import math
import os
import uuid
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO, Any

from .text import csv_text

_FREE_SPACE = "free some space or write to another disk"
_REMEDIES = {
    errno.ENOSPC: _FREE_SPACE,
    errno.EDQUOT: _FREE_SPACE,
    errno.EFBIG: f"raise the limit on file size (ulimit -f), or {_FREE_SPACE}",
}


@contextlib.contextmanager
def replacing(path: Path, mode: str = "w") -> Iterator[IO[Any]]:
    """Write beside `path` and rename at the end, so that a kill or a second writer leaves no half file."""
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    as_text: dict[str, Any] = {} if "b" in mode else {"encoding": "utf-8", "newline": ""}
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open(mode, **as_text) as stream:
            yield stream
        os.replace(partial, path)
    except OSError as error:
        remedy = _REMEDIES.get(error.errno or 0, "choose a folder that can be written")
        raise type(error)(f"cannot write {path}: {error.strerror or error}; {remedy}") from error
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as stream:
        stream.write(text)


def write_rows(stream: IO[str], header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> None:
    """CSV in which NaN is an empty field and no text is a formula."""
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_field, header))
    writer.writerows(map(_field, row) for row in rows)


def write_csv(path: Path, header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> None:
    with replacing(path) as stream:
        write_rows(stream, header, rows)


def _field(value: Any) -> Any:
    if isinstance(value, str):
        return csv_text(value)
    return "" if isinstance(value, float) and math.isnan(value) else value
