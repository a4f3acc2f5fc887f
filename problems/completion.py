"""Exact distances of random pairs, barely more of them than there are unknowns."""

import dataclasses
from pathlib import Path

import numpy as np

from edmbench import EdmbenchError, Instance, Solution, option, register_problem
from edmbench.arrays import Floats
from edmbench.geometry import procrustes, with_columns

from .parts.structures import read_atoms, structure_file
from .parts.survey import Survey, first_connected, survey

#: A point is in place within this share of the points' root-mean-square distance from their centre.
TOLERANCE = 0.01
#: The shape is right if this share is in place. Not all can be: at nine pairs a point in 3-D, one point in
#: fifty has fewer than the four pairs that fix it.
RIGHT_SHAPE = 0.9
_ALIGNMENTS = 5


@dataclasses.dataclass(frozen=True, kw_only=True)
class Options:
    oversampling: float = option(2.0, "measured pairs for each unknown", above=0)
    source: str | None = option(None, "a molecule's PDB id or file; null: standard normal points")
    n: int = option(500, "points, unless they are a molecule's", at_least=2)
    dim: int = option(3, "their dimensions", at_least=1)


def _files(options: Options) -> list[Path]:
    return [] if options.source is None else [structure_file(options.source)]


@register_problem(files=_files)
def completion(rng: np.random.Generator, options: Options) -> Instance:
    """Exact distances of uniformly random pairs, at a given number of pairs for each unknown."""
    truth: Floats
    if options.source is None:
        truth, names = rng.standard_normal((options.n, options.dim)), None
    else:
        truth, names = read_atoms(structure_file(options.source))
    n, dim = truth.shape
    if n <= dim:
        raise EdmbenchError(f"{n} points do not span {dim} dimensions; raise n")
    unknowns = n * dim - dim * (dim + 1) // 2  # The distances leave the rigid motions free.
    sampling = Survey(noise=0.0, fraction=min(options.oversampling * unknowns / (n * (n - 1) // 2), 1.0))

    def recovery(solution: Solution) -> dict[str, float]:
        placed = share_in_place(solution.points, truth)
        return {"placed": placed, "success": float(placed >= RIGHT_SHAPE)}

    instance = first_connected(lambda: survey(rng, truth, sampling, labels=names))
    return dataclasses.replace(instance, extra_scores=recovery)


def share_in_place(points: Floats, truth: Floats) -> float:
    """After a rigid fit to the half of the points that fits best, so that stray points cannot spoil it."""
    columns, found = max(points.shape[1], truth.shape[1]), np.isfinite(points).all(axis=1)
    radius = np.sqrt(truth.var(axis=0).sum())
    points, target = with_columns(points[found], columns), with_columns(truth[found], columns)
    best = np.arange(len(points))
    for _ in range(_ALIGNMENTS):
        errors = np.linalg.norm(procrustes(points, target[best], on=best) - target, axis=1)
        best = np.argsort(errors)[: max(len(points) // 2, columns + 1)]
    return np.count_nonzero(errors <= TOLERANCE * radius) / len(truth)
