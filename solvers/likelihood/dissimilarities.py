"""Recognising data that are not noisy distances in `dim` dimensions, for which a likelihood has no meaning.

Noise is drawn afresh for each pair. So it breaks the triangle inequality as often as the same misfits dealt
out at random do, and two neighbouring points do not share it. The misfits of ratings, of paths in a tree
or of distances in more dimensions fail one test or both. The tests run on a least-squares map of a sample
of the points, before any search.
"""

import numpy as np

from edmbench import Problem
from edmbench.arrays import Floats, Ints
from edmbench.geometry import pair_lengths
from edmbench.measurements import symmetric_matrix

from ..blocks.stress import ROUGH, Minimum, Terms, descended, least_stress, scaling_start

#: With a smaller share of all pairs, the sample's map could be folded, and a fold's misfits look like structure.
_FEWEST_PAIRS = 0.25
#: It could also if the pairs are local, so this share of them must be measured or have a neighbour in common.
_WITHIN_TWO_STEPS = 0.99
#: With fewer pairs than this beyond the number of unknowns, the misfits say nothing of their kind.
_FEWEST_SPARE = 8
#: The points sampled from complete data: 2,000 misfits give a correlation to ±0.03. Half make the triangles.
_SAMPLE = 64
#: The sample's map is taken from classical scaling, one random start and one reheating.
_ANNEALINGS = 2
#: Misfits below this share of the distances' standard deviation are not worth explaining.
_NEGLIGIBLE = 0.005
#: Simulated noise of any kind broke triangles at least 0.1 times as badly as shuffled misfits, and 0.6 times
#: where the lengths also asked for a constant. Shuffles are averaged so many times.
_METRIC, _NEARLY_METRIC, _SHUFFLES = 0.05, 0.5, 4
#: The F statistic from which the lengths ask for a constant: noise reaches it once in 300 trials or less.
_CONSTANT_NEEDED = 10.0
#: The correlation of neighbours' misfits: below 0.1 for noise, and up to 0.5 if each device has a delay.
_SHARED, _MOSTLY_SHARED = 0.1, 0.55
#: Ranges with an offset leave misfits below this share of their standard deviation, up to some 15% of noise.
_RANGING = 0.3
#: A constant above this share of the mean distance that leaves such small misfits is a device's delay.
_MOSTLY_CONSTANT = 0.75


def are_dissimilarities(problem: Problem) -> bool:
    if _says_it_is_measured(problem) or (sample := _sample(problem)) is None:
        return False
    n, pairs, distances = sample
    spare = len(pairs) - (n * problem.dim - problem.dim * (problem.dim + 1) // 2) - 1
    if spare < _FEWEST_SPARE or distances.max() == 0:
        return False
    terms = Terms.of(n, pairs, distances, distances, None)
    plain = least_stress(terms, scaling_start(n, pairs, distances, problem.dim), _ANNEALINGS, ROUGH)
    negligible = spare * _NEGLIGIBLE**2 * distances.var()
    if plain.stress <= negligible:
        return False
    # An offset that all ranges share makes metric data too, so it is fitted before misfits are compared.
    least = distances.min()
    shifted = min(
        descended(terms, plain.points, ROUGH, shift=0.0),
        descended(terms, scaling_start(n, pairs, distances - least, problem.dim), ROUGH, shift=least),
        key=lambda minimum: minimum.stress,
    )
    if shifted.stress <= negligible:
        return False

    shared = _correlation_of_neighbours(n, pairs, distances, shifted)
    small = shifted.stress < spare * _RANGING**2 * distances.var()
    needs_constant = plain.stress - shifted.stress > _CONSTANT_NEEDED * shifted.stress / spare
    if small and needs_constant and (shared < _SHARED or shifted.shift > _MOSTLY_CONSTANT * distances.mean()):
        return False
    if shared > _MOSTLY_SHARED:
        return True
    limit = _NEARLY_METRIC if needs_constant else _METRIC
    lengths = pair_lengths(plain.points, pairs)
    # The fit has absorbed part of the noise, which the shuffled misfits get back.
    misfits = (distances - lengths) * np.sqrt(len(pairs) / spare)
    rng = np.random.default_rng(0)
    shuffled = [_broken(n, pairs, np.abs(lengths + rng.permutation(misfits))) for _ in range(_SHUFFLES)]
    return bool(_broken(n, pairs, distances) < limit * np.mean(shuffled))


def _says_it_is_measured(problem: Problem) -> bool:
    """Whether the problem holds something that only lengths in a real space come with."""
    extras = (problem.radio_range, problem.sigma, problem.readings, problem.lower, problem.bounds_only)
    return (
        any(extra is not None for extra in extras)
        or len(problem.anchor_indices) + len(problem.partial_indices) > 0
        or problem.distances.min() < 0
    )


def _sample(problem: Problem) -> tuple[int, Ints, Floats] | None:
    """Some of the points and the distances among them, if those are enough to rule out a fold."""
    n, pairs, distances = problem.n, problem.pairs, problem.distances
    share = 2 * len(pairs) / (n * (n - 1))
    if share < _FEWEST_PAIRS:
        return None
    # Each point needs many more pairs than it has coordinates.
    size = round(max(_SAMPLE, 8 * problem.dim) / np.sqrt(share))
    if size < n:
        numbers = np.random.default_rng(0).permutation(n).astype(np.int32)
        rows = np.flatnonzero((numbers < size)[pairs[:, 0]])
        rows = rows[numbers[pairs[rows, 1]] < size]
        n, pairs, distances = size, numbers[pairs[rows]], distances[rows]
    near = symmetric_matrix(n, pairs, 1.0, 0.0) + np.eye(n)
    if np.mean(near @ near > 0) < _WITHIN_TWO_STEPS or near.sum(axis=0).min() <= problem.dim + 1:
        return None
    return n, pairs, distances


def _correlation_of_neighbours(n: int, pairs: Ints, distances: Floats, fitted: Minimum) -> float:
    """How far the misfits of each point agree with those of its nearest neighbour."""
    misfits = symmetric_matrix(n, pairs, distances - pair_lengths(fitted.points, pairs) - fitted.shift, 0.0)
    apart = symmetric_matrix(n, pairs, distances, np.inf)
    np.fill_diagonal(apart, np.inf)
    nearest = apart.argmin(axis=1)
    both = np.isfinite(apart) & np.isfinite(apart[nearest])
    own, neighbours = misfits[both], misfits[nearest][both]
    return float(own @ neighbours / (np.linalg.norm(own) * np.linalg.norm(neighbours) or 1.0))


def _broken(n: int, pairs: Ints, distances: Floats) -> float:
    """By how much, in all, the sides of triangles exceed the other two."""
    count = max(n // 2, _SAMPLE // 2)
    sides = symmetric_matrix(n, pairs, distances, np.nan)[:count, :count]
    return float(np.fmax(sides[:, :, None] - sides[:, None] - sides, 0.0).sum())
