"""Keeping users' text as text in each output format, and printing numbers."""

import math
import re

_LATEX = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After a row's end, LaTeX would read these as arguments.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}
_LATEX_SYMBOLS = {
    "≤": r"\leq", "≥": r"\geq", "≈": r"\approx", "×": r"\times", "±": r"\pm", "−": "-", "√": r"\surd",
    "·": r"\cdot", "²": "^2", "³": "^3", "‖": r"\|", "∘": r"\circ", "ℓ": r"\ell", "α": r"\alpha",
    "β": r"\beta", "δ": r"\delta", "ε": r"\varepsilon", "λ": r"\lambda", "ν": r"\nu", "ρ": r"\rho",
    "σ": r"\sigma", "τ": r"\tau", "†": r"\dagger", "₁": "_1",
}  # fmt: skip
_LATEX_ACCENTS = {"\u0302": "^", "\u0304": "="}
_PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def one_line(text: object) -> str:
    """Line breaks, tabs and terminal control characters become single spaces."""
    return re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", str(text)).strip()


def csv_text(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    risky = text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + text if risky and not _PLAIN_NUMBER.fullmatch(text) else text


def text_of_csv(field: str) -> str:
    """The inverse of `csv_text`."""
    return field[1:] if field and csv_text(field[1:]) == field else field


def latex_text(text: str) -> str:
    return re.sub("([A-Za-z])([\u0302\u0304])|.", _latex_glyph, one_line(text))


def _latex_glyph(found: re.Match[str]) -> str:
    if found[1]:
        return rf"\{_LATEX_ACCENTS[found[2]]}{{{found[1]}}}"
    return _latex_character(found[0])


def _latex_character(character: str) -> str:
    if character in _LATEX_SYMBOLS:
        return f"${_LATEX_SYMBOLS[character]}$"
    if ord(character) < 0x100 or character in "–—‘’“”…":
        return _LATEX.get(character, character)
    # pdfLaTeX stops at a character that it has no glyph for.
    return (
        rf"\ifcsname u8:\detokenize{{{character}}}\endcsname {character}\else U+{ord(character):04X}\fi{{}}"
    )


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", one_line(text))


def plot_text(text: str) -> str:
    """Matplotlib would typeset whatever stands between two dollar signs."""
    return one_line(text).replace("$", r"\$")


def number(value: float, digits: int = 3) -> str:
    """`digits` significant digits, with a short exponent for very small or large values; – for NaN."""
    if math.isnan(value):
        return "–"
    if math.isinf(value) or (value == round(value) and abs(value) < 1e6):
        return f"{value:.0f}"
    return _decimal(value, digits) if 0.01 <= abs(value) < 1e5 else _scientific(value, digits)


def _decimal(value: float, digits: int) -> str:
    return f"{value:.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"


def _scientific(value: float, digits: int) -> str:
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa}e{int(exponent)}"
