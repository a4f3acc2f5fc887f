"""What a user can say about a file. An option left at null is worked out from the file."""

import dataclasses
from typing import Literal

from edmbench import option

Layout = Literal["matrix", "pairs", "rectangular", "features"]


@dataclasses.dataclass(frozen=True, kw_only=True)
class FileOptions:
    path: str = option(
        dataclasses.MISSING, "the file; book.xlsx:NAME picks a sheet, data.mat:NAME a variable"
    )
    dim: int | None = option(None, "dimensions; null: the anchors', 3 for great circles, else 2", at_least=1)
    anchors: str | None = option(None, "a file of known positions: a label, then the coordinates")
    truth: str | None = option(None, "a file of true positions, used for scoring alone")
    radio_range: float | None = option(None, "every pair this near was measured, and no other", above=0)

    entries: Literal["distances", "squared", "similarities", "percent", "great_circle"] = option(
        "distances", "what the numbers are: distances, squared, similarities, percent or great_circle"
    )
    radius: float | None = option(None, "of the sphere, in the units of great-circle entries", above=0)
    missing: float | None = option(None, "a number that stands for a missing entry, such as 0 or -1")
    scale: float | None = option(None, "multiplies the distances, such as 0.001 for mm to m", above=0)
    moving: bool | None = option(None, "whether a tag moves, which gives one point for each time")

    layout: Layout | None = option(None, "matrix, pairs, rectangular (rows against columns) or features")
    columns: tuple[str, ...] = option((), "of a list, as in from,to,skip,distance or distance:HEADING")
    header: bool | None = option(None, "whether the table's first row names its columns")
    labels: bool | None = option(None, "whether the first column of a matrix or features names the points")
    separator: Literal["comma", "semicolon", "tab", "bar", "space"] | None = option(
        None, "between cells: comma, semicolon, tab, bar or space"
    )
    decimal: Literal["point", "comma"] | None = option(None, "the decimal mark: point or comma")
    encoding: str | None = option(None, "of a text file, such as cp1250")
