"""What a table holds: the user's word decides, then the headings, and only then the shape."""

from ..entries import Entries
from ..headings import names_pairs
from ..options import FileOptions, Layout
from ..table import Table
from . import shapes
from .axes import without_remarks
from .features import Features, read_features
from .matrix import read_matrix
from .pairs import read_pairs
from .rectangular import names_stations, read_rectangular, with_station_header
from .slots import stacked

_MANY_LABELS = 5


def read(table: Table, options: FileOptions, anchors: list[str]) -> Entries | Features:
    """`anchors` has the labels in the anchors' file, which are blank if its rows have none."""
    if options.layout in (None, "pairs") and not options.columns:
        table = stacked(table)
    if options.layout in (None, "rectangular") and not options.columns:
        table = with_station_header(table, options, anchors)
    layout = options.layout or _by_headings(table, options, anchors) or _by_shape(table, options, anchors)
    if options.moving and layout in ("matrix", "features"):
        raise table.source.error(
            f"this was read as {layout}, but problem.moving is for a log of ranges; set problem.layout"
        )
    if layout == "features":
        return read_features(table, options)
    if layout == "matrix":
        return read_matrix(table, options)
    return (read_pairs if layout == "pairs" else read_rectangular)(table, options, anchors)


def _by_headings(table: Table, options: FileOptions, anchors: list[str]) -> Layout | None:
    if options.columns:
        return "pairs"
    if names_stations(table, options, anchors):
        return "rectangular"
    # Among many labels, some may happen to be words such as Base and Range.
    many = min(len(table), table.width) > _MANY_LABELS and abs(len(table) - table.width) <= 1
    if not names_pairs(table.names) or (many and shapes.resembles_matrix(without_remarks(table), options)):
        return None
    return "pairs"


def _by_shape(table: Table, options: FileOptions, anchors: list[str]) -> Layout:
    if shapes.resembles_matrix(without_remarks(table), options):
        return "matrix"
    is_list = shapes.resembles_pairs(table, anchors)
    if is_list:
        return "pairs"
    numeric = table.width - len(table.text_columns)
    square = len(table) == numeric
    # Features have no anchors, do not move and are not squared, so these options say that it is distances.
    if options.moving or (len(anchors) > 2 and numeric - len(anchors) in (0, 1)):
        table.source.warn(
            "each row was read as one point's distances to the anchors; "
            "set problem.layout=rectangular to confirm that, or problem.layout=matrix or problem.layout=pairs"
        )
        return "rectangular"
    if options.entries != "distances" or options.anchors:
        return "matrix" if square or is_list is False else "pairs"
    if numeric == 1 or is_list is None:
        others = "a list of pairs or features; set problem.layout=pairs or"
    elif square and not table.header:
        others = (
            "a matrix, rows against columns or features; "
            "set problem.layout=matrix, problem.layout=rectangular or"
        )
    else:
        return "features"
    table.require_rectangle(table.usual_length())
    raise table.source.error(f"the table may be {others} problem.layout=features")
