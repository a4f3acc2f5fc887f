"""MDjeep's lists: two atoms' numbers, from version 0.3 their residues' numbers, two bounds and four names."""

import re

from ..opening import File
from ..table import Table
from ..text.reading import read_with_header

_GAP, _NAME = r"[ \t]+", r"\d?[A-Za-z]\S*"
_LINE = re.compile(
    rf"\d+{_GAP}\d+({_GAP}-?\d+{_GAP}-?\d+)?({_GAP}[\d.eE+-]+){{2}}({_GAP}{_NAME}){{4}}[ \t]*\n"
)
_BACKBONE = re.compile(r"\sCA\s")


def recognises(file: File) -> bool:
    return bool(_LINE.match(_first_line(file) + "\n")) and not file.options.columns


def _first_line(file: File) -> str:
    lines = map(str.strip, file.opening.split("\n", 30)[:30])
    return next((line for line in lines if line and not line.startswith("#")), "")


def read(file: File) -> Table:
    file.source.form.append("MDjeep")
    if file.options.dim is None and _BACKBONE.search(file.opening):
        file.source.warn("these are the atoms of a molecule; set problem.dim=3 for its shape in space")
    residues = ["residue number"] * (len(_first_line(file).split()) - 8)
    names = ["atom type", "atom type", "residue", "residue"]
    return read_with_header(file, ["from", "to", *residues, "lower", "upper", *names])
