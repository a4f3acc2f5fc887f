"""The points that the data cannot fix, because some other place would suit them as well."""

import numpy as np

from edmbench.arrays import Bools, Floats, Ints
from edmbench.compiled import kernel

from .limits import Crowding
from .network import Network
from .noise import Noise
from .placement import batches, places

#: A second place is ruled out if it is less likely by this much, in units of log-likelihood (20 to 1).
RULED_OUT = 3.0
#: It is a second place only beyond this many standard errors, and this share of the typical pair.
_APART_ERRORS, _APART = 3.0, 0.05
#: The search for one is not fine enough for a spread below this share of the typical pair.
_FINEST = 1e-4
#: A point with more pairs than this for each coordinate has none.
_FIRM = 15


def loosely_tied(network: Network) -> Bools:
    """The points that the graph alone leaves free: those of a part that hangs on `dim` points or fewer."""
    needed = min(network.dim + 1, network.n - 1)
    loose, support = np.zeros(network.n, dtype=bool), network.degrees.copy()
    while len(lost := np.flatnonzero(~loose & ~network.pinned & (support < needed))):
        loose[lost] = True
        np.subtract.at(support, network.links(lost)[1], 1)

    # The body is what can be reached by steps to a point with dim + 1 neighbours in it.
    body = network.pinned.copy()
    body[tight_patch(network, int(network.degrees.argmax()), network.dim + 1)] = True
    _closure(*network.adjacency[:2], body, network.dim)
    if body.all():
        return loose
    outside, pieces = np.flatnonzero(~body), network.pieces(~body)
    owners, hinges, _ = network.links(outside, body)
    joints = np.unique(np.column_stack([pieces[outside[owners]], hinges]), axis=0)
    hinged = np.bincount(joints[:, 0], minlength=network.n) <= network.dim
    return loose | (~body & hinged[pieces])


def tight_patch(network: Network, centre: int, size: int) -> Ints:
    """A small, tightly knit set of points: each that joins has the most pairs to those before it."""
    inside, ties = np.zeros(network.n, dtype=bool), np.zeros(network.n)
    ties[centre] = 1
    for _ in range(size):
        newest = np.argmax(np.where(inside, 0, ties), keepdims=True)
        if inside[newest] or not ties[newest]:
            break
        inside[newest] = True
        ties[network.links(newest)[1]] += 1
    return np.flatnonzero(inside)


@kernel
def _closure(starts: Ints, neighbours: Ints, body: Bools, dim: int) -> None:
    """Add to `body`, in place, every point that comes to have more than `dim` neighbours in it."""
    support, queue, count = np.zeros(len(body), np.int32), np.empty(len(body), np.int32), 0
    for point in range(len(body)):
        if body[point]:
            queue[count], count = point, count + 1
    for place in range(len(body)):
        if place == count or count == len(body):
            return
        for other in neighbours[starts[queue[place]] : starts[queue[place] + 1]]:
            support[other] += 1
            if support[other] > dim and not body[other]:
                body[other], queue[count], count = True, other, count + 1


def ambiguous(network: Network, points: Floats, noise: Noise, errors: Floats) -> Bools:
    """The points that the geometry leaves free, given their standard `errors`."""
    anchors = points[network.pinned]
    if len(anchors) and not network.pinned.all() and network.known is None:
        thickness = np.linalg.svd(anchors - anchors.mean(axis=0), compute_uv=False)[-1]
        # How finely its pairs tie an anchor to the points around it.
        play = noise.spread(network.typical_length) / np.sqrt(
            1 + network.degrees[network.pinned].mean() / network.dim
        )
        if len(anchors) <= network.dim or thickness < play + 1e-9:
            return ~network.pinned  # The mirror image of the whole fits as well.
    found = errors > np.linalg.norm(np.ptp(points, axis=0)) / 2
    if network.n <= network.dim + 1 and not len(anchors):
        return found  # The mirror image of one point is that of the whole.
    noise = noise.floored(_FINEST * network.typical_length)
    crowding, everyone = Crowding.of(network, points, noise), np.ones(network.n, dtype=bool)
    for batch in batches(network, network.degrees <= _FIRM * network.dim):
        apart = np.maximum(_APART_ERRORS * errors[batch], _APART * network.typical_length)[:, None]
        tries = places(network, points, batch, everyone, noise, crowding)
        # A place is none for a point whose known coordinates it contradicts.
        breach = np.linalg.norm((tries.positions - points[batch, None]) * network.held[batch, None], axis=2)
        tries.costs[breach > apart] = np.inf
        found[batch] |= tries.margins(apart) < RULED_OUT
    return found
