"""Rows against columns: tags down the side and stations across, or a log with one row for each time."""

import re

import numpy as np

from edmbench.arrays import Floats

from ..cells import Kind, counts_up, loose_label, whole_labels
from ..entries import Entries, cells_of, given, numbered, require_distinct
from ..headings import Rank, device_in, heading, names_pairs, names_points, point_in, role_of, words
from ..numbers import read_lengths
from ..options import FileOptions
from ..table import Table
from ..text.framing import with_named_columns
from ..units import factor, unit_in
from .axes import without_remarks
from .ends import read_points
from .pairs import LONE_TAG, read_times
from .shapes import holds_labels, holds_moments, resembles_matrix

_RANGE = re.compile("dist|range|rng", re.IGNORECASE)
_SHORT_RANGE = re.compile(r"[dr][_ ]?\d+", re.IGNORECASE)


def with_station_header(table: Table, options: FileOptions, anchors: list[str]) -> Table:
    """A first row of numbers is the header if they are the anchors' ids, or follow a corner that is none."""
    if table.header is not None or options.header is not None or len(table) < 2 or table.width < 3:
        return table
    corner, *rest = table.sample[0]
    if not all(map(str.isdecimal, rest)) or len(set(rest)) < len(rest):
        return table
    has_corner = table.kinds[0, 0] != Kind.NUMBER and (names_points(corner) or role_of(corner))
    if has_corner and (options.layout or set(rest) <= set(anchors)):
        return table.with_header()
    return table.with_header() if table.width > 3 and {corner, *rest} == set(anchors) else table


def names_stations(table: Table, options: FileOptions, anchors: list[str]) -> bool:
    """Whether the columns, or else the rows, are named for anchors or as distances to some points."""
    names = [name for column, name in enumerate(table.header or []) if column not in table.text_columns]
    known = set(map(loose_label, filter(None, anchors)))
    # d1, d2 and d3 may be dimensions, unless there are anchors.
    ranges = [
        n for n in names if (_RANGE.search(n) and point_in(n)) or (anchors and _SHORT_RANGE.fullmatch(n))
    ]
    if len(ranges) - len(set(map(_pattern, ranges))) >= 2:
        ends = {role_of(name) for name in table.names if name not in ranges}
        if "to" in ends or names_pairs(table.names):
            return False
        signed = not anchors and np.any((table.corner < 0) & (table.corner % 1 != 0))
        if signed or resembles_matrix(without_remarks(table), options):
            return False
        if not anchors and not ends & {"time", "from"}:
            table.source.warn(
                f"{ranges[0]} and the like were read as distances to other points; "
                "set problem.layout=rectangular to confirm that, or else problem.layout=features"
            )
        return True
    if not known or not names:
        return False
    across = {loose_label(spelling) for name in names for spelling in (name, point_in(name) or name)}
    down = set(map(loose_label, table.labels or table.sampled(0)))
    if len(across & known) < 2:
        by_rows = len(down) == len(table) > len(table.text_columns) == 1 and 2 * len(down & known) > len(down)
        return by_rows and not down & across and not names_pairs(table.names) and len(names) > 1
    if len(table) > len(names) + 1 or not resembles_matrix(without_remarks(table), options):
        return True
    # Tags 1 to 4 against anchors 1 to 4 have a matrix's labels, but neither its diagonal nor its symmetry.
    square = table.corner[: table.width - 1, 1 : len(table.sample) + 1]
    hollow = not np.all(np.diagonal(square) > 0) or len(set(np.diagonal(square))) == 1
    return down <= across and "".join(down).isdecimal() and not hollow and not np.isnan(square).any()


def _pattern(name: str) -> str:
    """What the names of one series share: A1 and A2, or range_door and range_desk."""
    point = point_in(name)
    return name.replace(point, "#") if point and point in name else re.sub(r"\d+", "#", name)


