"""The parameters of a law that are likeliest for given lengths and readings.

The steps are Newton's, with the curvature taken from the products of the readings' own slopes
(Berndt, Hall, Hall & Hausman 1974). From the last round's law, two or three are enough.
"""

import dataclasses
from typing import Any, TypeVar

import numpy as np

from edmbench.arrays import Floats

from .noise import LEAST_SPREAD, RAREST, Errors, Noise, Parameter

Law = TypeVar("Law", bound=Noise)

#: Above one half, the outliers would be the rule.
_OUTLIERS = Parameter("outliers", 0.02, RAREST, 0.5, price=10.0)
#: The share of the variance at unit length that is additive. Neither kind is ever ruled out.
_ADDITIVE_SHARE = Parameter("share", 0.5, 1e-4, 1 - 1e-4)
_LOG_SPREAD = Parameter("log_spread", 0.0, np.log(LEAST_SPREAD), 10.0)
#: The median of |ε| is a spread divided by this, for normal ε.
MEDIAN_TO_SPREAD = 1.48
#: A step that promises less log-likelihood than this is not worth taking.
_SETTLED = 0.05
_MAX_STEPS = 25
_MAX_HALVINGS = 8
#: The likelihood is far from quadratic near a limit, so a step goes at most this share of the way there.
_TO_LIMIT = 0.95
_NUDGE = 1e-6
#: A spread that is off by this factor is rescaled before the first step.
_STALE = 4.0


def learn(
    law: Law, lengths: Floats, distances: Floats, weights: Floats, absorbed: float, blur: Floats | None = None
) -> Law:
    """The search starts from the parameters of `law`, if it has any. See `Noise.shape` for `absorbed`.

    `blur` is the variance of each of the lengths, if they are uncertain.
    """
    afresh = not law.spread(1.0)
    misfits = np.abs(distances - lengths) * np.sqrt(weights)
    if afresh:
        # The median, unless most readings may be long: then only the least misfits show the noise.
        size = MEDIAN_TO_SPREAD * float(np.quantile(misfits, law.falls_short)) + LEAST_SPREAD
        law = _with_spread(law, np.log(size), _ADDITIVE_SHARE.start)
    elif blur is None:
        # While a fit closes in on exact data, the spread falls by orders of magnitude in a round.
        shown = MEDIAN_TO_SPREAD * float(np.median(misfits / law.spread(lengths)))
        law = law if 1 / _STALE < shown < _STALE else law.widened(shown + LEAST_SPREAD)
    parameters = (_LOG_SPREAD, _ADDITIVE_SHARE, _OUTLIERS, *law.shape(absorbed, len(lengths)))
    names, starts, lowest, highest, prices = map(np.array, zip(*parameters, strict=True))
    spread = float(law.spread(1.0))
    if afresh:
        guesses = law.first_guesses(law.in_spreads(lengths, distances, weights))
        known = [guesses.get(name, start) for name, start in zip(names[2:], starts[2:], strict=True)]
    else:
        known = [getattr(law, name) for name in names[2:]]
    values = np.array([np.log(spread), (law.additive / spread) ** 2, *known])
    values = np.clip(values, lowest, highest)

    def law_at(values: Floats) -> Law:
        fields = dict(zip(names[2:].tolist(), values[2:].tolist(), strict=True))
        return _with_spread(law, values[0], values[1], **fields)

    def blurred(spread: Floats) -> Floats:
        return spread if blur is None else np.sqrt(spread**2 + blur)

    def judged(values: Floats) -> tuple[float, Errors, Floats]:
        trial = law_at(values)
        errors = trial.errors(lengths, distances, blurred(trial.spread(lengths, weights)))
        density = (1 - trial.outliers) * errors.density + trial.outliers / trial.longest
        return prices @ values - np.log(density).sum(), errors, density

    def slopes(values: Floats, errors: Errors, density: Floats) -> Floats:
        """Of each reading's log-likelihood, by each parameter."""
        (_, share, outliers), own = values[:3], law_at(values).spread(lengths, weights)
        by_spread = (1 - outliers) * errors.density * errors.by_spread * (own / blurred(own)) ** 2
        by_share = 0.0 if law.logarithmic else (1 - lengths**2) / (share + (1 - share) * lengths**2) / 2
        rows = [by_spread, by_spread * by_share, 1 / law.longest - errors.density]
        for nudge in _NUDGE * np.eye(len(values))[3:]:
            trial = law_at(values + nudge)
            nudged = trial.errors(lengths, distances, blurred(trial.spread(lengths, weights)))
            rows.append((1 - outliers) * (nudged.density - errors.density) / _NUDGE)
        return np.array(rows) / density

    cost, errors, density = judged(values)
    for _ in range(_MAX_STEPS):
        each = slopes(values, errors, density)
        downhill = each.sum(axis=1) - prices
        room = _TO_LIMIT * (lowest - values), _TO_LIMIT * (highest - values)
        step = _step_within(each @ each.T, downhill, *room)
        if step @ downhill < 2 * _SETTLED:
            break
        for _ in range(_MAX_HALVINGS):
            if (tried := judged(values + step))[0] < cost:
                break
            step /= 2
        else:
            break
        values, (cost, errors, density) = values + step, tried
    return law_at(values)


def _with_spread(law: Law, log_spread: float, share: float, **fields: Any) -> Law:
    share, spread = 0.0 if law.logarithmic else share, float(np.exp(log_spread))
    additive, multiplicative = spread * float(share) ** 0.5, spread * float(1 - share) ** 0.5
    return dataclasses.replace(law, additive=additive, multiplicative=multiplicative, **fields)


def _step_within(curvature: Floats, downhill: Floats, least: Floats, most: Floats) -> Floats:
    """Newton's step, with each parameter that would leave its range held at the end of it."""
    # One more on the diagonal keeps the step of a parameter that the data say nothing about near one.
    curvature = curvature + np.diag(1 + 1e-9 * curvature.diagonal())
    step, free = np.zeros(len(downhill)), np.ones(len(downhill), dtype=bool)
    while free.any():
        step[free] = 0.0
        step[free] = np.linalg.solve(curvature[free][:, free], (downhill - curvature @ step)[free])
        wanted, step = step, np.clip(step, least, most)
        if (wanted == step).all():
            break
        # The one that meets its limit soonest is held, and the others are found anew.
        free[np.argmin(np.divide(step, wanted, out=np.ones(len(step)), where=wanted != step))] = False
    return step
