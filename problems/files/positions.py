"""The files of anchors and of true positions."""

import dataclasses
import difflib
from typing import NamedTuple

import numpy as np

from edmbench.arrays import Floats, Ints
from edmbench.errors import unknown_name

from . import formats
from .cells import clean_label, loose_label, whole_labels
from .headings import role_of, words
from .numbers import read_lengths
from .opening import File
from .options import FileOptions
from .records import has_numbered_header, label_column, labelled_by, numeric_columns, require_finite
from .table import Table
from .text.framing import framed, with_named_columns

_AXES = [{"x", "east", "easting"}, {"y", "north", "northing"}, {"z"}]
_HEIGHT = {"height", "h", "elevation", "elev", "altitude", "alt", "up"}
_DEGREES = [{"lat", "latitude"}, {"lon", "lng", "long", "longitude"}]


class Points(NamedTuple):
    """The points that positions are sought for."""

    labels: list[str]
    #: Whether rows without labels can follow the points' order, or else that of the stations.
    ordered: bool
    stations: Ints | None = None
    #: "slope" or "horizontal", if the distances' heading says which they are.
    reduction: str | None = None


def open_positions(address: str, options: FileOptions) -> Table:
    # What the user says of the distances' layout is not said of this file.
    own = dataclasses.replace(options, header=None, labels=None, separator=None, layout=None, columns=())
    file = File.at(address, own)
    table = formats.read(file)
    if not isinstance(table, Table):
        raise file.source.error("positions must be a dense table, with one row for each point")
    table = framed(table, own)
    return with_named_columns(
        table.with_header() if not table.header and has_numbered_header(table) else table
    )


def likely_labels(table: Table) -> list[str]:
    """The rows' labels as far as the table alone shows them, or else blanks."""
    if table.labels is not None:
        return table.labels
    column = label_column(table)
    labels = whole_labels(list(map(clean_label, table.texts(column or 0).tolist())))
    numbers_rows = table.width > 2 and not _is_axis(table.names[0]) and "".join(labels).isdecimal()
    return (
        labels
        if len(set(labels)) == len(labels) and (column is not None or numbers_rows)
        else [""] * len(table)
    )


def read_positions(
    table: Table, points: Points, options: FileOptions, *, anchors: bool
) -> tuple[Floats, str | None]:
    """One row for each point, NaN where the file gives no coordinate, and the unit if it names one."""
    labels = points.labels
    if table.labels is None:
        column = label_column(table, labels)
        first = whole_labels(table.sampled(0))
        room = (
            table.width > (options.dim or 2)
            or (len(table) != len(labels) and table.width > 2)
            or (len(table) != len(labels) and table.width > 1 and points.stations is None)
        )
        numbers_points = len(set(first)) == len(first) and (
            set(first) <= set(labels) or (len(table) != len(labels) and "".join(first).isdecimal())
        )
        if column is None and room and numbers_points and not _is_axis(table.names[0]):
            column = 0
        table = labelled_by(table, column)
    listed, unit = _coordinates(table, points.reduction, options)
    positions = np.full((len(labels), listed.shape[1]), np.nan)
    rows = _matched_rows(table, points, anchors=anchors)
    positions[rows[rows >= 0]] = listed[rows >= 0]
    given = np.isfinite(positions).sum(axis=1)
    if not given.any():
        raise table.source.error("it gives the position of no point of the distances; check its labels")
    whole, matched = np.sum(given == listed.shape[1]), "by label" if table.labels else "in order"
    table.source.notes.append(f"{whole} positions in {listed.shape[1]} dimensions, matched {matched}")
    if partial := np.count_nonzero(given) - whole:
        fate = "keep the others" if anchors else "are not scored"
        table.source.notes.append(f"{partial} points with a blank coordinate {fate}")
    if not anchors:
        positions[given < listed.shape[1]] = np.nan
    return positions, unit


def _is_axis(name: str) -> bool:
    return any(axis.intersection(words(name)) for axis in _AXES + _DEGREES)


def _named_columns(table: Table, axes: list[set[str]]) -> list[int]:
    """The columns of these axes, if at least two are named, each once. sigma_x is no axis."""
    names = [set(words(name)) - {"pos"} for name in table.names]
    errors = [any(role_of(word) in ("sigma", "sd", "error") for word in name) for name in names]
    found = [[c for c, name in enumerate(names) if name & axis and not errors[c]] for axis in axes]
    once = list(map(len, found)) in ([1, 1], [1, 1, 0], [1, 1, 1])
    return [places[0] for places in found if places] if once else []


