"""Maximum likelihood on the list of pairs, with a model of the errors that is learned from the residuals.

docs/mle.md describes the method. Its parts lie in likelihood/.
"""

import dataclasses
from typing import Any

import numpy as np

from edmbench import EdmbenchError, Handles, Problem, Solution, Status, option, register_solver
from edmbench.arrays import Floats
from edmbench.errors import warn
from edmbench.geometry import pair_lengths

from .likelihood.ambiguity import ambiguous, loosely_tied
from .likelihood.dissimilarities import are_dissimilarities
from .likelihood.error_bars import ErrorBars
from .likelihood.findings import described
from .likelihood.finishing import with_few_ranges_kept, within_bounds
from .likelihood.fitting import judged
from .likelihood.lone import is_lone_tag, lone_survey
from .likelihood.network import Network
from .likelihood.stress_solution import stress_solution
from .likelihood.survey import Survey, surveyed
from .likelihood.threads import threads_for

_UNASKED = "; null: if the data call for it"


@dataclasses.dataclass(frozen=True, kw_only=True)
class Options:
    uncertainty: bool = option(
        False, "report each point's standard error and ellipse, and the unfixed points"
    )
    max_iterations: int = option(50, "rounds of the final fit, each of the noise and the points", at_least=1)
    offset: bool | None = option(None, "learn an offset that all ranges share" + _UNASKED)
    scale: bool | None = option(None, "learn a factor that all ranges share, given two anchors" + _UNASKED)
    delays: bool | None = option(None, "learn a delay, or a gain, for each device" + _UNASKED)
    one_sided: bool | None = option(None, "allow for blocked paths, which only lengthen a range" + _UNASKED)
    log_normal: bool | None = option(None, "take errors as log-normal, as from signal strength" + _UNASKED)
    exponent: bool | None = option(None, "with log-normal errors, learn a power of the distance" + _UNASKED)
    dissimilarities: bool | None = option(None, "minimise the usual stress, with no error model" + _UNASKED)


@register_solver(
    Handles(weights=True, bounds=True, readings=True, sigma=True, bounds_only=True, partial_anchors=True)
)
def mle(problem: Problem, options: Options) -> Solution:
    """Maximum likelihood with the errors learned from the data. For real measurements, at any size."""
    wishes = _wishes(problem, options)
    if is_lone_tag(problem) and not (options.dissimilarities or any(wishes.values())):
        return _solution(lone_survey(problem), options)
    if options.dissimilarities or (
        options.dissimilarities is None and not any(wishes.values()) and are_dissimilarities(problem)
    ):
        return stress_solution(problem, asked=bool(options.dissimilarities), uncertainty=options.uncertainty)
    with threads_for(len(problem.pairs)):
        return _solution(surveyed(problem, wishes, options.max_iterations), options)


def _wishes(problem: Problem, options: Options) -> dict[str, bool]:
    names = ("offset", "scale", "delays", "one_sided", "log_normal", "exponent")
    wishes = {name: wish for name in names if (wish := getattr(options, name)) is not None}
    if options.scale and len(problem.anchor_indices) < 2:
        raise EdmbenchError("mle cannot learn a scale without two anchors; add some, or leave scale unset")
    if options.exponent and options.log_normal is False:
        raise EdmbenchError("mle learns an exponent only with log-normal errors; leave log_normal unset")
    for logarithmic in ("log_normal", "exponent"):
        for additive in ("offset", "one_sided"):
            if wishes.get(logarithmic) and wishes.get(additive):
                raise EdmbenchError(
                    f"mle has no model with both {logarithmic} and {additive}; leave one unset"
                )
    return wishes


def _solution(survey: Survey, options: Options) -> Solution:
    found, numbers = survey.found, survey.numbers
    network = found.bias.corrected(survey.network)
    points, kept = with_few_ranges_kept(network, within_bounds(network, found), found.noise)
    inlier = np.where(
        kept, 1.0, judged(network.measured, pair_lengths(points, network.pairs), found.noise)[1]
    )

    info = {"iterations": found.rounds, **described(survey)}
    outliers = np.sort(numbers[network.pairs[inlier < 0.5]])
    info["outliers"] = outliers[np.lexsort(outliers.T[::-1])]
    if survey.pooled.spikes is not None:
        info["outlier_readings"] = np.flatnonzero(survey.pooled.spikes)
    if options.uncertainty:
        info |= _uncertainty(survey, network, points, inlier, info["findings"])
    info["doubts"] = [doubt.reason for doubt in survey.doubts]
    for reason in info["doubts"]:
        warn(reason)
    status = Status.CONVERGED
    if any(doubt.failed for doubt in survey.doubts):
        # A wrong layout misfits sound readings, so it names no outliers.
        status, info["outliers"] = Status.STALLED, info["outliers"][:0]
    status = status if found.converged else Status.ITERATION_LIMIT
    return Solution(survey.frame.restore(points[np.argsort(numbers)]), status, info)


def _uncertainty(
    survey: Survey, network: Network, points: Floats, inlier: Floats, findings: list[str]
) -> dict[str, Any]:
    found, unit, rows = survey.found, survey.frame.unit, np.argsort(survey.numbers)
    loose = loosely_tied(dataclasses.replace(network, measured=network.measured.select(inlier >= 0.5)))
    bars = ErrorBars.of(survey, network, points, inlier, steady=~loose)
    errors = np.sqrt(np.einsum("naa->n", bars.covariances))
    positive = network.with_distances(np.maximum(network.measured.distances, 0.0))
    return {
        "findings": findings + bars.findings,
        "standard_errors": errors[rows] * unit,
        "covariances": bars.covariances[rows] * unit**2,
        "ellipses": bars.ellipses[rows] * unit,
        "unfixed": np.flatnonzero(
            (loose | ambiguous(positive, points, found.noise, np.nan_to_num(errors)))[rows]
        ),
    }
