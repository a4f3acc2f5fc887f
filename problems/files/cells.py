"""What one cell of text is: blank, a mark for a missing value, a number or a word."""

import enum
import functools
import re
import unicodedata

from .units import split_unit

MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "missing", "?", "."}
MISSING |= {"-", "--", "---", "–", "—", "*", "n/c"}

PLAIN = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf(inity)?)")
_PLAIN_ROW = re.compile(r"(?:[0-9]++(?:\.[0-9]++)?+(?:e[+-][0-9]++)?+(?:\n(?!\Z)|\Z))++")
#: By decimal mark, the numbers that can be written with it, with or without marks between thousands.
WRITTEN_WITH = {
    "point": re.compile(rf"{PLAIN.pattern}|[+-]?[1-9]\d{{0,2}}(,\d{{3}})+(\.\d*)?"),
    "comma": re.compile(r"[+-]?((\d+,?\d*|,\d+)(e[+-]?\d+)?|inf(inity)?|[1-9]\d{0,2}(\.\d{3})+(,\d*)?)"),
}
_MONTH = r"(\d\d?|[A-Za-z]{3})"
_DATE = rf"\d{{4}}[-/.]{_MONTH}[-/.]\d\d?|\d\d?[-/. ]{_MONTH}[-/. ]\d{{4}}|\d\d?[-/]{_MONTH}[-/]\d\d"
_CLOCK = r"\d\d?:\d\d(:\d\d([.,:]\d+)?)? ?([AaPp][Mm]|Z|UTC|[+-]\d\d:?\d\d)?"
MOMENT = re.compile(rf"({_DATE})([T _]{_CLOCK})?|{_CLOCK}")
#: No number and no mark of a gap begins like this.
_WORD = re.compile(r"(?!inf|none|null|missing)[a-z]{4}|[a-z]+[0-9_]", re.IGNORECASE | re.ASCII)
#: 24h and 5m may as well be labels as quantities, so only their table can make them numbers.
GLUED = re.compile(r"\d+[a-zµμ]+")
_THOUSANDS_GAP = re.compile(r"(?<=\d)['’\u00a0\u2009\u202f](?=\d{3}(?!\d))")
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])d(?=[+-]\d)")
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00\u200b\ufeff]")


class Kind(enum.IntEnum):
    BLANK = 0
    MISSING = 1
    NUMBER = 2
    TEXT = 3


def spelling(cell: str) -> str:
    """The cell in lower case, with the variant signs, digits and exponents of numbers made plain."""
    cell = unicodedata.normalize("NFKC", _THOUSANDS_GAP.sub("", _INVISIBLE.sub("", cell)))
    return _FORTRAN_EXPONENT.sub("e", cell.strip().lower().replace("−", "-"))


def parts_of(cell: str) -> tuple[str, str, str | None]:
    """The sign of a bound, the number and the unit, as in "> 12.5 m". Other text comes back as the number."""
    number = spelling(cell)
    sign = re.match(r"([<>]=?|[≤≥]|) ?", number)
    assert sign
    bare, unit = split_unit(number[sign.end() :])
    # 3M and 12H are labels, where 3m and 3 M are lengths.
    if not bare or (unit and cell[-1] != cell[-1].lower() and " " not in cell) or number in MISSING:
        return "", number, None
    return sign[1][:1].replace("≤", "<").replace("≥", ">"), bare, unit


@functools.lru_cache(maxsize=1024)
def kind_of(cell: str) -> Kind:
    if PLAIN.fullmatch(cell):
        return Kind.NUMBER
    if _WORD.match(cell) or GLUED.fullmatch(cell):
        return Kind.TEXT
    cell = parts_of(cell)[1]
    if cell in MISSING:
        return Kind.MISSING if cell else Kind.BLANK
    return Kind.NUMBER if any(form.fullmatch(cell) for form in WRITTEN_WITH.values()) else Kind.TEXT


def kinds_of(row: list[str]) -> list[int]:
    """A long row is nearly always plain numbers after its label, which one look can tell."""
    if len(row) > 20 and _PLAIN_ROW.fullmatch("\n".join(row[1:])):
        return [int(kind_of(row[0]))] + [int(Kind.NUMBER)] * (len(row) - 1)
    return list(map(kind_of, row))


def to_float(number: str, decimal: str) -> float:
    if decimal == "comma":
        return float(number.replace(".", "").replace(",", "."))
    return float(number.replace(",", ""))


def rough_value(cell: str) -> float:
    """The cell's number under whichever decimal mark fits, or NaN. Good for telling layouts apart."""
    if PLAIN.fullmatch(cell):
        return float(cell)
    cell = parts_of(cell)[1]
    return next(
        (to_float(cell, mark) for mark, form in WRITTEN_WITH.items() if form.fullmatch(cell)), float("nan")
    )


def counts_up(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2 and so on, or the same from 1."""
    values = list(map(rough_value, cells))
    return values[:1] in ([0], [1]) and all(value == values[0] + k for k, value in enumerate(values))


def clean_label(cell: str) -> str:
    """Labels that differ only in ways that cannot be seen are one label."""
    if cell.isascii() and cell.isalnum():
        return cell
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).split())


def loose_label(label: str) -> str:
    """What is left of a label whatever its case and punctuation, or R's X before a number."""
    if label.isascii() and label.isalnum() and label[0] not in "xX":
        return label.lower()
    letters = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", label).casefold())
    return re.sub(r"^x(?=\d)", "", letters) or label


def whole_labels(labels: list[str]) -> list[str]:
    """Point numbers that were saved as floats, such as 1.0 or 1.000e+00, become 1. 007 stays."""
    if "." not in "".join(labels):
        return labels
    floats = {label: float(label) for label in labels if "." in label and PLAIN.fullmatch(label)}
    numbers_alone = all(label in floats or label.isdecimal() for label in labels)
    if not numbers_alone or not all(value.is_integer() for value in floats.values()):
        return labels
    return [str(int(floats[label])) if label in floats else label for label in labels]
