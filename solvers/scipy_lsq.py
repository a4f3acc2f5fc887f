"""SciPy's robust least squares as a solver."""

import numpy as np
import scipy.optimize
import scipy.sparse

from edmbench import Handles, Problem, Solution, Status, register_solver
from edmbench.arrays import Floats
from edmbench.geometry import pair_lengths
from edmbench.transforms import normalised

from .blocks.scaling import MAX_DENSE_POINTS
from .outside.reweighting import Fit, Options, known_coordinates, robust_fit
from .rivals.network import path_start

#: Up to this many unknowns, exact steps from a dense Jacobian cost less than LSMR's from a sparse one.
_DENSE_UNKNOWNS = 100
#: A fit ends once a step lowers the cost by less than this share. It is gtsam's default; inexact steps
#: seldom reach SciPy's own 1e-8.
_TOLERANCE = 1e-5


@register_solver(Handles(weights=True, bounds="ignored", partial_anchors=True, max_points=MAX_DENSE_POINTS))
def scipy_lsq(problem: Problem, options: Options) -> Solution:
    """SciPy's least_squares: from shortest paths, plain and then with a Cauchy loss."""
    problem, frame = normalised(problem)
    fit = robust_fit(problem, path_start(problem), _trust_region, options)
    return Solution(frame.restore(fit.points), fit.status, {"iterations": fit.iterations})


def _trust_region(
    problem: Problem, start: Floats, weights: Floats, width: float | None, max_iterations: int
) -> Fit:
    pairs, dim, roots = problem.pairs, problem.dim, np.sqrt(weights)
    known = known_coordinates(problem)
    start, free = np.where(np.isnan(known), start, known), np.flatnonzero(np.isnan(known))
    if not len(free):
        return Fit(start, Status.CONVERGED, 0)
    columns = (pairs[:, :, None] * dim + np.arange(dim)).ravel()
    row_starts = np.arange(len(pairs) + 1) * 2 * dim

    def placed(unknowns: Floats) -> Floats:
        points = start.copy()
        points.flat[free] = unknowns
        return points

    def residuals(unknowns: Floats) -> Floats:
        return roots * (pair_lengths(placed(unknowns), pairs) - problem.distances)

    def jacobian(unknowns: Floats) -> Floats | scipy.sparse.csr_array:
        points = placed(unknowns)
        scales = roots / np.maximum(pair_lengths(points, pairs), np.finfo(float).eps)
        slopes = (points[pairs[:, 0]] - points[pairs[:, 1]]) * scales[:, None]
        entries = np.hstack([slopes, -slopes]).ravel()
        matrix = scipy.sparse.csr_array((entries, columns, row_starts), (len(pairs), start.size))[:, free]
        return matrix.toarray() if len(free) <= _DENSE_UNKNOWNS else matrix

    result = scipy.optimize.least_squares(
        residuals,
        start.flat[free],
        jacobian,
        loss="linear" if width is None else "cauchy",
        f_scale=width or 1.0,
        x_scale="jac",  # Without it, the robust fits take several times as many steps.
        ftol=_TOLERANCE,
        max_nfev=max_iterations + 1,  # The first evaluation is of the start.
    )
    return Fit(
        placed(result.x), Status.CONVERGED if result.success else Status.ITERATION_LIMIT, result.nfev - 1
    )