def read_rectangular(table: Table, options: FileOptions, anchors: list[str]) -> Entries:
    table = with_named_columns(table)
    tag, time = _row_names(table, options, anchors)
    columns, errors = _station_columns(table, options, anchors, {tag, time})
    stations = _station_labels(table, columns, anchors)
    values, unit, bounds = read_lengths(table, columns, options, headed=any(map(point_in, table.names)))
    unit = unit or (unit_in(table.names[0]) if time != 0 and 0 not in columns else None)
    layers = {"distance": values, **bounds}
    known = given(layers)
    if errors:
        sigma, own, _ = read_lengths(table, errors, options)
        layers["sigma"] = sigma * (factor(own, unit) or 1.0)
    cells = cells_of(known)

    if tag is not None:
        tags, of_row, _ = read_points(table, [tag])
        of_row = of_row[:, 0]
    elif time is not None or options.moving is False:
        tags, of_row = [LONE_TAG], np.zeros(len(table), dtype=np.int32)
    else:
        tags, of_row = table.labels or numbered(len(table)), np.arange(len(table), dtype=np.int32)
    tags = _apart_from(
        stations, tags, of_row, values, (tag is not None and device_in(table.names[tag])) or "row"
    )
    # A row without a reading, as a logger writes out of range, is no point.
    heard = np.zeros(len(tags), dtype=bool)
    heard[of_row[known.any(axis=1)]] = True
    if not known.any():
        raise table.error("the table holds no distance; check the file", 0, 0)
    labels = list(dict.fromkeys([*stations, *(name for name, kept in zip(tags, heard, strict=True) if kept)]))
    places = {label: place for place, label in enumerate(labels)}
    points = np.array([places.get(name, -1) for name in tags], dtype=np.int32)[of_row]

    moves = time is not None and (tag is None or len(tags) < len(table)) and options.moving is not False
    table.source.notes.append(
        f"rows against columns: {len(table)} rows of distances to {len(stations)} points"
    )
    if unused := [
        name for c, name in enumerate(table.names) if name and c not in {tag, time, *columns, *errors}
    ]:
        table.source.notes.append(f"columns not used: {', '.join(unused)}")
    where = table.places()
    by_rows = len(set(tags) & set(anchors)) > len(set(stations) & set(anchors))
    return Entries(
        labels,
        np.column_stack([points[cells[:, 0]], cells[:, 1]]),
        {key: layer[known] for key, layer in layers.items()},
        lambda message, k, key: where.error(
            message, cells[k, 0], (errors if key == "sigma" else columns)[cells[k, 1]]
        ),
        ordered=False,
        unit=unit,
        stations=np.unique(points[points >= 0]) if by_rows else np.arange(len(stations)),
        logged=True,
        simultaneous=True,
        times=read_times(table, time)[cells[:, 0]] if moves and time is not None else None,
    )


def _row_names(table: Table, options: FileOptions, anchors: list[str]) -> tuple[int | None, int | None]:
    """The columns of the tag and of the time."""
    names = table.names
    others = [c for c, name in enumerate(names) if name not in anchors or not name]
    times = [c for c in others if holds_moments(table, c)] or sorted(
        (c for c in others if role_of(names[c]) == "time"), key=lambda c: heading(names[c]).rank
    )
    time = times[-1] if times else None
    if table.labels is not None or options.labels is False:
        return None, time
    others = [c for c in others if c not in times]
    devices = [c for c in others if heading(names[c]) == ("from", Rank.LIKELY)]
    headed = [c for c in others[:2] if table.header and names_points(names[c]) and holds_labels(table, c)]
    if time is not None:  # Beside a time, a count of the rows is no tag.
        headed = [c for c in headed if not counts_up(table.sampled(c))]
    worded = [c for c in table.text_columns if c in others and (not c or role_of(names[c]) != "other")]
    tag = next(iter(devices + worded + headed), None)
    spare = table.width == len(anchors) + 1 and time is None
    if tag is None and others[:1] == [0] and (options.labels or (spare and not table.header)):
        rising = np.all(np.diff(table.rough(0)) > 0)
        return (None, 0) if rising and not holds_labels(table, 0) else (0, time)
    return tag, time


