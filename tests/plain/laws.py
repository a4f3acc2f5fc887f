"""The densities of `mle`'s laws of errors from SciPy's distributions, and draws from them."""

import numpy as np
import scipy.stats

from edmbench.solvers.likelihood.laws import LogNormal, OneSided, Student


def plain_density(noise, lengths, readings):
    spread = np.hypot(noise.additive, noise.multiplicative * lengths)
    if isinstance(noise, Student):
        errors = scipy.stats.t(1 / noise.tail, lengths, spread)
        density = errors.pdf(readings) + errors.pdf(-readings)
    elif isinstance(noise, OneSided):
        late = scipy.stats.exponnorm.pdf(readings, _detour(noise, lengths) / spread, lengths, spread)
        mean = _detour(noise, lengths)
        peak = scipy.stats.norm.pdf(readings, lengths + mean, np.hypot(spread, 0.4 * mean))
        late += noise.peaked * (peak - late)
        density = (1 - noise.blocked) * scipy.stats.norm.pdf(readings, lengths, spread) + noise.blocked * late
    elif isinstance(noise, LogNormal):
        near = noise.near_field
        density = scipy.stats.lognorm.pdf(readings, noise.multiplicative / (1 + near), -near, lengths + near)
    else:
        return scipy.stats.norm.pdf(readings, lengths, spread)
    return (1 - noise.outliers) * density + noise.outliers / noise.longest


def drawn(rng, noise, lengths):
    count, spread = len(lengths), np.hypot(noise.additive, noise.multiplicative * lengths)
    if isinstance(noise, Student):
        readings = np.abs(lengths + spread * rng.standard_t(1 / noise.tail, count))
    elif isinstance(noise, OneSided):
        detours = (rng.random(count) < noise.blocked) * rng.exponential(_detour(noise, lengths))
        readings = rng.normal(lengths, spread) + detours
        peaked = (detours > 0) & (rng.random(count) < noise.peaked)
        readings += peaked * (_detour(noise, lengths) * rng.normal(1, 0.4, count) - detours)
    else:
        near = noise.near_field
        readings = (lengths + near) * rng.lognormal(0, noise.multiplicative / (1 + near), count) - near
    return np.where(rng.random(count) < noise.outliers, rng.uniform(0, noise.longest, count), readings)


def _detour(noise, lengths):
    return np.exp(noise.log_detour) * (1 - noise.proportional + noise.proportional * lengths)
