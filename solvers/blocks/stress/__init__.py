"""The least stress Σ w(‖xi − xj‖ − δ)² that a search can find, where one descent stops at a local minimum."""

import dataclasses
from functools import cached_property
from typing import NamedTuple

import numpy as np

from edmbench import Problem, Status
from edmbench.arrays import Floats, Ints
from edmbench.measurements import symmetric_matrix
from edmbench.transforms import with_midpoints

from ..paths import shortest_paths
from ..scaling import classical_scaling
from . import kernels

#: A descent that only ranks its start stops at this progress. Minima lie further apart than it leaves.
ROUGH = 3e-4
#: The last descent stops at this progress, or after this many steps.
FINE, MAX_STEPS = 3e-6, 2000
#: Passes over the pairs in one annealing. More gained nothing on trees or on Bray–Curtis data.
SWEEPS = 10
#: The share of its misfit that a pair corrects in an annealing's first sweep. From random points it is all.
#: From the best layout so far it is enough for single points and branches to pass one another.
HOT, WARM = 1.0, 0.3
#: In the last sweep, all the pairs of a point together correct this many times their mean misfit.
COLD = 2.0
#: The annealings share this many visits to pairs, a few milliseconds of work, within the numbers that follow.
_VISITS, _FEWEST, _MOST = 6e5, 5, 30
#: Missing pairs make many more minima, and a search takes up to a second for them.
_VISITS_WITH_GAPS, _MOST_WITH_GAPS = 4e7, 60
#: With missing pairs a point can be trapped alone. It tries so many jumps of about a pair's length, in
#: rounds that go on while they gain this share of the stress.
_JUMPS, _WORTH_A_ROUND = 4, 3e-3
#: A search ends early if a third of its annealings find the best minimum again, to this share of its stress.
_SAME = 5e-4
#: A change of stress below this share of a squared distance is rounding.
_EXACT = 1e-12


