"""One solver under test, and the small problems that it is given, through Python and through files."""

import contextlib
import dataclasses
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist

from ..arrays import Floats, Ints
from ..contents import named_arrays
from ..errors import DataWarning, EdmbenchError
from ..geometry import procrustes
from ..instance import generate
from ..measurements import all_pairs, symmetric_matrix
from ..problem import Problem
from ..solution import Solution
from ..solving import SolverEntry, solve
from ..writing import write_csv

#: Two answers are the same if no point differs by more than this share of their extent. Round-off in the
#: input can move an iterative method's stop by a step, so this is well above the machine's precision.
SAME = 1e-3
#: Two sound ways of weighing the same noisy readings give answers within this share of their extent.
NEAR = 0.02


class Breach(Exception):
    """The solver broke the contract."""


class NotApplicable(Exception):
    """The check does not concern this solver."""


def require(condition: Any, breach: str) -> None:
    if not condition:
        raise Breach(breach)


@dataclasses.dataclass(frozen=True, eq=False)
class Data:
    """Measurements as a user holds them, before any cleaning."""

    truth: Floats
    pairs: Ints
    distances: Floats
    dim: int
    anchors: tuple[int, ...] = ()
    weights: Floats | None = None
    lower: Floats | None = None
    upper: Floats | None = None
    radio_range: float | None = None
    sigma: Floats | None = None
    #: The points whose last coordinate is known.
    levelled: tuple[int, ...] = ()

    @classmethod
    def exact(cls, truth: Floats, dim: int) -> "Data":
        return cls(truth, all_pairs(len(truth)), pdist(truth), dim)

    @property
    def labels(self) -> list[str]:
        return [f"p{index}" for index in range(len(self.truth))]

    def but(self, **changes: Any) -> "Data":
        return dataclasses.replace(self, **changes)

    def scaled(self, factor: float) -> "Data":
        names = ("truth", "distances", "lower", "upper", "sigma", "radio_range")
        lengths = {name: getattr(self, name) for name in names}
        return self.but(**{name: value * factor for name, value in lengths.items() if value is not None})

    def matrix(self) -> Floats:
        return symmetric_matrix(len(self.truth), self.pairs, self.distances, np.nan)

    def known(self) -> dict[int, Floats]:
        """What is known of the positions, with NaN for the other coordinates of a partly known point."""
        is_last = np.arange(self.dim) == self.dim - 1
        partly = {index: np.where(is_last, self.truth[index], np.nan) for index in self.levelled}
        return {index: self.truth[index] for index in self.anchors} | partly

    def problem(self) -> Problem:
        return Problem.from_pairs(
            len(self.truth),
            self.pairs,
            self.distances,
            self.dim,
            anchors=self.known(),
            weights=self.weights,
            sigma=self.sigma,
            lower=self.lower,
            upper=self.upper,
            radio_range=self.radio_range,
            labels=self.labels,
        )