def _station_columns(
    table: Table, options: FileOptions, anchors: list[str], taken: set[int | None]
) -> tuple[list[int], list[int]]:
    """The columns of distances, and of their standard errors if each has one."""
    names, known = table.names, set(map(loose_label, filter(None, anchors)))
    free = [c for c in range(len(names)) if c not in taken and not holds_moments(table, c)]
    errors = {
        point_in(names[c]): c
        for c in free
        if {"sigma", "std", "stdev", "stddev", "sd"} & set(words(names[c]))
    }
    free = [c for c in free if c not in errors.values() or not point_in(names[c])]
    named = [c for c in free if loose_label(point_in(names[c]) or names[c]) in known]
    named = named or [c for c in free if point_in(names[c]) or _SHORT_RANGE.fullmatch(names[c])]
    series = {_pattern(names[column]) for column in named}
    columns = [c for c in free if c in named or _pattern(names[c]) in series]
    # Where all points have single letters, x and t are points too.
    lettered = all(len(names[c]) == 1 for c in free if c not in table.text_columns)
    unclear = [
        c
        for c in free
        if c not in columns + table.text_columns
        and (not table.header or names[c])
        and (
            role_of(names[c]) not in ("other", "time", "truth", "point") or (lettered and len(names[c]) == 1)
        )
    ]
    if not columns or (options.layout and not any(point_in(names[c]) for c in columns)):
        columns = sorted(columns + unclear)
    elif unclear:
        table.source.warn(
            f"the column {names[unclear[0]]} names no anchor and was left out; "
            "if it is a point, head it like the others or set problem.layout=rectangular"
        )
    if not columns:
        raise table.error("there is no column of distances; check the file, or set problem.layout", 0, 0)
    paired = [errors.get(point_in(names[c]) or names[c]) for c in columns]
    return columns, [column for column in paired if column is not None] if None not in paired else []


def _station_labels(table: Table, columns: list[int], anchors: list[str]) -> list[str]:
    """Each column's point, spelled as in the anchors' file."""
    by_spelling = {loose_label(label): label for label in anchors if label}
    names = whole_labels([table.names[column] for column in columns])
    labels = [name if name in anchors else point_in(name) or name for name in names]
    labels = [name if name in anchors else by_spelling.get(loose_label(name), name) for name in labels]
    if len(by_spelling) == len(columns) and not set(labels) & set(anchors):
        # d1 to d4 against A1 to A4, or no names at all.
        by_number = {re.sub(r"\D", "", label): label for label in anchors}
        numbers = [re.sub(r"\D", "", label) for label in labels]
        if all(numbers) and sorted(numbers) == sorted(by_number):
            labels = [by_number[number] for number in numbers]
            table.source.notes.append(f"the column {names[0]} is the anchor {labels[0]}, and so on by number")
        elif not set(anchors) & set(table.labels or table.sampled(0)) or not table.text_columns:
            labels = anchors
            table.source.warn(
                "the columns were taken to be the anchors in the order of their file; "
                "if they are not, head them with the anchors' labels"
            )
    if not any(labels):
        labels = numbered(len(columns))
    require_distinct(labels, table.source)
    return labels


def _apart_from(
    stations: list[str], tags: list[str], of_row: np.ndarray, values: Floats, kind: str
) -> list[str]:
    """A row with a column's label is that point, unless it has a distance to itself or they only count."""
    places = {label: place for place, label in enumerate(stations)}
    columns = np.array([places.get(label, -1) for label in tags])[of_row]
    own = values[np.flatnonzero(columns >= 0), columns[columns >= 0]]
    counted = "".join(tags).isdecimal() and np.isnan(own).all()
    return [f"{kind} {label}" for label in tags] if len(own) and (np.any(own > 0) or counted) else tags
