"""The fit of an answer onto the anchors that Zhou, Xiu & Qi's (2020) program makes.

Shortest paths favour the errors that shorten, so points found from them lie too close together. After the
rigid fit, the program therefore enlarges the points by the factor that best fits the anchors, if that
exceeds 1. It enlarges about the origin, so its answer depends on where the origin is.
"""

from typing import Literal

import numpy as np

from edmbench import Problem
from edmbench.arrays import Floats
from edmbench.geometry import procrustes

Enlargement = Literal["centroid", "origin", "none"]
ENLARGEMENT_DOC = "enlarge to fit the anchors: about their centroid, or the origin as Zhou et al. do"
#: A factor beyond this means that the anchors were found at one spot, and would only enlarge round-off.
MAX_FACTOR = 1e6


def aligned(problem: Problem, points: Floats, enlargement: Enlargement) -> Floats:
    """The points moved rigidly onto the anchors and enlarged. The anchors then take their known places."""
    indices, anchors = problem.anchor_indices, problem.anchor_points
    if not len(indices):
        return points
    points = procrustes(points, anchors, on=indices)
    if enlargement != "none":
        centre = anchors.mean(axis=0) if enlargement == "centroid" else 0.0
        found = points[indices] - centre
        overlap, size = np.vdot(found, anchors - centre), np.vdot(found, found)
        if size < overlap < MAX_FACTOR * size:
            points = centre + overlap / size * (points - centre)
    points[indices] = anchors
    return points
