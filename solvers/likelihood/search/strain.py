"""The signs of a wrong place: points that strain, seams of them, and points that are too weakly held to."""

import numpy as np

from edmbench.arrays import Bools, Floats
from edmbench.geometry import pair_lengths

from ..limits import Crowding
from ..network import Network
from ..noise import Noise

#: A point is strained if its misfit or crowding exceeds the usual by this many standard deviations.
_STRAINED = 3.0
#: A squared misfit counts up to this many variances, so that one outlier strains no point.
_LARGEST_MISFIT = 9.0
#: The variance of a squared normal error. Residuals vary less only because the fit has shrunk them.
_LEAST_VARIANCE = 2.0
#: A strained point lies on a seam if this many of its neighbours are strained too, and this share of them.
_COMPANY, _COMPANY_SHARE = 2, 0.15
#: Chance strains about 1% of the points. Beyond this many and this share all count, since under heavy noise
#: a fold strains only some of the points along it.
_TOO_MANY, _TOO_MANY_SHARE = 5, 0.04
#: A point is weakly held with this share of the usual pairs, beyond those that its coordinates take.
_WEAK_SHARE = 0.6
#: With more pairs than this for each coordinate, a wrong place always strains.
_FIRM = 5


def strains(network: Network, points: Floats, noise: Noise, crowding: Crowding) -> Bools:
    """The points whose pairs fit badly, or that lie close to points to which they were not measured."""
    measured = network.measured
    lengths = pair_lengths(points, network.pairs)
    errors = noise.in_spreads(lengths, measured.distances, measured.weights)
    misfit = np.minimum(errors**2, _LARGEST_MISFIT)
    deviation = np.sqrt(network.degrees * max(float(misfit.var()), _LEAST_VARIANCE))
    crowded = crowding.totals(points)
    usual = crowded.sum() / network.degrees.sum() * network.degrees
    return (network.totals(misfit - misfit.mean()) > _STRAINED * deviation) | (
        crowded - usual > _STRAINED * np.sqrt(1 + 2 * crowding.price * usual)
    )


def seams(network: Network, strained: Bools) -> Bools:
    """The strained points that lie together, as they do along a fold. Chance strains points one by one."""
    suspects = np.flatnonzero(strained)
    if len(suspects) > max(_TOO_MANY, _TOO_MANY_SHARE * network.n):
        return strained
    company = np.bincount(network.links(suspects, strained)[0], minlength=len(suspects))
    seam = np.zeros(network.n, dtype=bool)
    seam[suspects] = company >= np.maximum(_COMPANY, _COMPANY_SHARE * network.degrees[suspects])
    return seam


def weakly_held(network: Network) -> Bools:
    """The points with so few pairs that a wrong place may fit them without strain."""
    return network.degrees <= min(_FIRM * network.dim, _WEAK_SHARE * np.median(network.degrees) + network.dim)
