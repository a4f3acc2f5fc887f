"""fit.html: the map to zoom and turn, the misfits and the summary, in one file that needs no network."""

import html
import importlib.util
import json
import math
import string
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from ..errors import EdmbenchError
from ..solution import Status
from ..text import one_line
from .fit import Fit
from .view import COLOURS, FOUND, View, sample

#: These keep the page under 15 MB, and quick to turn.
_MOST_POINTS, _MOST_PAIRS = 50_000, 5000
#: A point's coordinates are listed on hover up to this many.
_MOST_COORDINATES = 6

_HERE = Path(__file__).parent


def page(fit: Fit, view: View, name: str, summary: Sequence[tuple[str, str]]) -> str:
    """Users' text enters as escaped HTML or as JSON. page.js escapes the latter for Plotly."""
    lines = (
        f'<tr class="{topic}"><th>{topic}</th><td>{html.escape(text)}</td></tr>' for topic, text in summary
    )
    data = _map(fit, view) | {"pairs": _pairs(fit), "unit": fit.unit, "colours": COLOURS}
    has_warnings = any(topic in ("warning", "unfixed") for topic, _ in summary)
    data["doubtful"] = has_warnings or fit.solution.status is not Status.CONVERGED
    return string.Template((_HERE / "page.html").read_text("utf-8")).substitute(
        name=html.escape(one_line(name)),
        summary="\n".join(lines),
        # Within a script, only "<" could end the element.
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        plotly=_plotly(),
        script=(_HERE / "page.js").read_text("utf-8"),
    )


def _plotly() -> str:
    """The script that the package plotly bundles. Importing the package would add a tenth to a short run."""
    spec = importlib.util.find_spec("plotly")
    if spec is None or spec.origin is None:
        raise EdmbenchError("fit.html needs the package plotly; run `pip install plotly`")
    return (Path(spec.origin).parent / "package_data" / "plotly.min.js").read_text("utf-8")


def _map(fit: Fit, view: View) -> dict[str, Any]:
    """The rows are in random order, special points first, so that any leading part is a fair sample."""
    placed = np.flatnonzero(fit.placed)
    rows = placed[sample(view.kinds[placed] != FOUND, _MOST_POINTS)]
    counts, misfits = _misfit_of_each_point(fit)
    columns = {
        "points": view.points,
        "truth": None if np.isnan(view.truth).all() else view.truth,
        "semiAxes": view.semi_axes,
        "standardErrors": fit.standard_errors,
        "radii": None
        if fit.ellipses is None
        else np.linalg.norm(fit.ellipses, axis=2)[:, :_MOST_COORDINATES],
        "delays": fit.delays,
        "gains": fit.gains,
        "misfits": misfits,
    }
    return {key: None if column is None else _plain(column[rows]) for key, column in columns.items()} | {
        "labels": [one_line(fit.problem.label(row)) for row in rows.tolist()],
        "kinds": view.kinds[rows].tolist(),
        "coordinates": _plain(fit.solution.points[rows, :_MOST_COORDINATES], digits=11),
        "tracks": [_plain(view.points[track[:: 1 + len(placed) // _MOST_POINTS]]) for track in fit.tracks],
        "counts": counts[rows].tolist(),
        "dim": fit.solution.points.shape[1],
        "total": len(placed),
        "title": view.title,
        "axes": view.axes,
        "ellipseName": view.ellipse_name,
    }


def _misfit_of_each_point(fit: Fit) -> tuple[Ints, Floats]:
    """How many readings and lone bounds hold each point, and their RMS misfit. Outliers do not count."""
    readings, intervals, kept = fit.readings, fit.intervals, ~fit.readings.set_aside
    ends = np.concatenate([readings.pairs[kept], intervals.pairs[intervals.alone]]).ravel()
    squares = np.concatenate([readings.misfits[kept], intervals.misfits[intervals.alone]]) ** 2
    counts = np.bincount(ends, minlength=fit.problem.n)
    totals = np.bincount(ends, np.repeat(squares, 2), fit.problem.n)
    return counts, np.sqrt(totals / np.maximum(counts, 1))


def _pairs(fit: Fit) -> dict[str, Any]:
    readings, intervals = fit.readings, fit.intervals
    rows = sample(readings.set_aside, _MOST_PAIRS)
    alone = np.flatnonzero(intervals.alone)
    bounded = alone[sample(intervals.misfits[alone] != 0, _MOST_PAIRS)]

    def shared(source: Any, chosen: Ints) -> dict[str, Any]:
        return {
            "ends": [[one_line(fit.problem.label(end)) for end in ends] for ends in source.pairs[chosen]],
            "lengths": _plain(source.lengths[chosen], digits=9),
            "misfits": _plain(source.misfits[chosen]),
        }

    return {
        "total": len(readings) + len(alone),
        "wildBeyond": float(readings.expected.max()) if readings.excess.any() else None,
        "corrected": fit.is_corrected,
        "readings": shared(readings, rows)
        | {
            "measured": _plain(readings.measured[rows], digits=9),
            "sigma": None if readings.sigma is None else _plain(readings.sigma[rows]),
            "setAside": readings.set_aside[rows].tolist(),
        },
        "bounds": shared(intervals, bounded)
        | {"lower": _plain(intervals.lower[bounded]), "upper": _plain(intervals.upper[bounded])},
    }


def _plain(values: Floats, digits: int = 7) -> Any:
    """Nested lists of short numbers, with None for what JSON cannot hold."""
    short = [
        float(f"{value:.{digits}g}") if math.isfinite(value) else None for value in values.ravel().tolist()
    ]
    return np.array(short, dtype=object).reshape(values.shape).tolist()
