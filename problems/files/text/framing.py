"""Finding the table within a sheet: its header, and the titles, units and totals around it."""

import re

import numpy as np

from ..cells import Kind, clean_label, kind_of, loose_label, rough_value
from ..headings import names_pairs, names_points, role_of
from ..options import FileOptions
from ..table import Table

#: The table must begin within this many rows.
_SEARCHED_ROWS = 30
#: A row of distances is within this factor of the other rows.
_LIKE_SIZE = 30
_TOTAL = re.compile(r"(grand )?totals?:?|sum|mean|average", re.IGNORECASE)
#: The first cell of a last row that may be no data.
FOOTER = re.compile(rf"{_TOTAL.pattern}|.*:", re.IGNORECASE)


def framed(table: Table, options: FileOptions) -> Table:
    """The rows of data, with their header if there is one."""
    if not table.cells.size:
        raise table.source.error("the file is empty; save it again", 1, 1)
    if not table.holds_text:
        return table.with_header() if options.header and table.header is None else table
    if table.header is not None:
        return (
            table.take(np.flatnonzero(table.filled().any(axis=1)))
            if table.filled().any()
            else _cropped(table)
        )
    whole = table = _cropped(table)
    while len(table) > 1 and table.width > 1 and _is_title(table):
        table = table.take(slice(1, None)).changed(above=table.sample[0])
    table = _without_footers(_cropped(table) if len(table) < len(whole) else table)
    start = _first_numbers(table)
    header = None if options.header is False else _header_row(table, start, options)
    if header is None:
        table = table.take(slice(_end_of_titles(table, start), None))
        if options.header is None and _is_commented_header(table):
            table = table.changed(header=list(map(clean_label, table.above)))
    else:
        table = _without_units(table.with_header(header))
        if not len(table):
            raise whole.error("there is no row of data below this header; save the file again", -1, 0)
    if table.rows[0] > whole.rows[0]:
        table.source.form.append(f"data from row {table.rows[0]} on")
    return _narrowed(table)


def _cropped(table: Table) -> Table:
    """Without empty rows, and without empty columns at either side."""
    filled = table.cells != ""
    if not filled.any():
        raise table.source.error("the file is empty; save it again", 1, 1)
    rows, columns = np.flatnonzero(filled.any(axis=1)), np.flatnonzero(filled.any(axis=0))
    unbroken = rows[-1] - rows[0] + 1 == len(rows)  # A slice copies nothing.
    return table.take(slice(rows[0], rows[-1] + 1) if unbroken else rows).between(columns[0], columns[-1] + 1)


def _narrowed(table: Table) -> Table:
    """Without the columns that only a title filled."""
    width = table.width
    while width > max(len(trimmed(table.header or [])), 1) and not (table.cells[:, width - 1] != "").any():
        width -= 1
    return table.between(0, width).changed(header=table.header and table.header[:width])


def trimmed(cells: list[str]) -> list[str]:
    return cells[: next((length for length in range(len(cells), 0, -1) if cells[length - 1]), 0)]


def _is_title(table: Table) -> bool:
    """Whether the first row is one cell of text, a remark such as "Samples:, 12", or the points' count."""
    filled = [cell for cell in table.sample[0] if cell]
    if len(filled) == 1 and filled[0].isdecimal() and int(filled[0]):
        # A lower triangle also begins with one number, but goes on with two.
        return bool(table.kinds[1, 0] == Kind.TEXT or np.sum(table.kinds[1] == Kind.NUMBER) > 2)
    return kind_of(filled[0]) == Kind.TEXT and (
        len(filled) == 1 or (filled[0].endswith(":") and len(filled) == 2)
    )


def _first_numbers(table: Table) -> int:
    """The first row with numbers, other than a sentence that has a number in it."""
    numbers, words = ((table.kinds == kind).sum(axis=1) for kind in (Kind.NUMBER, Kind.TEXT))
    if not numbers.any():
        digits = np.argwhere([[bool(re.search(r"\d", cell)) for cell in row] for row in table.sample])
        if not len(digits):
            raise table.error("the table holds no numbers; check the file, or set problem.separator", -1, 0)
        row, column = digits[-1]
        raise table.error(
            f"{table.sample[row][column][:40]!r} is not a number, nor is any other cell", row, column
        )
    sentence = (
        (words > np.median(words[numbers > 0]))
        & (words > numbers)
        & (table.separator in ("space", "aligned"))
    )
    return int(((numbers > 0) & ~sentence).argmax())


