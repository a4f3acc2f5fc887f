"""What the picture and the page show of a fit: the points in two or three coordinates, and how they look."""

import dataclasses
import math

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..geometry import procrustes, with_columns
from .fit import Fit

FOUND, ANCHOR, PARTLY_KNOWN, UNFIXED = "found", "anchor", "partly known", "not fixed"
#: From the palettes of Okabe & Ito and of Paul Tol, which colour-blind readers can tell apart.
COLOURS = {
    FOUND: "#0072B2",
    PARTLY_KNOWN: "#009E73",
    ANCHOR: "#D55E00",
    UNFIXED: "#AA3377",
    "true": "#999999",
    "path": "#56B4E9",
    "set aside": "#AA3377",
    "bounds": "#009E73",
}

#: Ellipses are magnified until the typical one reaches about this share of the map's width.
_VISIBLE = 0.03
#: A map this many of its widths from the origin is drawn from a nearer one. WebGL keeps only seven digits.
_FAR = 100.0


@dataclasses.dataclass(frozen=True, eq=False)
class View:
    #: (n, 2) or (n, 3), with NaN for the points that were not placed.
    points: Floats
    #: NaN where there is no true position to show.
    truth: Floats
    kinds: np.ndarray
    #: The name of each axis that has a meaning: one fewer than the columns of `points` in 1-D.
    axes: list[str]
    title: str
    #: The magnified semi-axes of the ellipses as rows, and zeros for a point that has none.
    semi_axes: Floats | None
    magnification: float

    @property
    def ellipse_name(self) -> str:
        shape = ("interval", "ellipse", "ellipsoid")[len(self.axes) - 1]
        return f"95% {shape}" + f", drawn {self.magnification:,.0f} times as large" * (self.magnification > 1)


def view_of(fit: Fit) -> View:
    points, dim = fit.solution.points, fit.solution.points.shape[1]
    basis, names, title = _basis(points[fit.placed])
    shown = points @ basis
    width = float(np.ptp(shown[fit.placed], axis=0).max()) or 1.0
    origin = _origin(shown[fit.placed].mean(axis=0), width)
    unit = f" ({fit.unit})" * bool(fit.unit)
    axes = [
        name + f" {'−' if start > 0 else '+'} {abs(start):.12g}" * bool(start) + unit
        for name, start in zip(names[:dim], origin.tolist(), strict=False)
    ]
    kinds = np.full(len(points), FOUND, dtype=object)
    kinds[fit.problem.partial_indices] = PARTLY_KNOWN
    kinds[fit.unfixed] = UNFIXED
    kinds[fit.problem.anchor_indices] = ANCHOR
    semi_axes, magnification = _ellipses(fit, basis, width)
    return View(shown - origin, _truth(fit) @ basis - origin, kinds, axes, title, semi_axes, magnification)


def sample(first: Bools, most: int) -> Ints:
    """At most `most` rows in a fixed random order. Those marked `first` lead, and may fill half."""
    order = np.random.default_rng(0).permutation(len(first))
    marked, others = order[first[order]], order[~first[order]]
    return np.concatenate([marked[: max(most // 2, most - len(others))], others[:most]])[:most]


def _basis(points: Floats) -> tuple[Floats, list[str], str]:
    """The directions to show as columns, their names, and the map's title."""
    dim = points.shape[1]
    if dim <= 3:
        return np.eye(dim, max(dim, 2)), ["x1", "x2", "x3"], "Points"
    centred = points - points.mean(axis=0)
    variances, directions = np.linalg.eigh(centred.T @ centred)
    share = variances[-3:].sum() / variances.sum() if variances.any() else 1.0
    title = f"Points on 3 of their {dim} principal axes, with {share:.0%} of the variance"
    return directions[:, :-4:-1], ["axis 1", "axis 2", "axis 3"], title


def _origin(centre: Floats, width: float) -> Floats:
    step = 10.0 ** math.ceil(math.log10(width))
    return np.where(np.abs(centre) > _FAR * width, np.floor(centre / step) * step, 0.0)


def _truth(fit: Fit) -> Floats:
    """The true positions in the frame of the points."""
    points, truth = fit.solution.points, fit.instance.truth
    if truth is None or truth.shape[1] > points.shape[1]:
        return np.full_like(points, np.nan)
    truth = with_columns(truth, points.shape[1])
    known = np.flatnonzero(fit.placed & np.isfinite(truth).all(axis=1))
    if len(fit.problem.anchor_indices) or not len(known):
        return truth
    return procrustes(truth, points[known], on=known)


def _ellipses(fit: Fit, basis: Floats, width: float) -> tuple[Floats | None, float]:
    if fit.ellipses is None:
        return None, 1.0
    shadows = np.nan_to_num(fit.ellipses, posinf=0.0, neginf=0.0) @ basis
    _, radii, directions = np.linalg.svd(shadows, full_matrices=True)
    radii = with_columns(radii, basis.shape[1])
    # A point that is free to move has an ellipse of no meaningful size, which would hide the map.
    radii[fit.unfixed[radii[fit.unfixed, 0] > width / 2]] = 0.0
    longest = radii[radii[:, 0] > 0, 0]
    if not len(longest):
        return None, 1.0
    room = width * min(_VISIBLE, 0.3 / math.sqrt(len(longest)))
    # Most ellipses stay within three times the room, however unequal they are.
    magnification = _round_down(room / max(np.median(longest), np.quantile(longest, 0.9) / 3))
    return magnification * radii[:, :, None] * directions, magnification


def _round_down(factor: float) -> float:
    """The next lower of 5, 10, 20, 50, …, or 1. True size is worth more than a slight gain."""
    if factor < 5:
        return 1.0
    power = 10.0 ** math.floor(math.log10(factor))
    return power * max(step for step in (1, 2, 5) if step == 1 or step * power <= factor)
