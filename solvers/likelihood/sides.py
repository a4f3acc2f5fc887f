"""Second thoughts on the side of flat anchors, under the model that was chosen after the search.

A delay or a detour that the search knew nothing of can pass for evidence of the other side.
"""

import numpy as np

from edmbench.arrays import Floats

from .ambiguity import RULED_OUT
from .fitting import Fit
from .search.mirror import flat_normal
from .selection import Selection


def with_sides_reviewed(selection: Selection, found: Fit) -> Fit:
    """By the rule of the search: all below, unless the ranges say above; and none across by chance."""
    pinned = selection.network.pinned
    centre = found.points[pinned].mean(axis=0)
    if not (found.bias.terms or found.noise.averaged):
        return found
    if (up := flat_normal(found.points[pinned] - centre)) is None:
        return found

    def beyond(fit: Fit, normal: Floats) -> Floats:
        """How far each free point lies on the side to which `normal` points."""
        return np.maximum((fit.points - centre) @ normal, 0.0) * ~pinned

    def brought_back(fit: Fit, normal: Floats, allowance: float) -> Fit:
        other = selection.refitted(fit, fit.points - 2 * np.outer(beyond(fit, normal), normal))
        return other if selection.evidence(other) > selection.evidence(fit) - allowance else fit

    def is_above(fit: Fit) -> bool:
        return bool(beyond(fit, up).sum() > beyond(fit, -up).sum())

    if is_above(found):
        found = brought_back(found, up, RULED_OUT)
    across = -up if is_above(found) else up
    strays = np.count_nonzero(beyond(found, across))
    return brought_back(found, across, RULED_OUT * strays) if strays else found
