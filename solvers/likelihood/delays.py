"""A delay for each device, drawn from a normal law about zero whose spread is learned too.

The anchors and the other points each have a spread of their own: they are often different hardware, or one
tag at many places. `firm` is the information about each point's delay, as in `Firmness.of_delays`.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from edmbench.arrays import Bools, Floats

#: The spreads that are tried at first, in units of the error with which one delay is known.
_SPREADS = np.geomspace(0.1, 100, 25)
#: Below this share of that error, delays make no difference.
_LEAST_SPREAD = 0.03


class Delays(NamedTuple):
    values: Floats
    #: For each point, the variance of the law that its delay is drawn from.
    variances: Floats

    @classmethod
    def likeliest(cls, pulls: Floats, firm: Floats, anchors: Bools) -> tuple["Delays", float]:
        """Delays of zero, with the spreads that best explain each point's summed pull; and their evidence."""
        variances, evidence = np.empty(len(pulls)), 0.0
        for kind in _kinds(anchors):
            tried, own = _SPREADS**2 / np.median(firm[kind]), firm[kind]
            gains = [np.sum(pulls[kind] ** 2 / (own + 1 / each) - np.log1p(each * own)) / 2 for each in tried]
            variances[kind], evidence = tried[np.argmax(gains)], evidence + max(gains)
        return cls(np.zeros(len(pulls)), variances), evidence

    def determined(self, firm: Floats) -> Floats:
        """The share of each delay that the data decide and not its law. They add up to the unknowns spent."""
        return 1 - 1 / (1 + self.variances * firm)

    def relearned(self, firm: Floats, anchors: Bools) -> "Delays":
        """MacKay's (1992) rule: the squares are shared among as many delays as the data determine."""
        variances, determined = np.empty(len(firm)), self.determined(firm)
        for kind in _kinds(anchors):
            shown = np.sum(self.values[kind] ** 2) / max(determined[kind].sum(), _LEAST_SPREAD**2)
            variances[kind] = max(shown, _LEAST_SPREAD**2 / np.median(firm[kind]))
        return self._replace(variances=variances)

    def cost(self, firm: Floats) -> float:
        """What integrating them out takes off the log-likelihood."""
        return float(np.sum(self.values**2 / self.variances + np.log1p(self.variances * firm)) / 2)


def _kinds(anchors: Bools) -> Iterator[Bools]:
    return (kind for kind in (anchors, ~anchors) if kind.any())
