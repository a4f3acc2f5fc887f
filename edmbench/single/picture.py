"""fit.png: the map, beside the fitted distances and the misfits."""

from typing import IO, Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d import art3d, proj3d

from ..arrays import Floats, Ints
from ..text import one_line
from .fit import Fit
from .labels import draw_labels, legible
from .view import ANCHOR, COLOURS, FOUND, PARTLY_KNOWN, UNFIXED, View, sample

#: With more points than this, labels would hide the map, so only the anchors have theirs.
_MOST_LABELS = 80
_MOST_ELLIPSES = 2000
_MOST_PAIRS = 20_000
_MARKERS = {FOUND: "o", PARTLY_KNOWN: "s", ANCHOR: "^", UNFIXED: "X"}
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.limits": (-4, 6),
    "legend.frameon": False,
    "legend.fontsize": 8,
    "text.parse_math": False,
    # The panels stand at fixed places, since the labels are placed in pixels. A user's settings must not
    # move them, nor hand the labels to TeX.
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "text.usetex": False,
}
_MAP, _DISTANCES, _MISFITS = (0.075, 0.15, 0.53, 0.8), (0.7, 0.6, 0.28, 0.35), (0.7, 0.15, 0.28, 0.32)


def write_picture(fit: Fit, view: View, stream: IO[bytes]) -> list[str]:
    """Gives a note for each way in which the picture falls short."""
    with matplotlib.rc_context(_STYLE):
        figure, notes = picture(fit, view)
        FigureCanvasAgg(figure).print_png(stream)
    return notes


def picture(fit: Fit, view: View) -> tuple[Figure, list[str]]:
    figure = Figure(figsize=(10.5, 6), dpi=130)
    FigureCanvasAgg(figure)
    axes = figure.add_axes(_MAP, projection="3d" if view.points.shape[1] == 3 else None)
    _draw_points(axes, view)
    _draw_tracks(axes, view, fit.tracks)
    _draw_ellipses(axes, view)
    _frame(axes, view)
    _draw_pairs(figure.add_axes(_DISTANCES), figure.add_axes(_MISFITS), fit)
    if len(axes.get_legend_handles_labels()[0]) > 1 or len(figure.axes[1].get_legend_handles_labels()[0]):
        figure.legend(loc="lower center", ncols=8, columnspacing=1.4, handletextpad=0.4)
    return figure, _label(axes, fit, view)


def _draw_points(axes: Any, view: View) -> None:
    size = float(np.clip(1500 / len(view.points), 0.5, 20))
    flat = {"depthshade": False} if axes.name == "3d" else {}
    if not np.isnan(view.truth[:, 0]).all():
        rings = {"facecolors": "none", "edgecolors": COLOURS["true"], "linewidths": 0.6}
        axes.scatter(*view.truth.T, s=2.5 * size, label="true", **rings, **flat)
    for kind, marker in _MARKERS.items():
        if len(points := view.points[view.kinds == kind]):
            look = {"s": size + 18 * (kind in (ANCHOR, UNFIXED)), "color": COLOURS[kind], "marker": marker}
            axes.scatter(*points.T, linewidths=0, label=kind, zorder=3, **look, **flat)


def _draw_tracks(axes: Any, view: View, tracks: list[Ints]) -> None:
    for index, track in enumerate(tracks):
        name = None if index else "path of a moving tag"
        axes.plot(*view.points[track].T, color=COLOURS["path"], linewidth=0.8, label=name, zorder=1)


def _draw_ellipses(axes: Any, view: View) -> None:
    """An ellipsoid is drawn as its three principal ellipses."""
    if view.semi_axes is None:
        return
    having = np.flatnonzero(view.semi_axes.any(axis=(1, 2)))
    rows = having[sample(view.kinds[having] == UNFIXED, _MOST_ELLIPSES)]
    angles = np.linspace(0, 2 * np.pi, 41)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    planes = [[0, 1], [0, 2], [1, 2]] if axes.name == "3d" else [[0, 1]]
    rings = np.concatenate([view.points[rows, None] + circle @ view.semi_axes[rows][:, on] for on in planes])
    name = view.ellipse_name + f" ({len(rows)} of {len(having)})" * (len(rows) < len(having))
    kind = art3d.Line3DCollection if axes.name == "3d" else LineCollection
    axes.add_collection(kind(list(rings), colors=COLOURS[FOUND], linewidths=0.7, alpha=0.7, label=name))


def _frame(axes: Any, view: View) -> None:
    """Equal scales on all axes, with room for the ellipses and the labels."""
    shown = np.vstack([view.points, view.truth])
    low, high = np.nanmin(shown, axis=0), np.nanmax(shown, axis=0)
    width = (high - low).max() or 1.0
    if view.semi_axes is not None:
        reach = np.minimum(np.linalg.norm(view.semi_axes, axis=1), width / 4)
        low = np.minimum(low, np.nanmin(view.points - reach, axis=0))
        high = np.maximum(high, np.nanmax(view.points + reach, axis=0))
    if axes.name == "3d":
        spans = np.maximum(1.05 * (high - low), width / 4)
        axes.set_box_aspect(spans.tolist(), zoom=0.95)  # Given an array, Matplotlib would rescale it.
        axes.locator_params(nbins=5)
    else:
        pixels = axes.get_window_extent().size
        spans = pixels * ((high - low + 0.18 * width) / pixels).max()
    for letter, centre, span in zip("xyz", (low + high) / 2, spans, strict=False):
        axes.set(**{f"{letter}lim": (centre - span / 2, centre + span / 2)})
    axes.set(**{f"{letter}label": name for letter, name in zip("xyz", view.axes, strict=False)})
    _entitle(axes, view.title, 1.03 if axes.name == "3d" else 1.0)
    if len(view.axes) == 1:
        axes.set(yticks=[])
        axes.spines["left"].set_visible(False)


