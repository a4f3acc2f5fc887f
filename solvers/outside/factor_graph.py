"""A network of distances as a gtsam factor graph."""

import numpy as np

from edmbench import Problem, Status
from edmbench.arrays import Floats
from edmbench.packages import Package

from .reweighting import Fit, known_coordinates

GTSAM = Package("gtsam", "gtsam")
#: A prior this much firmer than a distance holds a coordinate in place, and the equations still factor.
_FIRM = 1e10


def levenberg_marquardt(
    problem: Problem, start: Floats, weights: Floats, width: float | None, max_iterations: int
) -> Fit:
    import gtsam

    models = gtsam.noiseModel
    range_factor, prior_factor, extract = {
        2: (gtsam.RangeFactor2, gtsam.PriorFactorPoint2, gtsam.Values.atPoint2),
        3: (gtsam.RangeFactor3, gtsam.PriorFactorPoint3, gtsam.Values.atPoint3),
    }[problem.dim]
    graph, values = gtsam.NonlinearFactorGraph(), gtsam.Values()
    loss = None if width is None else models.mEstimator.Cauchy.Create(width)
    for (i, j), distance, weight in zip(problem.pairs.tolist(), problem.distances, weights, strict=True):
        normal = models.Isotropic.Precision(1, weight)
        graph.add(
            range_factor(i, j, distance, normal if loss is None else models.Robust.Create(loss, normal))
        )
    known = known_coordinates(problem)
    fixed = ~np.isnan(known)
    start = np.where(fixed, known, start)
    for index in np.flatnonzero(fixed.any(axis=1)).tolist():
        graph.add(prior_factor(index, start[index], models.Diagonal.Precisions(_FIRM * fixed[index])))
    for index, point in enumerate(start):
        values.insert(index, point)

    settings = gtsam.LevenbergMarquardtParams()
    settings.setMaxIterations(max_iterations)
    # The cost has no natural unit, so only the relative test should end it.
    settings.setAbsoluteErrorTol(0.0)
    optimiser = gtsam.LevenbergMarquardtOptimizer(graph, values, settings)
    found = optimiser.optimize()
    points = np.array([extract(found, index) for index in range(problem.n)])
    points[fixed] = known[fixed]
    steps = optimiser.iterations()
    return Fit(points, Status.ITERATION_LIMIT if steps >= max_iterations else Status.CONVERGED, steps)
