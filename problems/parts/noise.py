"""How a measured distance departs from the true one."""

import dataclasses
from collections.abc import Callable
from typing import Literal

import numpy as np

from edmbench import option
from edmbench.arrays import Floats, Ints


@dataclasses.dataclass(frozen=True, kw_only=True)
class Noise:
    noise: float = option(0.1, "the noise factor nf", at_least=0)
    noise_model: Literal["multiplicative", "additive", "lognormal"] = option(
        "multiplicative", "multiplicative is d·|1 + nf·ε|, additive |d + nf·std(d)·ε|, lognormal d·exp(nf·ε)"
    )
    student_dof: float | None = option(
        None, "ε is Student-t with these degrees of freedom; null: normal", above=0
    )
    outliers: float = option(
        0.0, "share of distances redrawn uniformly up to twice the longest true one", at_least=0, at_most=1
    )
    scale: float = option(1.0, "every distance is multiplied by this", above=0)
    offset: float = option(0.0, "this length is added to every distance")
    delays: float = option(
        0.0, "each point adds a length of its own to its distances, normal with this deviation", at_least=0
    )
    blocked: float = option(0.0, "share of paths that are blocked, and so read long", at_least=0, at_most=1)
    detour: float = option(
        0.3, "a blocked path's mean excess, as a share of the mean distance; it is exponential", above=0
    )

    @property
    def systematic(self) -> bool:
        return self.scale != 1 or any((self.offset, self.delays, self.blocked))


def perturb(rng: np.random.Generator, distances: Floats, noise: Noise, draws: int = 1) -> Floats:
    """The mean of `draws` measurements of each distance, after which the outliers replace some."""
    # Qi & Yuan (64) and (65). Their model squares the result, so a negative one counts by its size.
    measured = sum(np.abs(distances + _errors(rng, distances, noise)) for _ in range(draws))
    return _with_outliers(rng, np.divide(measured, draws), distances, noise)


def distort(rng: np.random.Generator, measured: Floats, pairs: Ints, noise: Noise) -> tuple[Floats, Ints]:
    """scale·d + offset + two delays + a detour, and the rows of the blocked paths.

    An error that is switched off draws no random number, and so leaves the rest of an instance as it is.
    """
    blocked = np.empty(0, dtype=int)
    if not noise.systematic:
        return measured, blocked
    distorted = noise.scale * measured + noise.offset
    if noise.delays:
        distorted += rng.normal(0, noise.delays, pairs.max() + 1)[pairs].sum(axis=1)
    if noise.blocked:
        blocked = rng.choice(len(pairs), round(noise.blocked * len(pairs)), replace=False)
        distorted[blocked] += rng.exponential(noise.detour * measured.mean(), len(blocked))
    return distorted, blocked


def perturbed_bounds(
    rng: np.random.Generator, distances: Floats, noise: Noise, floor: float
) -> tuple[Floats, Floats]:
    """A lower and an upper bound, drawn independently, each off by nf on average if ε is normal.

    An outlier is a wrongly assigned pair: its bounds enclose the gross value, not the true one.
    """
    centres = _with_outliers(rng, distances.copy(), distances, noise)
    below, above = (np.sqrt(np.pi / 2) * np.abs(_errors(rng, centres, noise)) for _ in range(2))
    return np.maximum(centres - below, floor), np.maximum(centres + above, floor)


def _errors(rng: np.random.Generator, distances: Floats, noise: Noise) -> Floats:
    count, dof = len(distances), noise.student_dof
    errors = rng.standard_normal(count) if dof is None else rng.standard_t(dof, count)
    if noise.noise_model == "lognormal":
        return distances * np.expm1(noise.noise * errors)
    errors *= noise.noise * (distances.std() if noise.noise_model == "additive" else distances)
    return errors


def _with_outliers(rng: np.random.Generator, measured: Floats, distances: Floats, noise: Noise) -> Floats:
    if noise.outliers:
        gross = rng.choice(len(measured), round(noise.outliers * len(measured)), replace=False)
        measured[gross] = rng.uniform(0, 2 * distances.max(), len(gross))
    return measured


def fisher_information(noise: Noise, draws: int = 1) -> Callable[[Floats], Floats] | None:
    """The information of each measurement about its true distance, leaving aside the fold at zero.

    There is none to state for exact data, gross or systematic errors, or a mean of draws that are not normal.
    """
    dof, lognormal = noise.student_dof, noise.noise_model == "lognormal"
    if noise.noise == 0 or noise.outliers or noise.systematic or (draws > 1 and (dof or lognormal)):
        return None
    of_location, of_scale = (1.0, 2.0) if dof is None else ((dof + 1) / (dof + 3), 2 * dof / (dof + 3))
    of_location *= draws
    if noise.noise_model == "additive":
        return lambda distances: np.full(len(distances), of_location / (noise.noise * distances.std()) ** 2)
    if lognormal:
        return lambda distances: of_location / (noise.noise * distances) ** 2
    # The true distance sets both the centre and the spread of a multiplicative measurement.
    return lambda distances: (of_location / noise.noise**2 + of_scale) / distances**2
