"""Mean measures against a quantity that the cases vary."""

import dataclasses
import itertools
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from edmbench import EdmbenchError
from edmbench.experiment.definition import Case
from edmbench.experiment.figures import Drawing, NothingToDraw, register_layout
from edmbench.experiment.results import Results
from edmbench.text import plot_text

from .style import axis_label, look, panel_grid, shared_legend


@dataclasses.dataclass(frozen=True, kw_only=True)
class Options:
    #: An option or tag of the cases.
    x: str
    metrics: tuple[str, ...] = ("rrmsd",)
    #: An option or tag; each of its values gets panels of its own.
    by: str | None = None
    xlabel: str | None = None
    log_x: bool = False
    log_y: bool = True
    across: int | None = None


@register_layout()
def curves(results: Results, options: Options) -> Drawing:
    """A panel for each metric and a curve for each solver, with bars of one standard error."""
    groups: dict[Any, list[Case]] = {}
    for case in sorted(results.cases, key=lambda case: _value(case, options.x)):
        if any(results.records(case, column) for column in results.columns):
            groups.setdefault(options.by and _value(case, options.by), []).append(case)
    if not groups:
        raise NothingToDraw("no run gave a solution")
    usual = len(options.metrics) if len(options.metrics) > 1 else len(groups)
    figure, panels = panel_grid(
        len(groups) * len(options.metrics), options.across or (2 if usual == 4 else min(usual, 3))
    )
    numbers = []
    for axes, (group, metric) in zip(panels, itertools.product(groups, options.metrics), strict=True):
        numbers += _draw_panel(axes, results, groups[group], metric, options)
        if options.by:
            axes.set_title(
                plot_text(group if isinstance(group, str) else f"{axis_label(options.by)} = {group}")
            )
    shared_legend(figure)
    return Drawing(figure, numbers)


def _value(case: Case, key: str) -> Any:
    if key not in case.values:
        raise EdmbenchError(f"the figure needs {key}, which case {case.label!r} lacks; add it to its tags")
    return case.values[key]


def _draw_panel(
    axes: Axes, results: Results, cases: list[Case], metric: str, options: Options
) -> list[dict[str, Any]]:
    numbers = []
    for column in results.columns:
        # A curve passes over the cases that leave its solver out, and breaks where the solver failed.
        planned = [case for case in cases if results.cell(case, column)]
        estimates = [results.estimate(case, column, metric) for case in planned]
        if all(np.isnan(estimate.mean) for estimate in estimates):
            continue
        xs = [_value(case, options.x) for case in planned]
        means, errors = np.array([(estimate.mean, estimate.stderr) for estimate in estimates]).T
        label = "Cramér–Rao bound" if column.name == "bound" else plot_text(column.title)
        style = look(column.name)
        axes.plot(xs, means, label=label, **style)
        axes.vlines(xs, means - errors, means + errors, color=style["color"], linewidth=0.8)
        numbers += [
            {"case": case.label, options.x: x, "solver": column.name, "metric": metric} | vars(estimate)
            for case, x, estimate in zip(planned, xs, estimates, strict=True)
        ]
    axes.set(xlabel=plot_text(options.xlabel or axis_label(options.x)), ylabel=plot_text(axis_label(metric)))
    if options.log_x:
        axes.set_xscale("log")
    if options.log_y and any(row["mean"] > 0 for row in numbers):
        axes.set_yscale("log")
    axes.grid(alpha=0.25)
    return numbers
