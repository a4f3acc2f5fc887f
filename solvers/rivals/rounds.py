"""The rounds of Piovesan & Erseghe's program, which differ from those of `consensus.py` in three ways.

A link constrains both the node's point and its copy of the neighbour's, each to the plain mean of the two
ends' messages. Copies of anchors are exact. And a node's own problem is solved by Newton's method.
The program states the constraints on x − y and x + y, which is the same but for a factor 2 in the penalty.
"""

import functools
from collections.abc import Callable

import numpy as np

from edmbench.arrays import Bools, Floats, Ints
from edmbench.compiled import kernel

from .network import Links

NEWTON_STEPS = 3
#: A node whose step raised its cost stays where it was, and tries this share of the step next.
RETREAT = 0.25


class Rounds:
    """The link from i to j carries a copy y of xj, and the agreed values and multipliers of xi and of y."""

    def __init__(self, links: Links, points: Floats, movable: Bools) -> None:
        self.points, self._links, self._movable = points.copy(), links, movable
        self._owners = np.repeat(np.arange(len(points)), links.degrees)
        self._reverse = np.argsort(links.ends, kind="stable")
        self._exact = ~movable[links.ends]
        self.copies = points[links.ends]
        #: The agreed value of a link's copy is that of its reverse link's point.
        self._agreed = points[self._owners]
        self._multipliers = np.zeros((2, *self.copies.shape))

    def minimise_locally(self, penalties: Floats, convex: Bools) -> None:
        """Each node lowers Σ w/2·misfit(‖x − y‖)² + c(‖x − a‖² + ‖y − b‖²) in its point x and copies y."""
        links, own = self._links, np.repeat(penalties, self._links.degrees)
        # The best y lies on the line through b and x, which leaves the misfit of ‖x − b‖ with less weight.
        yields = np.where(self._exact, 0.0, links.weights / (links.weights + 2 * own))
        stiffness = links.weights * (1 - yields) / (2 * own)
        centres = self.copies
        targets = _aim(
            self._agreed, self._multipliers, penalties, links.starts, self._reverse, self._exact, centres
        )

        def model(points: Floats) -> tuple[Floats, Floats, Floats]:
            return _model_kernel(points.shape[1])(
                points, targets, centres, links.starts, links.distances, stiffness, convex
            )

        costs, gradients, hessians = model(self.points)
        shares = (self._movable & (links.degrees > 0)).astype(float)
        for _ in range(NEWTON_STEPS):
            trial = self.points - shares[:, None] * np.linalg.solve(hessians, gradients[..., None])[..., 0]
            found = model(trial)
            lower = found[0] <= costs
            for kept, new in zip((self.points, costs, gradients, hessians), (trial, *found), strict=True):
                kept[lower] = new[lower]
            shares[~lower] *= RETREAT
        _draw_copies(self.points, centres, links.starts, links.distances, yields, convex)

    def exchange(self, penalties: Floats) -> tuple[Floats, Floats]:
        """Update agreed values and multipliers.

        Gives for each node the largest error in a coordinate of x ± y, and the highest penalty near it.
        """
        links = self._links
        state = self.points, self.copies, self._agreed, self._multipliers
        return _exchange(state, penalties, links.starts, links.ends, self._reverse)


@kernel
def _aim(
    agreed: Floats,
    multipliers: Floats,
    penalties: Floats,
    starts: Ints,
    reverse: Ints,
    exact: Bools,
    centres: Floats,
) -> Floats:
    """Write each link's b into `centres`, unless it is an anchor's place. Gives each node's mean a."""
    targets = np.zeros((len(penalties), agreed.shape[1]))
    for i in range(len(penalties)):
        for e in range(starts[i], starts[i + 1]):
            for axis in range(agreed.shape[1]):
                target = agreed[e, axis] - multipliers[0, e, axis] / penalties[i]
                targets[i, axis] += target / (starts[i + 1] - starts[i])
                if not exact[e]:
                    centres[e, axis] = agreed[reverse[e], axis] - multipliers[1, e, axis] / penalties[i]
    return targets


@functools.cache
def _model_kernel(dim: int) -> Callable[..., tuple[Floats, Floats, Floats]]:
    """Each node's cost over 2c, its gradient, and its Hessian less any negative curvature of a link."""

    @kernel
    def model(
        points: Floats,
        targets: Floats,
        centres: Floats,
        starts: Ints,
        distances: Floats,
        stiffness: Floats,
        convex: Bools,
    ) -> tuple[Floats, Floats, Floats]:
        n, step = len(points), np.empty(dim)
        costs, gradients, hessians = np.zeros(n), np.zeros((n, dim)), np.zeros((n, dim, dim))
        for i in range(n):
            degree = max(starts[i + 1] - starts[i], 1)
            cost, isotropic = 0.0, float(degree)
            for axis in range(dim):
                gradients[i, axis] = degree * (points[i, axis] - targets[i, axis])
                cost += gradients[i, axis] ** 2 / degree
            for e in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
                squared = 1e-300
                for axis in range(dim):
                    step[axis] = points[i, axis] - centres[e, axis]
                    squared += step[axis] * step[axis]
                strain = 1 - distances[e] / np.sqrt(squared)
                weight = 0.0 if convex[i] and strain < 0 else stiffness[e]
                cost += weight * strain * (strain * squared)
                isotropic += weight * max(strain, 0.0)
                along = weight * min(1 - strain, 1.0) / squared
                for axis in range(dim):
                    gradients[i, axis] += weight * strain * step[axis]
                    for other in range(dim):
                        hessians[i, axis, other] += along * step[axis] * step[other]
            costs[i] = cost / 2
            for axis in range(dim):
                hessians[i, axis, axis] += isotropic
        return costs, gradients, hessians

    return model


@kernel
def _draw_copies(
    points: Floats, centres: Floats, starts: Ints, distances: Floats, yields: Floats, convex: Bools
) -> None:
    """Move each b to the best copy y."""
    for i in range(len(points)):
        for e in range(starts[i], starts[i + 1]):
            squared = 1e-300
            for axis in range(points.shape[1]):
                squared += (points[i, axis] - centres[e, axis]) ** 2
            strain = 1 - distances[e] / np.sqrt(squared)
            if strain > 0 or not convex[i]:
                for axis in range(points.shape[1]):
                    centres[e, axis] += yields[e] * strain * (points[i, axis] - centres[e, axis])


@kernel
def _exchange(
    state: tuple[Floats, Floats, Floats, Floats], penalties: Floats, starts: Ints, ends: Ints, reverse: Ints
) -> tuple[Floats, Floats]:
    points, copies, agreed, multipliers = state
    gaps, highest_nearby = np.zeros(len(points)), penalties.copy()
    for i in range(len(points)):
        for e in range(starts[i], starts[i + 1]):
            j, back = ends[e], reverse[e]
            highest_nearby[i] = max(highest_nearby[i], penalties[j])
            for axis in range(points.shape[1]):
                own = points[i, axis] + multipliers[0, e, axis] / penalties[i]
                agreed[e, axis] = (own + copies[back, axis] + multipliers[1, back, axis] / penalties[j]) / 2
    for i in range(len(points)):
        for e in range(starts[i], starts[i + 1]):
            for axis in range(points.shape[1]):
                own, copied = points[i, axis] - agreed[e, axis], copies[e, axis] - agreed[reverse[e], axis]
                multipliers[0, e, axis] += penalties[i] * own
                multipliers[1, e, axis] += penalties[i] * copied
                gaps[i] = max(gaps[i], abs(own) + abs(copied))
    return gaps, highest_nearby