def _header_row(table: Table, start: int, options: FileOptions) -> int | None:
    for row in range(min(start + 3, len(table), _SEARCHED_ROWS)):
        remark = row < start or np.count_nonzero(table.kinds[start:row], axis=1).max(initial=0) <= 2
        if remark and (_names_a_list(table, row) or _repeats_labels(table, row, options)):
            return row
    width = max(len(trimmed(row)) for row in table.sample[start:])
    numeric = (table.kinds[start:] == Kind.NUMBER).any(axis=0)
    below = {cell for row in table.sample[start + 1 :] for cell in row[:20]}

    def fitness(row: int) -> int:
        """How many names the row has, if it can be the header."""
        cells, words = trimmed(table.sample[row]), table.kinds[row] == Kind.TEXT
        # Spaces cut a title into cells too, but rarely into as many as there are columns.
        fits = (
            width - 1 <= len(cells) <= width + 1 and Kind.NUMBER not in table.kinds[row]
        ) or table.separator not in ("space", "aligned")
        names = len(set(cells) - {""})
        return (
            names
            if fits and (words & numeric).any() and names >= max(0.6 * (width - 1), min(width, 2))
            else 0
        )

    best = max(range(start), key=lambda row: min(fitness(row), width), default=None)
    if best is not None and fitness(best):
        return best
    # A header of mixed names, such as x, y, 2020. One or two words that recur below are the ends of a pair.
    recurring = np.array([cell in below for cell in table.sample[start]]) & numeric
    words = (table.kinds[start] == Kind.TEXT) & numeric
    words &= ~recurring | (np.count_nonzero(recurring & (table.kinds[start] != Kind.NUMBER)) > 2)
    corner = table.sample[start][0]
    heads_log = (
        len(corner) > 2 and corner.isalpha() and role_of(corner) in ("time", "from") and corner not in below
    )
    return start if options.header or heads_log or words.sum() > max(1, numeric.sum() / 2 - 1) else None


def _names_a_list(table: Table, row: int) -> bool:
    """pandas heads the values of a stacked matrix by 0, and its levels by their names or by level_0."""
    *names, last = table.sample[row][:100]
    if last != "0" or len(names) < 2 or bool(names[-1]) != bool(names[-2]):
        return names_pairs([*names, last]) and int(np.sum(table.kinds[row] == Kind.NUMBER)) < 2
    is_new = not {cell for cells in table.sample[row + 1 :] for cell in cells} & set(names)
    return is_new and all(name.startswith("level_") or names_points(name) or role_of(name) for name in names)


def _is_commented_header(table: Table) -> bool:
    """NumPy, ROS and Mash write the header as a comment, which fits the table and has telling names."""
    names = table.above
    if len(names) != table.width or table.width < 3:
        return False
    telling = sum(role_of(name) is not None for name in names) >= 2
    return (
        telling or names[0] in ("query", "time", "timestamp") or len(set(names) & set(table.sampled(0))) > 1
    )


def _repeats_labels(table: Table, row: int, options: FileOptions) -> bool:
    """Whether the row holds the labels of the first column, as the header of a matrix does."""
    cells = trimmed(table.sample[row])
    if len(table) - row > len(cells) + 4:
        return False
    below = {loose_label(cell) for cell in table.cells[row + 1 :, 0].tolist() if cell}
    shared = len({loose_label(cell) for cell in cells[1:]} & below)
    # Of a large matrix, only the first rows are at hand.
    if shared < max(2, len(cells) / 2) and not shared >= len(below) == len(table) - row - 1 >= 10:
        return False
    if any(kind_of(cell) == Kind.TEXT for cell in cells[1:]) or options.header or options.labels:
        return True
    # The first row of any symmetric matrix repeats its first column, so numbers need a closer look.
    numbers = np.array([rough_value(cell) for cell in cells[1:]])
    counting = bool(np.all(np.diff(numbers) > 0) and np.all(numbers % 1 == 0))
    if kind_of(cells[0]) == Kind.NUMBER:
        # R leaves the corner out, and prints a dist without its first row.
        first = table.cells[row + 1 :, 0].tolist()
        in_order = cells[: len(first)] == first or (counting and cells[0] == "1")
        return in_order and len(cells) == table.width - 1
    if options.labels is False or re.search(r"\d", cells[0].removeprefix("Unnamed: 0")):
        return False
    if table.sample[row + 1][1] != cells[0]:  # The corner is unlike the diagonal.
        return kind_of(cells[0]) == Kind.TEXT or not _written_like_entries(table, row, numbers)
    if counting and not (len(numbers) > 3 and numbers[0] <= 1 and np.all(np.diff(numbers) == 1)):
        raise table.error(
            "the first row and column may be labels or distances; set problem.labels=true or false", row, 1
        )
    return counting or (
        bool(np.any(numbers % 1 > 0)) and not _written_like_entries(table, row, numbers, False)
    )


