"""The tracks as tracks.yaml defines them, and their instances."""

import dataclasses
import functools
import warnings
from pathlib import Path
from typing import Any

import yaml

from ..errors import DataWarning, unknown_name
from ..instance import Instance, generate
from ..solving import SOLVERS


@dataclasses.dataclass(frozen=True)
class Case:
    label: str
    problem: str
    options: dict[str, Any]
    #: The first of `draws` consecutive seeds.
    seed: int = 0
    draws: int = 1
    #: The score that counts as a solver's error, or `misplaced` for 1 less the score `placed`.
    measure: str = "rrmsd"
    #: Any error below this is as good as none.
    floor: float = 0.0

    @property
    def seeds(self) -> range:
        return range(self.seed, self.seed + self.draws)

    def instance(self, seed: int) -> Instance:
        # A real set's oddities are no fault of whoever asks for a ranking.
        with warnings.catch_warnings(action="ignore", category=DataWarning):
            return generate(self.problem, seed, **self.options)


@dataclasses.dataclass(frozen=True)
class Track:
    name: str
    version: int
    title: str
    #: Standard seconds for each run.
    time_limit: float
    cases: list[Case]


@functools.cache
def _defined() -> dict[str, Any]:
    return yaml.safe_load(Path(__file__).with_name("tracks.yaml").read_text("utf-8"))


def field() -> list[str]:
    """The built-in solvers that belong on the board."""
    return [
        name
        for name, entry in SOLVERS.all().items()
        if entry.function.__module__.startswith(SOLVERS.package) and name not in _defined()["left_off"]
    ]


def all_tracks() -> dict[str, Track]:
    defined = _defined()
    return {
        name: Track(
            name,
            track["version"],
            track["title"],
            defined["time_limit"],
            [Case(label, **track["defaults"] | case) for label, case in track["cases"].items()],
        )
        for name, track in defined["tracks"].items()
    }


def chosen_tracks(names: list[str]) -> list[Track]:
    """The tracks of these names, or all if there is none."""
    tracks = all_tracks()
    for name in names:
        if name not in tracks:
            raise unknown_name("track", name, tracks)
    return [tracks[name] for name in dict.fromkeys(names or tracks)]
