"""The search among local optima: starts are tried by turns until the best layout can be trusted.

Each start and each repair has a file of its own, and layout.py has the rule for choosing between two
layouts. Of the errors the search knows only what any `Noise` tells. docs/mle-search.md describes it.
"""

import itertools
import logging
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from edmbench.arrays import Floats

from ..fitting import rough_fit
from ..network import Network
from ..noise import Noise
from . import annealing, growth, lifting
from .doubts import Doubt, doubts_of
from .graph import has_traps
from .landmarks import from_landmarks
from .layout import Layout
from .mirror import MIRRORED, on_one_side
from .regrowth import regrown
from .relocation import relocated
from .stopping import is_finished, most_tries, sample_to_search

__all__ = ["MIRRORED", "Doubt", "search"]

_log = logging.getLogger(__name__)


class Start(NamedTuple):
    name: str
    #: Whether it is worth a try, given the first layout.
    suits: Callable[[Layout], bool]
    #: From the best layout so far, the number of this start's earlier turns, and a random stream.
    points: Callable[[Layout, int, np.random.Generator], Floats | None]


#: Those that follow the start from landmarks.
STARTS = (
    Start("lifting", lifting.suits, lifting.lifted),
    Start("growth", growth.suits, growth.grown),
    Start("annealing", annealing.suits, annealing.annealed),
)
#: Every start gets the quick repairs, and the best of them the slow ones.
QUICK_REPAIRS: tuple[Callable[[Layout], Layout], ...] = (relocated,)
SLOW_REPAIRS: tuple[Callable[[Layout, np.random.Generator], Layout], ...] = (regrown,)


class Found(NamedTuple):
    points: Floats
    noise: Noise
    doubts: tuple[Doubt, ...]


def search(network: Network, anchors: Floats, *, sided: bool = False) -> Found:
    """`anchors` are the places of the pinned points. `sided`: other data tell their plane's sides apart."""
    network = sample_to_search(network)
    # The seed is fixed, so that the same problem always gets the same answer.
    rng = np.random.default_rng(0)
    best = _repaired(Layout.settled(network, from_landmarks(network, anchors), None))
    others: list[Layout] = []
    for turn, start in _turns(best):
        if is_finished(best, others, all_tried=turn > 0):
            break
        _log.info("trying another start, by %s", start.name)
        if (points := start.points(best, turn, rng)) is not None:
            points = rough_fit(network, points, best.noise)
            layout = _repaired(Layout.settled(network, points, best.noise))
            best, worse = (layout, best) if layout.lead_over(best) > 0 else (best, layout)
            others.append(worse)
    for repair in SLOW_REPAIRS if has_traps(network) else ():
        best = repair(best, rng)
    best, is_open = on_one_side(best)
    doubts = doubts_of(best, [on_one_side(other).layout for other in others])
    return Found(best.points, best.noise, (MIRRORED, *doubts) if is_open and not sided else doubts)


def _turns(first: Layout) -> Iterator[tuple[int, Start]]:
    starts, tries = [start for start in STARTS if start.suits(first)], most_tries(first.network)
    return itertools.islice(itertools.product(range(tries), starts), tries)


def _repaired(layout: Layout) -> Layout:
    for repair in QUICK_REPAIRS if has_traps(layout.network) else ():
        layout = repair(layout)
    return layout
