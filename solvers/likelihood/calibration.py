"""A check of the ellipses on the only points whose errors can be seen: the anchors.

Errors that neighbouring paths share, as behind one wall, bend a layout and leave its residuals small. They
show when the anchors are set free, which then move farther than independent errors would take them.
"""

import dataclasses

import numpy as np
from scipy.special import chdtri

from edmbench.arrays import Floats

from .fitting import Fit
from .joint import System
from .network import Network

#: The errors count as shared if independent ones would move the anchors so far with less than this chance.
_CHANCE = 0.02


def excess_variance(network: Network, found: Fit, information: Floats) -> float:
    """How many times the variance of the freed anchors exceeds the expected one; 1 if it may be chance."""
    partial = None if network.known is None else network.known & ~network.pinned[:, None]
    free = dataclasses.replace(network, pinned=np.zeros(network.n, dtype=bool), known=partial)
    # A freed anchor with few ranges fits them all. With every anchor free, a scale is the layout's own.
    unfixed = np.maximum(network.dim - network.degrees[network.pinned], 0).sum()
    dof = free.unknowns - network.unknowns - unfixed - ("scale" in found.bias.terms)
    if dof < 1 or not network.pinned.any() or free.spare < 1:
        return 1.0
    hold, values = found.bias.prior()
    misfits = np.append(found.verdict(network).score / np.sqrt(information), -np.sqrt(hold) * values)

    def explained(network: Network) -> float:
        """The χ² that a linear fit takes off the misfits."""
        system = System.of(network, found.points, found.bias, [(network.pairs, information)])
        return float(misfits @ (system.design @ system.solve(misfits)))

    gain = explained(free) - explained(network)
    return gain / dof if gain > chdtri(dof, _CHANCE) else 1.0
