"""Where single points belong, given the places of their neighbours."""

import dataclasses
from typing import NamedTuple

import numpy as np

from edmbench.arrays import Bools, Floats, Ints
from edmbench.compiled import kernel

from .fitting import judged
from .limits import Crowding
from .network import Network
from .noise import Noise

#: Enough for the loss to narrow from the typical pair to a five-hundredth of it, by halves.
_STEPS = 10
#: Pairs times dimensions in a batch, which then takes some 50 MB.
_BATCH = 200_000
#: A guess lies this share of the typical radius to a side of the neighbours, or this near their centroid.
_ASIDE, _OFF_CENTRE = 0.9, 0.01
#: Guesses are made along this many of the neighbours' flattest axes, across which a mirror image would lie.
_AXES = 3
#: The squared width of the Cauchy loss, in variances, that keeps 95% of the efficiency on normal errors.
_CAUCHY = 6
#: The first step is damped by this share of the total weight, since a guess may be far off.
_DAMPING = 0.2


class Places(NamedTuple):
    """For each point, several local optima: (points, tries, dim) and (points, tries)."""

    positions: Floats
    costs: Floats

    def best(self, luck: Floats | float = 0.0) -> Floats:
        return self.positions[np.arange(len(self.costs)), (self.costs - luck).argmin(axis=1)]

    def margins(self, apart: Floats | float) -> Floats:
        """How much more the best place costs of those that lie `apart` from the best of all."""
        elsewhere = np.linalg.norm(self.positions - self.best()[:, None], axis=2) > apart
        return np.where(elsewhere, self.costs, np.inf).min(axis=1) - self.costs.min(axis=1)


def batches(network: Network, wanted: Bools) -> list[Ints]:
    """Those of the wanted points that can move, in groups small enough for `places` to need little memory."""
    which = np.flatnonzero(wanted & ~network.pinned & (network.degrees > 0))
    count = 1 + int(network.degrees[which].sum()) * network.dim // _BATCH
    return [batch for batch in np.array_split(which, count) if len(batch)]


def places(
    network: Network, points: Floats, which: Ints, placed: Bools, noise: Noise, crowding: Crowding
) -> Places:
    """Each of `which` needs a placed neighbour. The first try of a placed point is where it stands."""
    owners, neighbours, rows = network.links(which, placed)
    starts = np.searchsorted(owners, np.arange(len(which) + 1))
    centres, measured = points[neighbours], network.measured.select(rows)
    # The steps below know nothing of bounds, so their results are judged without them too.
    measured = dataclasses.replace(measured, lower=None, upper=None)
    radii = measured.distances.copy()
    positions = _guesses(centres, radii, owners, starts)
    spreads = noise.spread(np.maximum(radii, network.typical_length / 2), measured.weights)
    _multilaterate(positions, starts, centres, radii, spreads)
    positions[placed[which], 0] = points[which[placed[which]]]

    tries = positions.shape[1]
    lengths = np.linalg.norm(positions[owners] - centres[:, None], axis=2).ravel()
    costs, _ = judged(measured.select(np.repeat(np.arange(len(rows)), tries)), lengths, noise)
    costs = np.add.reduceat((costs + crowding.overreach(lengths)).reshape(-1, tries), starts[:-1])
    flat = positions.reshape(-1, network.dim)
    others = network.vicinity(which)
    costs += crowding.at(flat, np.repeat(which, tries), points, others[placed[others]]).reshape(-1, tries)
    return Places(positions, costs)


def _guesses(centres: Floats, radii: Floats, owners: Ints, starts: Ints) -> Floats:
    """The neighbours' centroid, and a place to either side of it along each of their flattest axes."""
    counts = np.diff(starts)[:, None]
    middles = np.add.reduceat(centres, starts[:-1]) / counts
    offsets = centres - middles[owners]
    scatter = np.add.reduceat(offsets[:, :, None] * offsets[:, None, :], starts[:-1])
    axes = np.linalg.eigh(scatter)[1].transpose(0, 2, 1)[:, :_AXES]
    # The geometric mean of the radii, which a wild one hardly moves.
    reach = np.exp(np.add.reduceat(np.log(radii + _OFF_CENTRE)[:, None], starts[:-1]) / counts)
    sides = axes * _ASIDE * reach[:, None]
    return np.ascontiguousarray(
        middles[:, None] + np.concatenate([_OFF_CENTRE * sides[:, :1], sides, -sides], axis=1)
    )


@kernel
def _multilaterate(positions: Floats, starts: Ints, centres: Floats, radii: Floats, spreads: Floats) -> None:
    """Damped Gauss–Newton steps from each guess, in place, on a Cauchy loss that narrows to the noise."""
    dim = centres.shape[1]
    system, slope = np.empty((dim, dim + 1)), np.empty(dim + 1)
    for point in range(len(positions)):
        for position in positions[point]:
            for step in range(_STEPS):
                system[:] = 0.0
                total = 1e-200
                for k in range(starts[point], starts[point + 1]):
                    squared = 1e-200
                    for a in range(dim):
                        slope[a] = position[a] - centres[k, a]
                        squared += slope[a] * slope[a]
                    length = np.sqrt(squared)
                    for a in range(dim):
                        slope[a] /= length
                    slope[dim] = radii[k] - length
                    weight = 1 / (_CAUCHY * spreads[k] ** 2 + slope[dim] ** 2 + 1 / (1 << 2 * step))
                    total += weight
                    for a in range(dim):
                        for b in range(a, dim + 1):
                            system[a, b] += weight * slope[a] * slope[b]
                # The system is symmetric and positive definite, so elimination needs no pivots.
                for a in range(dim):
                    system[a, a] += total * _DAMPING / (1 + step * step)
                    for b in range(a + 1, dim):
                        for c in range(b, dim + 1):
                            system[b, c] -= system[a, b] * system[a, c] / system[a, a]
                for a in range(dim - 1, -1, -1):
                    for b in range(a + 1, dim):
                        system[a, dim] -= system[a, b] * system[b, dim]
                    system[a, dim] /= system[a, a]
                    position[a] += system[a, dim]
