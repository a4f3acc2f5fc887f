"""Excel workbooks, through openpyxl."""

import numpy as np

from ..cells import Kind
from ..opening import File
from ..table import Table
from ..text.delimited import batched, table_of


def recognises(file: File) -> bool:
    return "[Content_Types].xml" in file.members or file.suffix == ".xlsx"


def read(file: File) -> Table:
    sheets = _workbook(file, values=True)
    tables = {
        name: table_of(batched(rows), file.source).changed(lengths=None) for name, (rows, _) in sheets.items()
    }
    counts = {
        name: int((table.kinds == Kind.NUMBER).sum()) if table.width else 0 for name, table in tables.items()
    }
    visible = [name for name, (_, hidden) in sheets.items() if not hidden]
    # A sheet of notes may hold a number or two.
    likely = [name for name in visible if counts[name] > 2] or [name for name in visible if counts[name]]
    name = file.choose("sheet", tables, visible if len(visible) == 1 else likely)
    table = tables[name]
    if (table.cells == "").any():
        written = _workbook(file, values=False, only=name)[name][0]
        for row, column in np.argwhere(table.cells == ""):
            formula = "".join(written[row][column : column + 1])
            # A formula that holds "" may well have the empty text as its value.
            if formula.startswith("=") and '""' not in formula:
                raise table.error(
                    "the formula has no saved value; open the workbook and save it again", row, column
                )
    return table


def _workbook(
    file: File, *, values: bool, only: str | None = None
) -> dict[str, tuple[list[list[str]], bool]]:
    """Each sheet's rows as text, with formulas as their saved `values` or as written, and if it is hidden."""
    import openpyxl

    sheets = {}
    with file.guarded(), file.open() as stream:
        for sheet in openpyxl.load_workbook(stream, read_only=True, data_only=values).worksheets:
            if only in (None, sheet.title):
                sheet.reset_dimensions()  # Some programs state a wrong size, which would cut the table short.
                rows = [["" if cell is None else str(cell) for cell in row] for row in sheet.values]
                sheets[sheet.title] = rows, sheet.sheet_state != "visible"
    return sheets
