"""Everything that a problem holds, for telling whether two problems are the same."""

import numpy as np

from .problem import Problem

_ARRAYS = ("pairs", "distances", "weights", "sigma", "lower", "upper", "features")
_KNOWN = ("anchor_indices", "anchor_points", "partial_indices", "partial_points")


def named_arrays(problem: Problem) -> dict[str, np.ndarray]:
    """The problem's arrays by name, without those that are absent or empty."""
    arrays = {name: getattr(problem, name) for name in (*_ARRAYS, *_KNOWN)}
    for name, part in (("readings", problem.readings), ("bounds_only", problem.bounds_only)):
        if part is not None:
            arrays |= {f"{name}.{column}": array for column, array in part.columns().items()}
    return {name: array for name, array in arrays.items() if array is not None and array.size}
