"""Weighted least squares on lengths: every fit of `mle` relaxes a set of springs."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from edmbench.arrays import Bools, Floats, Ints
from edmbench.compiled import kernel

from .descent import descend
from .network import point_totals
from .threads import in_parallel, parts

#: A root mean square misfit below this, in units of the median distance, is round-off.
_EXACT = 1e-13


class Springs(NamedTuple):
    """Each pair costs stiffness·(its length's distance from [shortest, longest])²/2."""

    pairs: Ints
    stiffness: Floats
    shortest: Floats
    longest: Floats


class Relaxed(NamedTuple):
    points: Floats
    #: The fall in the springs' energy.
    released: float
    #: Whether it stopped before its limit of steps.
    finished: bool


def energy(springs: Sequence[Springs], points: Floats) -> tuple[float, Floats]:
    """The springs' total cost and its gradient."""
    cost, gradient = _energy_of(springs, points.shape[1])(points.ravel())
    return cost, gradient.reshape(points.shape)


def relax(
    springs: Sequence[Springs],
    points: Floats,
    pinned: Bools,
    *,
    steps: int,
    tolerance: float = 1e-4,
    coarse: Callable[[Floats], Floats] | None = None,
    squeeze: Floats | None = None,
) -> Relaxed:
    """Take at most `steps` steps downhill. `pinned` marks whole points, or single coordinates.

    It stops once two steps running each release less than `tolerance` of the energy. The first group of
    springs sets the preconditioner, to which `coarse` adds the motions that take in many points. `squeeze`
    ties each axis to zero, by this share of the stiffness with which a point is held.
    """
    n, dim = points.shape
    held = point_totals(springs[0].pairs, springs[0].stiffness, n)[:, None] / dim
    stiffness = held * (1 if squeeze is None else 1 + squeeze)
    mobility = np.divide(1, stiffness, out=np.zeros((n, dim)), where=~pinned.reshape(n, -1) & (held > 0))
    objective = _energy_of(springs, dim)
    if squeeze is not None:
        objective = _tethered(objective, (held * squeeze).ravel())
    exact = _EXACT**2 * dim * held.sum() / 4
    found, released, finished = descend(
        objective, points.ravel(), mobility.ravel(), coarse, steps=steps, tolerance=tolerance, enough=exact
    )
    return Relaxed(found.reshape(n, dim), released, finished)


Objective = Callable[[Floats], tuple[float, Floats]]


def _energy_of(springs: Sequence[Springs], dim: int) -> Objective:
    """Raveled points ↦ cost and gradient. Each part of the pairs has a gradient of its own to add to."""
    axes, count = (0,) * dim, len(parts(len(springs[0].pairs)))
    groups = [group for group in springs if group.stiffness.any()]

    def of_groups(points: Floats, groups: Sequence[Sequence[np.ndarray]] = groups) -> tuple[float, Floats]:
        cost, gradient = 0.0, np.zeros(len(points))
        for pairs, stiffness, shortest, longest in groups:
            cost += _add_forces(points, pairs, stiffness, shortest, longest, gradient, axes)
        return cost, gradient

    if count == 1:
        return of_groups
    shares = [
        [[column[parts(len(group.pairs), count)[part]] for column in group] for group in groups]
        for part in range(count)
    ]

    def of_shares(points: Floats) -> tuple[float, Floats]:
        costs, gradients = zip(*in_parallel(lambda share: of_groups(points, share), shares), strict=True)
        for other in gradients[1:]:
            np.add(gradients[0], other, out=gradients[0])
        return sum(costs), gradients[0]

    return of_shares


def _tethered(objective: Objective, stiffness: Floats) -> Objective:
    def total(points: Floats) -> tuple[float, Floats]:
        (cost, gradient), pull = objective(points), stiffness * points
        return cost + float(pull @ points) / 2, gradient + pull

    return total


@kernel
def _add_forces(
    points: Floats,
    pairs: Ints,
    stiffness: Floats,
    shortest: Floats,
    longest: Floats,
    gradient: Floats,
    axes: tuple[int, ...],
) -> float:
    """A tuple's length is part of its type, so `axes` has this compiled for one dimension and unrolled."""
    dim = len(axes)
    cost = 0.0
    for k in range(len(pairs)):
        i, j = np.uint64(pairs[k, 0] * dim), np.uint64(pairs[k, 1] * dim)
        squared = 1e-200  # Coincident points pull on each other with no force.
        for axis in range(dim):
            squared += (points[i + np.uint64(axis)] - points[j + np.uint64(axis)]) ** 2
        length = np.sqrt(squared)
        misfit = length - min(max(length, shortest[k]), longest[k])
        cost += stiffness[k] * misfit * misfit
        tension = stiffness[k] * misfit / length
        for axis in range(dim):
            force = tension * (points[i + np.uint64(axis)] - points[j + np.uint64(axis)])
            gradient[i + np.uint64(axis)] += force
            gradient[j + np.uint64(axis)] -= force
    return cost / 2
