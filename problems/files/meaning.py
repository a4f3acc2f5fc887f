"""From a file's entries to distances: settle gaps, then undo squares, similarities or a sphere's curve."""

import numpy as np

from edmbench import EdmbenchError
from edmbench.arrays import Bools, Floats

from . import checks
from .entries import Entries
from .headings import words
from .options import FileOptions
from .source import Source

_LENGTHS = ("distance", "lower", "upper")


def as_distances(entries: Entries, options: FileOptions, source: Source) -> Entries:
    """The values are changed in place."""
    # A column that is a view would hold on to its whole table.
    values = entries.values
    values |= {key: np.require(column, float, ["O", "W"]) for key, column in values.items()}
    if not values.keys() & set(_LENGTHS):
        raise source.error("the pairs have no distances; save them as the variable distances")
    own = np.equal(*entries.pairs.T)
    if "distance" not in values:
        values["distance"] = np.full(len(own), np.nan)
    distances = values["distance"]
    if options.missing is not None:
        absent = distances == options.missing
        distances[absent] = np.nan
        source.notes.append(f"{np.sum(absent & ~own)} entries of {options.missing:g} are missing")
    kind = options.entries
    identities = {"ani", "identity"}.intersection(
        words(entries.heading)
    ) and "distance" not in entries.heading.lower()
    if kind in ("distances", "similarities") and identities and np.any(distances > 1):
        kind = "percent"
    checks.require_finite(entries, own, kind)
    if kind not in ("similarities", "percent"):
        checks.require_distances(entries, own, options, source)
    _settle_gaps(values, source)

    if kind == "squared":
        source.notes.append("the entries are squared distances")
        values |= {key: np.sqrt(np.maximum(values[key], 0)) for key in _LENGTHS if key in values}
        if "sigma" in values:  # How far one standard error of the square moves the distance.
            values["sigma"] = np.sqrt(values["distance"] ** 2 + values["sigma"]) - values["distance"]
    elif kind in ("similarities", "percent"):
        _from_similarities(values, own, _top(entries, own, kind, source), source)
        entries = entries.changed(unit=None)
    elif kind == "great_circle":
        values |= _chords(entries, options.radius, source)
    return entries


def scaled(entries: Entries, ratio: float) -> Entries:
    values = {key: column if key == "weight" else column * ratio for key, column in entries.values.items()}
    return entries.changed(values=values)


def _settle_gaps(values: dict[str, Floats], source: Source) -> None:
    if "lower" in values and "upper" in values:
        # Two equal bounds are a distance, which every solver takes.
        exact = (values["lower"] == values["upper"]) & np.isnan(values["distance"])
        values["distance"] = np.where(exact, values["lower"], values["distance"])
        for key in ("lower", "upper"):
            values[key] = np.where(exact, np.nan, values[key])
        if exact.all():
            del values["lower"], values["upper"]
    measured = ~np.isnan(values["distance"])
    if "weight" in values and (blank := np.isnan(values["weight"]) & measured).any():
        source.warn(f"{blank.sum()} pairs have no weight and were given the weight 1")
        values["weight"] = np.where(blank, 1.0, values["weight"])
    if "sigma" in values:
        stated = values["sigma"] > 0
        if not stated.any():
            source.warn("no standard error is above 0, so they were left out")
            del values["sigma"]
        elif (lacking := measured & ~stated).any():
            usual = np.median(values["sigma"][stated])
            if count := np.count_nonzero(lacking & (values["distance"] != 0)):
                source.warn(f"{count} standard errors are blank or 0, and were given the median, {usual:g}")
            values["sigma"] = np.where(lacking, usual, values["sigma"])


def _top(entries: Entries, own: Bools, kind: str, source: Source) -> float:
    """The similarity of a point to itself."""
    similarities = entries.values["distance"]
    if kind == "percent":
        checks.refuse(
            entries, similarities > 100, "distance", "{} is above 100 percent; check problem.entries"
        )
        return 100.0
    top = float(np.nanmax(similarities, initial=1.0))
    if 1 < top < 100 and not np.any(similarities[own] == top):
        source.warn(
            f"the distances are {top:g} − s, so the most similar pair coincides; "
            "for 100 − s set problem.entries=percent, or give a point's similarity to itself"
        )
    return top


def _from_similarities(values: dict[str, Floats], own: Bools, top: float, source: Source) -> None:
    source.notes.append(f"the entries are similarities s, and the distances {top:g} − s")
    values["distance"] = np.where(own, 0.0, top - values["distance"])
    bounds = {"upper": values.pop("lower", None), "lower": values.pop("upper", None)}
    values |= {key: np.maximum(top - bound, 0) for key, bound in bounds.items() if bound is not None}


def _chords(entries: Entries, radius: float | None, source: Source) -> dict[str, Floats]:
    if radius is None:
        raise EdmbenchError(
            "great-circle distances need the sphere's radius in their units; "
            "set problem.radius, which for the Earth is 6371 in kilometres or 3959 in miles"
        )
    too_far = entries.values["distance"] > 1.05 * np.pi * radius
    checks.refuse(
        entries, too_far, "distance", "{} is more than half way round the sphere; check problem.radius"
    )
    source.notes.append(f"the entries are great-circle distances at radius {radius:g}, turned into chords")
    return {key: chord(entries.values[key], radius) for key in _LENGTHS if key in entries.values}


def chord(arc: Floats | float, radius: float) -> Floats:
    return 2 * radius * np.sin(np.minimum(arc / radius, np.pi) / 2)
