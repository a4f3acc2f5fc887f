"""Plain NumPy/SciPy versions of the kernels of `mle`, and the reference that its accuracy is held to."""

import numpy as np
import scipy.optimize

import edmbench
from edmbench import refinement
from edmbench.scoring import rmsd


def lengths_of(points, pairs):
    return np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1)


def plain_energy(points, pairs, stiffness, shortest, longest):
    steps, lengths = points[pairs[:, 0]] - points[pairs[:, 1]], lengths_of(points, pairs)
    misfit = lengths - np.clip(lengths, shortest, longest)
    forces = steps * (stiffness * misfit / lengths)[:, None]
    gradient = [
        np.bincount(pairs[:, 0], force, len(points)) - np.bincount(pairs[:, 1], force, len(points))
        for force in forces.T
    ]
    return stiffness @ misfit**2 / 2, np.column_stack(gradient)


def plain_multilateration(guess, centres, radii, spread):
    return scipy.optimize.least_squares(
        lambda place: np.linalg.norm(place - centres, axis=1) - radii,
        guess,
        loss="cauchy",
        f_scale=np.sqrt(6) * spread,
    ).x


def informed_error(instance):
    """The RMSD of least squares that starts at the truth, and knows that the spread follows the length."""
    problem = instance.problem
    lengths = lengths_of(instance.truth, problem.pairs)
    weighted = edmbench.Problem.from_pairs(
        problem.n,
        problem.pairs,
        problem.distances,
        problem.dim,
        anchors=dict(zip(problem.anchor_indices.tolist(), problem.anchor_points, strict=True)),
        # Without the small floor, the shortest pairs are so stiff that the fit stalls at the truth.
        weights=1 / (lengths**2 + (0.05 * lengths.mean()) ** 2),
    )
    return rmsd(problem, refinement.refine(weighted, instance.truth), instance.truth)


def covered(instance, solution):
    """The share of the points, anchors aside, whose true position lies in their 95% ellipse."""
    found = np.delete(np.arange(instance.problem.n), instance.problem.anchor_indices)
    axes, errors = solution.info["ellipses"][found], (instance.truth - solution.points)[found]
    along = np.einsum("nka,na->nk", axes, errors) / np.sum(axes**2, axis=2)
    return np.mean(np.sum(along**2, axis=1) <= 1)
