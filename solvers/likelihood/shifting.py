"""A start for an offset that dwarfs the distances, as the delay of an antenna can.

No small step leads from a layout with such an offset to the true one, so most of it is taken off first.
"""

import dataclasses

import numpy as np

from edmbench import Problem

from .network import thinned

#: The readings' range is taken between these quantiles, which a few wild ones do not move.
_ENDS = (0.05, 0.95)
#: Readings whose shortest is above this share of their longest are seldom distances as they stand.
_ALIKE = 0.7
#: Among distances, the shortest is about this share of their range.
_SHORTEST = 0.3


def suspected_offset(problem: Problem, *, out_of_reach: bool) -> float:
    """A guess at it, or 0 unless the readings are too alike or leave the anchors `out_of_reach`."""
    if not len(problem.pairs) or problem.lower is not None:
        return 0.0
    distances = problem.distances if problem.readings is None else problem.readings.medians()
    shortest, longest = np.quantile(thinned(distances), _ENDS)
    suspect = out_of_reach or _ALIKE * longest < shortest < longest
    return float(shortest - _SHORTEST * (longest - shortest)) if suspect else 0.0


def shifted(problem: Problem, shift: float) -> Problem:
    measured = dataclasses.replace(problem._pair_list, distances=problem.distances - shift)
    readings = problem.readings and dataclasses.replace(
        problem.readings, values=problem.readings.values - shift
    )
    return dataclasses.replace(problem, _measured=measured, readings=readings)
