"""What the pairs alone say about the search that a network needs."""

import numpy as np

from ..network import Network, thinned

#: In more dimensions a point finds a way round any other, and placing it afresh costs their cube.
_MOST_DIMENSIONS = 10
#: From one decile of the distances to the next, they grow by less than this factor unless there are clusters.
_DECILES, _GAP = np.linspace(0.1, 0.9, 9), 3.0
#: Up to this many pairs a try is so cheap that it is made even without a sign of trouble.
_CHEAP_PAIRS = 50_000
#: Up to this many points a try takes a few milliseconds, so any start is worth one.
_FEW_POINTS = 60
#: Among near points, over half of a point's neighbours are neighbours of each other, or a quarter if every
#: other pair is missing. Among random pairs the share is that of all pairs, give or take less than this.
_KNIT = 0.1
#: Pairs sampled for that share.
_SAMPLE = 100
#: Pairs for each coordinate of a point, from which even a single misplaced point shows.
_DENSE = 15
#: With this many pairs for each coordinate of a point, most places follow surely from those around them.
#: With fewer, growth goes astray, and a wrong layout may strain nothing.
_SOLID = 5.5


def has_traps(network: Network) -> bool:
    """Whether single points and parts may be caught in a wrong place."""
    return network.dim <= _MOST_DIMENSIONS


def is_clustered(network: Network) -> bool:
    """Whether some points lie so far from the others that either group's mirror image fits nearly as well."""
    shorter, longer = np.quantile(thinned(network.measured.distances), [_DECILES[:-1], _DECILES[1:]])
    return bool((longer > _GAP * shorter).any())


def is_cheap(network: Network) -> bool:
    return len(network.pairs) < _CHEAP_PAIRS


def is_tiny(network: Network) -> bool:
    return network.n <= _FEW_POINTS


def density(network: Network) -> float:
    return len(network.pairs) / (network.n * (network.n - 1) / 2)


def pairs_per_coordinate(network: Network) -> float:
    """A point's mean number of pairs, over the dimensions that the points can span."""
    return 2 * len(network.pairs) / network.n / min(network.dim, network.n - 1)


def is_dense(network: Network) -> bool:
    """Whether a wrong layout would show a seam, or crowd. Where tries are dear, less will do."""
    return pairs_per_coordinate(network) >= (_DENSE if is_cheap(network) else _SOLID)


def is_solid(network: Network) -> bool:
    return pairs_per_coordinate(network) >= _SOLID


def is_local(network: Network) -> bool:
    """Whether pairs were measured for being near, so that paths and patches follow the layout."""
    ends = thinned(network.pairs, _SAMPLE)
    owners, neighbours, _ = network.links(ends[:, 0])
    closed = network.is_measured(np.column_stack([ends[owners, 1], neighbours]))
    return bool(closed.mean() > density(network) + _KNIT)