def _written_like_entries(table: Table, row: int, numbers: np.ndarray, doubt: bool = True) -> bool:
    """Whether a first row with a blank corner holds distances, and not labels such as 1.10 or 20931.000040.

    Labels are whole, or in order, or unlike the entries in their size or in their decimals.
    """
    own = [cell for cell in table.sample[row][1:] if cell]
    others = [
        cell for cells in table.sample[row + 1 : row + 20] for cell in cells[1:20] if rough_value(cell) > 0
    ]
    if not others or not np.any(numbers % 1 > 0):
        return False
    ratio = np.nanmedian(numbers) / np.median(list(map(rough_value, others)))
    decimals, usual = ({len(re.sub(r"^[^.,]*.?", "", cell)) for cell in cells} for cells in (own, others))
    padded = any(re.search(r"[.,]\d+0$", cell) for cell in own) and len(usual) > 1
    unlike = (
        padded
        or abs(max(decimals) - max(usual)) > 2
        or (len(usual) == 1 < len(others) / 4 and decimals != usual)
    )
    if unlike or not 1 / _LIKE_SIZE < ratio < _LIKE_SIZE:
        return False
    if doubt and np.all(np.diff(numbers) > 0):
        return False
    if doubt and len(decimals) == 1:
        table.source.warn(
            "the first row and column were read as distances; if they are labels, set problem.labels=true"
        )
    return True


def _end_of_titles(table: Table, start: int) -> int:
    """Without a header, a row above the first numbers is data if it has words only where labels are."""
    labelled = (table.kinds[start:] == Kind.TEXT).any(axis=0)
    while start and not ((table.kinds[start - 1] == Kind.TEXT) & ~labelled).any():
        start -= 1
    return start


def _without_units(table: Table) -> Table:
    """Without the rows of units or second names under the header."""
    while len(table) > 1 and not re.search(r"\d", "".join(cells := table.sample[0])):
        unlabelled = kind_of(cells[0]) < Kind.NUMBER or re.match(r"[(\[]|units?$", cells[0], re.IGNORECASE)
        words = table.kinds[0] == Kind.TEXT
        words[table.text_columns] = False
        names_a_point = any(
            _occurrences(table, cells[column]) > 1 for column in table.text_columns if cells[column]
        )
        if not unlabelled and (not words.any() or names_a_point or cells[0] in (table.header or [])):
            break
        if not table.text_columns and not words.any() and "-" not in cells:
            break  # A row of gaps.
        units = dict(zip(table.columns.tolist(), cells, strict=True))
        table = table.take(slice(1, None)).changed(units=table.units | {k: v for k, v in units.items() if v})
    return table


def _without_footers(table: Table) -> Table:
    while len(table) > 2:
        filled = [cell for cell in table.cells[-1].tolist() if cell]
        spaced = table.separator in ("space", "aligned")
        remark = (len(filled) == 1 and re.search(r"[^\W\d]{2}.*[ :]", filled[0])) or (
            filled[0].endswith(":") and (spaced or len(filled) == 2)
        )
        total = _TOTAL.fullmatch(filled[0])
        # The last row of an upper triangle is a label alone, under a row with one number.
        closes_triangle = np.count_nonzero(table.cells[-2] != "") == 2 < table.width
        if not (total or (remark and not closes_triangle)) or _occurrences(table, filled[0]) > 1:
            break
        message = f"row {table.rows[-1]} ({clean_label(filled[0])[:30]}) was left out"
        if total:
            table.source.warn(f"{message} as a row of totals; if it is a point, give it another label")
        table.source.notes.append(message)
        table = table.take(slice(-1))
    return table


def _occurrences(table: Table, cell: str) -> int:
    return int(np.count_nonzero(table.cells == cell))


def with_named_columns(table: Table) -> Table:
    """For layouts with one record in each row: a true rectangle, and one name for each column if any."""
    if table.header is None:
        table.require_rectangle(table.usual_length())
        return table
    header = trimmed(table.header)
    if len(header) == table.width - 1 == table.usual_length() - 1 and _has_row_names(table, header):
        header = ["", *header]
    else:
        header = table.header
    table.require_rectangle(len(header))
    return table.changed(header=header)


def _has_row_names(table: Table, header: list[str]) -> bool:
    """R's write.table gives the column of row names no cell in the header."""
    first = [row[0] for row in table.sample]
    if names_pairs(header):
        return first == [str(number + 1) for number in range(len(first))] and table.lengths is not None
    return (
        bool(header[0])
        and len(set(first)) == len(first)
        and table.separator != "comma"
        and table.lengths is not None
    )
