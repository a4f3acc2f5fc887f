"""Symmetric errors: reading = |d + s·ε|, with ε Student-t on ν = 1/tail degrees of freedom.

The absolute value accounts for the bias of heavy noise. It is left out if some reading is negative.
"""

import dataclasses
import math
from typing import Self

import numpy as np

from edmbench.arrays import Floats
from edmbench.compiled import kernel

from ..noise import LEAST_LOG, Errors, Noise, Parameter, standard

#: With this many degrees of freedom the errors are as good as normal.
NORMAL_DOF = 1000.0
#: The degrees of freedom are at least this many times the ratio of the unknowns to the spare pairs. With
#: heavier tails, a layout that fits some pairs exactly and gives up on the rest would be the likeliest.
_LEAST_DOF = 5.0
#: A fit under heavy tails leaves heavy-tailed residuals, so the tail pays for each unknown too.
_TAIL_PRICE, _TAIL_PRICE_EACH = 10.0, 0.3
#: The error that would have folded a reading over zero is ignored beyond this many spreads.
_FAR = 8.0
#: The series below hold while ε²/ν is under this, and ε within this many spreads.
_SERIES, _SERIES_SPREADS = 0.5, 6.0


@dataclasses.dataclass(frozen=True)
class Student(Noise):
    tail: float = 1 / NORMAL_DOF
    folded: bool = True

    name = "student"

    def shape(self, absorbed: float, count: int) -> tuple[Parameter, ...]:
        heaviest = min(1.0, max((1 - absorbed) / (_LEAST_DOF * absorbed + 1e-9), 1 / NORMAL_DOF))
        price = _TAIL_PRICE + _TAIL_PRICE_EACH * absorbed * count
        return (Parameter("tail", 0.1, 1 / NORMAL_DOF, heaviest, price),)

    def suited_to(self, distances: Floats) -> Self:
        return dataclasses.replace(super().suited_to(distances), folded=bool(distances.min() >= 0))

    def errors(self, lengths: Floats, distances: Floats, spread: Floats) -> Errors:
        return Errors(*_errors(standard(lengths), standard(distances), spread, 1 / self.tail, self.folded))


@kernel
def _errors(
    lengths: Floats, distances: Floats, spread: Floats, dof: float, folded: bool
) -> tuple[Floats, Floats, Floats, Floats]:
    density, by_length = np.empty(len(lengths)), np.empty(len(lengths))
    by_spread, stiffness = np.empty(len(lengths)), np.empty(len(lengths))
    peak = math.exp(math.lgamma((dof + 1) / 2) - math.lgamma(dof / 2)) / math.sqrt(math.pi * dof)
    # A first pass by series, which is vectorised, serves for all but large errors and readings near zero.
    # Each loop touches few arrays, or the compiler would give up on proving that they do not overlap.
    for k in range(len(lengths)):
        by_spread[k] = (distances[k] - lengths[k]) / spread[k]
    for k in range(len(lengths)):
        ratio = min(by_spread[k] * by_spread[k] / dof, _SERIES)
        density[k] = peak * _exp(-(dof + 1) / 2 * _log1p(ratio)) / spread[k]
    for k in range(len(lengths)):
        stiffness[k] = (dof + 1) / ((dof + by_spread[k] * by_spread[k]) * spread[k] * spread[k])
    for k in range(len(lengths)):
        by_length[k] = stiffness[k] * by_spread[k] * spread[k]
    for k in range(len(lengths)):
        by_spread[k] = by_length[k] * by_spread[k] * spread[k] - 1
    reach, others, count = min(_SERIES * dof, _SERIES_SPREADS**2), np.empty(len(lengths), np.int32), 0
    for k in range(len(lengths)):
        plain = not folded or (distances[k] >= 0 and distances[k] + lengths[k] >= _FAR * spread[k])
        if not (plain and (distances[k] - lengths[k]) ** 2 < reach * spread[k] ** 2):
            others[count], count = k, count + 1
    for k in others[:count]:
        error, mirrored = (distances[k] - lengths[k]) / spread[k], (distances[k] + lengths[k]) / spread[k]
        height, trust = _bell(error, dof)
        pull, stretch = trust * error, trust * error**2
        if folded and mirrored < _FAR:
            other_height, other_trust = _bell(mirrored, dof)
            height += other_height
            share = other_height / height
            pull += share * (-other_trust * mirrored - pull)
            stretch += share * (other_trust * mirrored**2 - stretch)
            trust += share * (other_trust - trust)
        density[k] = 0.0 if folded and distances[k] < 0 else peak * height / spread[k]
        by_length[k], by_spread[k], stiffness[k] = pull / spread[k], stretch - 1, trust / spread[k] ** 2
    return density, by_length, by_spread, stiffness


@kernel
def _bell(error: float, dof: float) -> tuple[float, float]:
    """(1 + ε²/ν)^(−(ν + 1)/2), and the weight (ν + 1)/(ν + ε²) with which it pulls."""
    log_height = -(dof + 1) / 2 * math.log(1 + error**2 / dof)
    return math.exp(max(log_height, LEAST_LOG)), (dof + 1) / (dof + error**2)


@kernel
def _log1p(value: float) -> float:
    """2·artanh(v/(2 + v)) by its series, to round-off up to `_SERIES`."""
    ratio = value / (2 + value)
    square = ratio * ratio
    high = 1 / 11 + square * (1 / 13 + square * (1 / 15 + square * (1 / 17 + square / 19)))
    return (
        2
        * ratio
        * (1 + square * (1 / 3 + square * (1 / 5 + square * (1 / 7 + square * (1 / 9 + square * high)))))
    )


@kernel
def _exp(value: float) -> float:
    """Padé's approximant for a 32nd of the value, and five squarings. It is good to 1e-12 from −18 to 0."""
    part = max(value, -(_SERIES_SPREADS**2)) / 32
    square = part * part
    even, odd = 30240 + square * (3360 + 30 * square), part * (15120 + square * (420 + square))
    power = (even + odd) / (even - odd)
    for _ in range(5):
        power *= power
    return power
