"""Conjugate gradients on Σ w(‖xᵢ − xⱼ‖² − d²)² + Σ tether·x², a quartic whose line searches are exact."""

import numpy as np

from edmbench.arrays import Floats, Ints
from edmbench.compiled import kernel

#: Halvings of the interval that holds a line's minimum, which leave a millionth of it.
_BISECTIONS = 20


@kernel
def descend(
    points: Floats,
    pairs: Ints,
    squares: Floats,
    weights: Floats,
    tether: Floats,
    mobility: Floats,
    steps: int,
    tolerance: float,
    enough: float,
) -> int:
    """Move `points` downhill in place, and give the number of steps taken.

    `tether` and `mobility`, the diagonal preconditioner, have the points' shape. It stops early at a cost
    of `enough`, or at a step that gains less than `tolerance` of the cost.
    """
    dim, size = points.shape[1], points.size
    x, pull, ease = points.reshape(size), tether.reshape(size), mobility.reshape(size)
    gradient, previous, direction = np.zeros(size), np.zeros(size), np.zeros(size)
    misfits, last_norm = np.empty(len(pairs)), np.inf
    for step in range(steps):
        gradient, previous = previous, gradient
        cost = _cost_and_gradient(x, dim, pairs, squares, weights, pull, misfits, gradient)
        norm, overlap = 0.0, 0.0
        for k in range(size):
            norm += gradient[k] * ease[k] * gradient[k]
            overlap += gradient[k] * ease[k] * previous[k]
        if cost <= enough or not norm > 0:
            return step
        beta, last_norm = max((norm - overlap) / last_norm, 0.0), norm  # Polak & Ribière
        linear, tethered = 0.0, 0.0
        for k in range(size):
            direction[k] = beta * direction[k] - ease[k] * gradient[k]
            linear += gradient[k] * direction[k]
            tethered += pull[k] * direction[k] ** 2
        quadratic, cubic, quartic = _along(x, direction, dim, pairs, weights, misfits)
        length, gain = _line_minimum(linear, quadratic + tethered, cubic, quartic)
        for k in range(size):
            x[k] += length * direction[k]
        if gain <= tolerance * cost:
            return step + 1
    return steps


@kernel
def _cost_and_gradient(
    x: Floats,
    dim: int,
    pairs: Ints,
    squares: Floats,
    weights: Floats,
    pull: Floats,
    misfits: Floats,
    gradient: Floats,
) -> float:
    cost = 0.0
    for k in range(len(x)):
        cost += pull[k] * x[k] ** 2
        gradient[k] = 2 * pull[k] * x[k]
    for k in range(len(pairs)):
        # Unsigned indices spare numba its test for negative ones.
        i, j, misfit = np.uint64(pairs[k, 0] * dim), np.uint64(pairs[k, 1] * dim), -squares[k]
        for axis in range(np.uint64(dim)):
            misfit += (x[i + axis] - x[j + axis]) ** 2
        misfits[k] = misfit
        cost += weights[k] * misfit**2
        for axis in range(np.uint64(dim)):
            force = 4 * weights[k] * misfit * (x[i + axis] - x[j + axis])
            gradient[i + axis] += force
            gradient[j + axis] -= force
    return cost


@kernel
def _along(
    x: Floats, direction: Floats, dim: int, pairs: Ints, weights: Floats, misfits: Floats
) -> tuple[float, float, float]:
    """The pairs' coefficients of t², t³ and t⁴. Along the line each misfit is r + at + bt²."""
    quadratic, cubic, quartic = 0.0, 0.0, 0.0
    for k in range(len(pairs)):
        i, j, a, b = np.uint64(pairs[k, 0] * dim), np.uint64(pairs[k, 1] * dim), 0.0, 0.0
        for axis in range(np.uint64(dim)):
            move = direction[i + axis] - direction[j + axis]
            a += 2 * (x[i + axis] - x[j + axis]) * move
            b += move * move
        quadratic += weights[k] * (a * a + 2 * misfits[k] * b)
        cubic += weights[k] * 2 * a * b
        quartic += weights[k] * b * b
    return quadratic, cubic, quartic


@kernel
def _line_minimum(linear: float, quadratic: float, cubic: float, quartic: float) -> tuple[float, float]:
    """A t > 0 at a minimum of the polynomial with these coefficients, and the fall to it."""
    if not (linear < 0 and (quartic > 0 or quadratic > 0)):
        return 0.0, 0.0
    low, high = 0.0, -linear / quadratic if quadratic > 0 else np.inf
    high = min(high, (-linear / quartic) ** (1 / 3))
    while linear + high * (2 * quadratic + high * (3 * cubic + high * 4 * quartic)) < 0:
        low, high = high, 2 * high
    for _ in range(_BISECTIONS):
        t = (low + high) / 2
        if linear + t * (2 * quadratic + t * (3 * cubic + t * 4 * quartic)) < 0:
            low = t
        else:
            high = t
    t = (low + high) / 2
    return t, -t * (linear + t * (quadratic + t * (cubic + t * quartic)))
