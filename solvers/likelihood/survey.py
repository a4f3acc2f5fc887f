"""From a problem to its best fit: the search for a layout and the choice of a model, by turns."""

import dataclasses
import logging
from collections.abc import Mapping

import numpy as np

from edmbench import Problem
from edmbench.arrays import Floats, Ints
from edmbench.geometry import pair_lengths
from edmbench.transforms import Frame, normalised

from .fitting import Fit, rough_fit
from .network import Network, network_of, thinned
from .noise import Noise
from .partial import onto_known
from .pooling import Pooled
from .rescaling import rescaled, strains_its_anchors
from .search import Doubt, search
from .selection import EXACT, FEW_SPARE, STATED_PRICE, Selection

#: A search that was made under a wrong model is made again under the better one, at most this often.
_MAX_SEARCHES = 3
#: The readings' range is taken between these quantiles, which a few wild ones do not move.
_ENDS = (0.05, 0.95)
#: Readings whose shortest is above this share of their longest are seldom distances as they stand.
_ALIKE = 0.7
#: Among distances, the shortest is about this share of their range.
_SHORTEST = 0.3
#: A reading that is this many spreads too long has made a detour. Its pair stays in the search to keep the
#: graph whole, with this weight, which is too slight to hold a fold in place.
_LATE, _FILLED_IN = 2.5, 0.02
#: With few spare pairs such an offset is suspected only if the misfits are this share of the readings.
_HOPELESS = 0.1

_log = logging.getLogger(__name__)


@dataclasses.dataclass(frozen=True)
class Survey:
    """A fit, with all that leads back from its units and numbering to the problem's."""

    selection: Selection
    found: Fit
    pooled: Pooled
    #: The problem's number for each point of the network.
    numbers: Ints
    frame: Frame
    #: What was taken off every reading at the outset, in the problem's unit.
    shift: float
    #: The standard error that was stated for a typical pair, if any was.
    stated_spread: float | None
    #: What speaks against the layout.
    doubts: tuple[Doubt, ...] = ()

    @property
    def network(self) -> Network:
        return self.selection.network

    def evidence(self) -> float:
        """In the problem's unit, so that surveys in different ones can be compared."""
        return self.selection.evidence(self.found) - len(self.network.pairs) * float(np.log(self.frame.unit))


def surveyed(problem: Problem, wishes: Mapping[str, bool], rounds: int) -> Survey:
    """`wishes` and `rounds` are those of a `Selection`."""
    plain = _surveyed(problem, wishes, rounds, 0.0)
    shift = _suspected_offset(problem)
    if not shift or plain.network.spare < 1 or not plain.selection.may_take("offset"):
        return plain
    if "offset" not in wishes and plain.found.noise.spread(1.0) < (
        EXACT if plain.selection.learnable else _HOPELESS
    ):
        return plain
    # No small step leads from a layout with an offset many times its size to the true one.
    shifted = _surveyed(_shifted(problem, shift), {**wishes, "offset": True}, rounds, shift)
    return max(plain, shifted, key=Survey.evidence)


def _surveyed(problem: Problem, wishes: Mapping[str, bool], rounds: int, shift: float) -> Survey:
    # The median is a unit that no wild reading can upset.
    unit = float(np.median(np.abs(thinned(problem.distances)))) if len(problem.pairs) else None
    problem, frame = normalised(problem, unit or None)
    pooled = Pooled.of(problem)
    network, numbers = network_of(pooled.problem)
    known = np.full((problem.n, problem.dim), np.nan)
    known[problem.anchor_indices], known[problem.partial_indices] = (
        problem.anchor_points,
        problem.partial_points,
    )
    known = known[numbers]
    mask = ~np.isnan(known) if len(problem.partial_indices) else None
    selection = Selection(
        dataclasses.replace(network, known=mask) if mask is not None else network, wishes, rounds
    )

    points, noise, doubts = _searched(selection.network, known)
    found = selection.first(points, noise)
    if (
        selection.learnable
        and selection.may_take("scale")
        and strains_its_anchors(found.bias.corrected(selection.network), found)
    ):
        points, noise, bias, free_doubts = rescaled(_positive(selection.network), known)
        if selection.evidence(again := selection.first(points, noise, bias)) > selection.evidence(found):
            found, doubts = again, free_doubts
    searched_with: frozenset[str] = frozenset()
    for _ in range(_MAX_SEARCHES):
        found = selection.best(found)
        faults = found.bias.terms | ({found.noise.name} if found.noise.averaged else set())
        if faults <= searched_with:
            break
        searched_with = faults
        points, noise, doubts = _searched(_cleaned(selection.network, found), known)
        again = selection.first(points, found.noise, found.bias)
        if selection.evidence(again) < selection.evidence(found) + 1:
            break
        # A better layout shows more of the detours, so another search may do better still.
        found, searched_with = again, again.bias.terms

    survey = Survey(selection, found, pooled, numbers, frame, shift, network.stated_spread, doubts)
    return survey if pooled.own is None else _reweighed(survey, problem)


