"""Units of length, in a heading or after a number."""

import re

#: Each unit in metres, and its other spellings. All are in lower case, so nm is never a nautical mile.
_LENGTHS = {
    "å": (1e-10, "angstrom angstroms ångström"),
    "nm": (1e-9, "nanometre nanometres nanometer nanometers"),
    "μm": (1e-6, "um micron microns micrometre micrometres micrometer micrometers"),
    "mm": (1e-3, "millimetre millimetres millimeter millimeters"),
    "cm": (1e-2, "centimetre centimetres centimeter centimeters"),
    "dm": (0.1, ""),
    "m": (1.0, "metre metres meter meters"),
    "km": (1e3, "kms kilometre kilometres kilometer kilometers"),
    "in": (0.0254, "inch inches"),
    "ft": (0.3048, "foot feet ift"),
    "usft": (1200 / 3937, "ftus sft"),
    "yd": (0.9144, "yard yards yds"),
    "mi": (1609.344, "mile miles"),
    "nmi": (1852.0, ""),
}
#: Latencies and journeys are measured in time. These are known after a number, and in seconds.
_TIMES = {"ns": 1e-9, "μs": 1e-6, "us": 1e-6, "ms": 1e-3, "s": 1.0, "sec": 1.0, "min": 60.0, "h": 3600.0}
_METRES = {unit: metres for unit, (metres, _) in _LENGTHS.items()}
LENGTH_WORDS = {word: unit for unit, (_, others) in _LENGTHS.items() for word in (unit, *others.split())}
_AFTER_NUMBER = re.compile(r"(.*[\d.]) ?([^\W\d_]+|%)\.?")


def split_unit(cell: str) -> tuple[str, str | None]:
    """The cell without a known unit at its end, and that unit."""
    found = _AFTER_NUMBER.fullmatch(cell)
    if found and (found[2] in LENGTH_WORDS or found[2] in _TIMES or found[2] == "%"):
        return found[1], LENGTH_WORDS.get(found[2], found[2])
    return cell, None


def unit_in(heading: str) -> str | None:
    """The unit of length that a heading names, as in range_mm, distanceMm or "x [m]"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=^[xyz])(?=[A-Z])", " ", heading).replace("µ", "μ").lower()
    found = re.findall(r"[^\W\d_²]+", re.sub(r"\bus[ _-]*(survey[ _-]*)?(ft|f[eo]+t)\b", "usft", spaced))
    # "in" is a unit only at the end, and the m of "m1" names a point.
    units = [word for word in found[:-1] if word != "in"] + found[-1:]
    named = {LENGTH_WORDS[word] for word in units if word in LENGTH_WORDS}
    return named.pop() if len(named) == 1 and not re.fullmatch(r"[a-z]+[ _]?\d+", spaced) else None


def factor(unit: str | None, into: str | None) -> float | None:
    """What turns the one unit into the other, if both are known and measure the same thing."""
    for sizes in (_METRES, _TIMES):
        if unit in sizes and into in sizes:
            return sizes[unit] / sizes[into]
    return 1.0 if unit == into and unit is not None else None
