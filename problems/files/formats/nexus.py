"""The DISTANCES block of a NEXUS file (Maddison, Swofford & Maddison 1997), also as SplitsTree writes it."""

import re

import numpy as np

from ..cells import Kind, clean_label, kind_of
from ..entries import Entries, from_square, numbered
from ..opening import File
from ..source import Source
from . import triangles

_QUOTED = r"'(?:[^'\n]|'')*'|\"[^\"\n]*\""
_TOKEN = re.compile(rf"{_QUOTED}|[;=\n]|[^\s;=]+")


def recognises(file: File) -> bool:
    return bool(re.match(r"#nexus\b", file.opening, re.IGNORECASE))


def read(file: File) -> Entries:
    source = file.source
    source.form.append("NEXUS")
    commands = _commands(file.text().lstrip()[len("#nexus") :], source)
    if ("distances", "matrix") not in commands:
        raise source.error("it has no DISTANCES block with a MATRIX; export the distances as well")

    def words(name: str) -> list[str]:
        found = commands.get(("distances", name)) or commands.get(("taxa", name), [])
        return [word for word in found if word != "\n"]

    form = " ".join(words("format") + words("dimensions")).lower().replace(" = ", "=")
    settings = {key: value.strip("'\"") for key, value in re.findall(r"(\w+)(?:=(\S+))?", form)}
    side = {"u": "upper", "b": "both"}.get(settings.get("triangle", "lower")[:1], "lower")
    diagonal = "nodiagonal" not in settings and settings.get("diagonal") != "no"
    labelled = "nolabels" not in settings and settings.get("labels") != "no"
    taxa, matrix, gap = list(map(_name, words("taxlabels"))), words("matrix"), settings.get("missing", "?")
    if "interleave" in settings and settings["interleave"] != "no":
        matrix = _gathered(commands["distances", "matrix"])
    n = int(settings["ntax"]) if settings.get("ntax", "").isdecimal() else len(taxa)
    n = n or sum(kind_of(word) == Kind.TEXT for word in matrix)
    # Not every program says that it leaves the diagonal out.
    if len(matrix) - n * labelled == triangles.count(side, not diagonal, n):
        diagonal = not diagonal
    places = np.zeros(0, dtype=int)
    if labelled and len(matrix) == n + triangles.count(side, diagonal, n):
        short = side == "both" and not diagonal
        lengths = np.array([len(triangles.span(side, diagonal, row, n)) - short for row in range(n)]) + 1
        places = np.cumsum(lengths) - (1 if settings.get("labels") == "right" else lengths)
    elif labelled:
        matrix = [word for word in matrix if kind_of(word) != Kind.TEXT]  # So that the error counts numbers.
    values = triangles.numbers(np.delete(np.array(matrix, dtype=object), places).tolist(), source, gap)
    square = triangles.square(values, side, diagonal, n, source)
    labels = [_name(matrix[place]) for place in places] or (taxa if len(taxa) == n else numbered(n, 1))
    return from_square(square, labels, source)


def _commands(text: str, source: Source) -> dict[tuple[str, str], list[str]]:
    """The words of each command, line breaks among them, by the names of its block and of itself."""
    before = None
    while "[" in text and text != before:  # Comments may be nested, but a quoted bracket opens none.
        before, text = text, re.sub(rf"((?<!\w)(?:{_QUOTED}))|\[[^][]*\]", lambda m: m[1] or " ", text)
    commands: dict[tuple[str, str], list[str]] = {}
    block = ""
    words: list[str] = []
    for token in [*_TOKEN.findall(text), ";"]:
        if token != ";":
            words += [token] if words or token != "\n" else []
            continue
        name = words[0].lower() if words else ""
        if name == "begin":
            block = "".join(words[1:]).strip().lower()
        elif (block, name) == ("distances", "matrix") and (block, name) in commands:
            source.warn("it has several DISTANCES blocks, and the first was read")
        commands.setdefault((block, name), words[1:])
        words = []
    return commands


def _name(token: str) -> str:
    return clean_label(token[1:-1].replace("''", "'") if re.fullmatch(_QUOTED, token) else token)


def _gathered(tokens: list[str]) -> list[str]:
    """An interleaved matrix returns to each taxon on a line of its own. This puts each row in one piece."""
    rows: dict[str, list[str]] = {}
    row = None
    for token in tokens:
        if token == "\n":
            row = None
        elif row is None:
            row = rows.setdefault(_name(token), [token])
        else:
            row.append(token)
    return [token for row in rows.values() for token in row]
