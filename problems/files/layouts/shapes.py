"""The last resort: what a table's first rows look like, where its headings do not say what it holds."""

import collections

import numpy as np

from edmbench.arrays import Floats

from ..cells import MOMENT, Kind, loose_label
from ..headings import role_of
from ..options import FileOptions
from ..table import Table
from .axes import is_hollow, numeric_axes, steps_down

#: A damaged table is still known by this share of its cells.
_MOST = 0.7
#: Seconds since 1970 have been above this since 2001.
EPOCH = 1e9
#: An unnamed list has two ends, a distance, a weight and two bounds at most.
_WIDEST_LIST = 6
#: Measured distances may break the triangle inequality by this factor, and this share may be gross errors.
_SLACK, _GROSS = 1.2, 0.05


def resembles_matrix(table: Table, options: FileOptions) -> bool:
    """Judged by the top left corner, so that a damaged matrix is refused as one and not read as features."""
    if table.width == 1 or len(table) == 1:
        return len(table.text_columns) < 2
    names = set(map(loose_label, table.header or []))
    first = set(map(loose_label, table.labels or table.sampled(0)))
    # pandas numbers the rows and columns of features too, so numbers must agree in full.
    numbered_alike = first <= names and len(table) >= table.width - 1 and not any(table.text_columns)
    words_alike = len(table.text_columns) < table.width - 1 and sum(
        not name.isdecimal() for name in names & first
    ) > max(1, min(len(names), len(first)) / 2)
    if numbered_alike or words_alike:
        return True
    if any(table.text_columns):
        return False
    header, labels = numeric_axes(table, options)
    corner = table.corner[header:, labels:]
    excess = len(table) - header - (table.width - labels)
    if not corner.size:
        return False
    size = min(corner.shape)
    square = corner[:size, :size]
    mirrored = np.triu((np.nan_to_num(square) != 0) | (np.nan_to_num(square.T) != 0), 1)
    symmetric = np.sum(mirrored & (square == square.T)) > _MOST * mirrored.sum()
    if abs(excess) > 1:
        return bool(symmetric and mirrored.sum() >= 3 and is_hollow(square))
    known = ~np.isnan(corner)
    triangular = size > 1 and not (np.triu(known, 1).any() and np.tril(known, -1).any())
    full = np.count_nonzero(np.nan_to_num(square)) > 0.6 * size * (size - 1)
    hollow = is_hollow(square) and (not excess or symmetric or (size > 2 and full))
    return bool(triangular or steps_down(table, header) or hollow or (symmetric and not excess))


def resembles_pairs(table: Table, anchors: list[str]) -> bool | None:
    """Whether two columns look like the ends of edges. None if whole numbers could as well be features."""
    names = [name.lower() for name in table.header or []]
    # Columns that run through the alphabet mean nothing by a, b and d.
    roles = set() if "c" in names else set(map(role_of, table.header or []))
    if len({"from", "to", "source", "target", "i", "j"} & set(names)) + ("distance" in roles) >= 2:
        return True
    times = clock_columns(table, anchors)
    words = [column for column in table.text_columns if column not in times]
    if len(words) >= 2 or len(table.text_columns) == table.width - 1 == 2:
        first, second = (set(table.sampled(column)) for column in (words + times)[:2])
        one_number = table.width - len(table.text_columns) == 1
        # The other possibility is features with a name and a class.
        return bool(one_number or first & second or len(first) < len(table.sample) or "distance" in roles)
    indexed = names[:1] == [""] and (table.width > 3 or bool(names[1]))  # pandas saves its index first.
    if _heads_a_log(table, times, anchors):
        return True
    start = next((column for column in range(indexed, table.width) if column not in times), table.width)
    if table.width - start < 3 or (table.width - len(times) > _WIDEST_LIST and "distance" not in roles):
        return False
    if times and all(holds_labels(table, start + end) and _recurs(table, start + end) for end in (0, 1)):
        return True if table.header is None or table.width - start == 3 or "distance" in roles else None
    return _begins_with_ends(table, start, names, roles)


def _heads_a_log(table: Table, times: list[int], anchors: list[str]) -> bool:
    """Whether a distance is named, two columns of recurring ids are left, and there are times or anchors."""
    roles = [role_of(name) if name else "index" for name in table.names[: table.width]]
    ends = [c for c, role in enumerate(roles) if role in (None, "point", "from", "to") and c not in times]
    ids = [column for column in ends if holds_labels(table, column) and _recurs(table, column)]
    if "distance" not in roles or len(ids) != 2 or any(c not in ids + table.text_columns for c in ends):
        return False
    return bool(times or "time" in roles or any(set(table.sampled(c)) <= set(anchors) for c in ids))


