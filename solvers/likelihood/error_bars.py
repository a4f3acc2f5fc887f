"""The covariances that `mle` states: the linear ones, and what is known to be missing from them."""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtri

from edmbench.arrays import Bools, Floats
from edmbench.geometry import procrustes

from .calibration import excess_variance
from .network import Network
from .survey import Survey
from .tails import missed_covariances
from .uncertainty import covariances

_COVER = 0.95
#: A spread that was stated has this many degrees of freedom, which is as good as known.
_KNOWN_SPREAD = 1e6
#: Even an outlier keeps this share of its information, so that it can be divided by.
_LEAST_INLIER = 1e-12


class ErrorBars(NamedTuple):
    #: (n, dim, dim), or NaN if nothing shows how large the errors are.
    covariances: Floats
    #: (n, dim, dim): the semi-axes of each point's 95% ellipse as rows, the longest first.
    ellipses: Floats
    findings: list[str]

    @classmethod
    def of(
        cls, survey: Survey, network: Network, points: Floats, inlier: Floats, steady: Bools
    ) -> "ErrorBars":
        """The `network` has the bias taken off. See `covariances` for `steady`."""
        found, findings = survey.found, []
        spare, least = network.spare - found.spent, survey.pooled.interval_variance()
        if spare < 1 and not network.stated_spread and not least:
            unknown = np.where(network.pinned[:, None, None], 0.0, np.full((network.dim,) * 2, np.nan))
            return cls(unknown, unknown, ["no range is spare to show the size of the errors; state sigma"])

        information = np.maximum(inlier, _LEAST_INLIER) * found.information(network)
        covariance = covariances(network, points, found, information, steady)
        # A surveyor's adjustment takes its control points and its linear model on trust.
        if not (found.plain and network.stated_spread):
            if (excess := excess_variance(network, found, information)) > 1:
                findings = [
                    f"the ranges miss the anchors, so the ellipses are {excess**0.5:.1f} times as wide"
                ]
            covariance *= excess
            if network.measured.lower is None:
                covariance += missed_covariances(network, points, found.noise, information)
            for chance, rival in found.rivals:
                shift = (rival if network.held.any() else procrustes(rival, found.points)) - found.points
                covariance += chance * shift[:, :, None] * shift[:, None, :]
        # The middles of intervals may agree far better than the intervals' widths let one expect.
        covariance *= max(1.0, least / float(found.noise.spread(network.typical_length)) ** 2)
        return cls(
            covariance, _ellipses(covariance, network, spare if spare >= 1 else _KNOWN_SPREAD), findings
        )


def _ellipses(covariance: Floats, network: Network, dof: float) -> Floats:
    """The spread was estimated with `dof` degrees of freedom, so the radius comes from F rather than χ²."""
    variances, axes = np.linalg.eigh(covariance)
    counts = np.maximum(network.freedoms, 1)[:, None]
    radii = np.sqrt(np.maximum(variances, 0.0) * counts * fdtri(counts, dof, _COVER))
    return (axes * radii[:, None, :]).transpose(0, 2, 1)[:, ::-1]
