"""What `mash dist` and `mash triangle -E` print: two names, the distance, a p-value and the shared hashes."""

import re

from ..opening import File
from ..table import Table
from ..text.reading import read_table

_LINE = re.compile(
    r"[^\t\n]+(\t)[^\t\n]+\t[\d.e+-]+\t[\d.e+-]+\t\d+/\d+\s|\S+ +\S+ +[\d.e+-]+ +[\d.e+-]+ +\d+/\d+\s"
)


def recognises(file: File) -> bool:
    return bool(_LINE.match(file.opening + "\n")) and not file.options.columns


def read(file: File) -> Table:
    file.source.form.append("Mash")
    table = read_table(file, header=["from", "to", "distance", "p-value", "shared hashes"])
    if file.options.missing is None and re.search(r"\s1\s+1\s+0/\d", file.opening):
        file.source.warn(
            "genomes that share no hash have the distance 1, which is only Mash's ceiling; "
            "set problem.missing=1 to leave those pairs out"
        )
    return table
