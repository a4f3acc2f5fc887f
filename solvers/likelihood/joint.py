"""Gauss–Newton steps in the points and the bias together.

A longer scale and a smaller layout almost cancel, as do many other pairs of changes. Steps in the one and the
other by turns would therefore creep.
"""

import dataclasses
from collections.abc import Callable, Sequence

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator, cg

from edmbench.arrays import Bools, Floats, Ints
from edmbench.compiled import kernel
from edmbench.geometry import pair_lengths

from .bias import Bias
from .coarse import coarse_correction
from .network import Network
from .springs import Springs, energy

#: This share of a point's own stiffness holds it, so that motions which nothing resists stay small.
_DAMPING = 1e-7
_TOLERANCE = 1e-4
_MAX_ITERATIONS = 150
_MAX_HALVINGS = 10
#: One step changes the slope by at most this share, beyond which the linear model is no guide.
_SLOPE_STEP = 0.3


@dataclasses.dataclass(frozen=True)
class System:
    """Linear least squares in the raveled points followed by the coefficients: minimise |design·x − b|²."""

    design: scipy.sparse.csr_array
    #: (unknowns, few): the dilation and the shared terms, whose balance is struck exactly at each iteration.
    soft: Floats
    #: How many of the unknowns are coordinates, and the coarse level of the preconditioner for those.
    coordinates: int
    coarse: Callable[[Floats], Floats] | None

    @classmethod
    def of(
        cls, network: Network, points: Floats, bias: Bias, groups: Sequence[tuple[Ints, Floats]]
    ) -> "System":
        """A row for each pair of the groups of (pairs, stiffness), the readings first; and the prior's."""
        free, lengths = ~network.held, pair_lengths(points, network.pairs)
        coarse = coarse_correction(Springs(*groups[0], lengths, lengths), points, network.held)
        design = _design(
            points, free, groups, list(bias.derivatives(network.pairs, lengths)), bias.prior()[0]
        )
        shared = len(bias.terms - {"delays"})
        soft = np.zeros((design.shape[1], 1 + shared))
        soft[: points.size, 0] = ((points - points.mean(axis=0)) * free).ravel()
        soft[points.size : points.size + shared, 1:] = np.eye(shared)
        return cls(design, soft, points.size, coarse)

    def solve(self, misfits: Floats) -> Floats:
        design, transposed, soft = self.design, self.design.T, self.soft
        diagonal = _column_squares(design.indices, design.data, design.shape[1])
        # A coordinate that its pairs happen not to touch is still held as firmly as a typical one.
        diagonal = np.maximum(diagonal, 1e-2 * np.median(diagonal[diagonal > 0]))
        images = design @ soft
        balance = np.linalg.pinv(images.T @ images + _DAMPING * (soft.T * diagonal) @ soft, hermitian=True)
        shape = (len(diagonal), len(diagonal))
        normal = LinearOperator(
            shape, lambda x: transposed @ (design @ x) + _DAMPING * diagonal * x, dtype=float
        )

        def roughly(loads: Floats) -> Floats:
            answer = loads / diagonal + soft @ (balance @ (loads @ soft))
            if self.coarse is not None:
                answer[: self.coordinates] += self.coarse(loads[: self.coordinates])
            return answer

        rough = LinearOperator(shape, roughly, dtype=float)
        return cg(normal, transposed @ misfits, rtol=_TOLERANCE, maxiter=_MAX_ITERATIONS, M=rough)[0]


