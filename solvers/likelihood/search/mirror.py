"""Anchors in one plane, as on a ceiling, cannot tell its two sides apart. This puts all tags on one."""

import numpy as np

from edmbench.arrays import Floats

from .doubts import Doubt
from .layout import Layout

#: A mirror image changes a length by up to twice an anchor's height over the plane. It is tried where none
#: is higher than this many spreads.
_FLAT = 2.0
#: Tags mostly share a side, so one stays across the plane only for this much log-likelihood (20 to 1).
_SHARED_SIDE = 3.0

MIRRORED = Doubt(
    "the anchors are collinear or coplanar, so each tag may be mirrored across them; all were put on one "
    "side, the lower; add an anchor off their plane, or give the tags' heights",
    False,
)


def on_one_side(layout: Layout) -> Layout | None:
    """The layout with every separate part below the anchors' plane; None if the data tell the sides apart."""
    network, anchors = layout.network, layout.anchors
    if len(anchors) < max(network.dim, 2) or network.pinned.all():
        return None
    centre = anchors.mean(axis=0)
    up = upward_normal(anchors - centre)
    if np.abs((anchors - centre) @ up).max() > _FLAT * layout.noise.spread(network.typical_length):
        return None
    free, heights = ~network.pinned, (layout.points - centre) @ up
    parts = network.pieces(free)[free]
    part_heights = np.bincount(parts, heights[free])

    def turned_over(turned: np.ndarray) -> Layout | None:
        points = layout.points.copy()
        points[free] -= 2 * np.outer(heights[free] * turned[parts], up)
        other = Layout.settled(network, points, layout.noise, rounds=2) if turned.any() else layout
        loss = layout.cost_of(other.points) - layout.cost_of(layout.points)
        return other if loss < _SHARED_SIDE * max(turned.sum(), 1) else None

    below, above = turned_over(part_heights > 0), turned_over(part_heights < 0)
    return below if below and above else None


def upward_normal(centred: Floats) -> Floats:
    """The normal of the points' best plane. Its largest coordinate is positive."""
    normal = np.linalg.eigh(centred.T @ centred)[1][:, 0]
    return normal * np.sign(normal[np.abs(normal).argmax()])
