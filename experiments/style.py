"""One look for each solver in every figure. Marker and dash tell them apart in grey."""

import zlib
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

_DASH, _DOT, _DASH_DOT = (0, (5, 2)), (0, (1, 1.3)), (0, (5, 1.5, 1, 1.5))
# Colours from Okabe & Ito's and Paul Tol's palettes for colour-blind readers.
_LOOKS: dict[str, tuple[str, str, Any]] = {
    "embed": ("#0072B2", "o", "-"),
    "mbo": ("#E69F00", "s", _DASH),
    "mbo_gd": ("#332288", "^", _DOT),
    "sdp": ("#009E73", "D", _DASH_DOT),
    "sdp_edm": ("#117733", "d", _DOT),
    "preeedm": ("#D55E00", "P", "-"),
    "sqredm": ("#56B4E9", "X", _DASH),
    "pc": ("#999933", "v", _DOT),
    "arap": ("#CC79A7", "^", _DASH),
    "admmsnl": ("#44AA99", "<", _DASH_DOT),
    "evedm": ("#882255", ">", _DOT),
    "ppas": ("#6699CC", "p", _DASH),
    "sfsdp": ("#225522", "d", _DASH_DOT),
    "smacof": ("#AA4499", "h", _DASH),
    "cmds": ("#888888", "x", _DOT),
    "enewton": ("#004488", "H", _DASH_DOT),
    "lingoes": ("#DDAA33", "v", _DASH),
    "cailliez": ("#BB5566", "^", _DOT),
    "ncg": ("#0077BB", "D", "-"),
    "lle": ("#EE7733", "s", _DASH),
    "llemds": ("#009988", "o", "-"),
    "isomap": ("#AA3377", "<", _DASH_DOT),
    "fits": ("#CC3311", "8", "-"),
    "lifted": ("#117733", "D", "-"),
    "scipy_lsq": ("#777777", "x", _DASH),
    "mle": ("#000000", "*", "-"),
    "bound": ("#777777", "", _DOT),
}
_SPARE_COLOURS = ("#661100", "#EE3377", "#33BBEE", "#997700", "#8844CC")
_SPARE_MARKERS = ("1", "+", "2", "3", "4", "|", "_")
_AXIS_LABELS = {
    "rmsd": "RMSD before refinement",
    "rrmsd": "RMSD after refinement",
    "time": "time (s)",
    "refine_time": "refinement time (s)",
    "n": "points n",
    "radio_range": "radio range R",
    "noise": "noise factor nf",
}


def look(solver: str) -> dict[str, Any]:
    """Keywords for `Axes.plot`. Any other name gets a look of its own, the same each time."""
    draw = zlib.crc32(solver.encode())
    spare = _SPARE_COLOURS[draw % len(_SPARE_COLOURS)], _SPARE_MARKERS[draw % len(_SPARE_MARKERS)], _DASH
    return dict(zip(("color", "marker", "linestyle"), _LOOKS.get(solver, spare), strict=True))


def axis_label(quantity: str) -> str:
    return _AXIS_LABELS.get(quantity, quantity.replace("_", " "))


def panel_grid(
    count: int, across: int, size: tuple[float, float] = (3.2, 2.7), projection: str | None = None
) -> tuple[Figure, list[Axes]]:
    """`count` panels of `size` inches, `across` in a row."""
    across = min(across, count)
    down = -(-count // across)
    figure = Figure(figsize=(size[0] * across, size[1] * down + 0.3))
    return figure, [
        figure.add_subplot(down, across, index + 1, projection=projection) for index in range(count)
    ]


def shared_legend(figure: Figure) -> None:
    """One legend below all panels, with each label once."""
    handles = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    across = max(1, min(len(handles), int(figure.get_figwidth() / 1.3)))
    figure.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=across)
