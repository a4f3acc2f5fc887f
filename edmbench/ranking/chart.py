"""Accuracy against time on one track."""

import io
import math
import warnings

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.ticker import Locator, LogLocator, MaxNLocator, NullFormatter
from matplotlib.transforms import Bbox

from ..text import plot_text
from .standings import Board, Standing

_STORED, _NEWCOMER, _FAINT = "#24527a", "#d9480f", "#b8c0c8"
#: Where a label may stand, in points from its marker, nearest first. Beyond the first ring it gets a line.
_RINGS = (5, 14, 26, 40, 58)
_DIRECTIONS = ((1, 0), (-1, 0), (0, 1), (0, -1), (0.7, 0.7), (0.7, -0.7), (-0.7, 0.7), (-0.7, -0.7))
_FONT_SIZE = 8.5


def accuracy_against_time(board: Board) -> bytes:
    """An SVG picture. A solver that solved nothing has no time, and so no marker."""
    timed = [standing for standing in board.standings if not math.isnan(standing.time)]
    figure = Figure(figsize=(7, 7), dpi=72)
    FigureCanvasAgg(figure)
    axes = figure.add_axes((0.09, 0.08, 0.9, 0.91), xscale="log", yscale="log")
    _draw_markers(axes, timed)
    axes.set_xlabel("standard seconds for a solved instance (hollow: some were not solved)")
    axes.set_ylabel("score and its 95% interval (lower is better)")
    axes.margins(0.12, 0.08)
    axes.autoscale_view()
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(_ticks(*axis.get_view_interval()))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())
    axes.spines[["top", "right"]].set_visible(False)
    stream = io.BytesIO()
    # The browser draws the text, so a glyph that matplotlib's font lacks is no loss.
    with warnings.catch_warnings(action="ignore"), matplotlib.rc_context({"svg.fonttype": "none"}):
        _label(axes, sorted(timed, key=lambda standing: not standing.is_newcomer))
        figure.savefig(stream, format="svg", metadata={"Date": None})
    return stream.getvalue()


def _ticks(low: float, high: float) -> Locator:
    """Stresses span a few percent, and times several powers of ten."""
    decades = math.log10(high / low)
    if decades < 1:
        return MaxNLocator(8, steps=[1, 2, 5, 10])
    return LogLocator(subs=(1, 2, 5) if decades < 3 else (1,))


def _colour(standing: Standing) -> str:
    return _NEWCOMER if standing.is_newcomer else _STORED


def _draw_markers(axes: Axes, timed: list[Standing]) -> None:
    front: list[Standing] = []
    for standing in sorted(timed, key=lambda standing: standing.time):
        colour = _colour(standing)
        axes.plot([standing.time] * 2, [standing.low, standing.high], color=colour, alpha=0.3, linewidth=1)
        face = "white" if standing.unsolved else colour
        axes.plot(
            standing.time, standing.score, "D" if standing.is_newcomer else "o", color=colour, mfc=face, ms=5
        )
        if not front or standing.score < front[-1].score:
            front.append(standing)
    # The solvers that nothing quicker beats.
    times, scores = [each.time for each in front], [each.score for each in front]
    axes.step(times, scores, where="post", color=_FAINT, linestyle=":", zorder=0)


def _label(axes: Axes, standings: list[Standing]) -> None:
    """Each name goes to the nearest place that covers no marker and no earlier name."""
    renderer, font = axes.figure.canvas.get_renderer(), FontProperties(size=_FONT_SIZE)  # type: ignore[attr-defined]
    spots = [axes.transData.transform((standing.time, standing.score)) for standing in standings]
    taken = [Bbox([spot - 3, spot + 3]) for spot in spots]
    for standing, spot in zip(standings, spots, strict=True):
        width = renderer.get_text_width_height_descent(standing.solver, font, ismath=False)[0]
        half = np.array([width + 2, _FONT_SIZE + 1]) / 2
        places = [
            (ring, ring * np.array(way) + half * np.sign(way)) for ring in _RINGS for way in _DIRECTIONS
        ]
        boxes = [Bbox([spot + shift - half, spot + shift + half]) for _, shift in places]
        faults = [box.count_overlaps(taken) + 4 - axes.bbox.count_contains(box.corners()) for box in boxes]
        ring, shift = places[choice := int(np.argmin(faults))]
        taken.append(boxes[choice])
        line = (
            {"arrowstyle": "-", "color": _FAINT, "linewidth": 0.7, "shrinkA": 0} if ring > _RINGS[0] else None
        )
        axes.annotate(
            plot_text(standing.solver),
            (standing.time, standing.score),
            tuple(shift),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=_FONT_SIZE,
            color=_colour(standing),
            arrowprops=line,
        )
