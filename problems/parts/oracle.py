"""A reference under systematic errors, where the Cramér–Rao bound has nothing to say.

The oracle is told the errors' form, the size of the noise and which paths are blocked, and it starts at the
truth. It has to fit the points, the offset, the scale and the delays. It belongs to the scoring: no solver
is told any of this.
"""

from collections.abc import Callable

import numpy as np
import scipy.optimize
import scipy.sparse

from edmbench import Problem, Solution
from edmbench.arrays import Floats, Ints
from edmbench.bound import MAX_COORDINATES, directions
from edmbench.geometry import pair_lengths
from edmbench.scoring import rmsd
from edmbench.transforms import anchor_mask

from .noise import Noise


def oracle_scores(
    problem: Problem, truth: Floats, noise: Noise, blocked: Ints
) -> Callable[[Solution], dict[str, float]] | None:
    """The oracle's RMSD and a solution's ratio to it, if there is an error for the oracle to know of."""
    has_form = noise.systematic or noise.noise_model == "lognormal"
    least_squares_suits = noise.noise > 0 and not noise.outliers and noise.student_dof is None
    if not (has_form and least_squares_suits and noise.blocked < 1) or truth.size > MAX_COORDINATES:
        return None

    def scores(solution: Solution) -> dict[str, float]:
        error = rmsd(problem, oracle_fit(problem, truth, noise, blocked), truth)
        return {"oracle_rmsd": error, "oracle_ratio": rmsd(problem, solution.points, truth) / error}

    return scores


def oracle_fit(problem: Problem, truth: Floats, noise: Noise, blocked: Ints) -> Floats:
    """Weighted least squares on the clear paths, with the delays under their true prior."""
    pairs, measured = np.delete(problem.pairs, blocked, axis=0), np.delete(problem.distances, blocked)
    true_lengths = pair_lengths(truth, problem.pairs)
    additive, lognormal = noise.noise_model == "additive", noise.noise_model == "lognormal"
    spread = noise.noise * (true_lengths.std() if additive else np.delete(true_lengths, blocked))
    n, dim = truth.shape

    # The unknowns are the coordinates, each point's delay in deviations, the offset and the scale.
    start = np.concatenate([truth.ravel(), np.zeros(n), [noise.offset, noise.scale]])
    sought = np.concatenate(
        [
            np.repeat(~anchor_mask(problem), dim),
            np.full(n, noise.delays > 0),
            [noise.offset != 0, noise.scale != 1 and len(problem.anchor_indices) > 1],
        ]
    )
    columns = np.column_stack(
        [
            (pairs[:, :, None] * dim + np.arange(dim)).reshape(len(pairs), -1),
            n * dim + pairs,
            np.broadcast_to([len(start) - 2, len(start) - 1], pairs.shape),
        ]
    )
    prior = scipy.sparse.eye_array(n, len(start), k=n * dim, format="csr")

    def unknowns(values: Floats) -> Floats:
        filled = start.copy()
        filled[sought] = values
        return filled

    def linearised(values: Floats) -> tuple[Floats, Floats]:
        """Each pair's misfit in deviations, and its derivatives by the unknowns in `columns`."""
        coordinates, delays, (offset, scale) = np.split(unknowns(values), [n * dim, n * dim + n])
        points = coordinates.reshape(n, dim)
        lengths = np.maximum(pair_lengths(points, pairs), 1e-300)
        corrected = (measured - offset - noise.delays * delays[pairs].sum(axis=1)) / scale
        if lognormal:
            corrected = np.maximum(corrected, 1e-3 * lengths)  # The logarithm needs a positive reading.
            misfit = np.log(lengths / corrected) / noise.noise
            by_length, by_reading = 1 / (noise.noise * lengths), 1 / (noise.noise * corrected * scale)
            by_scale = by_reading * corrected
        else:
            # The spread is of the reading as it was made, so a larger scale cannot shrink the misfit.
            by_reading = np.broadcast_to(1 / (noise.scale * spread), lengths.shape)
            misfit = (lengths - corrected) * scale * by_reading
            by_length, by_scale = scale * by_reading, lengths * by_reading
        slopes, by_delay = directions(points, pairs) * by_length[:, None], noise.delays * by_reading
        return misfit, np.column_stack([slopes, -slopes, by_delay, by_delay, by_reading, by_scale])

    def residuals(values: Floats) -> Floats:
        return np.concatenate([linearised(values)[0], prior @ unknowns(values)])

    def jacobian(values: Floats) -> scipy.sparse.csr_array:
        starts = np.arange(0, columns.size + 1, columns.shape[1])
        entries = (linearised(values)[1].ravel(), columns.ravel(), starts)
        of_pairs = scipy.sparse.csr_array(entries, shape=(len(pairs), len(start)))
        return scipy.sparse.vstack([of_pairs, prior], format="csr")[:, sought]

    found = scipy.optimize.least_squares(residuals, start[sought], jacobian, x_scale="jac", max_nfev=100)
    return unknowns(found.x)[: n * dim].reshape(n, dim)
