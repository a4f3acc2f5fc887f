"""Preconditioned L-BFGS (Nocedal 1980), in two passes over the coordinates for each step.

The two-loop recursion needs only inner products of the stored steps s and changes of gradient y, so it runs
on a small table of those. Each y is kept as its image z under the preconditioner.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from edmbench.arrays import Floats
from edmbench.compiled import kernel

from .threads import in_parallel, parts

Total = TypeVar("Total", float, Floats)

#: Steps remembered. More save few steps, and make each one dearer.
_MEMORY = 6
#: Armijo's rule: a step must gain this share of what its slope promises.
_SUFFICIENT = 1e-4
_BACKTRACKS = 20
#: Coordinates taken together, so that they stay in the cache while the memory streams past.
_BLOCK = 1024


def descend(
    objective: Callable[[Floats], tuple[float, Floats]],
    point: Floats,
    mobility: Floats,
    coarse: Callable[[Floats], Floats] | None,
    *,
    steps: int,
    tolerance: float,
    enough: float,
) -> tuple[Floats, float, bool]:
    """The last point, the fall in cost, and whether it stopped before its limit of `steps`.

    It stops at a cost of `enough`, or after two steps running that each gain less than `tolerance` of it.
    """
    cost, gradient = objective(point)
    memory = _Memory(gradient, mobility, coarse)
    first_cost, small_steps = cost, 0
    for _ in range(steps):
        if cost <= enough or small_steps == 2:
            return point, first_cost - cost, True
        move, slope = memory.direction()
        for _ in range(_BACKTRACKS):
            moved = point + move
            new_cost, gradient = objective(moved)
            if new_cost <= cost + _SUFFICIENT * slope:
                break
            shrink = max(0.1, slope / (2 * (cost + slope - new_cost)))  # The minimum of a parabola.
            move, slope = shrink * move, shrink * slope
        if not new_cost < cost:
            return point, first_cost - cost, True
        memory.record(move, gradient)
        small_steps = small_steps + 1 if cost - new_cost < tolerance * cost else 0
        point, cost = moved, new_cost
    return point, first_cost - cost, False


class _Memory:
    """The latest steps, under the preconditioner g ↦ mobility·g + coarse(g)."""

    def __init__(self, gradient: Floats, mobility: Floats, coarse: Callable[[Floats], Floats] | None) -> None:
        self._mobility, self._coarse, self._gradient = mobility, coarse, gradient
        self._downhill = mobility * gradient if coarse is None else mobility * gradient + coarse(gradient)
        self._parts = parts(len(gradient))
        #: s and z of each slot; their products with the y of each slot, and in the last column with g.
        self._vectors = np.zeros((2, _MEMORY, len(gradient)))
        self._products = np.zeros((2, _MEMORY, _MEMORY + 1))
        self._count = 0

    def direction(self) -> tuple[Floats, float]:
        """The next move, and the cost's slope along it."""
        scale, shares = _two_loops(self._products, self._count)
        move = np.empty(len(self._gradient))
        return move, self._summed(
            _combine, scale, self._downhill, shares, self._vectors, self._gradient, move
        )

    def record(self, move: Floats, gradient: Floats) -> None:
        slot = self._count % _MEMORY
        wide = gradient[:0] if self._coarse is None else self._coarse(gradient)
        self._products[:, :, slot :: _MEMORY - slot] = self._summed(
            _store, slot, move, gradient, self._gradient, self._mobility, wide, self._downhill, self._vectors
        )
        self._gradient, self._count = gradient, self._count + 1

    def _summed(self, one_pass: Callable[..., Total], *arguments: object) -> Total:
        if len(self._parts) == 1:
            return one_pass(0, len(self._gradient), *arguments)
        totals = in_parallel(lambda part: one_pass(part.start, part.stop, *arguments), self._parts)
        return sum(totals[1:], totals[0])


@kernel
def _two_loops(products: Floats, count: int) -> tuple[float, Floats]:
    """The move as a multiple of the preconditioned gradient, and a share of each s and each z."""
    shares = np.zeros((2, _MEMORY))
    # Newest first. A step along which the cost curves downward says nothing of the minimum.
    slots, used = np.empty(_MEMORY, np.int64), 0
    for age in range(min(count, _MEMORY)):
        slot = (count - 1 - age) % _MEMORY
        if products[0, slot, slot] > 0 and products[1, slot, slot] > 0:
            slots[used], used = slot, used + 1
    alpha = np.zeros(_MEMORY)
    scale = products[0, slots[0], slots[0]] / products[1, slots[0], slots[0]] if used else 0.5
    for a in range(used):
        i, along = slots[a], products[0, slots[a], _MEMORY]
        for b in range(a):
            along -= alpha[b] * products[0, i, slots[b]]
        alpha[a] = along / products[0, i, i]
        shares[1, i] = scale * alpha[a]
    for a in range(used - 1, -1, -1):
        i, along = slots[a], scale * products[1, slots[a], _MEMORY]
        for b in range(used):
            along -= shares[1, slots[b]] * products[1, slots[max(a, b)], slots[min(a, b)]]
            along -= shares[0, slots[b]] * products[0, slots[b], i]
        shares[0, i] = along / products[0, i, i] - alpha[a]
    return -scale, shares


@kernel
def _combine(
    first: int,
    last: int,
    scale: float,
    downhill: Floats,
    shares: Floats,
    vectors: Floats,
    gradient: Floats,
    move: Floats,
) -> float:
    """Fill `move` from `first` to `last`, and give that part of its product with the gradient."""
    slope = 0.0
    for k in range(np.uint64(first), np.uint64(last)):
        total = scale * downhill[k]
        for slot in range(_MEMORY):
            total += shares[0, slot] * vectors[0, slot, k] + shares[1, slot] * vectors[1, slot, k]
        move[k] = total
        slope += total * gradient[k]
    return slope


@kernel
def _store(
    first: int,
    last: int,
    slot: int,
    move: Floats,
    gradient: Floats,
    previous: Floats,
    mobility: Floats,
    wide: Floats,
    downhill: Floats,
    vectors: Floats,
) -> Floats:
    """Fill the slot and update `downhill`. Gives every vector's products with the new y and the new g."""
    products = np.zeros((2, _MEMORY, 2))
    for block in range(first, last, _BLOCK):
        start, stop = np.uint64(block), np.uint64(min(block + _BLOCK, last))
        for k in range(start, stop):
            new = mobility[k] * gradient[k] + (wide[k] if len(wide) else 0.0)
            vectors[0, slot, k], vectors[1, slot, k], downhill[k] = move[k], new - downhill[k], new
        for kind in range(2):
            for other in range(_MEMORY):
                with_change, with_gradient = 0.0, 0.0
                for k in range(start, stop):
                    with_change += vectors[kind, other, k] * (gradient[k] - previous[k])
                    with_gradient += vectors[kind, other, k] * gradient[k]
                products[kind, other, 0] += with_change
                products[kind, other, 1] += with_gradient
    return products
