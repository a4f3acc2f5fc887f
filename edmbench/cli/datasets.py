"""The command `data`."""

import argparse
import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from .. import data
from ..errors import NoData
from ..experiment import catalogue
from ..runs.keys import input_files
from ..runs.task import Task
from .display import say, show_list


def main(arguments: list[str]) -> int:
    description = "Show which data sets are present, and download the rest unless EDMBENCH_OFFLINE is set."
    argparse.ArgumentParser("edmbench data", description=description).parse_args(arguments)
    found: dict[Path, None] = {}
    lacking: dict[str, None] = {}
    for locate in _wanted():
        try:
            found |= dict.fromkeys(locate())
        except NoData as lack:
            lacking[str(lack)] = None
    folder = os.environ.get("EDMBENCH_DATA")
    say(f"EDMBENCH_DATA: {folder or 'not set'}\ncache: {data.cache_folder()}\n")
    lines = sorted(filter(None, map(_describe, found)))
    if lines:
        show_list(["file", "where", "checksum", "licence"], lines)
    for reason in lacking:
        say(reason, "yellow")
    say(f"{len(lines)} present, {len(lacking)} lacking")
    return 0


def _wanted() -> Iterator[Callable[[], list[Path]]]:
    """The files with a checksum, then whatever else the experiments read."""
    for source in data.catalogue().values():
        yield partial(lambda source: [data.locate(source)], source)
    for name in catalogue.names():
        for case in catalogue.load(name).cases:
            yield partial(input_files, Task(case.problem, case.options, None))


def _describe(path: Path) -> list[str] | None:
    listed = (file for file in data.catalogue() if path.as_posix().endswith(f"/{file}"))
    name = next(listed, f"{path.parent.name}/{path.name}")
    cached = path == data.cache_folder() / name
    if not cached and path != data.supplied(name):
        return None  # The package carries it.
    source = data.catalogue().get(name, data.Source(name))
    verified = (
        "none stated" if not source.sha256 else "good" if data.checksum(path) == source.sha256 else "DIFFERS"
    )
    return [name, "cache" if cached else "EDMBENCH_DATA", verified, source.licence]
