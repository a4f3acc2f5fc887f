"""How far each point may be off: the inverse of the Fisher information about the points and the bias."""

import numpy as np
from scipy.linalg import lapack

from edmbench.arrays import Bools, Floats
from edmbench.bound import MAX_COORDINATES
from edmbench.geometry import pair_lengths

from .bias import Bias
from .coarse import coarse_correction
from .fitting import Fit
from .joint import System
from .limits import bound_springs
from .network import Network, free_motions
from .springs import Springs, relax

#: Simulated surveys behind the covariances of a large network; a standard error is then good to about 8%.
_SAMPLES = 80
#: Their noise is this share of the median distance, so slight that the fit responds linearly.
_SLIGHT = 1e-5
_STEPS, _TOLERANCE = 500, 1e-3
#: The stiffness that holds a motion which no pair resists, as a share of the median point's.
_SLACK = 1e-9


def covariances(network: Network, points: Floats, found: Fit, information: Floats, steady: Bools) -> Floats:
    """(n, dim, dim). Without anchors they are of the error left by a rigid fit to the `steady` points."""
    if network.held.all():
        return np.zeros((network.n, network.dim, network.dim))
    noise, bias = found.noise, found.bias
    for narrow_intervals in bound_springs(network.measured, noise)[:1]:
        information = information + narrow_intervals.stiffness
    # The error e in the answer's frame is e − motions·fit·e in that of the fit.
    motions = free_motions(points, network.held)
    fit = np.linalg.pinv(motions * np.repeat(steady | ~steady.any(), network.dim)[:, None])
    small = network.freedoms.sum() + len(bias.prior()[0]) <= MAX_COORDINATES
    return (_inverted if small else _sampled)(network, points, bias, information, motions, fit)


def _inverted(
    network: Network, points: Floats, bias: Bias, information: Floats, motions: Floats, fit: Floats
) -> Floats:
    design = System.of(network, points, bias, [(network.pairs, information)]).design
    free = np.flatnonzero(~network.held)
    design = design[:, np.append(free, np.arange(points.size, design.shape[1]))]
    matrix = (design.T @ design).toarray()
    typical = float(np.median(network.totals(information)[network.freedoms > 0])) or 1.0
    matrix[np.diag_indices_from(matrix)] += _SLACK * typical + 1e-12 * matrix.diagonal()
    if motions.size:
        matrix[: len(free), : len(free)] += (typical * motions[free]) @ motions[free].T
    # With F = RᵀR, the errors are R⁻¹ times independent standard normal numbers.
    root = lapack.dtrtri(lapack.dpotrf(matrix.T, overwrite_a=True)[0], overwrite_c=True)[0][: len(free)]
    if motions.size:
        root -= motions[free] @ (fit[:, free] @ root)
    blocks, slots = np.zeros((network.n, network.dim, network.dim)), np.cumsum(~network.held) - 1
    for point, (own, rows) in enumerate(zip(~network.held, slots.reshape(points.shape), strict=True)):
        blocks[point][np.ix_(own, own)] = root[rows[own]] @ root[rows[own]].T
    return blocks


def _sampled(
    network: Network, points: Floats, bias: Bias, information: Floats, motions: Floats, fit: Floats
) -> Floats:
    """The scatter of the fits to simulated surveys."""
    rng, slight = np.random.default_rng(0), _SLIGHT * np.sqrt(information.mean())
    lengths, information = pair_lengths(points, network.pairs), information + _SLACK * information.mean()
    springs = Springs(network.pairs, information, lengths, lengths)
    coarse = coarse_correction(springs, points, network.held)
    system = System.of(network, points, bias, [(network.pairs, information)]) if bias.terms else None
    blocks = np.zeros((network.n, network.dim, network.dim))
    for _ in range(_SAMPLES):
        draws = slight * rng.standard_normal(len(lengths) + len(bias.prior()[0]))
        start, targets = points, lengths + draws[: len(lengths)] / np.sqrt(information)
        if system is not None:
            move, step = np.split(system.solve(draws), [points.size])
            start = points + move.reshape(points.shape)
            targets -= bias.lengthening(network.pairs, lengths, step)
        survey = springs._replace(shortest=targets, longest=targets)
        tolerance = _TOLERANCE / len(lengths)
        moved = relax([survey], start, network.held, steps=_STEPS, tolerance=tolerance, coarse=coarse).points
        error = (moved - points).ravel() / slight
        error = (error - motions @ (fit @ error)).reshape(points.shape)
        blocks += error[:, :, None] * error[:, None, :]
    return blocks / _SAMPLES
