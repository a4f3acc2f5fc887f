"""Turning the cells of a table into numbers, under one decimal mark and in one unit."""

import collections
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from edmbench.arrays import Floats

from .cells import MISSING, WRITTEN_WITH, parts_of, to_float
from .options import FileOptions
from .table import Table
from .units import factor, unit_in

_BLOCK_CELLS = 200_000
_HUNDREDS = re.compile(r"[+-]?[1-9]\d\d")


class Lengths(NamedTuple):
    values: Floats
    unit: str | None
    #: "lower" and "upper", if some cells are bounds such as >30. Those cells are NaN among the values.
    bounds: dict[str, Floats]


class _Marked(NamedTuple):
    """A cell that holds more than a number."""

    row: int
    place: int
    sign: str
    unit: str | None


def read_numbers(table: Table, columns: Sequence[int], options: FileOptions) -> Floats:
    """The numbers in these columns, with NaN for the missing. Each column may have a unit of its own."""
    columns = list(columns)
    values, marked = _numbers(table, columns, options.decimal or decimal_mark(table, columns))
    by_column = collections.defaultdict(list)
    for cell in marked:
        if cell.sign:
            raise table.error("a bound is no value here; give a number", cell.row, columns[cell.place])
        by_column[cell.place].append(cell._replace(place=0))
    for place, cells in by_column.items():
        _in_one_unit(table, columns[place : place + 1], values[:, place : place + 1], cells, [None])
    return values


def read_lengths(
    table: Table, columns: Sequence[int], options: FileOptions, *, headed: bool = True
) -> Lengths:
    """The numbers in these columns, all in one unit. Unless `headed`, the headings are labels of points."""
    columns = list(columns)
    values, marked = _numbers(table, columns, options.decimal or decimal_mark(table, columns))
    stated = [column_unit(table, column, headed=headed) for column in columns]
    unit = _in_one_unit(table, columns, values, [cell for cell in marked if cell.unit], stated)
    bounds: dict[str, Floats] = {}
    for row, place, sign, _ in marked:
        if sign:
            key = "lower" if sign == ">" else "upper"
            if key not in bounds:
                bounds[key] = np.full(values.shape, np.nan)
            bounds[key][row, place], values[row, place] = values[row, place], np.nan
    return Lengths(values, unit, bounds)


def column_unit(table: Table, column: int, *, headed: bool = True) -> str | None:
    """The unit in a column's heading, or in the row of units under it."""
    below = table.units.get(table.columns[column])
    return (unit_in(table.names[column]) if headed else None) or (unit_in(below) if below else None)


