"""Setting newcomers among a track's stored results, and remaking those."""

import dataclasses
from pathlib import Path

from ..errors import EdmbenchError, NoData
from ..instance import Instance
from ..runs.progress import progress
from ..text import one_line
from . import results
from .fingerprint import Fingerprint
from .results import Item, TrackResults
from .running import Arena
from .standings import Board, board_of
from .tracks import Case, Track
from .worker import Contender

_OTHER_INSTANCE = (
    "not the instance of the stored results; another release of NumPy or edmbench, or another copy of a "
    "data file, can cause that"
)


def with_newcomers(
    stored: TrackResults, track: Track, newcomers: dict[str, Contender], arena: Arena
) -> Board:
    """All solvers are compared on the stored instances that can be made here, and on no others."""
    cases = {case.label: case for case in track.cases}
    shared: dict[int, tuple[Item, Instance]] = {}
    left_out: dict[Item, str] = {}
    for row, item in enumerate(stored.items):
        try:
            made = _made(cases[item.case], item.seed) if item.case in cases else None
        except EdmbenchError as error:
            left_out[item] = (
                "no data; `edmbench data` gets it" if isinstance(error, NoData) else one_line(error)
            )
            continue
        if made and made[0].is_same(item):
            shared[row] = made
        else:
            left_out[item] = _OTHER_INSTANCE
    if not shared:
        return board_of(stored, left_out=left_out)
    with progress(len(shared) * len(newcomers), len(shared) * len(stored.entrants)) as advance:
        entered = {
            f"{name} (new)" if name in stored.entrants else name: arena.enter(
                contender, list(shared.values()), stored.time_limit, advance
            )
            for name, contender in newcomers.items()
        }
    return board_of(stored.only(list(shared)), entered, left_out)


def remake(
    track: Track, folder: Path, solvers: dict[str, Contender], arena: Arena, *, whole: bool
) -> list[str]:
    """Store new runs of `solvers`, and give the names of those whose results had to go.

    Other solvers' results stay if the instances are the same. If not, only a `whole` remake may drop them.
    """
    instances = [_made(case, seed) for case in track.cases for seed in case.seeds]
    items = [item for item, _ in instances]
    fresh = TrackResults(track.name, track.version, track.title, track.time_limit, items, {})
    dropped = []
    if results.path_of(folder, track.name).exists():
        stored = results.load(folder, track.name)
        same = len(stored.items) == len(items) and all(map(Item.is_same, stored.items, items))
        if same and stored.time_limit == track.time_limit:
            fresh = dataclasses.replace(fresh, entrants=stored.entrants)
        elif whole:
            dropped = sorted(stored.entrants.keys() - solvers.keys())
        else:
            raise EdmbenchError(
                f"the instances or the time limit of {track.name} are not those of its stored results, so "
                f"all solvers must run again; use --remake --tracks {track.name} without naming any"
            )
    kept = fresh.entrants.keys() - solvers.keys()
    with progress(len(items) * len(solvers), len(items) * len(kept)) as advance:
        for name, contender in solvers.items():
            fresh.entrants[name] = arena.enter(contender, instances, track.time_limit, advance)
            fresh.save(folder)
    return dropped


def _made(case: Case, seed: int) -> tuple[Item, Instance]:
    instance = case.instance(seed)
    return Item(case.label, seed, case.measure, case.floor, Fingerprint.of(instance)), instance
