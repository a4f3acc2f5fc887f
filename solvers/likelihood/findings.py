"""What a survey found out about the errors, as numbers in the problem's unit and as sentences."""

from typing import Any

import numpy as np

from .laws import LogNormal, OneSided, Student
from .laws.student import NORMAL_DOF
from .survey import Survey

#: Errors within this factor of the stated ones need no remark.
_AS_STATED = 1.5
#: Delays below this share of the anchors' need none either.
_NEGLIGIBLE = 0.2


def described(survey: Survey) -> dict[str, Any]:
    """reading = scale·length^exponent·gain_i·gain_j + offset + delay_i + delay_j, and the noise on that."""
    noise, bias, unit = survey.found.noise, survey.found.bias, survey.frame.unit
    info: dict[str, Any] = {"error_model": noise.name, "offset": 0.0, "scale": 1.0, "exponent": 1.0}
    own = None if bias.delays is None else bias.delays.values[np.argsort(survey.numbers)]
    if bias.logarithmic:
        info |= {"scale": float(np.exp(bias.intercept) * unit ** (1 - bias.slope)), "exponent": bias.slope}
        info |= {} if own is None else {"gains": np.exp(own)}
    else:
        info |= {"offset": bias.intercept * unit + survey.shift, "scale": bias.slope}
        info |= {} if own is None else {"delays": own * unit}
    info |= {
        "noise_additive": noise.additive * unit * bias.slope,
        "noise_multiplicative": noise.multiplicative * bias.slope,
        "noise_dof": 1 / noise.tail if isinstance(noise, Student) else NORMAL_DOF,
        "outlier_share": noise.outliers,
        "blocked_share": noise.blocked if isinstance(noise, OneSided) else 0.0,
    }
    return info | {"findings": _of_the_bias(survey, info) + _of_the_noise(survey, info)}


def _of_the_bias(survey: Survey, info: dict[str, Any]) -> list[str]:
    bias, sentences = survey.found.bias, []
    if "exponent" in bias.terms:
        sentences.append(f"ranges grow as the distance to the power {info['exponent']:.2f}")
    elif "scale" in bias.terms:
        excess = 100 * (info["scale"] - 1)
        size = f"{abs(excess):.1f}" if abs(excess) >= 1 else f"{abs(excess):.2g}"
        sentences.append(f"ranges are {size}% {_sense(excess)}")
    if "offset" in bias.terms:
        sentences.append(f"every range is {abs(info['offset']):.4g} too {_sense(info['offset'])}")
    if bias.delays is not None:
        spreads = np.sqrt(bias.delays.variances)
        anchors_only = (spreads[~survey.network.pinned] < _NEGLIGIBLE * spreads.max()).all()
        device, size = ("anchor", spreads.max()) if anchors_only else ("device", np.sqrt(np.mean(spreads**2)))
        sentences.append(
            f"each {device} scales its ranges, typically by {np.expm1(size):.0%}"
            if bias.logarithmic
            else f"each {device} has a delay of its own, typically of {size * survey.frame.unit:.2g}"
        )
    return sentences


def _of_the_noise(survey: Survey, info: dict[str, Any]) -> list[str]:
    noise, network, sentences = survey.found.noise, survey.network, []
    if isinstance(noise, OneSided):
        detour = noise.detour(np.ones(1))[0] * survey.frame.unit * survey.found.bias.slope
        sentences.append(
            f"about {noise.blocked:.0%} of the paths are blocked, and read {detour:.2g} too long on average"
        )
    if isinstance(noise, LogNormal):
        factor = np.exp(info["noise_multiplicative"])
        sentences.append(
            f"errors are log-normal, as from signal strength: typically a factor of {factor:.3g}"
        )
    if survey.stated_spread and network.spare > 0:
        ratio = float(noise.spread(network.typical_length)) / survey.stated_spread
        if not 1 / _AS_STATED < ratio < _AS_STATED:
            sentences.append(f"errors are {ratio:.2g} times the stated ones")
    return sentences


def _sense(excess: float) -> str:
    return "long" if excess > 0 else "short"
