"""Many solvers on many cases at a glance: a grid of ratios, darker where a solver falls behind."""

import dataclasses

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from edmbench import option
from edmbench.arrays import Floats
from edmbench.experiment.definition import Case
from edmbench.experiment.figures import Drawing, NothingToDraw, register_layout
from edmbench.experiment.results import Results
from edmbench.text import plot_text

#: The width and height of a cell, in inches.
_CELL = (0.46, 0.24)
#: Beyond this share of the colour scale, black text is hard to read.
_DARK = 0.6


@dataclasses.dataclass(frozen=True, kw_only=True)
class Options:
    #: A case is shown by the first of these that it has, and left out if it has none.
    metrics: tuple[str, ...] = ("rrmsd",)
    #: Divide by the lowest mean of the case. False suits a metric that is a ratio already.
    relative: bool = True
    title: str = "error over the lowest"
    #: The ratio that gets the darkest colour.
    worst: float = option(10.0, above=1)


@register_layout()
def ratios(results: Results, options: Options) -> Drawing:
    """A row for each solver and a column for each case."""
    means = {case.label: found for case in results.cases if (found := _means(results, case, options.metrics))}
    if not means:
        raise NothingToDraw(f"no run gave {' or '.join(options.metrics)}")
    grid = np.column_stack([values for _, values in means.values()])
    if options.relative:
        lowest = np.nanmin(grid, axis=0)
        with np.errstate(divide="ignore", invalid="ignore"):
            grid = np.where(grid == lowest, 1.0, grid / lowest)
    ran = np.flatnonzero(~np.isnan(grid).all(axis=1))
    grid, columns = grid[ran], [results.columns[row] for row in ran]

    figure = Figure(figsize=(1.6 + _CELL[0] * len(means), 1.3 + _CELL[1] * len(columns)))
    axes, shade = figure.add_subplot(), LogNorm(1, options.worst)
    clipped = np.clip(grid, 1, options.worst)
    axes.pcolormesh(clipped, norm=shade, cmap="OrRd", edgecolors="white", linewidth=1)
    numbers = []
    for row, place in np.argwhere(~np.isnan(grid)):
        ratio, (case, (metric, _)) = grid[row, place], list(means.items())[place]
        colour = "white" if shade(clipped[row, place]) > _DARK else "black"
        text = _short(ratio, options.worst)
        axes.text(place + 0.5, row + 0.5, text, ha="center", va="center", color=colour, size=8)
        numbers.append({"case": case, "solver": columns[row].name, "metric": metric, "ratio": ratio})
    axes.set_xticks(np.arange(len(means)) + 0.5, map(plot_text, means), rotation=35, ha="right")
    axes.set_yticks(np.arange(len(columns)) + 0.5, [plot_text(column.title) for column in columns])
    axes.set_title(plot_text(options.title))
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    axes.invert_yaxis()
    return Drawing(figure, numbers)


def _means(results: Results, case: Case, metrics: tuple[str, ...]) -> tuple[str, Floats] | None:
    for metric in metrics:
        values = np.array([results.estimate(case, column, metric).mean for column in results.columns])
        if not np.isnan(values).all():
            return metric, values
    return None


def _short(ratio: float, worst: float) -> str:
    """At most five characters. A narrow colour scale is about small differences, so it gets a digit more."""
    decimals = 0 if ratio >= 10 else 3 if worst < 2 else 2
    return f"{ratio:.{decimals}f}" if ratio < 1e4 else ">9999"
