"""The CSV files of a single run. Each function gives a header and rows, or None if it has nothing to say."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .fit import Fit

Table = tuple[Sequence[str], Iterable[Sequence[Any]]]


def _axes(fit: Fit) -> range:
    return range(1, fit.solution.points.shape[1] + 1)


def _points(fit: Fit) -> Table:
    rows = ([fit.problem.label(index), *row] for index, row in enumerate(fit.solution.points.tolist()))
    return ["label", *(f"x{axis}" for axis in _axes(fit))], rows


def _uncertainty(fit: Fit) -> Table | None:
    if fit.standard_errors is None:
        return None
    unfixed = set(fit.unfixed.tolist())
    rows = (
        (fit.problem.label(index), error, "no" if index in unfixed else "yes")
        for index, error in enumerate(fit.standard_errors.tolist())
        if fit.placed[index]
    )
    return ("label", "standard_error", "fixed"), rows


def _ellipses(fit: Fit) -> Table | None:
    """Each coordinate's standard error, the 95% semi-axes, and in the plane the direction of the longest."""
    if fit.ellipses is None or fit.covariances is None:
        return None
    header = ["label", *(f"{name}{axis}" for name in ("error_x", "semi_axis") for axis in _axes(fit))]
    columns = [np.sqrt(np.abs(np.einsum("naa->na", fit.covariances))), np.linalg.norm(fit.ellipses, axis=2)]
    if len(_axes(fit)) == 2:
        header.append("angle")
        columns.append(np.degrees(np.arctan2(fit.ellipses[:, 0, 1:], fit.ellipses[:, 0, :1])) % 180)
    values = np.hstack(columns).tolist()
    return header, (
        [fit.problem.label(index), *values[index]] for index in np.flatnonzero(fit.placed).tolist()
    )


def _outliers(fit: Fit) -> Table | None:
    readings = fit.readings
    rows = [
        (
            *map(fit.problem.label, readings.pairs[row]),
            readings.measured[row].item(),
            readings.lengths[row].item(),
        )
        for row in np.flatnonzero(readings.set_aside)
    ]
    return (("from", "to", "measured", "fitted"), rows) if rows else None


TABLES = {
    "points.csv": _points,
    "uncertainty.csv": _uncertainty,
    "ellipses.csv": _ellipses,
    "outliers.csv": _outliers,
}
