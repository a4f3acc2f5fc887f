"""Fitting the points to the noise and the noise to the points, by Fisher scoring.

Each round stands a spring in for each reading's likelihood, and relaxes the springs.
"""

import dataclasses
import logging

import numpy as np

from edmbench.arrays import Floats
from edmbench.geometry import pair_lengths
from edmbench.measurements import PairList

from .averaging import Cavities, Sites, undecided
from .bias import Bias
from .coarse import coarse_correction
from .delays import Delays
from .estimation import learned_noise, leverages
from .firmness import Firmness
from .joint import joint_step
from .laws import Normal
from .limits import apart_springs, bound_springs, breach_costs, range_springs
from .network import Network, in_chunks, thinned
from .noise import Noise, Verdict
from .springs import Springs, relax

#: However exact the data, the spread is first held above this share of the typical length. Otherwise the
#: slow parts of an unfinished fit would be taken for outliers, and never finished.
_CAUTION = 0.005
#: That floor then falls by this factor in a round whose springs came to rest, and by this in any other.
_QUICK_FALL, _SLOW_FALL = 30, 2
#: A fit has settled when a round moves the points by this share of their errors: a final one, and any other.
_FINAL, _PASSING = 0.03, 0.3
#: A round on a rigid network is dear, and this much leaves its error within half a percent of the least.
_FINAL_RIGID = 0.1
#: The softest motions cost next to nothing and carry much of the error, so the steps go this far beyond that.
_SOFT = 0.01
#: Points with more pairs than this for each coordinate find their place without the radio range.
_CROWDED = 30
#: The coarse level of the preconditioner serves for this many rounds.
_COARSE_ROUNDS = 4
_STEPS = 200

_log = logging.getLogger(__name__)


@dataclasses.dataclass(frozen=True)
class Fit:
    points: Floats
    #: That of the distances once the bias is taken off.
    noise: Noise
    rounds: int
    converged: bool
    bias: Bias = dataclasses.field(default_factory=Bias)
    #: How many unknowns the bias amounts to.
    spent: float = 0.0
    #: The springs that stand in for the readings, under a law that is averaged.
    sites: Sites | None = None
    #: The springs of the readings in the last round.
    springs: Springs | None = None
    #: The points of other models that were almost as likely, each with its probability.
    rivals: tuple[tuple[float, Floats], ...] = ()

    def verdict(self, network: Network) -> Verdict:
        """On each reading of a network that has the bias taken off, its bounds aside."""
        if self.sites is not None:
            return Cavities.of(network, self.points, self.bias, self.sites).verdict(self.noise)
        measured = network.measured
        return self.noise.judge(
            pair_lengths(self.points, network.pairs), measured.distances, measured.weights
        )

    def information(self, network: Network) -> Floats:
        """What each reading of such a network, were it no outlier, tells of its length."""
        if self.sites is not None:
            return Cavities.of(network, self.points, self.bias, self.sites).information(self.noise)
        return self.noise.information(pair_lengths(self.points, network.pairs), network.measured.weights)

    @property
    def plain(self) -> bool:
        """Whether it is plain least squares."""
        return isinstance(self.noise, Normal)


def fit(
    network: Network,
    points: Floats,
    noise: Noise | None,
    rounds: int,
    *,
    final: bool,
    bias: Bias | None = None,
    sites: Sites | None = None,
) -> Fit:
    """Alternate between the noise and the points, until a round moves them by far less than their errors.

    It keeps to the law of `noise` and the terms of `bias`. Only a `final` fit lets the spread fall to zero,
    and runs on until it is accurate.
    """
    bias = bias or Bias()
    unknowns, rigid = network.unknowns, network.is_rigid
    settled = (_FINAL_RIGID if rigid else _FINAL) if final else _PASSING
    # The only soft motion of a rigid network is that of the whole against its anchors, if it has any.
    slack = unknowns if rigid and not network.held.any() else np.sqrt(unknowns) * (1.0 if rigid else _SOFT)
    tolerance = settled**2 * slack / len(network.pairs)
    least, spent = _CAUTION * network.typical_length, float(len(bias.terms - {"delays"}))
    if noise is not None and noise.averaged and sites is None:
        points, sites = undecided(bias.corrected(network), points, noise, least)
    coarse, stride, last_move, last_released = None, 1.0, np.zeros(points.shape), np.inf
    for number in range(1, rounds + 1):
        if final:
            _log.info("fitting, round %d", number)
        own, corrected = None, bias.corrected(network)
        if noise is not None and sites is not None:
            own, learned, sites = _averaging_round(corrected, points, noise, least, bias, sites)
        else:
            own, learned = _scoring_round(corrected, points, noise, least, spent)
        noise = learned.floored(least)
        springs = [own, *bound_springs(corrected.measured, noise), *apart_springs(network, noise)]
        del corrected
        if final or network.degrees.mean() < _CROWDED * network.dim:
            springs += range_springs(network, points, noise)
        moved, released = points, 0.0
        if "delays" in bias.terms:
            bias, spent = _with_delay_spreads(network, points, bias, springs[0])
        if bias.terms:
            moved, step, springs, released = joint_step(network, points, bias, springs)
        if number % _COARSE_ROUNDS == 1:
            coarse = coarse_correction(springs[0], moved, network.held)
        relaxed = relax(springs, moved, network.held, steps=_STEPS, tolerance=tolerance, coarse=coarse)
        own = springs[0]
        del springs
        # Where the likelihood is far from quadratic the rounds swing to and fro; shorter strides end that.
        move, released = relaxed.points - points, released + relaxed.released
        if number > 2 and released > last_released / 2 and np.vdot(move, last_move) < 0:
            stride /= 2
        # The rounds on a rigid network close in at a steady rate, which tells what the next would release.
        steady = rigid and released < last_released < np.inf
        to_come = released**2 / last_released if steady else released
        points, last_move, last_released = points + stride * move, move, released
        bias = bias.moved(stride * step) if bias.terms else bias
        if final and learned.spread(1.0) < least:
            least, last_released = least / (_QUICK_FALL if relaxed.finished else _SLOW_FALL), np.inf
        elif 2 * stride**2 * to_come < settled**2 * unknowns:
            if not final or noise.spread(1.0) < (1 + _SOFT) * learned.spread(1.0):
                return Fit(points, noise, number, True, bias, spent, sites, own)
            least = 0.0
    assert noise is not None
    return Fit(points, noise, rounds, False, bias, spent, sites, own)


