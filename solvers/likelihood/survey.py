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
from .pooling import Pooled, with_columns
from .rescaling import refastened, rescaled, strains_its_anchors
from .search import MIRRORED, Doubt, search
from .selection import EXACT, FEW_SPARE, STATED_PRICE, Model, Selection
from .shifting import shifted, suspected_offset
from .sides import with_sides_reviewed

#: A search that was made under a wrong model is made again under the better one, at most this often.
_MAX_SEARCHES = 3
#: A layout is another one if its evidence is this much higher. The same one comes out within less.
_BETTER = 1.0
#: A reading that is this many spreads too long has made a detour. Its pair stays in the search to keep the
#: graph whole, with this weight, which is too slight to hold a fold in place.
_LATE, _FILLED_IN = 2.5, 0.02
#: With few spare pairs a huge offset is suspected only if the misfits are this share of the readings.
_HOPELESS = 0.1
#: Misfits of this share of the readings, even on the shortest pairs, are no noise but an offset's work.
_UNFIT = 0.3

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
    out_of_reach = (
        plain.selection.learnable and plain.network.has_scale and plain.found.noise.additive > _UNFIT
    )
    shift = suspected_offset(problem, out_of_reach=out_of_reach)
    if not shift or plain.network.spare < 1 or not plain.selection.may_take("offset"):
        return plain
    tolerated = EXACT if plain.selection.learnable else _HOPELESS
    if "offset" not in wishes and plain.found.noise.spread(1.0) < tolerated:
        return plain
    other = _surveyed(shifted(problem, shift), {**wishes, "offset": True}, rounds, shift)
    return max(plain, other, key=Survey.evidence)


def _surveyed(given: Problem, wishes: Mapping[str, bool], rounds: int, shift: float) -> Survey:
    # The median is a unit that no wild reading can upset.
    unit = float(np.median(np.abs(thinned(given.distances)))) if len(given.pairs) else None
    problem, frame = normalised(given, unit or None)
    pooled = Pooled.of(problem)
    network, numbers = network_of(pooled.problem)
    known = np.full((problem.n, problem.dim), np.nan)
    known[problem.anchor_indices] = problem.anchor_points
    known[problem.partial_indices] = problem.partial_points
    known = known[numbers]
    if len(problem.partial_indices):
        network = dataclasses.replace(network, known=~np.isnan(known))
    selection = Selection(network, wishes, rounds)
    found, doubts = _best_fit(selection, known, *_first_fit(selection, known))
    survey = Survey(selection, found, pooled, numbers, frame, shift, network.stated_spread, doubts)
    weighed = survey if pooled.own is None else _reweighed(survey, problem)
    if weighed is not survey and pooled.spikes is not None and given.sigma is not None:
        # The repeats share an error, so the stated errors of their means have misled the first fit.
        return _surveyed(with_columns(given, sigma=None), wishes, rounds, shift)
    return weighed


def _first_fit(selection: Selection, known: Floats) -> tuple[Fit, tuple[Doubt, ...]]:
    """That of the plainest model, or of one with a scale if the anchors cannot be reached without."""
    network = selection.network
    points, noise, doubts = _searched(network, known)
    found = selection.first(points, noise)
    if _may_lack_scale(selection, found):
        points, noise, bias, free_doubts = rescaled(_positive(network), known)
        if selection.evidence(scaled := selection.first(points, noise, bias)) > selection.evidence(found):
            return scaled, free_doubts
    return found, doubts


def _may_lack_scale(selection: Selection, found: Fit) -> bool:
    may_scale = selection.learnable and selection.may_take("scale")
    return may_scale and strains_its_anchors(found.bias.corrected(selection.network), found)


def _chosen(selection: Selection, known: Floats, start: Fit) -> Fit:
    """The fit of the best model. A sharper one may show a wrong scale that the first one's noise hid."""
    found = selection.best(start)
    if Model.of(found) == Model.of(start) or not _may_lack_scale(selection, found):
        return found
    points, bias = refastened(_positive(found.bias.corrected(selection.network)), found, known)
    scaled = selection.first(points, found.noise, bias)
    better = selection.evidence(scaled) > selection.evidence(found) + _BETTER
    return selection.best(scaled) if better else found


def _best_fit(
    selection: Selection, known: Floats, found: Fit, doubts: tuple[Doubt, ...]
) -> tuple[Fit, tuple[Doubt, ...]]:
    """Choose a model, and search again on the readings as it mends them, while that finds a better layout."""
    mended: frozenset[str] = frozenset()
    for _search in range(_MAX_SEARCHES):
        found = _chosen(selection, known, found)
        if found.bias.terms | ({found.noise.name} if found.noise.averaged else set()) <= mended:
            break
        points, _, doubts = _searched(_cleaned(selection.network, found), known)
        again = selection.first(points, found.noise, found.bias)
        if selection.evidence(again) < selection.evidence(found) + _BETTER:
            break
        # Detours never count as mended: a better layout shows more of them.
        found, mended = again, again.bias.terms
    return with_sides_reviewed(selection, found) if MIRRORED in doubts else found, doubts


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
    late = found.noise.in_spreads(lengths, measured.distances, measured.weights) > _LATE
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
