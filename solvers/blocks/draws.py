"""Random starts that are the same on every run."""

import numpy as np

from edmbench.arrays import Floats


def fixed_stream() -> np.random.Generator:
    """A stream that no seed gives. That of `default_rng(seed)` would be the seed's Gaussian cloud."""
    return np.random.default_rng(np.random.SeedSequence(0, spawn_key=(2011,)))


def fixed_normals(n: int, columns: int) -> Floats:
    return fixed_stream().standard_normal((n, columns))
