"""The reasons not to trust a layout, in words for the user."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..ambiguity import RULED_OUT, loosely_tied
from .graph import is_local, is_solid
from .layout import SHAPE, Layout

#: A fold leaves a seam through at least this share of the points. Chance and outliers leave less.
_SEAM = 0.02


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
    elif loose > SHAPE * free:
        fault = f"{loose:,} of {free:,} points could move or flip without changing any distance"
    else:
        return
    yield Doubt(f"the graph is too thin to fix a layout: {fault}; measure more pairs", False)


def _of_the_search(best: Layout, others: list[Layout]) -> Iterator[Doubt]:
    network = best.network
    rivals = [other for other in others if not best.agrees_with(other)]
    confirmed = len(rivals) < len(others)
    telling = is_solid(network) and is_local(network)
    if best.seams.mean() > _SEAM and not confirmed:
        yield Doubt(
            f"the layout may be folded: the residuals strain a seam of {best.seams.sum():,} neighbouring "
            "points; measure more pairs across it, or check dim",
            True,
        )
    elif rivals and not (confirmed or telling or best.is_exact):
        yield Doubt(
            f"the starts disagree: {len(others) + 1} of them never found the best layout twice, so it may be "
            "wrong; measure more pairs, or check dim",
            True,
        )
    elif equals := [other for other in rivals if best.lead_over(other) < RULED_OUT]:
        share = max(map(best.share_moved_in, equals))
        yield Doubt(
            f"the starts disagree: another layout fits as well, with {share:.0%} of the points elsewhere; "
            "measure more pairs",
            False,
        )
