"""A start from random points in extra dimensions, for pairs that form no paths or patches to build on."""

import numpy as np

from edmbench.arrays import Floats
from edmbench.geometry import pair_lengths

from ...blocks.lifting import ROUNDS, lift
from .graph import is_cheap, is_local, is_solid, is_tiny
from .landmarks import onto_anchors
from .layout import Layout

#: A few points find their shape in this many rounds, and more take one for every so many points.
_LEAST_ROUNDS, _POINTS_PER_ROUND = 20, 3
#: The anchors' own distances hold them rigid. Each is tied to this many others.
_TIES = 16


def suits(first: Layout) -> bool:
    """A long or wide network would have to unwind through many folds, which takes far more rounds."""
    network = first.network
    return is_tiny(network) or not (is_local(network) or (is_solid(network) and not is_cheap(network)))


def lifted(best: Layout, turn: int, rng: np.random.Generator) -> Floats:
    network, indices = best.network, np.flatnonzero(best.network.pinned)
    ties = indices[np.argwhere(np.tri(len(indices), min(len(indices), _TIES), -1))].astype(np.int32)
    distances = np.concatenate([network.plausible_distances(), pair_lengths(best.points, ties)])
    rounds = min(_LEAST_ROUNDS + network.n // _POINTS_PER_ROUND, ROUNDS)
    found = lift(network.n, np.vstack([network.pairs, ties]), distances, network.dim, rng, rounds=rounds)
    return onto_anchors(found.points, indices, best.anchors)
