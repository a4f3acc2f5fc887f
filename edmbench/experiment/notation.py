"""How a table prints its numbers: one format for each metric, and two or three digits for a time."""

import decimal
import math
import re
from collections.abc import Iterable

NUMBER_FORMAT = re.compile(r"\.(\d{1,2})([ef%])")
#: The format of every time.
SECONDS = "seconds"
ABSENT = "–"

_SIGNIFICANT_DIGITS = 3
#: With more digits than this, 1.23e-4 is the shorter.
_MOST_FIXED_DIGITS = 6


def common_format(values: Iterable[float]) -> str:
    """The shortest format that gives each of the values three significant digits."""
    sizes = [abs(value) for value in values if math.isfinite(value) and value] or [1.0]
    whole = all(size == round(size) for size in sizes)
    decimals = 0 if whole else _decimals(min(sizes), _SIGNIFICANT_DIGITS)
    digits = len(f"{max(sizes):.0f}") + decimals
    is_short = digits <= _MOST_FIXED_DIGITS + 3 * whole and min(sizes) >= 0.01
    return f".{decimals}f" if is_short else f".{_SIGNIFICANT_DIGITS - 1}e"


def shown(value: float, form: str) -> str:
    if not math.isfinite(value):
        return ABSENT if math.isnan(value) else str(value)
    if form == SECONDS:
        return _seconds(value, 3 if value >= 100 else 2)
    return re.sub(r"(e[+-])0", r"\1", format(value, form))


def shown_published(printed: str, form: str) -> str:
    """A paper's number in the format of its column, without decimals that the paper does not give."""
    text = _seconds(float(printed), 3) if form == SECONDS else shown(float(printed), form)
    given = max(-int(decimal.Decimal(printed).as_tuple().exponent), 0)
    is_fixed = form == SECONDS or form.endswith("f")
    return f"{float(printed):.{given}f}" if is_fixed and len(text.partition(".")[2]) > given else text


def shown_error(stderr: float, form: str) -> str:
    return shown(stderr, ".1e" if form.endswith("e") else form)


def _seconds(value: float, digits: int) -> str:
    if value <= 0:
        return "0"
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:.{_decimals(rounded, digits)}f}"


def _decimals(size: float, digits: int) -> int:
    return max(digits - 1 - math.floor(math.log10(size)), 0)
