"""Compiled loops on the stress Σ w·r², where r is how far a pair's length lies outside [lower, upper].

Entry (s, i) of a table belongs to the points i and i + s + 1, modulo n, and the points have one row for
each axis. So every inner loop runs over neighbours in memory and vectorises, in any dimension.
"""

import numpy as np

from edmbench.arrays import Floats, Ints
from edmbench.compiled import kernel

#: Keeps coincident points from dividing by zero, and is lost beside any other squared length.
_TINY = 1e-300
#: The spectral steps do not descend each time, so progress is judged over this many.
_PATIENCE = 6
#: Longer spectral steps, in multiples of the Guttman step, come from flat directions and overshoot.
_LONGEST_STEP = 1000.0
#: A lone point takes enough steps to tell one of its minima from another. Each is this multiple of
#: Guttman's step, which descends up to 2.
_LONE_STEPS, _OVERSHOOT = 7, 1.5


@kernel
def cells(pairs: Ints, places: Ints) -> Ints:
    """Where each pair stands in a flattened table, once point i has become point `places[i]`."""
    n, found = len(places), np.empty(len(pairs), dtype=np.int64)
    for k in range(len(pairs)):
        i, j = places[pairs[k, 0]], places[pairs[k, 1]]
        first, apart = min(i, j), abs(i - j)
        found[k] = (apart - 1) * n + first if 2 * apart <= n else (n - apart - 1) * n + first + apart
    return found


@kernel
def _measure(points: Floats, apart: int, gaps: Floats, squares: Floats) -> None:
    """For each point, the vector from the point `apart` further on, and its squared length."""
    dim, n = points.shape
    ahead, rest = np.uint64(apart), np.uint64(n - apart)
    for i in range(n):
        squares[i] = _TINY
    for axis in range(dim):
        for k in range(rest):
            gaps[axis, k] = points[axis, k] - points[axis, k + ahead]
        for k in range(ahead):
            gaps[axis, k + rest] = points[axis, k + rest] - points[axis, k]
        for i in range(n):
            squares[i] += gaps[axis, i] ** 2


@kernel
def _spread(totals: Floats, apart: int, gaps: Floats, pulls: Floats) -> None:
    """Add pull × gap to each pair's first point, and take it from its second."""
    dim, n = totals.shape
    ahead, rest = np.uint64(apart), np.uint64(n - apart)
    for axis in range(dim):
        for i in range(n):
            totals[axis, i] += pulls[i] * gaps[axis, i]
        for k in range(rest):
            totals[axis, k + ahead] -= pulls[k] * gaps[axis, k]
        for k in range(ahead):
            totals[axis, k] -= pulls[k + rest] * gaps[axis, k + rest]


@kernel
def stress_and_gradient(
    state: Floats, dim: int, lower: Floats, upper: Floats, weights: Floats, gradient: Floats
) -> float:
    """The stress, with half its gradient filled in.

    The first `dim` rows of `state` are the points. A further row holds delays, which add to their lengths.
    """
    n, points, delayed = state.shape[1], state[:dim], len(state) > dim
    gaps, pulls, added, misfits = np.empty((dim, n)), np.empty(n), np.zeros(n), np.empty(n)
    gradient.fill(0.0)
    stress = 0.0
    for s in range(len(lower)):
        _measure(points, s + 1, gaps, pulls)
        if delayed:
            for i in range(n):
                added[i] = state[dim, i] + state[dim, (i + s + 1) % n]
        for i in range(n):
            length = np.sqrt(pulls[i])
            misfit = length + added[i] - min(max(length + added[i], lower[s, i]), upper[s, i])
            misfits[i] = weights[s, i] * misfit
            stress += misfits[i] * misfit
            pulls[i] = misfits[i] / length
        _spread(gradient[:dim], s + 1, gaps, pulls)
        if delayed:
            for i in range(n):
                gradient[dim, i] += misfits[i]
                gradient[dim, (i + s + 1) % n] += misfits[i]
    return stress


