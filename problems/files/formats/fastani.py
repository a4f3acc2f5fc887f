"""What FastANI prints: two genomes, their identity in percent, and the mapped and the total fragments."""

import re

from ..opening import File
from ..table import Table
from ..text.reading import read_with_header

_GENOME = r"[^\t\n]+\.(?:fa|fna|fas|fasta)(?:\.gz)?\t"
_LINE = re.compile(rf"{_GENOME}{_GENOME}(100|[6-9]\d)(\.\d+)?\t\d+\t\d+\s")


def recognises(file: File) -> bool:
    return bool(_LINE.match(file.opening + "\n")) and not file.options.columns


def read(file: File) -> Table:
    file.source.form.append("FastANI")
    return read_with_header(file, ["from", "to", "ANI", "mapped fragments", "fragments"])
