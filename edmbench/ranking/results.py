"""The results of all solvers on one track, and the JSON file that holds them."""

import dataclasses
import enum
import importlib.resources
import json
import math
from pathlib import Path
from typing import Any

from ..errors import EdmbenchError
from ..runs.record import require_known_format
from ..writing import write_text
from .fingerprint import Fingerprint

FORMAT = 1
#: In a checkout and in the wheel alike, results/ lies beside conf/.
SHIPPED = Path(str(importlib.resources.files("edmbench.conf"))).parent / "results" / "leaderboard"
#: What the tables show of how an entrant's runs were made.
_MADE = {"code", "commit", "options", "versions", "cpu", "speed"}


class Outcome(enum.StrEnum):
    SOLVED = "solved"
    REFUSED = "refused"
    TIMED_OUT = "timed out"
    FAILED = "failed"


@dataclasses.dataclass(frozen=True)
class Run:
    outcome: Outcome
    #: The case's measure, and standard seconds. Only a solved run has them.
    error: float | None = None
    time: float | None = None
    reason: str = ""


@dataclasses.dataclass(frozen=True)
class Item:
    """One instance of a track, with all that scoring needs, so that a file stands without its track."""

    case: str
    seed: int
    measure: str
    floor: float
    fingerprint: Fingerprint = dataclasses.field(compare=False)

    def is_same(self, other: "Item") -> bool:
        described = (self.case, self.seed, self.measure) == (other.case, other.seed, other.measure)
        return described and self.fingerprint.matches(other.fingerprint)


@dataclasses.dataclass(frozen=True)
class Entrant:
    """One solver's runs, in the order of the items."""

    runs: list[Run]
    #: What it uses besides distances and anchors.
    uses: list[str]
    #: The code, libraries and machine that made the runs.
    made: dict[str, Any]


@dataclasses.dataclass(frozen=True)
class TrackResults:
    track: str
    version: int
    title: str
    time_limit: float
    items: list[Item]
    entrants: dict[str, Entrant]

    def only(self, rows: list[int]) -> "TrackResults":
        """The results on some of the items."""
        entrants = {
            name: dataclasses.replace(entrant, runs=[entrant.runs[row] for row in rows])
            for name, entrant in self.entrants.items()
        }
        return dataclasses.replace(self, items=[self.items[row] for row in rows], entrants=entrants)

    def save(self, folder: Path) -> None:
        """One line for each item and each solver, so that a change shows as that in a diff."""
        head: dict[str, Any] = {"format": FORMAT} | dataclasses.asdict(self)
        items, entrants = head.pop("items"), head.pop("entrants")
        for entrant in entrants.values():
            entrant["runs"] = [list(run.values()) for run in entrant["runs"]]
        item_lines = ",\n".join(map(json.dumps, items))
        entrant_lines = ",\n".join(json.dumps({name: entrants[name]})[1:-1] for name in sorted(entrants))
        text = (
            f'{json.dumps(head)[:-1]},\n"items": [\n{item_lines}\n],\n"entrants": {{\n{entrant_lines}\n}}}}\n'
        )
        write_text(path_of(folder, self.track), text)


def path_of(folder: Path, track: str) -> Path:
    return folder / f"{track}.json"


def load(folder: Path, track: str) -> TrackResults:
    path = path_of(folder, track)
    remedy = f"`edmbench rank --remake --tracks {track}` makes them"
    if not path.is_file():
        raise EdmbenchError(f"there are no stored results {path}; {remedy}")
    try:
        content = json.loads(path.read_bytes())
        require_known_format(content.pop("format"), FORMAT, path)
        return _from_json(**content)
    except EdmbenchError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError):
        raise EdmbenchError(f"the stored results {path} are damaged; restore or delete the file") from None


def _from_json(
    track: str, version: int, title: str, time_limit: float, items: list[Any], entrants: dict[str, Any]
) -> TrackResults:
    """Each value is converted here, so that damage shows on loading and not in the middle of a ranking."""
    if not items or not entrants:
        raise ValueError("empty")
    read = {name: _entrant(len(items), **fields) for name, fields in entrants.items()}
    return TrackResults(
        str(track), int(version), str(title), _size(time_limit), [_item(**item) for item in items], read
    )


def _item(case: str, seed: int, measure: str, floor: float, fingerprint: dict[str, Any]) -> Item:
    sums = {name: [float(a), float(b), float(c)] for name, (a, b, c) in fingerprint["sums"].items()}
    return Item(str(case), int(seed), str(measure), _size(floor), Fingerprint(fingerprint["structure"], sums))


def _entrant(count: int, runs: list[Any], uses: list[str], made: dict[str, Any]) -> Entrant:
    if len(runs) != count or not made.keys() >= _MADE:
        raise ValueError("incomplete")
    return Entrant([_run(*run) for run in runs], list(map(str, uses)), made)


def _run(outcome: str, error: float, time: float, reason: str) -> Run:
    if outcome == Outcome.SOLVED:
        return Run(Outcome.SOLVED, _size(error), _size(time))
    return Run(Outcome(outcome), reason=str(reason))


def _size(value: float) -> float:
    if not 0 <= value < math.inf:
        raise ValueError(value)
    return value