def _scoring_round(
    network: Network, points: Floats, known: Noise | None, least: float, spent: float
) -> tuple[Springs, Noise]:
    """The noise that the residuals show, and the springs under that noise held above `least`."""
    lengths = pair_lengths(points, network.pairs)
    leverage = leverages(network, lengths, known, spent)
    learned = learned_noise(network, lengths, leverage, known, spent)
    return scoring_springs(network.measured, lengths, learned.floored(least), leverage), learned


def _averaging_round(
    network: Network, points: Floats, known: Noise, least: float, bias: Bias, sites: Sites
) -> tuple[Springs, Noise, Sites]:
    """The same for a law that is averaged."""
    cavities = Cavities.of(network, points, bias, sites)
    learned = cavities.learned(known)
    sites = cavities.sites(learned.floored(least))
    targets = network.measured.distances + sites.excess
    return Springs(network.pairs, sites.stiffness, targets, targets), learned, sites


def _with_delay_spreads(network: Network, points: Floats, bias: Bias, springs: Springs) -> tuple[Bias, float]:
    """The bias with the spreads of its delays learned anew, and the unknowns that it amounts to."""
    lengths = pair_lengths(points, network.pairs)
    reach = bias.reach(lengths)
    firm = Firmness.of(network, points, springs.stiffness, reach).of_delays
    if bias.delays is None:
        pulls = network.totals(reach * springs.stiffness * (springs.shortest - lengths))
        delays = Delays.likeliest(pulls, firm, network.pinned)[0]
    else:
        delays = bias.delays.relearned(firm, network.pinned)
    return dataclasses.replace(bias, delays=delays), float(delays.determined(firm).sum()) + len(
        bias.terms
    ) - 1


def rough_fit(network: Network, points: Floats, noise: Noise | None = None) -> Floats:
    """Least squares, and then a loss near |misfit|. Neither gives up on a pair, so they close wide gaps."""
    measured = network.measured
    targets = network.plausible_distances()
    if noise is None:
        precision = np.ones(len(targets)) if measured.weights is None else measured.weights.copy()
    else:
        precision = noise.spread(np.maximum(targets, network.typical_length), measured.weights) ** -2
    coarse = None
    for number in range(3):
        stiffness = precision
        if number or noise is not None:
            targets = measured.distances.copy()
            squares = precision * (pair_lengths(points, network.pairs) - targets) ** 2
            stiffness = precision / np.sqrt(1 + squares / (4 * np.median(thinned(squares)) + 1e-30))
        springs = Springs(network.pairs, stiffness, targets, targets)
        coarse = coarse or coarse_correction(springs, points, network.held)
        points = relax([springs], points, network.held, steps=40, tolerance=1e-3, coarse=coarse).points
    return points


def polish(network: Network, points: Floats, noise: Noise, *, rounds: int, light: bool = False) -> Floats:
    """A few rounds under a given noise model, for a part of the network. A `light` one is a few steps."""
    # A large part that is left bent would miss its mark where two fronts of growth meet.
    wide = not light and network.n > 2000
    steps, tolerance = 6 if light else 20, 1e-5 if wide else 1e-3
    bounds = bound_springs(network.measured, noise)
    for _ in range(rounds if len(network.pairs) else 0):
        springs = scoring_springs(network.measured, pair_lengths(points, network.pairs), noise)
        coarse = coarse_correction(springs, points, network.pinned) if wide else None
        points = relax(
            [springs, *bounds], points, network.pinned, steps=steps, tolerance=tolerance, coarse=coarse
        ).points
    return points


def scoring_springs(
    measured: PairList, lengths: Floats, noise: Noise, leverage: Floats | None = None
) -> Springs:
    """The springs that pull as the likelihood does at these lengths."""
    stiffness, targets = np.empty(len(lengths)), np.empty(len(lengths))

    def fill(rows: slice, weights: Floats | None) -> None:
        absorbed = None if leverage is None else leverage[rows]
        verdict = noise.judge(lengths[rows], measured.distances[rows], weights, absorbed)
        stiffness[rows], targets[rows] = verdict.stiffness, lengths[rows] + verdict.score / verdict.stiffness

    in_chunks(measured, fill)
    return Springs(measured.pairs, stiffness, targets, targets)


def judged(measured: PairList, lengths: Floats, noise: Noise) -> tuple[Floats, Floats]:
    """Each pair's cost, its bounds included, and its probability of not being an outlier."""
    costs, inlier = np.empty(len(lengths)), np.empty(len(lengths))

    def fill(rows: slice, weights: Floats | None) -> None:
        costs[rows], inlier[rows], _, _ = noise.judge(lengths[rows], measured.distances[rows], weights)

    in_chunks(measured, fill)
    for wall in bound_springs(measured, noise):
        costs += breach_costs(wall, lengths)
    return costs, inlier
