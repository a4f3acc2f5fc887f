"""The reasons not to trust a layout, in words for the user."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from edmbench.geometry import pair_lengths

from ..ambiguity import RULED_OUT, loosely_tied
from ..estimation import has_spare_pairs
from ..network import Network
from .graph import is_local, is_solid, is_tiny
from .layout import SHAPE, Layout

#: A fold leaves a seam through at least this share of the points. Chance and outliers leave less.
_SEAM = 0.01
#: Another layout of the same shape confirms the best if it trails by less than this much log-likelihood, and
#: this much for each point. Otherwise they share little more than the outline that any start finds.
_NEAR, _NEAR_PER_POINT = 10.0, 0.1
#: Among near pairs the graph shows only the plainest hinges, and about as many points again hang on others.
_LOOSE_IF_LOCAL = SHAPE / 2
#: A wrong shape leaves a median misfit above this share of the typical pair, and an unfinished fit less.
_MISFIT = 2e-4


class Doubt(NamedTuple):
    reason: str
    #: Whether the search may have missed the best fit, as against the data allowing several.
    failed: bool


def doubts_of(best: Layout, others: list[Layout]) -> tuple[Doubt, ...]:
    """`others` are the layouts of the starts that did less well."""
    if not len(best.network.pairs) or best.network.pinned.all():
        return ()
    thin = tuple(_of_the_graph(best))
    # In a thin graph it goes without saying that other layouts fit as well.
    return thin + tuple(doubt for doubt in _of_the_search(best, others) if doubt.failed or not thin)


def _of_the_graph(best: Layout) -> Iterator[Doubt]:
    network = best.network
    free, loose = np.count_nonzero(~network.pinned), np.count_nonzero(loosely_tied(network))
    if network.spare < 0:
        fault = f"{len(network.pairs):,} pairs cannot fix {network.unknowns:,} unknown coordinates"
    elif loose > _tolerated(network) * free:
        fault = f"{loose:,} of {free:,} points could move or flip without changing any distance"
    elif not (has_spare_pairs(network) or is_tiny(network)) and _misfits(best):
        fault = f"{network.spare:,} spare pairs cannot show whether its misfits are noise or a wrong shape"
    else:
        return
    yield Doubt(f"the graph is too thin to fix a layout: {fault}; measure more pairs", False)


def _misfits(layout: Layout) -> bool:
    network = layout.network
    misfits = np.abs(pair_lengths(layout.points, network.pairs) - network.measured.distances)
    return bool(np.median(misfits) > _MISFIT * network.typical_length)


def _tolerated(network: Network) -> float:
    """The share of loose points that needs no warning."""
    if is_tiny(network):
        return 0.0 if network.radio_range is None else SHAPE  # A radio range settles most flips.
    return _LOOSE_IF_LOCAL if is_local(network) else SHAPE


def _of_the_search(best: Layout, others: list[Layout]) -> Iterator[Doubt]:
    network = best.network
    near = _NEAR + _NEAR_PER_POINT * network.n
    confirmed = any(best.agrees_with(other) and best.lead_over(other) < near for other in others)
    telling = is_solid(network) and is_local(network)
    if best.seams.mean() > _SEAM and not confirmed:
        yield Doubt(
            f"the layout may be folded: the residuals strain a seam of {best.seams.sum():,} neighbouring "
            "points; measure more pairs across it, or check dim",
            True,
        )
    elif others and not (confirmed or telling or best.is_exact):
        yield Doubt(
            f"the starts disagree: only one of {len(others) + 1} reached the best layout, so it may be "
            "wrong; measure more pairs, or check dim",
            True,
        )
    elif (share := _share_in_dispute(best, others)) > (0.0 if is_tiny(network) else SHAPE):
        yield Doubt(
            f"the starts disagree: another layout fits as well, with {share:.0%} of the points elsewhere; "
            "measure more pairs",
            False,
        )


def _share_in_dispute(best: Layout, others: list[Layout]) -> float:
    """The largest share of the points that a layout which fits about as well puts elsewhere."""

    def fits_as_well(other: Layout) -> bool:
        # Between two exact fits, only a stated radio range is evidence. Crowding and openness are guesses.
        guessed = best.is_exact and other.is_exact and best.network.radio_range is None
        return guessed or best.lead_over(other) < RULED_OUT

    shares = [(best.share_moved_in(other), other) for other in others]
    return max((share for share, other in shares if share and fits_as_well(other)), default=0.0)
