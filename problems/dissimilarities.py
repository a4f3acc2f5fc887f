"""Dissimilarities that are not the distances of any points. They have no truth, and `stress` scores them.

The three real sets come from the R package smacof (Mair, Groenen & de Leeuw).
"""

import dataclasses
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist, pdist, squareform

from edmbench import Instance, Problem, data, option, register_problem

from .parts.datafiles import read_r_matrix

#: Wish's similarities are subtracted from this.
WISH_CEILING = 7.0
#: The individuals of a species that are expected where it thrives most: the median over the species.
_PEAK_ABUNDANCE = 30.0


@dataclasses.dataclass(frozen=True, kw_only=True)
class Options:
    dim: int = option(2, "dimensions", at_least=1)


def _file(name: str) -> Path:
    return data.locate(f"classic/{name}.rda")


@register_problem(files=lambda options: [_file("morse")])
def morse(rng: np.random.Generator, options: Options) -> Instance:
    """How seldom listeners confused each pair of 36 Morse signals (Rothkopf 1957)."""
    matrix, labels = read_r_matrix(_file("morse"))
    return Instance(Problem.from_matrix(matrix, options.dim, labels=labels))


@register_problem(files=lambda options: [_file("kinshipdelta")])
def kinship(rng: np.random.Generator, options: Options) -> Instance:
    """How often students sorted each pair of 15 kinship terms apart (Rosenberg & Kim 1975)."""
    matrix, labels = read_r_matrix(_file("kinshipdelta"))
    return Instance(Problem.from_matrix(matrix, options.dim, labels=labels))


@register_problem(files=lambda options: [_file("wish")])
def wish(rng: np.random.Generator, options: Options) -> Instance:
    """Ratings of how alike 12 countries are (Wish 1971): the distance is 7 less the similarity."""
    similarities, labels = read_r_matrix(_file("wish"))
    matrix = WISH_CEILING - similarities
    np.fill_diagonal(matrix, 0)
    return Instance(Problem.from_matrix(matrix, options.dim, labels=labels))


@dataclasses.dataclass(frozen=True, kw_only=True)
class Tree(Options):
    n: int = option(200, "nodes", at_least=2)


@register_problem()
def tree(rng: np.random.Generator, options: Tree) -> Instance:
    """The numbers of edges between the nodes of a tree, each of which hangs from a random earlier one."""
    paths = np.zeros((options.n, options.n))
    for node in range(1, options.n):
        paths[node, :node] = paths[:node, node] = paths[rng.integers(node), :node] + 1
    return Instance(Problem.from_matrix(paths, options.dim))


@dataclasses.dataclass(frozen=True, kw_only=True)
class Communities(Options):
    n: int = option(200, "sites", at_least=2)
    species: int = option(60, "species", at_least=1)
    gradients: int = option(2, "environmental gradients, each from 0 to 1", at_least=1)
    niche: float = option(0.2, "the width of a species' bell-shaped response to them", above=0)


@register_problem()
def bray_curtis(rng: np.random.Generator, options: Communities) -> Instance:
    """Bray–Curtis dissimilarities between simulated counts of species at sites along gradients."""
    sites, optima = (rng.uniform(size=(count, options.gradients)) for count in (options.n, options.species))
    peaks = _PEAK_ABUNDANCE * rng.lognormal(size=options.species)
    counts = rng.poisson(peaks * np.exp(-cdist(sites, optima, "sqeuclidean") / (2 * options.niche**2)))
    # Two empty sites give 0/0, and are alike.
    return Instance(Problem.from_matrix(squareform(np.nan_to_num(pdist(counts, "braycurtis"))), options.dim))
