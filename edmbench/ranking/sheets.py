"""A table of text, and its forms for a terminal, Markdown and LaTeX."""

import dataclasses

from rich.cells import cell_len, set_cell_size

from ..text import latex_text, markdown_text, one_line


@dataclasses.dataclass(frozen=True)
class Sheet:
    title: str
    headings: list[str]
    #: `l` or `r` for each column.
    alignment: str
    rows: list[list[str]]
    #: The rows to set in bold.
    marked: frozenset[int] = frozenset()
    notes: list[str] = dataclasses.field(default_factory=list)


def plain(sheet: Sheet, width: int) -> list[str]:
    """The headings and the rows in columns. If they are wider than `width`, the widest column is cut."""
    lines = [list(map(one_line, cells)) for cells in [sheet.headings, *sheet.rows]]
    sizes = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    gap = 2 if sum(sizes) + 2 * (len(sizes) - 1) <= width else 1
    sizes[sizes.index(max(sizes))] -= max(sum(sizes) + gap * (len(sizes) - 1) - width, 0)

    def fitted(text: str, size: int, side: str) -> str:
        if (spare := size - cell_len(text)) < 0:
            return set_cell_size(text, size - 1) + "…"
        return " " * spare + text if side == "r" else text + " " * spare

    return [(" " * gap).join(map(fitted, cells, sizes, sheet.alignment)).rstrip() for cells in lines]


def markdown(sheet: Sheet) -> str:
    """The table and its notes, without the title."""

    def line(cells: list[str], is_bold: bool = False) -> str:
        texts = (f"**{text}**" if is_bold and text else text for text in map(markdown_text, cells))
        return f"| {' | '.join(texts)} |"

    rule = "|" + "".join("---:|" if side == "r" else "---|" for side in sheet.alignment)
    lines = [line(sheet.headings), rule]
    lines += [line(row, index in sheet.marked) for index, row in enumerate(sheet.rows)]
    return "\n\n".join(["\n".join(lines), *map(markdown_text, sheet.notes)]) + "\n"


def latex(sheet: Sheet) -> str:
    """A floating table that needs the package booktabs."""

    def line(cells: list[str], is_bold: bool = False) -> str:
        texts = (rf"\textbf{{{text}}}" if is_bold and text else text for text in map(latex_text, cells))
        return " & ".join(texts) + r" \\"

    lines = [
        r"\begin{table}[htp]",
        r"\centering\footnotesize\setlength{\tabcolsep}{4pt}",
        rf"\caption{{{latex_text(' '.join([f'{sheet.title}.', *sheet.notes]))}}}",
        rf"\begin{{tabular}}{{@{{}}{sheet.alignment}@{{}}}}",
        r"\toprule",
        line(sheet.headings),
        r"\midrule",
        *(line(row, index in sheet.marked) for index, row in enumerate(sheet.rows)),
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
