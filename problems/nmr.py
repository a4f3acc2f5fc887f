"""Real molecules as nuclear magnetic resonance sees them: Zhou, Xiu & Qi (2020), Example 5."""

import dataclasses

import numpy as np

from edmbench import EdmbenchError, Instance, Problem, option, register_problem
from edmbench.geometry import pair_lengths

from . import molecule
from .parts.noise import distort, perturbed_bounds
from .parts.sampling import connected_share, sample_pairs
from .parts.structures import read_atoms, stand_in, structure_file

#: No bound is below this many ångströms.
SHORTEST_BOND = 1.0


@dataclasses.dataclass(frozen=True, kw_only=True)
class Options(molecule.Options):
    fraction: float = option(0.5, "keep this share of those pairs, a spanning tree first", above=0, at_most=1)


@register_problem(files=lambda options: [structure_file(options.source)])
def nmr(rng: np.random.Generator, options: Options) -> Instance:
    """A real molecule, with a lower and an upper bound on some of its short distances."""
    truth, names = read_atoms(structure_file(options.source))
    near = sample_pairs(rng, truth, options.radio_range, fraction=1)
    if not len(near):
        raise EdmbenchError("no pair is measured; raise radio_range")
    pairs = connected_share(rng, len(truth), near, options.fraction)
    lengths, _ = distort(rng, pair_lengths(truth, pairs), pairs, options)
    lower, upper = perturbed_bounds(rng, lengths, options, SHORTEST_BOND)
    problem = Problem.from_pairs(
        len(truth), pairs, (lower + upper) / 2, dim=3, lower=lower, upper=upper, labels=names
    )
    return Instance(problem, truth, stand_in=stand_in(len(truth), options.atoms))