def _begins_with_ends(table: Table, start: int, names: list[str], roles: set[str | None]) -> bool | None:
    ends = [tuple(row[start : start + 2]) for row in table.sample]
    first, second = (set(column) for column in zip(*ends, strict=True))
    distances = table.corner[:, start + 2]
    loops = np.sum(np.array([a == b for a, b in ends]) & (distances != 0) & (distances != 1))
    repeats = max(collections.Counter(ends).values())
    is_point = np.column_stack([_label_like(table, start), _label_like(table, start + 1)])
    if is_point.mean(axis=0).min() < _MOST:
        # Labels such as 1.10 recur, and in both columns, which measured values do not.
        recurring = len(first | second) <= len(ends) + 1 and (first & second or len(first) <= len(ends) / 3)
        if not recurring or loops or repeats > 2 or set(names) >= {"x", "y"} or len(ends) < 3:
            return False
        return True if 2 * len(first & second) >= min(len(first), len(second)) else None
    if table.text_columns and len(first) == len(ends) and not first & second:
        return False
    if ("distance" in map(role_of, names[start + 2 :]) and roles) or {"from", "to"} <= roles:
        return True
    if set(names) >= {"x", "y"}:
        return False
    # A long list shows by its first rows that it is connected, or its third column is unlike the others.
    fractions = bool(np.any(distances % 1 > 0))
    connected = len(first | second) <= len(ends) + 1 or (fractions and len(table) > len(ends))
    could_be_edges = loops <= 1 and connected
    if not is_point.all() or (could_be_edges and repeats <= 2 and (first & second or not names)):
        return True
    return False if names and not could_be_edges and np.all(distances % 1 == 0) else None


def _label_like(table: Table, column: int) -> np.ndarray:
    values = table.rough(column)
    return ((values >= 0) & (np.floor(values) == values)) | (table.kinds[:, column] == Kind.TEXT)


def holds_labels(table: Table, column: int) -> bool:
    return bool(_label_like(table, column).all())


def _recurs(table: Table, column: int) -> bool:
    return len(set(table.sampled(column))) < len(table.sample)


def holds_moments(table: Table, column: int) -> bool:
    """Whether the cells are dates or times of day."""
    cells = [cell for cell in table.sampled(column) if cell]
    return sum(bool(MOMENT.fullmatch(cell)) for cell in cells) > _MOST * len(cells)


def clock_columns(table: Table, anchors: list[str]) -> list[int]:
    """The columns of dates, or else a first column of rising numbers ahead of two ends and a number."""
    if moments := [column for column in table.text_columns if holds_moments(table, column)]:
        days = [set(table.sampled(column)) for column in moments]
        return [] if len(days) == 2 and days[0] & days[1] else moments  # Distances between days.
    if table.width < 4 or 3 in table.text_columns or not (holds_labels(table, 1) and holds_labels(table, 2)):
        return []
    times = table.rough(0)
    if not np.all(np.diff(times) >= 0):
        return []
    if 2 in table.text_columns:
        return [0] if 1 in table.text_columns or times[-1] > times[0] else []
    ends = [set(table.sampled(column)) for column in range(3)]
    unlike_labels = np.any(times % 1 > 0) or (times[0] > EPOCH and not table.rough(1).max() > EPOCH / 10)
    names_anchors = len(ends[2]) > 1 and ends[2] <= set(anchors)
    # In a list with whole distances and a weight, the third column would not keep to a few values.
    logged = len(ends[2]) <= len(times) / 3 and np.any(table.rough(3) % 1 > 0)
    apart = len(ends[0] & ends[1]) < len(ends[0]) / 2
    return [0] if names_anchors or (apart and (unlike_labels or logged)) else []


def could_be_distances(values: Floats) -> bool:
    """Whether each row could be one point's distances to the columns' points.

    Two columns' points would be no nearer than any row's difference, and no further than any row's sum.
    """
    values = values[:200, :20]
    if values.shape[1] < 2 or np.sum(values < 0) > _GROSS * values.size:
        return False
    values = np.where(values > 0, values, np.nan)  # Loggers write 0 for no reading.
    kept = []
    for first, second in zip(*np.triu_indices(values.shape[1], 1), strict=True):
        a, b = values[~np.isnan(values[:, first] + values[:, second])][:, [first, second]].T
        if len(a):
            kept.append(np.quantile(abs(a - b), 1 - _GROSS) <= _SLACK * np.quantile(a + b, _GROSS))
    return bool(kept) and bool(np.mean(kept) > _MOST)