def _numbers(table: Table, columns: list[int], decimal: str) -> tuple[Floats, list[_Marked]]:
    marked: list[_Marked] = []
    if decimal == "comma" and "decimal commas" not in table.source.form:
        table.source.form.append("decimal commas")
    if not table.holds_text:
        coded = [place for place, column in enumerate(columns) if table.is_coded(column)]
        # No copy is made of one plain column or of the whole table, which is then used up.
        shared = columns == list(range(table.width)) or (len(columns) == 1 and not coded)
        values = table.cells[:, slice(columns[0], columns[-1] + 1) if shared else columns]
        for place in coded:
            values[:, place] = _coded_numbers(table, columns[place], decimal, place, marked)
        return values, marked
    values = np.empty((len(table), len(columns)))
    step = max(_BLOCK_CELLS // max(len(columns), 1), 1)
    for start in range(0, len(table), step):
        block = table.take(slice(start, start + step))
        try:
            values[start : start + step] = _at_once(block.cells[:, columns], decimal)
        except ValueError:
            values[start : start + step], found = _cell_by_cell(block, columns, decimal)
            marked += [cell._replace(row=cell.row + start) for cell in found]
    return values, marked


def _coded_numbers(table: Table, column: int, decimal: str, place: int, marked: list[_Marked]) -> Floats:
    """Each of the column's distinct words is converted once, unless one of them is more than a number."""
    assert table.packing
    codes, words = table.cells[:, column].astype(np.intp), table.packing.words
    used, numbers = np.zeros(len(words), dtype=bool), np.empty(len(words))
    used[codes] = True
    try:
        numbers[used] = _at_once(words[used], decimal)
        return numbers[codes]
    except ValueError:
        written = table.only([column]).changed(cells=words[codes, None], packing=None)
        values, found = _numbers(written, [0], decimal)
        marked += [cell._replace(place=place) for cell in found]
        return values[:, 0]


def _at_once(cells: np.ndarray, decimal: str) -> Floats:
    """The quick way, for cells that are plain numbers or the commonest marks of a gap."""
    if (np.strings.find(cells, "_") >= 0).any():
        raise ValueError("Python would read 1_2 as 12")
    if decimal == "comma":
        if (np.strings.find(cells, ".") >= 0).any():
            raise ValueError("marks between thousands")
        cells = np.strings.replace(cells, ",", ".")
    cells[(cells == "") | (cells == "NA") | (cells == "-")] = "nan"
    return cells.astype(float)


def _cell_by_cell(table: Table, columns: list[int], decimal: str) -> tuple[Floats, list[_Marked]]:
    values, marked = np.full((len(table), len(columns)), np.nan), []
    for row, cells in enumerate(table.cells[:, columns].tolist()):
        for place, cell in enumerate(cells):
            sign, number, unit = parts_of(cell)
            if WRITTEN_WITH[decimal].fullmatch(number):
                values[row, place] = to_float(number, decimal)
                if sign or unit:
                    marked.append(_Marked(row, place, sign, unit))
            elif number not in MISSING:
                other_mark = any(form.fullmatch(number) for form in WRITTEN_WITH.values())
                fault = f"is not written with a decimal {decimal}" if other_mark else "is not a number"
                message = f"{cell[:40]!r} {fault}; correct it, or write NA if it is missing"
                raise table.error(message, row, columns[place])
    return values, marked


def _in_one_unit(
    table: Table, columns: list[int], values: Floats, marked: list[_Marked], stated: list[str | None]
) -> str | None:
    """Convert the values in place to the first unit that the columns state, else the cells' commonest."""
    counts = collections.Counter(cell.unit for cell in marked)
    unit = next(filter(None, stated), None) or max(counts, key=counts.__getitem__, default=None)
    units = {*counts, *stated} - {None}
    if len(units) < 2:
        return unit
    factors = np.tile([factor(own, unit) or np.nan for own in stated], (len(values), 1))
    for cell in marked:
        factors[cell.row, cell.place] = factor(cell.unit, unit) or np.nan
    if (unknown := np.isnan(factors) & (np.nan_to_num(values) != 0)).any():
        row, place = np.argwhere(unknown)[0]
        raise table.error(
            f"the units differ, and this value cannot be put in {unit}; give it a unit", row, columns[place]
        )
    values *= np.nan_to_num(factors)
    table.source.notes.append(f"values in {', '.join(sorted(map(str, units - {unit})))} were put in {unit}")
    return unit


def decimal_mark(table: Table, columns: list[int]) -> str:
    """The first number that fits only one mark decides. 1,234 and 1.234 fit both."""
    if not table.holds_text:
        coded = [column for column in columns if table.is_coded(column)]
        if not coded:
            return "point"
        cells = np.array(table.sample, dtype="T")
        return decimal_mark(table.take(slice(len(cells))).changed(cells=cells, packing=None), coded)
    doubtful, has_hundreds = None, False
    for row in range(len(table)):
        for column, cell in zip(columns, table.cells[row, columns].tolist(), strict=True):
            if "," not in cell and "." not in cell:
                has_hundreds = has_hundreds or bool(_HUNDREDS.fullmatch(cell))
                continue
            fitting = [mark for mark, form in WRITTEN_WITH.items() if form.fullmatch(parts_of(cell)[1])]
            if len(fitting) == 1:
                return fitting[0]
            if fitting and doubtful is None:
                doubtful = cell, row, column
        if row == len(table.sample) and doubtful is None and not _has_marks(table, columns, ",."):
            break
        # Three decimals throughout, as instruments write them, leave nothing to find further on.
        if (
            row == len(table.sample)
            and table.separator != "semicolon"
            and not _has_marks(table, columns, ",")
        ):
            break
    if doubtful is None:
        return "point"
    cell, row, column = doubtful
    mark = "comma" if "," in cell else "point"
    # Semicolons come from countries that write 1.234 for a thousand, which 850 beside it would suggest.
    if not has_hundreds if table.separator == "semicolon" else mark == "point":
        return mark
    raise table.error(
        f"the {mark} in {cell} may mark decimals or thousands; "
        "set problem.decimal=comma or problem.decimal=point to name the decimal mark",
        row,
        column,
    )


def _has_marks(table: Table, columns: list[int], marks: str) -> bool:
    return any(
        (np.strings.find(table.cells[:, column], mark) >= 0).any() for column in columns for mark in marks
    )
