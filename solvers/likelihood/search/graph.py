"""What the pairs alone say about the search that a network needs."""

import numpy as np

from ..network import Network, thinned

#: Up to this many pairs a try is so cheap that it is made even without a sign of trouble.
_CHEAP_PAIRS = 50_000
#: Up to this many points a try takes a few milliseconds, so any start is worth one.
_FEW_POINTS = 60
#: Among near points, over half of a point's neighbours are neighbours of each other, or a quarter if every
#: other pair is missing. Among random pairs the share is that of all pairs, give or take less than this.
_CLUSTERED = 0.1
#: With this many pairs for each coordinate of a point, most places follow surely from those around them.
#: With fewer, growth goes astray, and a wrong layout may strain nothing.
_SOLID = 5.5
#: Pairs sampled for that share.
_SAMPLE = 100


def is_cheap(network: Network) -> bool:
    return len(network.pairs) < _CHEAP_PAIRS


def is_tiny(network: Network) -> bool:
    return network.n <= _FEW_POINTS


def density(network: Network) -> float:
    return len(network.pairs) / (network.n * (network.n - 1) / 2)


def pairs_per_coordinate(network: Network) -> float:
    """A point's mean number of pairs, over the dimensions that the points can span."""
    return 2 * len(network.pairs) / network.n / min(network.dim, network.n - 1)


def is_solid(network: Network) -> bool:
    return pairs_per_coordinate(network) >= _SOLID


def is_local(network: Network) -> bool:
    """Whether pairs were measured for being near, so that paths and patches follow the layout."""
    ends = thinned(network.pairs, _SAMPLE)
    owners, neighbours, _ = network.links(ends[:, 0])
    closed = network.is_measured(np.column_stack([ends[owners, 1], neighbours]))
    return bool(closed.mean() > density(network) + _CLUSTERED)
