"""One solver's map of each case, with its 95% ellipses, beside the true or the published positions."""

import dataclasses
import warnings
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from edmbench import DataWarning
from edmbench.arrays import Floats
from edmbench.experiment.figures import Drawing, NothingToDraw, register_layout
from edmbench.experiment.results import Results
from edmbench.geometry import procrustes
from edmbench.runs.record import Record
from edmbench.text import number, plot_text

from .maps import draw_map
from .style import panel_grid, shared_legend

_COLOUR = "#0072B2"
#: More ellipses than this would hide the map, so only every so-manyth is drawn.
_MOST_ELLIPSES = 45
#: Ellipses below the first share of the map's width are magnified, by a power of ten, to above the second.
_INVISIBLE, _VISIBLE = 0.001, 0.015
#: The scores that a panel's title gives, if the run has them.
_CAPTIONS = {"rrmsd": "RMSD {}", "gap_mm": "gap {} mm", "titre_stress": "stress {}"}


@dataclasses.dataclass(frozen=True, kw_only=True)
class Options:
    #: The column to draw. It has ellipses if it ran with `uncertainty`.
    solver: str = "mle"
    across: int = 3


@register_layout()
def ellipses(results: Results, options: Options) -> Drawing:
    """A panel for each case, from the first instance. Three dimensions are seen from above."""
    shown = [
        (case.label, record, placed)
        for case in results.cases
        if (record := results.first(case, options.solver)) and (placed := _placed(record))
    ]
    if not shown:
        raise NothingToDraw(f"{options.solver} has no solution of a case with known positions")
    figure, panels = panel_grid(len(shown), options.across, (3.4, 2.9))
    numbers: list[dict[str, Any]] = []
    for axes, (case, record, (points, known, semi_axes, anchors)) in zip(panels, shown, strict=True):
        draw_map(axes, points, known, points[anchors], _COLOUR)
        for line in axes.lines:
            if line.get_label() == "true":
                line.set_label("true or published")
        remark = _draw_ellipses(axes, points, semi_axes)
        axes.set_title(plot_text(case) + "\n" + _caption(record))
        axes.set_xlabel(remark or "x")
        numbers += [
            {"case": case, "point": index}
            | {name: float(f"{value:.5g}") for name, value in zip(("x", "y", "radius"), row, strict=True)}
            for index, row in enumerate(np.column_stack([points, _radii(semi_axes)]))
        ]
    shared_legend(figure)
    return Drawing(figure, numbers)


def _placed(record: Record) -> tuple[Floats, Floats, Floats, Any] | None:
    """In the plane: the points, the known positions, the semi-axes as rows, and the anchors' numbers."""
    solution = record.solution()
    with warnings.catch_warnings(action="ignore", category=DataWarning):  # The run has recorded them.
        instance = record.instance()
    points, anchors = solution.points, instance.problem.anchor_indices
    known = instance.info.get("reference", instance.truth)
    if known is None or known.shape != points.shape or points.shape[1] < 2:
        return None
    n, dim = points.shape
    semi_axes = np.zeros((n, dim, dim))
    if "ellipses" in solution.info:
        semi_axes[solution.info.get("component", slice(None))] = solution.info["ellipses"]
    if not len(anchors):
        # The tips of the semi-axes move with the points. Grid references of millions would crowd the ticks.
        known = known - np.nanmean(known, axis=0)
        both = np.flatnonzero(np.isfinite(points + known).all(axis=1))
        tips = (points[:, None] + np.nan_to_num(semi_axes, posinf=0, neginf=0)).reshape(-1, dim)
        moved = procrustes(np.vstack([points, tips]), known[both], on=both)
        points, semi_axes = moved[:n], moved[n:].reshape(n, dim, dim) - moved[:n, None]
    return points[:, :2], known[:, :2], np.nan_to_num(semi_axes[:, :, :2], posinf=0, neginf=0), anchors


def _radii(semi_axes: Floats) -> Floats:
    """The longest semi-axis of each ellipse, or of an ellipsoid's shadow."""
    return np.linalg.norm(semi_axes, ord=2, axis=(1, 2))


def _draw_ellipses(axes: Axes, points: Floats, semi_axes: Floats) -> str:
    """Returns what the reader must know of how they were drawn."""
    radii = _radii(semi_axes)
    having = np.flatnonzero(radii > 0)
    if not len(having):
        return ""
    step = -(-len(having) // _MOST_ELLIPSES)
    width = np.nanmax(np.nanmax(points, axis=0) - np.nanmin(points, axis=0))
    share = np.median(radii[having]) / width
    magnification = 10 ** int(np.ceil(np.log10(_VISIBLE / share))) if share < _INVISIBLE else 1
    drawn, angles = having[::step], np.linspace(0, 2 * np.pi, 49)
    _, lengths, directions = np.linalg.svd(semi_axes[drawn], full_matrices=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    outlines = points[drawn, None] + magnification * circle @ (lengths[:, :, None] * directions)
    lines = LineCollection(list(outlines), colors=_COLOUR, linewidths=0.5, alpha=0.6, label="95% ellipse")
    # A point that is free to move has an endless ellipse, which must not set the limits.
    axes.add_collection(lines, autolim=False)
    axes.margins(0.12)
    remarks = [f"1 in {step} drawn"] * (step > 1) + [f"magnified {magnification:,} times"] * (
        magnification > 1
    )
    return f"x (ellipses: {', '.join(remarks)})" if remarks else ""


def _caption(record: Record) -> str:
    scores = record.metrics
    parts = [text.format(number(scores[name])) for name, text in _CAPTIONS.items() if name in scores]
    return ", ".join(parts + [f"cover {scores[name]:.0%}" for name in ("cover",) if name in scores])
