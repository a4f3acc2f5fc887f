"""Entries that cannot be what they are said to be, and signs that a map would come out wrong."""

import itertools

import numpy as np

from edmbench import Problem
from edmbench.arrays import Bools, Floats
from edmbench.geometry import pair_lengths
from edmbench.negatives import negative_fault
from edmbench.validation import LARGEST

from .entries import Entries
from .options import FileOptions
from .source import Source
from .units import factor

_GAP_REMEDY = "correct it, or set problem.missing={0} if it marks a gap"
#: What programs write for "out of range": runs of nines, and the ends of integer types.
_CEILINGS = {999, 9999, 99999, 999999, 9999999, 99999999, 2**15 - 1, 2**16 - 1, 2**31 - 1, 2**32 - 1}
#: A misfit of this share of a length is no noise.
_GROSS = 0.25
#: Identities of genomes run from about this percentage up. So many distances are rarely all that alike.
_LOWEST_IDENTITY, _FEWEST_IDENTITIES = 70, 10
#: The tags whose ranges are held against the anchors, and the anchors of each.
_MOST_TAGS, _MOST_ANCHORS = 200, 8


def refuse(entries: Entries, bad: Bools, key: str, message: str) -> None:
    if bad.any():
        index = int(bad.argmax())
        raise entries.error(message.format(f"{entries.values[key][index]:g}"), index, key)


def require_finite(entries: Entries, own: Bools, kind: str) -> None:
    values, distances = entries.values, entries.values["distance"]
    if kind not in ("similarities", "percent"):
        # The infinity that hides a point from its own neighbours.
        distances[own & np.isinf(distances)] = 0.0
    refuse(entries, np.isinf(distances), "distance", "the distance {0} is infinite; " + _GAP_REMEDY)
    too_large = (distances > LARGEST) | (distances < -LARGEST)
    refuse(entries, too_large, "distance", "the distance {0} is too large; " + _GAP_REMEDY)
    for key, name in (("weight", "weight"), ("sigma", "standard error")):
        if key in values:
            bad = ((values[key] < 0) | np.isinf(values[key])) & ((key == "weight") | ~np.isnan(distances))
            refuse(entries, bad, key, f"the {name} is {{}}; give a finite one of 0 or more")
    if "lower" in values and "upper" in values:
        crossed = values["lower"] > values["upper"]
        refuse(entries, crossed, "lower", "the lower bound {} is above the upper; correct one")


def require_distances(entries: Entries, own: Bools, options: FileOptions, source: Source) -> None:
    values, distances = entries.values, entries.values["distance"]
    largest = np.fmax.reduce(distances, initial=0.0)
    diagonal = distances[own & ~np.isnan(distances)]
    if largest > 0 and len(diagonal) > 1 and diagonal.all() and diagonal.min() >= np.nanmedian(distances):
        refuse(
            entries,
            own & ~np.isnan(distances),
            "distance",
            "the diagonal holds {} and no zero; for similarities set problem.entries=similarities, "
            "else problem.missing or problem.layout",
        )
    if (distances < 0).any():
        # Distances computed from inner products can fall below zero by round-off.
        distances[(distances < 0) & (distances > -1e-12 * largest)] = 0.0
        _require_readings(entries, options)
    for key in ("lower", "upper"):
        if key in values:
            bad = (values[key] < 0) | (np.isinf(values[key]) & (key == "lower"))
            refuse(entries, bad, key, f"the {key} bound is {{}}; give one of 0 or more, or leave it blank")
    _look_at_zeros(entries, own, source)
    if largest in _CEILINGS and largest > 3 * distances[distances < largest].max(initial=0) > 0:
        source.warn(
            f"{largest:.0f} was read as a distance; if it marks a gap, set problem.missing={largest:.0f}"
        )
    unnamed = options.entries == "distances" and not entries.unit and not entries.heading
    in_range = _LOWEST_IDENTITY < largest <= 100 and len(distances) >= _FEWEST_IDENTITIES
    if unnamed and in_range and not np.any((distances < _LOWEST_IDENTITY) & (distances != 0)):
        source.warn("the entries were read as distances; if they are identities, set problem.entries=percent")


