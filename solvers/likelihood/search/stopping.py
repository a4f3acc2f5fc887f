"""The one rule for stopping the search, and the most effort that it may take."""

import math

import numpy as np

from ..network import Network
from .graph import density, is_cheap, is_clustered, is_dense, is_local, is_solid, is_tiny
from .layout import Layout

#: With this share of all pairs, a network is too few pairs across to fold.
_UNFOLDABLE = 0.25
#: With twice that share, the search takes this many pairs for each coordinate, and the fit takes the rest.
_SAMPLED = 20
#: The tries after the first are at most about this many over the pairs, within these limits.
_WORK, _LEAST, _MOST = 6000, 6, 24
#: A network whose tries are not cheap gets this many.
_DEAR_TRIES = 4
#: Two starts can share a fault. Up to this many pairs, trying every kind costs only a tenth of a second.
_ALL_KINDS = 15_000
#: Two starts may well meet in the same wrong layout of a small network, so it gets √(this/pairs) at least.
_SMALL_WORK = 2000
#: Two layouts are the same but for details within this much log-likelihood, and this much for each point.
_DETAILS, _DETAILS_PER_POINT = 5.0, 0.02


def is_finished(best: Layout, others: list[Layout], *, all_tried: bool) -> bool:
    """Whether the best layout is so dense that a fault would show and none does, or was found twice."""
    network = best.network
    dense = is_dense(network) and not is_clustered(network)
    if dense and not is_cheap(network) and density(network) > _UNFOLDABLE:
        return True
    seamless = dense and not best.is_folded
    # Across a flat hinge a fold strains nothing, and only the crowding shows it.
    if seamless and (best.crowding.price or not is_local(network)):
        return True
    exact = best.is_exact and (is_solid(network) or not is_tiny(network))
    varied = all_tried or len(network.pairs) > _ALL_KINDS
    if not (seamless or exact or (varied and len(others) >= math.isqrt(_SMALL_WORK // len(network.pairs)))):
        return False
    details = _DETAILS + _DETAILS_PER_POINT * network.n
    return any(best.agrees_with(other) and best.lead_over(other) < details for other in others)


def most_tries(network: Network) -> int:
    if not len(network.pairs) or network.pinned.all():
        return 0
    return int(np.clip(_WORK // len(network.pairs), _LEAST, _MOST)) if is_cheap(network) else _DEAR_TRIES


def sample_to_search(network: Network) -> Network:
    unfoldable = not is_cheap(network) and density(network) > 2 * _UNFOLDABLE and not is_clustered(network)
    return network.sketch(_SAMPLED * network.dim) if unfoldable else network