def _coordinate_columns(table: Table, axes: list[int], reduction: str | None, dim: int | None) -> list[int]:
    columns = axes or numeric_columns(table)
    heights = [
        c for c, name in enumerate(table.names) if c not in columns and _HEIGHT.intersection(words(name))
    ]
    if len(columns) == 2 and heights and (dim == 3 or (dim is None and reduction == "slope")):
        return [*columns, heights[0]]
    if len(columns) == 2 and heights and dim is reduction is None:
        table.source.warn(
            f"the column {table.names[heights[0]]} was left out; "
            "set problem.dim=3 if the distances are in space, or problem.dim=2 if they are in the plane"
        )
    if len(columns) == 3 and reduction == "horizontal" and dim != 3:
        table.source.notes.append("the heights are left out, since the distances are horizontal")
        return columns[:2]
    if len(axes) == 3 and dim == 2 and len(set(table.sampled(axes[2]))) == 1:
        table.source.warn("the one height was left out, which is right only if every point is at that height")
        return axes[:2]
    if axes and len(axes) < (dim or 0):
        return axes + [column for column in numeric_columns(table) if column not in axes]
    return columns


def _coordinates(table: Table, reduction: str | None, options: FileOptions) -> tuple[Floats, str | None]:
    axes = _named_columns(table, _AXES)
    degrees = [] if axes else _named_columns(table, _DEGREES)
    columns = degrees or _coordinate_columns(table, axes, reduction, options.dim)
    if table.header:
        table.source.form.append(f"coordinates {', '.join(table.header[column] for column in columns)}")
    points, unit, bounds = read_lengths(table, columns, options)
    for layer in bounds.values():
        row, place = np.argwhere(~np.isnan(layer))[0]
        raise table.error("a bound is no coordinate; give a number, or leave it blank", row, columns[place])
    require_finite(table, columns, points)
    if not degrees:
        return points, unit
    if options.entries != "great_circle" or options.radius is None:
        raise table.source.error(
            "latitudes and longitudes are not in the distances' units; "
            "give map coordinates, or set problem.entries=great_circle"
        )
    latitude, longitude = np.radians(points).T
    across = np.cos(latitude)
    on_sphere = np.column_stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)])
    on_sphere[np.isnan(points).any(axis=1)] = np.nan
    return options.radius * on_sphere, None


def _matched_rows(table: Table, points: Points, *, anchors: bool) -> Ints:
    """The point that each row belongs to, or −1 if that point was not measured."""
    labels = points.labels
    if table.labels is None:
        if len(table) == len(labels) and points.ordered:
            return np.arange(len(labels))
        if not anchors or points.stations is None or len(table) != len(points.stations):
            raise table.error("the rows do not say which points they are; add a first column of labels", 0, 0)
        order = ", ".join(labels[station] for station in points.stations[:5])
        table.source.warn(f"the rows were taken to be {order}, in that order; if not, add a column of labels")
        return points.stations
    exact = {label: place for place, label in enumerate(labels)}
    rows = np.array([exact.get(label, -1) for label in table.labels])
    if (rows < 0).any():
        loose = {_comparable(label): place for place, label in enumerate(labels)}
        loose = loose if len(loose) == len(labels) else {}
        rows = np.where(rows < 0, [loose.get(_comparable(label), -1) for label in table.labels], rows)
    if (rows >= 0).all():
        return rows
    row = int(rows.argmin())
    name = table.labels[row]
    if _is_slip(name, points, rows) if anchors else len(table) == len(labels) and name.isdecimal():
        numerous = name.isdecimal() or len(labels) > 20
        message = f"no point is called {name!r}; the points are {labels[0]} to {labels[-1]}"
        raise table.source.error(
            message if numerous else str(unknown_name("point", name, labels)), table.rows[row]
        )
    table.source.warn(f"labels of no point were left out, such as {name!r} ({np.sum(rows < 0)} in all)")
    return rows


def _comparable(label: str) -> str:
    """1.10 is not 11.0, but 0x1A2B is 1a2b."""
    return (
        label.casefold().removeprefix("0x") if label[-1].isdigit() else loose_label(label).removeprefix("0x")
    )


def _is_slip(name: str, points: Points, rows: Ints) -> bool:
    """Whether an anchor that matches no point is misspelled or miscounted, and not just never heard."""
    if points.stations is not None:
        return not np.isin(points.stations, rows).all()
    unplaced = np.delete(np.array(points.labels, dtype=object), rows[rows >= 0])[:1000].tolist()
    return name.isdecimal() or int(np.sum(rows >= 0)) < 3 or bool(difflib.get_close_matches(name, unplaced))
