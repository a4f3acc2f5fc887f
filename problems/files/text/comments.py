"""Telling the comments of a text from rows whose label begins with the same mark."""

import re

from ..source import Source

#: A spreadsheet's errors begin with the mark of a comment.
_ERRORS = "N/A|DIV/0!|VALUE!|REF!|NUM!|NAME[?]"
_COMMENT = re.compile(rf"^[ \t]*(?:(#+(?!{_ERRORS})|%+|//)(.*)|```.*)$", re.MULTILINE)
_TRAILING_COMMENT = re.compile(r'(?<=[\d\t ])[ \t]#(?: [^"\n]*)?$| # [^\d",;|\t\n]+$', re.MULTILINE)
_LABEL_WITH_MARK = re.compile(rf"^[^\n]*?[^\s#%][ \t,;|]+[#%](?!{_ERRORS})\w", re.MULTILINE)
_CELLS = re.compile(r"[ \t]*[,;|\t][ \t]*| +")


def without_comments(text: str, source: Source) -> tuple[str, str]:
    """The text with its comments blanked, so that rows keep their numbers, and the last opening comment."""
    last_mark = max(map(text.rfind, ("#", "%", "//", "```")))
    if last_mark < 0:
        return text, ""
    end = text.find("\n", last_mark) + 1 or len(text)  # Most of a long file need not be searched.
    # Labels such as #1 or #ff0000 show themselves by standing in other columns too, or on most rows.
    start = [line for line in text[:20_000].split("\n") if line.strip() and not re.match(r"\s*[#%]+\s", line)]
    marked = sum(bool(re.match(r"[#%]\w.*[ \t,;|][-+]?\d", line)) for line in start)
    marks_labels = 2 * marked > len(start) or bool(_LABEL_WITH_MARK.search("\n".join(start)))
    widths = {len(_CELLS.split(line.strip())) for line in start if not _COMMENT.match(line)}
    opening, opening_end, count = "", 0, 0
    switched_off: list[str] = []
    is_label: dict[str, bool] = {}

    def blank(comment: re.Match[str]) -> str:
        nonlocal opening, opening_end, count
        content = comment[2] or ""
        if re.match(r"[,;|]|\w", content) and comment[1] != "//":
            if content[0] in ",;|" or marks_labels:
                return comment[0]
            cells = _CELLS.split(content.strip())
            if len(cells) in widths and re.fullmatch(r"[-+]?[\d.]+(e[-+]?\d+)?", cells[-1]):
                if cells[0] not in is_label:
                    is_label[cells[0]] = _is_label(comment[1], cells[0], text)
                if is_label[cells[0]]:
                    return comment[0]
                switched_off.append(comment[0])
        count += 1
        if opening_end >= 0 and not text[opening_end : comment.start()].strip():
            opening, opening_end = content or opening, comment.end()
        else:
            opening_end = -1
        return ""

    text = _TRAILING_COMMENT.sub("", _COMMENT.sub(blank, text[:end])) + text[end:]
    if count:
        source.form.append(f"{count} comment line{'s' * (count > 1)} skipped")
    if switched_off:
        source.warn(
            f"{switched_off[0][:40]!r} was skipped as a comment; if it is data, put its label in quotes"
        )
    return text, opening


def _is_label(mark: str, name: str, text: str) -> bool:
    """On a row shaped like the data, a mark is part of the label unless the label also stands without it.

    A point needs two distances or more, so one that is named only once is a remark.
    """
    bare = re.search(rf"(^|[\s,;|]){re.escape(name)}[\s,;|]", text)
    return not bare and len(re.findall(rf"{re.escape(mark + name)}[\s,;|]", text)) > 1
