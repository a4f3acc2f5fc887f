"""The loop of PREEEDM and SQREDM. Equation numbers are those of Zhou, Xiu & Qi (2020).

Both minimise f(D) + ρ·g(D) over the squared distances D in a box (16). f is the misfit of the measured
pairs, and g is half the squared distance from −D to the matrices that embed in `dim` dimensions (14).
"""

import dataclasses
from collections.abc import Callable

import numpy as np

from edmbench import Handles, Problem, Solution, Status
from edmbench.arrays import Floats
from edmbench.transforms import anchor_mask, normalised, with_anchor_pairs

from .alignment import Enlargement, aligned
from .draws import fixed_normals
from .paths import shortest_paths
from .scaling import MAX_DENSE_POINTS, points_from_eigenpairs
from .triangle import assemble, centred_eigenpairs, low_rank_entries

HANDLES = Handles(weights=True, bounds=True, max_points=MAX_DENSE_POINTS)
#: A distance above this multiple of the median is an outlier, which must not set the unit of length.
_WILD = 10
#: Kprog has stalled once a step changes it by less than this share.
_STALL = 1e-3


@dataclasses.dataclass(frozen=True)
class Loss:
    """f(D) = Σ w|√D − δ|^power, and the function of `cubic.py` that takes its step (39)."""

    power: int
    step: Callable[[Floats, float, Floats, Floats, Floats, Floats], None]


@dataclasses.dataclass(frozen=True)
class Progress:
    """An iterate's two terms, and the ρ of the step that led to it."""

    f: float
    g: float
    #: Kprog of Section 6.1: 2g(D)/‖JDJ‖².
    kprog: float
    rho: float

    def objective(self, rho: float) -> float:
        return self.f + rho * self.g


def stalled(history: list[Progress]) -> bool:
    return abs(history[-2].kprog - history[-1].kprog) <= _STALL * history[-1].kprog


class Iterate:
    """The matrix D in its box. The upper triangle of `squared`, the only n×n array, holds it.

    The papers' penalties suit a region about 1 across, so `problem` is in units of its longest distance.
    """

    def __init__(self, problem: Problem, loss: Loss) -> None:
        self._given, problem = problem, with_anchor_pairs(problem)
        n, pairs, distances = problem.n, problem.pairs, problem.distances
        start: Floats  # √D⁰ of Section 6.1
        if len(pairs) == n * (n - 1) // 2:
            start, measured, unit = np.zeros((n, n)), distances.copy(), distances.max()
        else:
            start = shortest_paths(n, pairs, distances)
            measured = start[tuple(pairs.T)]
            # Under heavy noise the paths are far too short to tell the region's size.
            unit = max(start.max(), min(distances.max(), _WILD * np.median(distances)))
        self.loss = loss
        self.problem, self.frame = normalised(problem, float(unit))
        for lengths in start, measured:
            lengths /= self.frame.unit
            lengths *= lengths
        self._set_box()
        self.squared, self._measured = start, np.clip(measured, self._lower, self._upper, out=measured)
        self._guess: Floats = fixed_normals(n, min(problem.dim, n))
        self._eigenvectors: Floats = self._guess
        self._settle(np.empty(0), np.empty((0, 0)))
        self._guess = self._eigenvectors  # A turn from the random start predicts nothing.

    def _set_box(self) -> None:
        """W, L and U as in the table of Example 1, narrowed by any bounds that the problem states."""
        problem, count = self.problem, len(self.problem.pairs)
        lower: Floats | float = 0.0
        upper: Floats | float = problem.radio_range or np.inf
        if problem.lower is not None and problem.upper is not None:
            upper = np.minimum(problem.upper, upper)
            lower = np.minimum(problem.lower, upper)
        self._lower, self._upper = (np.broadcast_to(np.square(bound), count) for bound in (lower, upper))
        self._unmeasured_lower = (problem.radio_range or 0.0) ** 2
        self._between_anchors = np.flatnonzero(np.logical_and(*anchor_mask(problem)[problem.pairs].T))
        weights = 1.0 if problem.weights is None else problem.weights / problem.weights.mean()
        self._weights = np.broadcast_to(weights, count)

    def advance(self, rho: float) -> None:
        """One step (49)."""
        # By (28), Z_K = −Π(−D) = (D − JDJ) − PCA⁺(−JDJ): two offsets, less an inner product.
        offsets = self._row_means - self._row_means.mean() / 2
        axes = np.ascontiguousarray((self._eigenvectors * np.sqrt(self._eigenvalues)).T)
        low_rank_entries(offsets, axes, self.problem.pairs, self._measured)
        self.loss.step(self._measured, rho, self._weights, self.problem.distances, self._lower, self._upper)
        self._settle(offsets, axes)

    def _settle(self, offsets: Floats, axes: Floats) -> None:
        """Write the measured entries and the clipped rest into D (50), and find the eigenpairs of −JDJ."""
        self._measured[self._between_anchors] = self.problem.distances[self._between_anchors] ** 2
        means, norm = assemble(
            self.squared, offsets, axes, self._unmeasured_lower, self.problem.pairs, self._measured
        )
        values, vectors = centred_eigenpairs(self.squared, self._guess)
        # The eigenvectors will turn about as far in the next step as they did in this one.
        self._guess = 2 * vectors - self._eigenvectors @ (self._eigenvectors.T @ vectors)
        self._row_means, self._eigenvalues, self._eigenvectors = means, np.maximum(values, 0.0), vectors
        self._centred_norm = float(norm - 2 * len(means) * means @ means + means.sum() ** 2)  # ‖JDJ‖²

    def progress(self, rho: float) -> Progress:
        misfits = np.sqrt(self._measured)
        misfits -= self.problem.distances
        np.abs(misfits, out=misfits)
        misfits **= self.loss.power
        misfits *= self._weights
        g = max(self._centred_norm - float(self._eigenvalues @ self._eigenvalues), 0.0) / 2
        # f counts both triangles.
        return Progress(2 * float(misfits.sum()), g, g and 2 * g / self._centred_norm, rho)

    def points(self, enlargement: Enlargement) -> Floats:
        """Classical scaling of D (9), fitted to the anchors and in the caller's units."""
        points = points_from_eigenpairs(self._eigenvalues / 2, self._eigenvectors, self.problem.dim)
        return aligned(self._given, self.frame.restore(points), enlargement)


def majorise(
    iterate: Iterate,
    rho: float,
    next_rho: Callable[[list[Progress]], float | Status],
    max_iterations: int,
    enlargement: Enlargement,
) -> Solution:
    """Algorithm 1. `next_rho(history)` gives the penalty of the next step, or the reason to stop."""
    history = [iterate.progress(rho)]
    status = Status.ITERATION_LIMIT
    for _ in range(max_iterations):
        iterate.advance(rho)
        history.append(iterate.progress(rho))
        decision = next_rho(history)
        if isinstance(decision, Status):
            status = decision
            break
        rho = decision
    info = {"iterations": len(history) - 1, "kprog": history[-1].kprog, "penalty": history[-1].rho}
    return Solution(iterate.points(enlargement), status, info)
