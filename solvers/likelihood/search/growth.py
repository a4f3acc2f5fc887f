"""A start: grow the layout outward from a dense patch, the surest points first.

It never relies on a path being straight, so holes, bays and long arms do not fold it.
"""

import dataclasses

import numpy as np

from edmbench.arrays import Bools, Floats, Ints

from ..ambiguity import tight_patch
from ..fitting import polish, rough_fit
from ..limits import Crowding
from ..network import Network
from ..noise import Noise
from ..placement import places
from .graph import has_traps, is_dense, is_solid, is_tiny
from .landmarks import landmark_start, onto_anchors
from .layout import Layout

#: A place is sure once every distant alternative is this much less likely, in units of log-likelihood.
_SURE = 8.0
#: An alternative is distant beyond this share of the typical pair.
_DISTANT = 0.4
#: The scale of the random gain in log-likelihood by which a doubtful point may take its second-best place.
_LUCK = 3.0
#: A solid region is crossed in about √n waves, and a winding one in this many times as many, and a few.
#: A chain would take n, and is given up.
_WAVES_PER_WIDTH, _LEAST_WAVES = 15, 100
#: This many of the latest waves are polished at each one, and all whenever they have grown by this factor.
_LATEST_WAVES, _GROWN = 4, 1.5
#: The first patch has this many points for each dimension, about the best connected of this many drawn.
_PATCH, _DRAWN = 8, 10
#: Where this share of the pairs ends at an anchor, the points need not form a rigid patch among themselves.
_ANCHORED = 1 / 3


@dataclasses.dataclass
class Growth:
    """A layout in the making, which fills in `points` and `placed`."""

    network: Network
    points: Floats
    placed: Bools
    noise: Noise
    crowding: Crowding
    #: If given, doubtful points go to a place drawn at random, so that repeated tries differ.
    rng: np.random.Generator | None = None
    #: The points that were placed at each step. Only these are polished as it grows.
    waves: list[Ints] = dataclasses.field(default_factory=list)

    def __post_init__(self) -> None:
        waiting = np.flatnonzero(~self.placed)
        self._support = np.zeros(self.network.n, dtype=np.int64)
        self._support[waiting] = np.bincount(
            self.network.links(waiting, self.placed)[0], minlength=len(waiting)
        )
        self._polished = 0

    def run(self, *, only_sure: bool = False) -> bool:
        """Place points until none is left, or no sure one. Says whether all are placed."""
        for _ in range(_LEAST_WAVES + int(_WAVES_PER_WIDTH * np.sqrt(self.network.n))):
            wave, positions = self._next_wave(only_sure)
            if not len(wave):
                break
            self._add(wave, positions)
        return bool(self.placed.all())

    def _next_wave(self, only_sure: bool) -> tuple[Ints, Floats]:
        network = self.network
        front = np.flatnonzero(~self.placed & (self._support > 0))
        if not len(front):
            return front, self.points[front]
        support = self._support[front]
        enough = min(network.dim + 1, int(support.max()))
        usual = float(np.median(support[support >= enough]))
        for least in (max(enough, usual), enough):
            wave = front[support >= least]
            found = places(network, self.points, wave, self.placed, self.noise, self.crowding)
            margins = found.margins(_DISTANT * network.typical_length)
            sure = (margins > _SURE) & (self._support[wave] > network.dim)
            if sure.any():
                return wave[sure], found.best()[sure]
        if only_sure:
            return wave[:0], self.points[:0]
        # Two doubtful neighbours might choose opposite sides, so only the surer one goes now.
        rank = np.full(network.n, -1)
        rank[wave[np.lexsort((self._support[wave], margins))]] = np.arange(len(wave))
        owners, neighbours, _ = network.links(wave)
        first = np.bincount(owners, rank[neighbours] > rank[wave][owners], len(wave)) == 0
        luck = 0.0 if self.rng is None else _LUCK * self.rng.gumbel(size=found.costs.shape)
        return wave[first], found.best(luck)[first]

    def _add(self, wave: Ints, positions: Floats) -> None:
        self.points[wave], self.placed[wave] = positions, True
        np.add.at(self._support, self.network.links(wave)[1], 1)
        self.waves.append(wave)
        count = sum(map(len, self.waves))
        whole = count > _GROWN * self._polished
        self._polished = count if whole else self._polished
        latest = self.waves if whole else self.waves[-_LATEST_WAVES:]
        part, members = self.network.around(np.concatenate(latest), self.placed)
        self.points[members] = polish(part, self.points[members], self.noise, rounds=1, light=not whole)


def suits(first: Layout) -> bool:
    """In a seamless network without crowding, only flat hinges are in doubt, where growth would guess."""
    network = first.network
    telling = first.is_folded or first.crowding.price > 0 or is_tiny(network) or not is_dense(network)
    return has_traps(network) and can_grow(network) and telling


def can_grow(network: Network) -> bool:
    return is_solid(network) or _is_anchored(network) or is_tiny(network)


def _is_anchored(network: Network) -> bool:
    return bool(network.degrees[network.pinned].sum() > _ANCHORED * len(network.pairs))


def grown(best: Layout, turn: int, rng: np.random.Generator) -> Floats | None:
    network = best.network
    drawn = rng.choice(network.n, _DRAWN)
    centre = None if not turn and _is_anchored(network) else int(drawn[network.degrees[drawn].argmax()])
    return _grown_from(network, best.anchors, centre, best.noise, best.crowding)


def _grown_from(
    network: Network, anchors: Floats, centre: int | None, noise: Noise, crowding: Crowding
) -> Floats | None:
    """A layout in the anchors' frame, grown from `centre` or else from the anchors; None if that fails."""
    points: Floats = np.zeros((network.n, network.dim))
    placed = np.zeros(network.n, dtype=bool)
    indices = np.flatnonzero(network.pinned)
    if centre is not None:
        # The anchors' frame can wait until many of them are placed: three near ones would set it badly.
        free = network.unpinned()
        placed[tight_patch(free, centre, _PATCH * network.dim)] = True
        patch, members = free.around(np.flatnonzero(placed), placed)
        layout = rough_fit(patch, landmark_start(patch, anchors[:0]))
        points[members] = polish(patch, layout, noise, rounds=3)
        growth = Growth(free, points, placed, noise, crowding, waves=[members])
        if not growth.run(only_sure=True) and not _spans(anchors[placed[indices]], network):
            growth.run()
        if placed.all():
            points = rough_fit(free, points, noise)
        points = onto_anchors(points, indices[placed[indices]], anchors[placed[indices]])
    points[indices], placed[indices] = anchors, True
    return points if Growth(network, points, placed, noise, crowding).run() else None


def _spans(anchors: Floats, network: Network) -> bool:
    """Whether these anchors lie far enough from one line or plane to fix a frame."""
    if len(anchors) <= network.dim:
        return False
    return bool(np.linalg.svd(anchors - anchors.mean(axis=0), compute_uv=False)[-1] > network.typical_length)
