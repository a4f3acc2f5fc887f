"""What features, anchors and true positions share: one row for each point, with a label and numbers."""

import numpy as np

from edmbench.arrays import Floats

from .cells import Kind, counts_up, whole_labels
from .headings import names_points
from .table import Table

#: A column of labels may repeat a few, which is then refused by name. One of classes repeats most.
_DISTINCT = 0.9


def has_numbered_header(table: Table) -> bool:
    """Columns named by numbers: pandas' 0, 1, 2, or years after a heading such as "name"."""
    first = table.sample[0]
    if not (table.holds_text or table.packing) or table.width < 2 or len(table) < 2:
        return False
    if table.kinds[0, 0] != Kind.NUMBER:
        labels_below = 0 in table.text_columns or counts_up(table.sampled(0)[1:])
        return labels_below and names_points(first[0]) and all(cell.isdecimal() for cell in first[1:])
    return first == list(map(str, range(table.width))) and bool(np.any(table.corner % 1 > 0))


def label_column(table: Table, known: list[str] | None = None) -> int | None:
    """A column of words that differ (or that are `known` labels), else one whose name says so."""

    def differs(column: int) -> bool:
        return len(set(table.sampled(column))) > _DISTINCT * len(table.sample)

    for column in table.text_columns:
        if set(table.sampled(column)).intersection(known) if known else differs(column):
            return column
    # "label" and "site" may also head a column of classes.
    named = [
        column for column, name in enumerate(table.header or []) if names_points(name) and differs(column)
    ]
    return next(iter(named + (table.text_columns if known else [])), None)


def labelled_by(table: Table, column: int | None) -> Table:
    if column is None:
        return table
    labels = whole_labels(table.only([column]).with_labels().labels or [])
    others = [other for other in range(len(table.names)) if other != column]
    if not others:
        raise table.error("there are labels but no numbers; check the file", 0, column)
    table.source.form.append(f"labels in column {table.columns[column]}")
    return table.only(others).changed(labels=labels)


def numeric_columns(table: Table) -> list[int]:
    names, filled = table.names, np.count_nonzero(table.filled(), axis=0).tolist()
    unused = [
        column
        for column, name in enumerate(names)
        if column in table.text_columns or (table.header and names_points(name) and (name or column == 0))
    ]
    if ignored := [names[column] or str(table.columns[column]) for column in unused if filled[column]]:
        table.source.notes.append(f"columns not used: {', '.join(ignored)}")
    columns = [column for column in range(len(names)) if filled[column] and column not in unused]
    if not columns:
        raise table.error("there is no column of numbers; check the file, or set problem.separator", 0, 0)
    return columns


def require_finite(table: Table, columns: list[int], values: Floats) -> Floats:
    if np.isinf(values).any():
        row, place = np.argwhere(np.isinf(values))[0]
        raise table.error(
            "the value is infinite; correct it, or write NA if it is missing", row, columns[place]
        )
    return values
