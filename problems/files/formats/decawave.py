"""The shell of Decawave's DWM1001 tags. Each line of `lec` or `les` has anchors, their places and ranges."""

import re

import numpy as np

from ..opening import File
from ..table import Table

_NUMBER = r"(-?\d+\.\d+)"
_READINGS = [
    re.compile(rf"AN\d+,([0-9A-F]{{4}}),{_NUMBER},{_NUMBER},{_NUMBER},{_NUMBER}"),
    re.compile(rf"\b([0-9A-F]{{4}})\[{_NUMBER},{_NUMBER},{_NUMBER}\]={_NUMBER}"),
]
_HEADER = ["time", "anchor", "anchor x (m)", "anchor y (m)", "anchor z (m)", "range (m)"]


def recognises(file: File) -> bool:
    return any(reading.search(file.opening[:5000]) for reading in _READINGS)


def read(file: File) -> Table:
    """The number of its line stands for a reading's time."""
    file.source.form.append("DWM1001 log")
    rows = [
        (str(number), *found)
        for number, line in enumerate(file.text().split("\n"), 1)
        for reading in _READINGS
        for found in reading.findall(line)
    ]
    table = Table.of(file.source, np.array(rows, dtype="T"), header=_HEADER)
    return table.changed(rows=table.cells[:, 0].astype(np.int32))
