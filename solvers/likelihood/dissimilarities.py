"""Recognising data that are not noisy distances in `dim` dimensions, for which a likelihood has no meaning.

Noise is drawn afresh for each pair. So it breaks the triangle inequality as often as the same misfits dealt
out at random do, and two neighbouring points do not share it. The misfits of ratings, of paths in a tree
or of distances in more dimensions fail one test or both. So can ranges with delays or blocked paths, which
a third test tells apart. All run on a least-squares map of a sample of the points, before any search.
Data too sparse for such a map count as dissimilarities only if they are coarsely graded.
"""

import dataclasses

import numpy as np

from edmbench import Problem
from edmbench.arrays import Floats, Ints
from edmbench.geometry import pair_lengths
from edmbench.measurements import symmetric_matrix
from edmbench.transforms import with_midpoints

from ..blocks.stress import ROUGH, Minimum, Terms, descended, least_stress, scaling_start

#: With a smaller share of all pairs the sample's map could fold, and a fold's misfits look like structure.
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
#: If noise would break fewer triangles than this, it may break none by chance.
_TELLING = 6
#: The F statistic from which the lengths ask for a constant: noise reaches it once in 300 trials or less.
_CONSTANT_NEEDED = 10.0
#: The correlation of neighbours' misfits: below 0.1 for noise, and up to 0.5 if delays are left in them.
_SHARED, _MOSTLY_SHARED = 0.1, 0.55
#: A fit to n points lowers that correlation by at least this over n.
_ABSORBED = 2.0
#: Ranges less their delays leave misfits below this share of their standard deviation, up to 15% of noise.
_RANGING = 0.3
#: Even long detours on most paths left less than this share. Ratings of a dozen things leave more.
_NOISIEST = 0.5
#: Delays explain the misfits if they leave this share of the stress, for each degree of freedom.
_EXPLAINED = 0.5
#: Delays that vary by more than this share of the lengths' standard deviation are a tree's twigs.
_TWIGS = 0.3
#: Delays that make up this share of the mean distance, and leave small misfits, are in the electronics.
_MOSTLY_DELAY = 0.75
#: Blocked paths and spikes skewed the misfits by 1.5 or more. Structure that neighbours do not share: 0.7.
_SKEWED = 1.0
#: Sparse data are graded if their commonest values are equally spaced, which a lattice's lengths are not,
#: and hold this share of the entries. Lengths that are merely rounded spread over more steps.
_GRADES, _EACH_GRADE, _GRADED = 5, 5, 0.25
#: Rounding leaves a median misfit of a quarter of a step, and less after a fit.
_ROUNDING = 0.35
#: The search for the least stress keeps tables of all pairs, and takes seconds at this size.
_MOST_GRADED_POINTS = 2000


