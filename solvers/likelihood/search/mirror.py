"""Anchors in or near one plane, as on a ceiling, hardly tell its sides apart. This puts the tags on one."""

from typing import NamedTuple

import numpy as np

from edmbench.arrays import Floats
from edmbench.geometry import pair_lengths

from ..ambiguity import RULED_OUT
from ..fitting import judged, polish
from .doubts import Doubt
from .layout import Layout

#: Anchors are flat if none lies farther off their plane than this share of their reach within it.
_FLAT = 0.15

MIRRORED = Doubt(
    "the anchors are collinear or coplanar, or nearly, so all tags were put on one side of them and each "
    "may be mirrored; add an anchor off their plane, or give the tags' heights",
    False,
)


class Sided(NamedTuple):
    layout: Layout
    #: Whether the ranges leave the side of most parts open.
    is_open: bool


def on_one_side(layout: Layout) -> Sided:
    """Parts that share no pair are mirrored one by one.

    All go below the plane unless the ranges as a whole say above, and one stays across if its own say so.
    """
    network, free = layout.network, ~layout.network.pinned
    if len(layout.anchors) < max(network.dim, 2) or not free.any():
        return Sided(layout, False)
    centre = layout.anchors.mean(axis=0)
    if (up := flat_normal(layout.anchors - centre)) is None:
        return Sided(layout, False)
    pieces = network.pieces(free)
    parts = np.where(free, np.unique(pieces, return_inverse=True)[1], 0)  # The anchors are part 0.

    def by_part(points: Floats) -> tuple[Floats, Floats, Floats]:
        """The points after a fit, and each part's cost and height."""
        points = polish(network, points, layout.noise, rounds=2)
        costs = judged(network.measured, pair_lengths(points, network.pairs), layout.noise)[0]
        costs = np.bincount(parts[network.pairs].max(axis=1), costs, parts.max() + 1).astype(float)
        if network.radio_range is not None:
            costs += np.bincount(parts, layout.crowding.totals(points))
        return points, costs[1:], np.bincount(parts, (points - centre) @ up)[1:].astype(float)

    own, own_costs, own_heights = by_part(layout.points)
    mirrored, costs, heights = by_part(own - 2 * np.outer(free * ((own - centre) @ up), up))
    # A part that slid back has only one place.
    crossed, goes_up = heights * own_heights < 0, heights > own_heights
    loss_above = crossed * np.where(goes_up, costs - own_costs, own_costs - costs)
    above = loss_above.sum() < -RULED_OUT
    # Among many parts, chance alone makes some one of them fit well on the wrong side.
    undecided = crossed & (np.abs(loss_above) < RULED_OUT + np.log(len(costs)))
    turned = np.where(undecided, goes_up == above, crossed & (costs < own_costs))
    points = np.where(np.append(False, turned)[parts, None], mirrored, own)
    return Sided(Layout(network, points, layout.noise), bool(undecided.mean() >= 0.5))


def flat_normal(centred: Floats) -> Floats | None:
    """The normal of the points' plane, with its largest coordinate positive; None if they are not flat."""
    normal = np.linalg.eigh(centred.T @ centred)[1][:, 0]
    if np.abs(centred @ normal).max() > _FLAT * np.linalg.norm(centred, axis=1).max():
        return None
    return normal * np.sign(normal[np.abs(normal).argmax()])
