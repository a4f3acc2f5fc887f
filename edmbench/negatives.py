"""Telling negative readings, which ranging devices do give, from markers for gaps and from wrong columns."""

import re

import numpy as np

from .arrays import Floats

#: The magnitudes that programs write for "no value": 1, a run of nines, or the end of an integer type.
_USUAL_MARKER = re.compile(r"1|9+(\.9+|\.25)?|3276[78]|214748364[78]")
#: Noise makes a spread of negative values. One this many times as far out as any other is not part of it.
_FAR_OUT = 3.0
#: Nor is one that occurs this many times as often as any other.
_TOO_OFTEN = 5


def negative_fault(distances: Floats) -> tuple[int, str] | None:
    """The place of a negative entry that cannot be a reading, with the reason and remedy. NaN is skipped."""
    rows = np.flatnonzero(distances < 0)
    if not len(rows):
        return None
    values, first, counts = np.unique(distances[rows], return_index=True, return_counts=True)
    commonest = int(counts.argmax())
    far_out = len(values) == 1 or values[0] < _FAR_OUT * values[1]
    marker = None
    if far_out and (counts[0] > 1 or _USUAL_MARKER.fullmatch(f"{-values[0]:.12g}")):
        marker = 0
    elif counts[commonest] >= _TOO_OFTEN * np.delete(counts, commonest).max(initial=1):
        marker = commonest
    if marker is not None:
        return int(rows[first[marker]]), "that looks like a marker for a gap, so write NaN in its place"
    if len(rows) > np.count_nonzero(distances >= 0):
        return int(rows[0]), (
            "most entries are negative, so check that they are distances and not signal strengths, "
            "or give comparative ones as a matrix with squared=True"
        )
    return None