def _entitle(axes: Any, title: str, height: float = 1.0) -> None:
    axes.set_title(title, y=height)  # With a height given, Matplotlib does not lay out the ticks to find one.


def _label(axes: Any, fit: Fit, view: View) -> list[str]:
    named = fit.placed.copy()
    for track in fit.tracks:
        named[track[1:-1]] = False  # A path needs a label at each end.
    if named.sum() > _MOST_LABELS:
        named &= (view.kinds == ANCHOR) & bool(fit.problem.labels)
    if not 0 < len(rows := np.flatnonzero(named)) <= _MOST_LABELS:
        return []
    rows = rows[np.argsort(view.kinds[rows] != ANCHOR, kind="stable")]
    found, families = legible([one_line(fit.problem.label(row)) for row in rows.tolist()])
    # Row 1 of points.csv is its header.
    texts = [f"row {row + 2}" if text is None else text for row, text in zip(rows, found, strict=True)]
    pixels = _pixels(axes, view.points[rows])
    reaches = np.zeros_like(pixels)
    if view.semi_axes is not None:
        tips = (_pixels(axes, view.points[rows] + axis) for axis in view.semi_axes[rows].swapaxes(0, 1))
        reaches = np.sqrt(sum((tip - pixels) ** 2 for tip in tips))
    notes = []
    if replaced := found.count(None):
        notes.append(
            f"no installed font has the letters of {replaced} of the labels, so fit.png gives their rows in "
            "points.csv instead; fit.html shows them"
        )
    if left_out := draw_labels(axes, texts, families, pixels, reaches):
        notes.append(f"fit.png has no room for {left_out} of the labels; fit.html shows them")
    return notes


def _pixels(axes: Any, points: Floats) -> Floats:
    if axes.name == "3d":
        axes.apply_aspect()
        points = np.column_stack(proj3d.proj_transform(*points.T, axes.get_proj())[:2])
    return np.asarray(axes.transData.transform(points))


def _draw_pairs(distances: Any, misfits: Any, fit: Fit) -> None:
    readings, intervals = fit.readings, fit.intervals
    rows = sample(readings.set_aside, _MOST_PAIRS)
    alone = np.flatnonzero(intervals.alone)
    bounded = alone[sample(intervals.misfits[alone] != 0, _MOST_PAIRS)]
    size = float(np.clip(2000 / max(len(rows) + len(bounded), 1), 1.5, 14))
    aside = readings.set_aside[rows]
    for chosen, look in (
        (rows[~aside], {"color": COLOURS[FOUND], "s": size, "alpha": 0.6, "linewidths": 0}),
        (rows[aside], {"color": COLOURS["set aside"], "s": size + 8, "marker": "x", "linewidths": 0.9}),
    ):
        if len(chosen):
            lengths, excess = readings.lengths[chosen], readings.excess[chosen]
            name = "set aside" + ", the wildest drawn at the edge" * excess.any().item()
            label = name if "marker" in look else None
            distances.scatter(lengths, readings.measured[chosen] - excess, label=label, **look)
            misfits.scatter(lengths, readings.misfits[chosen] - excess, **look)
    if len(bounded):
        _draw_bounds(distances, misfits, fit, bounded, size)
    longest = np.concatenate([readings.lengths[rows], intervals.lengths[bounded]]).max(initial=0.0)
    line = {"color": COLOURS["true"], "linewidth": 0.8, "zorder": 0}
    distances.plot([0, longest], [0, longest], **line)
    misfits.plot([0, longest], [0, 0], **line)

    unit, drawn, count = (
        f" ({fit.unit})" * bool(fit.unit),
        len(rows) + len(bounded),
        len(readings) + len(alone),
    )
    _entitle(distances, "Distances" + f" ({drawn:,} of {count:,})" * (drawn < count))
    _entitle(misfits, "Misfits" + " after the corrections" * fit.is_corrected)
    distances.set(ylabel="measured" + unit)
    misfits.set(xlabel="fitted distance" + unit, ylabel="measured − fitted" + unit)
    for axes in (distances, misfits):
        axes.locator_params(nbins=5)


def _draw_bounds(distances: Any, misfits: Any, fit: Fit, rows: Ints, size: float) -> None:
    """Each pair with bounds alone is a bar. One without an upper bound runs to the top."""
    lengths, lower, upper = fit.intervals.lengths[rows], fit.intervals.lower[rows], fit.intervals.upper[rows]
    top = 1.05 * max(lengths.max(), lower.max())
    look = {"color": COLOURS["bounds"], "alpha": 0.5}
    ends = np.where(np.isfinite(upper), np.minimum(upper, 2 * top), top)
    distances.vlines(lengths, lower, ends, linewidth=0.8, label="bounds alone", zorder=0.5, **look)
    misfits.scatter(lengths, fit.intervals.misfits[rows], s=size, linewidths=0, **look)
