"""A list of pairs: two points in each row, with their distance or its bounds, and perhaps more."""

import re

import numpy as np

from edmbench.arrays import Floats, Ints

from ..cells import spelling
from ..entries import Entries
from ..headings import Rank, device_in, heading, names_pairs, words
from ..numbers import column_unit, read_lengths, read_numbers
from ..options import FileOptions
from ..table import Table
from ..text.framing import with_named_columns
from ..units import LENGTH_WORDS, factor
from .ends import read_points, set_apart
from .roles import MEASURES, Roles, find_roles
from .shapes import holds_moments

#: The label of the one tag of a log that names only the anchors.
LONE_TAG = "tag"


def read_pairs(table: Table, options: FileOptions, anchors: list[str]) -> Entries:
    table = with_named_columns(table)
    if len(table.names) < (2 if names_pairs(table.names) or options.columns else 3):
        raise table.error("a list of pairs needs three columns; check the file, or set problem.layout", 0, 2)
    table = _without_numbered_header(table, options)
    roles = find_roles(table, options, anchors)
    values, unit = _measures(table, roles, options)
    labels, pairs, ordered, stations = _ends(table, roles, values, options)
    _check_header(table, roles, labels, options)
    axes = [] if options.anchors else _station_axes(table, roles)

    used = (f"{role} in column {table.columns[roles[role]]}" for role in sorted(roles, key=roles.__getitem__))
    table.source.notes.append(f"a list of {len(table)} pairs: {', '.join(used)}")
    if unused := [name for c, name in enumerate(table.names) if name and c not in [*roles.values(), *axes]]:
        table.source.notes.append(f"columns not used: {', '.join(unused)}")
    places, measured = table.places(), next(roles[role] for role in MEASURES if role in roles)
    return Entries(
        labels,
        pairs,
        values,
        lambda message, row, key: places.error(
            message, row, roles.get(key, roles.get("variance", measured) if key == "sigma" else measured)
        ),
        ordered=ordered,
        unit=unit,
        heading=table.names[measured],
        stations=stations,
        positions=_station_positions(table, axes, pairs[:, 1], len(labels), unit, options) if axes else None,
        logged="time" in roles or stations is not None,
        times=read_times(table, roles["time"]) if options.moving and "time" in roles else None,
    )


def read_times(table: Table, column: int) -> np.ndarray:
    """The column as it is written, after the date if that has the column before it."""
    if column and holds_moments(table, column - 1) and holds_moments(table, column):
        return table.texts(column - 1) + " " + table.texts(column)
    return table.texts(column)


def _without_numbered_header(table: Table, options: FileOptions) -> Table:
    """pandas heads a stacked matrix with two blanks, and an array with 0, 1, 2, which is also a pair."""
    if table.header is None and table.sample[0][:2] == ["", ""] and table.width == 3 and len(table) > 1:
        return table.take(slice(1, None))
    if table.header or options.header is not None or table.sample[0] != list(map(str, range(table.width))):
        return table
    if len(table) > 1 and (table.text_columns or any(row[:2] == ["0", "1"] for row in table.sample[1:])):
        return table.take(slice(1, None))
    if np.any(table.rough(2) % 1 > 0):
        table.source.warn(
            "the first row, 0 1 2, was read as a pair; if it is a header, set problem.header=true"
        )
    return table


def _measures(table: Table, roles: Roles, options: FileOptions) -> tuple[dict[str, Floats], str | None]:
    """The columns of numbers by their roles, with the lengths in one unit, and that unit."""
    values: dict[str, Floats] = {}
    units: dict[str, str | None] = {}
    for role in ("distance", "lower", "upper", "sigma"):
        if role in roles:
            column, units[role], bounds = read_lengths(table, [roles[role]], options)
            for key, layer in {role: column, **bounds}.items():
                values[key] = np.fmax(values[key], layer[:, 0]) if key in values else layer[:, 0]
    if "variance" in roles and "sigma" not in roles:
        variance = read_numbers(table, [roles["variance"]], options)[:, 0]
        values["sigma"] = np.sign(variance) * np.sqrt(np.abs(variance))
        units["sigma"] = column_unit(table, roles["variance"])
    lead, unit = next(iter(units.items()))
    if unit is None and "unit" in roles:
        unit = _by_unit_column(table, roles["unit"], [v for key, v in values.items() if not units.get(key)])
    for role, own in units.items():
        if own is None or own == unit:
            continue
        if role == "sigma" and own == "%" and "distance" in values:
            values[role] = values[role] * np.abs(values["distance"]) / 100
        elif ratio := factor(own, unit):
            values[role] = values[role] * ratio
        else:
            # Surveyors give errors in millimetres, and lengths in metres with decimals.
            in_metres = role == "sigma" and own in ("mm", "cm") and np.any(values[lead] % 1 > 0)
            values[role] = values[role] * (factor(own, "m" if in_metres else own) or 1.0)
            table.source.warn(
                f"{role} is in {own}, and the {lead} was taken to be in {'m' if in_metres else own}; "
                "if it is not, name its unit in its heading, as in distance_m"
            )
    if "weight" in roles:
        values["weight"] = read_numbers(table, [roles["weight"]], options)[:, 0]
    if "distance" not in values:
        values["distance"] = np.full(len(table), np.nan)
    return values, unit