@kernel
def descend(
    state: Floats,
    dim: int,
    lower: Floats,
    upper: Floats,
    weights: Floats,
    degrees: Floats,
    delays_are_equal: bool,
    tolerance: float,
    max_steps: int,
) -> tuple[Floats, float, bool]:
    """A local minimum, by spectral gradient steps (Glunt, Hayden & Raydan 1993).

    Returns its state and stress, and whether progress fell below `tolerance` within `max_steps`.
    """
    rows, n = state.shape
    trial, gradient, previous = state.copy(), np.zeros((rows, n)), np.empty((rows, n))
    best, earlier, step = np.inf, np.inf, 0.5
    for count in range(max_steps):
        gradient, previous = previous, gradient
        for row in range(rows):
            for i in range(n):
                trial[row, i] -= step * previous[row, i] / degrees[i]
        stress = stress_and_gradient(trial, dim, lower, upper, weights, gradient)
        if delays_are_equal:
            mean = gradient[dim].sum() / degrees.sum()
            for i in range(n):
                gradient[dim, i] = mean * degrees[i]
        # The short step of Barzilai & Borwein, ⟨s, y⟩/⟨y, y⟩, in the metric of the degrees.
        along, size = 0.0, _TINY
        for row in range(rows):
            for i in range(n):
                change = previous[row, i] - gradient[row, i]
                along += previous[row, i] * change / degrees[i]
                size += change * change / degrees[i]
        if count:
            step = min(step * along / size if along > 0 else 2 * step, _LONGEST_STEP)
        if stress < best:
            state, best = trial.copy(), stress
        if count % _PATIENCE == 0:
            if count and max(earlier, stress) - best <= tolerance * best + _TINY:
                return state, best, True
            earlier = best
    return state, best, False


@kernel
def anneal(points: Floats, lower: Floats, upper: Floats, weights: Floats, rates: Floats, turns: Ints) -> None:
    """Stochastic descent after Zheng, Pawar & Goodman (2019), Algorithm 1, a row of pairs at a time.

    In each sweep the rows take `turns`, and a pair corrects rate × weight of its misfit, or all of it.
    """
    gaps, pulls = np.empty_like(points), np.empty(points.shape[1])
    for sweep in range(len(rates)):
        for s in turns[sweep]:
            _measure(points, s + 1, gaps, pulls)
            for i in range(len(pulls)):
                length = np.sqrt(pulls[i])
                misfit = length - min(max(length, lower[s, i]), upper[s, i])
                pulls[i] = -min(rates[sweep] * weights[s, i], 1.0) * misfit / (2 * length)
            _spread(points, s + 1, gaps, pulls)


@kernel
def relocate(points: Floats, lower: Floats, upper: Floats, weights: Floats, jumps: Floats) -> None:
    """Each point in turn descends alone from each of its `jumps`, and keeps the best place it meets."""
    dim, n = points.shape
    others, held = np.empty((n, dim)), np.empty((n, 3))
    place, gradient = np.empty(dim), np.empty(dim)
    for i in range(n):
        count = 0
        for s in range(len(lower)):
            behind = (i - s - 1) % n
            for column, other in ((i, (i + s + 1) % n), (behind, behind)):
                if weights[s, column] > 0:
                    for axis in range(dim):
                        others[count, axis] = points[axis, other]
                    held[count, 0], held[count, 1] = lower[s, column], upper[s, column]
                    held[count, 2] = weights[s, column]
                    count += 1
        home, least, degree = points[:, i].copy(), np.inf, held[:count, 2].sum()
        for jump in jumps[i]:
            for axis in range(dim):
                place[axis] = home[axis] + jump[axis]
            for _ in range(_LONE_STEPS):
                stress = _lone_stress(place, others[:count], held, gradient)
                if stress < least:
                    least = stress
                    for axis in range(dim):
                        points[axis, i] = place[axis]
                for axis in range(dim):
                    place[axis] -= _OVERSHOOT * gradient[axis] / degree


@kernel
def _lone_stress(place: Floats, others: Floats, held: Floats, gradient: Floats) -> float:
    """One point's stress, and half its gradient. A row of `held` is a pair's lower, upper and weight."""
    stress = 0.0
    gradient.fill(0.0)
    for k in range(len(others)):
        square = _TINY
        for axis in range(len(place)):
            square += (place[axis] - others[k, axis]) ** 2
        length = np.sqrt(square)
        misfit = length - min(max(length, held[k, 0]), held[k, 1])
        stress += held[k, 2] * misfit * misfit
        for axis in range(len(place)):
            gradient[axis] += held[k, 2] * misfit / length * (place[axis] - others[k, axis])
    return stress
