"""MEGA's distance files: commands that begin with !, a #name for each taxon, then a triangle."""

import re

from ..cells import clean_label
from ..entries import Entries, from_square
from ..opening import File
from . import triangles


def recognises(file: File) -> bool:
    return bool(re.match(r"#mega\s", file.opening, re.IGNORECASE))


def read(file: File) -> Entries:
    source = file.source
    source.form.append("MEGA")
    text, nested = file.text().lstrip()[len("#mega") :], 1
    while nested:  # Brackets hold comments, and the standard errors that MEGA prints in the other triangle.
        text, nested = re.subn(r"\[[^][]*\]", " ", text)
    stated = re.search(r"!\s*format\b([^;]*)", text, re.IGNORECASE)
    settings = dict(re.findall(r"(\w+)\s*=\s*(\S+)", stated[1].lower() if stated else ""))
    if settings.get("datatype", "distance") != "distance":
        raise source.error("it holds sequences and no distances; export the pairwise distances from MEGA")
    text = re.sub(r"^\s*(![^;]*;|title\b.*)", "", text, flags=re.MULTILINE | re.IGNORECASE)
    names = re.findall(r"#(.*)", text)
    labels = [clean_label(re.sub(r"_?\{.*\}", "", name)) for name in names]  # A group follows in braces.
    if settings.get("ntaxa", str(len(labels))) != str(len(labels)):
        raise source.error(f"it names {len(labels)} taxa, but NTaxa is {settings['ntaxa']}; correct one")
    rows = [line.split() for line in re.sub(r"#.*|;", "", text).split("\n") if line.strip()]
    values = triangles.numbers([word for row in rows for word in row], source, settings.get("missing", "?"))
    upper = "upper" in settings["dataformat"] if "dataformat" in settings else rows[:1] and len(rows[0]) > 1
    side, n = "upper" if upper else "lower", len(labels)
    diagonal = len(values) == triangles.count(side, True, n)
    return from_square(triangles.square(values, side, diagonal, n, source), labels, source)
