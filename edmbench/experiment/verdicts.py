"""The one rule that compares a measured mean with a published number."""

import decimal
import enum
import math

import scipy.special

from .results import Estimate

#: A mean matches within these multiples of the published one.
BAND = (0.8, 1.25)


class Verdict(enum.StrEnum):
    MATCHES = "matches"
    BETTER = "better"
    WORSE = "worse"
    DIFFERS = "differs"
    INCONCLUSIVE = "inconclusive"
    STAND_IN = "stand-in"
    NO_DATA = "no data"
    NOT_JUDGED = "not judged"


#: The sign of each verdict in a table. The others have a note in place of one.
MARKS = {
    Verdict.MATCHES: "✓",
    Verdict.BETTER: "↓",
    Verdict.WORSE: "↑",
    Verdict.DIFFERS: "≠",
    Verdict.INCONCLUSIVE: "?",
    Verdict.STAND_IN: "*",
}


def is_time(metric: str) -> bool:
    return metric == "time" or metric.endswith("_time")


def is_error(metric: str) -> bool:
    return metric in ("rmsd", "rrmsd", "obj", "stress") or metric.endswith(("_error", "_stress"))


def half_width(ours: Estimate) -> float:
    """Of the 95% Student-t interval. One instance gives no interval."""
    return (
        0.0 if math.isnan(ours.stderr) else float(scipy.special.stdtrit(ours.count - 1, 0.975)) * ours.stderr
    )


def judge(ours: Estimate, published: str, metric: str, tolerance: float | str | None = None) -> Verdict:
    """`published` is the number as printed; the tolerance "printed" is half a unit of its last digit."""
    target = float(published)
    if tolerance is None:
        low, high = sorted(target * factor for factor in BAND)
    else:
        last_digit = int(decimal.Decimal(published).as_tuple().exponent)
        margin = 0.5 * 10.0**last_digit if isinstance(tolerance, str) else tolerance
        low, high = target - margin, target + margin
    if low <= ours.mean <= high:
        return Verdict.MATCHES
    if low - half_width(ours) <= ours.mean <= high + half_width(ours):
        return Verdict.INCONCLUSIVE
    if not is_error(metric):
        return Verdict.DIFFERS
    return Verdict.BETTER if ours.mean < low else Verdict.WORSE