def _require_readings(entries: Entries, options: FileOptions) -> None:
    """Noise can take a reading below zero. A marker, a signal strength or a matrix's slip is refused."""
    distances = entries.values["distance"]
    negative = distances < 0
    if negative.sum() > np.sum(distances >= 0):
        message = "the distance {} is negative, as most are; check the file, or set problem.columns"
        refuse(entries, negative, "distance", message)
    if fault := negative_fault(distances):
        negative = distances == distances[fault[0]]
    elif options.entries == "distances":
        negative = entries.triangles & (distances < -_GROSS * np.nanmedian(distances))
    refuse(entries, negative, "distance", "the distance {0} is negative; " + _GAP_REMEDY)


def _look_at_zeros(entries: Entries, own: Bools, source: Source) -> None:
    distances = entries.values["distance"]
    if zeros := np.count_nonzero((distances == 0) & ~own):
        message = f"{zeros} entries of 0 are true distances; if they are gaps, set problem.missing=0"
        source.notes.append(message)
        # A tag is never quite at an anchor, and loggers write 0 for no answer.
        if entries.logged or zeros > max(
            2 - entries.triangles, np.count_nonzero(~np.isnan(distances) & ~own) / 10
        ):
            source.warn(message)


def warn_of_star(problem: Problem, source: Source) -> None:
    if (
        problem.n < 4
        or len(problem.pairs) != problem.n - 1
        or len(problem.anchor_indices)
        or problem.bounds_only
    ):
        return
    degrees = np.bincount(problem.pairs.ravel())
    if degrees.max() == problem.n - 1:
        source.warn(
            f"every distance is to {problem.label(int(degrees.argmax()))}, and such a star fixes no map; "
            "add distances among the other points, or give their positions as problem.anchors"
        )


def compare_with_anchors(problem: Problem, anchors: Floats, unit: str | None, source: Source) -> None:
    """Anchors in other units, or numbered from 1 instead of 0, disagree with the distances.

    `unit` is that of the distances, if the anchors name none.
    """
    known = np.isfinite(anchors.sum(axis=1))[problem.pairs]
    distances = problem.distances if problem.readings is None else problem.readings.medians()
    remedy = "check their units and labels, or set problem.scale"
    if (metres := factor(unit, "m")) not in (None, 1):
        remedy = f"the distances are in {unit}, so if the anchors are in metres, set problem.scale={metres:g}"
    if (between := known.all(axis=1)).any():
        pairs, measured = problem.pairs[between], distances[between]
        apart = pair_lengths(anchors, pairs)
        misfit = np.abs(apart - measured)
        if misfit.sum() > _GROSS * apart.sum():
            worst = int(misfit.argmax())
            first, second = map(problem.label, pairs[worst])
            source.warn(
                f"the anchors {first} and {second} lie {apart[worst]:g} apart but were measured at "
                f"{measured[worst]:g}; {remedy}"
            )
            return
    one = (known[:, 0] != known[:, 1]) & (distances > 0)
    tags, heard, ranges = problem.pairs[one][~known[one]], problem.pairs[one][known[one]], distances[one]
    # Two ranges of one tag must make a triangle with the line between their anchors.
    rows = [
        itertools.combinations(np.flatnonzero(tags == tag)[:_MOST_ANCHORS], 2)
        for tag in np.unique(tags)[:_MOST_TAGS]
    ]
    a, b = np.array(list(itertools.chain(*rows)), dtype=int).reshape(-1, 2).T
    apart = np.linalg.norm(anchors[heard[a]] - anchors[heard[b]], axis=1)
    excess = np.maximum(np.abs(ranges[a] - ranges[b]) - apart, apart - ranges[a] - ranges[b])
    if len(a) > 2 and np.mean(excess > _GROSS * apart) > _GROSS:
        worst = int(excess.argmax())
        tag, first, second = map(problem.label, (tags[a[worst]], heard[a[worst]], heard[b[worst]]))
        source.warn(
            f"the anchors {first} and {second} lie {apart[worst]:g} apart, but {tag} was measured at "
            f"{ranges[a[worst]]:g} and {ranges[b[worst]]:g} from them; {remedy}"
        )
