"""Cliques of the measured pairs for EVEDM and SFSDP, and the largest body that they hold together."""

import itertools
from collections.abc import Iterator

import numpy as np
import scipy.sparse

from edmbench import Problem
from edmbench.arrays import Bools, Floats, Ints
from edmbench.compiled import kernel

from ..blocks.scaling import classical_scaling

#: A point that lies in this many cliques starts no more. In a dense network that saves nearly all the work.
ENOUGH_CLIQUES = 30
#: The default of the authors' program, ExpVecEDM 1.0.
LARGEST_CLIQUE = 50
#: A simplex is flat if its least extent is below this share of its greatest; exactly flat data gives 1e-8.
FLAT = 1e-4
#: If this many cliques are flat, the data is taken to be.
MAX_SIMPLICES = 10_000


def covering_cliques(problem: Problem, squared: Floats) -> list[Ints]:
    """The anchors, and a maximal clique grown from each pair that none holds yet. NaN is not measured."""
    cliques = [problem.anchor_indices] if len(problem.anchor_indices) > 1 else []
    covered, counts = np.isnan(squared) | np.eye(problem.n, dtype=bool), np.zeros(problem.n, dtype=int)
    for i in range(problem.n):
        while counts[i] < ENOUGH_CLIQUES and len(open_ends := np.flatnonzero(~covered[i])):
            j = open_ends[squared[i, open_ends].argmin()]
            # Taking near points first gives a compact clique, and so a large one.
            reach = np.maximum(squared[i], squared[j])
            reach[[i, j]] = -1.0
            nearest = np.argsort(reach, kind="stable")[: np.count_nonzero(~np.isnan(reach))]
            clique = _grow(squared, nearest, problem.n)
            covered[np.ix_(clique, clique)] = True
            counts[clique] += 1
            cliques.append(clique)
    return cliques


def numbered_cliques(squared: Floats, usable: Bools, dim: int) -> list[Ints]:
    """The program's rule: each point gathers the highest-numbered others, up to LARGEST_CLIQUE in all.

    Repeats are dropped, and so are cliques too small to say anything of the face.
    """
    found: dict[bytes, Ints] = {}
    for i in np.flatnonzero(usable):
        neighbours = np.flatnonzero((squared[i] >= 0) & usable)[::-1]
        clique = np.sort(_grow(squared, np.append(i, neighbours[neighbours != i]), LARGEST_CLIQUE))
        if len(clique) > dim + 1:
            found[clique.tobytes()] = clique
    return list(found.values())


@kernel
def _grow(squared: Floats, candidates: Ints, largest: int) -> Ints:
    """Each candidate in turn joins if its distances to all members are known."""
    members, size = candidates.copy(), 0
    for candidate in candidates:
        known = 0
        while known < size and squared[candidate, members[known]] >= 0:
            known += 1
        if known == size:
            members[size] = candidate
            size += 1
            if size == largest:
                break
    return members[:size]


def first_simplex(squared: Floats, dim: int) -> tuple[Ints, Floats] | None:
    """The first dim + 1 points whose distances are all measured and span the space, and places for them."""

    def extended(members: list[int], candidates: Ints) -> Iterator[list[int]]:
        if len(members) > dim:
            yield members
            return
        for place, point in enumerate(candidates):
            later = candidates[place + 1 :]
            yield from extended([*members, point], later[squared[point, later] > 0])

    for members in itertools.islice(extended([], np.arange(len(squared))), MAX_SIMPLICES):
        points = classical_scaling(squared[np.ix_(members, members)], dim)
        if np.linalg.matrix_rank(points, rtol=FLAT) == dim:
            return np.array(members), points
    return None


def largest_body(n: int, cliques: list[Ints], dim: int) -> Bools:
    """The most points that one clique reaches by taking in each other that has dim + 1 points in the body."""
    sizes = np.array([len(clique) for clique in cliques])
    members = scipy.sparse.csr_array(
        (np.ones(sizes.sum()), np.concatenate(cliques), np.append(0, np.cumsum(sizes))), (len(cliques), n)
    )
    best, untried = np.zeros(n, dtype=bool), np.ones(len(cliques), dtype=bool)
    for first in np.argsort(-sizes, kind="stable"):
        if not untried[first] or (best.any() and sizes[first] < dim + 2):
            continue
        joined, count = np.arange(len(cliques)) == first, 0
        while joined.sum() > count:
            body, count = joined @ members > 0, joined.sum()
            joined |= members @ body > dim
        untried &= ~joined
        best = body if body.sum() > best.sum() else best
    return best
