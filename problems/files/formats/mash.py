"""What `mash dist` and `mash triangle -E` print: two names, the distance, a p-value and the shared hashes."""

import re

from ..opening import File
from ..table import Table
from ..text.reading import read_with_header

_CELLS = re.compile(r'"?[\t,;]"?')
_NUMBERS = re.compile(r'(\d[\d.eE+-]* ){2}\d+/\d+"?')


def recognises(file: File) -> bool:
    lines = list(filter(None, map(str.strip, file.opening.split("\n", 9)[:9])))
    rows = [_CELLS.split(line) if _CELLS.search(line) else line.split() for line in lines]
    fitting = sum(len(row) == 5 and bool(_NUMBERS.fullmatch(" ".join(row[2:]))) for row in rows)
    return 2 * fitting >= len(rows) > 0 and not file.options.columns


def read(file: File) -> Table:
    file.source.form.append("Mash")
    table = read_with_header(file, ["from", "to", "distance", "p-value", "shared hashes"])
    if file.options.missing is None and re.search(r"\s1\s+1\s+0/\d", file.opening):
        file.source.warn(
            "genomes that share no hash have the distance 1, which is only Mash's ceiling; "
            "set problem.missing=1 to leave those pairs out"
        )
    return table
