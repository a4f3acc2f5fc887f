"""A user's own measurements, from a file. docs/file-formats.md lists the formats and the rules."""

import dataclasses
from pathlib import Path
from typing import Any

import numpy as np

from edmbench import EdmbenchError, Instance, Problem, register_problem
from edmbench.arrays import Floats

from .files import checks, formats, layouts, motion
from .files.entries import Entries
from .files.headings import reduction
from .files.layouts.features import Features
from .files.meaning import as_distances, chord, scaled
from .files.opening import File, locate
from .files.options import FileOptions
from .files.positions import Points, likely_labels, open_positions, read_positions
from .files.source import Source
from .files.table import Table
from .files.text.framing import framed
from .files.units import factor


def _files(options: FileOptions) -> list[Path]:
    return [locate(address)[0] for address in (options.path, options.anchors, options.truth) if address]


@register_problem(files=_files)
def file(rng: np.random.Generator, options: FileOptions) -> Instance:
    """Your own distances from a file: a matrix, a list of pairs, a log of ranges or a table of features."""
    if options.radius is not None and options.entries != "great_circle":
        raise EdmbenchError("problem.radius is for great-circle distances; set problem.entries=great_circle")
    opened = File.at(options.path, options)
    known = open_positions(options.anchors, options) if options.anchors else None
    source, content = opened.source, _content(opened, likely_labels(known) if known else [])
    info: dict[str, Any] = {}
    if isinstance(content, Features):
        problem = _built(source, Problem.from_features, content.rows, options.dim or 2, labels=content.labels)
        points = Points(content.labels, ordered=True)
    else:
        content = as_distances(content, options, source)
        problem, points, info = _from_entries(content, known, options, source)

    truth, true = None, open_positions(options.truth, options) if options.truth else None
    if true:
        truth, own = read_positions(
            true, points, dataclasses.replace(options, dim=problem.dim), anchors=False
        )
        truth *= factor(own, info.get("unit")) or 1.0
    sources = [source, *(table.source for table in (known, true) if table)]
    reading = [line for one in sources for line in one.account()]
    return Instance(problem, truth, info={"reading": reading} | info)


def _content(opened: File, anchors: list[str]) -> Entries | Features:
    content = formats.read(opened)
    if isinstance(content, Table):
        return layouts.read(framed(content, opened.options), opened.options, anchors)
    return content


def _from_entries(
    entries: Entries, known: Table | None, options: FileOptions, source: Source
) -> tuple[Problem, Points, dict[str, Any]]:
    """The problem, its points, and any tracks and unit. That is the anchors' if they name one."""
    points = Points(entries.labels, entries.ordered, entries.stations, reduction(entries.heading))
    anchors, anchor_unit = entries.positions, None
    if known:
        anchors, anchor_unit = read_positions(known, points, options, anchors=True)
    dim = _dimension(options, anchors)
    if points.reduction == "slope" and dim == 2:
        source.notes.append("these are slope distances; set problem.dim=3 if the points differ in height")

    ratio = options.scale or factor(entries.unit, anchor_unit) or 1.0
    unit = anchor_unit or (None if options.scale else entries.unit)
    if ratio != 1:
        source.notes.append(
            f"the lengths were multiplied by {ratio:g}" + (f", to be in {unit}" if unit else "")
        )
        entries = scaled(entries, ratio)

    entries = entries.changed(positions=anchors)
    if options.moving or entries.times is not None:
        entries = motion.with_point_for_each_time(entries, source)
        points, anchors = Points(entries.labels, ordered=False), entries.positions
    elif options.moving is None and (entries.logged or (known and not entries.triangles)):
        motion.warn_of_motion(entries, source)

    reach = options.radio_range
    if reach:
        reach = ratio * (float(chord(reach, options.radius)) if options.radius else reach)
    placed = [] if anchors is None else np.flatnonzero(~np.isnan(anchors).all(axis=1)).tolist()
    problem = _built(
        source,
        Problem.from_pairs,
        len(entries.labels),
        entries.pairs,
        entries.values["distance"],
        dim,
        anchors=None if anchors is None else {point: anchors[point] for point in placed},
        weights=entries.values.get("weight"),
        radio_range=reach,
        labels=entries.labels,
        **{key: entries.values.get(key) for key in ("sigma", "lower", "upper")},
    )
    if entries.triangles:
        problem = dataclasses.replace(problem, readings=None)
    if anchors is not None:
        checks.compare_with_anchors(
            problem, anchors, None if anchor_unit else unit, known.source if known else source
        )
    checks.warn_of_star(problem, source)
    info = {"unit": unit, "tracks": entries.tracks}
    return problem, points, {key: value for key, value in info.items() if value}


def _built(source: Source, build: Any, *arguments: Any, **keywords: Any) -> Problem:
    """The problem, or its error with the file's name."""
    try:
        return build(*arguments, **keywords)
    except EdmbenchError as error:
        raise source.error(str(error)) from None


def _dimension(options: FileOptions, anchors: Floats | None) -> int:
    if anchors is None:
        return options.dim or (3 if options.entries == "great_circle" else 2)
    if options.dim not in (None, anchors.shape[1]):
        raise EdmbenchError(
            f"{options.anchors or options.path}: the anchors have {anchors.shape[1]} coordinates, "
            f"not {options.dim}; change problem.dim or the file"
        )
    return anchors.shape[1]