@dataclasses.dataclass(frozen=True)
class Terms:
    """What each pair's length should lie between, and its weight, laid out as the kernels read them."""

    lower: Floats
    upper: Floats
    #: 0 for a pair of which nothing is known. The others have a mean of 1.
    weights: Floats
    #: The summed weight of each point's pairs.
    degrees: Floats
    #: Each point's place in the tables. It is random, so that a row of a table is a fair sample of the pairs.
    places: Ints

    @classmethod
    def of(cls, n: int, pairs: Ints, lower: Floats, upper: Floats, weights: Floats | None) -> "Terms":
        """For plain distances, pass the same array as `lower` and `upper`."""
        places = np.random.default_rng(0).permutation(n).astype(np.int32)
        cells = kernels.cells(pairs, places)

        def table(values: Floats | float) -> Floats:
            filled = np.zeros((n // 2, n))
            filled.ravel()[cells] = values
            return filled

        shares = None if weights is None else weights / weights.mean()
        degrees = np.zeros(n)
        degrees[places] = sum(np.bincount(end, shares, n) for end in pairs.T)
        lowest = table(lower)
        highest = lowest if upper is lower else table(upper)
        return cls(lowest, highest, table(1.0 if shares is None else shares), degrees, places)

    @cached_property
    def has_gaps(self) -> bool:
        n = len(self.places)
        return bool(np.count_nonzero(self.weights) < n * (n - 1) // 2)

    def to_rows(self, points: Floats) -> Floats:
        return np.ascontiguousarray(points[np.argsort(self.places)].T)

    def to_points(self, rows: Floats) -> Floats:
        return rows.T[self.places]


class Minimum(NamedTuple):
    points: Floats
    delays: Floats
    #: With the weights scaled to a mean of 1.
    stress: float
    converged: bool


def stress_map(problem: Problem) -> tuple[Floats, Status]:
    """The best map found of a problem without anchors."""
    pairs, lower, upper, weights = problem.pairs, problem.distances, problem.distances, problem.weights
    if (bounded := problem.bounds_only) is not None:
        pairs = np.concatenate([pairs, bounded.pairs])
        lower, upper = np.append(lower, bounded.lower), np.append(upper, bounded.upper)
        weights = None if weights is None else np.append(weights, np.full(len(bounded.pairs), weights.mean()))
    terms = Terms.of(problem.n, pairs, lower, upper, weights)
    joined = with_midpoints(problem)
    start = scaling_start(problem.n, joined.pairs, joined.distances, problem.dim)
    visits, most = (_VISITS_WITH_GAPS, _MOST_WITH_GAPS) if terms.has_gaps else (_VISITS, _MOST)
    annealings = int(np.clip(visits / (SWEEPS * terms.lower.size), _FEWEST, most))
    found = least_stress(terms, start, annealings, FINE, relocating=terms.has_gaps)
    return found.points, Status.CONVERGED if found.converged else Status.ITERATION_LIMIT


def scaling_start(n: int, pairs: Ints, distances: Floats, dim: int) -> Floats:
    """Classical scaling of the distances, or of the shortest paths if any is missing."""
    if 2 * len(pairs) == n * (n - 1):
        return classical_scaling(symmetric_matrix(n, pairs, distances**2, 0.0), dim)
    return classical_scaling(shortest_paths(n, pairs, distances) ** 2, dim)


def descended(terms: Terms, start: Floats, tolerance: float, delays: Floats | float | None = None) -> Minimum:
    """The local minimum below `start`.

    Given `delays`, one for each point or one for all, they are fitted too. A length includes both its ends'.
    """
    n, dim = start.shape
    state = start if delays is None else np.column_stack([start, np.broadcast_to(delays, n)])
    tables = terms.lower, terms.upper, terms.weights, terms.degrees
    rows, stress, converged = kernels.descend(
        terms.to_rows(state), dim, *tables, isinstance(delays, float), tolerance, MAX_STEPS
    )
    state = terms.to_points(rows)
    return Minimum(state[:, :dim], state[:, dim:].sum(axis=1), stress, converged)


def least_stress(
    terms: Terms, start: Floats, annealings: int, tolerance: float, relocating: bool = False
) -> Minimum:
    """Descend from `start`, then anneal random points and the best layout so far in turn."""
    rng = np.random.default_rng(0)
    best, returns = descended(terms, start, ROUGH), 0
    for attempt in range(annealings):
        scatter = best.points.std() * rng.standard_normal(start.shape)
        # Without a little scatter, an empty axis would stay empty and coincident points together.
        points, heat = (best.points + ROUGH * scatter, WARM) if attempt % 2 else (scatter, HOT)
        found = descended(terms, _annealed(terms, points, heat, rng), ROUGH)
        if relocating:
            found = _relocated(terms, found, rng)
        if abs(found.stress - best.stress) <= _SAME * best.stress:
            returns += 1
        elif found.stress < best.stress:
            returns = 0
        best = min(best, found, key=lambda minimum: minimum.stress)
        if 3 * returns >= annealings:
            break
    return descended(terms, best.points, tolerance)


def _annealed(terms: Terms, points: Floats, heat: float, rng: np.random.Generator) -> Floats:
    rows = terms.to_rows(points)
    rates = heat * min(COLD / terms.degrees.mean() / heat, 1.0) ** (np.arange(SWEEPS) / (SWEEPS - 1))
    turns = rng.random((SWEEPS, len(terms.lower))).argsort(axis=1)
    kernels.anneal(rows, terms.lower, terms.upper, terms.weights, rates, turns)
    return terms.to_points(rows)


def _relocated(terms: Terms, found: Minimum, rng: np.random.Generator) -> Minimum:
    """The minimum that is left when no single point finds a better place."""
    n, dim = found.points.shape
    reach = np.average(terms.lower, weights=terms.weights)
    while True:
        jumps = reach * rng.standard_normal((n, 1 + _JUMPS, dim))
        jumps[:, 0] = 0.0  # A point may stay where it is.
        rows = terms.to_rows(found.points)
        kernels.relocate(rows, terms.lower, terms.upper, terms.weights, jumps)
        before, found = found, descended(terms, terms.to_points(rows), ROUGH)
        if before.stress - found.stress <= _WORTH_A_ROUND * before.stress + _EXACT * reach**2:
            return found
