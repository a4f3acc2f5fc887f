"""Labels on a drawn map, each beside its point and clear of the other labels and points."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib import font_manager
from matplotlib.lines import Line2D

from ..arrays import Floats

_SIZE = 7.5
_LONGEST = 24
#: In font heights: half a marker's width, and the limits of the gap by which a label clears an ellipse.
_MARKER, _NEAREST, _FARTHEST = 0.35, 0.45, 1.5
#: A circle passes this share of the way to the corner of its square.
_CORNER = 0.5**0.5
#: Further gaps to try, in font heights. Beyond the first, a line joins the label to its point.
_STEPS = (0.0, 1.0, 2.3, 3.8, 5.5, 7.5)
#: Directions from the point in degrees, in the order that map makers prefer: the corners first.
_ANGLES = np.radians([45, 135, 315, 225, 0, 180, 90, 270, 20, 160, 340, 200, 70, 110, 290, 250])
#: This keeps a label legible over a path, a grid or points that have no labels.
_BACKING = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.3}


def legible(labels: Sequence[str]) -> tuple[list[str | None], list[str]]:
    """Each label shortened, or None if no installed font has its letters; and the font families to use."""
    texts = [label if len(label) <= _LONGEST else label[: _LONGEST - 1] + "…" for label in labels]
    lacking = set("".join(texts))
    families: list[str] = []
    for family, file in _fonts():
        try:
            font = font_manager.get_font(file)
        except (OSError, RuntimeError):  # Matplotlib's list of fonts outlives their files.
            continue
        found = {letter for letter in lacking if font.get_char_index(ord(letter))}
        if found or not families:
            families.append(family)
        if not (lacking := lacking - found):
            break
    return [None if lacking.intersection(text) else text for text in texts], families


def _fonts() -> Iterator[tuple[str, Any]]:
    """Matplotlib's own font, then every other of regular weight. Last Resort draws only placeholders."""
    yield "DejaVu Sans", font_manager.findfont("DejaVu Sans")
    regular = {
        font.name: font.fname
        for font in font_manager.fontManager.ttflist
        if font.style == "normal" and font.weight == 400 and not font.name.startswith(("Last", ".Last", "cm"))
    }
    yield from sorted(regular.items(), key=lambda item: ("Sans" not in item[0], item[0]))


def draw_labels(axes: Any, texts: Sequence[str], families: list[str], at: Floats, reaches: Floats) -> int:
    """Write each text near its row of `at`, and count those with no room.

    `reaches` are the half widths and half heights of the points' ellipses. All are in pixels.
    """
    figure = axes.figure
    renderer, height = figure.canvas.get_renderer(), _SIZE * figure.dpi / 72
    font = font_manager.FontProperties(family=families, size=_SIZE)
    taken = np.hstack([at - _MARKER * height, at + _MARKER * height])
    frame, left_out = axes.get_window_extent().extents, 0
    gaps = np.maximum(_CORNER * reaches, _NEAREST * height)
    gaps[(gaps > _FARTHEST * height).any(axis=1)] = _NEAREST * height  # A large ellipse holds its label.
    for text, point, gap in zip(texts, at, gaps, strict=True):
        width = renderer.get_text_width_height_descent(text, font, ismath=False)[0]
        boxes = _candidates(point, np.array([width + 0.3 * height, 1.2 * height]), gap, height)
        inside = (boxes[:, :2] >= frame[:2]).all(axis=1) & (boxes[:, 2:] <= frame[2:]).all(axis=1)
        meets = (boxes[:, None, :2] < taken[:, 2:]) & (boxes[:, None, 2:] > taken[:, :2])
        free = np.flatnonzero(inside & ~np.any(meets.all(axis=2), axis=1))
        if not len(free):
            left_out += 1
            continue
        box = boxes[free[0]]
        taken = np.vstack([taken, box])
        centre = (box[:2] + box[2:]) / 2 / figure.bbox.size
        figure.text(*centre, text, font=font, ha="center", va="center", parse_math=False, bbox=_BACKING)
        if free[0] >= len(_ANGLES):
            _join(figure, point, np.clip(point, box[:2], box[2:]))
    return left_out


def _candidates(point: Floats, size: Floats, gap: Floats, height: float) -> Floats:
    """Boxes (left, bottom, right, top) of this size around the point, the nearest first."""
    directions = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
    sides = directions / np.abs(directions).max(axis=1, keepdims=True)
    centres = np.vstack([point + sides * (gap + step * height + size / 2) for step in _STEPS])
    return np.hstack([centres - size / 2, centres + size / 2])


def _join(figure: Any, point: Floats, edge: Floats) -> None:
    ends = np.array([point, edge]) / figure.bbox.size
    figure.add_artist(Line2D(*ends.T, color="#888888", linewidth=0.4))