def joint_step(
    network: Network, points: Floats, bias: Bias, springs: Sequence[Springs]
) -> tuple[Floats, Floats, list[Springs], float]:
    """The moved points, the step of the coefficients, the springs after it and the energy released.

    The first of the `springs` are the readings', which alone feel the bias.
    """
    groups, misfits = [], []
    for number, (pairs, stiffness, shortest, longest) in enumerate(springs):
        lengths = pair_lengths(points, pairs)
        misfit = np.clip(lengths, shortest, longest) - lengths
        taut = np.flatnonzero(misfit) if number else slice(None)
        groups.append((pairs[taut], stiffness[taut]))
        misfits.append(misfit[taut] * np.sqrt(stiffness[taut]))
    hold, values = bias.prior()
    whole = System.of(network, points, bias, groups).solve(
        np.concatenate([*misfits, -np.sqrt(hold) * values])
    )
    move, step = whole[: points.size].reshape(points.shape), whole[points.size :]
    shift = bias.lengthening(network.pairs, pair_lengths(points, network.pairs), step)

    def after(share: float) -> tuple[float, list[Springs]]:
        targets = springs[0].shortest - share * shift
        shifted = [springs[0]._replace(shortest=targets, longest=targets), *springs[1:]]
        return energy(shifted, points + share * move)[0] + hold @ (values + share * step) ** 2 / 2, shifted

    before = after(0.0)[0]
    share = 1 / max(1.0, abs(bias.shared_steps(step)[1]) / (_SLOPE_STEP * bias.slope))
    for _ in range(_MAX_HALVINGS):
        cost, shifted = after(share)
        if cost < before:
            return points + share * move, share * step, shifted, before - cost
        share /= 2
    return points, 0 * step, list(springs), 0.0


def _design(
    points: Floats,
    free: Bools,
    groups: Sequence[tuple[Ints, Floats]],
    derivatives: Sequence[tuple[Ints | int, Floats]],
    hold: Floats,
) -> scipy.sparse.csr_array:
    """The rows of a group are equally wide, so they are written in place: this is a fit's largest array."""
    own = 2 * points.shape[1]
    counts = [*(len(pairs) for pairs, _ in groups), len(hold)]
    widths = [own + len(derivatives), *[own] * (len(groups) - 1), 1]
    sizes = np.multiply(counts, widths)
    kind = np.int32 if sizes.sum() < 2**31 else np.int64
    entries, columns = np.empty(sizes.sum()), np.empty(sizes.sum(), kind)
    blocks = [
        (entries[end - size : end].reshape(shape), columns[end - size : end].reshape(shape))
        for end, size, *shape in zip(np.cumsum(sizes), sizes, counts, widths, strict=True)
    ]
    for (pairs, stiffness), block in zip(groups, blocks, strict=False):
        _fill_rigidity(points, free, pairs, stiffness, *block)
    (values, places), roots = blocks[0], np.sqrt(groups[0][1])
    for slot, (numbers, reach) in enumerate(derivatives, start=own):
        values[:, slot], places[:, slot] = roots * reach, points.size + numbers
    values, places = blocks[-1]
    values[:, 0], places[:, 0] = np.sqrt(hold), points.size + np.arange(len(hold))
    starts = np.repeat(np.array([0, *widths], kind), [1, *counts]).cumsum(dtype=kind)
    return scipy.sparse.csr_array((entries, columns, starts), shape=(sum(counts), points.size + len(hold)))


@kernel
def _fill_rigidity(
    points: Floats, free: Bools, pairs: Ints, stiffness: Floats, values: Floats, places: Ints
) -> None:
    """√stiffness times the derivatives of a pair's length by its ends' coordinates, or 0 for a held one."""
    dim = points.shape[1]
    for k in range(len(pairs)):
        i, j, squared = np.uint64(pairs[k, 0]), np.uint64(pairs[k, 1]), 1e-200
        for axis in range(dim):
            squared += (points[i, axis] - points[j, axis]) ** 2
        factor = np.sqrt(stiffness[k] / squared)
        for axis in range(dim):
            slope = factor * (points[i, axis] - points[j, axis])
            values[k, axis], places[k, axis] = slope * free[i, axis], pairs[k, 0] * dim + axis
            values[k, dim + axis], places[k, dim + axis] = -slope * free[j, axis], pairs[k, 1] * dim + axis


@kernel
def _column_squares(columns: Ints, entries: Floats, width: int) -> Floats:
    squares = np.zeros(width)
    for k in range(len(entries)):
        squares[np.uint64(columns[k])] += entries[k] ** 2
    return squares
