"""A repair: single points that strain, or are weakly held, move to the best place that their pairs offer."""

import numpy as np

from edmbench.arrays import Bools, Floats

from ..limits import Crowding
from ..network import Network
from ..noise import Noise
from ..placement import batches, places
from .graph import is_cheap
from .layout import WORTHWHILE, Layout
from .strain import weakly_held

#: A point that has moved may free its neighbours to follow, for about this many sweeps.
_SWEEPS = 3
#: A move by less than this share of the typical pair is one that the next fit would make anyway.
_SLIGHT = 0.2


def relocated(layout: Layout) -> Layout:
    network = layout.network
    for _ in range(_SWEEPS if is_cheap(network) else 1):
        suspects = layout.strained | weakly_held(network)
        points = move_points(network, layout.points, suspects, layout.noise, layout.crowding)
        if np.abs(points - layout.points).max() < _SLIGHT * network.typical_length:
            break
        layout = layout.mended(points)
    return layout


def move_points(
    network: Network, points: Floats, suspects: Bools, noise: Noise, crowding: Crowding
) -> Floats:
    points, everyone = points.copy(), np.ones(network.n, dtype=bool)
    for batch in batches(network, suspects):
        found = places(network, points, batch, everyone, noise, crowding)
        better = found.costs.min(axis=1) < found.costs[:, 0] - WORTHWHILE
        points[batch[better]] = found.best()[better]
    return points
