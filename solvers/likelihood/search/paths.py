"""Shortest paths over the network: from one point to all, and from every point to those near it."""

import numpy as np

from edmbench.arrays import Floats, Ints
from edmbench.compiled import kernel

from ..network import Network

#: Shortest paths seek out the pairs that noise has shortened most, so no step counts as less than this
#: share of the typical pair.
_SHORTEST_STEP = 0.25


def step_lengths(network: Network) -> Floats:
    measured = network.measured
    distances = np.maximum(measured.distances, _SHORTEST_STEP * network.typical_length)
    return distances if measured.lower is None else np.clip(distances, measured.lower, measured.upper) + 1e-9


@kernel
def paths_from(starts: Ints, neighbours: Ints, steps: Floats, source: int) -> Floats:
    """The length of the shortest path to each point. The graph is in compressed rows."""
    n = len(starts) - 1
    paths = np.full(n, np.inf)
    _settle(starts, neighbours, steps, source, n, paths, np.empty(n, np.int32), np.full(n, -1, np.int32))
    return paths


@kernel
def nearest_by_path(starts: Ints, neighbours: Ints, steps: Floats, count: int) -> tuple[Ints, Floats]:
    """Pairs of each point with the `count` others that are nearest along paths, and those paths' lengths."""
    n = len(starts) - 1
    pairs, lengths, found = np.empty((n * count, 2), np.int32), np.empty(n * count), 0
    paths, heap, places = np.full(n, np.inf), np.empty(n, np.int32), np.full(n, -1, np.int32)
    for source in range(n):
        waiting, settled = _settle(starts, neighbours, steps, source, count + 1, paths, heap, places)
        for point in heap[n - settled : n - 1]:
            pairs[found, 0], pairs[found, 1], lengths[found] = source, point, paths[point]
            found += 1
        for touched in (heap[:waiting], heap[n - settled :]):
            for point in touched:
                paths[point], places[point] = np.inf, -1
    return pairs[:found], lengths[:found]


@kernel
def _settle(
    starts: Ints,
    neighbours: Ints,
    steps: Floats,
    source: int,
    count: int,
    paths: Floats,
    heap: Ints,
    places: Ints,
) -> tuple[int, int]:
    """Dijkstra's method until `count` points are settled. Gives the numbers of waiting and settled points.

    The waiting ones form a binary heap at the front of `heap`, and the settled ones fill it from the back.
    """
    waiting, settled = 1, 0
    heap[0], paths[source] = source, 0.0
    while waiting and settled < count:
        point = heap[0]
        waiting, settled = waiting - 1, settled + 1
        last, place = heap[waiting], 0
        while 2 * place + 1 < waiting:
            child = 2 * place + 1
            if child + 1 < waiting and paths[heap[child + 1]] < paths[heap[child]]:
                child += 1
            if paths[heap[child]] >= paths[last]:
                break
            heap[place], places[heap[child]] = heap[child], place
            place = child
        heap[place], places[last] = last, place
        heap[len(heap) - settled] = point
        for slot in range(np.uint64(starts[point]), np.uint64(starts[point + 1])):
            other, length = neighbours[slot], paths[point] + steps[slot]
            if length < paths[other]:
                paths[other], place = length, places[other]
                if place < 0:
                    place, waiting = waiting, waiting + 1
                while place and paths[heap[(place - 1) // 2]] > length:
                    heap[place] = heap[(place - 1) // 2]
                    places[heap[place]], place = place, (place - 1) // 2
                heap[place], places[other] = other, place
    return waiting, settled
