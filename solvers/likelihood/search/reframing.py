"""A repair: a sound layout can sit turned or mirrored on its anchors, which then strain. This frees them."""

import numpy as np

from ..fitting import fit
from .landmarks import onto_anchors
from .layout import Layout
from .relocation import move_points

#: Chance strains fewer of the anchors than this share.
_STRAINED_ANCHORS = 1 / 3


def reframed(layout: Layout) -> Layout:
    network, indices = layout.network, np.flatnonzero(layout.network.pinned)
    if np.count_nonzero(layout.strained[indices]) <= _STRAINED_ANCHORS * len(indices):
        return layout
    free = network.unpinned()
    points = move_points(free, layout.points, network.pinned, layout.noise, layout.crowding)
    points = fit(free, points, layout.noise, rounds=2, final=False).points
    points = onto_anchors(points, indices, layout.anchors)
    return layout.or_better(Layout.settled(network, points, layout.noise, rounds=3))
