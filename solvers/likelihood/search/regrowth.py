"""A repair: lift out a doubtful part and all that hangs on it, grow it anew, and keep the better."""

import itertools

import numpy as np

from edmbench.arrays import Bools, Floats, Ints
from edmbench.geometry import pair_lengths

from ..fitting import judged, polish
from ..limits import Crowding
from ..network import Network
from ..noise import Noise
from . import growth
from .graph import is_cheap, is_dense, is_local, is_solid, is_tiny
from .layout import WORTHWHILE, Layout
from .strain import weakly_held

#: Passes through the three kinds of suspects, where tries are cheap and growth is sure; else one.
_PASSES = 4
#: It ends after this many tries running that each gain less than this much log-likelihood.
_PATIENCE, _IDLE = 6, 2.0
#: This share of the weak points is lifted at a time, so that each try regrows from other ones.
_LIFTED_SHARE = 0.8


def regrown(layout: Layout, rng: np.random.Generator) -> Layout:
    """Regrow by turns the seams, their surroundings and the weakly held points, while that pays."""
    network, idle = layout.network, 0
    thorough = is_cheap(network) and (is_tiny(network) or (is_solid(network) and is_local(network)))
    kinds = ["seams", "surroundings"]
    if thorough or not is_dense(network):
        kinds.append("weak")
    for number, kind in itertools.product(range(_PASSES if thorough else 1), kinds):
        # Once the seams have had their turn, any strained point may be the trace of a small one.
        suspects = (layout.strained if number else layout.seams).copy()
        if kind == "surroundings":
            suspects[network.widened(np.flatnonzero(suspects))] = True
        elif kind == "weak":
            suspects = (layout.strained | weakly_held(network)) & (rng.random(network.n) < _LIFTED_SHARE)
        points, gain = regrow_parts(
            network, layout.points, suspects, layout.noise, layout.crowding, rng, with_rim=kind != "weak"
        )
        # A part may gain a little by folding over a flat hinge, which the rule for whole layouts rejects.
        if gain and (mended := layout.mended(points)).lead_over(layout) > 0:
            layout = mended
        idle = 0 if gain > _IDLE else idle + 1
        if idle == _PATIENCE:
            break
    return layout


def regrow_parts(
    network: Network,
    points: Floats,
    suspects: Bools,
    noise: Noise,
    crowding: Crowding,
    rng: np.random.Generator,
    *,
    with_rim: bool,
) -> tuple[Floats, float]:
    """Lift out the suspects and all that hangs on them, grow them anew, and keep each part that fits better.

    Gives the gain in log-likelihood too. `with_rim` lets the points around, which have bent to suit the old
    places, give way in both layouts before they are compared.
    """
    suspects = suspects & ~network.pinned
    if not 0 < suspects.sum() < network.n / 2:
        return points, 0.0
    lifted, trial = _with_cut_off(network, suspects) if growth.can_grow(network) else suspects, points.copy()
    if not growth.Growth(network, trial, ~lifted, noise, crowding, rng).run():
        return points, 0.0
    loose = network.widened(np.flatnonzero(lifted)) if with_rim else np.flatnonzero(lifted)
    region, members = network.around(loose)
    moved = members[~region.pinned]
    parts = region.pieces(~region.pinned)

    def polished_costs(layout: Floats) -> Floats:
        layout[members] = polish(region, layout[members], noise, rounds=2)
        lengths = pair_lengths(layout[members], region.pairs)
        costs = judged(region.measured, lengths, noise)[0] + crowding.overreach(lengths)
        # Two points that both move meet each other twice.
        crowded = crowding.at(layout[moved], moved, layout, network.vicinity(moved))
        crowded -= crowding.at(layout[moved], moved, layout, moved) / 2
        return _sums(parts[region.pairs].max(axis=1), costs, region.n) + _sums(
            parts[~region.pinned], crowded, region.n
        )

    gains = polished_costs(points.copy()) - polished_costs(trial)
    better = members[~region.pinned & (gains > WORTHWHILE)[parts]]
    points = points.copy()
    points[better] = trial[better]
    return points, float(gains[gains > WORTHWHILE].sum())


def _sums(parts: Ints, values: Floats, count: int) -> Floats:
    return np.bincount(parts[parts >= 0], values[parts >= 0], count).astype(float)


def _with_cut_off(network: Network, lifted: Bools) -> Bools:
    """`lifted`, and the pieces that it cuts off from the largest one and that no anchors hold."""
    pieces = network.pieces(~lifted)
    held = np.bincount(pieces[network.pinned], minlength=network.n) > network.dim
    held[np.bincount(pieces[~lifted]).argmax()] = True
    return (lifted | ~held[pieces]) & ~network.pinned