@dataclasses.dataclass(frozen=True)
class _Sample:
    n: int
    pairs: Ints
    distances: Floats
    dim: int

    @property
    def spare(self) -> int:
        """The pairs beyond the number of coordinates and one constant."""
        return len(self.pairs) - (self.n * self.dim - self.dim * (self.dim + 1) // 2) - 1

    def misfits(self, fitted: Minimum) -> Floats:
        return (
            self.distances - pair_lengths(fitted.points, self.pairs) - fitted.delays[self.pairs].sum(axis=1)
        )


def are_dissimilarities(problem: Problem) -> bool:
    if not len(problem.pairs) or _says_it_is_measured(problem):
        return False
    if (sample := _sample(problem)) is None:
        return _are_graded(problem)
    if problem.bounds_only is not None:
        return False
    n, pairs, distances = sample.n, sample.pairs, sample.distances
    if sample.spare < _FEWEST_SPARE or distances.max() == 0:
        return False
    terms = Terms.of(n, pairs, distances, distances, None)
    plain = least_stress(terms, scaling_start(n, pairs, distances, sample.dim), _ANNEALINGS, ROUGH)
    negligible = sample.spare * _NEGLIGIBLE**2 * distances.var()
    if plain.stress <= negligible:
        return False
    # An offset that all ranges share makes metric data too, so it is fitted before misfits are compared.
    least = float(distances.min())
    shifted = min(
        descended(terms, plain.points, ROUGH, delays=0.0),
        descended(terms, scaling_start(n, pairs, distances - least, sample.dim), ROUGH, delays=least / 2),
        key=lambda minimum: minimum.stress,
    )
    if shifted.stress <= negligible:
        return False
    return _unlike_noise(sample, plain, shifted) and not _like_ranging(sample, terms, plain, shifted)


def _unlike_noise(sample: _Sample, plain: Minimum, shifted: Minimum) -> bool:
    """Whether neighbours share their misfits, or too few triangles are broken."""
    n, pairs, distances = sample.n, sample.pairs, sample.distances
    if _correlation_of_neighbours(n, pairs, distances, sample.misfits(shifted)) > _MOSTLY_SHARED:
        return True
    needs_constant = plain.stress - shifted.stress > _CONSTANT_NEEDED * shifted.stress / sample.spare
    limit = _NEARLY_METRIC if needs_constant else _METRIC
    lengths = pair_lengths(plain.points, pairs)
    # The fit has absorbed part of the noise, which the shuffled misfits get back.
    misfits = (distances - lengths) * np.sqrt(len(pairs) / sample.spare)
    rng = np.random.default_rng(0)
    shuffled = [_broken(n, pairs, np.abs(lengths + rng.permutation(misfits))) for _ in range(_SHUFFLES)]
    excesses = np.concatenate(shuffled)
    if len(excesses) < _TELLING * _SHUFFLES:
        return False
    return bool(_broken(n, pairs, distances).sum() < limit * excesses.sum() / _SHUFFLES)


def _like_ranging(sample: _Sample, terms: Terms, plain: Minimum, shifted: Minimum) -> bool:
    """Whether delays or blocked paths, which also keep triangles whole, account for the misfits."""
    fitted, spare = shifted, sample.spare
    if spare - sample.n >= _FEWEST_SPARE:
        fitted, spare = descended(terms, shifted.points, ROUGH, shifted.delays), spare - sample.n + 1
    lengths, misfits = pair_lengths(fitted.points, sample.pairs), sample.misfits(fitted)
    # Neighbours on the map may lie far apart in further dimensions, so the data choose them.
    shared = _correlation_of_neighbours(sample.n, sample.pairs, lengths + misfits, misfits)
    noise_like = shared < _SHARED - _ABSORBED / sample.n
    if noise_like and np.mean(misfits**3) > _SKEWED * np.mean(misfits**2) ** 1.5:
        return True
    variance = fitted.stress / spare
    if variance >= _EXPLAINED * plain.stress / sample.spare:
        # A lengthening no larger than the noise mends many triangles, and leaves most of the stress.
        return bool(noise_like and variance < _NOISIEST**2 * sample.distances.var())
    slight = variance < _RANGING**2 * sample.distances.var()
    mostly_delay = 2 * shifted.delays.mean() > _MOSTLY_DELAY * sample.distances.mean()
    return bool(slight and fitted.delays.std() < _TWIGS * lengths.std() and (noise_like or mostly_delay))


def _says_it_is_measured(problem: Problem) -> bool:
    """Whether the problem holds something that only lengths in a real space come with."""
    extras = (problem.radio_range, problem.sigma, problem.lower)
    return (
        any(extra is not None for extra in extras)
        or len(problem.anchor_indices) + len(problem.partial_indices) > 0
        or problem.distances.min() < 0
    )


def _are_graded(problem: Problem) -> bool:
    """Whether many entries lie on equal steps, as ratings and dilutions do, and a map misses them widely."""
    if problem.n > _MOST_GRADED_POINTS:
        return False
    values, counts = np.unique(problem.distances, return_counts=True)
    commonest = np.argsort(-counts, kind="stable")[:_GRADES]
    if counts[commonest].min() < _EACH_GRADE or counts[commonest].sum() < _GRADED * counts.sum():
        return False
    steps = np.diff(np.sort(values[commonest]))
    if len(commonest) < _GRADES or not np.allclose(steps, steps[0], atol=0.0):
        return False
    joined = with_midpoints(problem)
    n, pairs, distances = joined.n, joined.pairs, joined.distances
    terms = Terms.of(n, pairs, distances, distances, None)
    points = least_stress(terms, scaling_start(n, pairs, distances, problem.dim), _ANNEALINGS, ROUGH).points
    return bool(np.median(np.abs(distances - pair_lengths(points, pairs))) > _ROUNDING * steps[0])


def _sample(problem: Problem) -> _Sample | None:
    """Some of the points and the distances among them, if those are enough to rule out a fold."""
    n, pairs = problem.n, problem.pairs
    distances = problem.distances if problem.readings is None else problem.readings.medians()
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
    return _Sample(n, pairs, distances, problem.dim)


def _correlation_of_neighbours(n: int, pairs: Ints, distances: Floats, misfits: Floats) -> float:
    """How far the misfits of each point agree with those of its nearest neighbour."""
    table = symmetric_matrix(n, pairs, misfits, 0.0)
    apart = symmetric_matrix(n, pairs, distances, np.inf)
    np.fill_diagonal(apart, np.inf)
    nearest = apart.argmin(axis=1)
    both = np.isfinite(apart) & np.isfinite(apart[nearest])
    own, neighbours = table[both], table[nearest][both]
    return float(own @ neighbours / (np.linalg.norm(own) * np.linalg.norm(neighbours) or 1.0))


def _broken(n: int, pairs: Ints, distances: Floats) -> Floats:
    """By how much the longest side exceeds the other two, in each triangle where it does."""
    count = max(n // 2, _SAMPLE // 2)
    sides = symmetric_matrix(n, pairs, distances, np.nan)[:count, :count]
    first, second = np.triu_indices(len(sides), 1)
    excesses = sides[first, second][:, None] - sides[first] - sides[second]
    return excesses[excesses > 0]
