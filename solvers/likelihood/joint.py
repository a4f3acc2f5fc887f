"""Gauss–Newton steps in the points and the bias together.

A longer scale and a smaller layout almost cancel, as do many other pairs of changes. Steps in the one and the
other by turns would therefore creep.
"""

import dataclasses
from collections.abc import Sequence

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator, cg

from edmbench.arrays import Floats, Ints
from edmbench.bound import directions
from edmbench.geometry import pair_lengths

from .bias import Bias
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

    @classmethod
    def of(
        cls, network: Network, points: Floats, bias: Bias, groups: Sequence[tuple[Ints, Floats]]
    ) -> "System":
        """A row for each pair of the groups of (pairs, stiffness), the readings first; and the prior's."""
        free = ~network.held
        columns = bias.columns(network.pairs, pair_lengths(points, network.pairs))
        blocks = [[_rigidity(points, pairs, free), None] for pairs, _ in groups]
        blocks[0][1] = columns
        blocks.append([None, scipy.sparse.eye_array(columns.shape[1])])
        design = scipy.sparse.block_array(blocks, format="csr")
        roots = np.sqrt(np.concatenate([*(stiffness for _, stiffness in groups), bias.prior()[0]]))
        design.data *= np.repeat(roots, np.diff(design.indptr))
        shared = len(bias.terms - {"delays"})
        soft = np.zeros((design.shape[1], 1 + shared))
        soft[: points.size, 0] = ((points - points.mean(axis=0)) * free).ravel()
        soft[points.size : points.size + shared, 1:] = np.eye(shared)
        return cls(design, soft)

    def solve(self, misfits: Floats) -> Floats:
        design, transposed, soft = self.design, self.design.T, self.soft
        diagonal = np.bincount(design.indices, design.data**2, design.shape[1])
        # A coordinate that its pairs happen not to touch is still held as firmly as a typical one.
        diagonal = np.maximum(diagonal, 1e-2 * np.median(diagonal[diagonal > 0]))
        images = design @ soft
        balance = np.linalg.pinv(images.T @ images + _DAMPING * (soft.T * diagonal) @ soft, hermitian=True)
        shape = (len(diagonal), len(diagonal))
        normal = LinearOperator(
            shape, lambda x: transposed @ (design @ x) + _DAMPING * diagonal * x, dtype=float
        )
        rough = LinearOperator(shape, lambda x: x / diagonal + soft @ (balance @ (x @ soft)), dtype=float)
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
    shift = bias.columns(network.pairs, pair_lengths(points, network.pairs)) @ step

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


def _rigidity(points: Floats, pairs: Ints, free: np.ndarray) -> scipy.sparse.csr_array:
    """The derivative of the pairs' lengths by the raveled points, with zeros for the held coordinates."""
    dim = points.shape[1]
    slopes = directions(points, pairs)[:, None, :] * np.array([[1.0], [-1.0]]) * free[pairs]
    columns = pairs[:, :, None] * dim + np.arange(dim, dtype=pairs.dtype)
    starts = np.arange(0, slopes.size + 1, 2 * dim)
    return scipy.sparse.csr_array((slopes.ravel(), columns.ravel(), starts), shape=(len(pairs), points.size))