def _by_unit_column(table: Table, column: int, lengths: list[Floats]) -> str | None:
    """Put the lengths, in place, in the commonest unit of a column that gives each row's."""
    cells, codes, counts = np.unique(table.texts(column), return_inverse=True, return_counts=True)
    units = [LENGTH_WORDS.get(spelling(cell), spelling(cell)) for cell in cells]
    unit = max(units, key=lambda own: counts[[other == own for other in units]].sum())
    ratios = np.array([factor(own, unit) or np.nan for own in units])[codes]
    if (unknown := np.isnan(ratios) & ~np.isnan(lengths[0])).any():
        message = f"this unit cannot be turned into {unit or 'that of the other rows'}; correct it"
        raise table.error(message, int(unknown.argmax()), column)
    for length in lengths:
        length *= ratios
    return unit if unit in LENGTH_WORDS else None


def _ends(
    table: Table, roles: Roles, values: dict[str, Floats], options: FileOptions
) -> tuple[list[str], Ints, bool, Ints | None]:
    """The labels, the pairs, whether the points have an order, and the stations if tags range to such."""
    if "from" not in roles:
        labels, heard, _ = read_points(table, [roles["to"]])
        table.source.notes.append(f"no column names the tag, so there is one, called {LONE_TAG}")
        pairs = np.column_stack([np.full(len(table), len(labels), dtype=np.int32), heard])
        return [*labels, LONE_TAG], pairs, False, np.arange(len(labels))
    columns = [roles["from"], roles["to"]]
    # Points come in the order of "from" and "to", or of the columns if those are named for devices.
    swapped = columns[0] > columns[1] and all(heading(table.names[c]).rank < Rank.PLAIN for c in columns)
    labels, pairs, ordered = read_points(table, columns[::-1] if swapped else columns)
    pairs = pairs[:, ::-1] if swapped else pairs
    devices = [device_in(table.names[column]) for column in columns]
    own = (pairs[:, 0] == pairs[:, 1]) & (values["distance"] > 0)
    if devices[0] == devices[1]:
        if options.anchors and options.entries == "distances" and _like_the_rest(values["distance"], own):
            raise table.error(
                f"the ids collide: {labels[pairs[own.argmax(), 0]]} has a distance to itself; "
                "if the columns number different devices, head them tag and anchor",
                int(own.argmax()),
                columns[1],
            )
        return labels, pairs, ordered, None
    kind = devices[0] or "point"
    if _like_the_rest(values["distance"], own):
        labels, pairs = set_apart(labels, pairs, kind)
        example = labels[pairs[own.argmax(), 0]]
        table.source.notes.append(
            f"the two columns share ids, so the first's points are called as in {example!r}"
        )
        return labels, pairs, False, np.unique(pairs[:, 1])
    tags, stations = (np.flatnonzero(np.bincount(end)) for end in pairs.T)
    shared = np.intersect1d(tags, stations)
    if len(shared) and ordered and all(devices):
        table.source.warn(
            f"{labels[shared[0]]} is in both columns, and was read as one point; "
            "if the ids collide, give one column's a letter"
        )
    return labels, pairs, ordered, stations if devices[1] or not len(shared) else None


def _like_the_rest(distances: Floats, own: np.ndarray) -> bool:
    return bool(own.any() and np.median(distances[own]) > np.nanmedian(distances) / 4)


def _station_axes(table: Table, roles: Roles) -> list[int]:
    """The columns such as anchor_x and anchor_y, in which a log repeats each station's position."""
    device = device_in(table.names[roles["to"]])
    found = [set(words(name)) - {"pos", "position", *LENGTH_WORDS} for name in table.names]
    axes = [found.index({device, axis}) for axis in "xyz" if device and {device, axis} in found]
    return axes if len(axes) >= 2 else []


def _station_positions(
    table: Table, axes: list[int], stations: Ints, n: int, unit: str | None, options: FileOptions
) -> Floats:
    """In the distances' unit, and without the heights if the user asks for a plan."""
    listed, own, _ = read_lengths(table, axes[: options.dim], options)
    positions = np.full((n, listed.shape[1]), np.nan)
    given = ~np.isnan(listed).all(axis=1)
    positions[stations[given]] = listed[given]
    if (moved := (np.abs(positions[stations] - listed) > 0).any(axis=1)).any():
        message = "a later row gives this station another position; correct one, or set problem.anchors"
        raise table.error(message, int(moved.argmax()), axes[0])
    table.source.notes.append(f"the anchors' positions are in {', '.join(table.names[c] for c in axes)}")
    return positions * (factor(own, unit) or 1.0)


def _check_header(table: Table, roles: Roles, labels: list[str], options: FileOptions) -> None:
    """Speak of what would otherwise go unseen: a damaged first row, and a telling name."""
    if not table.header or "distance" not in roles:
        return
    name, ends = (
        table.header[roles["distance"]],
        {table.header[roles[end]] for end in ("from", "to") if end in roles},
    )
    if (
        not names_pairs(table.header)
        and not options.header
        and any(end in labels for end in ends - {"0", "1"})
    ):
        raise table.source.error(
            f"{name!r} is not a number; correct it, or set problem.header=true",
            int(table.rows[0]) - 1,
            table.columns[roles["distance"]],
        )
    hinted = re.search(r"(?<!dis)similarit|squared|correlation", name.lower())
    if hinted and options.entries == "distances":
        entries = "squared" if hinted[0] == "squared" else "similarities"
        table.source.warn(f"{name} was read as distances; you may want problem.entries={entries}")
