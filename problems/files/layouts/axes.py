"""The labels along the sides of a matrix, and the outline of a triangle."""

import numpy as np

from edmbench.arrays import Floats, Ints

from ..cells import Kind, loose_label, whole_labels
from ..headings import names_points
from ..options import FileOptions
from ..table import Table
from ..text.framing import trimmed


def without_remarks(table: Table) -> Table:
    """A square of numbers with its labels first, wherever they stood, and no other column of words."""
    if not table.header or len(table.header) != table.width or table.usual_length() != table.width:
        return table
    empty = (table.kinds == Kind.BLANK).all(axis=0)
    names = set(table.header)
    labels = [column for column in table.text_columns if names & set(table.sampled(column))]
    numeric = [
        column
        for column, name in enumerate(table.header)
        if column not in table.text_columns and not (empty[column] and names_points(name))
    ]
    columns = (labels or table.text_columns)[:1] + numeric
    if not len(numeric) == len(table) > 2 or columns == list(range(table.width)):
        return table
    if labels and any(table.header[column] in table.sampled(labels[0]) for column in table.text_columns):
        return table  # A point's column of words is damage, which is to be named.
    table.require_rectangle(table.width)
    return table.only(columns)


def is_hollow(values: Floats) -> bool:
    """Whether the diagonal is mostly zeros or gaps."""
    diagonal = np.nan_to_num(np.diagonal(values))
    round_off = 1e-3 * np.median(np.abs(values[np.isfinite(values) & (values != 0)]).tolist() or [0])
    return bool(np.sum(np.abs(diagonal) <= round_off) > len(diagonal) / 2)


def extents(table: Table) -> Ints:
    """For each row, how far its last filled cell is."""
    if not table.holds_text and (table.packing is None or not np.isnan(table.cells[:, -1]).any()):
        return np.full(len(table), table.width)
    filled = table.filled()
    return np.where(filled.any(axis=1), table.width - filled[:, ::-1].argmax(axis=1), 0)


def steps_down(table: Table, start: int = 0) -> bool:
    """Whether each row is one cell shorter than the last, as in an upper triangle pushed to the left."""
    steps = np.diff(extents(table)[start:])
    return len(steps) > 0 and len(table) >= table.width - 2 and bool(np.all(steps == -1))


def numeric_axes(table: Table, options: FileOptions) -> tuple[bool, bool]:
    """Whether the first row is a header that has not been seen as one, and the first column labels."""
    if table.labels is not None:
        return False, False
    labels = options.labels
    if labels is None and (0 in table.text_columns or (table.header and not table.header[0])):
        labels = True
    if not table.holds_text and table.packing is None:
        return False, bool(labels)
    corner, first = table.corner, table.sampled(0)
    if labels is None:
        names = set(map(loose_label, (table.header or [])[1:]))
        spare_column = table.width == len(table) + 1 and names_points(table.names[0])
        labels = len(set(first)) == len(first) and (
            len(names & set(map(loose_label, first))) > len(first) / 2
            or _numbers_a_triangle(table)
            or (spare_column and is_hollow(corner[:, 1:]) and not is_hollow(corner))
        )
    labels = bool(labels)
    names = set(table.sample[0][labels:])
    header = (
        table.header is options.header is None
        and len(table) == len(names) + 1 == table.width - labels + 1
        and "" not in names
        and is_hollow(corner[1:, labels:])
        and not is_hollow(corner[:, labels:])
    )
    return header, labels


def _numbers_a_triangle(table: Table) -> bool:
    """Whether a lower triangle has whole numbers first, which are unlike the entries after them."""
    first, rest = table.rough(0), table.corner[:, 1:]
    if len(table) < 4 or table.header or np.any(first % 1 != 0) or extents(table)[:3].tolist() != [1, 2, 3]:
        return False
    return bool(np.sum(rest % 1 > 0) > np.sum(rest % 1 == 0) and not is_hollow(table.corner))


def with_axes(table: Table, options: FileOptions) -> Table:
    """The entries alone, with the names of their rows in `labels` and of their columns in `header`."""
    header, labels = numeric_axes(table, options)
    table = table.with_header() if header else table
    names = trimmed(table.header or [])
    if labels:
        full_width = extents(table).max()
        if table.width == 1:
            raise table.error(
                "there are labels but no distances; check the file, or set problem.separator", 0, 0
            )
        table = table.with_labels()
        is_label = names and loose_label(names[0]) in set(map(loose_label, table.labels or []))
        # Whitespace cannot hold an empty corner, and R leaves it out.
        if not is_label and len(names) >= full_width:
            names = names[1:]
    if table.lengths is not None and not steps_down(table):
        _require_even_rows(table, table.lengths)
    return table.changed(header=names or None)


def _require_even_rows(table: Table, lengths: Ints) -> None:
    """Rows are all as long, or each one cell longer than the last."""
    steps = np.diff(lengths)
    if np.sum(steps == 1) <= len(steps) / 2:
        table.require_rectangle(table.usual_length())
    elif (uneven := (steps != 1) & (np.diff(extents(table)) != 1)).any():
        row = int(uneven.argmax()) + 1
        message = "each row of a triangle must be one cell longer than the last; write NA for a missing value"
        raise table.error(message, row, min(lengths[row], lengths[row - 1] + 1))


def matched_labels(table: Table, rows: list[str], columns: list[str]) -> tuple[list[str], Ints]:
    """The points' labels, and the point that each column belongs to. A name is blank if it is not given."""
    n = len(rows)
    for spelled in (str, loose_label):
        places = {spelled(name): place for place, name in enumerate(rows)}
        order = np.array([places.get(spelled(name), -1) for name in columns])
        if all(rows) and len(set(order) - {-1}) == n:
            return whole_labels(rows), order
    both = [place for place in range(n) if rows[place] and columns[place]]
    if differing := [place for place in both if loose_label(rows[place]) != loose_label(columns[place])]:
        place = differing[0]
        found = f"row {rows[place]!r} meets column {columns[place]!r} on the diagonal"
        if any(order[differing] >= 0):
            raise table.source.error(f"{found}; give the rows and the columns the same labels")
        if not all(columns[place].lstrip("VX").isdecimal() for place in both):
            table.source.warn(
                f"{found}; the columns were taken to be in the order of the rows, "
                "so set problem.layout=rectangular if they are other points"
            )
    labels = [row or column for row, column in zip(rows, columns, strict=True)]
    if not all(labels):
        raise table.source.error(
            f"point {labels.index('') + 1} of the matrix's {n} has no label; add it, "
            "or add the diagonal of zeros"
        )
    return whole_labels(labels), np.arange(n)
