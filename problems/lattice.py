"""Artificial molecules: Zhou, Xiu & Qi (2020), Example 4."""

import dataclasses

import numpy as np

from edmbench import Instance, Problem, option, register_problem
from edmbench.geometry import pair_lengths

from .parts.noise import Noise, distort, fisher_information, perturb
from .parts.sampling import pairs_within


@dataclasses.dataclass(frozen=True, kw_only=True)
class Options(Noise):
    side: int = option(6, "atoms along an edge of the cube, the paper's s", at_least=2)
    index_range: int | None = option(
        None, "measure atoms whose numbers differ by at most this, the paper's R; null: side²", at_least=1
    )
    draws: int = option(2, "each distance is the mean of this many measurements", at_least=1)


@register_problem()
def lattice(rng: np.random.Generator, options: Options) -> Instance:
    """Atoms on a cubic lattice, measured where they are near in the lattice's numbering."""
    n = options.side**3
    numbers = np.arange(n)
    truth = np.column_stack(np.unravel_index(numbers, (options.side,) * 3, order="F")).astype(float)
    pairs = pairs_within(numbers[:, None].astype(float), options.index_range or options.side**2)  # (58)
    lengths = pair_lengths(truth, pairs)
    problem = Problem.from_pairs(
        n,
        pairs,
        distort(rng, perturb(rng, lengths, options, options.draws), pairs, options)[0],
        dim=3,
        lower=np.ones(len(pairs)),
        upper=np.full(len(pairs), lengths.max()),
    )
    return Instance(problem, truth, information=fisher_information(options, options.draws))