def _reweighed(survey: Survey, problem: Problem) -> Survey:
    """The survey with each pair weighed by its own part of the error and by a part that all may have."""
    found, network, numbers = survey.found, survey.network, survey.numbers
    points = found.points[np.argsort(numbers)]
    pooled = Pooled.of(problem, points) if found.noise.logarithmic else survey.pooled
    lengths = pair_lengths(points, pooled.problem.pairs)
    if (weighed := pooled.reweighed(lengths, found.noise, network.spare)) is None:
        return survey
    network = dataclasses.replace(network_of(weighed, numbers)[0], known=network.known)
    selection = dataclasses.replace(survey.selection, network=network)
    found = selection.best(selection.first(found.points, found.noise, found.bias))
    other = dataclasses.replace(survey, selection=selection, found=found, pooled=pooled)
    if pooled.spikes is not None or pooled.unread is not None:
        return other
    # The weights that were stated have the benefit of the doubt where the residuals are few.
    margin = STATED_PRICE * (network.spare <= FEW_SPARE)
    return other if other.evidence() > survey.evidence() + margin else survey


def _cleaned(network: Network, found: Fit) -> Network:
    """The network as the search expects it: with no bias, and with the fit's length in place of a detour."""
    network = found.bias.corrected(network)
    if not found.noise.averaged:
        return network
    measured, lengths = network.measured, pair_lengths(found.points, network.pairs)
    late = measured.distances - lengths > _LATE * found.noise.spread(lengths, measured.weights)
    weights = np.where(late, _FILLED_IN, 1.0) * (1.0 if measured.weights is None else measured.weights)
    distances = np.where(late, lengths, measured.distances)
    return dataclasses.replace(
        network, measured=dataclasses.replace(measured, distances=distances, weights=weights)
    )


def _searched(network: Network, known: Floats) -> tuple[Floats, Noise, tuple[Doubt, ...]]:
    """The search knows nothing of negative readings, nor of coordinates that are known alone."""
    _log.info("searching for a layout")
    network = _positive(network)
    if network.known is None:
        return search(network, known[network.pinned])
    points, noise, doubts = search(
        dataclasses.replace(network, known=None), known[network.pinned], sided=True
    )
    # Setting the known coordinates strains the points, and a robust fit would take that for outliers.
    return rough_fit(network, onto_known(points, known)), noise, doubts


def _positive(network: Network) -> Network:
    distances = network.measured.distances
    return network.with_distances(np.maximum(distances, 0.0)) if distances.min() < 0 else network


def _suspected_offset(problem: Problem) -> float:
    """A guess at an offset that dwarfs the distances, or 0 if the readings do not look so."""
    if not len(problem.pairs) or problem.lower is not None:
        return 0.0
    distances = problem.distances if problem.readings is None else problem.readings.medians()
    shortest, longest = np.quantile(thinned(distances), _ENDS)
    return (
        float(shortest - _SHORTEST * (longest - shortest)) if _ALIKE * longest < shortest < longest else 0.0
    )


def _shifted(problem: Problem, shift: float) -> Problem:
    measured = dataclasses.replace(problem._pair_list, distances=problem.distances - shift)
    readings = problem.readings and dataclasses.replace(
        problem.readings, values=problem.readings.values - shift
    )
    return dataclasses.replace(problem, _measured=measured, readings=readings)
