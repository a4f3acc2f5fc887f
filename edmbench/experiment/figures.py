"""The registry of figure layouts. A layout is a function from an experiment's results to a drawing."""

import collections
import contextlib
import dataclasses
import io
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from ..errors import EdmbenchError, NoData
from ..registry import Entry, Registry
from ..runs.record import NoCoordinates
from ..runs.rows import tabulated
from ..writing import write_rows
from .definition import Experiment
from .results import Results

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Layout = TypeVar("Layout", bound=Callable[..., "Drawing"])

LAYOUTS: Registry[Entry] = Registry("layout", "edmbench.experiments")

STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.3,
    "lines.markersize": 4.5,
    "figure.constrained_layout.use": True,
    # Panels of equal aspect can push their titles past the edge of a constrained layout.
    "savefig.bbox": "tight",
    "savefig.dpi": 130,
    "pdf.fonttype": 42,
}


class NothingToDraw(Exception):
    """The runs that a layout needs are not among the results."""


@dataclasses.dataclass(frozen=True)
class Drawing:
    figure: "Figure"
    #: What the figure shows, as the rows of a CSV file.
    numbers: Sequence[Mapping[str, Any]]


def register_layout() -> Callable[[Layout], Layout]:
    """Make `function(results[, options]) -> Drawing` a layout of its own name."""

    def register(function: Layout) -> Layout:
        LAYOUTS.add(Entry(function))
        return function

    return register


@dataclasses.dataclass(frozen=True)
class Request:
    """One item of an experiment's `figures`."""

    name: str
    layout: Entry
    options: Any

    def draw(self, results: Results, formats: Sequence[str]) -> tuple[Drawing, dict[str, bytes]]:
        with styled():
            drawing = self.layout.call(results, self.options)
            return drawing, {suffix: render(drawing.figure, suffix) for suffix in formats}


def requests(experiment: Experiment) -> list[Request]:
    found: list[Request] = []
    for item in experiment.figures:
        options = dict(item)
        name = str(options.pop("name", experiment.name.rpartition("/")[2]))
        if "layout" not in options or "/" in name or any(other.name == name for other in found):
            raise EdmbenchError(f"give each figure of {experiment.name} a layout and a plain name of its own")
        layout = LAYOUTS.get(options.pop("layout"))
        found.append(Request(name, layout, layout.options(options)))
    return found


def files(request: Request, results: Results, suffixes: Sequence[str]) -> tuple[dict[str, bytes], str]:
    """The content of a figure's files, and a remark if they are lacking or are not from these runs."""
    try:
        drawing, content = request.draw(results, [suffix for suffix in suffixes if suffix != "csv"])
    except NothingToDraw as lack:
        return {}, f"{request.name} is not drawn: {lack}"
    except (NoCoordinates, EdmbenchError) as lack:
        if not (results.folders or isinstance(lack, NoCoordinates | NoData)):
            raise
        return _kept(request.name, results, suffixes) or ({}, f"{request.name} is not drawn: {lack}")
    if "csv" in suffixes:
        write_rows(stream := io.StringIO(), *tabulated(drawing.numbers))
        content["csv"] = stream.getvalue().encode()
    return content, ""


def _kept(name: str, results: Results, suffixes: Sequence[str]) -> tuple[dict[str, bytes], str] | None:
    """The figure as it lies beside the runs.csv that gave the most cells."""
    for folder, _ in collections.Counter(results.folders.values()).most_common():
        paths = {suffix: folder / f"{name}.{suffix}" for suffix in suffixes}
        if content := {suffix: path.read_bytes() for suffix, path in paths.items() if path.is_file()}:
            newer = dict.fromkeys(
                cell.column
                for cell in results.plan.cells
                if cell.key and results.folders.get((cell.case, cell.column)) != folder
            )
            remark = f"{name} predates the new runs of {', '.join(newer)}; run every column to redraw it"
            return content, remark * bool(newer)
    return None


def styled() -> contextlib.AbstractContextManager[None]:
    import matplotlib

    return matplotlib.rc_context(STYLE)


def render(figure: "Figure", suffix: str) -> bytes:
    buffer = io.BytesIO()
    # Without a date, the same figure is the same file.
    figure.savefig(buffer, format=suffix, metadata={"CreationDate": None} if suffix == "pdf" else None)
    return _with_palette(buffer) if suffix == "png" else buffer.getvalue()


def _with_palette(png: io.BytesIO) -> bytes:
    """256 colours look the same in a plot, at a third of the size. A report holds a hundred plots."""
    from PIL import Image

    with Image.open(png) as image:
        reduced = image.convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
        buffer = io.BytesIO()
        reduced.save(buffer, "png", dpi=image.info["dpi"])
    return buffer.getvalue()
