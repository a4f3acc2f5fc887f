"""A solution beside the measurements that it was fitted to."""

import dataclasses
import numbers
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..geometry import pair_lengths
from ..instance import Instance
from ..problem import Problem
from ..solution import Solution


@dataclasses.dataclass(frozen=True, eq=False)
class Readings:
    """Every reading between two placed points. A pair that was read several times stands several times."""

    pairs: Ints
    measured: Floats
    weights: Floats | None
    sigma: Floats | None
    #: The distance between the two points, and the reading that the solver's corrections make of it.
    lengths: Floats
    expected: Floats
    set_aside: Bools

    def __len__(self) -> int:
        return len(self.pairs)

    @cached_property
    def misfits(self) -> Floats:
        return self.measured - self.expected

    @cached_property
    def excess(self) -> Floats:
        """How far each outlier's misfit goes beyond the map's own size, where it would flatten any plot."""
        size = self.expected.max(initial=0.0)
        return np.where(self.set_aside, self.misfits - np.clip(self.misfits, -size, size), 0.0)


@dataclasses.dataclass(frozen=True, eq=False)
class Intervals:
    """The bounds on pairs of placed points."""

    pairs: Ints
    lower: Floats
    upper: Floats
    lengths: Floats
    #: True where the pair has no distance besides.
    alone: Bools

    def __len__(self) -> int:
        return len(self.pairs)

    @cached_property
    def misfits(self) -> Floats:
        """The nearest allowed distance less the fitted one: 0 within the bounds."""
        return np.clip(self.lengths, self.lower, self.upper) - self.lengths