class Trial:
    def __init__(self, entry: SolverEntry, folder: Path) -> None:
        self.entry, self.handles, self.folder = entry, entry.handles, folder
        self.dim = 2 if self.takes_dim(2) else min(entry.handles.dims or ())
        self._answers: dict[tuple[Any, ...], Solution] = {}
        #: Twelve points, with whole distances up to 255 that are off by a few percent.
        self.plain = self.survey(np.random.default_rng(0).uniform(0, 220 / np.sqrt(self.dim), (12, self.dim)))

    def takes_dim(self, dim: int) -> bool:
        return self.handles.dims is None or dim in self.handles.dims

    def survey(self, truth: Floats) -> Data:
        """Noisy distances: all of them, or those within a radio range if the solver takes gaps."""
        data = Data.exact(truth, self.dim)
        noise = np.random.default_rng(1).uniform(0.95, 1.05, len(data.pairs))
        reach = float(np.quantile(data.distances, 0.9)) if self.handles.missing else None
        near = data.distances <= (reach or np.inf)
        return data.but(
            pairs=data.pairs[near], distances=np.ceil(data.distances * noise)[near], radio_range=reach
        )

    def anchored(self, data: Data | None = None, count: int | None = None) -> Data:
        if not self.handles.anchors:
            raise NotApplicable("takes no anchors")
        return (data or self.plain).but(anchors=tuple(range(self.dim + 2 if count is None else count)))

    def solve_afresh(self, problem: Problem, **options: Any) -> Solution:
        """The solver's own answer unless asked otherwise: refinement could hide its faults."""
        options.setdefault("refine", False)
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            return solve(problem, self.entry.reference, **options)

    def solve(self, problem: Problem, **options: Any) -> Solution:
        """Inputs that give the very same problem share one run; determinism has a check of its own."""
        key = (*_content(problem), *({"refine": False} | options).items())
        if key not in self._answers:
            with warnings.catch_warnings(action="ignore", category=DataWarning):
                self._answers[key] = self.solve_afresh(problem, **options)
        return self._answers[key]

    def answer(self, data: Data, **options: Any) -> Solution:
        """The answer through Python, once it is known to be the answer through files too."""
        with warnings.catch_warnings(action="ignore", category=DataWarning):
            direct, read = data.problem(), self.read(data)
        solution = self.solve(direct, **options)
        require_same(self.solve(read, **options).points, solution.points, "read from a file")
        return solution

    def read(self, data: Data) -> Problem:
        """The problem that the data give when they are saved as a list of pairs and a file of anchors."""
        columns = {
            "distance": data.distances,
            "weight": data.weights,
            "lower": data.lower,
            "upper": data.upper,
        }
        given = {name: column.tolist() for name, column in columns.items() if column is not None}
        # Points are numbered as they first appear, so each is first listed with itself.
        rows: list[Any] = [[label, label, *[0] * len(given)] for label in data.labels]
        rows += zip(*np.array(data.labels)[data.pairs.T].tolist(), *given.values(), strict=True)
        write_csv(path := self.folder / "pairs.csv", ["from", "to", *given], rows)
        anchors = None
        if data.anchors:
            positions = [[data.labels[index], *data.truth[index].tolist()] for index in data.anchors]
            header = ["name", *(f"x{axis + 1}" for axis in range(data.dim))]
            write_csv(anchors := self.folder / "anchors.csv", header, positions)
        return generate(
            "file", path=path, dim=data.dim, anchors=anchors, radio_range=data.radio_range
        ).problem


def _content(problem: Problem) -> Iterator[Any]:
    yield from (problem.n, problem.dim, problem.radio_range, problem.comparative)
    for name, array in named_arrays(problem).items():
        yield name, array.tobytes()


def extent(points: Floats) -> float:
    return float(np.nanmax(pdist(points)))


def difference(points: Floats, expected: Floats, *, rigid: bool = False) -> float:
    """The largest move of a point over the extent; with `rigid`, after the best rotation or reflection."""
    if points.shape != expected.shape:
        return np.inf
    moves = np.linalg.norm((procrustes(points, expected) if rigid else points) - expected, axis=1)
    return float(np.nanmax(moves)) / (extent(expected) or 1.0)


def require_same(points: Floats, expected: Floats, circumstance: str, *, rigid: bool = False) -> None:
    moved = difference(points, expected, rigid=rigid)
    require(moved <= SAME, f"{circumstance}, a point moved by {moved:.2g} times the extent of the answer")


@contextlib.contextmanager
def warned(pattern: str | None) -> Iterator[None]:
    """The block must give a DataWarning that matches, or none at all if there is no pattern."""
    with warnings.catch_warnings(record=True, action="always", category=DataWarning) as caught:
        yield
    messages = [str(warning.message) for warning in caught or [] if warning.category is DataWarning]
    if pattern is None:
        require(not messages, f"there was a needless warning: {messages[:1]}")
    else:
        require(any(re.search(pattern, message) for message in messages), f"no warning said {pattern!r}")


@contextlib.contextmanager
def refused(pattern: str) -> Iterator[None]:
    """The block must raise an EdmbenchError of one line that matches."""
    try:
        yield
    except EdmbenchError as error:
        message = str(error)
        require(
            re.search(pattern, message) and "\n" not in message, f"the refusal {message!r} lacks {pattern!r}"
        )
    else:
        raise Breach(f"there was no refusal that said {pattern!r}")
