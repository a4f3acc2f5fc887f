"""A table of features, with one row for each point. If it could as well be distances, that is said."""

from typing import NamedTuple

import numpy as np

from edmbench.arrays import Floats
from edmbench.validation import MAX_FEATURE_ROWS

from ..cells import counts_up
from ..entries import numbered
from ..headings import names_quantity, role_of, words
from ..numbers import read_numbers
from ..options import FileOptions
from ..records import has_numbered_header, label_column, labelled_by, numeric_columns, require_finite
from ..table import Table
from ..text.framing import with_named_columns
from .shapes import could_be_distances, holds_labels

#: A table with more columns is not suspected of being a list of pairs.
_WIDEST_LOG = 12


class Features(NamedTuple):
    labels: list[str]
    rows: Floats


def read_features(table: Table, options: FileOptions) -> Features:
    if options.anchors or options.radio_range or options.entries != "distances":
        raise table.source.error(
            "features take no anchors, radio_range or entries; drop those or set problem.layout"
        )
    if len(table) > MAX_FEATURE_ROWS:
        raise table.source.error(
            f"{len(table):,} rows of features are above the limit of {MAX_FEATURE_ROWS:,}; take a sample, "
            "or set problem.layout=pairs or problem.layout=rectangular if they are distances"
        )
    if table.header is options.header is None and has_numbered_header(table):
        table = table.with_header()
    table = with_named_columns(table)
    corner = table.names[0]
    if table.labels is None:
        column = label_column(table)
        if options.labels is not None:
            column = 0 if options.labels else None
        elif column is None and len(table) > 3 and counts_up(table.sampled(0)):
            table.source.warn(
                "the first column counts up and was read as labels; if not, set problem.labels=false"
            )
            column = 0
        table = labelled_by(table, column)
    columns = numeric_columns(table)
    rows = require_finite(table, columns, read_numbers(table, columns, options))
    if options.missing is not None:
        rows[rows == options.missing] = np.nan
    if (empty := np.isnan(rows).all(axis=1)).any():
        raise table.error("the row has no value; fill it in or delete it", int(empty.argmax()), 0)
    if options.layout is None and (other := _other_reading(table, columns, rows, corner)):
        table.source.warn(f"the table was read as features; {other}, or else problem.layout=features")
    table.source.notes.append(
        f"{len(columns)} features of {len(rows)} points, {np.isnan(rows).sum()} values missing; "
        "distances are Euclidean, over the features that two points share"
    )
    return Features(table.labels or numbered(len(rows)), rows * options.scale if options.scale else rows)


def _other_reading(table: Table, columns: list[int], rows: Floats, corner: str) -> str | None:
    names = [table.names[column] for column in columns]
    measured = [name for name in names if role_of(name) == "distance" and "length" not in words(name)]
    if table.header and 2 * sum(map(names_quantity, names)) >= len(names) and not measured:
        return None
    recurring = [
        column
        for column in range(min(table.width, _WIDEST_LOG))
        if holds_labels(table, column) and 2 * len(set(table.sampled(column))) <= len(table.sample)
    ]
    listed = 2 <= len(recurring) < table.width <= _WIDEST_LOG and any(c not in recurring for c in columns)
    if listed or (len(measured) == 1 and len(measured[0]) > 1):
        return "if two of its columns name points and a third is their distance, set problem.columns"
    logged = len(corner) > 2 and role_of(corner) in ("time", "from")
    # A first column of times or ids would hide the distances beside it.
    if (
        logged
        or could_be_distances(rows)
        or (table.labels is None and len(columns) > 3 and could_be_distances(rows[:, 1:]))
    ):
        return "if its entries are distances from the rows to the columns, set problem.layout=rectangular"
    if len(rows) == len(columns) and not (rows < 0).any():
        return "if it is a matrix of distances, set problem.layout=matrix"
    return None
