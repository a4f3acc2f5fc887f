"""A table as LaTeX, in the largest type at which it fits the width of its layout."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence

from ..text import latex_text, one_line
from .panels import Line, Panel, split
from .table import Table

_POINTS_PER_MM = 72.27 / 25.4
#: For each size of type, the width of a digit in Computer Modern. Times and most others are narrower.
_DIGIT = {9: 4.63, 8: 4.25, 7: 3.99, 6: 3.67}
#: The widths of its other characters in digits, rounded up. Any that is not listed counts as a capital.
_WIDTHS = {
    character: width
    for width, characters in {
        0.58: ".,:;'!|il",
        0.7: "fj- ",
        0.8: "rstI()",
        0.9: "cez†",
        1.0: "0123456789ago/–‖",
        1.12: "bdhknpquvxyJS[]_",
        1.38: "EFLPZ",
        1.85: "mM%",
        2.1: "W",
    }.items()
    for character in characters
}
_CAPITAL = 1.57
#: Bold type is wider by this factor, and a verdict's mark takes this many digits.
_BOLD, _MARK = 1.15, 1.3
#: A character without a glyph is printed as U+1234.
_UNKNOWN = 7.5
#: The least \tabcolsep, the least that looks uncramped, and the most, as shares of the size of the type.
_LEAST_PADDING, _EASY_PADDING, _MOST_PADDING = 0.22, 0.3, 0.67
#: Longer words than this share of the width are wrapped, to leave room for numbers.
_STUB_SHARE = 0.45
#: The text of a small journal page, in points, less a caption. A taller table has to break across pages.
_PAGE_HEIGHT = 480
_LEADING = 1.2
_NOTE_SIZE = 7
_LONGEST_WORD = 20
_MARKS = {"✓": r"\checkmark", "↓": r"\downarrow", "↑": r"\uparrow", "≠": r"\neq", "?": "?", "*": r"\ast"}


def latex(table: Table) -> str:
    width = table.layout.width * _POINTS_PER_MM

    def parts_at(size: int) -> list[Panel]:
        return split(table, lambda part: _padding(part, size, width) >= _LEAST_PADDING * size)

    def harm(size: int) -> tuple[float, ...]:
        """The fewest parts, then the paper's own methods together, then some air, then the largest type."""
        parts = parts_at(size)
        lack = max([0.0, *(_EASY_PADDING - _padding(part, size, width) / size for part in parts)])
        return len(parts), sum(not part.fields[0].apart for part in parts), lack, -size

    size = min(_DIGIT, key=harm)
    parts, notes = parts_at(size), [_note(note) for note in _paragraphs(table)]
    caption = rf"\caption{{{_breakable(table.title)}}}"
    setup = [
        r"\providecommand\checkmark{\mbox{\tiny\usefont{U}{msa}{m}{n}X}}",  # As amssymb has it.
        rf"\def\verdict#1{{\makebox[{_MARK * _DIGIT[size]:.1f}pt][l]{{$^{{#1}}$}}}}",
    ]
    below = [r"\raggedright\parindent=0pt " + _font(_NOTE_SIZE), *notes]
    if _height(table, parts, size, width) <= _PAGE_HEIGHT:
        body = [line for part in parts for line in _tabular(part, size, width)]
        lines = [
            r"\begin{table}[htbp]",
            *setup,
            caption,
            r"\centering\smallskip",
            *body,
            *below,
            r"\end{table}",
        ]
    else:
        body = [
            line for part in parts for line in _longtable(part, size, width, caption * (part is parts[0]))
        ]
        setup += [
            r"\LTcapwidth=\linewidth\LTpost=4pt",
            # The caption lies inside the table, and would take its small type.
            r"\expandafter\def\csname fnum@table\endcsname{\normalsize\tablename~\thetable}",
        ]
        lines = [r"\begingroup", *setup, *body, *below, r"\endgroup"]
    needs = rf"% Needs \usepackage{{booktabs,longtable}} and {table.layout.width:g} mm of text width."
    return "\n".join([needs, *lines, ""])


def _font(size: int) -> str:
    return rf"\fontsize{{{size}}}{{{size * _LEADING:g}}}\selectfont"


def _breakable(text: str) -> str:
    """The text with places to break in any long word, such as a path."""
    return " ".join(
        r"\allowbreak{}".join(map(latex_text, textwrap.wrap(word, _LONGEST_WORD, break_on_hyphens=False)))
        for word in one_line(text).split()
    )


def _paragraphs(table: Table) -> list[str]:
    """The key has a line to itself. The other notes run on, to spare the page."""
    rest = " ".join(note for note in table.footnotes if note != table.key)
    return [text for text in (table.key, rest) if text]


def _note(text: str) -> str:
    words = (f"${_MARKS[word]}$" if word in _MARKS else _breakable(word) for word in text.split())
    return re.sub("`([^`]+)`", r"\\texttt{\1}", " ".join(words)) + r"\par"