@dataclasses.dataclass(frozen=True, eq=False)
class Fit:
    instance: Instance
    solution: Solution

    @property
    def problem(self) -> Problem:
        return self.instance.problem

    @property
    def unit(self) -> str:
        """The unit of length, if the file named one."""
        return str(self.instance.info.get("unit") or "")

    @cached_property
    def placed(self) -> Bools:
        """False for the points outside the largest component, if only that was solved."""
        return ~np.isnan(self.solution.points[:, 0])

    @cached_property
    def tracks(self) -> list[Ints]:
        """The placed positions of each moving tag, in the order of time."""
        tracks = (np.asarray(track, dtype=np.int64) for track in self.instance.info.get("tracks", ()))
        return [placed for track in tracks if len(placed := track[self.placed[track]]) > 1]

    @cached_property
    def readings(self) -> Readings:
        problem, repeats = self.problem, self.problem.readings
        if repeats is None:
            pairs, columns = problem.pairs, (problem.distances, problem.weights, problem.sigma)
        else:
            pairs, columns = problem.pairs[repeats.pair], (repeats.values, repeats.weights, repeats.sigma)
        kept = slice(None) if self.placed.all() else self.placed[pairs].all(axis=1)
        pairs = pairs[kept]
        weights, sigma = (None if column is None else column[kept] for column in columns[1:])
        lengths = pair_lengths(self.solution.points, pairs)
        expected = self._corrected(pairs, lengths)
        return Readings(pairs, columns[0][kept], weights, sigma, lengths, expected, self._set_aside(pairs))

    @cached_property
    def intervals(self) -> Intervals:
        problem, alone = self.problem, self.problem.bounds_only
        parts: list[tuple[np.ndarray, ...]] = [
            (problem.pairs[:0], np.empty(0), np.empty(0), np.empty(0, bool))
        ]
        if problem.lower is not None and problem.upper is not None:
            parts.append((problem.pairs, problem.lower, problem.upper, np.zeros(len(problem.pairs), bool)))
        if alone is not None:
            parts.append((alone.pairs, alone.lower, alone.upper, np.ones(len(alone.pairs), bool)))
        pairs, lower, upper, is_alone = map(np.concatenate, zip(*parts, strict=True))
        kept = self.placed[pairs].all(axis=1) & ((lower > 0) | np.isfinite(upper))
        lengths = pair_lengths(self.solution.points, pairs[kept])
        return Intervals(pairs[kept], lower[kept], upper[kept], lengths, is_alone[kept])

    # What follows is what a solver says in its `info`, where it numbers only the points that it was given.
    # An entry of another shape is passed over: another solver may mean something else by that name.

    @property
    def findings(self) -> list[str] | None:
        """What the solver learned about the errors, in words. None if it has no words for that."""
        reported = self.solution.info.get("findings")
        return list(map(str, reported)) if isinstance(reported, list | tuple) else None

    @cached_property
    def standard_errors(self) -> Floats | None:
        return self._for_each_point("standard_errors", ())

    @cached_property
    def ellipses(self) -> Floats | None:
        """(n, dim, dim): the semi-axes of each point's 95% ellipse as rows, the longest first."""
        return self._for_each_point("ellipses", self.solution.points.shape[1:] * 2)

    @cached_property
    def covariances(self) -> Floats | None:
        return self._for_each_point("covariances", self.solution.points.shape[1:] * 2)

    @cached_property
    def delays(self) -> Floats | None:
        return self._for_each_point("delays", ())

    @cached_property
    def gains(self) -> Floats | None:
        return self._for_each_point("gains", ())

    @cached_property
    def unfixed(self) -> Ints:
        """The points that the distances leave free to move or to flip."""
        return self._chosen("unfixed", np.flatnonzero(self.placed), ())

    @property
    def is_corrected(self) -> bool:
        """Whether the solver found that the readings differ from the distances in a systematic way."""
        return self.delays is not None or self.gains is not None or self._terms != (1.0, 1.0, 0.0)

    @cached_property
    def _terms(self) -> tuple[float, ...]:
        neutral = {"scale": 1.0, "exponent": 1.0, "offset": 0.0}
        # `mle` gives the two together. A lone "scale" is as likely to be that of a robust loss.
        info = self.solution.info if {"scale", "offset"} <= set(self.solution.info) else {}
        return tuple(
            float(info[name]) if isinstance(info.get(name), numbers.Real) else value
            for name, value in neutral.items()
        )

    def _corrected(self, pairs: Ints, lengths: Floats) -> Floats:
        """reading = scale · length^exponent · gain_i · gain_j + offset + delay_i + delay_j."""
        if not self.is_corrected:
            return lengths
        scale, exponent, offset = self._terms
        delays = 0.0 if self.delays is None else self.delays[pairs].sum(axis=1)
        gains = 1.0 if self.gains is None else self.gains[pairs].prod(axis=1)
        return scale * lengths**exponent * gains + offset + delays

    def _set_aside(self, pairs: Ints) -> Bools:
        as_key = np.array([self.problem.n, 1], dtype=np.int64)
        whole_pairs = np.sort(self._chosen("outliers", np.flatnonzero(self.placed), (2,)))
        set_aside = np.isin(pairs @ as_key, whole_pairs @ as_key)
        set_aside[self._chosen("outlier_readings", np.arange(len(pairs)), ())] = True
        return set_aside

    def _for_each_point(self, name: str, item_shape: tuple[int, ...]) -> Floats | None:
        reported = self.solution.info.get(name)
        if not isinstance(reported, np.ndarray) or reported.shape != (self.placed.sum(), *item_shape):
            return None
        values = np.full((self.problem.n, *item_shape), np.nan)
        values[self.placed] = reported
        return values

    def _chosen(self, name: str, among: Ints, item_shape: tuple[int, ...]) -> Ints:
        reported = self.solution.info.get(name)
        reported = np.atleast_1d(reported if isinstance(reported, np.ndarray) else [])
        if reported.dtype.kind in "iu" and reported.shape[1:] == item_shape and np.all(reported < len(among)):
            return among[reported]
        return np.empty((0, *item_shape), dtype=np.int64)
