"""Telling whether an instance made here is the one that stored results were measured on.

A checksum would not do: two machines differ in the last digits of a sine or a sum.
"""

import dataclasses
import hashlib

import numpy as np

from ..arrays import Floats
from ..contents import named_arrays
from ..instance import Instance

#: Round-off moves a sum by about 1e-15 of its norm. One distance in 10,000 changed by 0.1% moves it by 1e-5.
_TOLERANCE = 1e-9
#: Multiples of this angle, in radians, spread evenly round the circle, so no two places get the same weights.
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


@dataclasses.dataclass(frozen=True)
class Fingerprint:
    #: A checksum of all that is exact: the sizes, the pairs, and which values are given.
    structure: str
    #: For each array of real numbers, its norm and two sums in which each place has a weight of its own.
    sums: dict[str, list[float]]

    @classmethod
    def of(cls, instance: Instance) -> "Fingerprint":
        problem = instance.problem
        arrays = named_arrays(problem)
        for name, value in (("radio_range", problem.radio_range), ("truth", instance.truth)):
            if value is not None:
                arrays[name] = np.asarray(value, dtype=float)
        digest, sums = hashlib.sha256(f"{problem.n} {problem.dim}".encode()), {}
        for name, array in sorted(arrays.items()):
            exact = array
            if array.dtype.kind == "f":
                exact = np.isfinite(array)
                sums[name] = _sums(array[exact])
            digest.update(f"{name} {array.shape}".encode() + exact.astype("<i8").tobytes())
        return cls(digest.hexdigest()[:16], sums)

    def matches(self, other: "Fingerprint") -> bool:
        return (self.structure, self.sums.keys()) == (other.structure, other.sums.keys()) and all(
            np.allclose(sums, other.sums[name], rtol=0, atol=_TOLERANCE * sums[0])
            for name, sums in self.sums.items()
        )


def _sums(values: Floats) -> list[float]:
    angles = _GOLDEN_ANGLE * np.arange(len(values))
    sums = (np.linalg.norm(values), values @ np.cos(angles), values @ np.sin(angles))
    return [float(f"{value:.13g}") for value in sums]