def _height(table: Table, parts: Sequence[Panel], size: int, width: float) -> float:
    # Rules and spaces take about three lines of each part.
    lines = sum(len(part.tiers) + 4 + sum(1 + line.begins / 2 for line in part.lines) for part in parts)
    notes = sum(math.ceil(_digits(note) * _DIGIT[_NOTE_SIZE] / width) for note in _paragraphs(table))
    return _LEADING * (size * lines + _NOTE_SIZE * notes)


def _digits(text: str) -> float:
    """An upper estimate of the width of a text."""
    return sum(map(_character, one_line(text)))


def _character(character: str) -> float:
    if unicodedata.combining(character):
        return 0
    if character in _WIDTHS:
        return _WIDTHS[character]
    return _UNKNOWN if "ifcsname" in latex_text(character) else _CAPITAL


def _body_digits(part: Panel, index: int) -> float:
    return max(
        _digits(text.text) * _BOLD**text.bold + (line.published and index < part.stubs)  # The indent.
        for line, text in zip(part.lines, part.column(index), strict=True)
    )


def _widths(part: Panel, size: int, width: float) -> list[float]:
    widths = [
        max(_digits(heading), _body_digits(part, index) + _MARK * part.is_marked(index))
        for index, heading in enumerate(part.headings)
    ]
    for span in (span for tier in reversed(part.tiers) for span in tier):
        widths[span.start] += max(_digits(span.text) - sum(widths[span.start : span.stop]), 0)
    widths = [digits * _DIGIT[size] for digits in widths]
    return [min(found, _STUB_SHARE * width) for found in widths[: part.stubs]] + widths[part.stubs :]


def _padding(part: Panel, size: int, width: float) -> float:
    widths = _widths(part, size, width)
    return min((width - sum(widths)) / (2 * (len(widths) - 1)), _MOST_PADDING * size)


def _begin(environment: str, part: Panel, size: int, width: float) -> list[str]:
    wrapped = rf"p{{{_STUB_SHARE * width:.0f}pt}}"
    stubs = _widths(part, size, width)[: part.stubs]
    columns = "".join(wrapped if found >= _STUB_SHARE * width else "l" for found in stubs)
    return [
        rf"{_font(size)}\tabcolsep={max(_padding(part, size, width) - 0.05, 1):.1f}pt",
        rf"\begin{{{environment}}}{{@{{}}{columns}{'r' * len(part.fields)}@{{}}}}",
    ]


def _tabular(part: Panel, size: int, width: float) -> list[str]:
    ending = [r"\bottomrule", r"\end{tabular}\par\medskip"]
    return [*_begin("tabular", part, size, width), *_head(part), *_body(part), *ending]


def _longtable(part: Panel, size: int, width: float, caption: str) -> list[str]:
    first = [caption + r"\\"] if caption else []
    heads = [*first, *_head(part), r"\endfirsthead", *_head(part), r"\endhead", r"\bottomrule\endfoot"]
    # Every longtable takes a table number, with or without a caption.
    ending = r"\end{longtable}" + r"\addtocounter{table}{-1}" * (not caption)
    return [*_begin("longtable", part, size, width), *heads, *_body(part), ending]


def _head(part: Panel) -> Iterator[str]:
    yield r"\toprule"
    last = len(part.headings)
    for tier in part.tiers:
        spans = (
            rf"\multicolumn{{{span.stop - span.start}}}"
            rf"{{{'@{}' * (span.start == 0)}c{'@{}' * (span.stop == last)}}}{{{latex_text(span.text)}}}"
            for span in tier
        )
        yield " & ".join(spans) + r" \\"
        yield "".join(
            rf"\cmidrule({'l{2pt}' * (span.start > 0)}{'r{2pt}' * (span.stop < last)})"
            rf"{{{span.start + 1}-{span.stop}}}"
            for span in tier
            if span.text
        )
    # A heading ends where its numbers do, unless it is the wider and needs the room above their marks.
    headings = (
        latex_text(heading)
        + r"\verdict{}" * (part.is_marked(index) and _digits(heading) <= _body_digits(part, index))
        for index, heading in enumerate(part.headings)
    )
    yield " & ".join(headings) + r" \\"
    yield r"\midrule"


def _body(part: Panel) -> Iterator[str]:
    for line, following in zip(part.lines, [*part.lines[1:], None], strict=True):
        if line.begins:
            yield r"\addlinespace"
        # No page ends between our numbers and the paper's.
        yield _cells(part, line) + (r" \\*" if following and following.published else r" \\")


def _cells(part: Panel, line: Line) -> str:
    cells = []
    for index, text in enumerate(line.texts):
        cell = _breakable(text.text) if index < part.stubs else latex_text(text.text)
        if text.bold:
            cell = rf"\textbf{{{cell}}}"
        elif line.published and cell:
            cell = rf"{{\slshape {cell}}}"  # \textsl would add space, and put the digits out of line.
        if index < part.stubs:
            cell = r"\enspace" * bool(line.published and cell) + cell
        elif part.is_marked(index):
            mark = _MARKS[text.mark] if text.verdict else rf"\mathrm{{{text.mark}}}" * bool(text.mark)
            cell += rf"\verdict{{{mark}}}"
        cells.append(cell)
    return " & ".join(cells)
