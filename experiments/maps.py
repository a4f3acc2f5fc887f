"""The points that each solver found, joined to the true ones."""

import csv
import dataclasses
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from edmbench.arrays import Floats
from edmbench.experiment.figures import Drawing, NothingToDraw, register_layout
from edmbench.experiment.results import Results
from edmbench.geometry import procrustes, with_columns
from edmbench.runs.record import NoCoordinates, Record
from edmbench.text import csv_text, number, plot_text

from .style import look, panel_grid, shared_legend

#: The CSV file keeps five digits of each coordinate.
_ROUNDING = 1e-4


@dataclasses.dataclass(frozen=True, kw_only=True)
class Options:
    #: False shows the solvers' own points, before refinement.
    refined: bool = True
    across: int = 3
    #: Keep the cases whose label contains one of these words.
    cases: tuple[str, ...] = ("",)


@register_layout()
def maps(results: Results, options: Options) -> Drawing:
    """A panel for each case and solver, from the first instance, in two or three dimensions."""
    shown = [
        (case.label, column.name, record, fitted)
        for case in results.cases
        if any(word in case.label for word in options.cases)
        for column in results.columns
        if (record := results.first(case, column))
        and (fitted := _fitted(results, case.label, column.name, record, options.refined))
    ]
    if not shown:
        raise NothingToDraw("no run has both a solution and true positions")
    across = 2 if len(shown) == 4 else options.across
    height = max(_panel_height(truth) for *_, (_, truth) in shown)
    figure, panels = panel_grid(len(shown), across, (3.2, height))
    metric = "rrmsd" if options.refined else "rmsd"
    numbers = []
    for axes, (case, solver, record, fitted) in zip(panels, shown, strict=True):
        dim = 3 if fitted[1][:, 2:].any() else 2
        if dim == 3:
            place = axes.get_subplotspec()
            axes.remove()
            axes = figure.add_subplot(place, projection="3d")
        points, truth = (with_columns(part[:, :dim], dim) for part in fitted)
        draw_map(axes, points, truth, truth[_anchors(record)], look(solver)["color"])
        axes.set_title(plot_text(f"{solver}, {case}") + f"\nRMSD {number(record.metrics[metric])}")
        names = [*"xyz"[:dim], *(f"true_{axis}" for axis in "xyz"[:dim])]
        numbers += [
            {"case": case, "solver": solver, "point": index}
            | {name: float(f"{value:.5g}") for name, value in zip(names, row, strict=True)}
            for index, row in enumerate(np.hstack([points, truth]))
        ]
    shared_legend(figure)
    return Drawing(figure, numbers)


def _anchors(record: Record) -> Any:
    return record.instance().problem.anchor_indices if record.metrics["anchors"] else np.zeros(0, int)


def _fitted(
    results: Results, case: str, solver: str, record: Record, refined: bool
) -> tuple[Floats, Floats] | None:
    """A panel's points and truth. For a run from runs.csv they come from the maps drawn beside that file."""
    try:
        return None if record.truth is None else aligned(record, refined)
    except NoCoordinates:
        if (case, solver) not in results.folders:
            raise
        if not (error := record.metrics.get("rrmsd" if refined else "rmsd")):
            return None
        for points, truth in _drawn_in(results.folders[case, solver], case, solver):
            squares = np.delete(np.sum((points - truth) ** 2, axis=1), _anchors(record))
            # The same error shows that they are this run's points, at this stage.
            if abs(np.sqrt(np.nanmean(squares)) - error) <= 0.01 * error + _ROUNDING * np.nanmax(
                np.abs(truth)
            ):
                return points, truth
        raise


def _drawn_in(folder: Path, case: str, solver: str) -> Iterator[tuple[Floats, Floats]]:
    for path in sorted(folder.glob("*.csv")):
        with path.open(encoding="utf-8", newline="") as stream:
            reader = csv.DictReader(stream)
            if {"case", "solver", "point", "true_x"} <= set(reader.fieldnames or ()):
                rows = [
                    row
                    for row in reader
                    if (row["case"], row["solver"]) == (csv_text(case), csv_text(solver))
                ]
                axes = "xyz" if any(row.get("true_z") for row in rows) else "xy"
                names = [*axes, *(f"true_{axis}" for axis in axes)]
                if rows:
                    both = np.array([[float(row[name] or "nan") for name in names] for row in rows])
                    yield both[:, : len(axes)], both[:, len(axes) :]


def _panel_height(truth: Floats) -> float:
    """In inches, with the title and labels. A wide map needs less than a square."""
    width, height, *depth = np.ptp(with_columns(np.nan_to_num(truth), max(2, truth.shape[1])), axis=0)
    return 3.2 if any(depth) or height >= width else 1.1 + 2.1 * max(float(height / width), 0.3)


def aligned(record: Record, refined: bool = True) -> tuple[Floats, Floats]:
    """The record's points in the frame of the truth, fitted as the scoring fits them, and the truth."""
    solution, truth = record.solution(), record.truth
    assert truth is not None
    points = solution.points if refined or solution.unrefined_points is None else solution.unrefined_points
    columns = max(points.shape[1], truth.shape[1])
    points, truth = with_columns(points, columns), with_columns(truth, columns)
    if not record.metrics["anchors"]:
        known = np.flatnonzero(np.isfinite(points + truth).all(axis=1))
        points = procrustes(points, truth[known], on=known, scale=record.task.fit_scale and not refined)
    return points, truth


def draw_map(axes: Any, points: Floats, truth: Floats, anchors: Floats, colour: str) -> None:
    size = float(np.clip(60 / np.sqrt(len(points)), 1.5, 5))
    # One line broken by NaN draws all the errors at once.
    errors = np.stack([points, truth, np.full_like(points, np.nan)], axis=1).reshape(-1, points.shape[1])
    axes.plot(*errors.T, color="0.65", linewidth=0.4, label="error")
    axes.plot(*truth.T, "o", markersize=size * 1.3, mfc="none", mec="0.5", mew=0.4, label="true")
    axes.plot(*points.T, ".", markersize=size, color=colour)
    if len(anchors):
        axes.plot(*anchors.T, "s", markersize=4, color="black", label="anchor")
    axes.set(**{f"{axis}label": axis for axis in "xyz"[: points.shape[1]]})
    axes.set_aspect("equal")
    axes.locator_params(nbins=4)
    if points.shape[1] == 3:
        axes.set_box_aspect(axes.get_box_aspect(), zoom=0.85)
